//! Normal equations of rows that were computed side by side, one in each lane.

use super::lanes::Lanes;
use super::least_squares::NormalEquations;
use crate::memory::{Buffer, Fallible};

/// Two columns are multiplied by this many at once.
const GROUP: usize = 4;

/// Weighted equations by columns: one for each unknown, and then that of the residuals.
pub struct Columns<V> {
    unknowns: usize,
    /// The registers in a column.
    height: usize,
    entries: Buffer<V>,
}

impl<V: Lanes> Columns<V> {
    pub fn zero(unknowns: usize, height: usize) -> Fallible<Self> {
        let entries =
            Buffer::filled((unknowns + 1).next_multiple_of(GROUP) * height, V::splat(0.0))?;
        Ok(Self { unknowns, height, entries })
    }

    /// The entries of a row from those of the unknown `first` on.
    #[inline(always)]
    pub fn row_from(&mut self, row: usize, first: usize) -> impl Iterator<Item = &mut V> {
        self.entries[first * self.height + row..]
            .chunks_mut(self.height)
            .map(|column| &mut column[0])
    }

    #[inline(always)]
    pub fn set_residual(&mut self, row: usize, residual: V) {
        self.entries[self.unknowns * self.height + row] = residual;
    }

    #[inline(always)]
    fn column(&self, which: usize) -> &[V] {
        &self.entries[which * self.height..][..self.height]
    }

    #[inline(always)]
    pub fn normal_equations(&self) -> Fallible<NormalEquations> {
        let mut equations = NormalEquations::zero(self.unknowns)?;
        for i in (0..=self.unknowns).step_by(2) {
            for j in (0..self.unknowns.min(i + 2)).step_by(GROUP) {
                for (row, sums) in (i..=self.unknowns).zip(self.products(i, j)) {
                    let is_last = row == self.unknowns;
                    let target =
                        if is_last { &mut *equations.rhs } else { &mut equations.matrix[row] };
                    match target[j..].first_chunk_mut() {
                        Some(whole) => *whole = sums,
                        None => {
                            target[j..].iter_mut().zip(sums).for_each(|(entry, sum)| *entry = sum)
                        }
                    }
                }
            }
        }
        Ok(equations)
    }

    /// The products of columns i and i + 1 with the group from column j on.
    #[inline(always)]
    fn products(&self, i: usize, j: usize) -> [[f64; GROUP]; 2] {
        let left = [self.column(i), self.column(i + 1)];
        let right = [self.column(j), self.column(j + 1), self.column(j + 2), self.column(j + 3)];
        let mut sums = [[V::splat(0.0); GROUP]; 2];
        for row in 0..self.height {
            for k in 0..GROUP {
                sums[0][k] = left[0][row].mul_add(right[k][row], sums[0][k]);
                sums[1][k] = left[1][row].mul_add(right[k][row], sums[1][k]);
            }
        }
        [V::sums(sums[0]), V::sums(sums[1])]
    }
}
