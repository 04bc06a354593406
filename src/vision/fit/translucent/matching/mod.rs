//! Matches each sample to its foot point, the nearest point of the contour.

mod chords;
pub mod foot_points;

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::normalization::PIXEL;
use crate::vision::edges::prepare::OrientedPoint;
use crate::vision::numeric::{Loss, robust_deviation, sqrt};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::tracing::projection::foot_points;
use foot_points::{Foot, Segment, TracedContour};

/// The squared distance that a sample with no foot counts for.
const FAR: f64 = 4.0;

/// Squares along each face of the tracing grid; and for each degree, while only the large parts of
/// the contour matter.
const CELLS: usize = 40;
const ROUGH_CELLS_PER_DEGREE: usize = 7;

/// The contour is traced to within this fraction of a pass's scale, and within these bounds. Feet
/// are then slid onto the curve itself, so this only decides which branch they find.
const TRACING_FRACTION: f64 = 0.2;
const FINEST_TRACING: f64 = 0.3 * PIXEL;
const COARSEST_TRACING: f64 = 2.0 * PIXEL;

/// Feet follow the contour until it has moved by this fraction of a pass's scale. Only then can
/// another branch have come nearer by enough to matter, and the contour is traced again.
const MAX_DRIFT: f64 = 0.5;
const MAX_THOROUGH_DRIFT: f64 = 0.25;

/// Feet are placed to within this fraction of a pass's scale, times the curvature of the contour.
const PRECISION: f64 = 1e-4;

/// One step of effort matches one sample for this many coefficients, or follows its foot.
const COEFFICIENTS_TO_MATCH: usize = 100;
const COEFFICIENTS_TO_FOLLOW: usize = 200;

/// One pass of refinement.
#[derive(Clone, Copy)]
pub struct Pass {
    /// The distance that a right angle between normals is worth when samples are matched.
    pub normal_weight: f64,
    /// Samples much further off than this have little weight.
    pub scale: f64,
    /// The relative gain below which the pass ends.
    pub tolerance: f64,
    pub iterations: usize,
    /// Whether the smallest features of the contour matter: it is then traced finely, and sooner.
    pub is_thorough: bool,
}

impl Pass {
    /// For a contour that is tens of pixels off.
    pub const FAR: Self = Self {
        normal_weight: 50.0 * PIXEL,
        scale: 20.0 * PIXEL,
        tolerance: 0.02,
        iterations: 25,
        is_thorough: false,
    };
    /// For a contour that is a tenth of the image off.
    pub const VERY_FAR: Self =
        Self { normal_weight: 150.0 * PIXEL, scale: 60.0 * PIXEL, ..Self::FAR };
    /// For a contour that is a few pixels off.
    pub const NEAR: Self = Self { normal_weight: 15.0 * PIXEL, scale: 5.0 * PIXEL, ..Self::FAR };

    pub fn fine(scale: f64) -> Self {
        Self { normal_weight: 0.0, scale, tolerance: 1e-3, iterations: 25, is_thorough: true }
    }

    /// The contour, traced as finely as this pass needs it.
    pub fn trace<'a>(&self, map: &'a MapEvaluator) -> Fallible<TracedContour<'a>> {
        let rough = (ROUGH_CELLS_PER_DEGREE * map.degree()).clamp(CELLS / 2, CELLS);
        let tolerance = (TRACING_FRACTION * self.scale).clamp(FINEST_TRACING, COARSEST_TRACING);
        TracedContour::new(map, if self.is_thorough { CELLS } else { rough }, tolerance)
    }

    /// How exactly the feet must be placed.
    pub fn precision(&self) -> f64 {
        PRECISION * self.scale
    }

    pub fn loss(&self, squared: f64) -> f64 {
        Loss::Cauchy(self.scale).cost(squared.min(FAR))
    }
}

