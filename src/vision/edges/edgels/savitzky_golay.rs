//! Smooths a chain of evenly spaced points, and gives its tangents and curvatures.

use crate::vision::numeric::{Vec2, square};

/// Rounding to pixels leaves an RMS misfit of 0.3. More than this is a corner or texture.
const MAX_MISFIT: f64 = 0.5;
/// A chain that advances less than this for each point zigzags.
const MIN_SPEED: f64 = 0.6;
/// Beyond this curvature there is no direction.
const MAX_CURVATURE: f64 = 0.35;

/// A point of a chain after a Savitzky–Golay filter of degree 2: each coordinate is fitted by a
/// parabola in the number of the point.
pub struct SmoothedPoint {
    pub position: Vec2,
    pub velocity: Vec2,
    pub curvature: f64,
}

impl SmoothedPoint {
    /// In polynomials that are orthogonal on −`HALF`..=`HALF`, least squares are plain sums.
    #[inline]
    pub fn new<const HALF: usize>(chain: &[Vec2], at: usize) -> Option<Self> {
        let first = at.saturating_sub(HALF).min(chain.len().checked_sub(2 * HALF + 1)?);
        let mean_square = (HALF * (HALF + 1)) as f64 / 3.0;
        let basis = |i: usize| {
            let x = i as f64 - HALF as f64;
            [1.0, x, x * x - mean_square]
        };
        let window = &chain[first..][..2 * HALF + 1];
        let (mut sums, mut norms) = ([Vec2::ZERO; 3], [0.0; 3]);
        for (i, &point) in window.iter().enumerate() {
            for (k, value) in basis(i).into_iter().enumerate() {
                (sums[k], norms[k]) = (sums[k] + point * value, norms[k] + value * value);
            }
        }
        let [mean, slope, quadratic] = [0, 1, 2].map(|k| sums[k] * (1.0 / norms[k]));
        let fitted = |i: usize| mean + slope * basis(i)[1] + quadratic * basis(i)[2];
        let velocity = slope + quadratic * (2.0 * basis(at - first)[1]);
        let (speed, axis) = (slope.norm(), slope.unit());
        let misfits = window.iter().enumerate().map(|(i, &point)| axis.cross(point - fitted(i)));
        let misfit = misfits.map(square).sum::<f64>() / window.len() as f64;
        let curvature = 2.0 * axis.cross(quadratic).abs() / square(speed);
        (misfit < square(MAX_MISFIT) && speed > MIN_SPEED && curvature < MAX_CURVATURE)
            .then(|| Self { position: fitted(at - first), velocity, curvature })
    }
}
