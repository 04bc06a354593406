//! The substitution of x + c for x in many polynomials, as a product with Pascal's matrix.

use super::Form;
use super::form::monomial_index;
use crate::control::{Interruptible, WorkCounter};
use crate::field::{Field, MatrixView};
use crate::linalg::Matrix;
use crate::memory::Fallible;

/// The matrix whose row k holds the coefficients of (x + shift)^k.
pub(crate) fn pascal(field: &Field, size: usize, shift: u64) -> Fallible<Matrix> {
    let mut matrix = Matrix::zero(size, size)?;
    matrix.entries_mut().iter_mut().take(1).for_each(|one| *one = 1);
    for k in 1..size {
        let (above, row) = matrix.entries_mut()[(k - 1) * size..].split_at_mut(size);
        row[1..=k].copy_from_slice(&above[..k]);
        field.axpy(row, shift, &above[..k]);
    }
    Ok(matrix)
}

impl Form {
    /// Puts x_target + factor * x_source in place of x_target.
    pub(super) fn shear(
        &mut self,
        field: &Field,
        [target, source]: [usize; 2],
        factor: u64,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        /// Binary forms of about one degree are shifted together, which skips most zeros.
        const GROUP: usize = 16;
        let (n, size) = (self.degree(), self.degree() + 1);
        let powers = pascal(field, size, factor)?;
        let mut space = Matrix::zero(2, GROUP.min(size) * size)?;
        // In the order of monomials, the exponents of the last two variables give the place.
        let [middle, last] = [1, 2].map(|variable| match variable {
            _ if variable == target => [0, 0, 1],
            _ if variable == source => [0, 1, -1],
            _ => [n as isize, -1, 0],
        });
        let place = |degree: usize, power: usize| {
            let exponent =
                |[a, b, c]: [isize; 3]| (a + b * degree as isize + c * power as isize) as usize;
            monomial_index([0, exponent(middle), exponent(last)])
        };
        let coefficients = self.coefficients_mut();
        for end in (1..size + 1).rev().step_by(GROUP) {
            let degrees = end.saturating_sub(GROUP)..end;
            let (lines, rest) = space.entries_mut().split_at_mut(degrees.len() * end);
            let shifted = &mut rest[..lines.len()];
            for (degree, line) in degrees.clone().zip(lines.chunks_mut(end)) {
                let (line, zeros) = line.split_at_mut(degree + 1);
                line.iter_mut().enumerate().for_each(|(k, c)| *c = coefficients[place(degree, k)]);
                zeros.fill(0);
            }
            shifted.fill(0);
            let shape = [degrees.len(), end, end];
            field.add_product_with(
                (shifted, end),
                MatrixView::rows(lines, end),
                powers.view(),
                shape,
                counter,
            )?;
            for (degree, line) in degrees.zip(shifted.chunks(end)) {
                line[..=degree]
                    .iter()
                    .enumerate()
                    .for_each(|(k, &c)| coefficients[place(degree, k)] = c);
            }
        }
        Ok(())
    }
}
