//! The third pass: comments, quotes and typesetting go, lines with a mark at their end are joined,
//! and each program's operators and indices become the plain ones.

mod comments;
mod latex;
mod unicode;

use super::programs::{PROGRAMS, Spelling};
use crate::error::Result;
use crate::text::counting::INTERVAL;
use crate::text::lines::{head, offset_in, tail};
use crate::text::source::{Sink, Source};
pub(in crate::text) use unicode::{fold, is_invisible};

/// No one wraps lines shorter than this.
const SHORTEST_WRAP: usize = 40;
/// The work that one special character counts as.
const SPECIAL_WORK: usize = 4;
/// How far from an end of a line its marks are looked for.
const MARGIN: usize = 4096;

struct Notation<'a, 'r, 's> {
    source: Source<'a>,
    sink: &'r mut Sink<'s>,
    /// The last byte put out, and the last that is not white space.
    last: u8,
    last_mark: u8,
    /// The start of the open comment, and the mark that ends it.
    comment: Option<(&'a str, &'static str)>,
    line_has_comment: bool,
    line_has_marks: bool,
    in_quotes: bool,
    has_backslash: bool,
    braces: latex::Braces,
}

/// With `JOINS_ALL`, every long line is taken to go on in the next.
pub(super) fn rewrite<const JOINS_ALL: bool>(
    source: Source<'_>,
    sink: &mut Sink<'_>,
) -> Result<()> {
    let mut parts = source.text.as_bytes().chunks(INTERVAL);
    let mut notation = Notation {
        source,
        sink,
        last: b'\n',
        last_mark: b';',
        comment: None,
        line_has_comment: false,
        line_has_marks: false,
        in_quotes: false,
        has_backslash: parts
            .any(|part| source.counter.add_bytes(INTERVAL / 16).is_ok() && part.contains(&b'\\')),
        braces: latex::Braces::default(),
    };
    let mut rest = source.text;
    while !rest.is_empty() {
        rest = notation.joined_lines(rest, JOINS_ALL)?;
    }
    match notation.comment {
        Some((start, _)) => Err(source.syntax(start, "this comment is never closed")),
        None => Ok(()),
    }
}

impl<'a> Notation<'a, '_, '_> {
    #[inline(never)]
    fn put(&mut self, origin: &str, piece: &str) -> Result<()> {
        self.last = piece.bytes().next_back().unwrap_or(self.last);
        if let Some(mark) = piece.bytes().rfind(|byte| !matches!(byte, b' ' | b'\n')) {
            (self.last_mark, self.line_has_marks) = (mark, true);
        }
        (self.sink)(origin, piece)
    }

