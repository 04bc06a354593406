//! Puts points in their order along the contour: straight on at crossings, back at cusps.

use super::parabola::Parabola;
use super::{Chain, OrientedPoint};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{TINY, Vec2, argmin, median, sort_by, spread, sqrt, square};

/// How many neighbours of a point may follow it.
const NEIGHBOURS: usize = 12;

/// Shorter chains arise by chance.
const MIN_CHAIN: usize = 4;

/// The given order holds if, at most of so many probes, the next point is among so many nearest.
const PROBES: usize = 40;
const NEAR_RANK: usize = 6;

/// The usual step is this quantile of so many steps on each side; an outlier spoils two.
const USUAL_QUANTILE: f64 = 0.4;
const STEPS_AROUND: usize = 8;

/// A chain looks this far ahead past outliers, and may stretch by so many usual steps.
const LOOKAHEAD: usize = 6;
const SPARE_STEPS: f64 = 2.0;

// Costs of following unordered points are in spacings: a step of usual length costs about 1.

/// A seed is chosen among so many neighbours. Then come the weights of 1 − cosine of its bend and
/// of unequal steps, and the cost above which it is no piece of a curve.
const SEED_NEIGHBOURS: usize = 7;
const SEED_BEND: f64 = 40.0;
const SEED_IMBALANCE: f64 = 2.0;
const SEED_LIMIT: f64 = 12.0;

/// The error of a given normal in radians, and the most that one unreliable cue may cost.
const NORMAL_ERROR: f64 = 0.2;
const MAX_CUE_COST: f64 = 4.0;

/// The next point is predicted from so many before it. Its tolerance across the curve is this
/// multiple of the jitter, plus what this angle adds.
const RECENT: usize = 6;
const WIDTH_JITTERS: f64 = 2.5;
const WIDTH_ANGLE: f64 = 0.04;

/// Its step is predicted to within this multiple of the unevenness, and this fraction of a step.
const STEP_UNEVENNESS: f64 = 1.5;
const STEP_FRACTION: f64 = 0.05;

/// The cost of each spacing to the next point. That point must lie ahead by this cosine, and within
/// so many tolerances and spacings.
const STEP_COST: f64 = 1.5;
const AHEAD: f64 = 0.6;
const MAX_WIDTHS: f64 = 3.0;
const MAX_STEPS: f64 = 6.0;

/// For a joint across a gap, the weights of its length in spacings and of 1 − cosine at each end.
const GAP_STEP: f64 = 0.6;
const GAP_BEND: f64 = 20.0;

/// For a joint around a cusp, a fixed cost, and the weights of its length in spacings and of ends
/// that are not side by side.
const CUSP_COST: f64 = 1.0;
const CUSP_STEP: f64 = 0.7;
const CUSP_MISMATCH: f64 = 3.0;

/// Ends that are merely close cost this much more than their distance. No joint passes the limit.
const PROXIMITY_COST: f64 = 4.0;
const JOINT_LIMIT: f64 = 6.5;

fn distance(points: &[OrientedPoint], i: usize, j: usize) -> f64 {
    (points[i].position - points[j].position).norm()
}

/// The nearest other points with their distances, nearest first. Spare places hold `i` itself.
fn neighbours(points: &[OrientedPoint], i: usize) -> [(f64, usize); NEIGHBOURS] {
    let mut nearest = [(f64::INFINITY, i); NEIGHBOURS];
    for (j, point) in points.iter().enumerate() {
        let squared = (point.position - points[i].position).norm_squared();
        if squared < nearest[NEIGHBOURS - 1].0 && j != i {
            let place = nearest.partition_point(|other| other.0 <= squared);
            nearest.copy_within(place..NEIGHBOURS - 1, place + 1);
            nearest[place] = (squared, j);
        }
    }
    nearest.map(|(squared, j)| (sqrt(squared), j))
}

