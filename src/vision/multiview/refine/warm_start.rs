//! Starts from a given surface, such as that of the previous frame.

use super::estimate::Estimate;
use super::family::SurfaceFamily;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::multiview::input::Scene;
use crate::vision::numeric::{Vec3, Vec4, mean};
use crate::vision::surface::{Grid, Surface};

/// Two starts in the scene's units: the surface as it is, and centred on the outlines.
pub(crate) fn warm_starts(
    scene: &Scene,
    start: &Surface,
    family: SurfaceFamily,
) -> Result<[Estimate; 2]> {
    /// Steps of the grid on which its middle is taken.
    const STEPS: usize = 8;
    let own = SurfaceFamily::new(start.domain(), start.degree(), start.is_rational_patch());
    let mut coefficients = scene.to_scene_units(start)?;
    if own != family {
        coefficients = family.convert(own, &coefficients)?;
    }
    // The priors take W to be about 1.
    let samples = start.sample(&Grid::points(start.domain(), STEPS)?)?;
    if own == family || family.is_rational {
        let weight = mean(samples.iter().map(|sample| sample.point[3]));
        coefficients.iter_mut().for_each(|point| *point = *point * (1.0 / weight));
    }
    let middle = [0, 1, 2].map(|axis| {
        let places = samples
            .iter()
            .map(|sample| (sample.point.affine()[axis] - scene.centre[axis]) / scene.radius);
        0.5 * (places.clone().fold(f64::INFINITY, f64::min)
            + places.fold(f64::NEG_INFINITY, f64::max))
    });
    let shift = |point: &Vec4| *point - (Vec3::from(middle) * point[3]).extended(0.0);
    let moved = Buffer::collect(coefficients.iter().map(shift))?;
    Ok([Estimate::new(coefficients, scene.views.len())?, Estimate::new(moved, scene.views.len())?])
}
