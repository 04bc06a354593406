//! Symbolic preprocessing: the multiples of elements that one reduction needs.

use super::columns::Columns;
use super::divisors::Divisors;
use super::entries::{Entries, Place};
use super::layout::{Chunk, combine};
use super::matrix::{Matrix, Row};
use super::monomials::{Monomials, NONE, next_number};
use super::pairs::Pair;
use super::store::Store;
use crate::control::{Interruptible, WorkCounter};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::sparse::checked_degree;

/// The columns of a monomial times a shared support, of which the first `filled` are known.
struct Span {
    support: u32,
    place: Place,
    filled: usize,
    /// Another span that begins with the same column.
    next: u32,
}

/// A matrix in the making. Its columns are numbered as they are met.
pub(crate) struct MatrixBuilder<'a> {
    store: &'a Store,
    /// The entries that further rows may have, if there is a limit.
    pub(crate) entries_left: Option<usize>,
    columns: Monomials,
    rows: Buffer<Row>,
    reducers: Buffer<Row>,
    has_reducer: Buffer<bool>,
    entries: Entries,
    spans: Buffer<Span>,
    first_span: Buffer<u32>,
    /// Room for one monomial.
    monomial: Buffer<Chunk>,
}

impl<'a> MatrixBuilder<'a> {
    pub(crate) fn new(store: &'a Store) -> Fallible<Self> {
        Ok(Self {
            store,
            entries_left: None,
            columns: Monomials::new(&store.layout)?,
            rows: Buffer::new(),
            reducers: Buffer::new(),
            has_reducer: Buffer::new(),
            entries: Entries::default(),
            spans: Buffer::new(),
            first_span: Buffer::new(),
            monomial: store.layout.one()?,
        })
    }

    /// Adds an element as a row to reduce.
    pub(crate) fn add_element(&mut self, element: u32, counter: &WorkCounter<'_>) -> Result<()> {
        let lead = self.columns.intern(self.store.lead(element))?;
        self.add_row(element, lead, counter)
    }

    /// Adds a monic element as a row whose tail is to be reduced, and as the reducer of its lead.
    pub(crate) fn add_basis_element(
        &mut self,
        element: u32,
        counter: &WorkCounter<'_>,
    ) -> Result<()> {
        let lead = self.columns.intern(self.store.lead(element))?;
        let row = self.add_reducer(element, lead, counter)?;
        Ok(self.rows.push(row)?)
    }

    /// The column of the least common multiple of two elements' leads.
    pub(crate) fn lcm_column(&mut self, [a, b]: Pair) -> Result<u32> {
        let store = self.store;
        store.layout.raw_lcm(store.lead(a), store.lead(b), &mut self.monomial);
        store.layout.complete(&mut self.monomial)?;
        Ok(self.columns.intern(&self.monomial)?)
    }

    /// Adds both halves of some pairs: for each least common multiple one half as its reducer,
    /// and the others as rows.
    pub(crate) fn add_pairs(&mut self, pairs: &[Pair], counter: &WorkCounter<'_>) -> Result<()> {
        let mut halves = Buffer::with_capacity(2 * pairs.len())?;
        for pair in pairs {
            counter.add(self.store.layout.work())?;
            let column = self.lcm_column(*pair)?;
            halves.extend(pair.map(|element| (column, element)))?;
        }
        halves.sort_unstable();
        halves.dedup_by(|a, b| a == b);
        for (at, &(column, element)) in halves.iter().enumerate() {
            if at > 0 && halves[at - 1].0 == column {
                self.add_row(element, column, counter)?;
            } else {
                self.add_reducer(element, column, counter)?;
            }
        }
        Ok(())
    }

    /// Adds the multiple of an element with this lead as a row to reduce.
    pub(crate) fn add_row(
        &mut self,
        element: u32,
        lead: u32,
        counter: &WorkCounter<'_>,
    ) -> Result<()> {
        let row = self.multiply(element, lead, counter)?;
        Ok(self.rows.push(row)?)
    }

