//! The functions on the n points where a vertical line x = a meets the curve: the algebra
//!
//! F_p[y] / F(a, y).
//!
//! A function is a row of n coefficients, and several functions are the rows of a matrix.

use super::plan::Plan;
use crate::control::{Interruptible, WorkCounter};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// A line that meets the curve in n distinct points.
pub(super) struct Line {
    pub field: Field,
    /// a.
    pub abscissa: u64,
    /// The n + 1 coefficients of F(a, y), which is monic.
    pub equation: Buffer<u64>,
    /// y'.
    pub slope: Buffer<u64>,
    /// y'', if the generators have it.
    pub bend: Buffer<u64>,
}

impl Line {
    /// n.
    pub fn points(&self) -> usize {
        self.slope.len()
    }

    /// The constant function 1.
    pub fn one(&self) -> Fallible<Matrix> {
        Matrix::from_rows(self.points(), [&[1][..]])
    }

    /// Writes y times a function into zeros.
    fn write_times_y(&self, function: &[u64], out: &mut [u64]) {
        let last = self.points() - 1;
        out[1..].copy_from_slice(&function[..last]);
        self.field.axpy(out, self.field.neg(function[last]), &self.equation);
    }

    pub fn times_y(&self, functions: &Matrix) -> Fallible<Matrix> {
        let mut products = Matrix::zero(functions.height(), self.points())?;
        for (i, function) in functions.rows().enumerate() {
            self.write_times_y(function, products.row_mut(i));
        }
        Ok(products)
    }

    /// The matrix by which functions are multiplied on the right, to multiply them by `factor`.
    pub fn multiplier(&self, factor: &[u64], counter: &WorkCounter<'_>) -> Interruptible<Matrix> {
        let n = self.points();
        let mut multiples = Matrix::zero_with(n, n, counter)?;
        multiples.row_mut(0).copy_from_slice(factor);
        for i in 1..n {
            let (before, row) = multiples.entries_mut()[(i - 1) * n..][..2 * n].split_at_mut(n);
            self.write_times_y(before, row);
        }
        Ok(multiples)
    }

    /// The products of functions with y' and with q = y - a y', given the multiplier of y'.
    pub fn times_tangent(
        &self,
        functions: &Matrix,
        by_slope: &Matrix,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<[Matrix; 2]> {
        let field = &self.field;
        let sloped = functions.mul_with(field, by_slope, counter)?;
        let mut by_intercept = self.times_y(functions)?;
        field.axpy(by_intercept.entries_mut(), field.neg(self.abscissa), sloped.entries());
        Ok([sloped, by_intercept])
    }

    /// The generators, in the order of the plan.
    pub fn generators(&self, plan: &Plan, counter: &WorkCounter<'_>) -> Interruptible<Matrix> {
        let (n, by_slope) = (self.points(), self.multiplier(&self.slope, counter)?);
        let (mut all, mut power) = (Matrix::zero_with(plan.generators, n, counter)?, self.one()?);
        for bends in 0..=plan.orders.bends {
            if bends > 0 {
                power =
                    power.mul_with(&self.field, &self.multiplier(&self.bend, counter)?, counter)?;
            }
            let mut current = power.try_clone()?;
            for degree in 0..=plan.height {
                if degree > plan.orders.slopes_beside(bends) {
                    current = self.times_y(&current)?;
                } else if degree > 0 {
                    let sloped;
                    [sloped, current] = self.times_tangent(&current, &by_slope, counter)?;
                    current.push_row(sloped.row(degree - 1))?;
                }
                for group in plan.groups.iter().filter(|g| (g.degree, g.bends) == (degree, bends)) {
                    all.entries_mut()[group.places.start * n..group.places.end * n]
                        .copy_from_slice(current.entries());
                }
            }
        }
        Ok(all)
    }
}

/// The combinations of rows that vanish in each of the matrices, if they have the given dimension.
pub(super) fn common_relations(
    field: &Field,
    matrices: Buffer<Matrix>,
    dimension: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<Matrix>> {
    let unknowns = matrices.first().map_or(0, Matrix::height);
    let mut system =
        Matrix::zero_with(matrices.iter().map(Matrix::width).sum(), unknowns, counter)?;
    let mut equations = system.entries_mut().chunks_exact_mut(unknowns);
    for matrix in matrices {
        for (j, equation) in (0..matrix.width()).zip(&mut equations) {
            equation.iter_mut().zip(matrix.rows()).for_each(|(to, row)| *to = row[j]);
            counter.add(4 * unknowns)?;
        }
    }
    let echelon = system.echelon_with(field, counter)?;
    Ok((echelon.rank() + dimension == unknowns).then(|| echelon.kernel(field)).transpose()?)
}

/// The rows of the matrices, one below another.
pub(super) fn stack<const N: usize>(matrices: [&Matrix; N]) -> Fallible<Matrix> {
    let mut all =
        Matrix::zero(matrices.iter().map(|part| part.height()).sum(), matrices[0].width())?;
    let mut rest = all.entries_mut();
    for part in matrices.map(Matrix::entries) {
        rest.split_off_mut(..part.len()).unwrap_or_default().copy_from_slice(part);
    }
    Ok(all)
}
