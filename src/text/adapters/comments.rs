//! Finds comments of several lines, which the passes that go by lines must leave as they are.

use super::programs::PROGRAMS;
use super::prompt::LINE_MARKS;
use crate::text::lines::{head, offset_in};
use crate::text::source::Source;

/// How much of a line is searched for a mark.
const GLANCE: usize = 256;

/// Splits the text `after` a line into the lines of any comment that it leaves open, and the rest.
pub(super) fn split_open<'a>(source: Source<'_>, line: &str, after: &'a str) -> (&'a str, &'a str) {
    let words = head(line, GLANCE).split(' ');
    let words = words.take_while(|word| !LINE_MARKS.iter().any(|mark| word.contains(mark)));
    let opened = words.filter_map(|word| {
        let mut marks = PROGRAMS.iter().flat_map(|program| program.comments);
        let [open, end] = marks.find(|[open, _]| word.starts_with(open))?;
        Some((&line[offset_in(line, word) + open.len()..], *end))
    });
    let mut open = opened.last().filter(|(inside, end)| !inside.contains(end)).map(|open| open.1);
    let mut rest = after;
    while let Some(end) = open.filter(|_| !rest.is_empty()) {
        let next;
        (next, rest) = source.counter.split_line(rest);
        open = open.filter(|_| !next.contains(end));
    }
    after.split_at(after.len() - rest.len())
}
