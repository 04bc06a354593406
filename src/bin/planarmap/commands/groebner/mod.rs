//! `planarmap groebner`: the reduced basis of a system, or another operation on its ideal.

pub mod invariants;

use crate::failure::Failure;
use crate::input;
use crate::options::Options;
use crate::output::{Answer, List, ListKind, Printed};
use planarmap::Control;
use planarmap::groebner::Ideal;
use planarmap::memory::Text;
use planarmap::poly::sparse::{Order, Polynomial};
use planarmap::text::{self, AnySystem, RationalSystem, System, print};
use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file in msolve's format: a line of variables, a line with the prime or 0, and polynomials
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
    /// Minimal generators of a homogeneous ideal, modulo a prime
    #[arg(long)]
    minimal: bool,
    /// The remainder of each polynomial of a list
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    normal_form: Option<String>,
    /// The syzygies of the system's polynomials, one a line, modulo a prime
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
    let read = |bytes: &[u8]| text::read_any_system(bytes, arguments.order, control);
    match input::parse(&arguments.system, read)? {
        AnySystem::Modular(system) => {
            input::record(&arguments.system, &system.notes);
            modular(system, arguments, control)
        }
        AnySystem::Rational(system) => {
            input::record(&arguments.system, &system.notes);
            rational(&system, arguments, control)
        }
    }
}

/// What is asked for, with any list read as an ideal `I`.
enum Request<I> {
    Basis,
    Eliminate(usize),
    Quotient(I),
    Saturate(I),
    Intersect(I),
    Image(I),
    NormalForm(I),
    Radical,
    Minimal,
    Syzygies,
}

impl Operation {
    /// `read` gives the ideal of a list, unless that is empty.
    fn request<I>(
        &self,
        mut read: impl FnMut(&[u8]) -> planarmap::Result<Option<I>>,
    ) -> Result<Request<I>, Failure> {
        let lists = [
            ("--quotient", &self.quotient, Request::Quotient as fn(I) -> Request<I>),
            ("--saturate", &self.saturate, Request::Saturate),
            ("--intersect", &self.intersect, Request::Intersect),
            ("--image", &self.image, Request::Image),
            ("--normal-form", &self.normal_form, Request::NormalForm),
        ];
        for (option, list, request) in lists {
            let Some(list) = list else { continue };
            let empty = || Failure::usage("the list is empty; write 0 for the zero ideal");
            let ideal = read(list.as_bytes())
                .map_err(Failure::from)
                .and_then(|ideal| ideal.ok_or_else(empty));
            return ideal.map(request).map_err(|failure| failure.context(option));
        }
        Ok(match self.eliminate {
            Some(count) => Request::Eliminate(count),
            None if self.radical => Request::Radical,
            None if self.minimal => Request::Minimal,
            None if self.syzygies => Request::Syzygies,
            None => Request::Basis,
        })
    }
}

impl<I> Request<I> {
    /// The names of the `count` variables of the result.
    fn names(&self, declared: &[Text], count: usize) -> Vec<String> {
        match self {
            Self::Image(_) => numbered_variables(count),
            _ => declared[declared.len() - count..].iter().map(Text::to_string).collect(),
        }
    }

    /// Adds the result.
    fn answer(
        &self,
        answer: Answer,
        names: Vec<String>,
        order: Order,
        lines: Vec<Printed>,
    ) -> Answer {
        let kind =
            if matches!(self, Self::NormalForm(_)) { ListKind::Sequence } else { ListKind::Ideal };
        answer
            .list(List::of_printed("G", kind, &names, lines.clone()).in_order(order))
            .member("variables", names)
            .printed_member("polynomials", lines)
    }
}

