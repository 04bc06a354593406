//! Patterns for the start of a line, in which `#` is a number and a space any number of spaces.

use crate::text::grammar::token::digit_count;
use crate::text::lines::head;

/// No prompt ends further into its line.
const REACH: usize = 256;
/// The marks of a comment that runs to the end of its line.
pub(super) const LINE_MARKS: [&str; 5] = ["#", "//", "--", "%", "\\\\"];

/// Whether a line is a comment. Dashes alone may be a rule or a fraction bar.
pub(super) fn is_comment(line: &str) -> bool {
    let start = head(line, REACH).trim_start_matches([' ', '\t']);
    LINE_MARKS.iter().any(|mark| start.starts_with(mark)) && !start.starts_with("---")
}

/// What follows the first of the patterns that `line` starts with.
pub(super) fn after_any<'a, 'p>(
    line: &'a str,
    patterns: impl IntoIterator<Item = &'p &'p str>,
) -> Option<&'a str> {
    let window = head(line, REACH);
    let start = window.trim_start();
    let after = patterns.into_iter().find_map(|pattern| {
        let after = pattern.bytes().try_fold(start, |rest, wanted| match wanted {
            b' ' => Some(rest.trim_start()),
            b'#' => Some(digit_count(rest.as_bytes())).filter(|&n| n > 0).map(|n| &rest[n..]),
            _ => rest.strip_prefix(char::from(wanted)),
        });
        // `i1 := ...` is a definition, and `o1 == ...` an equation.
        after.filter(|after| !after.starts_with('='))
    })?;
    Some(&line[window.len() - after.len()..])
}