    /// Makes a multiple of a monic element the reducer of a column that has none.
    fn add_reducer(&mut self, element: u32, lead: u32, counter: &WorkCounter<'_>) -> Result<Row> {
        let row = self.multiply(element, lead, counter)?;
        self.has_reducer.resize(self.columns.len(), false)?;
        self.has_reducer[lead as usize] = true;
        self.reducers.push(row)?;
        Ok(row)
    }

    /// Adds a reducer for every column that can have one.
    pub(crate) fn add_reducers(
        &mut self,
        basis: &mut Divisors,
        counter: &WorkCounter<'_>,
    ) -> Result<()> {
        let mut column = 0;
        while (column as usize) < self.columns.len() {
            if self.has_reducer.get(column as usize) != Some(&true)
                && let Some(element) = basis.find(self.columns.get(column), counter)?
            {
                self.add_reducer(element, column, counter)?;
            }
            column += 1;
        }
        Ok(self.has_reducer.resize(self.columns.len(), false)?)
    }

    /// Sorts the columns, after `add_reducers`.
    pub(crate) fn into_matrix(self, counter: &WorkCounter<'_>) -> Interruptible<Matrix> {
        let Self { store, columns, mut rows, has_reducer, mut entries, .. } = self;
        let columns = Columns::sorted(&store.layout, columns, &has_reducer, counter)?;
        let column_of = columns.of_numbers()?;
        entries.renumber(&column_of, counter)?;
        rows.iter_mut().for_each(|row| row.lead = column_of[row.lead as usize]);
        let mut reducers = Buffer::filled(self.reducers.len(), Row::default())?;
        for &reducer in &self.reducers {
            counter.add(store.layout.work())?;
            let lead = column_of[reducer.lead as usize];
            reducers[lead as usize] = Row { lead, ..reducer };
        }
        Ok(Matrix { columns, rows, reducers, entries })
    }

    fn multiply(&mut self, number: u32, lead: u32, counter: &WorkCounter<'_>) -> Result<Row> {
        let (store, element) = (self.store, self.store.element(number));
        let (support, length) = (&store.supports[element.support as usize], element.tail.len());
        if element.excess > 0 {
            // No lane of a product can overflow if its degree does not.
            checked_degree(store.layout.degree(self.columns.get(lead)) + element.excess)?;
        }
        if let Some(left) = &mut self.entries_left {
            *left = left
                .checked_sub(length + 1)
                .ok_or_else(|| error!(LimitExceeded, "the matrices are too large"))?;
        }
        counter.add((length + 1).saturating_mul(store.layout.work()))?;
        self.columns.reserve(length + 1, counter)?;
        combine(self.columns.get(lead), store.lead(number), &mut self.monomial, u16::wrapping_sub);
        let hash = self.columns.hash(lead).wrapping_sub(store.monomials.hash(element.lead));
        let (tail, filled) = if support.shared && length > 0 {
            let (first, multiplier) = (&mut [0], (&*self.monomial, hash));
            self.columns.intern_products(
                &store.monomials,
                &support.monomials[..1],
                multiplier,
                first,
            )?;
            let span = self.span(first[0], element.support, support.monomials.len())?;
            let filled = span.filled.min(length);
            span.filled = span.filled.max(length);
            (span.place, filled)
        } else {
            (self.entries.allot(length)?, 0)
        };
        let factors = &support.monomials[filled..length];
        let products = &mut self.entries.get_mut(tail, length)[filled..];
        self.columns.intern_products(
            &store.monomials,
            factors,
            (&self.monomial, hash),
            products,
        )?;
        Ok(Row { element: number, lead, tail })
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
            let place = self.entries.allot(length)?;
            self.spans.push(Span { support, place, filled: 0, next })?;
            self.first_span[first as usize] = found;
        }
        Ok(&mut self.spans[found as usize])
    }
}
