//! Inverses of square matrices.

use super::Matrix;
use super::panel::{Goal, Panel};
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::{Field, Kernels, MatrixView};
use crate::memory::{Buffer, Fallible};

impl Matrix {
    /// The inverse of a square matrix, unless it is singular.
    pub fn inverse(&self, field: &Field) -> Fallible<Option<Self>> {
        unobserved(|counter| self.inverse_with(field, counter))
    }

    pub(crate) fn inverse_with(
        &self,
        field: &Field,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        let size = self.height();
        assert_eq!(size, self.width());
        if let Some(inverse) = self.try_clone()?.inverse_by_blocks(field, counter)? {
            return Ok(Some(inverse));
        }
        let mut augmented = Self::from_rows(2 * size, self.rows())?;
        (0..size).for_each(|i| augmented[(i, size + i)] = 1);
        augmented.solve_augmented_with(field, counter)
    }

    /// The inverse of [A B; C D] from those of A and of D - C B / A, unless a leading minor is zero.
    /// Each level of recursion halves the size.
    pub(crate) fn inverse_by_blocks(
        mut self,
        field: &Field,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        // Up to these sizes, one panel measures faster.
        let small = match field.kernels() {
            Kernels::Short => 32,
            Kernels::Narrow => 16,
            Kernels::Wide | Kernels::Scalar => 8,
        };
        let size = self.height();
        if size <= small {
            let (rows, goal) = (self.entries_mut(), Goal::Inverse);
            let panel = Panel { field, rows, stride: size, count: size, width: size, goal };
            let rank = panel.eliminate(&mut Buffer::new())?.pivots.len();
            return Ok((rank == size).then_some(self));
        }
        let top = (size / 2).next_multiple_of(4);
        let rest = size - top;
        let Some(mut first) =
            Self::from_rows(top, self.rows().take(top))?.inverse_by_blocks(field, counter)?
        else {
            return Ok(None);
        };
        let (b, c) = (
            MatrixView { start: top, ..self.view() },
            MatrixView { start: top * size, ..self.view() },
        );
        // -B / A, -C / A, and the complement.
        let (mut right, mut below) = (Self::zero(top, rest)?, Self::zero(rest, top)?);
        right.add_product(field, first.view(), b, top, counter)?;
        below.add_product(field, c, first.view(), top, counter)?;
        field.negate(right.entries_mut());
        field.negate(below.entries_mut());
        let mut last = Self::from_rows(rest, self.rows().skip(top).map(|row| &row[top..]))?;
        last.add_product(field, c, right.view(), top, counter)?;
        let Some(last) = last.inverse_by_blocks(field, counter)? else { return Ok(None) };

        below = last.mul_with(field, &below, counter)?;
        first.add_product(field, right.view(), below.view(), rest, counter)?;
        right = right.mul_with(field, &last, counter)?;
        for (i, (left, right)) in
            first.rows().chain(below.rows()).zip(right.rows().chain(last.rows())).enumerate()
        {
            self.row_mut(i)[..top].copy_from_slice(left);
            self.row_mut(i)[top..].copy_from_slice(right);
        }
        Ok(Some(self))
    }
}
