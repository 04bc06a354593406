//! Finds the chords of a contour that may hold the foot of a sample. The chords lie in lanes,
//! and a disc around those of each register rules most of them out.

use crate::memory::{Buffer, Fallible};
use crate::vision::edges::normalization::PIXEL;
use crate::vision::edges::prepare::OrientedPoint;
use crate::vision::numeric::lanes::{self, Kernel, Lanes, set_bits};
use crate::vision::numeric::{Vec2, sqrt, square};
use crate::vision::real_map::tracing::fold::Fold;
use crate::vision::real_map::tracing::paths::sag;

/// The sag of an arc is an estimate, which this makes a bound.
const SAG_MARGIN: f64 = 1.5;

/// A chord is tried if its lower bound comes this near to the least upper bound. That covers single
/// precision too.
const TIE: f64 = 0.01 * PIXEL;

/// Among chords whose lower bounds are all zero, this prefers the nearest.
const TIE_BREAK: f64 = 1e-6;

/// Beside a cusp, branches lie closer than their chords tell apart.
const MAX_CANDIDATES: usize = 3;

/// Most samples are this near to the contour, and then need one round of discs only.
const FIRST_REACH: f64 = 3.0 * PIXEL;

/// Nothing this far from the samples is a foot, and its square is finite in single precision.
const FAR_AWAY: f64 = 1e9;

/// Two neighbouring points of the contour.
#[derive(Clone, Copy)]
pub struct Chord<'a> {
    pub from: &'a Fold,
    pub to: &'a Fold,
}

impl Chord<'_> {
    pub fn has_cusp(&self) -> bool {
        self.from.velocity.dot(self.to.velocity) < 0.0
    }
}

/// A target and a chord by their numbers, with the fraction of the chord before its nearest point.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub target: usize,
    pub chord: usize,
    pub fraction: f64,
    /// A lower bound on the cost of a foot point there.
    lower: f64,
}

/// For each target, the few chords where the distance has a local minimum and
/// distance² + (`weight` · sine of the angle between the normals)² may be least.
pub fn candidates(
    chords: &[Chord<'_>],
    targets: &[OrientedPoint],
    weight: f64,
) -> Fallible<Buffer<Candidate>> {
    lanes::run(CandidateSearch { chords, targets, weight })
}

#[derive(Clone, Copy)]
struct Pair<V>([V; 2]);

impl<V: Lanes> Pair<V> {
    #[inline(always)]
    fn splat(vector: Vec2) -> Self {
        Self([V::splat(vector[0]), V::splat(vector[1])])
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, vector: Vec2) {
        self.0[0].set(lane, vector[0]);
        self.0[1].set(lane, vector[1]);
    }

    #[inline(always)]
    fn dot(self, Self([x, y]): Self) -> V {
        self.0[0].mul_add(x, self.0[1] * y)
    }

    #[inline(always)]
    fn minus(self, Self([x, y]): Self) -> Self {
        Self([self.0[0] - x, self.0[1] - y])
    }
}

/// A chord in each lane.
#[derive(Clone, Copy)]
struct Chords<V> {
    ends: [Pair<V>; 2],
    /// They are zero around a cusp, where a minimum and a maximum of the distance can share a chord.
    velocities: [Pair<V>; 2],
    normals: [Pair<V>; 2],
    inverse_squared_length: V,
    /// How far the contour may stray from the chord.
    slack: V,
}

/// Bounds on the cost of matching a target to the arc of each chord, and where on the chord it is
/// nearest.
#[derive(Clone, Copy)]
struct Bounds<V> {
    lower: V,
    upper: V,
    fraction: V,
}

impl<V: Lanes> Chords<V> {
    /// Spare lanes hold a point far away.
    #[inline(always)]
    fn new(chords: &[Chord<'_>]) -> Self {
        let zero = Pair::splat(Vec2::ZERO);
        let mut lanes = Self {
            ends: [Pair::splat([FAR_AWAY; 2].into()); 2],
            velocities: [zero; 2],
            normals: [zero; 2],
            inverse_squared_length: V::splat(0.0),
            slack: V::splat(0.0),
        };
        for (lane, chord @ Chord { from, to }) in chords.iter().enumerate() {
            for (k, end) in [from, to].into_iter().enumerate() {
                lanes.ends[k].set(lane, end.image);
                lanes.velocities[k]
                    .set(lane, if chord.has_cusp() { Vec2::ZERO } else { end.velocity });
                lanes.normals[k].set(lane, end.normal.facing(from.normal));
            }
            lanes.slack.set(lane, SAG_MARGIN * sag(from, to));
        }
        let along = lanes.ends[1].minus(lanes.ends[0]);
        let inverse_length = along.dot(along).inverse_sqrt();
        Self { inverse_squared_length: inverse_length * inverse_length, ..lanes }
    }

    /// `tangent` is that of the target, times the weight.
    #[inline(always)]
    fn bounds(&self, point: Pair<V>, tangent: Pair<V>) -> Bounds<V> {
        let (zero, infinite) = (V::splat(0.0), V::splat(square(FAR_AWAY)));
        let (before, after) = (point.minus(self.ends[0]), point.minus(self.ends[1]));
        let along = self.ends[1].minus(self.ends[0]);
        let fraction =
            (before.dot(along) * self.inverse_squared_length).max(zero).min(V::splat(1.0));
        let rest = Pair([
            along.0[0].mul_add(-fraction, before.0[0]),
            along.0[1].mul_add(-fraction, before.0[1]),
        ]);
        let (squared, first) = (rest.dot(rest), self.normals[0].dot(tangent));
        let sine = (self.normals[1].dot(tangent) - first).mul_add(fraction, first);
        // The distance must fall at the first end and rise at the second.
        let wrong_way = (-before.dot(self.velocities[0])).max(after.dot(self.velocities[1]));
        let extra =
            zero.if_below(wrong_way, infinite, squared.mul_add(V::splat(TIE_BREAK), sine * sine));
        let (near, far) = (zero.max(squared.sqrt() - self.slack), squared.sqrt() + self.slack);
        Bounds { lower: near.mul_add(near, extra), upper: far.mul_add(far, extra), fraction }
    }
}

/// A disc in each lane.
#[derive(Clone, Copy)]
struct Discs<V> {
    centre: Pair<V>,
    radius: V,
}

impl<V: Lanes> Discs<V> {
    /// One around each group of chords with their arcs. Spare lanes are far away.
    #[inline(always)]
    fn around(groups: &[Chords<V>], chords: core::slice::Chunks<'_, Chord<'_>>) -> Self {
        let mut discs = Self { centre: Pair::splat([FAR_AWAY; 2].into()), radius: V::splat(0.0) };
        for (lane, (group, chords)) in groups.iter().zip(chords).enumerate() {
            let centre = chords[chords.len() / 2].from.image;
            let (from, to) = (
                group.ends[0].minus(Pair::splat(centre)),
                group.ends[1].minus(Pair::splat(centre)),
            );
            let reach = from.dot(from).max(to.dot(to)).sqrt() + group.slack;
            discs.centre.set(lane, centre);
            discs
                .radius
                .set(lane, (0..chords.len()).map(|lane| reach.get(lane)).fold(0.0, f64::max));
        }
        discs
    }

    #[inline(always)]
    fn distance(&self, point: Pair<V>) -> V {
        let offset = point.minus(self.centre);
        offset.dot(offset).sqrt() - self.radius
    }
}

struct CandidateSearch<'a> {
    chords: &'a [Chord<'a>],
    targets: &'a [OrientedPoint],
    weight: f64,
}

