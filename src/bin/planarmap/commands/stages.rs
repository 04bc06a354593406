//! `planarmap stages`: the ideal of each stage of the paper's algorithm.

use super::groebner::invariants::{betti_comments, betti_json};
use super::groebner::{numbered_variables, print_all};
use crate::failure::Failure;
use crate::input;
use crate::options::{self, Options, scope};
use crate::output::{Answer, List, ListKind};
use planarmap::curve::Invariants;
use planarmap::groebner::Ideal;
use planarmap::{Control, Curve, ideals};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file with the equation of a curve that has only nodes and cusps
    curve: PathBuf,
    /// Work modulo this prime, from 5 to below 2^63
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    prime: String,
    /// Print these stages only. By default all are printed for a curve of degree 3d(d-1) with
    /// d >= 3, and the first two for any other
    #[arg(long, value_delimiter = ',')]
    stage: Vec<Stage>,
    /// Print the Betti table above each ideal
    #[arg(long)]
    betti: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Stage {
    /// The radical of the singular locus
    Adjoints,
    /// The linear normalization, whose first three coordinates are x, y, z
    Normalization,
    /// The Veronese surface through it
    Surface,
    /// The forms that parametrize the surface; `reconstruct` verifies the first three as the map
    Parametrization,
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let has_only_forms = !arguments.stage.is_empty()
        && arguments.stage.iter().all(|&stage| stage == Stage::Parametrization);
    if arguments.betti && has_only_forms {
        scope::note_no_effect("betti", "on the parametrization");
    }
    let field = options::field(&arguments.prime)?;
    let parsed = input::curve(&arguments.curve, field, options, control)?;
    let curve = Curve::new(field, parsed.value)?;
    let has_surface =
        Invariants::of_curve_degree(curve.degree()).is_ok_and(|found| found.map_degree >= 3);
    let default = if has_surface { Stage::Parametrization } else { Stage::Normalization };
    let last = arguments.stage.iter().copied().max().unwrap_or(default);
    let mut answer = Answer::modulo(&field).variables(&parsed.variables);
    for (stage, ideal) in compute(&ideals::curve_ideal(&curve)?, last, control)? {
        if arguments.stage.is_empty() || arguments.stage.contains(&stage) {
            answer = section(answer, stage, &ideal, arguments.betti, control)?;
        }
    }
    Ok(answer)
}

/// The polynomials of every stage up to the last.
fn compute(
    curve: &Ideal,
    last: Stage,
    control: &mut Control<'_>,
) -> planarmap::Result<Vec<(Stage, Ideal)>> {
    if last == Stage::Adjoints {
        return Ok(vec![(
            last,
            ideals::adjoint_ideal(curve, control)?.minimal_generators(control)?,
        )]);
    }
    let lifted = ideals::linear_normalization(curve, control)?;
    let mut stages = vec![
        (Stage::Adjoints, lifted.adjoints.minimal_generators(control)?),
        (Stage::Normalization, lifted.ideal),
    ];
    if last >= Stage::Surface {
        stages.push((Stage::Surface, ideals::veronese_surface(&stages[1].1, control)?));
    }
    if last == Stage::Parametrization {
        stages.push((
            last,
            Ideal::new(curve.ring(), ideals::parametrize(&stages[2].1, None, control)?)?,
        ));
    }
    Ok(stages)
}

fn section(
    answer: Answer,
    stage: Stage,
    ideal: &Ideal,
    betti: bool,
    control: &mut Control<'_>,
) -> planarmap::Result<Answer> {
    let plane = |names: [&str; 3]| names.map(str::to_owned).to_vec();
    let count = ideal.ring().variables();
    let (key, names) = match stage {
        Stage::Adjoints => ("adjoints", plane(["x", "y", "z"])),
        Stage::Normalization => ("normalization", numbered_variables(count)),
        Stage::Surface => ("surface", numbered_variables(count)),
        Stage::Parametrization => ("parametrization", plane(["s", "t", "u"])),
    };
    let lines = print_all(ideal.generators(), &names);
    let plural = if lines.len() == 1 { "" } else { "s" };
    let mut answer =
        answer.comment(format_args!("{key}: {} form{plural} in {}", lines.len(), names.join(",")));
    let mut json = json!({"variables": names});
    if betti && stage != Stage::Parametrization {
        let table = ideal.betti_table(control)?;
        answer = betti_comments(answer, &table);
        json["betti"] = betti_json(&table);
    }
    let kind = if stage == Stage::Parametrization { ListKind::Sequence } else { ListKind::Ideal };
    let list = List::new(key, kind, &names, lines.clone());
    json["polynomials"] = lines.into();
    Ok(answer.list(list).member(key, json))
}
