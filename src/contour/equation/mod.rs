//! From the equation of a branching curve to its real maps, in floating point.

mod points;
mod polish;
mod veronese;

use super::RealMap;
use super::model::Model;
use super::pencil::{dual_cubic, hessian, potentials};
use crate::control::{Control, Stage};
use crate::error::{Result, error, no_map};
use crate::memory::{Buffer, Fallible};
use crate::numeric::Mat3;
use crate::numeric::forms::{self, Substitution};
use crate::poly::Form;
use points::{Equation, Tangents};
use polish::{Misfit, polish};

/// Attempts with fresh random choices.
const ATTEMPTS: usize = 8;

/// The real maps that branch along a curve.
#[derive(Debug)]
#[non_exhaustive]
pub struct RealReconstruction {
    /// One map, or for degree 2 one or three.
    pub maps: Buffer<RealMap>,
    /// For degree 2, the pencil that the maps come from.
    pub pencil: Option<RealPencil>,
    /// How far the equation is from vanishing on the branching curve of the maps, relative to the
    /// size of its terms. It is about the relative error of the coefficients that were given.
    pub residual: f64,
}

/// The maps of degree 2 are the gradients of H + μC, where H is the Hessian determinant of C.
#[derive(Debug)]
#[non_exhaustive]
pub struct RealPencil {
    /// The dual cubic C, scaled so that its first coefficient that is not zero is 1.
    pub cubic: Form<f64>,
    /// Its Hessian determinant H.
    pub hessian: Form<f64>,
    /// The cubic polynomial whose roots are the values of μ, from the constant up.
    pub polynomial: [f64; 4],
    /// Its real roots, ascending: one for each map.
    pub mu: Buffer<f64>,
}

/// Finds the real maps of degree 2 or 3 that branch along a curve of degree 6 or 18.
///
/// Floating point cannot prove that there is none: when no map matches the curve to the precision
/// of its coefficients, the status is [`NoFit`](crate::Status::NoFit).
pub fn reconstruct_real(
    curve: &Form<f64>,
    control: &mut Control<'_>,
) -> Result<RealReconstruction> {
    let degree = map_degree(curve)?;
    let equation = Equation::new(curve)?;
    let mut best: Option<(Misfit, Model, Mat3)> = None;
    for attempt in 0..ATTEMPTS {
        control.report(Stage::Search, attempt, ATTEMPTS)?;
        let tangents = Tangents::new(&equation, control)?;
        // Degenerate quadratic maps come as near as one likes to a triple conic.
        if degree == 2 && tangents.sharpness < 1e-7 {
            continue;
        }
        let dual = tangents.dual_curve(3 * (degree - 1) * (degree - 1))?;
        let found = match degree {
            2 => potentials(&dual)?
                .first()
                .map(|potential| Model::new(forms::gradient(potential)?))
                .transpose()?,
            _ => veronese::cubic_map(&dual, &tangents, control)?,
        };
        let Some(model) = found else { continue };
        let (model, misfit) = polish(&equation, model.balanced()?, &tangents.to_curve, control)?;
        if best.as_ref().map_or(misfit.residual.is_finite(), |best| misfit.is_better_than(&best.0))
        {
            best = Some((misfit, model, tangents.to_curve));
        }
        if best
            .as_ref()
            .is_some_and(|best| best.0.is_rounding() || attempt >= 2 && best.0.is_small())
        {
            break;
        }
    }
    let Some((Misfit { residual, .. }, model, to_curve)) = best.filter(|best| best.0.is_small())
    else {
        return Err(error!(
            NoFit,
            "no real map of degree {degree} was found that branches along the curve: \
             it is no branching curve, or its coefficients have too few correct digits"
        ));
    };
    let target = equation.unscaling * to_curve;
    if degree == 2 {
        return quadratic_maps(&model, &target, residual);
    }
    Ok(RealReconstruction {
        maps: Buffer::try_collect([RealMap::from_model(&model, &target)])?,
        pencil: None,
        residual,
    })
}

