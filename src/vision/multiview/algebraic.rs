//! The fit of a patch, or of a closed surface on the plane. It should meet the outlines to within
//! their noise.

use super::choose;
use super::options::SurfaceOptions;
use super::scene::{SIZE, Scene};
use super::start::starts;
use super::summary::{Outcome, SurfaceFit, Warnings, check_rms, nothing_near};
use super::view::View;
use super::workshop::Workshop;
use crate::control::Control;
use crate::error::{Result, error};
use crate::vision::surface::Domain;

// These three are shares of the size.
/// A patch or a closed surface is warned of from this predicted error on,
const DOUBTFUL_ERROR: f64 = 0.0025;
/// or when another that fits as well is this far away.
const DISTANT_RIVAL: f64 = 0.005;
/// It is refused from this RMS on, or from this many noise levels if that is more.
const REFUSED_RMS: f64 = 0.0025;
const REFUSED_LEVELS: f64 = 4.0;

pub(super) fn fit(
    scene: &Scene,
    views: &[&View],
    options: &SurfaceOptions<'_>,
    control: &mut Control<'_>,
) -> Result<SurfaceFit> {
    let shop = &mut Workshop::new(scene, options.refine_cameras, control)?;
    let mut choice = None;
    if let Some(start) = options.start {
        let model = options.model_of(start);
        choice = choose::follow(shop, model, &starts(scene, start, model)?)?;
    }
    let (followed, needs_third) =
        (choice.is_some(), options.domain == Domain::Plane && !scene.has_three_viewpoints());
    if !followed && needs_third {
        return Err(error!(
            Ambiguous,
            "ambiguous: two views never determine a closed surface, since many fit them exactly. Add a third"
        ));
    } else if !followed {
        choice = choose::find(shop, &options.models()?)?;
    }
    let choose::Choice { best, rival_distance } = choice.ok_or_else(nothing_near)?;
    let best = if options.domain.is_patch() && best.is_clean { best.settled(shop)? } else { best };
    check_rms(
        scene,
        best.model,
        &best.end.matches,
        (REFUSED_RMS * SIZE).max(REFUSED_LEVELS * scene.noise.level),
    )?;
    // The size is two units.
    let (from_noise, rival) = (0.5 * best.predicted_error(shop)?, 0.5 * rival_distance);
    let warnings = Warnings {
        underdetermined: from_noise > DOUBTFUL_ERROR || from_noise.is_nan(),
        ambiguous: rival > DISTANT_RIVAL || needs_third,
        misfit: !best.is_clean,
        contradictory: false,
    };
    let (estimate, matches) = (&best.end.estimate, &best.end.matches);
    Outcome {
        model: best.model,
        estimate,
        matches,
        predicted_error: from_noise.max(rival),
        warnings,
        followed,
    }
    .summarise(scene, views)
}
