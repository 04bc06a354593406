//! A result as a script for Macaulay2, Singular, PARI/GP or SymPy, which runs as it stands.

mod names;

use super::list::{Coefficients, List, ListKind, Printed};
use crate::options::Format;
use planarmap::poly::sparse::Order;
use planarmap::text::print::END_OF_RESULT;
use std::collections::HashMap;

/// The parsers of Python and PARI/GP recurse for each term, so longer sums get brackets.
const MAX_TERMS_PER_SUM: usize = 200;
/// Singular's prime fields end here. Beyond, it has the integers modulo a number.
const MAX_SINGULAR_PRIME: u64 = (1 << 31) - 1;
/// The branching curve of d = 3. For a higher degree the check is slow, and is left out.
const MAX_CHECKED_DEGREE: usize = 18;

struct Ring {
    name: String,
    declared: Vec<String>,
    order: Order,
    /// The program's name for each variable.
    names: Vec<String>,
}

pub struct Script {
    format: Format,
    coefficients: Coefficients,
    text: String,
    /// The names of all variables, rings and lists.
    taken: Vec<String>,
    rings: Vec<Ring>,
    /// The name, the kind and the ring of each list so far.
    defined: Vec<(String, ListKind, String)>,
}

impl Script {
    /// An empty script that has room for the variables of these lists.
    pub fn new<'a>(
        format: Format,
        coefficients: Coefficients,
        lists: impl Iterator<Item = &'a List>,
    ) -> Self {
        let variables = lists.flat_map(|list| names::translate(&list.variables, format));
        let stems =
            |name: String| [names::split_index(&name).unwrap_or_default().0.to_owned(), name];
        let taken = variables.flat_map(stems).collect();
        let text = match format {
            Format::Sympy => format!("from sympy import {}\n", names::IMPORTS),
            _ => String::new(),
        };
        Self { format, coefficients, text, taken, rings: Vec::new(), defined: Vec::new() }
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    pub fn comment(&mut self, comment: &str) {
        let mark = match self.format {
            Format::Macaulay2 => "--",
            Format::Singular => "//",
            Format::Pari => "\\\\",
            Format::Sympy | Format::Plain => "#",
        };
        self.line(&format!("{mark} {comment}"));
    }

    fn fresh_name(&mut self, name: &str) -> String {
        let name = names::unused(name.to_owned(), self.format, |name| {
            self.taken.iter().any(|each| each == name)
        });
        self.taken.push(name.clone());
        name
    }

    /// Declares the ring of a list, unless it is the current one.
    fn enter_ring(&mut self, list: &List) {
        if self
            .rings
            .last()
            .is_some_and(|ring| ring.declared == list.variables && ring.order == list.order)
        {
            return;
        }
        let name = self.fresh_name(["R", "S", "T"][self.rings.len() % 3]);
        let names = names::translate(&list.variables, self.format);
        let changed = list.variables.iter().zip(&names).filter(|(declared, name)| declared != name);
        let changed: Vec<_> =
            changed.map(|(declared, name)| format!("{name} is {declared}")).collect();
        if !changed.is_empty() {
            self.comment(&format!("variables: {}", changed.join(", ")));
        }
        let ring = Ring { name, declared: list.variables.clone(), order: list.order, names };
        if let Some(declaration) = self.declaration(&ring) {
            self.line(&declaration);
        }
        self.rings.push(ring);
    }

    fn declaration(&self, Ring { name, order, names, .. }: &Ring) -> Option<String> {
        let variables = names.join(",");
        let blocks = match *order {
            Order::Elimination(first) if (1..names.len()).contains(&first) => {
                Some((first, names.len() - first))
            }
            _ => None,
        };
        match self.format {
            Format::Macaulay2 => {
                let field = match self.coefficients {
                    Coefficients::Modulo(prime) => format!("ZZ/{prime}"),
                    Coefficients::Rationals => "QQ".to_owned(),
                    Coefficients::Reals => "RR".to_owned(),
                };
                let order = match (order, blocks) {
                    (Order::Lex, _) => ", MonomialOrder => Lex".to_owned(),
                    (_, Some((first, rest))) => format!(", MonomialOrder => {{{first}, {rest}}}"),
                    _ => String::new(),
                };
                Some(format!("{name} = {field}[{variables}{order}];"))
            }
            Format::Singular => {
                let field = match self.coefficients {
                    Coefficients::Modulo(prime @ ..=MAX_SINGULAR_PRIME) => prime.to_string(),
                    Coefficients::Modulo(prime) => format!("(integer,{prime})"),
                    Coefficients::Rationals => "0".to_owned(),
                    Coefficients::Reals => "(real,17)".to_owned(),
                };
                let order = match (order, blocks) {
                    (Order::Lex, _) => "lp".to_owned(),
                    (_, Some((first, rest))) => format!("(dp({first}),dp({rest}))"),
                    _ => "dp".to_owned(),
                };
                Some(format!("ring {name} = {field},({variables}),{order};"))
            }
            Format::Sympy => Some(format!("{} = symbols('{}')", names.join(", "), names.join(" "))),
            Format::Pari | Format::Plain => None,
        }
    }

    pub fn define(&mut self, list: &List) {
        self.enter_ring(list);
        let name = self.fresh_name(&list.name);
        let Some(ring) = self.rings.last() else { return };
        let spellings = ring.declared.iter().zip(&ring.names);
        let spellings =
            spellings.map(|(declared, name)| (declared.as_str(), name.as_str())).collect();
        // PARI/GP ends a statement with its line.
        let separator = if self.format == Format::Pari { ", " } else { ",\n  " };
        let row = |row: &Vec<Printed>| {
            let polynomials: Vec<_> = row
                .iter()
                .map(|text| self.polynomial(&text.to_string(), ring, &spellings))
                .collect();
            polynomials.join(separator)
        };
        let (open, close) = if self.format == Format::Macaulay2 { ("{", "}") } else { ("[", "]") };
        let vectors = || {
            list.rows.iter().map(|each| format!("{open}{}{close}", row(each))).collect::<Vec<_>>()
        };
        let entries = if list.kind == ListKind::Module {
            vectors().join(separator)
        } else {
            row(&list.rows[0])
        };
        let end = if self.format == Format::Sympy { "" } else { ";" };
        let statement = match (self.format, list.kind) {
            (Format::Singular, ListKind::Curve { .. }) => format!("poly {name} = {entries};"),
            (Format::Singular, ListKind::Module) if entries.is_empty() => format!("module {name};"),
            (Format::Singular, ListKind::Module) => format!("module {name} = {entries};"),
            (Format::Singular, _) => format!("ideal {name} = {entries};"),
            (Format::Macaulay2, ListKind::Ideal) => format!("{name} = ideal({entries});"),
            (_, ListKind::Curve { .. }) => format!("{name} = {entries}{end}"),
            _ => format!("{name} = {open}{entries}{close}{end}"),
        };
        self.defined.push((name, list.kind, ring.name.clone()));
        self.line(&statement);
    }

    /// A printed polynomial as an element of the ring.
    fn polynomial(&self, text: &str, ring: &Ring, spellings: &HashMap<&str, &str>) -> String {
        let is_real = self.coefficients == Coefficients::Reals;
        let is_sign = |&(at, _): &(usize, &str)| at > 0 && !(is_real && text[..at].ends_with('e'));
        let starts = text.match_indices(['+', '-']).filter(is_sign).map(|sign| sign.0);
        let cuts: Vec<_> = [0].into_iter().chain(starts).chain([text.len()]).collect();
        let terms: Vec<_> =
            cuts.windows(2).map(|cut| self.term(&text[cut[0]..cut[1]], spellings)).collect();
        let groups: Vec<_> = terms
            .chunks(MAX_TERMS_PER_SUM)
            .map(|group| group.concat().trim_start_matches('+').to_owned())
            .collect();
        let sum =
            if groups.len() == 1 { groups.concat() } else { format!("({})", groups.join(")+(")) };
        let is_constant =
            text.chars().all(|c| c.is_ascii_digit() || "-/.".contains(c) || is_real && c == 'e');
        match (self.format, self.coefficients) {
            (Format::Macaulay2, _) if is_constant => format!("promote({sum}, {})", ring.name),
            (Format::Pari, Coefficients::Modulo(prime)) => format!("Mod(1,{prime})*({sum})"),
            (Format::Sympy, coefficients) => {
                let domain = match coefficients {
                    Coefficients::Modulo(prime) => format!("modulus={prime}"),
                    Coefficients::Rationals => "domain='QQ'".to_owned(),
                    Coefficients::Reals => "domain='RR'".to_owned(),
                };
                format!("Poly({sum}, {}, {domain})", ring.names.join(", "))
            }
            _ => sum,
        }
    }

    fn term(&self, term: &str, spellings: &HashMap<&str, &str>) -> String {
        let unsigned = term.trim_start_matches(['+', '-']);
        let factor = |factor: &str| {
            let (base, exponent) = factor.split_once('^').unwrap_or((factor, ""));
            match (spellings.get(base), self.format) {
                (None, _) => self.number(factor),
                (Some(name), _) if exponent.is_empty() => (*name).to_owned(),
                (Some(name), Format::Sympy) => format!("{name}**{exponent}"),
                (Some(name), _) => format!("{name}^{exponent}"),
            }
        };
        let factors: Vec<_> = unsigned.split('*').map(factor).collect();
        format!("{}{}", &term[..term.len() - unsigned.len()], factors.join("*"))
    }

    fn number(&self, number: &str) -> String {
        match (self.format, number.split_once('/'), number.split_once('e')) {
            (Format::Sympy, Some((top, bottom)), _) => format!("Rational({top}, {bottom})"),
            // Singular needs a point, and a sign in the exponent.
            (Format::Singular, _, Some((digits, exponent))) => {
                let point = if digits.contains('.') { "" } else { ".0" };
                format!(
                    "{digits}{point}e{}{exponent}",
                    if exponent.starts_with('-') { "" } else { "+" }
                )
            }
            _ => number.to_owned(),
        }
    }

    /// The text, which ends in a check of the result against what was `given`, if anything.
    pub fn finish(mut self, given: &[List]) -> String {
        if given.is_empty() || self.defined.is_empty() {
            return self.text;
        }
        self.comment(END_OF_RESULT);
        given.iter().for_each(|list| self.define(list));
        let curve = self.defined.iter().find_map(|(name, kind, ring)| match *kind {
            ListKind::Curve { degree } => Some((name.clone(), ring.clone(), degree)),
            _ => None,
        });
        let maps: Vec<_> =
            self.defined.iter().filter(|list| list.1 == ListKind::Map).cloned().collect();
        let (Some((curve, target, degree @ ..=MAX_CHECKED_DEGREE)), Some((_, _, source))) =
            (curve, maps.first())
        else {
            return self.text;
        };
        self.comment("A map branches along the curve if its Jacobian determinant divides the curve's pull-back.");
        let template = match self.format {
            Format::Macaulay2 => include_str!("checks/macaulay2.txt"),
            Format::Singular => include_str!("checks/singular.txt"),
            Format::Pari => include_str!("checks/pari.txt"),
            Format::Sympy | Format::Plain => include_str!("checks/sympy.txt"),
        };
        let maps: Vec<_> = maps.iter().map(|map| map.0.as_str()).collect();
        let values = [
            ("@MAPS", &maps.join(", ")),
            ("@CURVE", &curve),
            ("@SOURCE", source),
            ("@TARGET", &target),
            ("@DEGREE", &degree.to_string()),
        ];
        self.text
            + &values
                .iter()
                .fold(template.to_owned(), |text, (key, value)| text.replace(key, value))
    }
}