/// The chains that the given order suggests, or `None` if that order does not follow a curve.
/// Points that jump away and back are skipped, and a lasting jump starts a new chain.
pub(super) fn in_given_order(
    points: &[OrientedPoint],
    piece: impl Fn(usize) -> usize,
) -> Fallible<Option<Buffer<Chain>>> {
    let follows = |i: &usize| {
        let squared = |other: &OrientedPoint| (other.position - points[*i].position).norm_squared();
        let next = squared(&points[i + 1]);
        // The point itself is among the nearer ones.
        let nearer = points.iter().filter(|other| squared(other) < next).count();
        piece(*i) == piece(i + 1) && nearer <= NEAR_RANK
    };
    let probes = spread(points.len().saturating_sub(1), PROBES);
    if 2 * probes.clone().filter(follows).count() <= probes.count() {
        return Ok(None);
    }
    let steps = Buffer::collect((1..points.len()).map(|i| distance(points, i - 1, i)))?;
    let mut used = Buffer::filled(points.len(), false)?;
    let mut chains = Buffer::new();
    for start in 0..points.len() {
        let (mut chain, mut next) = (Chain::new(), Some(start).filter(|&i| !used[i]));
        while let Some(i) = next {
            used[i] = true;
            chain.push(i)?;
            let around = &steps[i.saturating_sub(STEPS_AROUND)..steps.len().min(i + STEPS_AROUND)];
            let rank = (USUAL_QUANTILE * around.len() as f64) as usize;
            let is_usual = |step: f64| around.iter().filter(|&&other| other < step).count() <= rank;
            next = (i + 1..points.len().min(i + LOOKAHEAD)).find(|&j| {
                let step = distance(points, i, j) / (SPARE_STEPS + (j - i) as f64);
                !used[j] && piece(j) == piece(i) && is_usual(step)
            });
        }
        if chain.len() >= MIN_CHAIN {
            chains.push(chain)?;
        }
    }
    // Pieces too short to chain, or an order that only seemed to hold, are of no use.
    let chained: usize = chains.iter().map(|chain: &Chain| chain.len()).sum();
    Ok((2 * chained > points.len()).then_some(chains))
}

/// Follows curves through unordered points.
struct CurveFollower<'a> {
    points: &'a [OrientedPoint],
    near: Buffer<[(f64, usize); NEIGHBOURS]>,
    used: Buffer<bool>,
    spacing: f64,
    /// How far a point typically lies beside the chord of its neighbours.
    jitter: f64,
    /// How much neighbouring steps typically differ in length.
    unevenness: f64,
}

/// A point with the two neighbours that it lies best between.
#[derive(Clone, Copy)]
struct Seed {
    cost: f64,
    points: [usize; 3],
}

pub(super) fn by_continuation(points: &[OrientedPoint]) -> Fallible<Buffer<Chain>> {
    let near = Buffer::collect((0..points.len()).map(|i| neighbours(points, i)))?;
    let spacing = median(near.iter().map(|near| near[1].0))?;
    let used = Buffer::filled(points.len(), false)?;
    let mut follower = CurveFollower { points, near, used, spacing, jitter: 0.0, unevenness: 0.0 };
    let mut seeds = Buffer::collect((0..points.len()).filter_map(|i| follower.seed(i)))?;
    sort_by(&mut seeds, |seed| seed.cost)?;
    let triples = seeds.iter().map(|seed| seed.points.map(|i| points[i].position));
    follower.jitter = median(triples.clone().map(|[a, b, c]| (c - a).unit().cross(b - a).abs()))?;
    follower.unevenness = median(triples.map(|[a, b, c]| ((b - a).norm() - (c - b).norm()).abs()))?;

    let mut chains = Buffer::new();
    for seed in &seeds {
        // The first choice of neighbours may be taken by now.
        let Some(seed) = follower.seed(seed.points[1]).filter(|seed| seed.cost < SEED_LIMIT) else {
            continue;
        };
        let mut chain = Chain::from_slice(&seed.points)?;
        seed.points.iter().for_each(|&i| follower.used[i] = true);
        for _ in 0..2 {
            while let Some(next) = follower.next(&chain) {
                follower.used[next] = true;
                chain.push(next)?;
            }
            chain.reverse();
        }
        if chain.len() >= MIN_CHAIN {
            chains.push(chain)?;
        } else {
            chain.iter().for_each(|&i| follower.used[i] = false);
        }
    }
    Ok(chains)
}

