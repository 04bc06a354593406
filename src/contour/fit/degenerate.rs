//! Samples on a line or a conic. Infinitely many maps have those in their contour.

use crate::contour::prepare::Data;
use crate::error::{Error, error};
use crate::memory::{Buffer, Fallible};
use crate::numeric::{Dense, Planar, TINY, forms, median, robust_deviation, spread, sqrt, square};
use crate::poly::Form;

/// A line or a conic that leaves no more than the noise on the chains.
pub(super) struct SimpleCurve {
    form: Form<f64>,
    gradient: [Form<f64>; 3],
}

impl SimpleCurve {
    pub fn find(data: &Data, noise: f64) -> Fallible<Option<Self>> {
        // Chains are free of scattered outliers.
        let points = match data.noise {
            Some(_) => Buffer::collect(
                spread(data.guide.len(), 200).map(|i| data.guide[i].target.position),
            )?,
            None => {
                Buffer::collect(spread(data.working.len(), 200).map(|i| data.working[i].position))?
            }
        };
        Self::fit(&points, 1, noise)?
            .map_or_else(|| Self::fit(&points, 2, noise), |line| Ok(Some(line)))
    }

    fn fit(points: &[Planar], degree: usize, noise: f64) -> Fallible<Option<Self>> {
        let rows = Buffer::try_collect(
            points.iter().map(|p| forms::basis_values(degree, p.homogeneous().0)),
        )?;
        let mut weights = Buffer::filled(points.len(), 1.0)?;
        for round in 0..6 {
            let kernel = Dense::from_fn(rows.len(), rows[0].len(), |i, j| weights[i] * rows[i][j])?
                .kernel(1)?;
            let form = forms::from_weighted(degree, &kernel[0])?;
            let curve = Self { gradient: forms::gradient(&form)?, form };
            let distances = Buffer::collect(points.iter().map(|&point| curve.distance(point)))?;
            let near = distances.iter().filter(|&&distance| distance <= 4.0 * noise).count();
            if 100 * near >= 97 * points.len()
                && robust_deviation(distances.iter().copied())? <= 1.3 * noise
            {
                return Ok(Some(curve));
            }
            let scale = 2.0 * median(distances.iter().copied())? + 1e-15;
            if round > 0 && scale > 20.0 * noise {
                break;
            }
            weights
                .iter_mut()
                .zip(&distances)
                .for_each(|(weight, d)| *weight = 1.0 / (1.0 + square(d / scale)));
        }
        Ok(None)
    }

    /// To first order.
    fn distance(&self, point: Planar) -> f64 {
        let [value, x, y] = [&self.form, &self.gradient[0], &self.gradient[1]]
            .map(|form| forms::evaluate(form, point.homogeneous().0));
        value.abs() / sqrt(x * x + y * y + TINY)
    }

    pub fn is_line(&self) -> bool {
        self.form.degree() == 1
    }

    /// Whether a contour at these squared distances from the working samples explains them better
    /// than chance allows. That of a quadratic map can be an ellipse but for one small feature.
    pub fn is_beaten_by(
        &self,
        squared: impl Iterator<Item = f64>,
        data: &Data,
        noise: f64,
    ) -> bool {
        let loss = |squared: f64| (squared / square(noise)).min(16.0);
        let gains =
            data.working.iter().zip(squared).map(|(target, squared)| {
                loss(square(self.distance(target.position))) - loss(squared)
            });
        let outliers = data
            .working
            .iter()
            .filter(|target| self.distance(target.position) > 4.0 * noise)
            .count();
        gains.sum::<f64>() > 4.0 * outliers as f64 + 0.11 * data.working.len().max(400) as f64
    }

    pub fn refusal(&self) -> Error {
        let shape = if self.is_line() { "a straight line" } else { "a circle or another conic" };
        error!(
            NoFit,
            "no fit: to within their noise the points lie on {shape}, which determines no map"
        )
    }
}
