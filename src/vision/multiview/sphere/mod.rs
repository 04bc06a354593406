//! The estimator for everyday objects, as spherical harmonics. Its residuals come from the object's
//! shape far more than from noise.

mod coarse_to_fine;
mod init;
mod refine;
mod uncertainty;
mod validate;

use super::options::SurfaceOptions;
use super::refine::{Refiner, warm_starts};
use super::summary::{Solution, no_fit_error};
use crate::error::Result;
use refine::sphere_family;

pub(super) fn fit(refiner: &mut Refiner<'_, '_>, options: &SurfaceOptions<'_>) -> Result<Solution> {
    let (scene, mut found, mut dents) = (refiner.scene, None, None);
    if let Some(start) = options.start {
        let family = options.family_of(start);
        let levels =
            coarse_to_fine::track(refiner, family.degree, &warm_starts(scene, start, family)?)?;
        found = validate::last_embedded(levels, refiner.control)?
            .filter(|level| level.rms() <= validate::misfit_rms(scene.noise.level));
    }
    let followed = found.is_some();
    if !followed {
        let stops_early = options.degree.is_none();
        let levels =
            coarse_to_fine::fit_levels(refiner, &scene.all_views()?, options.degree, stops_early)?;
        dents = validate::known_dents(&levels)?;
        found = validate::last_embedded(levels, refiner.control)?;
    }
    let level = found.ok_or_else(no_fit_error)?;
    validate::check(scene, &level)?;
    let predicted_error = uncertainty::predicted_error(refiner, &level)?;
    Ok(Solution {
        warnings: validate::warnings(refiner, &level, dents, predicted_error)?,
        family: sphere_family(level.degree),
        estimate: level.estimate,
        matches: level.matches,
        predicted_error,
        followed,
    })
}
