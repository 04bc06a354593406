//! The estimator for Bézier patches, and for closed surfaces on the plane. Such a surface should
//! meet the outlines to within their noise.

mod basin_hopping;
mod init;
mod model_selection;
mod refine;
mod uncertainty;
mod validate;

use super::options::SurfaceOptions;
use super::refine::{Refiner, warm_starts};
use super::summary::{Solution, no_fit_error};
use crate::error::{Result, error};
use crate::vision::surface::Domain;

pub(super) fn fit(refiner: &mut Refiner<'_, '_>, options: &SurfaceOptions<'_>) -> Result<Solution> {
    let (scene, mut selection) = (refiner.scene, None);
    if let Some(start) = options.start {
        let family = options.family_of(start);
        selection = model_selection::track(refiner, family, &warm_starts(scene, start, family)?)?;
    }
    let followed = selection.is_some();
    let lacks_third_view = options.domain == Domain::Plane && !scene.has_three_viewpoints();
    if !followed && lacks_third_view {
        return Err(error!(
            Ambiguous,
            "ambiguous: two views never determine a closed surface, since many fit them exactly. Add a third"
        ));
    } else if !followed {
        selection = model_selection::find(refiner, &options.families()?)?;
    }
    let model_selection::Selection { mut best, rival_distance } =
        selection.ok_or_else(no_fit_error)?;
    if options.domain.is_patch() && best.is_valid {
        best = best.refit_with_adaptive_prior(refiner)?;
    }
    best.check(scene)?;
    // The object's size is two units.
    let (from_noise, from_rival) = (0.5 * best.predicted_error(refiner)?, 0.5 * rival_distance);
    Ok(Solution {
        warnings: best.warnings(from_noise, from_rival, lacks_third_view),
        family: best.family,
        estimate: best.fit.estimate,
        matches: best.fit.matches,
        predicted_error: from_noise.max(from_rival),
        followed,
    })
}
