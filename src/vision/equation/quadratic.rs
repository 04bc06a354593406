//! From one quadratic map to all that share its contour, written as the paper writes them.
//!
//! The pencil is solved where it is well conditioned, and then transformed: substituting a matrix
//! multiplies a Hessian by the square of its determinant.

use super::answer::{RealPencil, is_well_conditioned};
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use crate::vision::numeric::forms::{self, Substitution};
use crate::vision::numeric::{Mat3, sort_by};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::pencil::{dual_cubic, hessian, potentials};

/// A coefficient this small against its terms is what rounding left of a zero.
const CANCELLED: f64 = 1e-13;
/// To count as the first coefficient, one must be this many times the residual of the equation,
const ABOVE_RESIDUAL: f64 = 1e3;
/// and this large against its terms.
const SIGNIFICANT: f64 = 1e-11;

type Maps = Buffer<[Form<f64>; 3]>;

/// All real maps with the contour of `target`·`map`, and their pencil if `f64` holds it.
pub(super) fn maps(
    map: &MapEvaluator,
    target: &Mat3,
    residual: f64,
) -> Fallible<(Maps, Option<RealPencil>)> {
    let local = local_pencil(dual_cubic(map.forms())?)?;
    let pencil = transformed_pencil(&local, target, residual)?;
    let maps = match pencil.as_ref().filter(|_| is_well_conditioned(&target.cofactors())) {
        Some(pencil) => gradients(pencil)?,
        None => {
            Buffer::try_collect(gradients(&local)?.iter().map(|map| forms::transform(target, map)))?
        }
    };
    Ok((maps, pencil))
}

fn gradients(RealPencil { cubic, hessian, mu, .. }: &RealPencil) -> Fallible<Maps> {
    Buffer::try_collect(mu.iter().map(|&mu| forms::gradient(&forms::sum(hessian, mu, cubic)?)))
}

fn local_pencil(cubic: Form<f64>) -> Fallible<RealPencil> {
    let own_hessian = hessian(&cubic)?;
    let mut mu = Buffer::collect(potentials(&cubic)?.iter().map(|potential| {
        let [along_hessian, along_cubic] = in_pencil(potential, &own_hessian, &cubic);
        along_cubic / along_hessian
    }))?;
    sort_by(&mut mu, |&mu| mu)?;
    // The polynomial μ³ + pμ + q is the part of the Hessian of H + μC along H.
    let value = |mu: f64| {
        let member = forms::sum(&own_hessian, mu, &cubic)?;
        Fallible::Ok(in_pencil(&hessian(&member)?, &own_hessian, &cubic)[0])
    };
    let (step, q) = (forms::norm(&own_hessian) / forms::norm(&cubic), value(0.0)?);
    let p = (value(step)? - q) / step - step * step;
    Ok(RealPencil { cubic, hessian: own_hessian, polynomial: [q, p, 0.0, 1.0], mu })
}

/// The pencil in the coordinates that `target` leads to, with a first coefficient of 1.
fn transformed_pencil(
    local: &RealPencil,
    target: &Mat3,
    residual: f64,
) -> Fallible<Option<RealPencil>> {
    let substitution = Substitution::new(3, &target.transpose())?;
    let mut cubic = substitution.apply(&local.cubic)?;
    let sizes = Substitution::new(3, &Mat3::from_fn(|i, j| target.0[j][i].abs()))?
        .apply(&local.cubic.map(|c| c.abs())?)?;
    for (c, size) in cubic.coefficients_mut().iter_mut().zip(sizes.coefficients()) {
        *c = if c.abs() <= CANCELLED * size { 0.0 } else { *c };
    }
    let least = (ABOVE_RESIDUAL * residual).max(SIGNIFICANT);
    let mut sized = cubic.coefficients().iter().zip(sizes.coefficients());
    let first = sized.find(|(c, size)| c.abs() > least * **size).map_or(1.0, |pair| *pair.0);
    let growth = crate::vision::numeric::square(target.determinant() / first);
    let [q, p, ..] = local.polynomial;
    let pencil = RealPencil {
        cubic: cubic.map(|c| c / first)?,
        hessian: substitution.apply(&local.hessian)?.map(|c| c / first * growth)?,
        polynomial: [q * growth * growth * growth, p * growth * growth, 0.0, 1.0],
        mu: Buffer::collect(local.mu.iter().map(|mu| mu * growth))?,
    };
    let forms = pencil.cubic.coefficients().iter().chain(pencil.hessian.coefficients());
    let is_representable = (growth * growth * growth).is_normal()
        && forms.chain(&pencil.polynomial).all(|c| c.is_finite());
    Ok(is_representable.then_some(pencil))
}

/// The factors of `hessian` and `cubic` in a combination of the two.
fn in_pencil(member: &Form<f64>, hessian: &Form<f64>, cubic: &Form<f64>) -> [f64; 2] {
    let [hh, hc, cc, mh, mc] =
        [(hessian, hessian), (hessian, cubic), (cubic, cubic), (member, hessian), (member, cubic)]
            .map(|(a, b)| forms::inner(a, b));
    [cc * mh - hc * mc, hh * mc - hc * mh].map(|x| x / (hh * cc - hc * hc))
}
