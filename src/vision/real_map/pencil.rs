//! The quadratic maps that share a contour.
//!
//! The tangent lines of the contour form a cubic C. With H its Hessian, the maps are the
//! gradients of those cubics H + μC whose own Hessian is C again (Hoxhaj and Schicho).

use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, calculus, triple};
use crate::vision::numeric::forms::{self, inner, sum};
use crate::vision::numeric::{Complex, TINY, sort_by, sqrt, zeros};

/// A root whose imaginary part is a smaller fraction of it is real: a simple one is far more exact.
const IMAGINARY: f64 = 1e-9;

pub(crate) fn hessian(cubic: &Form<f64>) -> Fallible<Form<f64>> {
    calculus::hessian(&forms::Floats, cubic)
}

/// The cubic of the lines l for which l·F is a singular conic: the tangents of the contour of F.
pub(crate) fn dual_cubic(map: &[Form<f64>; 3]) -> Fallible<Form<f64>> {
    let second = triple(|k| {
        let first = forms::gradient(&map[k])?;
        triple(|a| forms::gradient(&first[a]))
    })?;
    let entry = |a: usize, b: usize| {
        Form::from_fn(1, |e| (0..3).map(|k| e[k] as f64 * second[k][a][b].coefficients()[0]).sum())
    };
    forms::determinant(&triple(|a| triple(|b| entry(a, b)))?)
}

/// The real cubics whose Hessian is a multiple of `cubic`: one or three, or none if it is degenerate.
pub(crate) fn potentials(cubic: &Form<f64>) -> Fallible<Buffer<Form<f64>>> {
    let unit = |form: &Form<f64>| {
        let factor = 1.0 / sqrt(inner(form, form) + TINY);
        form.map(|c| c * factor)
    };
    let cubic = unit(cubic)?;
    let hessian_of_cubic = hessian(&cubic)?;
    let other = unit(&sum(&hessian_of_cubic, -inner(&hessian_of_cubic, &cubic), &cubic)?)?;
    // The part of Hess(other + t·cubic) along `other` is a cubic polynomial in t that must vanish.
    let defect =
        |t: f64| -> Fallible<f64> { Ok(inner(&hessian(&sum(&other, t, &cubic)?)?, &other)) };
    let (constant, leading, up, down) =
        (defect(0.0)?, inner(&hessian_of_cubic, &other), defect(1.0)?, defect(-1.0)?);
    let polynomial = [constant, 0.5 * (up - down) - leading, 0.5 * (up + down) - constant, leading];
    let mut roots = zeros::roots(&polynomial.map(Complex::from))?;
    roots.retain(|root| root.im.abs() <= IMAGINARY * (1.0 + root.re.abs()));
    sort_by(&mut roots, |root| root.re)?;
    Buffer::try_collect(roots.iter().map(|root| sum(&other, root.re, &cubic)))
}
