//! The map from coordinates of the source.
//!
//! On the curve F(s, t) is proportional to (x, y, 1), and its derivatives lie on the tangent line.
//! Both conditions are linear in F.

use super::Coordinates;
use crate::control::Control;
use crate::error::Result;
use crate::general::functions::Functions;
use crate::general::model::Shape;
use crate::general::spaces::relations;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// The exponents of s and t in the monomials of a map, with those of t running fastest.
pub(super) fn exponents(shape: Shape) -> Fallible<Buffer<[usize; 2]>> {
    let ([a, b], total) = match shape {
        Shape::Plane { degree, .. } => ([degree; 2], degree),
        Shape::Patch { bidegree: [a, b], .. } => ([a, b], a + b),
    };
    Buffer::collect((0..=a).flat_map(|i| (0..=b.min(total - i)).map(move |j| [i, j])))
}

/// The coefficients of the three polynomials in the order of [`exponents`], if they are determined.
pub(super) fn solve(
    functions: &Functions,
    coordinates: &Coordinates,
    shape: Shape,
    control: &mut Control<'_>,
) -> Result<Option<Matrix>> {
    let (field, exponents) = (functions.field(), exponents(shape)?);
    let (count, len) = (exponents.len(), coordinates.width().min(functions.tangent().width()));
    let index = |monomial| exponents.binary_search(&monomial).unwrap_or(0);
    let direction = field.random(control.random());
    let (mut values, mut slopes) = (Matrix::from_rows(len, [&[1][..]])?, Matrix::zero(count, len)?);
    for (k, &[i, j]) in exponents.iter().enumerate().skip(1) {
        let (before, variable) = if j > 0 { (k - 1, 1) } else { (index([i - 1, 0]), 0) };
        let before = Matrix::from_rows(len, [values.row(before)])?;
        values.extend(
            functions.series_times(&before, coordinates.row(variable), len, control)?.rows(),
        )?;
        if i > 0 {
            field.axpy(slopes.row_mut(k), i as u64, values.row(index([i - 1, j])));
        }
        if j > 0 {
            field.axpy(slopes.row_mut(k), field.mul(direction, j as u64), values.row(k - 1));
        }
    }

    // The three blocks of columns are F₀ − xF₂, F₁ − yF₂ and ℓ · dF.
    let mut system = Matrix::zero(3 * count, 3 * len)?;
    let mut place = |form: usize, block: usize, sign: u64, part: &Matrix| {
        for (k, row) in part.rows().enumerate() {
            field.axpy(&mut system.row_mut(form * count + k)[block * len..], sign, row);
        }
    };
    for (form, coordinate) in functions.coordinates().rows().enumerate().take(2) {
        place(form, form, 1, &values);
        place(2, form, field.neg(1), &functions.series_times(&values, coordinate, len, control)?);
    }
    for (form, tangent) in functions.tangent().rows().enumerate() {
        place(form, 2, 1, &functions.series_times(&slopes, tangent, len, control)?);
    }
    let solutions = relations(field, &system, control)?;
    if solutions.height() != 1 {
        return Ok(None);
    }
    Ok(Some(Matrix::from_rows(count, solutions.row(0).chunks(count))?))
}
