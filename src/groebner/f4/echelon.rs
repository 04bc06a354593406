//! The reduced echelon form of what is left of a matrix's rows after its reducers.
//!
//! Most rows of an F4 matrix vanish. Once that shows, uniformly random combinations of all the
//! remaining rows take their place, until k of these have vanished, where p^k >= 2^116. While
//! j dimensions are missing, a combination vanishes with probability p^-j, so k vanish too early
//! with probability below 2 p^-k. A call with up to 2^50 matrices, which would take decades,
//! thus errs with probability below 2^-64.

use super::matrix::{Matrix, Row};
use super::monomials::NONE;
use super::store::Store;
use super::sweep::Sweep;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::Field;
use crate::field::sparse::{LANES, Lanes, RowBlock};
use crate::memory::{Buffer, Fallible};

/// One matrix loses a dimension with probability below 2^(1 - CERTAINTY_BITS).
const CERTAINTY_BITS: u32 = 116;

/// A monic row, whose tail is in descending order.
pub(crate) struct Pivot {
    pub(crate) lead: u32,
    pub(crate) columns: Buffer<u32>,
    pub(crate) coefficients: Buffer<u64>,
}

impl Pivot {
    fn new(lead: u32, tail: impl Iterator<Item = (u32, u64)> + Clone) -> Fallible<Self> {
        let tail = tail.filter(|entry| entry.1 != 0);
        let length = tail.clone().count();
        let mut columns = Buffer::with_capacity(length)?;
        let mut coefficients = Buffer::with_capacity(length)?;
        for (column, coefficient) in tail {
            columns.push(column)?;
            coefficients.push(coefficient)?;
        }
        Ok(Self { lead, columns, coefficients })
    }
}

/// An echelon form that grows by a block of rows at a time.
pub(crate) struct Echelon<'a> {
    field: Field,
    /// The columns, in descending order.
    order: &'a [u32],
    pivots: Buffer<Pivot>,
    pivot_of: Buffer<u32>,
    /// Entries of pivots that were subtracted from blocks.
    work: u64,
}

impl<'a> Echelon<'a> {
    /// No rows yet, over some of `width` columns.
    pub(crate) fn new(field: &Field, order: &'a [u32], width: usize) -> Fallible<Self> {
        let pivot_of = Buffer::filled(width, NONE)?;
        Ok(Self { field: *field, order, pivots: Buffer::new(), pivot_of, work: 0 })
    }

    /// Empties a block, and gives the nonzero columns that the pivots leave of it.
    fn remainder(&mut self, block: &mut RowBlock) -> Fallible<Buffer<(u32, Lanes)>> {
        let mut rest = Buffer::new();
        for &column in self.order {
            let Some(lanes) = block.take(column) else { continue };
            match self.pivots.get(self.pivot_of[column as usize] as usize) {
                Some(pivot) => {
                    block.subtract(&lanes, &pivot.columns, &pivot.coefficients);
                    self.work += pivot.columns.len() as u64;
                }
                None => rest.push((column, lanes))?,
            }
        }
        Ok(rest)
    }

    /// Takes in the rows of a block, and tells by how much the rank grew.
    pub(crate) fn absorb(&mut self, block: &mut RowBlock) -> Fallible<usize> {
        let rest = self.remainder(block)?;
        let (field, width, before) = (self.field, rest.len(), self.pivots.len());
        let mut rows = Buffer::with_capacity(LANES * width)?;
        for lane in 0..LANES {
            rows.extend(rest.iter().map(|column| column.1[lane]))?;
        }
        for lane in 0..LANES {
            let (row, later) = rows[lane * width..].split_at_mut(width);
            let Some(first) = row.iter().position(|&entry| entry != 0) else { continue };
            let (inverse, row) = (field.inv(row[first]), &mut row[first..]);
            field.scale(row, inverse);
            for other in later.chunks_exact_mut(width).filter(|other| other[first] != 0) {
                let factor = field.neg(other[first]);
                field.axpy(&mut other[first..], factor, row);
            }
            let tail = rest[first..].iter().zip(&*row).skip(1).map(|(column, &c)| (column.0, c));
            self.pivot_of[rest[first].0 as usize] = self.pivots.len() as u32;
            self.pivots.push(Pivot::new(rest[first].0, tail)?)?;
        }
        Ok(self.pivots.len() - before)
    }

