//! Reducing the rows of a matrix by its reducers, a block of rows at a time.

use super::matrix::{Matrix, Row};
use super::store::Store;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::field::sparse::{Lanes, RowBlock};
use crate::memory::Buffer;

/// Taking a column from a block costs as much as subtracting this many entries.
const COLUMN_ENTRIES: usize = 16;

/// The nanoseconds that it can take to subtract one entry from a block.
pub(crate) const ENTRY_WORK: usize = 8;

/// What it takes to clear a column with a row of so many more entries, in the units of a counter.
pub(crate) fn row_work(entries: usize) -> usize {
    (COLUMN_ENTRIES + entries).saturating_mul(ENTRY_WORK)
}

/// A block of dense rows over the columns of a matrix.
pub(crate) struct RowReducer<'a> {
    matrix: &'a Matrix,
    pub(crate) block: RowBlock,
    remainders: Buffer<(u32, Lanes)>,
}

impl<'a> RowReducer<'a> {
    pub(crate) fn new(
        store: &Store,
        matrix: &'a Matrix,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let block = RowBlock::new(store.field(), matrix.columns.len(), counter)?;
        Ok(Self { matrix, block, remainders: Buffer::new() })
    }

    /// Puts up to `LANES` rows into the empty block.
    pub(crate) fn load(&mut self, store: &Store, rows: &[Row]) {
        self.load_tails(store, rows);
        for (lane, row) in rows.iter().enumerate() {
            self.block.add(lane, row.lead, store.element(row.element).lead_coefficient);
        }
    }

    /// The same without their leads.
    pub(crate) fn load_tails(&mut self, store: &Store, rows: &[Row]) {
        for (lane, &row) in rows.iter().enumerate() {
            let (columns, coefficients) = self.matrix.tail(store, row);
            self.block.set(lane, columns, coefficients);
        }
    }

    /// Puts independent, uniformly random combinations of `rows` into the empty block.
    pub(crate) fn load_combinations(
        &mut self,
        store: &Store,
        rows: &[Row],
        control: &mut Control,
    ) -> Result<()> {
        let field = store.field();
        for &row in rows {
            let factors: Lanes = core::array::from_fn(|_| field.random(control.random()));
            let (columns, coefficients) = self.matrix.tail(store, row);
            control.counter(Stage::GroebnerBasis).add(row_work(columns.len()))?;
            self.block.subtract(&factors, columns, coefficients);
            let negated_lead = field.neg(store.element(row.element).lead_coefficient);
            for (lane, &factor) in factors.iter().enumerate() {
                self.block.add(lane, row.lead, field.mul(factor, negated_lead));
            }
        }
        Ok(())
    }

    /// Clears each column that has a reducer, and tells `used` the multiples that it subtracted.
    /// Gives the work that this took.
    pub(crate) fn reduce(
        &mut self,
        store: &Store,
        mut used: impl FnMut(Row, &Lanes) -> Interruptible<()>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<u64> {
        let (matrix, mut work) = (self.matrix, 0);
        let mut reducible = matrix.columns.reducible();
        while let Some((column, factors)) = self.block.take_first(&mut reducible) {
            let reducer = matrix.reducers[column as usize];
            let (columns, coefficients) = matrix.tail(store, reducer);
            self.block.subtract(&factors, columns, coefficients);
            used(reducer, &factors)?;
            work += row_work(columns.len()) as u64;
            counter.add(row_work(columns.len()))?;
        }
        Ok(work)
    }

    /// Empties the free columns into a list of those that are not zero, by descending monomial.
    pub(crate) fn drain(&mut self, counter: &WorkCounter<'_>) -> Interruptible<&[(u32, Lanes)]> {
        self.remainders.clear();
        let mut free = self.matrix.columns.free();
        while let Some(column) = self.block.take_first(&mut free) {
            counter.add(row_work(0))?;
            self.remainders.push(column)?;
        }
        self.block.restart();
        Ok(&self.remainders)
    }
}

/// The nonzero entries of one row of a block.
pub(crate) fn lane_entries(
    columns: &[(u32, Lanes)],
    lane: usize,
) -> impl DoubleEndedIterator<Item = (u32, u64)> + Clone {
    columns.iter().map(move |(column, lanes)| (*column, lanes[lane])).filter(|entry| entry.1 != 0)
}