impl CurveFollower<'_> {
    fn free_neighbours(&self, i: usize) -> impl Iterator<Item = (f64, usize)> + Clone {
        self.near[i].into_iter().filter(move |&(_, j)| j != i && !self.used[j])
    }

    /// How badly a direction suits the normal given at a point. It is capped, as normals err.
    fn normal_cost(&self, i: usize, direction: Vec2) -> f64 {
        square(self.points[i].normal.dot(direction) / NORMAL_ERROR).min(MAX_CUE_COST)
    }

    fn seed(&self, i: usize) -> Option<Seed> {
        let near = self.free_neighbours(i).take(if self.used[i] { 0 } else { SEED_NEIGHBOURS });
        let pairs =
            near.clone().enumerate().flat_map(|(k, a)| near.clone().take(k).map(move |b| (a, b)));
        let (cost, points) = argmin(pairs.map(|((to_a, a), (to_b, b))| {
            let [from, middle, to] = [a, i, b].map(|k| self.points[k].position);
            let cosine = (middle - from).dot(to - middle) / (to_a * to_b + TINY);
            let lengths = (to_a + to_b + SEED_IMBALANCE * (to_a - to_b).abs()) / self.spacing;
            (SEED_BEND * (1.0 - cosine) + lengths, [a, i, b])
        }))?;
        let direction = (self.points[points[2]].position - self.points[points[0]].position).unit();
        Some(Seed { cost: cost + self.normal_cost(i, direction), points })
    }

    /// The free point that best continues a chain, if any does so well enough.
    fn next(&self, chain: &[usize]) -> Option<usize> {
        let recent = &chain[chain.len().saturating_sub(RECENT)..];
        let (&last, _) = recent.split_last()?;
        let end = self.points[last].position;
        let mut positions = [end; RECENT];
        positions.iter_mut().zip(recent).for_each(|(slot, &i)| *slot = self.points[i].position);
        let parabola = Parabola::through(&positions[..recent.len()], end)?;
        let (ahead, usual) = (
            parabola.tangent(end),
            distance(self.points, recent[0], last) / (recent.len() - 1) as f64,
        );
        let costs = self.free_neighbours(last).filter_map(|(length, j)| {
            let point = self.points[j].position;
            let forward = (point - end).dot(ahead);
            let steps = length / self.spacing;
            let width = WIDTH_JITTERS * self.jitter * steps.max(1.0) + WIDTH_ANGLE * length;
            let lateral = square(parabola.distance(point) / width);
            let longitudinal = square(
                (forward - usual) / (STEP_UNEVENNESS * self.unevenness + STEP_FRACTION * usual),
            )
            .min(MAX_CUE_COST);
            let cost = lateral
                + longitudinal
                + STEP_COST * steps
                + self.normal_cost(j, parabola.tangent(point));
            (forward > AHEAD * length && lateral < square(MAX_WIDTHS) && steps < MAX_STEPS)
                .then_some((cost, j))
        });
        Some(argmin(costs)?.1)
    }
}

/// One end of a chain.
#[derive(Clone, Copy)]
struct End {
    position: Vec2,
    outward: Vec2,
}

/// What it costs to take two ends for one curve, across a gap or around a cusp.
fn joint_cost(a: End, b: End, spacing: f64) -> Option<f64> {
    let gap = b.position - a.position;
    let (steps, across) = (gap.norm() / spacing, gap.unit());
    let straight =
        GAP_STEP * steps + GAP_BEND * (2.0 - a.outward.dot(across) + b.outward.dot(across));
    let lateral = (a.outward + b.outward).unit().cross(gap).abs() / spacing;
    let cusp = CUSP_COST
        + CUSP_STEP * steps
        + CUSP_MISMATCH * lateral
        + CUSP_MISMATCH * (1.0 - a.outward.dot(b.outward));
    let cost = straight.min(cusp).min(PROXIMITY_COST + steps);
    (cost < JOINT_LIMIT).then_some(cost)
}

/// Joins chains whose ends suit each other, the best pairs first.
pub(super) fn join(
    points: &[OrientedPoint],
    mut chains: Buffer<Chain>,
    spacing: f64,
) -> Fallible<Buffer<Chain>> {
    let ends = Buffer::collect(chains.iter().flat_map(|chain| {
        let last = chain.len() - 1;
        [(chain[0], chain[2]), (chain[last], chain[last - 2])].map(|(end, inner)| End {
            position: points[end].position,
            outward: (points[end].position - points[inner].position).unit(),
        })
    }))?;
    let pairs = (0..ends.len()).flat_map(|a| (0..a & !1).map(move |b| (a, b)));
    let mut joints = Buffer::collect(
        pairs.filter_map(|(a, b)| Some((joint_cost(ends[a], ends[b], spacing)?, a, b))),
    )?;
    sort_by(&mut joints, |joint| joint.0)?;
    let mut partners = Buffer::filled(ends.len(), None)?;
    for &(_, a, b) in &joints {
        if partners[a].is_none() && partners[b].is_none() {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    let mut joined = Buffer::new();
    let free_ends = (0..ends.len()).filter(|&end| partners[end].is_none());
    for start in free_ends.chain(0..ends.len()) {
        let (mut whole, mut entry) = (Chain::new(), Some(start));
        while let Some(end) = entry.filter(|end| !chains[end / 2].is_empty()) {
            let mut part = core::mem::take(&mut chains[end / 2]);
            if end % 2 == 1 {
                part.reverse();
            }
            whole.extend_from_slice(&part)?;
            entry = partners[end ^ 1];
        }
        if !whole.is_empty() {
            joined.push(whole)?;
        }
    }
    Ok(joined)
}
