//! The passes of refinement, from a coarse alignment to the last fit, and their objectives.

use crate::error::Result;
use crate::memory::Fallible;
use crate::vision::multiview::refine::{
    Estimate, Evaluation, Linearization, MatchOptions, Matches, Objective, PosePrior, Prior,
    Refiner, SurfaceFamily,
};
use crate::vision::numeric::least_squares::{Damping, Problem, Stopping};
use crate::vision::numeric::{Loss, mean, sqrt, square};
use crate::vision::surface::Domain;

/// Cameras that are "slightly off" are expected to be turned by this many radians: half a degree.
const EXPECTED_ROTATION: f64 = 0.01;
/// And shifted by this many units, which moves the picture about as far from four units away.
const EXPECTED_TRANSLATION: f64 = 0.04;
/// In nominal pixels. The outline's own polygon errs by less.
const MARGIN: f64 = 1.5;
/// A noisy polygon strays by up to this many noise levels.
const MARGIN_LEVELS: f64 = 3.0;
/// The loss spares residuals up to this many noise levels.
const LOSS_LEVELS: f64 = 4.0;
/// In units: how much the last pass lets a net bend, and a closed surface's coefficients move, for
/// the cost of one point that is a noise level off. That is just enough to fix what no outline
/// sees.
const EXPECTED_BEND: f64 = 0.9;
const EXPECTED_MOVE: f64 = 0.5;
/// A step that lowers the cost by less than this fraction of a pass's tolerance has met a kink of
/// the cost, and ends the pass.
const STALLED: f64 = 0.05;
/// In nominal pixels. A coarse fit is rated by residuals clipped to this, since a few may be far
/// off.
const COARSE_CLIP: f64 = 5.0;
/// In nominal pixels. W is fitted only below this clipped RMS: before, it lets wrong surfaces look
/// good.
const FREE_WEIGHT_RMS: f64 = 1.5;
/// Relative to the mean of the normal matrix's diagonal.
const DAMPING: Damping =
    Damping { initial: 1e-3, decrease: 0.2, increase: 8.0, min: 1e-9, heavy: 1e-5, max: 0.3 };

/// The prior of a pass, with its stiffness.
#[derive(Clone, Copy, Debug)]
pub(super) enum PriorKind {
    /// A flat patch.
    Flat(f64),
    /// A patch that bends about as the start does. It takes the variance of the noise.
    Adaptive(f64),
    /// The surface that the pass starts from.
    Start(f64),
}

/// One run of the solver. Lengths are in nominal pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    /// Along a side of the domain's grid.
    pub grid_steps: usize,
    /// Between the points of the outlines that are used.
    pub spacing: f64,
    /// Of the Cauchy loss.
    pub loss_scale: f64,
    pub side_penalty: f64,
    pub prior: PriorKind,
    pub steps: usize,
    /// A step is tried only if its predicted decrease is this fraction of the cost.
    pub tolerance: f64,
    /// Cameras stay fixed until the surface is near, or they would follow it astray.
    pub frees_cameras: bool,
}

impl Pass {
    /// Every point, on a grid that locates folds well within the noise.
    pub fn fine(family: SurfaceFamily, noise: f64) -> Self {
        Self {
            grid_steps: if family.domain == Domain::Square { 32 } else { 24 },
            spacing: 0.0,
            loss_scale: LOSS_LEVELS * noise,
            side_penalty: LOSS_LEVELS * noise,
            prior: if family.domain.is_patch() {
                PriorKind::Flat(square(noise / EXPECTED_BEND))
            } else {
                PriorKind::Start(square(noise / EXPECTED_MOVE))
            },
            steps: 40,
            tolerance: 5e-4,
            frees_cameras: true,
        }
    }
}

/// A stiff patch of a lower degree finds the corners and the rough shape.
pub(super) const BEZIER_INITIAL: Pass = Pass {
    grid_steps: 8,
    spacing: 40.0,
    loss_scale: 30.0,
    side_penalty: 30.0,
    prior: PriorKind::Flat(300.0),
    steps: 10,
    tolerance: 0.02,
    frees_cameras: false,
};

/// Then the full degree is aligned, under a prior that weakens.
const BEZIER_PASSES: [Pass; 2] = [
    Pass {
        grid_steps: 10,
        loss_scale: 15.0,
        prior: PriorKind::Flat(100.0),
        steps: 12,
        ..BEZIER_INITIAL
    },
    Pass {
        grid_steps: 12,
        loss_scale: 3.0,
        side_penalty: 6.0,
        prior: PriorKind::Flat(2.0),
        steps: 15,
        frees_cameras: true,
        ..BEZIER_INITIAL
    },
];

const FIRST_ALIGNMENT: Pass = Pass {
    grid_steps: 10,
    spacing: 50.0,
    loss_scale: 30.0,
    side_penalty: 30.0,
    prior: PriorKind::Start(1000.0),
    steps: 10,
    tolerance: 0.02,
    frees_cameras: false,
};