impl Kernel for CandidateSearch<'_> {
    type Output = Fallible<Buffer<Candidate>>;

    #[inline(always)]
    fn run<S: Lanes, D: Lanes>(self) -> Self::Output {
        let mut groups = Buffer::with_capacity(self.chords.len().div_ceil(S::COUNT))?;
        let mut discs = Buffer::new();
        for chords in self.chords.chunks(S::COUNT * S::COUNT) {
            for group in chords.chunks(S::COUNT) {
                groups.push(Chords::<S>::new(group))?;
            }
            discs
                .push(Discs::around(&groups[discs.len() * S::COUNT..], chords.chunks(S::COUNT)))?;
        }
        let mut distances = Buffer::filled(discs.len(), S::splat(0.0))?;
        let (mut tried, mut found) =
            (Buffer::new(), Buffer::with_capacity(2 * self.targets.len())?);
        for (target, OrientedPoint { position, normal }) in self.targets.iter().enumerate() {
            let (point, tangent) =
                (Pair::splat(*position), Pair::splat(normal.perpendicular() * self.weight));
            let mut nearest = S::splat(FAR_AWAY);
            for (distance, discs) in distances.iter_mut().zip(&discs) {
                *distance = discs.distance(point);
                nearest = nearest.min(*distance);
            }
            // The nearest discs give an upper bound on the cost, and then all discs within its root
            // are tried.
            let mut upper_bound = S::splat(square(0.5 * FAR_AWAY));
            let (mut done, mut reach) = (f64::NEG_INFINITY, nearest.least().max(0.0) + FIRST_REACH);
            tried.clear();
            let limit = loop {
                for (i, distance) in distances.iter().enumerate() {
                    let new = distance.lanes_below(S::splat(reach))
                        & !distance.lanes_below(S::splat(done));
                    for group in set_bits(new.into()).map(|lane| i * S::COUNT + lane) {
                        let Some(chords) = groups.get(group) else { break };
                        let bounds = chords.bounds(point, tangent);
                        upper_bound = bounds.upper.if_below(upper_bound, bounds.upper, upper_bound);
                        tried.push((group, bounds))?;
                    }
                }
                let needed = sqrt(upper_bound.least()) + TIE;
                if needed <= reach {
                    break S::splat(square(needed));
                }
                (done, reach) = (reach, needed);
            };
            let first = found.len();
            for (group, bounds) in &tried {
                for lane in set_bits(bounds.lower.lanes_below(limit).into()) {
                    let (fraction, lower) = (bounds.fraction.get(lane), bounds.lower.get(lane));
                    found.push(Candidate {
                        target,
                        chord: group * S::COUNT + lane,
                        fraction,
                        lower,
                    })?;
                    if found.len() > first + MAX_CANDIDATES {
                        drop_worst(&mut found, first);
                    }
                }
            }
        }
        // A sample that is itself far away may have met a spare lane.
        found.retain(|candidate| candidate.chord < self.chords.len());
        Ok(found)
    }
}

/// Removes the candidate with the highest lower bound, of those from `first` on.
fn drop_worst(found: &mut Buffer<Candidate>, first: usize) {
    let higher =
        |worst: usize, i: usize| if found[i].lower > found[worst].lower { i } else { worst };
    let worst = (first..found.len()).fold(first, higher);
    found.swap_remove(worst);
}
