//! Macaulay2. It cuts what is too wide at a space, which it drops, or else beside an operator, or
//! else anywhere. Between the parts of anything but a string it draws a rule.

use super::{Program, SILENT, Spelling, take_digits};
use crate::error::Result;
use crate::memory::Buffer;
use crate::text::adapters::display::{self, BASE, Drawing, LOWER, MAX_LINE, Rows, UPPER};
use crate::text::adapters::prompt::{after_any, is_comment};
use crate::text::grammar::token::digit_count;
use crate::text::lines::{head, split_line, tail};
use crate::text::source::{Sink, Source};

pub(super) const PROGRAM: Program = Program {
    input: &["i# :"],
    results: &[RESULT],
    chatter: &[TYPE],
    banner: Some(["Macaulay2, version", ""]),
    declarations: "use loadPackage needsPackage",
    comments: &[["-*", "*-"], ["{*", "*}"]],
    layouts: &[type_exponents, matrix, drawing, string],
    spell,
    ..SILENT
};

const RESULT: &str = "o# =";
const TYPE: &str = "o# :";
/// The most rows of a matrix that was cut.
const MAX_ROWS: usize = 64;
/// Only a word at least this long is cut in its middle.
const LONG_WORD: usize = 24;
const EXPONENT_DIGITS: usize = 3;

/// The precision in `.325p53e1`.
fn spell<'a>(_: &'a str, rest: &'a str) -> Option<Spelling<'a>> {
    let (digits, after) = take_digits(rest.strip_prefix('.')?)?;
    let after = take_digits(after.strip_prefix('p')?)?.1;
    after.starts_with('e').then_some(([&rest[..=digits.len()], "", "", "", ""], after))
}

/// The rule between two parts.
#[derive(Clone, Copy)]
struct Rule {
    indent: usize,
    width: usize,
}

impl Rule {
    /// The rule that `text` starts with, below `line`, and what follows it.
    fn below<'a>(line: &str, text: &'a str) -> Option<(Self, &'a str)> {
        if !text.starts_with([' ', '-']) {
            return None;
        }
        let (rule, after) = split_line(text);
        let dashes = rule.trim_matches(' ');
        let is_rule = (4..MAX_LINE).contains(&dashes.len())
            && dashes.bytes().all(|byte| byte == b'-')
            && rule.len() >= line.trim_end().len()
            && !after.is_empty();
        let indent = rule.len() - rule.trim_start().len();
        let is_aligned =
            after.starts_with(&rule[..indent]) || display::is_empty(split_line(after).0);
        (is_rule && is_aligned).then_some((Self { indent, width: dashes.len() }, after))
    }

    /// A line of a later part, without its indentation.
    fn unindent(self, line: &str) -> &str {
        let spaces = line.bytes().take(self.indent).take_while(|&byte| byte == b' ').count();
        &line[spaces..]
    }
}

/// The ranks above `o1 : Matrix R  <-- R`.
fn type_exponents<'a>(
    _: Source<'a>,
    line: &'a str,
    after: &'a str,
    _: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    let is_ranks = display::is_numbers(line) && line.contains("  ");
    Ok((is_ranks && after_any(after, &[TYPE]).is_some()).then_some(after))
}

