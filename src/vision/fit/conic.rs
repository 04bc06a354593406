//! The algebraic fit of a line or a conic to points of order one.

use crate::memory::Fallible;
use crate::vision::numeric::{Dense, Mat3, Vec2, forms};

/// The curve of degree 1 or 2 whose values at the points, each times its weight, are least. It is
/// given as the symmetric matrix of the conic, or of the line together with that at infinity.
pub fn fit(points: &[Vec2], weights: &[f64], degree: usize) -> Fallible<Mat3> {
    let basis = forms::weights(degree)?;
    let mut rows = Dense::zero(points.len(), basis.len())?;
    for (i, (point, weight)) in points.iter().zip(weights).enumerate() {
        forms::monomial_values(degree, point.homogeneous().0, &mut rows[i]);
        rows[i]
            .iter_mut()
            .zip(&basis)
            .for_each(|(entry, factor)| *entry = weight * *entry * factor);
    }
    let form = forms::from_weighted(degree, &rows.kernel(1)?[0])?;
    Ok(Mat3::of_quadratic(match *form.coefficients() {
        [a, b, c] => [0.0, 0.0, a, 0.0, b, c],
        ref conic => core::array::from_fn(|i| conic[i]),
    }))
}
