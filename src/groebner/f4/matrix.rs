//! Symbolic preprocessing: the multiples of elements that one reduction needs.

use super::layout::{Chunk, combine};
use super::monomials::{Monomials, NONE, next_number};
use super::store::{Reducers, Store};
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::groebner::{TERM_WORK, pass_over};
use crate::memory::{Buffer, Fallible};
use crate::poly::sparse::checked_degree;

/// A monomial times an element, whose coefficients stay in the store.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) element: u32,
    /// The column of the lead.
    pub(crate) lead: u32,
    /// Where the columns of the tail start in `Matrix::entries`.
    start: usize,
}

/// The columns of a monomial times a shared support, of which the first `filled` are known.
struct Span {
    support: u32,
    start: usize,
    filled: usize,
    /// Another span that begins with the same column.
    next: u32,
}

/// Rows to reduce, and at most one reducer for each column. Columns are numbered as they are
/// met, so nothing is renumbered once they are sorted.
pub(crate) struct Matrix {
    pub(crate) columns: Monomials,
    pub(crate) rows: Buffer<Row>,
    /// After `close`: one for each column that has one, by descending lead.
    pub(crate) reducers: Buffer<Row>,
    /// After `close`: the columns without a reducer, in descending order.
    pub(crate) free: Buffer<u32>,
    /// The entries that further rows may have, if there is a limit.
    pub(crate) entries_left: Option<usize>,
    has_reducer: Buffer<bool>,
    entries: Buffer<u32>,
    spans: Buffer<Span>,
    first_span: Buffer<u32>,
    multiplier: Buffer<Chunk>,
    product: Buffer<Chunk>,
}

impl Matrix {
    pub(crate) fn new(store: &Store) -> Fallible<Self> {
        Ok(Self {
            columns: Monomials::new(&store.layout),
            rows: Buffer::new(),
            reducers: Buffer::new(),
            free: Buffer::new(),
            entries_left: None,
            has_reducer: Buffer::new(),
            entries: Buffer::new(),
            spans: Buffer::new(),
            first_span: Buffer::new(),
            multiplier: store.layout.one()?,
            product: store.layout.one()?,
        })
    }

    /// The columns and coefficients of a row without its lead.
    #[inline]
    pub(crate) fn tail<'a>(&'a self, store: &'a Store, row: Row) -> (&'a [u32], &'a [u64]) {
        let coefficients = &store.element(row.element).tail;
        (&self.entries[row.start..][..coefficients.len()], coefficients)
    }

    /// Adds an element as a row to reduce.
    pub(crate) fn add_element(
        &mut self,
        store: &Store,
        element: u32,
        control: &mut Control,
    ) -> Result<()> {
        pass_over(store.element(element).tail.len(), control)?;
        let lead = self.columns.intern(store.lead(element))?;
        self.add_row(store, element, lead)
    }

    /// Adds the multiple of an element with this lead as a row to reduce.
    pub(crate) fn add_row(&mut self, store: &Store, element: u32, lead: u32) -> Result<()> {
        let row = self.multiply(store, element, lead)?;
        Ok(self.rows.push(row)?)
    }

    /// Makes a multiple of a monic element the reducer of a column that has none.
    pub(crate) fn add_reducer(&mut self, store: &Store, element: u32, lead: u32) -> Result<()> {
        let row = self.multiply(store, element, lead)?;
        self.has_reducer.resize(self.columns.len(), false)?;
        self.has_reducer[lead as usize] = true;
        Ok(self.reducers.push(row)?)
    }

    /// Adds a reducer for every column that can have one, and sorts the columns.
    pub(crate) fn close(
        &mut self,
        store: &Store,
        basis: &Reducers,
        control: &mut Control,
        stage: Stage,
    ) -> Result<()> {
        let mut column = 0;
        while (column as usize) < self.columns.len() {
            if self.has_reducer.get(column as usize) != Some(&true) {
                match basis.find(store, self.columns.get(column)) {
                    Some(element) => {
                        control.beat(stage, TERM_WORK * store.element(element).tail.len())?;
                        self.add_reducer(store, element, column)?;
                    }
                    None => self.free.push(column)?,
                }
            }
            column += 1;
            if column % 1024 == 0 {
                control.report(stage, column as usize, 0)?;
            }
        }
        let descending = |a, b| store.layout.compare(self.columns.get(b), self.columns.get(a));
        self.reducers.sort_unstable_by(|a, b| descending(a.lead, b.lead));
        self.free.sort_unstable_by(|&a, &b| descending(a, b));
        Ok(())
    }

    fn multiply(&mut self, store: &Store, number: u32, lead: u32) -> Result<Row> {
        let element = store.element(number);
        // No lane of a product can overflow if its degree does not.
        checked_degree(store.layout.degree(self.columns.get(lead)) + element.excess)?;
        combine(
            self.columns.get(lead),
            store.lead(number),
            &mut self.multiplier,
            u16::wrapping_sub,
        );
        let hash = self.columns.hash(lead).wrapping_sub(store.monomials.hash(element.lead));
        let support = &store.supports[element.support as usize];
        let length = element.tail.len();
        if let Some(left) = &mut self.entries_left {
            *left = left
                .checked_sub(length + 1)
                .ok_or_else(|| error!(LimitExceeded, "the matrices are too large"))?;
        }
        let (start, filled) = if support.shared && length > 0 {
            let first = self.column_of(store, support.monomials[0], hash)?;
            let span = self.span(first, element.support, support.monomials.len())?;
            let filled = span.filled.min(length);
            span.filled = span.filled.max(length);
            (span.start, filled)
        } else {
            (self.allot(length)?, 0)
        };
        for (at, &monomial) in (start + filled..).zip(&support.monomials[filled..length]) {
            self.entries[at] = self.column_of(store, monomial, hash)?;
        }
        Ok(Row { element: number, lead, start })
    }

    /// The column of `monomial` times the multiplier, which has this hash.
    #[inline]
    fn column_of(&mut self, store: &Store, monomial: u32, hash: u64) -> Fallible<u32> {
        combine(
            store.monomials.get(monomial),
            &self.multiplier,
            &mut self.product,
            u16::wrapping_add,
        );
        self.columns.intern_hashed(&self.product, hash.wrapping_add(store.monomials.hash(monomial)))
    }

    fn allot(&mut self, length: usize) -> Fallible<usize> {
        let start = self.entries.len();
        self.entries.resize(start + length, 0)?;
        Ok(start)
    }

    /// The span of a support that begins with the column `first`, which fixes the multiplier.
    fn span(&mut self, first: u32, support: u32, length: usize) -> Fallible<&mut Span> {
        self.first_span.resize(self.columns.len(), NONE)?;
        let next = self.first_span[first as usize];
        let mut found = next;
        while found != NONE && self.spans[found as usize].support != support {
            found = self.spans[found as usize].next;
        }
        if found == NONE {
            found = next_number(&self.spans)?;
            let start = self.allot(length)?;
            self.spans.push(Span { support, start, filled: 0, next })?;
            self.first_span[first as usize] = found;
        }
        Ok(&mut self.spans[found as usize])
    }
}
