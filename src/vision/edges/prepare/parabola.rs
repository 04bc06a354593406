//! Least-squares parabolas over the principal axis of a few points, which may be unevenly spaced.

use crate::vision::numeric::{Mat3, Vec2, Vec3, mean, sqrt, square};

/// Fewer points say little about the curvature, which then gets a ridge penalty of this weight.
pub(super) const ENOUGH_POINTS: usize = 5;
const CURVATURE_RIDGE: f64 = 0.3;
/// Keeps the parabola through coinciding points finite.
const RIDGE: f64 = 1e-9;

/// The parabola that fits a few neighbouring points best.
#[derive(Clone, Copy)]
pub(super) struct Parabola {
    origin: Vec2,
    /// The unit direction of the abscissa.
    axis: Vec2,
    /// From lengths to the abscissa.
    scale: f64,
    coefficients: Vec3,
    /// The weight of a point at the origin in its own fitted value, from 0 to 1.
    pub leverage: f64,
    /// The RMS distance of the points.
    pub misfit: f64,
}

impl Parabola {
    pub fn through(points: &[Vec2], origin: Vec2) -> Option<Self> {
        // The main direction, which also serves around a cusp, where the chord does not.
        let chord = *points.last()? - *points.first()?;
        let offsets = points.iter().map(|&point| point - origin);
        let axis =
            offsets.clone().fold(Vec2::ZERO, |sum, v| sum + v.facing(sum)).unit().facing(chord);
        let scale = 1.0 / sqrt(mean(offsets.clone().map(Vec2::norm_squared)));
        // The sums of x and x², of x³ and x⁴, and of the height times 1, x and x².
        let (mut low, mut high, mut moments) = (Vec2::ZERO, Vec2::ZERO, Vec3::ZERO);
        for offset in offsets {
            let x = offset.dot(axis) * scale;
            let powers = Vec2::from([x, x * x]);
            (low, high) = (low + powers, high + powers * (x * x));
            moments = moments + Vec3::from([1.0, x, x * x]) * axis.cross(offset);
        }
        let straightening = if points.len() < ENOUGH_POINTS { CURVATURE_RIDGE } else { 0.0 };
        let inverse = Mat3([
            [points.len() as f64, low[0], low[1]].into(),
            [low[0], low[1] + RIDGE, high[0]].into(),
            [low[1], high[0], high[1] + RIDGE + straightening].into(),
        ])
        .inverse();
        let (coefficients, leverage) = (inverse.apply(moments), inverse.0[0][0]);
        let parabola = Self { origin, axis, scale, coefficients, leverage, misfit: 0.0 };
        let misfit = sqrt(mean(points.iter().map(|&point| parabola.squared_distance(point))));
        misfit.is_finite().then_some(Self { misfit, ..parabola })
    }

    /// How far a point lies above the parabola, and the slope there.
    #[inline]
    fn height_and_slope(&self, point: Vec2) -> (f64, f64) {
        let (offset, [a, b, c]) = (point - self.origin, self.coefficients.0);
        let x = offset.dot(self.axis) * self.scale;
        (self.axis.cross(offset) - (a + x * (b + x * c)), (b + 2.0 * c * x) * self.scale)
    }

    #[inline]
    fn squared_distance(&self, point: Vec2) -> f64 {
        let (height, slope) = self.height_and_slope(point);
        square(height) / (1.0 + square(slope))
    }

    pub fn distance(&self, point: Vec2) -> f64 {
        sqrt(self.squared_distance(point))
    }

    pub fn tangent(&self, point: Vec2) -> Vec2 {
        (self.axis + self.axis.perpendicular() * self.height_and_slope(point).1).unit()
    }
}
