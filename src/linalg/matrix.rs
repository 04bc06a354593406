//! Dense matrices and their products.

use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::{Field, MatrixView};
use crate::memory::{Buffer, Fallible, OutOfMemory};
use core::ops::{Index, IndexMut};

/// The work of an entry in memory that is fresh or far away.
const TOUCH: usize = 8;

/// A matrix of residues, stored by rows. Like an index past the end of a slice, shapes that do
/// not fit each other are a fault of the calling code and panic.
#[derive(Debug, PartialEq, Eq)]
pub struct Matrix {
    height: usize,
    width: usize,
    entries: Buffer<u64>,
}

impl Matrix {
    /// The zero matrix.
    pub fn zero(height: usize, width: usize) -> Fallible<Self> {
        let len = height.checked_mul(width).ok_or(OutOfMemory)?;
        Ok(Self { height, width, entries: Buffer::filled(len, 0)? })
    }

    /// The zero matrix, for sizes at which clearing the memory takes long.
    pub(crate) fn zero_with(
        height: usize,
        width: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let len = height.checked_mul(width).ok_or(OutOfMemory)?;
        if len <= WorkCounter::PERIOD / TOUCH {
            return counter.add(TOUCH * len).and_then(|()| Ok(Self::zero(height, width)?));
        }
        let mut entries = Buffer::with_capacity(len)?;
        while entries.len() < len {
            let more = (len - entries.len()).min(WorkCounter::PERIOD / TOUCH);
            entries.resize(entries.len() + more, 0)?;
            counter.add(TOUCH * more)?;
        }
        Ok(Self { height, width, entries })
    }

    /// A matrix without rows, which holds no memory.
    pub const fn empty(width: usize) -> Self {
        Self { height: 0, width, entries: Buffer::new() }
    }

    /// The identity.
    pub fn identity(size: usize) -> Fallible<Self> {
        Self::from_fn(size, size, |i, j| u64::from(i == j))
    }

    /// The matrix whose entry (i, j) is `entry(i, j)`.
    pub fn from_fn(
        height: usize,
        width: usize,
        mut entry: impl FnMut(usize, usize) -> u64,
    ) -> Fallible<Self> {
        let mut matrix = Self::zero(height, width)?;
        for i in 0..height {
            matrix.row_mut(i).iter_mut().enumerate().for_each(|(j, out)| *out = entry(i, j));
        }
        Ok(matrix)
    }

    /// The matrix with these rows, each cut or filled with zeros to `width`.
    pub fn from_rows<'a>(
        width: usize,
        rows: impl IntoIterator<Item = &'a [u64]>,
    ) -> Fallible<Self> {
        let mut matrix = Self::empty(width);
        matrix.extend(rows)?;
        Ok(matrix)
    }

    /// A copy.
    pub fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { entries: self.entries.try_clone()?, ..*self })
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// All entries, row after row.
    pub fn entries(&self) -> &[u64] {
        &self.entries
    }

    /// All entries, row after row.
    pub fn entries_mut(&mut self) -> &mut [u64] {
        &mut self.entries
    }

    /// Row `i`.
    #[inline]
    pub fn row(&self, i: usize) -> &[u64] {
        &self.entries[i * self.width..][..self.width]
    }

    /// Row `i`.
    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [u64] {
        &mut self.entries[i * self.width..][..self.width]
    }

    /// The rows in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u64]> + Clone {
        (0..self.height).map(|i| self.row(i))
    }

    /// Appends a row, cut or filled with zeros to the width.
    pub fn push_row(&mut self, row: &[u64]) -> Fallible<()> {
        self.entries.reserve(self.width)?;
        self.entries.extend_from_slice(&row[..row.len().min(self.width)])?;
        self.height += 1;
        if row.len() < self.width {
            self.entries.resize(self.height * self.width, 0)
        } else {
            Ok(())
        }
    }

    /// Appends rows as [`Self::push_row`] does.
    pub fn extend<'a>(&mut self, rows: impl IntoIterator<Item = &'a [u64]>) -> Fallible<()> {
        let mut rows = rows.into_iter();
        self.entries.reserve(rows.size_hint().0.saturating_mul(self.width))?;
        rows.try_for_each(|row| self.push_row(row))
    }

    /// Keeps the first `height` rows.
    pub fn truncate(&mut self, height: usize) {
        self.height = self.height.min(height);
        self.entries.truncate(self.height * self.width);
    }

    /// The transpose.
    pub fn transpose(&self) -> Fallible<Self> {
        unobserved(|counter| self.transpose_with(counter))
    }

    pub(crate) fn transpose_with(&self, counter: &WorkCounter<'_>) -> Interruptible<Self> {
        let mut transpose = Self::zero_with(self.width, self.height, counter)?;
        for j in 0..self.width {
            let rows = self.entries.chunks_exact(self.width);
            transpose.row_mut(j).iter_mut().zip(rows).for_each(|(out, row)| *out = row[j]);
            counter.add(TOUCH * self.height)?;
        }
        Ok(transpose)
    }

    /// The matrix of the given columns.
    pub fn columns(&self, chosen: &[usize]) -> Fallible<Self> {
        Self::from_fn(self.height, chosen.len(), |i, j| self[(i, chosen[j])])
    }

    pub(crate) fn view(&self) -> MatrixView<'_> {
        MatrixView::rows(&self.entries, self.width)
    }

    /// The product `self * other`.
    pub fn mul(&self, field: &Field, other: &Self) -> Fallible<Self> {
        assert_eq!(self.width, other.height);
        self.mul_top(field, other)
    }

    pub(crate) fn mul_with(
        &self,
        field: &Field,
        other: &Self,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let mut product = Self::zero(self.height, other.width)?;
        product.add_product(field, self.view(), other.view(), self.width, counter)?;
        Ok(product)
    }

    /// Adds `left * right`, for `left` of this many columns.
    pub(crate) fn add_product(
        &mut self,
        field: &Field,
        left: MatrixView<'_>,
        right: MatrixView<'_>,
        terms: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let shape = [self.height, terms, self.width];
        field.add_product_with((&mut self.entries, self.width), left, right, shape, counter)
    }

    /// The first `other.height()` columns of `self`, times `other`.
    pub(crate) fn mul_top(&self, field: &Field, other: &Self) -> Fallible<Self> {
        let mut product = Self::zero(self.height, other.width)?;
        let shape = [self.height, other.height, other.width];
        field.add_product((&mut product.entries, other.width), self.view(), other.view(), shape);
        Ok(product)
    }

    /// The combination of the first rows by `weights`.
    pub fn combine_rows(&self, field: &Field, weights: &[u64]) -> Fallible<Buffer<u64>> {
        let mut sum = Buffer::filled(self.width, 0)?;
        field.accumulate(&mut sum, weights, &self.entries, self.width);
        Ok(sum)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = u64;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &u64 {
        debug_assert!(j < self.width);
        &self.entries[i * self.width + j]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut u64 {
        debug_assert!(j < self.width);
        &mut self.entries[i * self.width + j]
    }
}
