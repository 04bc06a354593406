//! Edgels: smoothed edge points with a direction, in smooth runs, each with a measure of how
//! unlike clutter it is.

use super::grid::Grid;
use super::link::{Chains, SHORTEST_CHAIN, link};
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::{Vec2, square};
use core::ops::Range;

/// A parabola is fitted to this many points on each side, or failing that to the fewer.
const WIDE: usize = 5;
const NARROW: usize = SHORTEST_CHAIN / 2;

/// Rounding to pixels leaves an RMS misfit of 0.3. More than this is a corner or texture.
const MOST_MISFIT: f64 = 0.5;

/// A chain that advances less than this for each point zigzags.
const LEAST_SPEED: f64 = 0.6;

/// A run ends where the curvature passes the first; beyond the second there is no direction.
const RUN_CURVATURE: f64 = 0.12;
const MOST_CURVATURE: f64 = 0.35;

/// Other edges are counted in a strip that reaches from and to these distances, and is so wide
/// on each side. It is looked at from one edgel in so many.
const CROWD_FROM: f64 = 2.0;
const CROWD_TO: f64 = 12.0;
const CROWD_WIDTH: f64 = 2.5;
const CROWD_EVERY: usize = 5;

/// This many points in the strip halve the trust in an edgel.
const CROWD_HALVING: f64 = 14.0;

/// Clutter runs into an outline if their normals agree less than this cosine. So many of its edgels
/// on one side are half of full evidence.
const CROSSING_COSINE: f64 = 0.85;
const CROSSING_HALVING: f64 = 4.0;

/// Runs of this length are trusted in full, and the shortest by this share.
const LONG_RUN: f64 = 50.0;
const SHORT_TRUST: f64 = 0.3;

/// Where an outline fades out, its edge bends inwards along the shading. So the pull of an edgel
/// falls to nothing over the last so many points of its chain.
const FADING: f64 = 12.0;

/// An edgel matches a curve if their normals agree to this cosine, about 21°.
const LEAST_COSINE: f64 = 0.93;

/// Edgels are up to 1.5 pixels apart, so one lies this near any normal that crosses their run.
pub const BESIDE: f64 = 1.1;

#[derive(Clone, Copy)]
pub struct Edgel {
    pub position: Vec2,
    pub normal: Vec2,
    pub run: usize,
    /// The length of edge that it stands for.
    pub length: f64,
    /// From 0 to 1, how far its position can be relied on.
    pub firmness: f64,
    /// From 0 to 1, for an object that lies against the normal, and for one that lies along it.
    /// An opaque object hides the clutter, so only edges on its own side speak against it.
    trust: [f64; 2],
}

impl Edgel {
    /// How much it looks like the outline of an object whose outside lies towards `outward`.
    #[inline]
    pub fn trust_as_outline(&self, outward: Vec2) -> f64 {
        self.trust[usize::from(self.normal.dot(outward) < 0.0)]
    }

    /// How much it looks like a curve within an object.
    #[inline]
    pub fn trust_within(&self) -> f64 {
        self.trust[0].min(self.trust[1])
    }

    pub fn trust_at_best(&self) -> f64 {
        self.trust[0].max(self.trust[1])
    }

    /// How far along `normal` the edge lies from `point`.
    #[inline]
    pub fn offset(&self, point: Vec2, normal: Vec2) -> f64 {
        (self.position - point).dot(self.normal) / self.normal.dot(normal)
    }
}

pub struct Edgels {
    /// In their order along the runs.
    pub all: Buffer<Edgel>,
    pub runs: Buffer<Range<usize>>,
    pub grid: Grid,
}

/// The parabola through some points of a chain, at one of them.
struct Bend {
    position: Vec2,
    velocity: Vec2,
    curvature: f64,
}

impl Bend {
    /// In polynomials that are orthogonal on −`HALF`..=`HALF`, least squares are plain sums.
    #[inline]
    fn new<const HALF: usize>(chain: &[Vec2], at: usize) -> Option<Self> {
        let first = at.saturating_sub(HALF).min(chain.len().checked_sub(2 * HALF + 1)?);
        let mean_square = (HALF * (HALF + 1)) as f64 / 3.0;
        let basis = |i: usize| {
            let x = i as f64 - HALF as f64;
            [1.0, x, x * x - mean_square]
        };
        let window = &chain[first..][..2 * HALF + 1];
        let (mut sums, mut norms) = ([Vec2::ZERO; 3], [0.0; 3]);
        for (i, &point) in window.iter().enumerate() {
            for (k, value) in basis(i).into_iter().enumerate() {
                (sums[k], norms[k]) = (sums[k] + point * value, norms[k] + value * value);
            }
        }
        let [mean, slope, bow] = [0, 1, 2].map(|k| sums[k] * (1.0 / norms[k]));
        let fitted = |i: usize| mean + slope * basis(i)[1] + bow * basis(i)[2];
        let velocity = slope + bow * (2.0 * basis(at - first)[1]);
        let (speed, axis) = (slope.norm(), slope.unit());
        let misfits = window.iter().enumerate().map(|(i, &point)| axis.cross(point - fitted(i)));
        let misfit = misfits.map(square).sum::<f64>() / window.len() as f64;
        let curvature = 2.0 * axis.cross(bow).abs() / square(speed);
        (misfit < square(MOST_MISFIT) && speed > LEAST_SPEED && curvature < MOST_CURVATURE)
            .then(|| Self { position: fitted(at - first), velocity, curvature })
    }
}

