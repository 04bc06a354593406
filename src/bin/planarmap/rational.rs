//! `planarmap reconstruct` and `planarmap branch` over the rationals.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::findings::{Report, has_full_degree};
use crate::input;
use crate::options::Options;
use planarmap::poly::form::triple;
use planarmap::rational::{self, Curve, Outcome, Pencil, PlanarMap, Reconstruction, general};
use planarmap::text::{Rationals, print};
use planarmap::{Control, Status};
use std::path::Path;

pub fn reconstruct(
    path: &Path,
    is_general: bool,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::curve(path, Rationals, options, control)?;
    let curve = Curve::new(parsed.value)?;
    let found = match is_general {
        true => general::reconstruct(&curve, control)?,
        false => generic(&curve, parsed.has_decimals, control)?.into(),
    };
    let report = Report { findings: found.findings, curve: curve.equation(), is_general };
    let mut answer = report
        .describe(Answer::rational().variables(&parsed.variables), "over Q")
        .verified_modulo_primes()
        .member("primes", &found.primes[..])
        .member("skipped_primes", &found.skipped_primes[..]);
    if let Some(found) = &found.pencil {
        answer = rational_pencil(answer, found);
    }
    Ok(report.list(answer, found.maps.iter().map(PlanarMap::forms), options))
}

fn generic(
    curve: &Curve,
    has_decimals: bool,
    control: &mut Control<'_>,
) -> Result<Reconstruction, Failure> {
    match rational::decide(curve, control) {
        Ok(Outcome::Solved(found)) => Ok(found),
        Ok(Outcome::Obstructed(obstruction)) => {
            Err(Failure::from(obstruction.to_error()).proven_at(&obstruction.primes))
        }
        Err(error) if error.status() == Status::NoMap && has_decimals => {
            let hint = "the decimals were taken as exact; if they are rounded, use --real";
            Err(Failure::from(error).hint(hint))
        }
        Err(error) => Err(error.into()),
    }
}

pub fn branch(
    path: &Path,
    is_general: bool,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::maps(path, Rationals, options, control)?;
    let branch = if is_general { general::branching_curve } else { PlanarMap::branching_curve };
    let curves = parsed
        .value
        .iter()
        .map(|forms| branch(&PlanarMap::new(triple(|i| forms[i].try_clone())?)?, control));
    let curve = input::common_curve(curves).map_err(Failure::hint_at_general)?;
    let answer = Answer::rational().variables(&parsed.variables).verified_modulo_primes();
    let answer = match has_full_degree(curve.degree(), parsed.value[0][0].degree()) {
        true => {
            answer.given_maps(&parsed.value).genericity(curve.genericity_obstruction(control))?
        }
        false => answer.base_points(),
    };
    Ok(answer.curve(curve.equation()))
}

fn rational_pencil(answer: Answer, found: &Pencil) -> Answer {
    let [cubic, hessian] =
        [found.cubic(), found.hessian()].map(|form| print::form(form, ["s", "t", "u"]).to_string());
    let polynomial = print::univariate(found.polynomial(), "mu").to_string();
    let roots: Vec<_> = found.roots().iter().map(ToString::to_string).collect();
    let answer = answer.pencil([cubic, hessian, polynomial], &roots);
    if roots.is_empty() { answer.comment("use --real for the real maps") } else { answer }
}
