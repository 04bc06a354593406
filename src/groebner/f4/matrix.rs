//! The matrix of one reduction: multiples of elements, whose coefficients stay in the store.

use super::columns::Columns;
use super::entries::{Entries, Place};
use super::store::Store;
use crate::field::sparse::Residues;
use crate::memory::Buffer;

/// A monomial times an element.
#[derive(Clone, Copy, Default)]
pub(crate) struct Row {
    pub(crate) element: u32,
    /// The column of the lead.
    pub(crate) lead: u32,
    /// The columns of the tail.
    pub(crate) tail: Place,
}

pub(crate) struct Matrix {
    pub(crate) columns: Columns,
    /// The rows to reduce.
    pub(crate) rows: Buffer<Row>,
    /// The monic row that starts in each reducible column.
    pub(crate) reducers: Buffer<Row>,
    pub(crate) entries: Entries,
}

impl Matrix {
    /// The columns and coefficients of a row without its lead.
    #[inline]
    pub(crate) fn tail<'a>(&'a self, store: &'a Store, row: Row) -> (&'a [u32], &'a Residues) {
        let coefficients = &store.element(row.element).tail;
        (self.entries.get(row.tail, coefficients.len()), coefficients)
    }

    /// Frees the rows.
    pub(crate) fn into_columns(self) -> Columns {
        self.columns
    }
}
