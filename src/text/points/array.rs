//! Finds the rows in a printed array: `array([[1, 2], ...])`, `[(1, 2), ...]`, `[1, 2; 3, 4]`.
//!
//! The innermost lists are the rows. Where more brackets close between two rows than between
//! others, a new piece starts.

use super::cells::is_comment;
use super::names;
use super::rows::Row;
use crate::error::{Result, Status};
use crate::memory::Buffer;
use crate::text::grammar::token::is_among;
use crate::text::limits::{MAX_POINTS, MAX_ROW};
use crate::text::lines::{head, split_line};
use crate::text::source::{Quoted, Source};

const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];
/// The arguments that NumPy and PyTorch print after the numbers.
const ARGUMENTS: &str = "dtype device requires_grad";
/// An array shows that it is one within this many bytes.
const GLANCE: usize = 512;

/// The name that `text` starts with, such as `np.array` or `cv::Point`, and what follows it.
fn take_name(text: &str) -> (&str, &str) {
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | ':');
    let start = head(text, GLANCE);
    match start.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        true => text.split_at(start.find(|c| !is_part(c)).unwrap_or(start.len())),
        false => ("", text),
    }
}

/// The name that is assigned to at the start of `text`, and the value.
fn take_assignment(text: &str) -> (&str, &str) {
    if let Some((_, value)) =
        head(text, 16).strip_prefix("Out[").and_then(|rest| rest.split_once(']'))
    {
        return (
            "",
            text[head(text, 16).len() - value.len()..].trim_start_matches([':', '=', ' ']),
        );
    }
    let (name, rest) = take_name(text);
    match ["=", ":=", "<-"].iter().find_map(|mark| rest.trim_start_matches(' ').strip_prefix(mark))
    {
        Some(value) if !name.is_empty() => (name, value),
        _ => ("", text),
    }
}

