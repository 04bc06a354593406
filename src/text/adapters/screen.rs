//! The first pass: each formula that a program has drawn or wrapped over several lines becomes
//! one line.

use super::comments;
use super::display::{self, MAX_LINE};
use super::programs::PROGRAMS;
use super::prompt::is_comment;
use crate::error::Result;
use crate::text::source::{Sink, Source};

pub(super) fn flatten(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let mut rest = source.text;
    'lines: while !rest.is_empty() {
        let (line, after) = source.counter.split_line(rest);
        let (comment, after) = comments::split_open(source, line, after);
        let layouts = PROGRAMS.iter().flat_map(|program| program.layouts).copied();
        if (1..=MAX_LINE).contains(&line.len()) && comment.is_empty() && !is_comment(line) {
            for layout in layouts.chain([display::unwrapped as _]) {
                if let Some(next) = layout(source, line, after, sink)? {
                    sink(line, "\n")?;
                    rest = next;
                    continue 'lines;
                }
            }
        }
        sink(rest, &rest[..rest.len() - after.len()])?;
        rest = after;
    }
    Ok(())
}