/// A map of length 1 with the foot of each target.
pub struct MatchedMap {
    pub map: MapEvaluator,
    pub feet: Buffer<Option<Foot>>,
    /// What the parameters of the feet refer to. There are none once the feet have followed the
    /// contour.
    pub segments: Buffer<Segment>,
    /// How far the contour has moved since it was traced, at the foot where that is most.
    drift: Option<f64>,
    pub cost: f64,
}

impl MatchedMap {
    /// Traces the contour, and finds the nearest point of it to each target.
    pub fn new(
        map: MapEvaluator,
        targets: &[OrientedPoint],
        pass: &Pass,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let contour = pass.trace(&map)?;
        let segments = contour.segments()?;
        let work = (targets.len() + segments.len()) * map.size() / COEFFICIENTS_TO_MATCH;
        control.add_steps(Stage::Refinement, 1 + work)?;
        let feet = contour.feet(targets, pass.normal_weight, pass.precision())?;
        Ok(Self { map, feet, segments, drift: None, cost: 0.0 }.with_cost(targets, pass))
    }

    /// The same for a map near this one, whose contour lies about `shift` away. It is traced only
    /// if the feet cannot follow it.
    pub fn moved(
        &self,
        map: MapEvaluator,
        shift: f64,
        targets: &[OrientedPoint],
        pass: &Pass,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let fraction = if pass.is_thorough { MAX_THOROUGH_DRIFT } else { MAX_DRIFT };
        let (drift, limit) = (self.drift.unwrap_or(0.0), fraction * pass.scale);
        if drift + shift > limit {
            return Self::new(map, targets, pass, control);
        }
        control.add_steps(
            Stage::Refinement,
            1 + targets.len() * map.size() / COEFFICIENTS_TO_FOLLOW,
        )?;
        let (mut starts, mut positions) =
            (Buffer::with_capacity(targets.len())?, Buffer::with_capacity(targets.len())?);
        for (foot, target) in self.feet.iter().zip(targets) {
            if let Some(foot) = foot {
                starts.push(foot.fold.source)?;
                positions.push(target.position)?;
            }
        }
        let (mut feet, mut furthest) = (self.feet.try_clone()?, 0.0f64);
        for (foot, fold) in feet.iter_mut().flatten().zip(&foot_points(
            &map,
            &starts,
            &positions,
            pass.precision(),
        )?) {
            let Some(fold) = fold else { return Self::new(map, targets, pass, control) };
            furthest = furthest.max(foot.fold.normal.dot(fold.image - foot.fold.image).abs());
            foot.fold = *fold;
        }
        if drift + furthest > limit {
            return Self::new(map, targets, pass, control);
        }
        let drift = Some(drift + furthest);
        Ok(Self { map, feet, segments: Buffer::new(), drift, cost: 0.0 }.with_cost(targets, pass))
    }

    /// The same with the feet and segments of a fresh trace, which validation needs.
    pub fn traced(
        self,
        targets: &[OrientedPoint],
        pass: &Pass,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        if self.drift.is_none() { Ok(self) } else { Self::new(self.map, targets, pass, control) }
    }

    fn with_cost(self, targets: &[OrientedPoint], pass: &Pass) -> Self {
        Self {
            cost: self.squared_distances(targets).map(|squared| pass.loss(squared)).sum(),
            ..self
        }
    }

    /// The standard deviation of the distances, outliers apart.
    pub fn deviation(&self, targets: &[OrientedPoint]) -> Fallible<f64> {
        robust_deviation(&Buffer::collect(self.squared_distances(targets).map(sqrt))?)
    }

    pub fn squared_distances<'a>(
        &'a self,
        targets: &'a [OrientedPoint],
    ) -> impl Iterator<Item = f64> + Clone + 'a {
        let distance = |(foot, target): (&Option<Foot>, &OrientedPoint)| {
            foot.as_ref().map_or(FAR, |foot| foot.fold.distance_squared(target.position))
        };
        self.feet.iter().zip(targets).map(distance)
    }
}
