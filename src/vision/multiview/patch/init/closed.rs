//! Random starts and perturbations of closed surfaces on the plane.

use super::support::SupportPlanes;
use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::refine::{Estimate, Refiner, SurfaceFamily};
use crate::vision::numeric::{Vec4, gaussian, uniform};
use crate::vision::surface::Domain;

/// Random starts of the supporting planes' fit for each start here.
const SUPPORT_STARTS: usize = 4;
/// In units: the noise that is added to the coefficients of a quadratic start for a higher degree,
const START_DEVIATION: f64 = 0.2;
/// and the range of that for a hop.
const HOP_DEVIATION: [f64; 2] = [0.06, 0.18];

fn add_noise(coefficients: &mut [Vec4], deviation: f64, random: &mut Random) {
    for point in coefficients {
        point.0[..3].iter_mut().for_each(|entry| *entry += deviation * gaussian(random));
    }
}

/// A quadratic surface within the outlines' convex hulls. For a higher degree it is perturbed.
pub(super) fn start(
    refiner: &mut Refiner<'_, '_>,
    family: SurfaceFamily,
    supports: &mut SupportPlanes,
) -> Result<Estimate> {
    let random = refiner.control.random();
    let mut coefficients =
        supports.fit(if family.degree > 2 { 1 } else { SUPPORT_STARTS }, random)?;
    if family.degree > 2 {
        let quadratic = SurfaceFamily::new(Domain::Plane, 2, false);
        coefficients =
            SurfaceFamily { is_rational: false, ..family }.convert(quadratic, &coefficients)?;
        add_noise(&mut coefficients, START_DEVIATION, random);
    }
    Ok(Estimate::new(coefficients, refiner.scene.views.len())?)
}

pub(super) fn perturb(coefficients: &[Vec4], random: &mut Random) -> Fallible<Buffer<Vec4>> {
    let mut perturbed = Buffer::from_slice(coefficients)?;
    add_noise(&mut perturbed, uniform(random, HOP_DEVIATION[0], HOP_DEVIATION[1]), random);
    Ok(perturbed)
}
