//! The part of the image that a contour is asked for.

use crate::error::{Result, error};
use crate::vision::numeric::Vec2;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    min: [f64; 2],
    max: [f64; 2],
}

impl Window {
    /// The rectangle between the corner with the least coordinates and that with the greatest.
    pub fn new(min: [f64; 2], max: [f64; 2]) -> Result<Self> {
        if !(0..2).all(|a| min[a] < max[a] && (max[a] - min[a]).is_finite()) {
            return Err(error!(
                InvalidInput,
                "the window from {min:?} to {max:?} is empty or not finite"
            ));
        }
        Ok(Self { min, max })
    }

    /// The corner with the least coordinates.
    pub fn min(&self) -> [f64; 2] {
        self.min
    }

    /// The corner with the greatest coordinates.
    pub fn max(&self) -> [f64; 2] {
        self.max
    }

    /// Whether a point lies inside or on the border.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        (0..2).all(|a| (self.min[a]..=self.max[a]).contains(&point[a]))
    }

    /// The fractions of the way from `a` to `b` between which it lies within `margin` of the
    /// window.
    pub(crate) fn clip(&self, a: Vec2, b: Vec2, margin: f64) -> Option<(f64, f64)> {
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            let walls = [self.min[axis] - margin, self.max[axis] + margin];
            let [low, high] = walls.map(|wall| (wall - a[axis]) / (b[axis] - a[axis]));
            (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
        }
        (enter < leave).then_some((enter, leave))
    }
}
