//! SymPy and Sage, in Python and IPython.

use super::{Program, SILENT, replaced};
use crate::error::Result;
use crate::text::adapters::display::{self, BASE, CLOSING, Drawing, OPENING};
use crate::text::lines::split_line;
use crate::text::source::{Sink, Source};

pub(super) const PROGRAM: Program = Program {
    input: &["In [#]:", "sage:", ">>>"],
    continued: &["....:", "...:"],
    results: &["Out[#]:"],
    // `of` follows an ideal that Sage prints.
    declarations: "from import var of init_printing",
    layouts: &[wrapped, between_rows],
    spell: |_, rest| {
        let arrow = ["|->", "|-->"].into_iter().find(|arrow| rest.starts_with(arrow))?;
        replaced(rest, arrow.len(), "->")
    },
    ..SILENT
};

/// What `pprint` puts at the end of each row that it cuts, and at the start of the rest.
const CUTS: [[&str; 2]; 2] = [[" ↪", "↪ "], [" >", "> "]];

/// A drawing in parts of equal height, with an empty line after each.
fn wrapped<'a>(
    source: Source<'a>,
    line: &'a str,
    mut after: &'a str,
    sink: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    let Some([end, start]) = CUTS.into_iter().find(|[end, _]| line.ends_with(end)) else {
        return Ok(None);
    };
    let mut lines = [""; 4];
    let (mut height, mut next) = (0, line);
    while let Some(row) = next.strip_suffix(end).filter(|_| height < lines.len()) {
        (lines[height], height) = (row, height + 1);
        (next, after) = split_line(after);
    }
    if !next.is_empty() || !after.starts_with(start.trim_end()) {
        return Ok(None);
    }
    // Only fractions reach below the baseline, and only their exponents two rows above it.
    let top = BASE - [0, 0, 1, 1, 2][height];
    let mut drawing = Drawing::new(source);
    let mut goes_on = true;
    loop {
        let mut rows = [""; 4];
        rows[top..top + height].copy_from_slice(&lines[..height]);
        drawing.append(rows)?;
        if !goes_on {
            return drawing.write(sink).map(|()| Some(after));
        }
        for row in &mut lines[..height] {
            (next, after) = source.counter.split_line(after);
            let rest = next.strip_prefix(start).or_else(|| next.strip_prefix(start.trim_end()));
            let rest = rest.ok_or_else(|| display::broken(source, next))?;
            goes_on = rest.ends_with(end);
            *row = rest.strip_suffix(end).unwrap_or(rest);
        }
        after = if goes_on { split_line(after).1 } else { after };
    }
}

/// The line between two rows of a matrix has only its brackets.
fn between_rows<'a>(
    _: Source<'a>,
    line: &'a str,
    after: &'a str,
    _: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    let inner = line.strip_prefix(OPENING[1]).and_then(|inner| inner.strip_suffix(CLOSING[1]));
    Ok(inner.filter(|inner| display::is_empty(inner)).map(|_| after))
}
