//! The fit of an everyday object. It errs by its shape, far more than by noise.

use super::hull;
use super::model::SurfaceFamily;
use super::options::SurfaceOptions;
use super::scene::{SIZE, Scene};
use super::sphere::Climber;
use super::start::starts;
use super::summary::{Outcome, SurfaceFit, Warnings, check_rms, nothing_near};
use super::view::View;
use crate::control::Control;
use crate::error::Result;
use crate::vision::numeric::median;
use crate::vision::surface::Domain;

/// An everyday object is warned of from this RMS on, as a share of its size. Fruit and compact
/// figures stay below it, and thin limbs do not.
const OBJECT_MISFIT: f64 = 0.005;
/// From this on it is refused.
const OBJECT_REFUSED: f64 = 0.02;
/// And it is warned of when some normal is about 60° from all that the outlines can show.
const BLIND_SINE: f64 = 0.87;
/// Outlines contradict each other when this share of one's rays misses the others by this share of
/// the size. The masks of real photographs miss by up to two thirds of that.
const MISSING_RAYS: f64 = 0.04;
const MISSING_BY: f64 = 0.015;
/// An occluder cuts a dent that the other views may well allow. It is suspected when the dent is
/// this many times as deep as those of the other views, which real figures stay below,
const LONE_DENT: f64 = 4.0;
/// and this share of the size.
const LEAST_DENT: f64 = 0.03;
/// On scans, the surface errs by about this share of what fits without a view miss that view by.
const SURFACE_SHARE: f64 = 0.5;

pub(super) fn fit(
    scene: &Scene,
    views: &[&View],
    options: &SurfaceOptions<'_>,
    control: &mut Control<'_>,
) -> Result<SurfaceFit> {
    let mut climber = Climber::new(scene, options.refine_cameras, control);
    let misfit = (OBJECT_MISFIT * SIZE).max(2.0 * scene.noise.level);
    let mut rung = None;
    if let Some(start) = options.start {
        let model = options.model_of(start);
        rung = climber
            .follow(model.degree, &starts(scene, start, model)?)?
            .filter(|rung| rung.rms() <= misfit);
    }
    let followed = rung.is_some();
    if !followed {
        rung = climber.find(options.degree)?;
    }
    let rung = rung.ok_or_else(nothing_near)?;
    let model = SurfaceFamily::new(Domain::Sphere, rung.degree, false);
    check_rms(scene, model, &rung.matches, (OBJECT_REFUSED * SIZE).max(misfit))?;
    let has_spare_view = scene.has_three_viewpoints();
    let predicted_error = if has_spare_view {
        SURFACE_SHARE * climber.unseen_error(&rung)? / SIZE
    } else {
        f64::INFINITY
    };
    let is_dented = has_lone_dent(&climber.dents()?)?;
    let missing = hull::contradiction(scene, &rung.estimate.motions, MISSING_BY * SIZE, control)?;
    let warnings = Warnings {
        underdetermined: !predicted_error.is_finite() || scene.blind_angle()? > BLIND_SINE,
        ambiguous: false,
        misfit: rung.rms() > misfit,
        contradictory: is_dented || missing > MISSING_RAYS,
    };
    Outcome {
        model,
        estimate: &rung.estimate,
        matches: &rung.matches,
        predicted_error,
        warnings,
        followed,
    }
    .summarise(scene, views)
}

fn has_lone_dent(dents: &[f64]) -> Result<bool> {
    let deepest = dents.iter().copied().fold(0.0, f64::max);
    let usual = median(dents.iter().copied().filter(|&dent| dent < deepest))?;
    Ok(deepest > (LONE_DENT * usual).max(LEAST_DENT * SIZE))
}
