//! Formulas drawn in two dimensions, with raised exponents, lowered indices and fraction bars, as
//! Macaulay2, SymPy and Maple show them. Every character must find its place, or all is refused.

use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::text::lines::{head, offset_in, split_line, tail};
use crate::text::source::{Sink, Source};
use core::ops::Range;

/// A longer line is no part of a drawing.
pub(super) const MAX_LINE: usize = 1 << 22;
/// The parts of tall brackets.
pub(super) const OPENING: [char; 3] = ['⎡', '⎢', '⎣'];
pub(super) const CLOSING: [char; 3] = ['⎤', '⎥', '⎦'];

/// The lines of a drawing: a numerator's exponents, exponents and numerators, the baseline, and
/// indices and denominators.
pub(super) type Rows<'a> = [&'a str; 4];
pub(super) const UPPER: usize = 1;
pub(super) const BASE: usize = 2;
pub(super) const LOWER: usize = 3;

const BLANK: u32 = u32::MAX;

fn is_blank(c: char) -> bool {
    c == ' ' || OPENING.contains(&c) || CLOSING.contains(&c)
}

fn is_dash(c: char) -> bool {
    c == '-' || c == '─'
}

/// Whether a line has nothing but digits, if that.
pub(super) fn is_numbers(line: &str) -> bool {
    line.len() <= MAX_LINE && line.chars().all(|c| c.is_ascii_digit() || is_blank(c))
}

pub(super) fn is_empty(line: &str) -> bool {
    line.len() <= MAX_LINE && line.chars().all(is_blank)
}

fn has_letters(line: &str) -> bool {
    line.len() <= MAX_LINE && line.contains(char::is_alphabetic)
}

/// Whether each mark of `line` has a character of `other` in its column for which `fits` holds.
fn lines_up(line: &str, other: &str, fits: impl Fn(char) -> bool) -> bool {
    let other = other.chars().chain(core::iter::repeat(' '));
    line.chars().zip(other).all(|(mark, c)| is_blank(mark) || fits(c))
}

/// Whether the baseline has the gap that an exponent leaves before a sign.
pub(super) fn has_gap(line: &str) -> bool {
    line.match_indices("  ").any(|(at, _)| {
        line[..at].ends_with(char::is_alphabetic)
            && (line[at..].starts_with("  + ") || line[at..].starts_with("  - "))
    })
}

/// Whether `line` has only numbers, which seem to be exponents for the line `below`.
fn holds_exponents(line: &str, below: &str) -> bool {
    let mut numbers = line.split(is_blank).filter(|number| !number.is_empty());
    match numbers.next() {
        None => false,
        Some(_) if numbers.next().is_some() => has_letters(below),
        Some(_) if line.starts_with(is_blank) => {
            has_letters(below) && lines_up(line, below, |c| c == ' ' || is_dash(c))
        }
        // The first line of a copy often loses its indentation.
        Some(_) => has_letters(below) && has_gap(below),
    }
}

/// Whether `line` holds numerators, over the bars in `bars` and the denominators in `below`.
pub(super) fn holds_numerators(line: &str, bars: &str, below: &str) -> bool {
    is_numbers(below)
        && !is_empty(below)
        // A system's variables, a comment and its prime.
        && !head(line, MAX_LINE).contains(',')
        && bars.len() <= MAX_LINE
        && (has_letters(bars)
            || has_letters(line) && (bars.contains(['─', '+']) || bars.contains(" - ")))
        && lines_up(below, bars, is_dash)
        && (is_numbers(line) || bars.contains('─') || bars.contains("--"))
        && line.chars().zip(bars.chars()).any(|(mark, bar)| !is_blank(mark) && is_dash(bar))
}

/// Whether `line` has only numbers, which are indices for the line `above`.
pub(super) fn holds_indices(line: &str, above: &str) -> bool {
    let letters = above.chars().map(char::is_alphabetic);
    is_numbers(line)
        && lines_up(line, above, |c| c == ' ')
        && line.chars().skip(1).zip(letters).any(|(c, letter)| letter && c.is_ascii_digit())
}

