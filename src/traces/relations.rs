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
use crate::memory::{Buffer, Fallible};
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

/// The monomials y^i y''^k y'^j up to the height, by ascending i + j, then k, then j.
struct Monomials {
    /// Entry (i + j) (h + 1) + k is the place of the first with those numbers. The last is the end.
    starts: Buffer<usize>,
    /// h + 1.
    groups: usize,
    /// For each monomial below the height, the place of its product with y.
    raised: Buffer<usize>,
}

impl Monomials {
    fn new(plan: &Plan) -> Fallible<Self> {
        let (mut starts, groups) = (Buffer::filled(1, 0)?, plan.orders.bends + 1);
        for group in (0..=plan.height).flat_map(|degree| plan.orders.groups(degree)) {
            starts.push(starts[starts.len() - 1] + group.places.len())?;
        }
        let runs = starts.windows(2).zip(&starts[groups..starts.len() - 1]);
        let raised = Buffer::collect(runs.flat_map(|(own, &to)| to..to + own[1] - own[0]))?;
        Ok(Self { starts, groups, raised })
    }

    fn start(&self, degree: usize, bends: usize) -> usize {
        self.starts[degree * self.groups + bends]
    }
}

/// The approximants. A row holds the `order` coefficients of its sum, and then those of the monomials.
struct Basis<A: Arithmetic> {
    rows: Buffer<A::Value>,
    degrees: Buffer<usize>,
    monomials: Monomials,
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
        let (order, stride) = (n + height, n + height + plan.generators);
        let (monomials, mut degrees) = (Monomials::new(plan)?, Buffer::with_capacity(series + 1)?);
        let mut rows = Buffer::filled((series + 1) * stride, lanes.splat(0))?;
        let powers = (0..=plan.orders.bends)
            .flat_map(|k| (0..=plan.orders.slopes_beside(k)).map(move |j| (k, j)));
        for ((k, j), product) in powers.zip(jets.products.chunks_exact(n)) {
            let row = &mut rows[degrees.len() * stride..];
            row[..n].copy_from_slice(product);
            if j <= height {
                row[order + monomials.start(j, k) + j] = lanes.splat(1);
            }
            degrees.push(j)?;
        }
        // The cofactor of F has a degree below the height.
        rows[series * stride..][..=n].copy_from_slice(&jets.equation);
        degrees.push(1)?;
        let mut basis = Self { rows, degrees, monomials, order, stride };

