//! Equations with all their digits: solved over the rationals if they are exact, and otherwise
//! scaled, or centred too, before they are rounded for the search.

mod balance;
mod rounding;

pub(super) use rounding::integers;

use super::answer::{RealPencil, RealReconstruction, is_well_conditioned};
use super::search;
use crate::control::Control;
use crate::error::{Result, Status};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, triple};
use crate::rational::{self, Curve, IBig, Pencil, RealRoots, Unreduced};
use balance::{BalancedForms, Moves};
use rounding::{quotient, rounded};

/// An answer with a smaller estimated error is not worth a second search.
const GOOD_ERROR: f64 = 1e-8;

pub(super) fn reconstruct(
    equation: Form<IBig>,
    degree: usize,
    control: &mut Control<'_>,
) -> Result<RealReconstruction> {
    let curve = Curve::new(equation)?;
    match rational::solve_unreduced(&curve, control)? {
        Some(Unreduced::Pencil(pencil)) => from_pencil(&pencil, control),
        Some(Unreduced::Map(map)) => {
            let balanced = BalancedForms::new(map.forms(), Moves::All, control)?;
            RealReconstruction::new(Buffer::collect([rounded_map(&balanced)?])?, None, 0.0, 0.0)
        }
        None => by_search(curve.equation(), degree, control),
    }
}

/// Scaling keeps each coefficient's relative error, which is best if there are few digits.
/// Centring mixes the errors, but saves the digits past the sixteenth.
fn by_search(
    curve: &Form<IBig>,
    degree: usize,
    control: &mut Control<'_>,
) -> Result<RealReconstruction> {
    let search = |balanced: &BalancedForms, control: &mut Control<'_>| {
        let equation = rounded(&balanced.forms()[0], &balanced.forms()[0])?;
        search::reconstruct(&equation, &balanced.axes()?, degree, control)
    };
    let is_final = |outcome: &Result<_>| match outcome {
        Ok(RealReconstruction { error, .. }) => *error < GOOD_ERROR,
        Err(error) => !matches!(error.status(), Status::NoFit | Status::Ambiguous),
    };
    let curve = core::slice::from_ref(curve);
    let scaled = search(&BalancedForms::new(curve, Moves::Stretches, control)?, control);
    if is_final(&scaled) {
        return scaled;
    }
    let balanced = BalancedForms::new(curve, Moves::All, control)?;
    if !balanced.is_sheared() {
        return scaled;
    }
    match (scaled, search(&balanced, control)) {
        (_, centred) if is_final(&centred) => centred,
        (Ok(scaled), Ok(centred)) if centred.error < scaled.error => Ok(centred),
        (Err(_), Ok(centred)) => Ok(centred),
        (scaled, _) => scaled,
    }
}

fn rounded_map(balanced: &BalancedForms) -> Fallible<[Form<f64>; 3]> {
    triple(|k| rounded(&balanced.forms()[k], &balanced.forms()[2]))
}

fn from_pencil(pencil: &Pencil, control: &mut Control<'_>) -> Result<RealReconstruction> {
    let roots = pencil.real_roots()?;
    let one = IBig::ONE;
    let first = pencil.cubic().coefficients().iter().find(|c| !c.is_zero()).unwrap_or(&one);
    let real = rounded_pencil(pencil, &roots, first)?;
    let mut maps = Buffer::new();
    for numerator in &roots.numerators {
        let gradient = pencil.scaled_gradient(numerator, &roots.denominator)?;
        let balanced = BalancedForms::new(&gradient, Moves::All, control)?;
        let divisor = first.pow(3) * &roots.denominator;
        maps.push(match real.is_some() && is_well_conditioned(&balanced.axes()?) {
            true => triple(|k| gradient[k].map(|c| quotient(c, &divisor)))?,
            false => rounded_map(&balanced)?,
        })?;
    }
    RealReconstruction::new(maps, real, 0.0, 0.0)
}

/// The pencil of the cubic over its `first` coefficient, unless that passes the range of `f64`.
fn rounded_pencil(
    pencil: &Pencil,
    roots: &RealRoots,
    first: &IBig,
) -> Fallible<Option<RealPencil>> {
    let mut is_representable = true;
    let mut over = |n: &IBig, divisor: &IBig| {
        let value = quotient(n, divisor);
        is_representable &= n.is_zero() || value.is_normal();
        value
    };
    let (cube, root_divisor) = (first.pow(3), first.pow(2) * &roots.denominator);
    let real = RealPencil {
        cubic: pencil.cubic().map(|c| over(c, first))?,
        hessian: pencil.hessian().map(|c| over(c, &cube))?,
        polynomial: [0, 1, 2, 3].map(|k| over(&pencil.polynomial()[k], &first.pow(6 - 2 * k))),
        mu: Buffer::collect(roots.numerators.iter().map(|root| over(root, &root_divisor)))?,
    };
    Ok(is_representable.then_some(real))
}
