//! `planarmap branch`: from a map to its branching curve.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::input;
use crate::options::{self, Options};
use planarmap::text::{self, print};
use planarmap::{Control, Error, Field, PlanarMap, Status};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file with the map's three forms
    map: PathBuf,
    /// Work modulo this prime, from 5 to below 2^63, and not over the rationals
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    prime: Option<String>,
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    match &arguments.prime {
        Some(prime) => modular(options::field(prime)?, arguments, options, control),
        None => crate::rational::branch(&arguments.map, options, control),
    }
}

fn modular(
    field: Field,
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed =
        input::parse(&arguments.map, |bytes| text::read_maps(bytes, field, &options.reading()))?;
    let curves = parsed
        .value
        .into_iter()
        .map(|forms| PlanarMap::new(field, forms)?.branching_curve(control));
    let curve = common_curve(curves)?;
    let answer = Answer::new().member("prime", field.prime()).variables(&parsed.variables);
    let equation = print::curve(curve.equation()).to_string();
    Ok(genericity(answer, curve.genericity_obstruction(control))?
        .line(&equation)
        .member("curve", equation))
}

/// The one curve of all the maps in a file, such as the three that `reconstruct` can print.
pub fn common_curve<C: PartialEq>(
    curves: impl Iterator<Item = planarmap::Result<C>>,
) -> Result<C, Failure> {
    let mut curves = curves.collect::<Result<Vec<_>, _>>()?;
    curves.dedup();
    let curve = curves.pop().filter(|_| curves.is_empty());
    curve.ok_or_else(|| {
        Failure::usage("the file holds maps with different branching curves: give one map")
    })
}

/// Adds whether the map is generic, given why it is not.
pub fn genericity(
    answer: Answer,
    obstruction: planarmap::Result<Option<Error>>,
) -> Result<Answer, Failure> {
    match obstruction {
        Ok(None) => Ok(answer.comment("the map is generic").member("generic", true)),
        Ok(Some(why)) => Ok(answer
            .comment(format_args!("the map is not generic: {why}"))
            .member("generic", false)),
        Err(why) if matches!(why.status(), Status::Undecided | Status::FieldTooSmall) => Ok(answer
            .comment(format_args!("genericity is undecided: {why}"))
            .member("generic", None::<bool>)),
        Err(error) => Err(error.into()),
    }
}
