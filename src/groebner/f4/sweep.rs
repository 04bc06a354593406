//! Reducing the rows of a matrix by its reducers, a block of rows at a time.

use super::matrix::{Matrix, Row};
use super::store::Store;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::sparse::{LANES, Lanes, RowBlock};
use crate::memory::{Buffer, Fallible};

/// A block of dense rows over the columns of a closed matrix.
pub(crate) struct Sweep<'a> {
    pub(crate) store: &'a Store,
    pub(crate) matrix: &'a Matrix,
    pub(crate) block: RowBlock,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(store: &'a Store, matrix: &'a Matrix) -> Fallible<Self> {
        let block = RowBlock::new(store.layout.ring().field(), matrix.columns.len())?;
        Ok(Self { store, matrix, block })
    }

    /// Puts up to `LANES` rows into the empty block.
    pub(crate) fn load(&mut self, rows: &[Row]) {
        for (lane, &row) in rows.iter().enumerate() {
            let (columns, coefficients) = self.matrix.tail(self.store, row);
            self.block.set(lane, columns, coefficients);
            self.block.set(lane, &[row.lead], &[self.store.element(row.element).lead_coefficient]);
        }
    }

    /// Clears each column that has a reducer, and tells `used` the multiples that it subtracted.
    pub(crate) fn reduce(
        &mut self,
        mut used: impl FnMut(Row, &Lanes) -> Fallible<()>,
    ) -> Fallible<()> {
        for &reducer in &self.matrix.reducers {
            if let Some(factors) = self.block.take(reducer.lead) {
                let (columns, coefficients) = self.matrix.tail(self.store, reducer);
                self.block.subtract(&factors, columns, coefficients);
                used(reducer, &factors)?;
            }
        }
        Ok(())
    }

    /// Empties the free columns into a list of those that are not zero, in descending order.
    pub(crate) fn drain(&mut self) -> Fallible<Buffer<(u32, Lanes)>> {
        let free = self.matrix.free.iter();
        Buffer::collect(free.filter_map(|&column| Some((column, self.block.take(column)?))))
    }
}

/// The nonzero entries of one row of a block.
pub(crate) fn lane_entries(
    columns: &[(u32, Lanes)],
    lane: usize,
) -> impl DoubleEndedIterator<Item = (u32, u64)> + Clone {
    columns.iter().map(move |(column, lanes)| (*column, lanes[lane])).filter(|entry| entry.1 != 0)
}

/// Calls `receive(row, columns, lane)` with the remainder of each row of a closed matrix.
pub(crate) fn remainders(
    store: &Store,
    matrix: &Matrix,
    reduce_leads: bool,
    control: &mut Control,
    mut receive: impl FnMut(Row, &[(u32, Lanes)], usize) -> Fallible<()>,
) -> Result<()> {
    let mut sweep = Sweep::new(store, matrix)?;
    for (done, rows) in matrix.rows.chunks(LANES).enumerate() {
        control.report(Stage::GroebnerBasis, done * LANES, matrix.rows.len())?;
        sweep.load(rows);
        if !reduce_leads {
            rows.iter()
                .enumerate()
                .for_each(|(lane, row)| sweep.block.set(lane, &[row.lead], &[0]));
        }
        sweep.reduce(|_, _| Ok(()))?;
        let columns = sweep.drain()?;
        rows.iter().enumerate().try_for_each(|(lane, &row)| receive(row, &columns, lane))?;
    }
    Ok(())
}
