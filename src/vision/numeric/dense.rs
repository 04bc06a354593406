//! Dense real matrices: kernels of a known dimension, and least squares.

use super::{TINY, argmin, axpy, dot, normalize, sqrt};
use crate::memory::{Buffer, Fallible, OutOfMemory};
use core::ops::{Index, IndexMut};

/// A matrix by rows, of which `matrix[i]` is one. It has at least one column.
pub struct Dense {
    width: usize,
    entries: Buffer<f64>,
}

impl Dense {
    /// A matrix that has no rows yet.
    pub fn new(width: usize) -> Self {
        Self { width, entries: Buffer::new() }
    }

    pub fn zero(height: usize, width: usize) -> Fallible<Self> {
        let len = height.checked_mul(width).ok_or(OutOfMemory)?;
        Ok(Self { width, entries: Buffer::filled(len, 0.0)? })
    }

    pub fn from_fn(
        height: usize,
        width: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Fallible<Self> {
        let mut matrix = Self::zero(height, width)?;
        for (i, row) in matrix.entries.chunks_exact_mut(width).enumerate() {
            row.iter_mut().enumerate().for_each(|(j, x)| *x = entry(i, j));
        }
        Ok(matrix)
    }

    pub fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { width: self.width, entries: self.entries.try_clone()? })
    }

    /// Appends a row of zeros, and returns it to be filled.
    pub fn add_row(&mut self) -> Fallible<&mut [f64]> {
        let start = self.entries.len();
        self.entries.resize(start + self.width, 0.0)?;
        Ok(&mut self.entries[start..])
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = f64>) -> Fallible<()> {
        self.add_row()?.iter_mut().zip(entries).for_each(|(slot, entry)| *slot = entry);
        Ok(())
    }

    pub fn height(&self) -> usize {
        self.entries.len() / self.width
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.entries.chunks_exact(self.width)
    }

    pub fn transpose(&self) -> Fallible<Self> {
        Self::from_fn(self.width, self.height().max(1), |i, j| {
            self.entries.get(j * self.width + i).copied().unwrap_or(0.0)
        })
    }

    /// The rows before row `i`, and that row.
    fn split(&mut self, i: usize) -> (impl Iterator<Item = &[f64]> + Clone, &mut [f64]) {
        let (before, rest) = self.entries.split_at_mut(i * self.width);
        (before.chunks_exact(self.width), &mut rest[..self.width])
    }

    pub fn orthonormalize(&mut self) {
        for i in 0..self.height() {
            let (before, row) = self.split(i);
            // Twice, because once leaves rounding errors as large as the condition number.
            for other in before.clone().chain(before) {
                axpy(row, -dot(row, other), other);
            }
            normalize(row);
        }
    }

    /// Adds `weight` times the product of `row` with itself to the lower triangle.
    #[inline]
    pub fn add_square(&mut self, weight: f64, row: &[f64]) {
        for (i, target) in self.entries.chunks_exact_mut(self.width).enumerate() {
            axpy(&mut target[..=i], weight * row[i], row);
        }
    }

    /// Orthonormal rows that span the `dimension` directions which this matrix shrinks most.
    pub fn kernel(&self, dimension: usize) -> Fallible<Self> {
        let mut kernel = self.pivoted_qr_solve(self.width - dimension, self.width)?;
        kernel.orthonormalize();
        Ok(kernel)
    }

    /// Orthonormal rows that span the `dimension` main directions of the rows.
    pub fn span(&self, dimension: usize) -> Fallible<Self> {
        self.kernel(self.width - dimension)?.kernel(dimension)
    }

    /// Chooses `rank` of the first `eligible` columns by Householder QR with column pivoting. Each
    /// other column gives a row x that minimises |Ax|, with 1 at that column and otherwise nonzero
    /// only at the chosen ones. With `rank == eligible` these solve least-squares problems, in the
    /// order of the columns.
    pub fn pivoted_qr_solve(&self, rank: usize, eligible: usize) -> Fallible<Self> {
        let mut columns = self.transpose()?;
        let mut order = Buffer::collect(0..self.width)?;
        let mut reflector = Buffer::filled(columns.width, 0.0)?;
        let steps = rank.min(columns.width);
        for k in 0..steps {
            let sizes = (k..eligible).map(|j| (&columns[order[j]][k..], j));
            let pivot = argmin(sizes.map(|(rest, j)| (-dot(rest, rest), j)));
            order.swap(k, pivot.map_or(k, |pivot| pivot.1));
            let reflector = &mut reflector[k..];
            reflector.copy_from_slice(&columns[order[k]][k..]);
            reflector[0] += sqrt(dot(reflector, reflector)).copysign(reflector[0]);
            normalize(reflector);
            for &j in &order[k..] {
                let rest = &mut columns[j][k..];
                axpy(rest, -2.0 * dot(rest, reflector), reflector);
            }
        }
        let mut solutions = Self::new(self.width);
        for &j in &order[rank..] {
            let (solution, rest) = (solutions.add_row()?, &mut reflector[..steps]);
            solution[j] = 1.0;
            rest.copy_from_slice(&columns[j][..steps]);
            for k in (0..steps).rev() {
                let column = &columns[order[k]];
                let factor = -rest[k] * column[k] / (column[k] * column[k] + TINY);
                solution[order[k]] = factor;
                axpy(&mut rest[..k], factor, column);
            }
        }
        Ok(solutions)
    }
}

impl Index<usize> for Dense {
    type Output = [f64];
    #[inline]
    fn index(&self, row: usize) -> &[f64] {
        &self.entries[row * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Dense {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.width..][..self.width]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::gaussian;

    #[test]
    fn finds_a_planted_kernel() {
        let random = &mut Random::new(1);
        for (height, width, rank) in [(9, 5, 3), (4, 7, 4), (30, 30, 29)] {
            let left = Dense::from_fn(height, rank, |_, _| gaussian(random)).unwrap();
            let right = Dense::from_fn(width, rank, |_, _| gaussian(random)).unwrap();
            let matrix = Dense::from_fn(height, width, |i, j| dot(&left[i], &right[j])).unwrap();
            let kernel = matrix.kernel(width - rank).unwrap();
            assert_eq!(kernel.height(), width - rank);
            for vector in kernel.rows() {
                assert!((dot(vector, vector) - 1.0).abs() < 1e-12);
                assert!(matrix.rows().all(|row| dot(row, vector).abs() < 1e-12));
            }
        }
    }
}
