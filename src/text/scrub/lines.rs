//! What programs put around a polynomial on the screen: prompts, rules and raised exponents.

use crate::text::decode::{lines, split_line};
use crate::text::token::digit_count;

pub(super) const RAISED_EXPONENTS: &str = "this is a screen copy with the exponents on the line \
    above; print the polynomial on one line with toString (Macaulay2), lprint (Maple), \
    InputForm (Mathematica) or str (SymPy)";

// In these patterns N stands for a number and a space for any number of spaces.
const INPUT_PROMPTS: [&str; 11] = [
    "iN :",
    "In [N] :=",
    "In [N]:",
    "(%iN)",
    "sage:",
    "julia>",
    "gp >",
    "(N:N) gp >",
    "?",
    ">>>",
    ">>",
];
const CONTINUED_PROMPTS: [&str; 3] = ["....:", "...:", ">"];
const OUTPUT_PROMPTS: [&str; 8] =
    ["oN =", "Out[N]=", "Out[N]//InputForm=", "Out[N]:", "%N =", "(%oN)", "ans =", "[N]:"];
/// Macaulay2's line with the type, PARI's timer, and Markdown's fence.
const DROPPED: [&str; 3] = ["oN :", "time =", "```"];

/// What a line is, with its text after any prompt.
#[derive(Clone, Copy)]
pub(super) enum Line<'a> {
    Plain(&'a str),
    Output(&'a str),
    Dropped,
}

/// Tells the lines of a copied session apart. Where it shows results, its input is left out.
pub(super) struct Session {
    shows_results: bool,
}

impl Session {
    pub fn of(text: &str) -> Self {
        Self { shows_results: lines(text).any(|line| after_any(line, &OUTPUT_PROMPTS).is_some()) }
    }

    pub fn classify<'a>(&self, line: &'a str, after: &str) -> Line<'a> {
        // The type of a matrix has exponents of its own.
        let above_type = is_numbers(line)
            && line.contains("  ")
            && after_any(split_line(after).0, &DROPPED[..1]).is_some();
        if above_type || after_any(line, &DROPPED).is_some() || is_rule(line, ['=', '_', '*']) {
            Line::Dropped
        } else if let Some(body) = after_any(line, &OUTPUT_PROMPTS) {
            // Macaulay2 answers a ring's declaration with its name.
            let ring = body.trim().len() <= 2 && body.trim().starts_with(char::is_uppercase);
            if ring { Line::Dropped } else { Line::Output(body) }
        } else if let Some(body) = after_any(line, &INPUT_PROMPTS) {
            let declares = ["QQ[", "ZZ[", "ZZ/"].iter().any(|ring| body.contains(ring));
            if self.shows_results && !declares { Line::Dropped } else { typed(body) }
        } else {
            after_any(line, &CONTINUED_PROMPTS).map_or(Line::Plain(line), typed)
        }
    }
}

/// A line of input. One that only asks to see a named value is left out.
fn typed(body: &str) -> Line<'_> {
    let name = body.trim().trim_end_matches(';');
    let name =
        name.strip_prefix("print(").and_then(|inner| inner.strip_suffix(')')).unwrap_or(name);
    let is_name = name.starts_with(|c: char| c.is_alphabetic() && !"xyzstu".contains(c))
        && name.chars().all(char::is_alphanumeric);
    if is_name { Line::Dropped } else { Line::Plain(body) }
}

fn after_any<'a>(line: &'a str, patterns: &[&str]) -> Option<&'a str> {
    let line = line.trim_start();
    patterns.iter().find_map(|pattern| {
        let after = pattern.bytes().try_fold(line, |rest, wanted| match wanted {
            b' ' => Some(rest.trim_start()),
            b'N' => Some(digit_count(rest.as_bytes())).filter(|&n| n > 0).map(|n| &rest[n..]),
            _ => rest.strip_prefix(char::from(wanted)),
        });
        // `i1 := ...` is a definition, and `o1 == ...` an equation.
        after.filter(|after| !after.starts_with('='))
    })
}

fn is_numbers(line: &str) -> bool {
    line.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' ' | b'\t'))
}

/// The entries of a row as Macaulay2 shows a matrix: `| s2+tu t2 u2 |`, perhaps after a degree.
pub(super) fn matrix_row(line: &str) -> Option<&str> {
    let (degree, row) = line.trim().strip_suffix(" |")?.split_once("| ")?;
    let is_degree =
        degree.bytes().all(|byte| matches!(byte, b'{' | b'}' | b'-' | b' ' | b'0'..=b'9'));
    Some(row).filter(|row| is_degree && !row.contains(" + ") && !row.contains(" - "))
}

fn is_rule<const N: usize>(line: &str, marks: [char; N]) -> bool {
    line.trim().len() > 3 && line.trim().trim_start_matches(marks).is_empty()
}

/// Where `line` goes on, if Macaulay2 has cut it and drawn an indented rule below it.
pub(super) fn after_rule<'a>(line: &str, after: &'a str) -> Option<&'a str> {
    if !after.starts_with(' ') || line.trim().is_empty() {
        return None;
    }
    let (rule, next) = split_line(after);
    let indent = &rule[..rule.len() - rule.trim_start().len()];
    next.strip_prefix(indent).filter(|_| is_rule(rule, ['-']) && rule.len() >= line.len())
}

/// Whether `line` has only numbers, and they stand over gaps or fraction bars in the next line.
pub(super) fn holds_raised_exponents(line: &str, after: &str) -> bool {
    let numbers = line.split_ascii_whitespace();
    if !is_numbers(line) {
        return false;
    }
    let below = split_line(after).0;
    let over_gaps = || line.chars().zip(below.chars()).all(|(a, b)| a == ' ' || " -─".contains(b));
    match numbers.count() {
        0 => false,
        1 if line.starts_with(' ') => below.contains(char::is_alphabetic) && over_gaps(),
        // The first line of a copy often loses its indentation.
        1 => {
            below.contains(char::is_alphabetic)
                && ["  + ", "  - "].iter().any(|gap| below.trim().contains(gap))
        }
        _ => below.contains(char::is_alphabetic),
    }
}

/// Whether the rest of a line reads as words, and not as more of a polynomial.
pub(super) fn is_prose(text: &str) -> bool {
    let is_word = |word: &str| {
        let word = word.trim_end_matches([',', '.', ':', '!', '?']);
        word.len() >= 3
            && word.chars().all(char::is_alphabetic)
            && !word.chars().all(|c| "xyzstuvwabc".contains(c.to_ascii_lowercase()))
    };
    // A bounded look keeps a line full of such marks quick.
    let end = (0..=text.len().min(80)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let mut words =
        text[..end].split_whitespace().take_while(|word| !word.contains(['^', '*', '+']));
    words.any(is_word) && !text[..end].trim_start().starts_with(['&', '\\', '+'])
}
