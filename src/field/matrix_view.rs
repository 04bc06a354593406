//! Matrices as views of slices, which is how the kernels take them.

use core::ops::Range;

/// A matrix read from a slice: entry (i, j) is at `start + i * down + j * across`.
///
/// Rows may overlap, which makes a polynomial product a matrix product.
#[derive(Clone, Copy)]
pub(crate) struct MatrixView<'a> {
    pub data: &'a [u64],
    pub start: usize,
    pub down: isize,
    pub across: usize,
}

impl<'a> MatrixView<'a> {
    /// Rows that begin `stride` apart.
    #[inline]
    pub fn rows(data: &'a [u64], stride: usize) -> Self {
        Self { data, start: 0, down: stride as isize, across: 1 }
    }

    /// Columns that begin `stride` apart.
    #[inline]
    pub fn columns(data: &'a [u64], stride: usize) -> Self {
        Self { data, start: 0, down: 1, across: stride }
    }

    #[inline]
    pub(super) fn index(&self, i: usize, j: usize) -> usize {
        self.start.wrapping_add_signed(i as isize * self.down) + j * self.across
    }

    /// Whether so many rows and columns, at least one of each, lie within the slice.
    #[inline]
    pub(super) fn holds(&self, rows: usize, columns: usize) -> bool {
        // Nothing may wrap around: kernels read without checks on the strength of this.
        let last_entry = || {
            let drop = self.down.checked_mul(isize::try_from(rows.checked_sub(1)?).ok()?)?;
            let last_row = self.start.max(self.start.checked_add_signed(drop)?);
            last_row.checked_add(self.across.checked_mul(columns.checked_sub(1)?)?)
        };
        last_entry().is_some_and(|index| index < self.data.len())
    }
}

/// `out += left * right`, checked to lie within its slices. No size is zero, and the rows of
/// `out` and `right` are contiguous.
pub(super) struct Product<'a> {
    pub out: &'a mut [u64],
    pub stride: usize,
    pub left: MatrixView<'a>,
    pub right: MatrixView<'a>,
    pub rows: usize,
    pub terms: usize,
    pub width: usize,
}

/// Series in 16 bits are worked on in multiples of this many coefficients.
pub(crate) const SHORT_COLUMNS: usize = 32;

/// Consecutive coefficients in 16 bits.
pub(crate) type ShortBlock = [u16; SHORT_COLUMNS];

/// A block as a factor modulo x^32 - c: c times its coefficients, and then themselves, all centred.
pub(crate) type BlockFactor = [u16; 2 * SHORT_COLUMNS];

/// Multiplies some rows by x, and adds to every row a combination of what those were before.
pub(crate) struct Pivoting<'a> {
    /// Rows of coefficients that begin `stride` apart.
    pub rows: &'a mut [u16],
    pub stride: usize,
    /// The columns that hold a series in x - a, and that a. They are a multiple of
    /// [`SHORT_COLUMNS`], and the column before them holds the coefficient before.
    pub parts: &'a [(Range<usize>, u64)],
    /// At least one row.
    pub pivots: &'a [usize],
    /// For each row, the weight of each pivot.
    pub weights: &'a [u64],
}