fn modular(
    system: System,
    arguments: &Arguments,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let System { ring, declared_names: declared, polynomials, .. } = system;
    let given = Ideal::new(ring, polynomials)?;
    let request = arguments.operation.request(|list| {
        let list = text::read_polynomials_with(list, ring, &declared, control)?;
        (!list.is_empty()).then(|| Ideal::new(ring, list)).transpose()
    })?;
    let answer = Answer::modulo(ring.field());
    let result = match &request {
        Request::Basis => given.groebner_basis(control),
        Request::Eliminate(count) => given.eliminate(*count, control),
        Request::Quotient(divisor) => given.quotient(divisor, control),
        Request::Saturate(divisor) => given.saturation(divisor, control),
        Request::Intersect(other) => given.intersection(other, control),
        Request::Image(map) => {
            given.image(map.generators(), control)?.in_order(arguments.order, control)
        }
        Request::NormalForm(list) => {
            Ideal::new(ring, given.normal_forms(list.generators(), control)?)
        }
        Request::Radical => given.radical(control),
        Request::Minimal => given.minimal_generators(control),
        Request::Syzygies => {
            let names = request.names(&declared, ring.variables());
            let rows: Vec<_> =
                given.syzygies(control)?.rows().map(|row| print_all(row, &names)).collect();
            return Ok(answer
                .list(List::module("G", &names, rows.clone()).in_order(ring.order()))
                .member("variables", names)
                .member("syzygies", rows));
        }
    }?;
    let names = request.names(&declared, result.ring().variables());
    let answer = with_invariants(answer, &result, arguments, control)?;
    let (order, numbers) = (result.ring().order(), 0..result.generators().len());
    let named = Rc::new((result, names.clone()));
    let lines =
        numbers.map(|number| Rc::new(Generator { named: named.clone(), number }) as Printed);
    Ok(request.answer(answer, names, order, lines.collect()))
}

/// One generator of an ideal whose variables have names.
struct Generator {
    named: Rc<(Ideal, Vec<String>)>,
    number: usize,
}

impl Display for Generator {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (ideal, names) = &*self.named;
        print::sparse(&ideal.generators()[self.number], names).fmt(out)
    }
}

fn rational(
    system: &RationalSystem,
    arguments: &Arguments,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    let (given, declared) = (&system.ideal, &system.declared_names);
    let request = arguments.operation.request(|list| {
        let list = text::read_rational_ideal(list, given.order(), declared, control)?;
        Ok(Some(list).filter(|list| !list.generators().is_empty()))
    })?;
    let result = match &request {
        Request::Basis => given.groebner_basis(control),
        Request::Eliminate(count) => given.eliminate(*count, control),
        Request::Quotient(divisor) => given.quotient(divisor, control),
        Request::Saturate(divisor) => given.saturation(divisor, control),
        Request::Intersect(other) => given.intersection(other, control),
        Request::Image(map) => match (given.image(map, control)?, arguments.order) {
            (image, Order::Grevlex) => Ok(image),
            (image, order) => image.in_order(order, control),
        },
        Request::NormalForm(list) => given.normal_forms(list, control),
        Request::Radical => given.radical(control),
        Request::Minimal | Request::Syzygies => {
            return Err(Failure::usage(
                "--minimal and --syzygies work only modulo a prime: put one in the system's second line",
            ));
        }
    }?;
    let mut answer = Answer::rational().member("characteristic", 0).verified_modulo_primes();
    if arguments.hilbert || arguments.betti {
        let image = result.modulo_random_prime(control)?;
        let prime = image.ring().field().prime();
        answer = answer
            .comment(format_args!("the invariants are those modulo the random prime {prime}; all but finitely many primes give those over Q"))
            .member("invariants_modulo", prime);
        answer = with_invariants(answer, &image, arguments, control)?;
    }
    let names = request.names(declared, result.variables());
    let lines = result
        .generators()
        .iter()
        .map(|each| Rc::new(print::rational_sparse(each, &names).to_string()) as Printed)
        .collect();
    Ok(request.answer(answer, names, result.order(), lines))
}

fn with_invariants(
    mut answer: Answer,
    ideal: &Ideal,
    arguments: &Arguments,
    control: &mut Control<'_>,
) -> Result<Answer, Failure> {
    if arguments.hilbert {
        answer = invariants::hilbert(answer, &ideal.hilbert_series(control)?);
    }
    if arguments.betti {
        let table = ideal.betti_table(control)?;
        answer = invariants::betti_comments(answer, &table)
            .member("betti", invariants::betti_json(&table));
    }
    Ok(answer)
}

/// The names x0, x1, ...
pub fn numbered_variables(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("x{index}")).collect()
}

pub fn print_all(polynomials: &[Polynomial], names: &[impl AsRef<str>]) -> Vec<String> {
    polynomials.iter().map(|polynomial| print::sparse(polynomial, names).to_string()).collect()
}
