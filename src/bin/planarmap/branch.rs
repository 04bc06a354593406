//! `planarmap branch`: from a map to its branching curve.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::findings::has_full_degree;
use crate::input;
use crate::options::{self, Options};
use planarmap::map::Verification;
use planarmap::poly::form::triple;
use planarmap::{Control, Field, PlanarMap, general};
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
        Some(prime) => modular(options::field(prime)?, arguments, options, control),
        None => crate::rational::branch(&arguments.map, arguments.general, options, control),
    }
}

fn modular(
    field: Field,
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let parsed = input::maps(&arguments.map, field, options, control)?;
    let mut verification = Verification::Exact;
    let curves = parsed.value.iter().map(|forms| {
        let map = PlanarMap::new(field, triple(|i| forms[i].try_clone())?)?;
        if !arguments.general {
            return map.branching_curve(control);
        }
        let curve;
        (curve, verification) = general::branching_curve(&map, control)?;
        Ok(curve)
    });
    let curve = input::common_curve(curves).map_err(Failure::hint_at_general)?;
    let answer = Answer::modulo(&field).variables(&parsed.variables);
    let answer = match has_full_degree(curve.degree(), parsed.value[0][0].degree()) {
        true => {
            answer.given_maps(&parsed.value).genericity(curve.genericity_obstruction(control))?
        }
        false => answer.verification(verification).base_points(),
    };
    Ok(answer.curve(curve.equation()))
}
