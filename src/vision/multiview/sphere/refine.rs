//! Refines the spherical harmonics up to one degree, under a regularizer that keeps the surface
//! smooth where no outline constrains it.

use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::multiview::input::{Silhouette, UNIT};
use crate::vision::multiview::refine::{
    Estimate, Evaluation, MatchOptions, Matches, Objective, PosePrior, Prior, Refiner, Smoothness,
    SurfaceFamily, rms,
};
use crate::vision::numeric::least_squares::{Damping, Stopping};
use crate::vision::numeric::{Loss, Mat3, Vec4, mean, sqrt, square};
use crate::vision::surface::{Domain, Grid};

/// The highest degree that is chosen. Beyond it, errors fall by 1% and times double.
pub(super) const FINEST_DEGREE: usize = 12;

// The weights are those at the finest degree, against the mean square of the residuals in units.
// They were chosen on scans and photographs by the error in views that the fit did not see.
const BENDING: f64 = 2.5e-6;
const HIGH_HARMONICS: f64 = 1e-7;
const PINCHING: f64 = 1e-2;
const POSE_PRIOR: PosePrior =
    PosePrior { rotation: 1e-3 * UNIT * UNIT, translation: 1e-4 * UNIT * UNIT };
/// Lower degrees are stiffer, by this power of their ratio to the finest.
const STIFFNESS_POWER: f64 = 4.5;
/// Pinching starts at this fraction of the first ellipsoid's shortest half axis.
const MIN_STRETCH: f64 = 0.2;
/// A degree whose surface intersects itself is tried again this much stiffer, and then skipped.
const STIFFENINGS: [f64; 3] = [1.0, 4.0, 16.0];
/// Cameras move from this degree on. Before, they would make up for the missing shape.
const FIRST_FREE_CAMERAS: usize = 4;

/// Points of the grid for each harmonic, and in all. With half as many, creases hide between them.
const GRID_DENSITY: usize = 20;
const MIN_GRID: usize = 500;
/// The points of each outline that a degree uses: several for each wave that it can make.
const FIRST_POINTS: usize = 40;
const POINTS_PER_DEGREE: usize = 12;
/// In RMS distances of the degree before: the loss's scale, and the cost of a wrong side.
const LOSS_SCALE: f64 = 5.0;
const SIDE_PENALTY: f64 = 2.0;
/// In nominal pixels. No real mask is more accurate.
const MIN_NOISE: f64 = 0.5;
/// Relative to the Laplacian, so that high harmonics move last.
const DAMPING: Damping =
    Damping { initial: 1e-3, decrease: 0.25, increase: 8.0, min: 1e-5, heavy: 0.0, max: 10.0 };
/// Twice the steps lower the error by 3% only. The ball has far to go, and its steps are cheap.
const STOPPING: Stopping =
    Stopping { steps: 10, min_predicted_decrease: 0.02, min_decrease: 0.002, rounding: 0.0 };
const FIRST_STEPS: usize = 24;

/// The fit at one degree.
pub(super) struct Level {
    pub degree: usize,
    pub estimate: Estimate,
    /// For each view.
    pub matches: Buffer<Matches>,
}

impl Level {
    pub fn rms(&self) -> f64 {
        rms(&self.matches)
    }
}

pub(super) fn sphere_family(degree: usize) -> SurfaceFamily {
    SurfaceFamily::new(Domain::Sphere, degree, false)
}

fn grid_steps(degree: usize) -> usize {
    let points = (GRID_DENSITY * Domain::Sphere.coefficient_count(degree)).max(MIN_GRID);
    Grid::steps_for(Domain::Sphere, 2 * points)
}

/// The shortest half axis of the ellipsoid that the harmonics of degree 1 make.
fn shortest_half_axis(coefficients: &[Vec4]) -> f64 {
    let rows = Mat3([1, 2, 3].map(|i| coefficients[i].head()));
    // The least singular value is the inverse of the inverse's largest, which its norm nearly is.
    sqrt(3.0 / rows.inverse().0.iter().map(|row| row.norm_squared()).sum::<f64>())
}

