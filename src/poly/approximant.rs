//! Hermite-Padé approximation: the vectors a of small degree with sum a[i] * series[i] = 0
//! modulo x^order.
//!
//! This is Beckermann and Labahn's iteration. At each power of x, the row of least degree with
//! a nonzero coefficient clears that of the others and is then multiplied by x. Two changes
//! make it fast. The updates are delayed, as in a blocked LU factorization, so they are matrix
//! products. And instead of the vectors a, which are long, each row carries only their image
//! under a map of the caller's choice.

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::{Field, Grid};
use crate::linalg::Matrix;
use crate::memory::Buffer;

/// An approximation problem.
pub(crate) struct Problem<'a> {
    /// Row i is `order` coefficients of series i, followed by the image of unit vector i.
    pub rows: Matrix,
    pub order: usize,
    /// The degree of a vector is the largest deg a[i] + shifts[i].
    pub shifts: Buffer<usize>,
    /// Only approximants up to this degree are wanted.
    pub bound: usize,
    /// Writes the image of x times a vector, given that of the vector.
    pub times_x: &'a dyn Fn(&[u64], &mut [u64]),
}

/// Approximants whose multiples by powers of x are a basis in every degree up to the bound.
#[derive(Debug)]
pub(crate) struct Generators {
    pub degrees: Buffer<usize>,
    pub images: Matrix,
}

impl Generators {
    /// The dimension of the approximants up to a degree.
    pub fn dimension(&self, degree: usize) -> usize {
        self.degrees.iter().map(|&least| (degree + 1).saturating_sub(least)).sum()
    }

    /// The images of a basis of the approximants up to a degree.
    pub fn basis(&self, degree: usize, times_x: &dyn Fn(&[u64], &mut [u64])) -> Result<Matrix> {
        let (width, mut next) = (self.images.width(), 0);
        let mut basis = Matrix::zero(self.dimension(degree), width)?;
        for (image, &least) in self.images.rows().zip(&self.degrees) {
            for reached in least..=degree {
                let (before, row) =
                    basis.entries_mut()[..(next + 1) * width].split_at_mut(next * width);
                match reached == least {
                    true => row.copy_from_slice(image),
                    false => times_x(&before[(next - 1) * width..], row),
                }
                next += 1;
            }
        }
        Ok(basis)
    }
}

impl Problem<'_> {
    /// Reports how many powers of x are done as the progress of `stage`.
    pub fn solve(
        self,
        field: &Field,
        stage: Stage,
        control: &mut Control<'_>,
    ) -> Result<Generators> {
        let Self { mut rows, order, shifts: mut degrees, bound, times_x } = self;
        let (count, width) = (rows.height(), rows.width());
        // A longer block saves reductions, but spends more on the pivot rows.
        let block = (3 * count.isqrt()).max(1);
        // Row i stands for rows[i] + sum over s of owed[(s, i)] * pivots[s].
        let mut owed = Matrix::zero(block, count)?;
        let mut pivots = control.pulsing(stage, |pulse| Matrix::zero_with(block, width, pulse))?;
        for first in (0..order).step_by(block) {
            control.report(stage, first, order)?;
            let (end, mut pending) = (order.min(first + block), 0);
            for power in first..end {
                let (earlier, column) =
                    owed.entries_mut()[..(pending + 1) * count].split_at_mut(pending * count);
                column.iter_mut().enumerate().for_each(|(i, entry)| *entry = rows[(i, power)]);
                let weights = Grid::columns(&pivots.entries()[power..], width);
                field.add_product(
                    (column, 0),
                    weights,
                    Grid::rows(earlier, count),
                    [1, pending, count],
                );
                // Rows past the bound are of no more use.
                let candidates = (0..count).filter(|&i| column[i] != 0 && degrees[i] <= bound);
                let Some(pivot) = candidates.min_by_key(|&i| degrees[i]) else { continue };
                field.scale(column, field.neg(field.inv(column[pivot])));

                let (earlier, current) = pivots.entries_mut().split_at_mut(pending * width);
                let (current, row) =
                    (&mut current[power..width], &mut rows.row_mut(pivot)[power..]);
                current.copy_from_slice(row);
                let weights = Grid::columns(&owed.entries()[pivot..], count);
                let earlier = Grid { start: power, ..Grid::rows(earlier, width) };
                field.add_product((current, 0), weights, earlier, [1, pending, width - power]);
                let left = order - power;
                row[1..left].copy_from_slice(&current[..left - 1]);
                times_x(&current[left..], &mut row[left..]);

                control.beat(stage, (pending + 4) * (width - power))?;
                degrees[pivot] += 1;
                pending += 1;
                (0..pending).for_each(|s| owed[(s, pivot)] = 0);
            }
            control.pulsing(stage, |pulse| {
                field.add_product_with(
                    (&mut rows.entries_mut()[end..], width),
                    Grid::columns(owed.entries(), count),
                    Grid { start: end, ..pivots.grid() },
                    [count, pending, width - end],
                    pulse,
                )
            })?;
        }
        let wanted = rows.rows().zip(&degrees).filter(|&(_, &degree)| degree <= bound);
        let images = Matrix::from_rows(width - order, wanted.map(|(row, _)| &row[order..]))?;
        degrees.retain(|&degree| degree <= bound);
        Ok(Generators { degrees, images })
    }
}

/// `times_x` for images that are coefficients, in runs that each end with a zero.
pub(crate) fn shift_up(image: &[u64], out: &mut [u64]) {
    if let Some((first, rest)) = out.split_first_mut() {
        *first = 0;
        rest.copy_from_slice(&image[..rest.len()]);
    }
}
