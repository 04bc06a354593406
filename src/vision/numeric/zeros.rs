//! Complex zeros of polynomials and of systems of forms, as eigenvalues.

use super::forms::{evaluate, norm, product_index, variable, weight, weights};
use super::{Complex, ComplexPoint, Dense, Mat3, Schur, Vec3};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, monomial_count, monomials};
use core::f64::consts::TAU;

/// The roots of a polynomial given from its constant term up, or none if they are not found.
pub fn roots(coefficients: &[Complex]) -> Fallible<Buffer<Complex>> {
    let degree = coefficients.len() - 1;
    let companion = |i: usize, j: usize| match i {
        0 => coefficients[degree - 1 - j] / coefficients[degree] * -1.0,
        _ => f64::from(u8::from(i == j + 1)).into(),
    };
    let Some(schur) = Schur::new(degree, false, companion)? else { return Ok(Buffer::new()) };
    Buffer::collect((0..degree).map(|k| schur.eigenvalue(k)))
}

/// The unit points where a curve meets the line through `a` and `b`.
pub fn on_line(form: &Form<f64>, [a, b]: [ComplexPoint; 2]) -> Fallible<Buffer<ComplexPoint>> {
    let count = form.degree() + 1;
    let unity =
        Buffer::collect((0..count).map(|k| Complex::from_angle(TAU * k as f64 / count as f64)))?;
    let values = Buffer::collect(unity.iter().map(|&z| evaluate(form, a.plus(z, b).0)))?;
    let coefficient = |j: usize| (0..count).map(|k| values[k] * unity[j * k % count].conj()).sum();
    let roots = roots(&Buffer::collect((0..count).map(coefficient))?)?;
    Buffer::collect(roots.iter().map(|&z| a.plus(z, b).unit()))
}

/// The `count` common zeros of `forms`, with multiplicity, or none if they are not found.
///
/// The multiples of the forms must have codimension `count` in both `degree` and `degree - 1`.
/// Points are scaled so that `chart` is 1 on them, so it must vanish on none.
pub fn common(
    forms: &[Form<f64>],
    degree: usize,
    count: usize,
    chart: Vec3,
) -> Fallible<Buffer<ComplexPoint>> {
    let top = weights(degree)?;
    let mut multiples = Dense::new(monomial_count(degree));
    for form in forms {
        let size = norm(form);
        for factor in monomials(degree - form.degree()) {
            let (row, scale) = (multiples.add_row()?, weight(factor) / size);
            for (e, c) in form.terms() {
                let place = product_index(e, factor);
                row[place] = c * scale / top[place];
            }
        }
    }
    // The kernel is spanned by the evaluations at the zeros. Multiplying the monomials of one
    // degree less by a linear form scales each evaluation by the value of that form.
    let evaluations = multiples.kernel(count)?;
    let [second, third] = chart.tangents();
    let axes = Mat3([chart, second, third]);
    let mut shifts = Dense::new(3 * count);
    for e in monomials(degree - 1) {
        let (places, scale) = ([0, 1, 2].map(|a| product_index(e, variable(a))), weight(e));
        let row = shifts.add_row()?;
        for (j, evaluation) in evaluations.rows().enumerate() {
            let shifted = axes.apply(places.map(|i| evaluation[i] * scale / top[i]).into());
            (0..3).for_each(|a| row[a * count + j] = shifted[a]);
        }
    }
    let quotients = shifts.pivoted_qr_solve(count, count)?;
    let second = Dense::from_fn(count, count, |i, j| -quotients[count + j][i])?;
    let Some(schur) = Schur::new(count, true, |i, j| (-quotients[j][i]).into())? else {
        return Ok(Buffer::new());
    };
    Buffer::collect((0..count).map(|k| {
        let local = [1.0.into(), schur.eigenvalue(k), schur.eigenvalue_of(&second, k)];
        ComplexPoint(local).transformed(&axes.transpose())
    }))
}