/// One run of the solver, from a surface that is about `start_rms` nominal pixels from the
/// outlines.
fn run_pass(
    refiner: &mut Refiner<'_, '_>,
    views: &[&Silhouette],
    degree: usize,
    start: &Estimate,
    start_rms: f64,
    stiffening: f64,
) -> Result<Option<Evaluation>> {
    let (family, mut start) = (sphere_family(degree), start.try_clone()?);
    start.coefficients.resize(Domain::Sphere.coefficient_count(degree), Vec4::ZERO)?;
    let finest = FINEST_DEGREE as f64;
    let stiffness = square(UNIT) * stiffening * libm::pow(finest / degree as f64, STIFFNESS_POWER);
    let harmonic_weight = |i: usize| {
        let band = i.isqrt();
        stiffness * HIGH_HARMONICS * square((band * (band + 1)).saturating_sub(2) as f64 / 4.0)
    };
    let is_regularized = f64::from(degree > 1);
    let points = (FIRST_POINTS + POINTS_PER_DEGREE * degree) as f64;
    let objective = Objective {
        views: Buffer::from_slice(views)?,
        family,
        grid_steps: grid_steps(degree),
        matching: MatchOptions {
            spacing: mean(views.iter().map(|view| view.length)) / points,
            side_penalty: SIDE_PENALTY * start_rms,
            margin: 2.0 * refiner.scene.noise.level.max(MIN_NOISE),
        },
        loss: Loss::Cauchy(LOSS_SCALE * start_rms.max(MIN_NOISE)),
        prior: Prior::near(&family.origin()?, &harmonic_weight)?,
        smoothness: Some(Smoothness {
            bending: is_regularized * stiffness * BENDING,
            pinching: is_regularized * square(UNIT) * PINCHING,
            min_stretch: MIN_STRETCH * shortest_half_axis(&start.coefficients),
        }),
        pose_prior: (refiner.refines_cameras && degree >= FIRST_FREE_CAMERAS).then_some(POSE_PRIOR),
    };
    let stopping =
        Stopping { steps: if degree == 1 { FIRST_STEPS } else { STOPPING.steps }, ..STOPPING };
    refiner.problem(objective)?.run(start, &DAMPING, &stopping)
}

/// The surface of a degree, at the least stiffness at which it does not intersect itself.
pub(super) fn fit_level(
    refiner: &mut Refiner<'_, '_>,
    views: &[&Silhouette],
    degree: usize,
    start: &Estimate,
    start_rms: f64,
) -> Result<Option<Level>> {
    for stiffening in STIFFENINGS {
        let Some(fit) = run_pass(refiner, views, degree, start, start_rms, stiffening)? else {
            break;
        };
        let points = Buffer::collect(fit.samples.iter().map(|sample| sample.point.head()))?;
        if degree == 1
            || !refiner.self_intersects(sphere_family(degree), grid_steps(degree), &points)?
        {
            return Ok(Some(Level { degree, estimate: fit.estimate, matches: fit.matches }));
        }
    }
    Ok(None)
}

/// The RMS distance between some outlines and a surface's, in nominal pixels.
pub(super) fn reprojection_rms(
    refiner: &mut Refiner<'_, '_>,
    views: &[&Silhouette],
    degree: usize,
    estimate: &Estimate,
) -> Result<f64> {
    /// In nominal pixels: a few hundred points for each view.
    const SPACING: f64 = 10.0;
    let objective = Objective {
        views: Buffer::from_slice(views)?,
        family: sphere_family(degree),
        grid_steps: grid_steps(degree),
        matching: MatchOptions { spacing: SPACING, side_penalty: SPACING, margin: 0.0 },
        loss: Loss::Squared,
        prior: Prior::near(&[], &|_| 0.0)?,
        smoothness: None,
        pose_prior: None,
    };
    let fit = refiner.problem(objective)?.evaluate(estimate.try_clone()?, None)?;
    Ok(fit.map_or(f64::INFINITY, |fit| rms(&fit.matches)))
}