/// The rows of a drawing that starts with `line`, down to its baseline, and what follows them.
pub(super) fn upper_rows<'a>(line: &'a str, after: &'a str) -> Option<(Rows<'a>, &'a str)> {
    let (second, after_second) = split_line(after);
    let (third, after_third) = split_line(after_second);
    if holds_numerators(line, second, third) {
        Some((["", line, second, ""], after_second))
    } else if !is_numbers(line) || !holds_exponents(line, second) {
        None
    } else if !is_numbers(second) && holds_numerators(second, third, split_line(after_third).0) {
        Some(([line, second, third, ""], after_third))
    } else {
        Some((["", line, second, ""], after_second))
    }
}

/// Takes the row below the baseline, if `after` starts with one and not with the next drawing.
pub(super) fn take_lower<'a>(rows: &mut Rows<'a>, after: &'a str) -> &'a str {
    let (line, next) = split_line(after);
    if !is_numbers(line) || is_empty(line) {
        return after;
    }
    let below = split_line(next).0;
    let count = |line: &str, is_part: fn(char) -> bool| {
        line.split(|c| !is_part(c)).filter(|word| !word.is_empty()).count()
    };
    let indexes_all = holds_indices(line, rows[BASE])
        && count(line, char::is_numeric) >= count(rows[BASE], char::is_alphabetic);
    let under_bar = line.chars().zip(rows[BASE].chars()).zip(rows[UPPER].chars());
    let has_denominator = { under_bar }.any(|((a, b), c)| a != ' ' && is_dash(b) && c != ' ');
    if has_denominator || indexes_all || !holds_exponents(line, below) {
        rows[LOWER] = line;
        return next;
    }
    after
}

/// Flattens a drawing that no program has cut.
pub(super) fn unwrapped<'a>(
    source: Source<'a>,
    line: &'a str,
    after: &'a str,
    sink: &mut Sink<'_>,
) -> Result<Option<&'a str>> {
    let (mut rows, after) = match upper_rows(line, after) {
        Some(found) => found,
        None if has_gap(line) && holds_indices(split_line(after).0, line) => {
            (["", "", line, ""], after)
        }
        None => return Ok(None),
    };
    if is_in_comment(source.before(line)) {
        return Ok(None);
    }
    let after = take_lower(&mut rows, after);
    let mut drawing = Drawing::new(source);
    drawing.append(rows)?;
    drawing.write(sink).map(|()| Some(after))
}

/// Whether a comment of several lines seems to be open, in which numbers may stand anywhere.
fn is_in_comment(before: &str) -> bool {
    let before = tail(before, 4096);
    let last = |marks: [&str; 3]| marks.iter().filter_map(|mark| before.rfind(mark)).max();
    last(["/*", "(*", "-*"]) > last(["*/", "*)", "*-"])
}

/// The error for a drawing that is broken at `part`.
pub(super) fn broken(source: Source<'_>, part: &str) -> Error {
    let message = "this is a screen copy with the exponents on the line above, and they do not \
        line up; copy all its lines whole, or print it with toString (Macaulay2), lprint (Maple), \
        InputForm (Mathematica) or str (SymPy)";
    source.syntax(part, message)
}

/// The columns of a drawing, across all the parts that it was cut into.
pub(super) struct Drawing<'a> {
    source: Source<'a>,
    /// Where the character of each row stands in the text.
    columns: Buffer<[u32; 4]>,
}

