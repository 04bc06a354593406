//! Refuses samples on a line or a conic. Infinitely many maps have those in their contour.

use crate::contour::numeric::{
    Dense, Planar, TINY, forms, median, quantile, robust_deviation, spread, sqrt, square,
};
use crate::contour::prepare::Data;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};

pub(super) fn refuse(data: &Data, noise: f64) -> Result<()> {
    // Chains are free of scattered outliers.
    let points = match data.noise {
        Some(_) => {
            Buffer::collect(spread(data.guide.len(), 200).map(|i| data.guide[i].target.position))?
        }
        None => Buffer::collect(spread(data.working.len(), 200).map(|i| data.working[i].position))?,
    };
    for (degree, shape) in [(1, "a straight line"), (2, "a circle or another conic")] {
        if lie_on_curve(&points, degree, noise)? {
            return Err(error!(
                NoFit,
                "no fit: to within their noise the points lie on {shape}, which determines no map"
            ));
        }
    }
    Ok(())
}

/// Whether a robustly fitted curve of this degree leaves no more than the noise.
fn lie_on_curve(points: &[Planar], degree: usize, noise: f64) -> Fallible<bool> {
    let rows =
        Buffer::try_collect(points.iter().map(|p| forms::basis_values(degree, p.homogeneous().0)))?;
    let mut weights = Buffer::filled(points.len(), 1.0)?;
    let mut distances = weights.try_clone()?;
    for round in 0..6 {
        let kernel =
            Dense::from_fn(rows.len(), rows[0].len(), |i, j| weights[i] * rows[i][j])?.kernel(1)?;
        let curve = forms::from_weighted(degree, &kernel[0])?;
        let [by_x, by_y, _] = forms::gradient(&curve)?;
        for (distance, point) in distances.iter_mut().zip(points) {
            let [value, x, y] =
                [&curve, &by_x, &by_y].map(|form| forms::evaluate(form, point.homogeneous().0));
            *distance = value.abs() / sqrt(x * x + y * y + TINY);
        }
        let scale = 2.0 * median(distances.iter().copied())? + 1e-15;
        if round > 0 && scale > 20.0 * noise {
            return Ok(false);
        }
        weights
            .iter_mut()
            .zip(&distances)
            .for_each(|(weight, d)| *weight = 1.0 / (1.0 + square(d / scale)));
    }
    Ok(robust_deviation(distances.iter().copied())? <= 1.3 * noise
        && quantile(distances, 0.97)? <= 4.0 * noise)
}
