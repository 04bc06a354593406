//! `planarmap reconstruct`: from a curve to its maps.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::input;
use crate::json::Json;
use crate::options::{self, Options};
use planarmap::curve::{Invariants, Pencil};
use planarmap::map::Verification;
use planarmap::text::{self, print};
use planarmap::{Control, Curve, Field, Method, PlanarMap};
use std::fmt::Display;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file with the curve's equation
    curve: PathBuf,
    /// Work modulo this prime, from 5 to below 2^63, and not over the rationals
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    prime: Option<String>,
    /// Work in floating point, for d = 2 and 3; coefficients may be decimal
    #[arg(long, conflicts_with = "prime")]
    real: bool,
    /// The route modulo a prime
    #[arg(long, value_enum, default_value_t = Route::Fast)]
    method: Route,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Route {
    /// Linear algebra; it turns to ideals where the field is too small
    Fast,
    /// Gröbner bases, as the paper has it
    Ideals,
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    match &arguments.prime {
        Some(prime) => modular(options::field(prime)?, arguments, options, control),
        None if arguments.method == Route::Ideals => {
            Err(Failure::usage("--method ideals needs --prime"))
        }
        None if arguments.real => crate::real::reconstruct(&arguments.curve, options, control),
        None => crate::rational::reconstruct(&arguments.curve, options, control),
    }
}

fn modular(
    field: Field,
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed =
        input::parse(&arguments.curve, |bytes| text::read_curve(bytes, field, &options.reading()))?;
    let method = if arguments.method == Route::Ideals { Method::Ideals } else { Method::Fast };
    let found = planarmap::reconstruct_by(method, &Curve::new(field, parsed.value)?, control)?;
    let mut answer = Answer::new().member("prime", field.prime()).variables(&parsed.variables);
    answer = invariants(answer, found.invariants, format_args!("modulo {}", field.prime()));
    answer = verification(answer, found.verification);
    if let Some(pencil) = &found.pencil {
        answer = modular_pencil(answer, pencil, &field)?;
    }
    Ok(answer.maps(found.maps.iter().map(PlanarMap::forms)))
}

/// Adds the degrees and the singularities. `place` names the field, as in "over Q".
pub fn invariants(answer: Answer, invariants: Invariants, place: impl Display) -> Answer {
    let Invariants { map_degree, curve_degree, nodes, cusps, .. } = invariants;
    answer
        .comment(format_args!(
            "d = {map_degree} {place}: a curve of degree {curve_degree} with {nodes} nodes and {cusps} cusps"
        ))
        .member("degree", map_degree)
        .member("curve_degree", curve_degree)
        .member("nodes", nodes)
        .member("cusps", cusps)
}

/// Adds how the result was checked.
pub fn verification(answer: Answer, verification: Verification) -> Answer {
    if verification == Verification::Exact {
        return answer.comment("verified exactly").member("verified", "exactly");
    }
    let bits = Verification::ERROR_BITS;
    answer
        .comment(format_args!(
            "verified at random points, with an error probability below 2^-{bits}"
        ))
        .member("verified", "at-random-points")
        .member("error_bits", bits)
}

/// Adds the pencil of d = 2: the dual cubic, its Hessian, the cubic in mu and its roots.
pub fn pencil(
    answer: Answer,
    [cubic, hessian, polynomial]: [String; 3],
    roots: &[String],
) -> Answer {
    let answer = answer
        .comment("pencil: the maps are the gradients of H + mu*C for the roots mu of the cubic P")
        .comment(format_args!("C = {cubic}"))
        .comment(format_args!("H = {hessian}"))
        .comment(format_args!("P = {polynomial}"));
    let json =
        Json::object().with("cubic", cubic).with("hessian", hessian).with("polynomial", polynomial);
    let answer =
        answer.member("pencil", json.with("roots", Json::array(roots.iter().map(String::as_str))));
    match roots {
        [] => answer.comment("P has no root in this field, so the pencil is the answer"),
        _ => answer.comment(format_args!("mu = {}", roots.join(", "))),
    }
}

fn modular_pencil(answer: Answer, found: &Pencil, field: &Field) -> Result<Answer, Failure> {
    let form = |form| print::form(form, ["s", "t", "u"]).to_string();
    let polynomial = print::univariate(found.polynomial().coefficients(), "mu").to_string();
    let roots: Vec<_> = found.polynomial().roots(field)?.iter().map(u64::to_string).collect();
    Ok(pencil(answer, [form(found.cubic()), form(found.hessian()), polynomial], &roots))
}
