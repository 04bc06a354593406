//! Hermite-Padé approximation: the vectors a of small degree with sum a[i] * series[i] = 0
//! modulo x^order.
//!
//! This is Beckermann and Labahn's iteration. At each power of x, the row of least degree with
//! a nonzero coefficient clears that of the others and is then multiplied by x. Two changes
//! make it fast. The updates of the series are delayed, as in a blocked LU factorization, so
//! they are matrix products. And the basis is never carried along: the steps are logged, and
//! replayed backwards for the few rows that are wanted.

use crate::error::Result;
use crate::field::{Field, Grid};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// A generator of the approximants.
#[derive(Debug)]
pub(crate) struct Approximant {
    /// The largest deg a[i] + shift[i].
    pub degree: usize,
    /// Row i holds the coefficients of a[i].
    pub coefficients: Matrix,
}

/// One elimination.
#[derive(Clone, Copy)]
struct Step {
    pivot: usize,
    /// The degree of the pivot row before the step.
    degree: usize,
}

struct Log {
    steps: Buffer<Step>,
    /// For each step, the multiple of the pivot row that went to each row.
    multipliers: Matrix,
}

/// The generators of degree at most `bound` of the approximants to the rows of `series`, whose
/// width is the order. Their multiples by powers of x are a basis in every degree up to `bound`.
///
/// `progress` is told how many of how many parts are done.
pub(crate) fn approximants(
    field: &Field,
    series: Matrix,
    shifts: &[usize],
    bound: usize,
    progress: &mut dyn FnMut(usize, usize) -> Result<()>,
) -> Result<Buffer<Approximant>> {
    /// Rows replayed together: enough to fill vectors, few enough to stay in the cache.
    const TOGETHER: usize = 4;
    let (order, mut degrees) = (series.width(), Buffer::from_slice(shifts)?);
    let log = eliminate(field, series, &mut degrees, bound, &mut |done| progress(done, 2 * order))?;
    let wanted = Buffer::collect((0..shifts.len()).filter(|&i| degrees[i] <= bound))?;
    let mut generators = Buffer::with_capacity(wanted.len())?;
    for rows in wanted.chunks(TOGETHER) {
        progress(order + order * generators.len() / wanted.len(), 2 * order)?;
        let interleaved = replay(field, &log, rows, bound)?;
        for (lane, &row) in rows.iter().enumerate() {
            let entry = |i, power| interleaved[(i, power * rows.len() + lane)];
            let coefficients = Matrix::from_fn(shifts.len(), bound + 1, entry)?;
            generators.push(Approximant { degree: degrees[row], coefficients })?;
        }
    }
    Ok(generators)
}

fn eliminate(
    field: &Field,
    mut series: Matrix,
    degrees: &mut [usize],
    bound: usize,
    progress: &mut dyn FnMut(usize) -> Result<()>,
) -> Result<Log> {
    let (count, order) = (series.height(), series.width());
    // A longer block saves reductions, but spends more on the pivot rows.
    let block = (3 * count.isqrt()).max(1);
    let mut log =
        Log { steps: Buffer::with_capacity(order)?, multipliers: Matrix::zero(order, count)? };
    // Row i stands for series[i] + sum over s of owed[(s, i)] * pivots[s].
    let (mut owed, mut pivots) = (Matrix::zero(block, count)?, Matrix::zero(block, order)?);
    for first in (0..order).step_by(block) {
        progress(first)?;
        let (end, mut pending) = (order.min(first + block), 0);
        for power in first..end {
            let column = log.multipliers.row_mut(log.steps.len());
            column.iter_mut().enumerate().for_each(|(i, entry)| *entry = series[(i, power)]);
            let weights = Grid::columns(&pivots.entries()[power..], order);
            field.add_product((column, 0), weights, owed.grid(), [1, pending, count]);
            // Rows past the bound are of no more use.
            let candidates = (0..count).filter(|&i| column[i] != 0 && degrees[i] <= bound);
            let Some(pivot) = candidates.min_by_key(|&i| degrees[i]) else { continue };
            field.scale(column, field.neg(field.inv(column[pivot])));
            column[pivot] = 0;
            owed.row_mut(pending).copy_from_slice(column);

            let (earlier, current) = pivots.entries_mut().split_at_mut(pending * order);
            let (current, row) = (&mut current[power..order], &mut series.row_mut(pivot)[power..]);
            current.copy_from_slice(row);
            let weights = Grid::columns(&owed.entries()[pivot..], count);
            let earlier = Grid { start: power, ..Grid::rows(earlier, order) };
            field.add_product((current, 0), weights, earlier, [1, pending, order - power]);
            row[1..].copy_from_slice(&current[..order - power - 1]);
            (0..pending).for_each(|s| owed[(s, pivot)] = 0);

            log.steps.push(Step { pivot, degree: degrees[pivot] })?;
            degrees[pivot] += 1;
            pending += 1;
        }
        field.add_product(
            (&mut series.entries_mut()[end..], order),
            Grid::columns(owed.entries(), count),
            Grid { start: end, ..pivots.grid() },
            [count, pending, order - end],
        );
    }
    Ok(log)
}

/// Writes final rows in terms of the first ones, with their coefficients interleaved.
fn replay(field: &Field, log: &Log, rows: &[usize], bound: usize) -> Fallible<Matrix> {
    let (count, lanes) = (log.multipliers.width(), rows.len());
    let mut vectors = Matrix::zero(count, (bound + 1) * lanes)?;
    rows.iter().enumerate().for_each(|(lane, &row)| vectors[(row, lane)] = 1);
    let mut scratch = Buffer::filled(vectors.width(), 0)?;
    for (k, &Step { pivot, degree }) in log.steps.iter().enumerate().rev() {
        // No row that took a multiple of the pivot had a lower degree.
        let len = (bound - degree + 1) * lanes;
        let sum = &mut scratch[..len];
        sum[..lanes].fill(0);
        sum[lanes..].copy_from_slice(&vectors.row(pivot)[..len - lanes]);
        field.accumulate(sum, log.multipliers.row(k), vectors.entries(), vectors.width());
        vectors.row_mut(pivot)[..len].copy_from_slice(sum);
    }
    Ok(vectors)
}
