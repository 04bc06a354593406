//! Samples on a line or a conic. Infinitely many maps have those in their contour.

use super::{INLIER_LEVELS, NOISE_MARGIN};
use crate::error::{Error, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::PreparedSamples;
use crate::vision::fit::conic;
use crate::vision::numeric::{Loss, Mat3, Vec2, median, robust_deviation, spread, square};

/// Enough points for the five unknowns of a conic.
const POINTS: usize = 200;

/// Rounds of reweighting under a Cauchy loss, whose scale is this many median distances and at
/// least that of rounding.
const ROUNDS: usize = 6;
const LOSS_SCALE: f64 = 2.0;
const ROUNDING: f64 = 1e-15;

/// A scale of this many noise levels will not shrink to the noise.
const MAX_SCALE: f64 = 20.0;

/// The fraction of the points that must be inliers of the curve.
const MIN_INLIERS: f64 = 0.97;

/// What the spare unknowns of a map gain by chance, in squared noise levels: for each outlier,
/// which they may catch, and for each sample, of which at least so many are counted.
const GAIN_PER_OUTLIER: f64 = 4.0;
const GAIN_PER_SAMPLE: f64 = 0.11;
const MIN_COUNTED: usize = 400;

/// A line or a conic that leaves no more than the noise on the chains.
pub struct LineOrConic {
    degree: usize,
    /// The symmetric matrix of the conic, or of the line together with that at infinity.
    matrix: Mat3,
}

impl LineOrConic {
    pub fn find(data: &PreparedSamples, noise: f64) -> Fallible<Option<Self>> {
        // Chains are free of scattered outliers.
        let points = match data.noise {
            Some(_) => Buffer::collect(
                spread(data.chained.len(), POINTS).map(|i| data.chained[i].target.position),
            )?,
            None => Buffer::collect(
                spread(data.working.len(), POINTS).map(|i| data.working[i].position),
            )?,
        };
        Self::fit(&points, 1, noise)?
            .map_or_else(|| Self::fit(&points, 2, noise), |line| Ok(Some(line)))
    }

    fn fit(points: &[Vec2], degree: usize, noise: f64) -> Fallible<Option<Self>> {
        let mut weights = Buffer::filled(points.len(), 1.0)?;
        for round in 0..ROUNDS {
            let curve = Self { degree, matrix: conic::fit(points, &weights, degree)? };
            let distances = Buffer::collect(points.iter().map(|&point| curve.distance(point)))?;
            let near =
                distances.iter().filter(|&&distance| distance <= INLIER_LEVELS * noise).count();
            if near as f64 >= MIN_INLIERS * points.len() as f64
                && robust_deviation(&distances)? <= NOISE_MARGIN * noise
            {
                return Ok(Some(curve));
            }
            let scale = LOSS_SCALE * median(distances.iter().copied())? + ROUNDING;
            if round > 0 && scale > MAX_SCALE * noise {
                break;
            }
            weights
                .iter_mut()
                .zip(&distances)
                .for_each(|(weight, d)| *weight = Loss::Cauchy(scale).weight(square(*d)));
        }
        Ok(None)
    }

    /// The Sampson distance.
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
        data: &PreparedSamples,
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
                + GAIN_PER_SAMPLE * data.working.len().max(MIN_COUNTED) as f64
    }

    pub fn refusal(&self) -> Error {
        let shape = if self.is_line() { "a straight line" } else { "a circle or another conic" };
        error!(
            NoFit,
            "no fit: to within their noise the points lie on {shape}, which determines no map"
        )
    }
}
