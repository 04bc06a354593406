//! The reduced echelon form of what is left of a matrix's rows after its reducers.
//!
//! Most rows of an F4 matrix vanish. Once that shows, uniformly random combinations of all the
//! remaining rows take their place, until k of these have vanished, where p^k >= 2^116. While
//! j dimensions are missing, a combination vanishes with probability p^-j, so k vanish too early
//! with probability below 2 p^-k. A call with up to 2^50 matrices, which would take decades,
//! thus errs with probability below 2^-64.

use super::echelon::{Echelon, Pivot};
use super::matrix::{Matrix, Row};
use super::row_reducer::{ENTRY_WORK, RowReducer, row_work};
use super::store::Store;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::sparse::LANES;
use crate::memory::Buffer;
use core::cmp::Reverse;

/// One matrix loses a dimension with probability below 2^(1 - CERTAINTY_BITS).
const CERTAINTY_BITS: u32 = 116;

/// Combinations touch every row and fill their pivots. Where that costs more than this many blocks
/// of plain rows, the matrix is too sparse for them to pay.
const DEAREST_COMBINATION: u64 = 8;

/// The new rows that a matrix yields, reduced, by descending lead.
pub(crate) fn new_pivots(
    store: &Store,
    matrix: &mut Matrix,
    control: &mut Control,
) -> Result<Buffer<Pivot>> {
    // Neighbours then need the same reducers, and the short pivots come first.
    matrix.rows.sort_unstable_by_key(|row| Reverse((row.lead, row.element)));
    let (stage, free) = (Stage::GroebnerBasis, matrix.columns.free());
    let mut row_reducer = RowReducer::new(store, matrix, control.counter(stage))?;
    let mut echelon = Echelon::new(store.field(), free.clone())?;
    let size = |row: &Row| row_work(store.element(row.element).tail.len()) as u64;
    let needed_zeros = CERTAINTY_BITS.div_ceil(store.field().prime().ilog2()) as usize;
    let mut rows = &matrix.rows[..];
    // What it takes to use every row that is left, and what the rows that vanished have taken.
    let mut full_work: u64 = matrix.rows.iter().chain(&matrix.reducers).map(size).sum();
    let (mut wasted, mut zeros) = (0, 0);
    let mut combining = false;
    while !rows.is_empty() && zeros < needed_zeros && echelon.rank() < free.len() {
        control.report(stage, matrix.rows.len() - rows.len(), matrix.rows.len())?;
        if combining {
            row_reducer.load_combinations(store, rows, control)?;
        } else {
            let block;
            (block, rows) = rows.split_at(rows.len().min(LANES));
            row_reducer.load(store, block);
            full_work -= block.iter().map(size).sum::<u64>();
        }
        let work = row_reducer.reduce(store, |_, _| Ok(()), control.counter(stage))?;
        let vanished = LANES - echelon.absorb(&mut row_reducer.block, control.counter(stage))?;
        let work = work + echelon.take_work();
        if combining {
            zeros += vanished;
        } else {
            wasted += work * vanished as u64 / LANES as u64;
            // The pivots so far stand for those of all rows.
            let scale = (matrix.rows.len() / (matrix.rows.len() - rows.len())) as u64;
            let filling = echelon.zeros().saturating_mul(scale * ENTRY_WORK as u64);
            combining = rows.len() > needed_zeros + LANES
                && full_work.saturating_add(filling) <= DEAREST_COMBINATION * work
                && full_work <= 2 * wasted;
        }
    }
    Ok(echelon.into_reduced(&mut row_reducer.block, control.counter(stage))?)
}
