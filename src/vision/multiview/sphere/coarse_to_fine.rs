//! Grows a ball into the object, by adding spherical harmonics a few degrees at a time.
//!
//! Nothing here is random. Each degree is stiffer than the next, so the surface takes the large
//! shapes first.

use super::init::{BALL_RMS, ball};
use super::refine::{FINEST_DEGREE, Level, fit_level, reprojection_rms};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::multiview::input::{SIZE, Silhouette, UNIT};
use crate::vision::multiview::refine::{Estimate, Refiner};
use crate::vision::numeric::square;

/// The degrees of the levels.
const DEGREES: [usize; 8] = [1, 2, 3, 4, 6, 8, 10, FINEST_DEGREE];
/// In nominal pixels: how far an object is taken to move between frames.
const MOVED_RMS: f64 = 0.02 * UNIT;
/// The outlines count as met once the RMS is within this, beyond their noise.
const TARGET_RMS: f64 = 5e-4 * SIZE;

/// The levels that could be fitted, up to `top` or else to the finest. With `stops_early`, they end
/// once the outlines are met.
pub(super) fn fit_levels(
    refiner: &mut Refiner<'_, '_>,
    views: &[&Silhouette],
    top: Option<usize>,
    stops_early: bool,
) -> Result<Buffer<Level>> {
    let (ball, mut levels) = (ball(views.len())?, Buffer::<Level>::new());
    let below = DEGREES.into_iter().filter(|&degree| top.is_none_or(|top| degree < top));
    for degree in below.chain(top) {
        let (start, start_rms) =
            levels.last().map_or((&ball, BALL_RMS), |last| (&last.estimate, last.rms()));
        if stops_early && square(start_rms) < square(TARGET_RMS) + square(refiner.scene.noise.white)
        {
            break;
        }
        let level = fit_level(refiner, views, degree, start, start_rms)?;
        levels.extend(level)?;
    }
    Ok(levels)
}

/// Up to two fits at one degree, the second from the first. They begin at the start that is nearest
/// to the outlines.
pub(super) fn track(
    refiner: &mut Refiner<'_, '_>,
    degree: usize,
    starts: &[Estimate],
) -> Result<Buffer<Level>> {
    let (views, mut nearest) = (refiner.scene.all_views()?, None);
    for start in starts {
        let start_rms = reprojection_rms(refiner, &views, degree, start)?;
        if nearest.is_none_or(|(least, _)| start_rms < least) {
            nearest = Some((start_rms, start));
        }
    }
    let Some((start_rms, start)) = nearest else { return Ok(Buffer::new()) };
    let Some(near) = fit_level(refiner, &views, degree, start, start_rms.max(MOVED_RMS))? else {
        return Ok(Buffer::new());
    };
    let nearer = fit_level(refiner, &views, degree, &near.estimate, near.rms())?;
    Ok(Buffer::collect([near].into_iter().chain(nearer))?)
}
