//! The second pass: the prompts and the chatter of a copied session go. Where it shows results,
//! its input goes too, with a note.

use super::comments;
use super::programs::{PROGRAMS, Program};
use super::prompt::{LINE_MARKS, after_any};
use crate::error::Result;
use crate::text::lines::{head, split_line, tail};
use crate::text::print::END_OF_RESULT;
use crate::text::source::{Sink, Source};

/// How much of a line is looked at to tell what it is.
const GLANCE: usize = 4096;
/// No banner has more lines.
const BANNER_LINES: usize = 20;
/// At these prompts an assignment shows nothing, or a result with a label.
const SILENT_PROMPTS: [&str; 6] = [">>>", "sage:", "In [#]:", "In [#] :=", "i# :", "(%i#)"];
/// Input with one of these tells the ring, and stays.
const RINGS: [&str; 3] = ["QQ[", "ZZ[", "ZZ/"];
const CONSTRUCTORS: [&str; 10] = [
    "= GF(",
    "= RR[",
    "PolynomialRing(",
    "polynomial_ring(",
    "ProjectiveSpace(",
    "AffineSpace(",
    "symbols(",
    "var(",
    "syms ",
    "sympy.abc import ",
];

/// What a line is, with its text after any prompt.
#[derive(Clone, Copy)]
enum Line<'a> {
    Plain,
    Input(&'a str),
    Continued(&'a str),
    Result(&'a str),
    Chatter,
}

fn classify(line: &str) -> Line<'_> {
    let find = |line, patterns: fn(&Program) -> &'static [&'static str]| {
        after_any(line, PROGRAMS.into_iter().flat_map(patterns))
    };
    let start = head(line, GLANCE).trim();
    let is_rule = start.len() > 3 && start.trim_start_matches(['=', '_', '*']).is_empty();
    if is_rule || find(line, |program| program.chatter).is_some() {
        return Line::Chatter;
    }
    (find(line, |program| program.results).map(Line::Result))
        .or_else(|| find(line, |program| program.continued).map(Line::Continued))
        .or_else(|| find(line, |program| program.input).map(Line::Input))
        .unwrap_or(Line::Plain)
}

/// How a text shows results.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Results {
    None,
    Bare,
    Labelled,
}

fn results(source: Source<'_>) -> Results {
    let (mut rest, mut input, mut found) = (source.text, None, Results::None);
    let marks = PROGRAMS.iter().flat_map(|program| program.comments);
    while !rest.is_empty() {
        let (line, after) = source.counter.split_line(rest);
        let start = head(line, GLANCE).trim_start();
        let kind = classify(line);
        match kind {
            Line::Result(_) => return Results::Labelled,
            Line::Input(body) | Line::Continued(body) => input = Some((start, body)),
            Line::Chatter => {}
            // The lines of a comment are no results.
            Line::Plain if marks.clone().any(|[open, _]| start.starts_with(open)) => input = None,
            Line::Plain if start.is_empty() || LINE_MARKS.iter().any(|c| start.starts_with(c)) => {}
            Line::Plain if input.take().is_some_and(|input| answers(input, line)) => {
                found = Results::Bare;
            }
            Line::Plain => {}
        }
        rest = match kind {
            Line::Plain => comments::split_open(source, line, after).1,
            _ => after,
        };
    }
    found
}

/// Whether `line` is the result of the input above it, and not more of that input.
fn answers((prompted, body): (&str, &str), line: &str) -> bool {
    let assigns = |text: &str| {
        let name = head(text, GLANCE).split_once('=').map(|split| split.0.trim_matches([' ', ':']));
        name.is_some_and(|name| name.chars().all(|c| c.is_alphanumeric() || c == '_'))
    };
    let ends = tail(body, GLANCE).trim_end().ends_with(';');
    // Mail quotes with the same mark that Singular, Magma and Maple prompt with.
    let may_be_quote = prompted.starts_with('>') && !prompted.starts_with(">>");
    let start = head(line, GLANCE).trim_start();
    let is_silent = assigns(body) && after_any(prompted, &SILENT_PROMPTS).is_some();
    let goes_on = start.starts_with(['+', '*', '/', '='])
        || start.starts_with('-') && (is_silent || !line.starts_with('-'));
    let is_statement = tail(line, GLANCE).trim_end().ends_with(';')
        || ring_statements(line, Results::Bare).next().is_some()
        || is_request(line) && !start.contains(|c: char| c.is_ascii_digit());
    let is_next_assignment = assigns(body) && assigns(line) && !line.starts_with(' ');
    start.contains(char::is_alphabetic)
        && !is_statement
        && !is_open(body)
        && !is_next_assignment
        && (ends || !may_be_quote && !goes_on)
}

/// Whether a line of input needs another.
fn is_open(body: &str) -> bool {
    let count = |marks: &[u8]| body.bytes().filter(|byte| marks.contains(byte)).count();
    let end = tail(body, GLANCE).trim_end();
    end.ends_with(['+', '-', '*', '/', '^', ',', '=', '\\']) && !end.ends_with("import *")
        || body.len() <= GLANCE && count(b"([{") > count(b")]}")
}