impl Edgels {
    pub fn new(points: &[Vec2], control: &mut Control<'_>) -> Result<Self> {
        let Chains { chains, all: distinct } = link(points, control)?;
        let (mut all, mut runs) = (Buffer::new(), Buffer::<Range<usize>>::new());
        for chain in &chains {
            let mut was_smooth = None;
            for at in 0..chain.len() {
                let wide =
                    Bend::new::<WIDE>(chain, at).filter(|bend| bend.curvature < RUN_CURVATURE);
                let smooth = wide.is_some();
                let Some(bend) = wide.or_else(|| Bend::new::<NARROW>(chain, at)) else {
                    was_smooth = None;
                    continue;
                };
                match runs.last_mut().filter(|_| was_smooth == Some(smooth)) {
                    Some(run) => run.end += 1,
                    None => runs.push(all.len()..all.len() + 1)?,
                }
                was_smooth = Some(smooth);
                all.push(Edgel {
                    position: bend.position,
                    normal: bend.velocity.unit().perpendicular(),
                    run: runs.len() - 1,
                    length: bend.velocity.norm(),
                    firmness: (at.min(chain.len() - 1 - at) as f64 / FADING).min(1.0),
                    trust: [0.0; 2],
                })?;
            }
        }
        let points = Grid::new(distinct.iter().copied())?;
        runs.iter().for_each(|run| assign_trust(&mut all[run.clone()], &points));
        let grid = Grid::new(all.iter().map(|edgel: &Edgel| edgel.position))?;
        Ok(Self { all, runs, grid })
    }

    /// From −1 to 1, how much more clutter runs into a curve from the side of `outward` than from
    /// the other.
    pub fn occlusion(&self, point: Vec2, outward: Vec2) -> f64 {
        let mut counts = [0.0; 2];
        self.grid.in_strip(point, outward, [CROWD_TO, CROWD_WIDTH], |offset, number| {
            let crosses = self.all[number].normal.dot(outward).abs() < CROSSING_COSINE;
            counts[usize::from(offset.dot(outward) > 0.0)] += f64::from(crosses);
        });
        (counts[1] - counts[0]) / (counts[0] + counts[1] + CROSSING_HALVING)
    }

    /// The number of the nearest edgel of like direction within `reach` along `normal`, and how
    /// far along that it lies.
    #[inline]
    pub fn nearest(&self, point: Vec2, normal: Vec2, reach: f64) -> Option<(usize, f64)> {
        let mut best = (f64::INFINITY, None);
        self.grid.in_strip(point, normal, [reach, BESIDE], |offset, number| {
            let squared = offset.norm_squared();
            if squared < best.0 && self.all[number].normal.dot(normal).abs() > LEAST_COSINE {
                best = (squared, Some(number));
            }
        });
        best.1.map(|number| (number, self.all[number].offset(point, normal)))
    }
}

/// From 0 to 1, how free of edges the strips against `normal` and along it are.
fn clearness(points: &Grid, point: Vec2, normal: Vec2) -> [f64; 2] {
    let mut counts = [0.0; 2];
    points.in_strip(point, normal, [CROWD_TO, CROWD_WIDTH], |offset, _| {
        let across = offset.dot(normal);
        counts[usize::from(across > 0.0)] += f64::from(across.abs() > CROWD_FROM);
    });
    counts.map(|count| 1.0 / (1.0 + count / CROWD_HALVING))
}

fn assign_trust(run: &mut [Edgel], points: &Grid) {
    let length: f64 = run.iter().map(|edgel| edgel.length).sum();
    let by_length = SHORT_TRUST + (1.0 - SHORT_TRUST) * (length / LONG_RUN).min(1.0);
    for group in run.chunks_mut(CROWD_EVERY) {
        let Edgel { position, normal, .. } = group[group.len() / 2];
        let trust = clearness(points, position, normal).map(|clearness| by_length * clearness);
        group.iter_mut().for_each(|edgel| edgel.trust = trust);
    }
}