    /// Puts `piece` for the first `len` bytes of `rest`, and gives the others.
    fn replace(&mut self, rest: &'a str, len: usize, piece: &str) -> Result<&'a str> {
        self.put(rest, piece)?;
        Ok(&rest[len..])
    }

    /// Rewrites a line and those that continue it, and gives what follows them.
    fn joined_lines(&mut self, text: &'a str, joins_all: bool) -> Result<&'a str> {
        let (mut line, mut after) = self.source.counter.split_line(text);
        (self.line_has_comment, self.line_has_marks) = (self.comment.is_some(), false);
        self.in_quotes = false;
        loop {
            let end = tail(line, MARGIN);
            let trimmed = &line[..line.len() - end.len() + end.trim_end().len()];
            let cut = trimmed.strip_suffix('\\').filter(|start| !start.ends_with('\\'));
            // MATLAB's mark for a line that goes on.
            let dotted = trimmed
                .strip_suffix("...")
                .filter(|_| !self.source.counter.split_line(after).0.trim().is_empty());
            self.line(cut.or(dotted).unwrap_or(line))?;
            after = match cut {
                _ if self.line_has_comment => break,
                _ if dotted.is_some() => self.replace(after, 0, " ")?,
                // Magma indents the rest of a long number.
                Some(_) if self.last.is_ascii_digit() => after.trim_start_matches(' '),
                Some(_) => after,
                _ if joins_all && line.len() >= SHORTEST_WRAP => after,
                _ => break,
            };
            (line, after) = self.source.counter.split_line(after);
        }
        // A line that held only a comment or typesetting does not count as an empty line.
        if self.line_has_marks || (!self.line_has_comment && head(line, MARGIN).trim().is_empty()) {
            // The last line needs no end, and a text that is plain already then needs no copy.
            let is_last = offset_in(self.source.text, line) + line.len() == self.source.text.len();
            self.put(&line[line.len()..], if is_last { "" } else { "\n" })?;
        }
        Ok(after)
    }

    fn line(&mut self, mut rest: &'a str) -> Result<()> {
        while !rest.is_empty() {
            if let Some((_, end)) = self.comment {
                self.line_has_comment = true;
                let Some((_, after)) = rest.split_once(end) else { break };
                self.comment = None;
                rest = self.replace(after, 0, " ")?;
            }
            let (plain, special) = rest.split_at(plain_len(rest.as_bytes()));
            self.source.counter.add_bytes(plain.len() + SPECIAL_WORK)?;
            self.put(plain, plain)?;
            let is_special = !special.is_empty() && plain.len() < INTERVAL;
            rest = if is_special { self.special(special)? } else { special };
        }
        Ok(())
    }

    /// Rewrites what `rest` starts with, and gives what follows it.
    fn special(&mut self, rest: &'a str) -> Result<&'a str> {
        if self.starts_line_comment(rest)? {
            self.line_has_comment = true;
            return Ok(&rest[rest.len()..]);
        }
        let mut comments = PROGRAMS.iter().flat_map(|program| program.comments);
        if let Some(&[open, end]) = comments.find(|[open, _]| rest.starts_with(open))
            && (open != "-*" || !self.last.is_ascii_alphanumeric())
        {
            (self.comment, self.line_has_comment) = (Some((rest, end)), true);
            return Ok(&rest[open.len()..]);
        }
        let before = self.source.before(rest);
        let spelling = || PROGRAMS.iter().find_map(|program| (program.spell)(before, rest));
        if let Some((pieces, after)) = latex::spell(before, rest).or_else(spelling) {
            return self.put_all(rest, (pieces, after));
        }
        match rest.as_bytes() {
            // A prime, as in x', is not a quote.
            [b'\'', ..] if self.in_quotes || self.is_at_edge("x") => {
                self.in_quotes = !self.in_quotes;
                self.replace(rest, 1, " ")
            }
            [b'&', ..] if self.ends_entry(&rest[1..]) => self.replace(rest, 1, ","),
            [b'&' | b'~', ..] if self.has_backslash => self.replace(rest, 1, " "),
            [b'"' | b'`' | b'$' | b'&' | b'~', ..] if self.is_at_edge(&rest[1..]) => {
                self.replace(rest, 1, " ")
            }
            [b'\t' | 0x0b | 0x0c, ..] => self.replace(rest, 1, " "),
            [b'\\', ..] => self.command(rest),
            [b'{' | b'}', ..] => self.brace(rest),
            [0x80..=0xff, ..] => self.character(rest),
            _ => self.replace(rest, 1, &rest[..1]),
        }
    }

    fn put_all(&mut self, rest: &str, (pieces, after): Spelling<'a>) -> Result<&'a str> {
        let replaced = rest.as_bytes().as_ptr_range();
        for piece in pieces {
            self.put(if replaced.contains(&piece.as_ptr()) { piece } else { rest }, piece)?;
        }
        Ok(after)
    }

    /// Whether a quote or the like, with `after` it, stands where a polynomial starts or ends.
    fn is_at_edge(&self, after: &str) -> bool {
        let next = after.chars().take(8).find(|c| !" \t\"'`$".contains(*c));
        !self.line_has_marks
            || b";:=,([{".contains(&self.last_mark)
            || next.is_none_or(|c| ";:,.)]}#%".contains(c))
    }
}

/// How many bytes at the start are plain notation already, up to the interval between reports.
fn plain_len(bytes: &[u8]) -> usize {
    const PLAIN: u8 = 0;
    const BY_NEXT: u8 = 1;
    const SPECIAL: u8 = 2;
    static CLASS: [u8; 256] = {
        let mut class = [SPECIAL; 256];
        let mut byte = 0u8;
        while byte < 128 {
            class[byte as usize] = match byte {
                b'*' | b'-' | b'/' | b'^' | b'S' => BY_NEXT,
                b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => PLAIN,
                b'+' | b' ' | b')' | b']' | b',' | b'=' | b':' | b';' => PLAIN,
                _ => SPECIAL,
            };
            byte += 1;
        }
        class
    };
    let special = |at: &usize| match CLASS[usize::from(bytes[*at])] {
        PLAIN => false,
        BY_NEXT => matches!(
            bytes[*at..],
            [b'*', b'^', ..]
                | [b'-', b'-' | b'*', ..]
                | [b'/', b'/' | b'*', ..]
                | [b'S', b'u', ..]
                | [b'^', b'{', ..]
                | [b'^', _, b'_', ..]
        ),
        _ => true,
    };
    let len = bytes.len().min(INTERVAL);
    (0..len).find(special).unwrap_or(len)
}
