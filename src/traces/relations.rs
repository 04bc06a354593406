//! Step 2, second half: the linear relations among the generators on a line,
//!
//! sum of r_kj(y) y''^k y'^j + r(y) F(a, y) = 0, with deg r_kj + j <= height.
//!
//! This is a Hermite-Padé problem, whose order n + height is past the degree of the sum. Beckermann
//! and Labahn's iteration solves it without division, for one line in each vector lane. Putting
//! y = q + a y' then turns the monomials in y and y' into the generators.

use super::jets::Jets;
use super::line::Line;
use super::plan::Plan;
use crate::control::{Interruptible, WorkCounter};
use crate::curve::chart::Chart;
use crate::field::{Arithmetic, Job, MOST_LANES};
use crate::linalg::Matrix;
use crate::memory::Buffer;
use core::ops::Range;

/// A line and its relations, one to a row. `None` if it meets the curve in a multiple point, or has
/// too many relations.
pub(super) type Solved = Option<(Line, Matrix)>;

/// Solves each line. The result does not depend on the number of lanes.
pub(super) fn on_lines(
    chart: &Chart,
    plan: &Plan,
    abscissae: Range<u64>,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Solved>> {
    let mut solved = Buffer::collect(abscissae.clone().map(|_| None))?;
    let (mut queue, mut next) = (Buffer::collect(abscissae.clone())?, 0);
    while next < queue.len() {
        for outcome in chart.field.run(Batch { chart, plan, abscissae: &queue[next..], counter })? {
            match outcome {
                Outcome::Done(result) => solved[(queue[next] - abscissae.start) as usize] = result,
                Outcome::Postponed => queue.push(queue[next])?,
            }
            next += 1;
        }
    }
    Ok(solved)
}

#[allow(clippy::large_enum_variant)] // A box could abort.
enum Outcome {
    Done(Solved),
    /// The line needs other pivots than those beside it.
    Postponed,
}

/// Gives the outcomes of the first lines, as many as there are lanes. Not all are postponed.
struct Batch<'a, 'c> {
    chart: &'a Chart,
    plan: &'a Plan,
    abscissae: &'a [u64],
    counter: &'a WorkCounter<'c>,
}

impl Job for Batch<'_, '_> {
    type Output = Interruptible<Buffer<Outcome>>;

    #[inline(always)]
    fn run<A: Arithmetic>(self, lanes: A) -> Self::Output {
        let Self { chart, plan, abscissae, counter } = self;
        let abscissae = &abscissae[..abscissae.len().min(A::LANES)];
        let jets = Jets::new(lanes, chart, plan.orders, abscissae, counter)?;
        let mut is_live = jets.is_transversal;
        is_live[abscissae.len()..].fill(false);
        let basis = Basis::find(lanes, plan, &jets, &mut is_live, counter)?;
        let words = basis.relations(lanes, plan, lanes.gather(abscissae), counter)?;

        let mut outcomes = Buffer::with_capacity(abscissae.len())?;
        for (lane, &x) in abscissae.iter().enumerate() {
            outcomes.push(match &words {
                Some(words) if is_live[lane] => {
                    let mut relations =
                        Matrix::zero_with(plan.relations, plan.generators, counter)?;
                    let entries = relations.entries_mut().iter_mut();
                    for (entry, words) in entries.zip(words.chunks_exact(A::LANES)) {
                        *entry = words[lane].into();
                    }
                    let line = jets.line(lanes, &chart.field, plan.orders, (lane, x))?;
                    Outcome::Done(Some((line, relations)))
                }
                _ if jets.is_transversal[lane] && !is_live[lane] => Outcome::Postponed,
                _ => Outcome::Done(None),
            })?;
        }
        Ok(outcomes)
    }
}

/// The approximants. A row holds the `order` coefficients of its sum, and then for each degree
/// deg r_kj + j one coefficient of every r_kj.
struct Basis<A: Arithmetic> {
    rows: Buffer<A::Value>,
    degrees: Buffer<usize>,
    order: usize,
    stride: usize,
}

impl<A: Arithmetic> Basis<A> {
    /// A lane that has no pivot of the degree that others have ceases to be live.
    #[inline(always)]
    fn find(
        lanes: A,
        plan: &Plan,
        jets: &Jets<A>,
        is_live: &mut [bool; MOST_LANES],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let (n, series, height) = (jets.equation.len() - 1, plan.orders.products(), plan.height);
        let (order, zero) = (n + height, lanes.splat(0));
        let stride = order + (height.max(plan.orders.slopes) + 2) * series;
        let mut rows = Buffer::filled((series + 1) * stride, zero)?;
        let shifts = (0..=plan.orders.bends).flat_map(|k| 0..=plan.orders.slopes_beside(k));
        // The cofactor of F has a degree below the height.
        let mut degrees = Buffer::collect(shifts.chain([1]))?;
        for (i, product) in jets.products.chunks_exact(n).enumerate() {
            rows[i * stride..][..n].copy_from_slice(product);
            rows[i * stride + order + degrees[i] * series + i] = lanes.splat(1);
        }
        rows[series * stride..][..=n].copy_from_slice(&jets.equation);

        // The rows by ascending degree, without those that are past the height.
        let mut useful = Buffer::collect(0..=series)?;
        for power in 0..order {
            counter.add(series * stride * A::LANES / 2)?;
            useful.retain(|&i| degrees[i] <= height);
            useful.sort_unstable_by_key(|&i| (degrees[i], i));
            // The pivot is the first row of the least degree at which not all rows are zero.
            let (mut rest, mut found) = (&useful[..], None);
            while let (None, &[pivot, ..]) = (found, rest) {
                let equals = rest.iter().take_while(|&&i| degrees[i] == degrees[pivot]).count();
                let columns = power..order + (degrees[pivot] + 1) * series;
                let has_pivot =
                    fill_pivot(lanes, (&mut rows, stride), &rest[..equals], columns, is_live);
                if has_pivot.contains(&true) {
                    (*is_live, found) = (has_pivot, rest.split_first());
                }
                rest = &rest[equals..];
            }
            let Some((&pivot, others)) = found else { continue };
            let by_lead = lanes.weight(lanes.neg(rows[pivot * stride + power]));
            for &i in others {
                let end = order + (degrees[i] + 1) * series;
                let ranges = [i, pivot].map(|i| i * stride + power..i * stride + end);
                let Ok([row, pivot]) = rows.get_disjoint_mut(ranges) else { continue };
                let weights = [by_lead, lanes.weight(row[0])];
                for (entry, &term) in row.iter_mut().zip(&*pivot) {
                    *entry = lanes.combine(weights, [*entry, term]);
                }
            }
            degrees[pivot] += 1;
            let (sum, cofactors) = rows[pivot * stride..][..stride].split_at_mut(order);
            sum.copy_within(power..order - 1, power + 1);
            cofactors.copy_within(..degrees[pivot] * series, series);
            cofactors[..series].fill(zero);
        }
        Ok(Self { rows, degrees, order, stride })
    }

    /// The weights of the generators in each relation, unless there are too many relations.
    #[inline(always)]
    fn relations(
        &self,
        lanes: A,
        plan: &Plan,
        abscissae: A::Value,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Buffer<A::Word>>> {
        let multiples = |degree: usize| (plan.height + 1).saturating_sub(degree);
        if self.degrees.iter().map(|&degree| multiples(degree)).sum::<usize>() != plan.relations {
            return Ok(None);
        }
        let (series, x, zero) = (plan.orders.products(), lanes.weight(abscissae), lanes.splat(0));
        let mut words = Buffer::filled(plan.relations * plan.generators * A::LANES, A::word(0))?;
        let mut places = words.chunks_exact_mut(A::LANES);
        let mut binary_form = Buffer::filled(plan.orders.slopes + 1, zero)?;
        for (row, &degree) in self.rows.chunks_exact(self.stride).zip(&self.degrees) {
            for power_of_y in 0..multiples(degree) {
                counter.add(plan.generators * series * A::LANES)?;
                for group in &plan.groups {
                    let form = &mut binary_form[..group.places.len()];
                    if let Some(degree) = group.degree.checked_sub(power_of_y) {
                        let first = degree * series + plan.orders.products_before(group.bends);
                        form.copy_from_slice(&row[self.order + first..][..form.len()]);
                    } else {
                        form.fill(zero);
                    }
                    // Taylor's shift, in an order in which no product waits for the one before.
                    for end in 1..form.len() {
                        for j in (1..=end).rev() {
                            form[j] = lanes.add(form[j], lanes.combine([x], [form[j - 1]]));
                        }
                    }
                    for (&weight, place) in form.iter().zip(&mut places) {
                        lanes.store(weight, place);
                    }
                }
            }
        }
        Ok(Some(words))
    }
}

/// In each live lane where the first of the `equals` begins with zero, adds to it the first of the
/// others that does not. Gives the live lanes in which it then begins with a pivot.
#[inline(always)]
fn fill_pivot<A: Arithmetic>(
    lanes: A,
    (rows, stride): (&mut [A::Value], usize),
    equals: &[usize],
    Range { start, end }: Range<usize>,
    is_live: &[bool; MOST_LANES],
) -> [bool; MOST_LANES] {
    let (first, mut has_pivot) = (equals[0] * stride, [false; MOST_LANES]);
    for row in equals.iter().map(|&i| i * stride) {
        let (words, mut mask) = (lanes.to_words(rows[row + start]), [0; MOST_LANES]);
        for lane in 0..A::LANES {
            let is_new = is_live[lane] & !has_pivot[lane] & (words[lane].into() != 0);
            (mask[lane], has_pivot[lane]) = (u64::from(is_new), has_pivot[lane] | is_new);
        }
        if row != first && mask.contains(&1) {
            let by_mask = lanes.weight(lanes.gather(&mask[..A::LANES]));
            for k in start..end {
                rows[first + k] =
                    lanes.add(rows[first + k], lanes.combine([by_mask], [rows[row + k]]));
            }
        }
        if has_pivot == *is_live {
            break;
        }
    }
    has_pivot
}
