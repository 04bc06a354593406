//! `planarmap branch`: from a map to its branching curve.

use super::exact_field::{Check, ExactField};
use crate::failure::Failure;
use crate::input;
use crate::options::{self, Options};
use crate::output::Answer;
use planarmap::Control;
use planarmap::poly::form::triple;
use planarmap::text::Rationals;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file with the map's three forms
    map: PathBuf,
    /// Work modulo this prime, from 5 to below 2^63, and not over the rationals
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    prime: Option<String>,
    /// Also take a map with base points, or a patch in s and t
    #[arg(long)]
    general: bool,
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    match &arguments.prime {
        Some(prime) => branch(options::field(prime)?, arguments, options, control),
        None => branch(Rationals, arguments, options, control),
    }
}

fn branch<F: ExactField>(
    field: F,
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::maps(&arguments.map, field, options, control)?;
    // A file may hold several maps of one curve, such as the three that `reconstruct` can print.
    let mut curves = Vec::new();
    for forms in &parsed.value {
        let forms = triple(|i| forms[i].try_clone())?;
        curves.push(field.branching_curve(forms, arguments.general, control)?);
    }
    let last = curves.pop().filter(|last| curves.iter().all(|other| other.0 == last.0));
    let (curve, check) = last.ok_or_else(|| {
        Failure::usage("the file holds maps with different branching curves: give one map")
    })?;
    let (equation, d) = (F::equation(&curve), parsed.value[0][0].degree());
    let has_base_points = equation.degree() != 3 * d * (d - 1);
    let mut answer = field.answer().variables(&parsed.variables);
    // Modulo a prime and without base points, the curve is computed exactly and needs no check.
    if has_base_points || matches!(check, Check::ModuloPrimes) {
        answer = check.describe(answer);
    }
    let answer = if has_base_points {
        answer.comment("the map is not generic: it has base points").member("generic", false)
    } else {
        answer.given_maps(&parsed.value).genericity(F::genericity_obstruction(&curve, control))?
    };
    Ok(answer.curve(equation))
}
