//! An echelon form of sparse rows, which arrive in blocks.

use super::monomials::NONE;
use super::row_reducer::row_work;
use crate::control::{Interruptible, WorkCounter};
use crate::field::Field;
use crate::field::sparse::{LANES, Lanes, Residues, RowBlock};
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

/// A monic row, whose tail is by ascending monomial as in the store.
pub(crate) struct Pivot {
    pub(crate) lead: u32,
    pub(crate) columns: Buffer<u32>,
    pub(crate) coefficients: Residues,
}

/// The rows of a block, in the columns where they are not all zero.
#[derive(Default)]
struct Remainder {
    columns: Buffer<u32>,
    rows: [Buffer<u64>; LANES],
    /// Room for the places of one row's nonzero entries.
    nonzero: Buffer<u32>,
}

impl Remainder {
    fn clear(&mut self) {
        self.columns.clear();
        self.rows.iter_mut().for_each(Buffer::clear);
    }

    #[inline]
    fn push(&mut self, column: u32, lanes: &Lanes) -> Fallible<()> {
        self.columns.push(column)?;
        self.rows.iter_mut().zip(lanes).try_for_each(|(row, &entry)| row.push(entry))
    }

    /// Makes a row monic and clears its first column in the later rows. Gives the place of that.
    fn eliminate(&mut self, field: &Field, lane: usize) -> Option<usize> {
        let (row, later) = self.rows[lane..].split_first_mut()?;
        let first = row.iter().position(|&entry| entry != 0)?;
        let (inverse, row) = (field.inv(row[first]), &mut row[first..]);
        field.scale(row, inverse);
        for other in later.iter_mut().filter(|other| other[first] != 0) {
            let factor = field.neg(other[first]);
            field.axpy(&mut other[first..], factor, row);
        }
        Some(first)
    }

    /// The pivot whose tail is one of the rows, from the place `start` on.
    fn pivot(&mut self, field: &Field, lead: u32, lane: usize, start: usize) -> Fallible<Pivot> {
        let row = &self.rows[lane];
        self.nonzero.resize(row.len(), 0)?;
        let mut count = 0;
        for place in (start..row.len()).rev() {
            // Zeros come at random, so a branch would be dear.
            self.nonzero[count] = place as u32;
            count += usize::from(row[place] != 0);
        }
        let places = self.nonzero[..count].iter().map(|&place| place as usize);
        let columns = Buffer::collect(places.clone().map(|place| self.columns[place]))?;
        let coefficients = Residues::collect(field, places.map(|place| row[place]))?;
        Ok(Pivot { lead, columns, coefficients })
    }
}

/// An echelon form that grows by a block of rows at a time.
pub(crate) struct Echelon {
    field: Field,
    /// The last columns of the blocks, which are zero in all others.
    columns: Range<u32>,
    pivots: Buffer<Pivot>,
    /// For each of the columns, its pivot or `NONE`.
    pivot_of: Buffer<u32>,
    remainder: Remainder,
    work: u64,
    /// In the tails of all pivots.
    entries: u64,
}

impl Echelon {
    /// No rows yet.
    pub(crate) fn new(field: &Field, columns: Range<u32>) -> Fallible<Self> {
        let (pivots, pivot_of) = (Buffer::new(), Buffer::filled(columns.len(), NONE)?);
        let remainder = Remainder::default();
        Ok(Self { field: *field, columns, pivots, pivot_of, remainder, work: 0, entries: 0 })
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The work of reducing blocks since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        core::mem::take(&mut self.work)
    }

    /// The entries that the pivots lack to fill every column.
    pub(crate) fn zeros(&self) -> u64 {
        self.rank() as u64 * self.columns.len() as u64 - self.entries
    }

    /// Empties a block, and keeps what the pivots leave of it as the remainder.
    fn reduce(&mut self, block: &mut RowBlock, counter: &WorkCounter<'_>) -> Interruptible<()> {
        self.remainder.clear();
        let mut columns = self.columns.clone();
        while let Some((column, lanes)) = block.take_first(&mut columns) {
            let number = self.pivot_of[(column - self.columns.start) as usize];
            let pivot = self.pivots.get(number as usize);
            match pivot {
                Some(pivot) => block.subtract(&lanes, &pivot.columns, &pivot.coefficients),
                None => self.remainder.push(column, &lanes)?,
            }
            let work = row_work(pivot.map_or(0, |pivot| pivot.columns.len()));
            self.work += work as u64;
            counter.add(work)?;
        }
        block.restart();
        Ok(())
    }

    /// Takes in the rows of a block, and tells by how much the rank grew.
    pub(crate) fn absorb(
        &mut self,
        block: &mut RowBlock,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<usize> {
        self.reduce(block, counter)?;
        let before = self.pivots.len();
        for lane in 0..LANES {
            let Some(first) = self.remainder.eliminate(&self.field, lane) else { continue };
            counter.add(row_work(self.remainder.columns.len()))?;
            let lead = self.remainder.columns[first];
            self.pivot_of[(lead - self.columns.start) as usize] = self.pivots.len() as u32;
            let pivot = self.remainder.pivot(&self.field, lead, lane, first + 1)?;
            self.entries += pivot.columns.len() as u64;
            self.pivots.push(pivot)?;
        }
        Ok(self.pivots.len() - before)
    }

    /// The reduced echelon form, by descending lead.
    pub(crate) fn into_reduced(
        mut self,
        block: &mut RowBlock,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Buffer<Pivot>> {
        let descending = Buffer::collect(self.pivot_of.iter().copied().filter(|&n| n != NONE))?;
        for numbers in descending.rchunks(LANES) {
            for (lane, &number) in numbers.iter().enumerate() {
                let pivot = &self.pivots[number as usize];
                block.set(lane, &pivot.columns, &pivot.coefficients);
            }
            self.reduce(block, counter)?;
            for (lane, &number) in numbers.iter().enumerate() {
                let pivot = &mut self.pivots[number as usize];
                *pivot = self.remainder.pivot(&self.field, pivot.lead, lane, 0)?;
            }
        }
        self.pivots.sort_unstable_by_key(|pivot| pivot.lead);
        Ok(self.pivots)
    }
}
