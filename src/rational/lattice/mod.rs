//! Integer matrices and the lattices that their rows span.

mod hermite;
mod lll;

pub(super) use hermite::Hermite;
pub(super) use lll::Quality;

use super::integer::{cover, dot, make_primitive, residue, update};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use core::ops::{Index, IndexMut};
use dashu_int::IBig;

/// A dense matrix of integers with at least one column. Indexing gives a row.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct IntegerMatrix {
    columns: usize,
    entries: Buffer<IBig>,
}

impl IntegerMatrix {
    /// The matrix with these entries, row after row.
    pub(super) fn new(columns: usize, entries: Buffer<IBig>) -> Self {
        Self { columns, entries }
    }

    pub(super) fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> IBig,
    ) -> Fallible<Self> {
        cover([])?;
        let entries = (0..rows * columns).map(|n| entry(n / columns, n % columns));
        Ok(Self {
            columns,
            entries: Buffer::try_collect(entries.map(|n| cover([&n]).map(|()| n)))?,
        })
    }

    /// `scalar` times the identity.
    pub(super) fn scalar(size: usize, scalar: &IBig) -> Fallible<Self> {
        Self::from_fn(size, size, |i, j| if i == j { scalar.clone() } else { IBig::ZERO })
    }

    pub(super) fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    pub(super) fn columns(&self) -> usize {
        self.columns
    }

    pub(super) fn entries(&self) -> &[IBig] {
        &self.entries
    }

    pub(super) fn column(&self, j: usize) -> impl Iterator<Item = &IBig> {
        self.entries.iter().skip(j).step_by(self.columns)
    }

    pub(super) fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { columns: self.columns, entries: self.entries.try_clone()? })
    }

    pub(super) fn transpose(&self) -> Fallible<Self> {
        Self::from_fn(self.columns, self.rows(), |i, j| self[j][i].clone())
    }

    pub(super) fn product(&self, right: &Self) -> Fallible<Self> {
        Self::from_fn(self.rows(), right.columns, |i, j| dot(&self[i], right.column(j)))
    }

    /// The same entries in rows of another length.
    pub(super) fn reshaped(self, columns: usize) -> Self {
        Self { columns, ..self }
    }

    /// The multiple whose entries are coprime, and whose first nonzero entry is positive.
    pub(super) fn primitive(mut self) -> Fallible<Self> {
        make_primitive(&mut self.entries)?;
        Ok(self)
    }

    pub(super) fn modulo(&self, field: &Field) -> Fallible<Matrix> {
        Matrix::from_fn(self.rows(), self.columns, |i, j| residue(&self[i][j], field))
    }

    /// Subtracts `factor` times the row `source` from the row `target`.
    pub(super) fn subtract_row(
        &mut self,
        target: usize,
        factor: &IBig,
        source: usize,
    ) -> Fallible<()> {
        for j in 0..if factor.is_zero() { 0 } else { self.columns } {
            let term = factor * &self[source][j];
            update(&mut self[target][j], |n| *n -= term)?;
        }
        Ok(())
    }

    fn swap_rows(&mut self, a: usize, b: usize) {
        (0..self.columns)
            .for_each(|j| self.entries.swap(a * self.columns + j, b * self.columns + j));
    }

    /// A multiple of the inverse of a square matrix, by fraction-free elimination: that of
    /// least integers. A singular matrix gives zero.
    pub(super) fn projective_inverse(&self) -> Fallible<Self> {
        let n = self.columns;
        let mut work = Self::from_fn(n, 2 * n, |i, j| {
            if j < n { self[i][j].clone() } else { IBig::from(j - n == i) }
        })?;
        let mut previous = IBig::ONE;
        for k in 0..n {
            let Some(row) = (k..n).find(|&i| !work[i][k].is_zero()) else {
                return Self::scalar(n, &IBig::ZERO);
            };
            work.swap_rows(k, row);
            let pivot = work[k][k].clone();
            for i in (0..n).filter(|&i| i != k) {
                for j in k + 1..2 * n {
                    work[i][j] = (&pivot * &work[i][j] - &work[i][k] * &work[k][j]) / &previous;
                    cover([&work[i][j]])?;
                }
            }
            previous = pivot;
        }
        Self::from_fn(n, n, |i, j| work[i][n + j].clone())?.primitive()
    }
}

impl Index<usize> for IntegerMatrix {
    type Output = [IBig];
    fn index(&self, row: usize) -> &[IBig] {
        &self.entries[row * self.columns..][..self.columns]
    }
}

impl IndexMut<usize> for IntegerMatrix {
    fn index_mut(&mut self, row: usize) -> &mut [IBig] {
        &mut self.entries[row * self.columns..][..self.columns]
    }
}
