//! Checks a starting map, and brings it into the source coordinates that the prior needs.

use crate::error::{Result, error};
use crate::poly::form::triple;
use crate::vision::fit::opaque::prior::{centre_and_radius, is_bounded, lattice};
use crate::vision::numeric::{Mat3, Vec2, forms, mean};
use crate::vision::real_map::RealMap;
use crate::vision::real_map::evaluator::MapEvaluator;

/// Corner weights that differ by more than this factor come from a scaling of the variables, not
/// from depth.
const UNEVEN_WEIGHTS: f64 = 2.0;

/// The start in source coordinates in which its last form is about 1 all over the domain, as the
/// prior wants it, with the centre and RMS radius of its image.
pub fn normalized(given: &RealMap, is_patch: bool) -> Result<(MapEvaluator, (Vec2, f64))> {
    let largest =
        given.forms()[2].coefficients().iter().fold(f64::MIN_POSITIVE, |most, c| most.max(c.abs()));
    let map = MapEvaluator::new(triple(|k| given.forms()[k].map(|c| c / largest))?)?;
    let last = &map.forms()[2];
    let substitution = if is_patch {
        let weights = Mat3::IDENTITY.0.map(|corner| forms::evaluate(last, corner.0).abs());
        let uneven = weights.iter().any(|a| weights.iter().any(|b| *a > UNEVEN_WEIGHTS * b));
        Mat3::diagonal(weights.map(|weight| {
            if uneven { libm::pow(weight, -1.0 / given.degree() as f64) } else { 1.0 }
        }))
    } else {
        *MapEvaluator::new(triple(|_| last.try_clone())?)?.balanced()?.source()
    };
    let map = map.substituted(&substitution)?;
    let usual = mean(lattice(is_patch).map(|point| forms::evaluate(&map.forms()[2], point.0)));
    let map = map.transformed(&Mat3::IDENTITY.scaled(1.0 / usual))?;
    let (centre, radius) = centre_and_radius(&map, is_patch);
    if !(is_bounded(&map, is_patch) && radius > 0.0 && radius.is_finite()) {
        return Err(error!(
            InvalidInput,
            "the starting map is no picture of a bounded surface: its third form must not vanish {}",
            if is_patch { "where s, t, u ≥ 0" } else { "anywhere" }
        ));
    }
    Ok((map, (centre, radius)))
}