    /// The reduced echelon form, by descending lead.
    fn into_reduced(
        mut self,
        block: &mut RowBlock,
        control: &mut Control,
    ) -> Result<Buffer<Pivot>> {
        let numbers = self.order.iter().map(|&column| self.pivot_of[column as usize]);
        let descending = Buffer::collect(numbers.filter(|&n| n != NONE).map(|n| n as usize))?;
        for (done, numbers) in descending.rchunks(LANES).enumerate() {
            control.report(Stage::GroebnerBasis, done * LANES, descending.len())?;
            for (lane, pivot) in numbers.iter().map(|&number| &self.pivots[number]).enumerate() {
                block.set(lane, &pivot.columns, &pivot.coefficients);
            }
            let rest = self.remainder(block)?;
            for (lane, &number) in numbers.iter().enumerate() {
                let tail = rest.iter().map(|(column, lanes)| (*column, lanes[lane]));
                self.pivots[number] = Pivot::new(self.pivots[number].lead, tail)?;
            }
        }
        let empty = || Pivot { lead: NONE, columns: Buffer::new(), coefficients: Buffer::new() };
        Ok(Buffer::collect(
            descending.iter().map(|&n| core::mem::replace(&mut self.pivots[n], empty())),
        )?)
    }
}

/// The new rows that a closed matrix yields, reduced, by descending lead.
pub(crate) fn new_pivots(
    store: &Store,
    matrix: &Matrix,
    control: &mut Control,
) -> Result<Buffer<Pivot>> {
    let field = *store.layout.ring().field();
    let mut sweep = Sweep::new(store, matrix)?;
    let mut echelon = Echelon::new(&field, &matrix.free, matrix.columns.len())?;
    let size = |row: &Row| (store.element(row.element).tail.len() + LANES) as u64;
    let needed_zeros = CERTAINTY_BITS.div_ceil(field.prime().ilog2()) as usize;
    let mut rows = &matrix.rows[..];
    // The most that a block of combinations can cost, and what blocks without a pivot have cost.
    let mut combined_cost: u64 = matrix.rows.iter().chain(&matrix.reducers).map(size).sum();
    let (mut wasted, mut zeros) = (0, 0);
    let mut combining = false;
    while !rows.is_empty() && zeros < needed_zeros && echelon.pivots.len() < matrix.free.len() {
        control.report(Stage::GroebnerBasis, matrix.rows.len() - rows.len(), matrix.rows.len())?;
        if combining {
            load_combinations(&mut sweep, rows, control);
        } else {
            let block;
            (block, rows) = rows.split_at(rows.len().min(LANES));
            sweep.load(block);
            combined_cost -= block.iter().map(size).sum::<u64>();
        }
        let mut work = (matrix.columns.len() / 2) as u64;
        sweep.reduce(|reducer, _| {
            work += size(&reducer);
            Ok(())
        })?;
        let vanished = LANES - echelon.absorb(&mut sweep.block)?;
        work += core::mem::take(&mut echelon.work);
        if combining {
            zeros += vanished;
        } else {
            wasted += work * vanished as u64 / LANES as u64;
            // Sparse blocks are so much cheaper than combinations that switching cannot pay.
            combining = rows.len() > needed_zeros + LANES
                && combined_cost <= 8 * work
                && combined_cost <= 2 * wasted;
        }
    }
    echelon.into_reduced(&mut sweep.block, control)
}

/// Puts independent, uniformly random combinations of `rows` into the empty block.
fn load_combinations(sweep: &mut Sweep, rows: &[Row], control: &mut Control) {
    let field = *sweep.store.layout.ring().field();
    for &row in rows {
        let factors: Lanes = core::array::from_fn(|_| field.random(control.random()));
        let (columns, coefficients) = sweep.matrix.tail(sweep.store, row);
        let lead = sweep.store.element(row.element).lead_coefficient;
        sweep.block.subtract(&factors, columns, coefficients);
        sweep.block.subtract(&factors, &[row.lead], &[lead]);
    }
}
