//! Brings the surface of another frame into a scene.

use super::model::SurfaceFamily;
use super::refine::Estimate;
use super::scene::Scene;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::{Vec3, Vec4, mean};
use crate::vision::surface::{Grid, Surface};

/// A start as it is, and moved to the middle of the outlines.
pub(super) fn starts(
    scene: &Scene,
    start: &Surface,
    model: SurfaceFamily,
) -> Result<[Estimate; 2]> {
    /// Steps of the grid on which its middle is taken.
    const STEPS: usize = 8;
    let own = SurfaceFamily::new(start.domain(), start.degree(), start.is_rational_patch());
    let mut coefficients = scene.enter(start)?;
    if own != model {
        coefficients = model.adopt(own, &coefficients, |point| point)?;
    }
    // The priors take W to be about 1.
    let touches = start.touches(&Grid::points(start.domain(), STEPS)?)?;
    if own == model || model.is_rational {
        let weight = mean(touches.iter().map(|touch| touch.point[3]));
        coefficients.iter_mut().for_each(|point| *point = *point * (1.0 / weight));
    }
    let middle = [0, 1, 2].map(|axis| {
        let places = touches
            .iter()
            .map(|touch| (touch.point.affine()[axis] - scene.centre[axis]) / scene.radius);
        0.5 * (places.clone().fold(f64::INFINITY, f64::min)
            + places.fold(f64::NEG_INFINITY, f64::max))
    });
    let shift = |point: &Vec4| *point - (Vec3::from(middle) * point[3]).extended(0.0);
    let moved = Buffer::collect(coefficients.iter().map(shift))?;
    Ok([Estimate::new(coefficients, scene.views.len())?, Estimate::new(moved, scene.views.len())?])
}
