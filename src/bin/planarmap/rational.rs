//! `planarmap reconstruct` and `planarmap branch` over the rationals.

use crate::answer::Answer;
use crate::branch::{common_curve, genericity};
use crate::failure::Failure;
use crate::input;
use crate::json::Json;
use crate::options::Options;
use crate::reconstruct::{invariants, pencil};
use planarmap::rational::{self, Curve, ERROR_BITS, Outcome, Pencil, PlanarMap};
use planarmap::text::{self, Rationals, print};
use planarmap::{Control, Status};
use std::path::Path;

pub fn reconstruct(
    path: &Path,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed =
        input::parse(path, |bytes| text::read_curve(bytes, Rationals, &options.reading()))?;
    let found = match rational::decide(&Curve::new(parsed.value)?, control) {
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
    let mut answer = Answer::new().variables(&parsed.variables);
    answer = verified(invariants(answer, found.invariants, "over Q"))
        .member("primes", primes(&found.primes))
        .member("skipped_primes", primes(&found.skipped_primes));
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
    let parsed = input::parse(path, |bytes| text::read_maps(bytes, Rationals, &options.reading()))?;
    let maps = parsed.value.into_iter();
    let curve = common_curve(maps.map(|forms| PlanarMap::new(forms)?.branching_curve(control)))?;
    let answer = verified(Answer::new().variables(&parsed.variables));
    let equation = print::curve(curve.equation()).to_string();
    Ok(genericity(answer, curve.genericity_obstruction(control))?
        .line(&equation)
        .member("curve", equation))
}

fn verified(answer: Answer) -> Answer {
    answer
        .comment(format_args!(
            "verified modulo random primes, with an error probability below 2^-{ERROR_BITS}"
        ))
        .member("verified", "modulo-random-primes")
        .member("error_bits", ERROR_BITS)
}

fn primes(primes: &[u64]) -> Json {
    Json::array(primes.iter().copied())
}

fn rational_pencil(answer: Answer, found: &Pencil) -> Answer {
    let [cubic, hessian] =
        [found.cubic(), found.hessian()].map(|form| print::form(form, ["s", "t", "u"]).to_string());
    let polynomial = print::univariate(found.polynomial(), "mu").to_string();
    let roots: Vec<_> = found.roots().iter().map(ToString::to_string).collect();
    let answer = pencil(answer, [cubic, hessian, polynomial], &roots);
    if roots.is_empty() { answer.comment("use --real for the real maps") } else { answer }
}
