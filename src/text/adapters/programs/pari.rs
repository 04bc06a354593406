//! PARI/GP.

use super::{Program, SILENT, Spelling, ends_with_digit, take_digits};
use crate::error::Result;
use crate::text::adapters::prompt::after_any;
use crate::text::lines::tail;
use crate::text::source::{Sink, Source};

pub(super) const PROGRAM: Program = Program {
    input: &["gp >", "(#:#) gp >", "?"],
    results: &[RESULT],
    chatter: &["time =", "cpu time =", "Goodbye!"],
    banner: Some(["GP/PARI CALCULATOR", "parisize"]),
    declarations: "default",
    layouts: &[matrix_row],
    spell,
    ..SILENT
};

const RESULT: &str = "%# =";

/// A float has a space before its exponent: `8.139 E-6`.
fn spell<'a>(before: &'a str, rest: &'a str) -> Option<Spelling<'a>> {
    let fraction = rest.strip_prefix('.').filter(|_| ends_with_digit(before))?;
    let (mantissa, after) =
        rest.split_at(1 + take_digits(fraction).map_or(0, |split| split.0.len()));
    let signed = after.strip_prefix(" E")?;
    let after = take_digits(signed.strip_prefix('-').unwrap_or(signed))?.1;
    // In `1.5 E-6 F`, E is a variable.
    let goes_on =
        after.trim_start_matches(' ').starts_with(|c: char| c.is_alphabetic() || c == '.');
    (!goes_on).then(|| ([mantissa, "e", &signed[..signed.len() - after.len()], "", ""], after))
}

/// A row of a matrix below its label: `[a + b -c d]`. Only an operator has spaces on both sides.
fn matrix_row<'a>(
    source: Source<'a>,
    line: &'a str,
    after: &'a str,
    sink: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    if !line.starts_with('[') || !line.ends_with(']') {
        return Ok(None);
    }
    let above = tail(source.before(line), 64).trim_end().rsplit(['\n', '\r']).next();
    if above.and_then(|above| after_any(above, &[RESULT])) != Some("") {
        return Ok(None);
    }
    let mut last = "[";
    for word in line.split(' ').filter(|word| !word.is_empty()) {
        let joins = matches!(last, "[" | "+" | "-")
            || matches!(word, "+" | "-")
            || last.ends_with(',')
            || word.starts_with(',')
            || word.starts_with('E') && ends_with_digit(last);
        sink(word, if joins { " " } else { ", " })?;
        sink(word, word)?;
        last = word;
    }
    Ok(Some(after))
}
