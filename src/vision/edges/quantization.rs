//! What the digits of the samples tell of how they were made, and so of the errors that
//! neighbours share.

use super::samples::Sample;

/// In pixels. Rounding errs alike for neighbours wherever the contour follows the grid, and a
/// tracer's interpolation errs with the contour's phase on the grid.
const ROUNDING_BIAS: f64 = 0.15;
const TRACING_BIAS: f64 = 0.06;

/// Edge detectors blur cusps and crossings over this many pixels.
const DETECTOR_BLUR: f64 = 3.0;

/// This fraction of a tracer's points lie on grid lines; it may add a few of its own.
const ON_GRID: f64 = 0.95;

#[derive(Clone, Copy, PartialEq)]
pub enum Quantization {
    /// Whole pixels, up to a shift.
    Whole,
    /// Crossings with the lines of the grid, as marching squares and sub-pixel detectors give.
    Traced,
    Free,
}

impl Quantization {
    pub fn of(samples: &[Sample]) -> Self {
        let is_whole = |x: f64| x == libm::round(x);
        let Some(first) = samples.first() else { return Self::Free };
        if samples
            .iter()
            .all(|sample| (0..2).all(|a| is_whole(sample.position[a] - first.position[a])))
        {
            return Self::Whole;
        }
        // Pixel centres lie at whole numbers or at halves.
        let on_grid =
            samples.iter().filter(|sample| sample.position.iter().any(|x| is_whole(2.0 * x)));
        if on_grid.count() as f64 >= ON_GRID * samples.len() as f64 {
            Self::Traced
        } else {
            Self::Free
        }
    }

    /// The RMS error in pixels that neighbours may share.
    pub fn bias(self) -> f64 {
        match self {
            Self::Whole => ROUNDING_BIAS,
            Self::Traced => TRACING_BIAS,
            Self::Free => 0.0,
        }
    }

    /// How far in pixels the samples may stray at a cusp or a crossing.
    pub fn blur(self) -> f64 {
        if self == Self::Free { 0.0 } else { DETECTOR_BLUR }
    }
}