fn starts_number(text: &str) -> bool {
    let text = head(text, GLANCE).trim_start();
    text.trim_start_matches(['-', '−', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        || ["np.float", "np.int", "np.uint", "nan", "NaN"]
            .iter()
            .any(|start| text.starts_with(start))
}

/// Whether an array starts with the first line of `text`. One row in brackets is not enough.
pub(super) fn starts(text: &str) -> bool {
    let start = head(text, GLANCE);
    if split_line(start).0.trim().is_empty() {
        return false;
    }
    let (name, value) = take_assignment(start.trim_start());
    let (mut rest, mut depth) = (value, 0);
    while depth == 0 || !starts_number(rest) {
        let Some(inner) = take_name(rest.trim_start()).1.strip_prefix(OPENERS) else {
            return false;
        };
        (rest, depth) = (inner, depth + 1);
    }
    let (line, after) = split_line(rest);
    let Some((row, beyond)) = line.rsplit_once(CLOSERS) else { return true };
    let is_alone = !name.is_empty() || after.trim().is_empty() && text.len() <= GLANCE;
    let is_pair = row.split(CLOSERS).next().is_some_and(|first| first.contains([',', ' ']));
    depth > 1
        || is_pair && row.contains(OPENERS) && !row.contains(char::is_alphabetic)
        || row.contains(';') && is_alone
        || beyond.contains(OPENERS)
}

/// Whether no point is lost if the line that starts an array is a title, as in `K = [1 0; 0 1]` and
/// `points = [`.
pub(super) fn may_be_title(line: &str) -> bool {
    let is_closed = || line.matches(OPENERS).count() == line.matches(CLOSERS).count();
    line.len() <= GLANCE
        && (is_closed() || line.trim_end().ends_with(OPENERS))
        && !names::puts_y_first(line)
}

/// The rows of the array that makes up `text`. Unless the columns `are_known`, its name must not
/// cast doubt on them.
pub(super) fn rows<'a>(
    source: Source<'a>,
    text: &'a str,
    are_known: bool,
) -> Result<Buffer<Row<'a>>> {
    let (name, mut rest) = take_assignment(text.trim_start());
    if !are_known && names::puts_y_first(name) {
        return Err(source.syntax(name, "this name leaves open which number is x; use --columns"));
    }
    let mut found = Found { source, rows: Buffer::new(), closed: Buffer::new() };
    // Whether each open bracket belongs to a call, and how many closed since the last row.
    let (mut open, mut closed) = (Buffer::<(&str, bool)>::new(), 0u8);
    while let Some(c) = rest.chars().next() {
        source.counter.add_bytes(1)?;
        let (word, after_word) = take_name(rest);
        rest = if let Some(inner) = after_word.strip_prefix(OPENERS) {
            if starts_number(inner) {
                let is_flat = open.iter().take(GLANCE).all(|&(_, is_call)| is_call);
                found.take_list(after_word, is_flat, core::mem::replace(&mut closed, 1))?
            } else {
                open.push((after_word, !word.is_empty())).map(|()| inner)?
            }
        } else if CLOSERS.contains(&c) && open.pop().is_some() {
            closed = closed.saturating_add(1);
            &rest[1..]
        } else if c.is_whitespace() || c == ',' || c == ';' {
            &rest[c.len_utf8()..]
        } else if is_comment(rest) {
            source.counter.split_line(rest).1
        } else if !word.is_empty() && is_among(word, ARGUMENTS) && after_word.starts_with('=') {
            &after_word[head(after_word, GLANCE).find([',', ')']).unwrap_or(0)..]
        } else if rest.starts_with("...") {
            return Err(source.syntax(
                rest,
                "dots stand for points that were left out; print or save the whole array",
            ));
        } else {
            return Err(source.syntax(
                rest,
                format_args!(
                    "unexpected {} beside an array of points",
                    Quoted(split_line(head(rest, GLANCE)).0)
                ),
            ));
        };
    }
    if let Some((bracket, _)) = open.pop() {
        return Err(source.syntax(bracket, NEVER_CLOSED));
    }
    let least = found.closed.iter().skip(1).copied().min().unwrap_or(0);
    for (row, &closed) in found.rows.iter_mut().zip(&found.closed) {
        row.starts_piece = closed > least;
    }
    Ok(found.rows)
}

const NEVER_CLOSED: &str = "this bracket is never closed; is the text cut off?";

struct Found<'a> {
    source: Source<'a>,
    rows: Buffer<Row<'a>>,
    /// The brackets that closed before each row.
    closed: Buffer<u8>,
}

impl<'a> Found<'a> {
    /// Takes the innermost list that `text` starts with. One that is in no other is a matrix, with
    /// a row up to each semicolon or line break.
    fn take_list(&mut self, text: &'a str, is_flat: bool, mut closed: u8) -> Result<&'a str> {
        // Round brackets inside belong to `np.float64(1.5)`.
        let (mut start, mut depth) = (1, 0usize);
        for (at, byte) in text.bytes().enumerate().skip(1) {
            self.source.counter.add_bytes(1)?;
            let is_end = matches!(byte, b']' | b')' | b'}') && depth == 0;
            match byte {
                b'(' => depth += 1,
                b')' if depth > 0 => depth -= 1,
                _ if is_end || is_flat && matches!(byte, b';' | b'\n' | b'\r') => {
                    let row = head(&text[start..at], MAX_ROW + 4).trim();
                    if !row.is_empty() {
                        self.push(row, core::mem::take(&mut closed))?;
                    }
                    start = at + 1;
                }
                _ => {}
            }
            if is_end {
                return Ok(&text[start..]);
            }
        }
        Err(self.source.syntax(text, NEVER_CLOSED))
    }

    fn push(&mut self, text: &'a str, closed: u8) -> Result<()> {
        if self.rows.len() == MAX_POINTS {
            let message = format_args!("the array passes the limit of {MAX_POINTS} points");
            return Err(self.source.error(text, Status::LimitExceeded, message));
        }
        self.closed.push(closed)?;
        Ok(self.rows.push(Row { text, starts_piece: false })?)
    }
}
