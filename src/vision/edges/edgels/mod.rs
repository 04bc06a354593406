//! Edgels: smoothed edge points with a direction, in smooth runs, each with a confidence that it is
//! not clutter.

pub mod input;
mod link;
mod savitzky_golay;

use super::grid::Grid;
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::Vec2;
use core::ops::Range;
use link::{Chains, SHORTEST_CHAIN, link};
use savitzky_golay::SmoothedPoint;

/// A parabola is fitted to this many points on each side, or failing that to the fewer.
const WIDE: usize = 5;
const NARROW: usize = SHORTEST_CHAIN / 2;

/// A run ends where the curvature passes this.
const RUN_CURVATURE: f64 = 0.12;

/// Other edges are counted in a strip that reaches from and to these distances, and is so wide
/// on each side. It is looked at from one edgel in so many.
const CLUTTER_FROM: f64 = 2.0;
const CLUTTER_TO: f64 = 12.0;
const CLUTTER_WIDTH: f64 = 2.5;
const CLUTTER_EVERY: usize = 5;

/// This many points in the strip halve the confidence in an edgel.
const CLUTTER_HALVING: f64 = 14.0;

/// Clutter runs into an outline if their normals agree less than this cosine. So many of its edgels
/// on one side are half of full evidence.
const CROSSING_COSINE: f64 = 0.85;
const CROSSING_HALVING: f64 = 4.0;

/// Runs of this length have full confidence, and the shortest this fraction of it.
const LONG_RUN: f64 = 50.0;
const SHORT_CONFIDENCE: f64 = 0.3;

/// Where an outline fades out, its edge bends inwards along the shading. So the weight of an edgel
/// falls to nothing over the last so many points of its chain.
const FADING: f64 = 12.0;

/// An edgel matches a curve if their normals agree to this cosine, about 21°.
const MIN_COSINE: f64 = 0.93;

/// Edgels are up to 1.5 pixels apart, so one lies this near any normal that crosses their run.
pub const STRIP_HALF_WIDTH: f64 = 1.1;

#[derive(Clone, Copy)]
pub struct Edgel {
    pub position: Vec2,
    pub normal: Vec2,
    pub run: usize,
    /// The length of edge that it stands for.
    pub length: f64,
    /// The weight of its position, from 0 at the end of its chain to 1.
    pub end_weight: f64,
    /// From 0 to 1, for an object that lies against the normal, and for one that lies along it.
    /// An opaque object hides the clutter, so only edges on its own side speak against it.
    confidence: [f64; 2],
}

impl Edgel {
    /// How much it looks like the outline of an object whose outside lies towards `outward`.
    #[inline]
    pub fn confidence_as_outline(&self, outward: Vec2) -> f64 {
        self.confidence[usize::from(self.normal.dot(outward) < 0.0)]
    }

    /// How much it looks like a curve within an object.
    #[inline]
    pub fn confidence_as_interior(&self) -> f64 {
        self.confidence[0].min(self.confidence[1])
    }

    pub fn max_confidence(&self) -> f64 {
        self.confidence[0].max(self.confidence[1])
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

impl Edgels {
    pub fn new(points: &[Vec2], control: &mut Control<'_>) -> Result<Self> {
        let Chains { chains, all: distinct } = link(points, control)?;
        let (mut all, mut runs) = (Buffer::new(), Buffer::<Range<usize>>::new());
        for chain in &chains {
            let mut was_smooth = None;
            for at in 0..chain.len() {
                let wide = SmoothedPoint::new::<WIDE>(chain, at)
                    .filter(|smoothed| smoothed.curvature < RUN_CURVATURE);
                let smooth = wide.is_some();
                let Some(smoothed) = wide.or_else(|| SmoothedPoint::new::<NARROW>(chain, at))
                else {
                    was_smooth = None;
                    continue;
                };
                match runs.last_mut().filter(|_| was_smooth == Some(smooth)) {
                    Some(run) => run.end += 1,
                    None => runs.push(all.len()..all.len() + 1)?,
                }
                was_smooth = Some(smooth);
                all.push(Edgel {
                    position: smoothed.position,
                    normal: smoothed.velocity.unit().perpendicular(),
                    run: runs.len() - 1,
                    length: smoothed.velocity.norm(),
                    end_weight: (at.min(chain.len() - 1 - at) as f64 / FADING).min(1.0),
                    confidence: [0.0; 2],
                })?;
            }
        }
        let points = Grid::new(&distinct)?;
        runs.iter().for_each(|run| assign_confidence(&mut all[run.clone()], &points));
        let grid = Grid::new(&Buffer::collect(all.iter().map(|edgel: &Edgel| edgel.position))?)?;
        Ok(Self { all, runs, grid })
    }

    /// From −1 to 1, how much more clutter runs into a curve from the side of `outward` than from
    /// the other.
    pub fn occlusion(&self, point: Vec2, outward: Vec2) -> f64 {
        let mut counts = [0.0; 2];
        self.grid.in_strip(point, outward, [CLUTTER_TO, CLUTTER_WIDTH], |offset, number| {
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
        self.grid.in_strip(point, normal, [reach, STRIP_HALF_WIDTH], |offset, number| {
            let squared = offset.norm_squared();
            if squared < best.0 && self.all[number].normal.dot(normal).abs() > MIN_COSINE {
                best = (squared, Some(number));
            }
        });
        best.1.map(|number| (number, self.all[number].offset(point, normal)))
    }
}

/// From 0 to 1, how free of edges the strips against `normal` and along it are.
fn isolation(points: &Grid, point: Vec2, normal: Vec2) -> [f64; 2] {
    let mut counts = [0.0; 2];
    points.in_strip(point, normal, [CLUTTER_TO, CLUTTER_WIDTH], |offset, _| {
        let across = offset.dot(normal);
        counts[usize::from(across > 0.0)] += f64::from(across.abs() > CLUTTER_FROM);
    });
    counts.map(|count| 1.0 / (1.0 + count / CLUTTER_HALVING))
}

fn assign_confidence(run: &mut [Edgel], points: &Grid) {
    let length: f64 = run.iter().map(|edgel| edgel.length).sum();
    let by_length = SHORT_CONFIDENCE + (1.0 - SHORT_CONFIDENCE) * (length / LONG_RUN).min(1.0);
    for group in run.chunks_mut(CLUTTER_EVERY) {
        let Edgel { position, normal, .. } = group[group.len() / 2];
        let confidence = isolation(points, position, normal).map(|isolation| by_length * isolation);
        group.iter_mut().for_each(|edgel| edgel.confidence = confidence);
    }
}