impl<'a> Drawing<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Self { source, columns: Buffer::new() }
    }

    pub fn append(&mut self, rows: Rows<'a>) -> Result<()> {
        let start = self.columns.len();
        let width = rows.iter().map(|row| row.chars().count()).max().unwrap_or(0);
        self.columns.resize(start + width, [BLANK; 4])?;
        for (row, line) in rows.into_iter().enumerate() {
            let offset = offset_in(self.source.text, line);
            for (column, (at, c)) in self.columns[start..].iter_mut().zip(line.char_indices()) {
                self.source.counter.add_bytes(1)?;
                if c != ' ' && (row == BASE || !is_blank(c)) {
                    column[row] = (offset + at) as u32;
                }
            }
        }
        Ok(())
    }

    /// Writes the formula on one line.
    pub fn write(&self, sink: &mut Sink<'_>) -> Result<()> {
        self.write_row(0..self.columns.len(), BASE, 0..4, sink)
    }

    /// The character in a cell, or nothing.
    fn cell(&self, column: usize, row: usize) -> &'a str {
        let offset = self.columns.get(column).map_or(BLANK, |rows| rows[row]);
        let rest = self.source.text.get(offset as usize..).unwrap_or_default();
        &rest[..rest.chars().next().map_or(0, char::len_utf8)]
    }

    /// A dash is a sign if it stands alone in its column and its row.
    fn is_bar(&self, column: usize) -> bool {
        let is_hyphen = |column| self.cell(column, BASE) == "-";
        let is_covered = [0, UPPER, LOWER].iter().any(|&row| !self.cell(column, row).is_empty());
        let is_inside = column > 0 && is_hyphen(column - 1) && is_hyphen(column + 1);
        self.cell(column, BASE) == "─" || is_hyphen(column) && (is_covered || is_inside)
    }

    /// Where the run of columns from `start` ends that `holds` for.
    fn run_end(&self, columns: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
        let end = columns.end;
        { columns }
            .find(|&column| self.source.counter.add_bytes(1).is_err() || !holds(column))
            .unwrap_or(end)
    }

    /// Writes what stands in these columns and `rows`, along the row `base`.
    fn write_row(
        &self,
        Range { start: mut column, end }: Range<usize>,
        base: usize,
        rows: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let (mut last, mut gap) = ("", 0);
        while column < end {
            self.source.counter.add_bytes(1)?;
            let cell = self.cell(column, base);
            let others = rows.clone().filter(|&row| row != base);
            let stray = others.map(|row| self.cell(column, row)).find(|cell| !cell.is_empty());
            let next = match (cell, stray) {
                _ if base == BASE && self.is_bar(column) => self.write_fraction(column, sink)?,
                ("", None) => {
                    (column, gap) = (column + 1, gap + 1);
                    continue;
                }
                ("", Some(script)) if gap == 0 && last.ends_with(ends_operand) => self
                    .write_scripts(column..end, base, rows.clone(), sink)?
                    .ok_or_else(|| broken(self.source, script))?,
                (_, Some(stray)) => return Err(broken(self.source, stray)),
                // An exponent has gone missing, or entries stand side by side.
                _ if gap > 1 && last.ends_with(ends_operand) && !cell.contains(CLOSING) => {
                    return Err(broken(self.source, cell));
                }
                _ => {
                    sink(cell, if gap > 0 { " " } else { "" })?;
                    sink(cell, cell).map(|()| column + 1)?
                }
            };
            (last, gap, column) = (if cell.is_empty() { ")" } else { cell }, 0, next);
        }
        Ok(())
    }

    fn write_fraction(&self, start: usize, sink: &mut Sink<'_>) -> Result<usize> {
        let end = self.run_end(start..self.columns.len(), |column| self.is_bar(column));
        let bar = self.cell(start, BASE);
        for (mark, base, rows) in [(" ((", UPPER, 0..BASE), (")/(", LOWER, LOWER..4)] {
            if self.run_end(start..end, |column| self.cell(column, base).is_empty()) == end {
                return Err(broken(self.source, bar));
            }
            sink(bar, mark)?;
            self.write_row(start..end, base, rows, sink)?;
        }
        sink(bar, "))").map(|()| end)
    }

    /// Writes the index and the exponent that start in the first column, and gives the column
    /// after them unless something else stands there too.
    fn write_scripts(
        &self,
        columns: Range<usize>,
        base: usize,
        rows: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<Option<usize>> {
        let (start, mut ends) = (columns.start, [columns.start; 4]);
        for (row, mark) in [(base + 1, "_"), (base - 1, "^")] {
            if !rows.contains(&row) {
                continue;
            }
            ends[row] = self.run_end(columns.clone(), |column| {
                self.cell(column, base).is_empty()
                    && self.cell(column, row).starts_with(|c: char| c.is_ascii_digit())
            });
            for (nth, digit) in (start..ends[row]).map(|at| self.cell(at, row)).enumerate() {
                sink(digit, if nth == 0 { mark } else { "" })?;
                sink(digit, digit)?;
            }
        }
        let end = ends.into_iter().max().unwrap_or(start);
        let is_clear = |row: usize| (ends[row]..end).all(|at| self.cell(at, row).is_empty());
        sink(self.cell(start - 1, base), " ")?;
        Ok((end > start && { rows }.all(is_clear)).then_some(end))
    }
}

fn ends_operand(c: char) -> bool {
    c.is_alphanumeric() || c == ')'
}
