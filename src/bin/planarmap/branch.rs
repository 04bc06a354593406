//! `planarmap branch`: from a map to its branching curve.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::input;
use crate::options::{self, Options};
use planarmap::{Control, Field, PlanarMap};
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
    let parsed = input::maps(&arguments.map, field, options, control)?;
    let answer = Answer::modulo(&field).variables(&parsed.variables).given_maps(&parsed.value);
    let maps = parsed.value.into_iter();
    let curve = input::common_curve(
        maps.map(|forms| PlanarMap::new(field, forms)?.branching_curve(control)),
    )?;
    Ok(answer.genericity(curve.genericity_obstruction(control))?.curve(curve.equation()))
}
