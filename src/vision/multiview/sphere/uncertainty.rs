//! Predicts the surface's error by leave-one-out cross-validation over the views.

use super::coarse_to_fine::fit_levels;
use super::refine::{Level, reprojection_rms};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::multiview::input::SIZE;
use crate::vision::multiview::refine::{Estimate, Refiner};
use crate::vision::numeric::{mean, spread, sqrt, square};

/// The fits go up to this degree, each without one of at most this many views.
const MAX_DEGREE: usize = 6;
const MAX_HELD_OUT: usize = 4;
/// On scans, the surface errs by about this fraction of the error in the held-out views.
const SURFACE_FRACTION: f64 = 0.5;

/// As a fraction of the object's size. It is infinite if no view can be spared.
pub(super) fn predicted_error(refiner: &mut Refiner<'_, '_>, found: &Level) -> Result<f64> {
    if !refiner.scene.has_three_viewpoints() {
        return Ok(f64::INFINITY);
    }
    Ok(SURFACE_FRACTION * held_out_rms(refiner, found)? / SIZE)
}

/// The RMS distance, in nominal pixels, by which fits without a view miss that view.
fn held_out_rms(refiner: &mut Refiner<'_, '_>, found: &Level) -> Result<f64> {
    let (scene, mut squares) = (refiner.scene, Buffer::new());
    let top = found.degree.min(MAX_DEGREE);
    for held_out in spread(scene.views.len(), MAX_HELD_OUT) {
        let mut others = scene.all_views()?;
        let view = others.remove(held_out);
        let Some(level) = fit_levels(refiner, &others, Some(top), true)?.pop() else {
            return Ok(f64::INFINITY);
        };
        let pose_deltas = Buffer::from_slice(&found.estimate.pose_deltas[held_out..=held_out])?;
        let estimate = Estimate { pose_deltas, ..level.estimate };
        squares.push(square(reprojection_rms(refiner, &[view], level.degree, &estimate)?))?;
    }
    Ok(sqrt(mean(squares.iter().copied())))
}
