//! Refuses samples on a line or a conic. Infinitely many maps have those in their contour.

use crate::contour::numeric::{Dense, Planar, TINY, forms, median, quantile, spread, sqrt, square};
use crate::contour::prepare::Data;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};

pub(super) fn refuse(data: &Data, noise: f64) -> Result<()> {
    let points =
        Buffer::collect(spread(data.working.len(), 100).map(|i| data.working[i].position))?;
    for (degree, shape) in [(1, "a straight line"), (2, "a circle or another conic")] {
        if misfit(&points, degree)? <= 2.0 * noise {
            return Err(error!(
                NoFit,
                "no fit: to within their noise the points lie on {shape}, which determines no map"
            ));
        }
    }
    Ok(())
}

/// The distance from a robustly fitted curve of this degree that 80% of the points stay within.
fn misfit(points: &[Planar], degree: usize) -> Fallible<f64> {
    let rows =
        Buffer::try_collect(points.iter().map(|p| forms::basis_values(degree, p.homogeneous().0)))?;
    let mut weights = Buffer::filled(points.len(), 1.0)?;
    let mut distances = weights.try_clone()?;
    for _ in 0..6 {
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
        weights
            .iter_mut()
            .zip(&distances)
            .for_each(|(weight, d)| *weight = 1.0 / (1.0 + square(d / scale)));
    }
    quantile(distances, 0.8)
}