/// Whether a line of input only asks to see a named value.
fn is_request(body: &str) -> bool {
    let name = head(body, GLANCE).trim().trim_end_matches(';');
    let name =
        name.strip_prefix("print(").and_then(|inner| inner.strip_suffix(')')).unwrap_or(name);
    name.starts_with(|c: char| c.is_alphabetic() && !"xyzstu".contains(c))
        && name.chars().all(char::is_alphanumeric)
}

/// The statements of `body` that set up a ring.
fn ring_statements(body: &str, results: Results) -> impl Iterator<Item = &str> {
    let has = |text: &str, words: &[&str]| words.iter().any(|word| text.contains(word));
    let start = head(body, GLANCE);
    let (is_bare, has_ring) = (results == Results::Bare, has(start, &RINGS));
    start.split_inclusive(';').filter(move |statement| {
        let declares = has(statement, &RINGS)
            || statement.trim_start().starts_with("ring ")
            || is_bare && has(statement, &CONSTRUCTORS)
            || (is_bare || has_ring) && is_ring_over_name(statement);
        let is_whole = statement.ends_with(';') || start.len() == body.len();
        declares && is_whole && !is_open(statement)
    })
}

/// Whether a statement is like Macaulay2's `R = kk[x,y,z]`.
fn is_ring_over_name(statement: &str) -> bool {
    let parts = || {
        statement.split_once('=')?.1.trim_end_matches([';', ' ']).strip_suffix(']')?.split_once('[')
    };
    parts().is_some_and(|(field, names)| {
        (1..=2).contains(&field.trim().len())
            && names.contains(',')
            && names.chars().all(|c| c.is_alphanumeric() || "_, ".contains(c))
    })
}

/// Whether a result is only the name of a ring, as Macaulay2 answers its declaration.
fn names_ring(body: &str, after: &str) -> bool {
    let name = head(body, GLANCE).trim();
    let kind = split_line(split_line(head(after, GLANCE)).1).0;
    name.len() <= 2 && name.starts_with(char::is_uppercase)
        || kind.trim_end().ends_with(" : PolynomialRing") && !name.contains('[')
}

/// What follows the banner that `rest` starts with.
fn after_banner<'a>(line: &str, rest: &'a str) -> Option<&'a str> {
    let mut banners = PROGRAMS.iter().filter_map(|program| program.banner);
    let [_, last] = banners.find(|[first, _]| after_any(line, [first]).is_some())?;
    let lines = core::iter::successors(Some(split_line(rest)), |line| Some(split_line(line.1)));
    let is_last = |line: &str| match last {
        "" => line.trim().is_empty(),
        _ => after_any(line, [&last]).is_some(),
    };
    lines.take(BANNER_LINES).find(|(line, _)| is_last(line)).map(|(_, after)| after)
}

pub(super) fn strip(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let results = results(source);
    // After input that was left out: whether it needs another line.
    let (mut rest, mut dropped) = (source.text, None);
    while !rest.is_empty() {
        let (line, after) = source.counter.split_line(rest);
        let ending = &rest[line.len()..rest.len() - after.len()];
        if let Some(next) = after_banner(line, rest) {
            source.note(line, "left out the banner %")?;
            rest = next;
            continue;
        } else if line.len() < GLANCE && line.trim_end().ends_with(END_OF_RESULT) {
            return Ok(source.note(line, "left out the check that follows the result")?);
        }
        let kind = match classify(line) {
            Line::Plain
                if dropped.is_some_and(|is_open| is_open || after_any(line, &["+"]).is_some()) =>
            {
                Line::Continued(line)
            }
            kind => kind,
        };
        dropped = None;
        let kept = match kind {
            Line::Plain => Some(line),
            Line::Chatter => None,
            Line::Result(body) if names_ring(body, after) => {
                source.note(body, "took the result % for the name of a ring").map(|()| None)?
            }
            Line::Result(body) => sink(line, ";").map(|()| Some(body))?,
            Line::Input(body) | Line::Continued(body)
                if results == Results::None && !is_request(body) =>
            {
                Some(body)
            }
            Line::Input(body) | Line::Continued(body) => {
                let mut kept = 0;
                for statement in ring_statements(body, results) {
                    sink(statement, statement)?;
                    kept += statement.len();
                }
                if kept < body.trim_end_matches(' ').len() {
                    source.note(body, "left out the input % of a session")?;
                    dropped = (results != Results::None).then(|| is_open(body));
                }
                (kept > 0).then_some(&body[body.len()..])
            }
        };
        rest = after;
        if let Some(kept) = kept {
            let comment;
            (comment, rest) = comments::split_open(source, kept, after);
            [kept, ending, comment].into_iter().try_for_each(|piece| sink(piece, piece))?;
        }
    }
    Ok(())
}