/// They align a closed or a tracked surface that is tens of pixels off, and change it no more than
/// they must.
pub(super) const ALIGNMENT_PASSES: [Pass; 3] = [
    FIRST_ALIGNMENT,
    Pass { loss_scale: 8.0, side_penalty: 15.0, prior: PriorKind::Start(100.0), ..FIRST_ALIGNMENT },
    Pass {
        grid_steps: 12,
        loss_scale: 3.0,
        side_penalty: 5.0,
        prior: PriorKind::Start(10.0),
        steps: 12,
        frees_cameras: true,
        ..FIRST_ALIGNMENT
    },
];

fn objective<'a>(
    refiner: &mut Refiner<'a, '_>,
    family: SurfaceFamily,
    start: &Estimate,
    pass: &Pass,
) -> Fallible<Objective<'a>> {
    let (scene, noise) = (refiner.scene, refiner.scene.noise.level);
    let basis = &refiner.table(family, pass.grid_steps)?.basis;
    let prior = match pass.prior {
        PriorKind::Flat(stiffness) => Prior::flat(basis, stiffness)?,
        PriorKind::Adaptive(variance) => Prior::adaptive(basis, &start.coefficients, variance)?,
        PriorKind::Start(stiffness) => Prior::near(&start.coefficients, &|_| stiffness)?,
    };
    let pose_prior = PosePrior {
        rotation: square(noise / EXPECTED_ROTATION),
        translation: square(noise / EXPECTED_TRANSLATION),
    };
    Ok(Objective {
        views: scene.all_views()?,
        family,
        grid_steps: pass.grid_steps,
        matching: MatchOptions {
            spacing: pass.spacing,
            side_penalty: pass.side_penalty,
            margin: MARGIN.max(MARGIN_LEVELS * noise),
        },
        loss: Loss::Cauchy(pass.loss_scale.max(LOSS_LEVELS * noise)),
        prior,
        smoothness: None,
        pose_prior: (refiner.refines_cameras && pass.frees_cameras).then_some(pose_prior),
    })
}

/// `None` if the start is unbounded or reaches a camera.
pub(super) fn run_pass(
    refiner: &mut Refiner<'_, '_>,
    family: SurfaceFamily,
    start: &Estimate,
    pass: &Pass,
) -> Result<Option<Evaluation>> {
    let stopping = Stopping {
        steps: pass.steps,
        min_predicted_decrease: pass.tolerance,
        min_decrease: STALLED * pass.tolerance,
        rounding: 0.0,
    };
    let objective = objective(refiner, family, start, pass)?;
    refiner.problem(objective)?.run(start.try_clone()?, &DAMPING, &stopping)
}

/// Each pass starts where the one before ended.
pub(super) fn run_passes(
    refiner: &mut Refiner<'_, '_>,
    family: SurfaceFamily,
    start: &Estimate,
    passes: &[Pass],
) -> Result<Option<Evaluation>> {
    let mut reached: Option<Evaluation> = None;
    for pass in passes {
        reached =
            run_pass(refiner, family, reached.as_ref().map_or(start, |last| &last.estimate), pass)?;
        if reached.is_none() {
            break;
        }
    }
    Ok(reached)
}

/// The normal equations at the result of a pass.
pub(super) fn linearise(
    refiner: &mut Refiner<'_, '_>,
    family: SurfaceFamily,
    fit: &Evaluation,
    pass: &Pass,
) -> Result<Linearization> {
    let objective = objective(refiner, family, &fit.estimate, pass)?;
    refiner.problem(objective)?.linearise(fit)
}

/// Brings a random start near to the outlines. A closed surface keeps W fixed until it is near.
pub(super) fn coarse_align(
    refiner: &mut Refiner<'_, '_>,
    family: SurfaceFamily,
    start: &Estimate,
) -> Result<Option<Evaluation>> {
    if family.domain != Domain::Plane {
        return run_passes(refiner, family, start, &BEZIER_PASSES);
    }
    let [_, second, last] = ALIGNMENT_PASSES;
    if family.degree == 2 {
        return run_passes(refiner, family, start, &[second, last]);
    }
    let fixed_weight = SurfaceFamily { is_rational: false, ..family };
    match run_passes(refiner, fixed_weight, start, &ALIGNMENT_PASSES)? {
        Some(near) if clipped_rms(&near) < FREE_WEIGHT_RMS => {
            run_pass(refiner, family, &near.estimate, &last)
        }
        far => Ok(far),
    }
}

pub(super) fn clipped_rms(fit: &Evaluation) -> f64 {
    let residuals = fit.matches.iter().flat_map(Matches::on_outline);
    sqrt(mean(residuals.map(|residual| square(residual.value).min(square(COARSE_CLIP)))))
}
