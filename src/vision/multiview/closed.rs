//! Starts and hops for closed surfaces on the plane, and the passes that draw them in.

use super::judge::rough_rms;
use super::model::SurfaceFamily;
use super::refine::{Estimate, Evaluation};
use super::support::Supports;
use super::workshop::{Pass, Pull, Workshop};
use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Vec4, gaussian, uniform};
use crate::vision::surface::Domain;

/// Random starts of the supporting planes' fit for each start here.
const SUPPORT_STARTS: usize = 4;
/// In units: how far the coefficients of a quadratic start are shaken for a higher degree,
const START_SHAKE: f64 = 0.2;
/// and the range of that for a hop.
const HOP_SHAKE: [f64; 2] = [0.06, 0.18];
/// In nominal pixels. W moves only below this rough RMS: before, it lets wrong surfaces look good.
const FREE_WEIGHT_RMS: f64 = 1.5;

const FAR: Pass = Pass {
    grid: 10,
    spacing: 50.0,
    scale: 30.0,
    wrong_side: 30.0,
    pull: Pull::Start(1000.0),
    steps: 10,
    tolerance: 0.02,
    frees_cameras: false,
};

/// They draw in any surface that is tens of pixels off, and change it no more than they must.
pub(super) const NEARER: [Pass; 3] = [
    FAR,
    Pass { scale: 8.0, wrong_side: 15.0, pull: Pull::Start(100.0), ..FAR },
    Pass {
        grid: 12,
        scale: 3.0,
        wrong_side: 5.0,
        pull: Pull::Start(10.0),
        steps: 12,
        frees_cameras: true,
        ..FAR
    },
];

fn shake(coefficients: &mut [Vec4], size: f64, random: &mut Random) {
    for point in coefficients {
        point.0[..3].iter_mut().for_each(|entry| *entry += size * gaussian(random));
    }
}

/// A quadratic surface within the outlines' convex hulls; for a higher degree, shaken.
pub(super) fn start(
    shop: &mut Workshop<'_, '_>,
    model: SurfaceFamily,
    supports: &mut Supports,
) -> Result<Estimate> {
    let random = shop.control.random();
    let mut coefficients =
        supports.fit(if model.degree > 2 { 1 } else { SUPPORT_STARTS }, random)?;
    if model.degree > 2 {
        let quadratic = SurfaceFamily::new(Domain::Plane, 2, false);
        coefficients = SurfaceFamily { is_rational: false, ..model }.adopt(
            quadratic,
            &coefficients,
            |point| point,
        )?;
        shake(&mut coefficients, START_SHAKE, random);
    }
    Ok(Estimate::new(coefficients, shop.scene.views.len())?)
}

pub(super) fn hop(coefficients: &[Vec4], random: &mut Random) -> Fallible<Buffer<Vec4>> {
    let mut hopped = Buffer::from_slice(coefficients)?;
    shake(&mut hopped, uniform(random, HOP_SHAKE[0], HOP_SHAKE[1]), random);
    Ok(hopped)
}

/// W stays fixed until the surface is near.
pub(super) fn draw_in(
    shop: &mut Workshop<'_, '_>,
    model: SurfaceFamily,
    start: &Estimate,
) -> Result<Option<Evaluation>> {
    let [first, second, last] = NEARER;
    if model.degree == 2 {
        return shop.refine_through(model, start, &[second, last]);
    }
    match shop.refine_through(
        SurfaceFamily { is_rational: false, ..model },
        start,
        &[first, second, last],
    )? {
        Some(near) if rough_rms(&near) < FREE_WEIGHT_RMS => {
            shop.refine(model, &near.estimate, &last)
        }
        far => Ok(far),
    }
}
