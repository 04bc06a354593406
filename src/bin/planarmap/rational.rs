//! `planarmap reconstruct` and `planarmap branch` over the rationals.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::input;
use crate::options::Options;
use planarmap::rational::{self, Curve, Outcome, Pencil, PlanarMap};
use planarmap::text::{Rationals, print};
use planarmap::{Control, Status};
use std::path::Path;

pub fn reconstruct(
    path: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::curve(path, Rationals, options, control)?;
    let curve = Curve::new(parsed.value)?;
    let found = match rational::decide(&curve, control) {
        Ok(Outcome::Solved(found)) => found,
        Ok(Outcome::Obstructed(obstruction)) => {
            return Err(Failure::from(obstruction.to_error()).proven_at(&obstruction.primes));
        }
        Err(error) if error.status() == Status::NoMap && parsed.has_decimals => {
            let hint = "the decimals were taken as exact; if they are rounded, use --real";
            return Err(Failure::from(error).hint(hint));
        }
        Err(error) => return Err(error.into()),
    };
    let mut answer = Answer::rational()
        .variables(&parsed.variables)
        .invariants(found.invariants, "over Q")
        .verified_modulo_primes()
        .given_curve(curve.equation(), options)
        .member("primes", &found.primes[..])
        .member("skipped_primes", &found.skipped_primes[..]);
    if let Some(found) = &found.pencil {
        answer = rational_pencil(answer, found);
    }
    Ok(answer.maps(found.maps.iter().map(PlanarMap::forms)))
}

pub fn branch(
    path: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::maps(path, Rationals, options, control)?;
    let answer = Answer::rational().variables(&parsed.variables).given_maps(&parsed.value);
    let maps = parsed.value.into_iter();
    let curve =
        input::common_curve(maps.map(|forms| PlanarMap::new(forms)?.branching_curve(control)))?;
    let answer =
        answer.verified_modulo_primes().genericity(curve.genericity_obstruction(control))?;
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
