//! Euclid's algorithm on F and its derivative by y, with one vertical line in each lane.

use super::chart::Chart;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::{Arithmetic, Job, MOST_LANES};
use crate::memory::Buffer;

/// The discriminant, offset and slope on some lines, and the factor by which all three are too
/// large. That is zero where some remainder dropped by more than one degree.
pub(super) type Columns = [Buffer<u64>; 4];

/// Finds the [`Columns`] for the lines x = a, and for the lines x = -a.
pub(super) struct OnLines<'a, 'c> {
    pub chart: &'a Chart,
    pub abscissae: &'a [u64],
    pub control: &'a mut Control<'c>,
}

/// Horner's rule takes three even and three odd coefficients at a time.
const GROUP: usize = 6;

impl Job for OnLines<'_, '_> {
    type Output = Result<[Columns; 2]>;

    #[inline(always)]
    fn run<A: Arithmetic>(self, lanes: A) -> Self::Output {
        let Self { chart, abscissae, control } = self;
        let (n, count) = (chart.degree(), abscissae.len());
        let column = || Buffer::filled(count, 0);
        let columns = || Ok::<_, crate::Error>([column()?, column()?, column()?, column()?]);
        let mut found = [columns()?, columns()?];
        let mut padded = Buffer::with_capacity((n + 1) * (n + 2 * GROUP) / 2)?;
        for j in 0..=n {
            padded.extend_from_slice(chart.row(j))?;
            padded.resize(padded.len().next_multiple_of(GROUP), 0)?;
        }
        // Entry k + 1 holds the coefficient of y^k, after a zero for the factor y.
        let zero = lanes.splat(0);
        let mut work = Buffer::filled(3 * (n + 2), zero)?;
        let (fibres, derivative) = work.split_at_mut(2 * (n + 2));
        let (plus, minus) = fibres.split_at_mut(n + 2);
        for (batch, xs) in abscissae.chunks(A::LANES).enumerate() {
            let first = batch * A::LANES;
            match first % MOST_LANES {
                0 => control.report(Stage::SingularPoints, 2 * first, 2 * count)?,
                _ => control.counter(Stage::SingularPoints).add(4 * n * n * A::LANES)?,
            }
            evaluate(lanes, &padded, lanes.gather(xs), [&mut plus[1..], &mut minus[1..]]);
            for (fibre, columns) in [&mut *plus, &mut *minus].into_iter().zip(&mut found) {
                let mut power = zero;
                for k in 1..=n {
                    power = lanes.add(power, lanes.splat(1));
                    derivative[k] = lanes.mul(power, fibre[k + 1]);
                }
                let values = euclid(lanes, fibre, derivative);
                for (column, &value) in columns.iter_mut().zip(&values) {
                    lanes.export(&lanes.to_words(value), &mut column[first..][..xs.len()]);
                }
            }
        }
        Ok(found)
    }
}

/// The coefficients in y at x and at -x, from the rows of F in whole groups.
#[inline(always)]
fn evaluate<A: Arithmetic>(
    lanes: A,
    mut rows: &[u64],
    x: A::Value,
    [plus, minus]: [&mut [A::Value]; 2],
) {
    let square = lanes.mul(x, x);
    let fourth = lanes.mul(square, square);
    let powers =
        [lanes.weight(square), lanes.weight(fourth), lanes.weight(lanes.mul(square, fourth))];
    let by_x = lanes.weight(x);
    for j in 0..plus.len() {
        let row;
        (row, rows) = rows.split_at((plus.len() - j).next_multiple_of(GROUP));
        let mut parts = [lanes.splat(0); 2];
        for group in row.as_chunks::<GROUP>().0.iter().rev() {
            for (k, part) in parts.iter_mut().enumerate() {
                let terms = [lanes.splat(group[k + 2]), lanes.splat(group[k + 4]), *part];
                *part = lanes.add(lanes.combine(powers, terms), lanes.splat(group[k]));
            }
        }
        let (even, odd) = (parts[0], lanes.combine([by_x], [parts[1]]));
        (plus[j], minus[j]) = (lanes.add(even, odd), lanes.add(even, lanes.neg(odd)));
    }
}

/// One value for each of the [`Columns`], by steps without division.
#[inline(always)]
fn euclid<'a, A: Arithmetic>(
    lanes: A,
    mut a: &'a mut [A::Value],
    mut b: &'a mut [A::Value],
) -> [A::Value; 4] {
    // The pseudo-remainder of subresultants is the next one times the square of an earlier
    // leading coefficient. These factors pile up in `excess`, which grows by `growth`.
    let (mut growth, mut excess) = (lanes.splat(1), lanes.splat(1));
    for degree in (1..a.len() - 2).rev() {
        let (a_lead, b_lead) = (lanes.normalize(a[degree + 2]), lanes.normalize(b[degree + 1]));
        let weights = lanes.euclid_weights([a_lead, a[degree + 1]], [b_lead, b[degree]]);
        // From the top down, since the next step waits for the top.
        let (rest, shifted, lower) = (&mut a[1..][..degree], &b[..degree], &b[1..][..degree]);
        for k in (0..degree).rev() {
            rest[k] = lanes.combine_loosely(weights, [rest[k], shifted[k], lower[k]]);
        }
        excess = lanes.mul(excess, growth);
        if degree > 1 {
            growth = lanes.combine([weights[0]], [growth]);
        }
        core::mem::swap(&mut a, &mut b);
    }
    // The first subresultant came a step earlier, before the last growth.
    [lanes.normalize(b[1]), lanes.mul(growth, a[1]), lanes.mul(growth, a[2]), excess]
}
