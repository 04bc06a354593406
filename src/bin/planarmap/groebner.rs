//! `planarmap groebner`: the reduced basis of a system, or another operation on its ideal.

use crate::answer::Answer;
use crate::failure::Failure;
use crate::input;
use crate::json::Json;
use crate::options::Options;
use planarmap::Control;
use planarmap::groebner::{BettiTable, HilbertSeries, Ideal};
use planarmap::poly::sparse::{Order, Polynomial};
use planarmap::text::{self, print};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file in msolve's format: a line of variables, a line with the prime, and polynomials
    /// separated by commas
    system: PathBuf,
    /// The monomial order: grevlex, lex, or elim:K, which eliminates the first K variables
    #[arg(long, default_value = "grevlex", value_parser = order)]
    order: Order,
    #[command(flatten)]
    operation: Operation,
    /// Also print the dimension, the degree and the Hilbert series of the resulting ideal
    #[arg(long, conflicts_with_all = ["normal_form", "syzygies"])]
    hilbert: bool,
    /// Also print the Betti table of the resulting ideal, which must be homogeneous
    #[arg(long, conflicts_with_all = ["normal_form", "syzygies"])]
    betti: bool,
}

#[derive(clap::Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Instead of the basis (a LIST is polynomials separated by commas)")]
struct Operation {
    /// The elements without the first K variables
    #[arg(long, value_name = "K")]
    eliminate: Option<usize>,
    /// The quotient by the ideal of a list
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    quotient: Option<String>,
    /// The saturation by the ideal of a list
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    saturate: Option<String>,
    /// The intersection with the ideal of a list
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    intersect: Option<String>,
    /// The ideal, in x0, x1, ..., of the image under the map with these components
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    image: Option<String>,
    /// The radical of finitely many affine or projective points
    #[arg(long)]
    radical: bool,
    /// Minimal generators of a homogeneous ideal
    #[arg(long)]
    minimal: bool,
    /// The remainder of each polynomial of a list
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    normal_form: Option<String>,
    /// The syzygies of the system's polynomials, one a line
    #[arg(long)]
    syzygies: bool,
}

fn order(name: &str) -> Result<Order, &'static str> {
    match name {
        "grevlex" => Some(Order::Grevlex),
        "lex" => Some(Order::Lex),
        _ => {
            name.strip_prefix("elim:").and_then(|count| count.parse().ok()).map(Order::Elimination)
        }
    }
    .ok_or("the orders are grevlex, lex and elim:K")
}

pub fn run(
    arguments: &Arguments,
    options: &Options,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    if options.variables.is_some() {
        return Err(Failure::usage(
            "--variables does not apply: a system names its variables in its first line",
        ));
    }
    let system =
        input::parse(&arguments.system, |bytes| text::read_system(bytes, arguments.order))?;
    let (ring, operation) = (system.ring, &arguments.operation);
    let mut names: Vec<String> = system.names.iter().map(ToString::to_string).collect();
    let given = Ideal::new(ring, system.polynomials)?;
    let list = |list: &str, option: &str| {
        let polynomials = text::read_polynomials(list.as_bytes(), ring, &names);
        polynomials
            .and_then(|list| Ideal::new(ring, list))
            .map_err(|error| Failure::from(error).about(option))
    };
    let mut answer = Answer::new().member("prime", ring.field().prime());
    if operation.syzygies {
        let syzygies = given.syzygies(control)?;
        let rows: Vec<_> = syzygies.rows().map(|row| printed(row, &names)).collect();
        answer = answer.member("variables", Json::array(names));
        answer = rows.iter().fold(answer, |answer, row| answer.line(row.join(", ")));
        return Ok(answer.member("syzygies", Json::array(rows.into_iter().map(Json::array))));
    }
    let result = if let Some(count) = operation.eliminate {
        let rest = given.eliminate(count, control)?;
        names.drain(..count);
        rest
    } else if let Some(divisor) = &operation.quotient {
        given.quotient(&list(divisor, "--quotient")?, control)?
    } else if let Some(divisor) = &operation.saturate {
        given.saturation(&list(divisor, "--saturate")?, control)?
    } else if let Some(other) = &operation.intersect {
        given.intersection(&list(other, "--intersect")?, control)?
    } else if let Some(map) = &operation.image {
        let image = given.image(list(map, "--image")?.generators(), control)?;
        names = numbered(&image);
        image.in_order(arguments.order, control)?
    } else if let Some(dividends) = &operation.normal_form {
        Ideal::new(
            ring,
            given.normal_forms(list(dividends, "--normal-form")?.generators(), control)?,
        )?
    } else if operation.radical {
        given.radical(control)?
    } else if operation.minimal {
        given.minimal_generators(control)?
    } else {
        given.groebner_basis(control)?
    };
    if arguments.hilbert {
        answer = hilbert(answer, &result.hilbert_series(control)?);
    }
    if arguments.betti {
        let table = result.betti_table(control)?;
        answer = betti_comments(answer, &table).member("betti", betti_json(&table));
    }
    let lines = printed(result.generators(), &names);
    // The zero ideal has an empty basis, and an empty output could not be read back.
    answer = answer.line(if lines.is_empty() { "0".to_owned() } else { lines.join("\n") });
    Ok(answer.member("variables", Json::array(names)).member("polynomials", Json::array(lines)))
}

/// The names x0, x1, ... for the variables of an ideal.
pub fn numbered(ideal: &Ideal) -> Vec<String> {
    (0..ideal.ring().variables()).map(|index| format!("x{index}")).collect()
}

pub fn printed(polynomials: &[Polynomial], names: &[impl AsRef<str>]) -> Vec<String> {
    polynomials.iter().map(|polynomial| print::sparse(polynomial, names).to_string()).collect()
}

fn hilbert(answer: Answer, series: &HilbertSeries) -> Answer {
    let (degree, numerator) = (series.degree(), series.numerator());
    match series.dimension() {
        None => answer.comment("the ideal is the whole ring"),
        Some(dimension) => answer
            .comment(format_args!("dimension {dimension}, degree {degree}"))
            .comment(format_args!(
                "Hilbert series ({})/(1-t)^{dimension}",
                print::univariate(numerator, "t")
            )),
    }
    .member("dimension", series.dimension())
    .member("degree", degree)
    .member("hilbert_numerator", Json::array(numerator.iter().copied()))
}

pub fn betti_comments(answer: Answer, table: &BettiTable) -> Answer {
    table.to_string().lines().fold(answer, Answer::comment)
}

/// The rows of the table, without the totals.
pub fn betti_json(table: &BettiTable) -> Json {
    let row = |row| Json::array((0..table.columns()).map(|step| table.get(step, step + row)));
    Json::array((0..table.rows()).map(row))
}
