//! `planarmap reconstruct`: from a curve to its maps.

mod real;
mod report;

use super::exact_field::{Algorithm, ExactField};
use crate::failure::Failure;
use crate::input;
use crate::options::{self, Options, scope};
use crate::output::Answer;
use planarmap::text::Rationals;
use planarmap::{Control, Method};
use report::Report;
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
    /// The method modulo a prime; fast by default
    #[arg(long, value_enum)]
    method: Option<MethodName>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    /// Linear algebra; it turns to ideals where the field is too small
    Fast,
    /// Quicker from d = 4; the map is verified, but not shown to be generic
    Traces,
    /// Gröbner bases, as the paper has it
    Ideals,
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let algorithm = algorithm(arguments)?;
    match &arguments.prime {
        Some(prime) => exact(options::field(prime)?, algorithm, arguments, options, control),
        None if arguments.real => real::reconstruct(&arguments.curve, options, control),
        None => exact(Rationals, algorithm, arguments, options, control),
    }
}

fn algorithm(arguments: &Arguments) -> Result<Algorithm, Failure> {
    let (is_general, has_prime) = (arguments.general, arguments.prime.is_some());
    match arguments.method {
        Some(MethodName::Ideals) if is_general => {
            return Err(Failure::usage("--general has no route on ideals: leave out --method"));
        }
        Some(MethodName::Ideals) if !has_prime => {
            return Err(Failure::usage("--method ideals needs --prime"));
        }
        Some(MethodName::Ideals) => return Ok(Algorithm::Generic(Method::Ideals)),
        Some(_) if is_general => scope::note_no_effect("method", "with --general"),
        Some(_) if !has_prime => scope::note_no_effect("method", "without --prime"),
        Some(MethodName::Traces) => return Ok(Algorithm::Generic(Method::Traces)),
        Some(MethodName::Fast) | None => {}
    }
    Ok(if is_general { Algorithm::General } else { Algorithm::Generic(Method::Fast) })
}

fn exact<F: ExactField>(
    field: F,
    algorithm: Algorithm,
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::curve(&arguments.curve, field, options, control)?;
    let mut answer = field.answer().variables(&parsed.variables);
    let found = field.reconstruct(parsed, algorithm, control)?;
    let curve = F::equation(&found.curve);
    let report = Report { findings: found.findings, curve_degree: curve.degree(), algorithm };
    answer = found.check.describe(report.describe(answer, &field.phrase()));
    if let Some([used, skipped]) = found.primes {
        answer = answer.member("primes", used).member("skipped_primes", skipped);
    }
    if let Some(pencil) = &found.pencil {
        answer = answer.pencil(pencil);
        if pencil.roots.is_empty() && arguments.prime.is_none() {
            answer = answer.comment("use --real for the real maps");
        }
    }
    let maps: Vec<_> = found.maps.iter().map(F::forms).collect();
    Ok(report.add_maps(answer, curve, &maps, options))
}
