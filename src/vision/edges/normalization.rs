//! Coordinates of order one, in which the samples surround the origin.

use super::samples::Sample;
use crate::memory::Fallible;
use crate::vision::numeric::{Mat3, Vec2, quantile};

/// A nominal pixel: the samples are scaled as if they filled an image 1000 pixels wide.
pub(crate) const PIXEL: f64 = 0.002;
/// The normalization ignores this fraction of the points on each side, which may be outliers.
const TRIMMED: f64 = 0.1;
/// The half-width of a typical contour, as a fraction of its trimmed width.
const HALF_WIDTH: f64 = 0.71;
/// Keeps the normalization of coinciding points finite.
const MIN_EXTENT: f64 = 1e-100;
/// The scale keeps six binary digits, since a shift of the samples changes its last ones.
const SCALE_STEPS: f64 = 64.0;

/// The similarity between pixels and normalized coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Normalization {
    pub centre: Vec2,
    /// Pixels in one unit.
    pub scale: f64,
}

impl Normalization {
    /// Depends on differences of points only, and not on their last digits, so that shifted
    /// samples are searched in the very same way.
    pub fn around(points: &[Sample]) -> Fallible<Self> {
        let (mut centre, mut extent) = (Vec2::ZERO, 0.0f64);
        for axis in 0..2 {
            let values = points.iter().map(|point| point.position[axis]);
            let (low, high) =
                (quantile(values.clone(), TRIMMED)?, quantile(values, 1.0 - TRIMMED)?);
            (centre[axis], extent) = (0.5 * low + 0.5 * high, extent.max(high - low));
        }
        let (mantissa, exponent) = libm::frexp(HALF_WIDTH * extent.max(MIN_EXTENT));
        Ok(Self {
            centre,
            scale: libm::ldexp(libm::round(mantissa * SCALE_STEPS) / SCALE_STEPS, exponent),
        })
    }

    pub fn normalize(&self, pixel: [f64; 2]) -> Vec2 {
        (Vec2::from(pixel) - self.centre) * (1.0 / self.scale)
    }

    pub fn to_pixels(self) -> Mat3 {
        let (s, [x, y]) = (self.scale, self.centre.0);
        Mat3([[s, 0.0, x].into(), [0.0, s, y].into(), [0.0, 0.0, 1.0].into()])
    }

    pub fn to_units(self) -> Mat3 {
        let (s, [x, y]) = (self.scale, self.centre.0);
        Mat3([[1.0, 0.0, -x].into(), [0.0, 1.0, -y].into(), [0.0, 0.0, s].into()])
    }
}
