//! Samples on a line or a conic. Infinitely many maps have those in their contour.

use super::assess::{INLIER_LEVELS, NOISE_MARGIN};
use crate::error::{Error, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use crate::vision::edges::prepare::Data;
use crate::vision::numeric::{
    Dense, Loss, Mat3, Vec2, forms, median, robust_deviation, spread, square,
};

/// Enough points for the five unknowns of a conic.
const POINTS: usize = 200;

/// Rounds of reweighting under a Cauchy loss, whose scale is this many median distances and at
/// least that of rounding.
const ROUNDS: usize = 6;
const LOSS_SCALE: f64 = 2.0;
const ROUNDING: f64 = 1e-15;

/// A scale of this many noise levels will not shrink to the noise.
const HOPELESS: f64 = 20.0;

/// The share of the points that must be inliers of the curve.
const LEAST_INLIERS: f64 = 0.97;

/// What the spare unknowns of a map gain by chance, in squared noise levels: for each outlier,
/// which they may catch, and for each sample, of which at least so many are counted.
const GAIN_PER_OUTLIER: f64 = 4.0;
const GAIN_PER_SAMPLE: f64 = 0.11;
const LEAST_COUNTED: usize = 400;

/// A line or a conic that leaves no more than the noise on the chains.
pub(super) struct SimpleCurve {
    degree: usize,
    /// The symmetric matrix of the conic, or of the line together with that at infinity.
    matrix: Mat3,
}

impl SimpleCurve {
    fn new(form: &Form<f64>) -> Self {
        let degree = form.degree();
        let coefficients = match *form.coefficients() {
            [a, b, c] => [0.0, 0.0, a, 0.0, b, c],
            ref conic => core::array::from_fn(|i| conic[i]),
        };
        Self { degree, matrix: Mat3::of_quadratic(coefficients) }
    }

    pub fn find(data: &Data, noise: f64) -> Fallible<Option<Self>> {
        // Chains are free of scattered outliers.
        let points = match data.noise {
            Some(_) => Buffer::collect(
                spread(data.guide.len(), POINTS).map(|i| data.guide[i].target.position),
            )?,
            None => Buffer::collect(
                spread(data.working.len(), POINTS).map(|i| data.working[i].position),
            )?,
        };
        Self::fit(&points, 1, noise)?
            .map_or_else(|| Self::fit(&points, 2, noise), |line| Ok(Some(line)))
    }

    fn fit(points: &[Vec2], degree: usize, noise: f64) -> Fallible<Option<Self>> {
        let basis = forms::weights(degree)?;
        let mut rows = Dense::zero(points.len(), basis.len())?;
        for (i, point) in points.iter().enumerate() {
            forms::monomial_values(degree, point.homogeneous().0, &mut rows[i]);
        }
        let mut weights = Buffer::filled(points.len(), 1.0)?;
        for round in 0..ROUNDS {
            let kernel = Dense::from_fn(points.len(), basis.len(), |i, j| {
                weights[i] * rows[i][j] * basis[j]
            })?
            .kernel(1)?;
            let curve = Self::new(&forms::from_weighted(degree, &kernel[0])?);
            let distances = Buffer::collect(points.iter().map(|&point| curve.distance(point)))?;
            let near =
                distances.iter().filter(|&&distance| distance <= INLIER_LEVELS * noise).count();
            if near as f64 >= LEAST_INLIERS * points.len() as f64
                && robust_deviation(&distances)? <= NOISE_MARGIN * noise
            {
                return Ok(Some(curve));
            }
            let scale = LOSS_SCALE * median(distances.iter().copied())? + ROUNDING;
            if round > 0 && scale > HOPELESS * noise {
                break;
            }
            weights
                .iter_mut()
                .zip(&distances)
                .for_each(|(weight, d)| *weight = Loss::Cauchy(scale).weight(square(*d)));
        }
        Ok(None)
    }

    /// To first order.
    fn distance(&self, point: Vec2) -> f64 {
        self.matrix.distance_from_conic(point)
    }

    pub fn is_line(&self) -> bool {
        self.degree == 1
    }

    /// Whether a contour at these squared distances from the working samples explains them better
    /// than chance allows. That of a quadratic map can be an ellipse but for one small feature.
    pub fn is_beaten_by(
        &self,
        squared: impl Iterator<Item = f64>,
        data: &Data,
        noise: f64,
    ) -> bool {
        let loss = |squared: f64| (squared / square(noise)).min(square(INLIER_LEVELS));
        let gains =
            data.working.iter().zip(squared).map(|(target, squared)| {
                loss(square(self.distance(target.position))) - loss(squared)
            });
        let outliers = data
            .working
            .iter()
            .filter(|target| self.distance(target.position) > INLIER_LEVELS * noise)
            .count();
        gains.sum::<f64>()
            > GAIN_PER_OUTLIER * outliers as f64
                + GAIN_PER_SAMPLE * data.working.len().max(LEAST_COUNTED) as f64
    }

    pub fn refusal(&self) -> Error {
        let shape = if self.is_line() { "a straight line" } else { "a circle or another conic" };
        error!(
            NoFit,
            "no fit: to within their noise the points lie on {shape}, which determines no map"
        )
    }
}
