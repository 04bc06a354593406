//! What is particular to each program. A new dialect is a file here, and a line in [`PROGRAMS`].

mod macaulay2;
mod others;
mod pari;
mod singular;
mod sympy;

use crate::error::Result;
use crate::text::grammar::token::{digit_count, is_among};
use crate::text::source::{Sink, Source};

/// Writes the formula that starts with a line, given what follows that line, as one line. It
/// gives what follows the formula, or nothing if the layout is not its own.
pub(super) type Layout =
    for<'a> fn(Source<'a>, &'a str, &'a str, &mut Sink<'_>) -> Result<Option<&'a str>>;

/// The plain pieces for some notation, and what follows it.
pub(super) type Spelling<'a> = ([&'a str; 5], &'a str);

/// How a program writes. Lines are told by the patterns of `prompt`.
pub(super) struct Program {
    /// The prompts for input, and for more of it.
    pub input: &'static [&'static str],
    pub continued: &'static [&'static str],
    /// The labels of results.
    pub results: &'static [&'static str],
    /// Lines that hold no data.
    pub chatter: &'static [&'static str],
    /// The first and the last line of its greeting. An empty pattern is an empty line.
    pub banner: Option<[&'static str; 2]>,
    /// The words that open a statement without a polynomial.
    pub declarations: &'static str,
    /// The marks around a comment of several lines.
    pub comments: &'static [[&'static str; 2]],
    pub layouts: &'static [Layout],
    /// Rewrites a notation of its own, given the text before it and from it on.
    pub spell: for<'a> fn(&'a str, &'a str) -> Option<Spelling<'a>>,
}

const SILENT: Program = Program {
    input: &[],
    continued: &[],
    results: &[],
    chatter: &[],
    banner: None,
    declarations: "",
    comments: &[],
    layouts: &[],
    spell: |_, _| None,
};

/// A prompt that another starts with comes after it.
pub(super) const PROGRAMS: [&Program; 8] = [
    &macaulay2::PROGRAM,
    &pari::PROGRAM,
    &sympy::PROGRAM,
    &others::MATHEMATICA,
    &others::MATLAB_JULIA_MAXIMA,
    &others::MAGMA_MAPLE,
    &others::MARKDOWN,
    &singular::PROGRAM,
];

/// Whether a statement that starts with `word` holds no polynomial.
pub(in crate::text) fn opens_declaration(word: &str) -> bool {
    PROGRAMS.iter().any(|program| is_among(word, program.declarations))
}

/// `piece` in place of the first `len` bytes of `rest`.
fn replaced<'a>(rest: &'a str, len: usize, piece: &'a str) -> Option<Spelling<'a>> {
    Some(([piece, "", "", "", ""], &rest[len..]))
}

/// The digits that `text` starts with, if there are any, and what follows them.
fn take_digits(text: &str) -> Option<(&str, &str)> {
    Some(text.split_at(digit_count(text.as_bytes()))).filter(|split| !split.0.is_empty())
}

/// An index between two marks, as `_` and its digits.
fn index<'a>(rest: &'a str, open: &str, close: &str) -> Option<Spelling<'a>> {
    let (digits, after) = take_digits(rest.strip_prefix(open)?)?;
    Some((["_", digits, " ", "", ""], after.strip_prefix(close)?))
}

fn ends_with_digit(text: &str) -> bool {
    text.ends_with(|c: char| c.is_ascii_digit())
}