        // The rows by ascending degree, without those that are past the height.
        let (mut useful, mut power) = (Buffer::collect(0..=series)?, 0);
        while power < order {
            counter.add(series * stride * A::LANES)?;
            useful.retain(|&i| basis.degrees[i] <= height);
            useful.sort_unstable_by_key(|&i| (basis.degrees[i], i));
            // The pivot is the first row of the least degree at which not all rows are zero.
            let mut rest = &useful[..];
            while let &[first, ..] = rest {
                let equals =
                    rest.iter().take_while(|&&i| basis.degrees[i] == basis.degrees[first]).count();
                let has_pivot = basis.fill_pivot(lanes, &rest[..equals], power, is_live);
                if has_pivot.contains(&true) {
                    *is_live = has_pivot;
                    break;
                }
                rest = &rest[equals..];
            }
            // A row of lower degree, which is zero at this power, may be the pivot of the next.
            let may_double = rest.len() == useful.len() && power + 1 < order;
            power += basis.step(lanes, rest, power, may_double, is_live);
        }
        Ok(basis)
    }

    /// The columns of a row from a power on that need not be zero.
    fn columns(&self, row: usize, power: usize) -> Range<usize> {
        power..self.order + self.monomials.start(self.degrees[row] + 1, 0)
    }

    /// Clears a power with the first of the rows. If the second may and can clear the next power, the other
    /// rows take both steps in one pass. Gives the number of powers.
    #[inline(always)]
    fn step(
        &mut self,
        lanes: A,
        rows: &[usize],
        power: usize,
        may_double: bool,
        is_live: &[bool; MOST_LANES],
    ) -> usize {
        let stride = self.stride;
        let (first, second, others) = match *rows {
            [] => return 1,
            [first] => (first, first, &[][..]),
            [first, second, ..] => (first, second, &rows[2..]),
        };
        self.eliminate(lanes, second, first, power);
        let is_double =
            may_double && second != first && self.degrees[second] == self.degrees[first] && {
                let words = lanes.to_words(self.rows[second * stride + power + 1]);
                (0..A::LANES).all(|lane| !is_live[lane] || words[lane].into() != 0)
            };
        if !is_double {
            for &i in others {
                self.eliminate(lanes, i, first, power);
            }
            self.times_y(lanes, first, power);
            return 1;
        }
        let lead = lanes.neg(self.rows[first * stride + power]);
        let by_next_lead = lanes.weight(lanes.neg(self.rows[second * stride + power + 1]));
        let (by_lead, by_both) =
            (lanes.weight(lead), lanes.weight(lanes.combine([by_next_lead], [lead])));
        for &i in others {
            let Range { start, end } = self.columns(i, power);
            let ranges = [i, first, second].map(|row| row * stride + start..row * stride + end);
            let Ok([row, a, b]) = self.rows.get_disjoint_mut(ranges) else { continue };
            let weights = [
                by_both,
                lanes.weight(lanes.combine([by_next_lead], [row[0]])),
                lanes.weight(lanes.combine([by_lead, lanes.weight(row[0])], [row[1], a[1]])),
            ];
            for (entry, (&a, &b)) in row.iter_mut().zip(a.iter().zip(&*b)).skip(2) {
                *entry = lanes.combine(weights, [*entry, a, b]);
            }
        }
        if self.times_y(lanes, first, power) {
            self.eliminate(lanes, first, second, power + 1);
        }
        self.times_y(lanes, second, power + 1);
        2
    }

    /// Makes a row zero at a power, unless it is the pivot itself.
    #[inline(always)]
    fn eliminate(&mut self, lanes: A, row: usize, pivot: usize, power: usize) {
        let Range { start, end } = self.columns(row, power);
        let ranges = [row, pivot].map(|row| row * self.stride + start..row * self.stride + end);
        if let Ok([row, pivot]) = self.rows.get_disjoint_mut(ranges) {
            let weights = [lanes.weight(lanes.neg(pivot[0])), lanes.weight(row[0])];
            for (entry, &term) in row.iter_mut().zip(&*pivot) {
                *entry = lanes.combine(weights, [*entry, term]);
            }
        }
    }

    /// Raises a row that is zero below a power. Tells whether it is still within the height.
    #[inline(always)]
    fn times_y(&mut self, lanes: A, row: usize, power: usize) -> bool {
        self.degrees[row] += 1;
        let Some(raised) = self.monomials.raised.get(..self.monomials.start(self.degrees[row], 0))
        else {
            return false;
        };
        let (sum, cofactors) = self.rows[row * self.stride..].split_at_mut(self.order);
        sum.copy_within(power..self.order - 1, power + 1);
        for (from, &to) in raised.iter().enumerate().rev() {
            cofactors[to] = core::mem::replace(&mut cofactors[from], lanes.splat(0));
        }
        true
    }

    /// In each live lane where the first of the `equals` is zero at a power, adds to it the first of
    /// the others that is not. Gives the live lanes in which it then is a pivot.
    #[inline(always)]
    fn fill_pivot(
        &mut self,
        lanes: A,
        equals: &[usize],
        power: usize,
        is_live: &[bool; MOST_LANES],
    ) -> [bool; MOST_LANES] {
        let (first, mut has_pivot) = (equals[0] * self.stride, [false; MOST_LANES]);
        for row in equals.iter().map(|&i| i * self.stride) {
            let (words, mut mask) = (lanes.to_words(self.rows[row + power]), [0; MOST_LANES]);
            for lane in 0..A::LANES {
                let is_new = is_live[lane] & !has_pivot[lane] & (words[lane].into() != 0);
                (mask[lane], has_pivot[lane]) = (u64::from(is_new), has_pivot[lane] | is_new);
            }
            if row != first && mask.contains(&1) {
                let by_mask = lanes.weight(lanes.gather(&mask[..A::LANES]));
                for k in self.columns(equals[0], power) {
                    let term = lanes.combine([by_mask], [self.rows[row + k]]);
                    self.rows[first + k] = lanes.add(self.rows[first + k], term);
                }
            }
            if has_pivot == *is_live {
                break;
            }
        }
        has_pivot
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
                    form.fill(zero);
                    if let Some(degree) = group.degree.checked_sub(power_of_y) {
                        let first = self.monomials.start(degree, group.bends);
                        let len = form.len().min(degree + 1);
                        form[..len].copy_from_slice(&row[self.order + first..][..len]);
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
