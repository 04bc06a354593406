//! The names of variables in each program. A declared name stays wherever the program allows it.

use crate::options::Format;

/// The words of up to six letters that each program keeps for itself, as it lists them.
const MACAULAY2: &str = include_str!("reserved/macaulay2.txt");
const SINGULAR: &str = include_str!("reserved/singular.txt");
const PARI: &str = include_str!("reserved/pari.txt");
const PYTHON: &str = include_str!("reserved/python.txt");
/// What a script for SymPy imports.
pub const IMPORTS: &str = "Poly, Rational, symbols";

fn is_reserved(name: &str, format: Format) -> bool {
    let lists: &[&str] = match format {
        Format::Plain => &[],
        Format::Macaulay2 => &[MACAULAY2],
        Format::Singular => &[SINGULAR],
        Format::Pari => &[PARI],
        Format::Sympy => &[PYTHON, IMPORTS],
    };
    lists.iter().flat_map(|list| list.split([' ', ',', '\n'])).any(|word| word == name)
}

/// `name`, with zeros after it until it is neither reserved nor taken.
pub fn unused(mut name: String, format: Format, is_taken: impl Fn(&str) -> bool) -> String {
    while is_reserved(&name, format) || is_taken(&name) {
        name.push('0');
    }
    name
}

/// The stem and the index of `x(1)`, `x[1]` or `x_1`.
pub fn split_index(name: &str) -> Option<(&str, &str)> {
    let (stem, index) = name.trim_end_matches([')', ']']).rsplit_once(['(', '[', '_'])?;
    // A program would read 01 as 1.
    index.parse::<u16>().is_ok_and(|number| number.to_string() == index).then_some((stem, index))
}

/// Each of the `declared` names as the program spells it.
pub fn translate(declared: &[String], format: Format) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for name in declared {
        let is_other =
            |spelling: &str| spelling != name && declared.iter().any(|other| other == spelling);
        let is_word = |stem: &str| {
            stem.starts_with(|c: char| c.is_ascii_alphabetic())
                && stem.chars().all(|c| c.is_ascii_alphanumeric())
                && !is_reserved(stem, format)
                && !is_other(stem)
        };
        let indexed = match (split_index(name).filter(|split| is_word(split.0)), format) {
            (Some((stem, index)), Format::Macaulay2) => Some(format!("{stem}_{index}")),
            (Some((stem, index)), Format::Singular) if !name.contains('_') => {
                Some(format!("{stem}({index})"))
            }
            _ => None,
        };
        let is_taken =
            |spelling: &str| is_other(spelling) || names.iter().any(|earlier| earlier == spelling);
        let spelling = indexed.filter(|spelling| !is_taken(spelling)).unwrap_or_else(|| {
            let is_allowed =
                |c: &char| c.is_ascii_alphanumeric() || *c == '_' && format != Format::Macaulay2;
            let word: String = name.replace(['(', '['], "_").chars().filter(is_allowed).collect();
            let start = if word.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "v" };
            unused(format!("{start}{word}"), format, is_taken)
        });
        names.push(spelling);
    }
    names
}
