//! One step of Beckermann and Labahn's iteration, over as many powers of x as it has pivots.
//!
//! The pivots are rows of the least degree. Each is multiplied by x, and then every row takes the
//! combination of the old pivot rows that clears these powers. That is one matrix product.

use crate::control::{Interruptible, WorkCounter};
use crate::field::{Field, MatrixView};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

/// The degrees of the rows. One that is past the bound is of no more use.
pub(super) struct Degrees {
    pub of_rows: Buffer<usize>,
    pub bound: usize,
}

impl Degrees {
    /// The least degree of a useful row whose coefficient at this power is not zero.
    pub fn of_next_pivot<W: Copy + Into<u64>>(
        &self,
        series: Series<'_, W>,
        power: usize,
    ) -> Option<usize> {
        let nonzero =
            self.of_rows.iter().enumerate().filter(|&(i, _)| series.row(i)[power].into() != 0);
        nonzero.map(|(_, &degree)| degree).min().filter(|&degree| degree <= self.bound)
    }
}

/// Rows of coefficients that begin `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Series<'a, W> {
    pub coefficients: &'a [W],
    pub stride: usize,
}

impl<'a> From<&'a Matrix> for Series<'a, u64> {
    fn from(rows: &'a Matrix) -> Self {
        Self { coefficients: rows.entries(), stride: rows.width() }
    }
}

impl<'a, W: Copy + Into<u64>> Series<'a, W> {
    fn row(self, i: usize) -> &'a [W] {
        &self.coefficients[i * self.stride..]
    }

    /// The first `count` rows at these powers.
    fn window(self, count: usize, powers: Range<usize>) -> Fallible<Matrix> {
        let mut window = Matrix::zero(count, powers.len())?;
        for i in 0..count {
            let row = &self.row(i)[powers.clone()];
            window.row_mut(i).iter_mut().zip(row).for_each(|(to, &from)| *to = from.into());
        }
        Ok(window)
    }
}

pub(super) struct Step {
    /// Ascending rows, one for each power that is cleared.
    pub pivots: Buffer<usize>,
    /// Their degree before the step.
    pub degree: usize,
    /// Row i gains the combination of the old pivot rows by row i of these.
    pub weights: Matrix,
    /// The old pivot rows.
    scratch: Buffer<u64>,
}

impl Step {
    /// Takes the next step on the series in `rows`, or passes a power that needs none.
    pub fn take(
        field: &Field,
        rows: &mut Matrix,
        power: &mut usize,
        degrees: &mut Degrees,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        let mut step = Self::find(field, (&*rows).into(), *power..rows.width(), degrees, counter)?;
        *power += step.as_ref().map_or(1, |step| step.pivots.len());
        if let Some(step) = &mut step {
            step.apply_to_series(field, rows, *power..rows.width(), counter)?;
        }
        Ok(step)
    }

    /// The step at the first of these powers, unless no useful row needs one. It raises the degrees.
    pub fn find<W: Copy + Into<u64>>(
        field: &Field,
        series: Series<'_, W>,
        Range { start, end }: Range<usize>,
        degrees: &mut Degrees,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        let Some(degree) = degrees.of_next_pivot(series, start) else { return Ok(None) };
        let degrees = &mut degrees.of_rows;
        let most = degrees.iter().filter(|&&other| other == degree).count();
        let window = series.window(degrees.len(), start..end.min(start + most))?;
        Self::in_window(field, window, degree, degrees, counter).map(Some)
    }

    /// Some row of this degree, and none of a lower one, is not zero in the first column.
    fn in_window(
        field: &Field,
        mut window: Matrix,
        degree: usize,
        degrees: &mut [usize],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let (count, mut powers) = (window.height(), window.width());
        // These pivots may not clear a row of lower degree.
        for i in (0..count).filter(|&i| degrees[i] < degree) {
            powers = window.row(i)[..powers].iter().position(|&c| c != 0).unwrap_or(powers);
        }
        let mut pivots = Buffer::with_capacity(count)?;
        pivots.extend((0..count).filter(|&i| degrees[i] == degree))?;
        let mut inverse = loop {
            let rows = |len: usize| {
                Matrix::from_rows(powers, pivots[..len].iter().map(|&i| window.row(i)))
            };
            if let Some(inverse) = rows(powers)?.inverse_with(field, counter)? {
                break inverse;
            }
            // Other rows may do, or else fewer powers. The first power alone has a pivot.
            let independent = rows(pivots.len())?.transpose()?.echelon_with(field, counter)?;
            match independent.rank() {
                rank if rank < powers => powers = rank,
                _ => pivots = Buffer::collect(independent.pivots().iter().map(|&k| pivots[k]))?,
            }
        };
        pivots.truncate(powers);
        for &i in &pivots {
            window.row_mut(i).copy_within(..powers - 1, 1);
            (window[(i, 0)], degrees[i]) = (0, degree + 1);
        }
        field.negate(inverse.entries_mut());
        let mut weights = Matrix::zero(count, powers)?;
        weights.add_product(field, window.view(), inverse.view(), powers, counter)?;
        Ok(Self { pivots, degree, weights, scratch: Buffer::new() })
    }

    /// Takes the step on the coefficients past those that it clears, which are not needed again.
    fn apply_to_series(
        &mut self,
        field: &Field,
        rows: &mut Matrix,
        Range { start, mut end }: Range<usize>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        /// A strip of all rows stays in the second cache.
        const STRIP: usize = 400;
        // From the top down, the coefficient that moves into a strip is still the old one.
        while start < end {
            let first = end.saturating_sub(STRIP).max(start);
            let times_x = &|_: &[u64], row: &mut [u64]| row.copy_within(first - 1..end - 1, first);
            self.apply(field, rows, first..end, times_x, counter)?;
            end = first;
        }
        Ok(())
    }

    /// Takes the step on some columns. `times_x` is given those of a row, and the whole row in
    /// which to replace them.
    pub fn apply(
        &mut self,
        field: &Field,
        rows: &mut Matrix,
        columns: Range<usize>,
        times_x: &dyn Fn(&[u64], &mut [u64]),
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (old, stride, width) = (&mut self.scratch, rows.width(), columns.len());
        old.clear();
        old.reserve(self.pivots.len() * width)?;
        for (k, &i) in self.pivots.iter().enumerate() {
            old.extend_from_slice(&rows.row(i)[columns.clone()])?;
            times_x(&old[k * width..], rows.row_mut(i));
            counter.add(4 * width)?;
        }
        let shape = [rows.height(), self.pivots.len(), width];
        let out = (&mut rows.entries_mut()[columns.start..], stride);
        field.add_product_with(
            out,
            self.weights.view(),
            MatrixView::rows(old, width),
            shape,
            counter,
        )
    }
}
