//! The start: a ball in the middle of the scene.

use super::refine::sphere_family;
use crate::memory::Fallible;
use crate::vision::multiview::input::UNIT;
use crate::vision::multiview::refine::Estimate;
use crate::vision::numeric::sqrt;

/// In units. The ball lies within most objects' outlines.
const BALL_RADIUS: f64 = 0.6;
/// In nominal pixels: about how far it is from the outlines.
pub(super) const BALL_RMS: f64 = 0.2 * UNIT;

pub(super) fn ball(views: usize) -> Fallible<Estimate> {
    let mut ball = sphere_family(1).origin()?;
    // The harmonics of degree 1 are √3 times y, z and x.
    (0..3).for_each(|axis| ball[[3, 1, 2][axis]][axis] = BALL_RADIUS / sqrt(3.0));
    Estimate::new(ball, views)
}