fn map_degree(curve: &Form<f64>) -> Result<usize> {
    if !curve.coefficients().iter().all(|c| c.is_finite()) {
        return Err(error!(InvalidInput, "a coefficient of the curve is not a finite number"));
    } else if curve.is_zero() {
        return Err(error!(InvalidInput, "the curve is the zero polynomial"));
    }
    let n = curve.degree();
    match (2..=n).map(|d| (d, 3 * d * (d - 1))).find(|pair| pair.1 >= n).filter(|pair| pair.1 == n)
    {
        Some((degree @ (2 | 3), _)) => Ok(degree),
        Some((degree, _)) => Err(error!(
            LimitExceeded,
            "a curve of degree {n} needs a map of degree {degree}, and floating point reaches only \
             2 and 3: give exact coefficients and reconstruct over the rationals"
        )),
        None => {
            Err(no_map!(Degree, "the curve has degree {n}, which is not 3d(d-1) for any d >= 2"))
        }
    }
}

/// All real maps with the contour of `target`·`model`, written as the paper writes them.
fn quadratic_maps(model: &Model, target: &Mat3, residual: f64) -> Result<RealReconstruction> {
    // The pencil is solved where it is well conditioned, and carried over: substituting a matrix
    // multiplies a Hessian by the square of its determinant.
    let local = dual_cubic(model.forms())?;
    let substitution = Substitution::new(3, &target.transpose())?;
    let mut cubic = substitution.apply(&local)?;
    let sizes = Substitution::new(3, &Mat3::from_fn(|i, j| target.0[j][i].abs()))?
        .apply(&local.map(|c| c.abs())?)?;
    // What is left of a cancelled coefficient must not be taken for the first one.
    for (c, size) in cubic.coefficients_mut().iter_mut().zip(sizes.coefficients()) {
        *c = if c.abs() > 1e-13 * size { *c } else { 0.0 };
    }
    let significant = |(c, size): &(&f64, &f64)| c.abs() > (1e3 * residual).max(1e-11) * **size;
    let first = cubic
        .coefficients()
        .iter()
        .zip(sizes.coefficients())
        .find(significant)
        .map_or(1.0, |pair| *pair.0);
    let (cubic, local) = (cubic.map(|c| c / first)?, local.map(|c| c / first)?);
    let (local_hessian, growth) = (hessian(&local)?, target.determinant() * target.determinant());
    let mut solutions = Buffer::try_collect(potentials(&local)?.iter().map(|potential| {
        let [along_hessian, along_cubic] = in_pencil(potential, &local_hessian, &local);
        let mu = along_cubic / along_hessian;
        let potential =
            substitution.apply(&forms::sum(&local_hessian, mu, &local)?.map(|c| c * growth)?)?;
        Fallible::Ok((mu * growth, forms::gradient(&potential)?))
    }))?;
    solutions.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mu = Buffer::collect(solutions.iter().map(|solution| solution.0))?;
    let maps = Buffer::try_collect(solutions.into_iter().map(|solution| RealMap::new(solution.1)))?;
    // The polynomial μ³ + pμ + q is the part of the Hessian of H + μC along H.
    let value = |mu: f64| {
        Fallible::Ok(
            in_pencil(&hessian(&forms::sum(&local_hessian, mu, &local)?)?, &local_hessian, &local)
                [0],
        )
    };
    let probe = forms::norm(&local_hessian) / forms::norm(&local);
    let (p, q) = ((value(probe)? - value(0.0)?) / probe - probe * probe, value(0.0)?);
    let polynomial = [q * growth * growth * growth, p * growth * growth, 0.0, 1.0];
    let hessian = substitution.apply(&local_hessian)?.map(|c| c * growth)?;
    Ok(RealReconstruction {
        maps,
        pencil: Some(RealPencil { cubic, hessian, polynomial, mu }),
        residual,
    })
}

/// The factors of `hessian` and `cubic` in a combination of the two.
fn in_pencil(member: &Form<f64>, hessian: &Form<f64>, cubic: &Form<f64>) -> [f64; 2] {
    let [hh, hc, cc, mh, mc] =
        [(hessian, hessian), (hessian, cubic), (cubic, cubic), (member, hessian), (member, cubic)]
            .map(|(a, b)| forms::inner(a, b));
    [cc * mh - hc * mc, hh * mc - hc * mh].map(|x| x / (hh * cc - hc * hc))
}