/// A result with raised exponents or lowered indices, or anything that was cut by rules.
fn drawing<'a>(
    source: Source<'a>,
    line: &'a str,
    after: &'a str,
    sink: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    let is_labelled = |line| after_any(line, &[RESULT]).is_some();
    let (mut rows, after) = match display::upper_rows(line, after) {
        Some(found) => found,
        None if display::is_empty(line) => return Ok(None),
        None if display::is_numbers(line) && line.starts_with(' ') && is_labelled(after) => {
            let (base, after) = split_line(after);
            (["", line, base, ""], after)
        }
        None => (["", "", line, ""], after),
    };
    let (mut after, rule) = end_of_part(&mut rows, after);
    // Without its indentation, a rule below a plain line is a comment.
    let mut rule = rule.filter(|rule| rule.indent > 0 || !rows[UPPER].is_empty());
    let is_drawn = || {
        !rows[UPPER].is_empty()
            || display::has_gap(line) && !line.contains('^')
            || display::holds_indices(rows[LOWER], line)
    };
    if rule.is_none() && !(is_labelled(rows[BASE]) && is_drawn()) {
        return Ok(None);
    }
    let mut drawing = Drawing::new(source);
    // A copy from a terminal may be padded with spaces.
    drawing.append(rows.map(str::trim_end))?;
    let mut has_exponents = false;
    while let Some(cut) = rule {
        has_exponents |= !rows[UPPER].is_empty();
        let (first, after_first) = source.counter.split_line(after);
        let (second, after_second) = source.counter.split_line(after_first);
        let last = rows[BASE].trim_end();
        let is_upper = display::is_numbers(first)
            && match Rule::below(first, after_first) {
                _ if display::is_empty(first) => true,
                // A bar can be as long as a rule.
                Some((_, below)) => {
                    last.ends_with("--")
                        || !last.ends_with(|c: char| c.is_ascii_digit())
                            && display::is_numbers(split_line(below).0)
                            && !is_integer(source, cut, after)
                }
                None if display::is_numbers(second) => {
                    has_exponents && last.ends_with(char::is_alphabetic)
                }
                None => true,
            };
        (rows, after) = match is_upper {
            true => (["", first, second, ""], after_second),
            false => (["", "", first, ""], after_first),
        };
        (after, rule) = end_of_part(&mut rows, after);
        drawing.append(rows.map(|row| cut.unindent(row).trim_end()))?;
    }
    drawing.write(sink).map(|()| Some(after))
}

/// Takes any row below the baseline, and the rule if another part follows.
fn end_of_part<'a>(rows: &mut Rows<'a>, after: &'a str) -> (&'a str, Option<Rule>) {
    let (below, next) = split_line(after);
    let has_lower = display::is_numbers(below) && !after.is_empty();
    // Beside a comment, a rule is an ornament. Fraction bars have something above or below them.
    let is_flat = !has_lower && display::is_empty(rows[UPPER]);
    let has_comment = || is_flat && ends_in_comment(rows[BASE]);
    let rule = Rule::below(rows[BASE], if has_lower { next } else { after });
    match rule.filter(|(_, rest)| !has_comment() && !is_comment(rest)) {
        Some((rule, rest)) => {
            rows[LOWER] = if has_lower { below } else { "" };
            (rest, Some(rule))
        }
        None => (display::take_lower(rows, after), None),
    }
}

/// Whether lines full of digits, with dashes between them, go on in a number on a baseline.
fn is_integer(source: Source<'_>, rule: Rule, mut text: &str) -> bool {
    loop {
        let (line, after) = source.counter.split_line(text);
        let digits = rule.unindent(line);
        let below = split_line(after).0;
        match Rule::below(line, after) {
            Some((_, next)) if digit_count(digits.as_bytes()) == rule.width => text = next,
            None if display::is_numbers(line) && !display::is_numbers(below) => {
                return digit_count(rule.unindent(below).as_bytes()) > 0;
            }
            _ => return digit_count(digits.as_bytes()) > 0,
        }
    }
}

fn ends_in_comment(line: &str) -> bool {
    [" #", " //", " %", " -- "].iter().any(|mark| head(line, MAX_LINE).contains(mark))
}

fn ends_in_long_word(line: &str) -> bool {
    line.bytes().rev().take(LONG_WORD).filter(u8::is_ascii_alphanumeric).count() == LONG_WORD
}

/// A result that is a string. Its parts have no rule, so they are joined only inside a term.
fn string<'a>(
    source: Source<'a>,
    mut line: &'a str,
    mut after: &'a str,
    sink: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    let Some(body) = after_any(line, &[RESULT]) else { return Ok(None) };
    let (indent, is_tex) = (line.len() - body.len() + 1, body.starts_with(" $"));
    loop {
        line = line.trim_end();
        sink(line, line)?;
        let (next, after_next) = source.counter.split_line(after);
        let part = Rule { indent, width: 0 }.unindent(next);
        if part.len() + indent != next.len()
            || part.is_empty()
            || part.starts_with(' ')
            || part.starts_with("--")
            || ends_in_comment(line)
        {
            return Ok(Some(after));
        }
        let is_term = |c: char| c.is_alphanumeric() || "(+-\\".contains(c);
        let is_inside = is_tex
            || line.ends_with(['\\', '.', '_', '{', '-', '*', '^'])
            || !part.starts_with(is_term)
            || ends_in_long_word(line) && part.starts_with(char::is_alphanumeric);
        sink(part, if is_inside { "" } else { "\n" })?;
        (line, after) = (part, after_next);
    }
}

