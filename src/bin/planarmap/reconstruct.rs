//! `planarmap reconstruct`: from a curve to its maps.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::findings::Report;
use crate::input;
use crate::options::{self, Options};
use planarmap::curve::Pencil;
use planarmap::text::print;
use planarmap::{Control, Curve, Field, Method, PlanarMap, general};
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
    /// Also find maps that are not generic, from the whole curve or its main factor
    #[arg(long, conflicts_with = "real")]
    general: bool,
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
        _ if arguments.general && arguments.method == Route::Ideals => {
            Err(Failure::usage("--general has no route on ideals: leave out --method"))
        }
        Some(prime) => modular(options::field(prime)?, arguments, options, control),
        None if arguments.method == Route::Ideals => {
            Err(Failure::usage("--method ideals needs --prime"))
        }
        None if arguments.real => crate::real::reconstruct(&arguments.curve, options, control),
        None => crate::rational::reconstruct(&arguments.curve, arguments.general, options, control),
    }
}

fn modular(
    field: Field,
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::curve(&arguments.curve, field, options, control)?;
    let method = if arguments.method == Route::Ideals { Method::Ideals } else { Method::Fast };
    let curve = Curve::new(field, parsed.value)?;
    let found = match arguments.general {
        true => general::reconstruct(&curve, control)?,
        false => planarmap::reconstruct_by(method, &curve, control)?.into(),
    };
    let report =
        Report { findings: found.findings, curve: curve.equation(), is_general: arguments.general };
    let answer = Answer::modulo(&field).variables(&parsed.variables);
    let mut answer = report
        .describe(answer, format_args!("modulo {}", field.prime()))
        .verification(found.verification);
    if let Some(pencil) = &found.pencil {
        answer = modular_pencil(answer, pencil, &field)?;
    }
    Ok(report.list(answer, found.maps.iter().map(PlanarMap::forms), options))
}

fn modular_pencil(answer: Answer, found: &Pencil, field: &Field) -> Result<Answer, Failure> {
    let form = |form| print::form(form, ["s", "t", "u"]).to_string();
    let polynomial = print::univariate(found.polynomial().coefficients(), "mu").to_string();
    let roots: Vec<_> = found.polynomial().roots(field)?.iter().map(u64::to_string).collect();
    Ok(answer.pencil([form(found.cubic()), form(found.hessian()), polynomial], &roots))
}