/// What follows the left bar in a row of a matrix, which may have a degree before it.
fn after_bar(row: &str) -> Option<&str> {
    let is_degree = |c: char| matches!(c, '{' | '}' | '-' | ' ' | ',' | '0'..='9');
    let entries = row.trim_start_matches(is_degree).strip_prefix('|')?;
    (entries.starts_with(' ') && !entries.contains(" + ") && !entries.contains(" - "))
        .then_some(entries)
}

/// A matrix: `| s2+tu t2 u2 |`, with spaces between its entries.
fn matrix<'a>(
    source: Source<'a>,
    line: &'a str,
    mut after: &'a str,
    sink: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    let body = after_any(line, &[RESULT]).unwrap_or(line);
    let Some(first) = after_bar(body) else { return Ok(None) };
    // The rows of each part in turn, each with the length of its line.
    let mut parts = Buffer::collect([(first.trim_end(), line.trim_end().len())])?;
    let is_cut = !first.trim_end().ends_with(" |");
    while let (true, (next, rest)) = (is_cut && parts.len() < MAX_ROWS, split_line(after)) {
        let Some(row) = after_bar(next) else { break };
        parts.push((row.trim_end(), next.trim_end().len()))?;
        after = rest;
    }
    let (height, mut full) = (parts.len(), 0);
    while let Some((rule, rest)) = Rule::below("", after).filter(|_| is_cut) {
        (after, full) = (rest, rule.indent + rule.width);
        for _ in 0..height {
            let next;
            (next, after) = source.counter.split_line(after);
            parts.push((rule.unindent(next).trim_end(), next.trim_end().len()))?;
        }
    }
    if !parts[parts.len() - height..].iter().all(|(row, _)| row.ends_with('|')) {
        return Ok(None);
    }
    sink(line, &line[..line.len() - body.len()])?;
    let follows_label = tail(source.before(line), 16).trim_end().ends_with('=');
    for row in 0..height {
        let (mut last, mut is_full) = ("", false);
        for part in parts.chunks(height) {
            let (text, len) = part[row];
            for (nth, word) in text.split(' ').enumerate().filter(|(_, word)| !word.is_empty()) {
                let mark = match (last, word) {
                    ("", _) if row == 0 && follows_label => "",
                    ("", _) | (_, "|") => ";",
                    _ if nth > 0 => ";",
                    _ => junction(last, word, is_full, height),
                };
                sink(word, mark)?;
                sink(word, if word == "|" { "" } else { word })?;
                last = word;
            }
            let width = part.iter().map(|row| row.1).max().unwrap_or(0);
            last = if len < width { "" } else { last };
            is_full = width >= full;
        }
    }
    Ok(Some(after))
}

/// What stood between the `last` word of a part and the `next`: nothing, or the space between two
/// entries. Before a minus it may be either, and a line break leaves that to the count of forms.
fn junction(last: &str, next: &str, is_full: bool, height: usize) -> &'static str {
    if last.ends_with(['+', '-', '/', '^', '*', '_', '(', '.'])
        || next.starts_with(['+', '/', '^', '*', '_', ')'])
    {
        ""
    } else if !is_full && height == 1 || is_too_long_for_an_exponent(last, next) {
        ";"
    } else if next.starts_with('-') {
        "\n"
    } else if height > 1 || ends_in_long_word(last) || next.starts_with('.') {
        ""
    } else {
        ";"
    }
}

/// Whether joining the words would put more digits after a variable than any exponent has.
fn is_too_long_for_an_exponent(last: &str, next: &str) -> bool {
    let stem = last.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.ends_with(|c: char| c.is_alphabetic() || c == '_')
        && last.len() - stem.len() + digit_count(next.as_bytes()) > EXPONENT_DIGITS
}
