//! Rewrites the notations of many programs into one plain notation.
//!
//! Comments, prompts, quotes and typesetting go. Lines that a program has cut are joined. What
//! is left has only spaces and LF for white space, `^` for powers and `_` for indices. Anything
//! unknown passes through, for the parser to refuse in its place.

mod latex;
mod lines;
mod unicode;

use super::decode::{offset_in, split_line};
use super::source::error_at;
use super::token::digit_count;
use crate::error::{Result, Status};
use lines::Line;
pub(super) use unicode::{fold, is_invisible};

/// Receives each piece of plain text, after the written text that it stands for.
pub(super) type Sink<'s> = dyn FnMut(&str, &str) -> Result<()> + 's;

/// Whether long lines may have been cut anywhere, as a terminal or a mail program cuts them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapping {
    Marked,
    Anywhere,
}

/// No one wraps lines shorter than this.
const SHORTEST_WRAP: usize = 40;

/// Marks that open and close a comment: C, Mathematica, and Macaulay2 now and formerly.
const BLOCK_COMMENTS: [(&str, &str); 4] = [("/*", "*/"), ("(*", "*)"), ("-*", "*-"), ("{*", "*}")];

struct Scrubber<'a, 's> {
    text: &'a str,
    sink: &'s mut Sink<'s>,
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

/// Sends the plain form of `text` to `sink`.
pub(super) fn scrub<'s>(text: &str, wrapping: Wrapping, sink: &'s mut Sink<'s>) -> Result<()> {
    let mut scrubber = Scrubber {
        text,
        sink,
        last: b'\n',
        last_mark: b';',
        comment: None,
        line_has_comment: false,
        line_has_marks: false,
        in_quotes: false,
        has_backslash: text.contains('\\'),
        braces: latex::Braces::default(),
    };
    let session = lines::Session::of(text);
    let mut rest = text;
    while !rest.is_empty() {
        let (line, after) = split_line(rest);
        let kind = if scrubber.comment.is_some() {
            Line::Plain(line)
        } else {
            session.classify(line, after)
        };
        rest = match kind {
            Line::Dropped => after,
            Line::Plain(body) | Line::Output(body) => {
                if scrubber.comment.is_none() && lines::holds_raised_exponents(line, after) {
                    return Err(scrubber.refuse(line.trim_start(), lines::RAISED_EXPONENTS));
                }
                if matches!(kind, Line::Output(_)) {
                    scrubber.put(line, ";")?;
                }
                match lines::matrix_row(body).filter(|_| scrubber.comment.is_none()) {
                    Some(row) => scrubber.entries(row).map(|()| after)?,
                    None => scrubber.joined_lines(body, after, wrapping)?,
                }
            }
        };
    }
    match scrubber.comment {
        Some((start, _)) => Err(scrubber.refuse(start, "this comment is never closed")),
        None => Ok(()),
    }
}

impl<'a> Scrubber<'a, '_> {
    fn refuse(&self, part: &str, message: &str) -> crate::Error {
        error_at(self.text, part, Status::Syntax, format_args!("{message}"))
    }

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

    /// Scrubs a row whose entries are separated by spaces.
    fn entries(&mut self, row: &'a str) -> Result<()> {
        row.split_whitespace().try_for_each(|entry| {
            self.line(entry)?;
            self.put(entry, ";")
        })
    }

    /// Scrubs a line and those that continue it, and gives what follows them.
    fn joined_lines(
        &mut self,
        mut line: &'a str,
        mut after: &'a str,
        wrapping: Wrapping,
    ) -> Result<&'a str> {
        (self.line_has_comment, self.line_has_marks) = (self.comment.is_some(), false);
        self.in_quotes = false;
        loop {
            let cut = line.trim_end().strip_suffix('\\').filter(|start| !start.ends_with('\\'));
            // MATLAB's mark for a line that goes on.
            let dotted = line
                .trim_end()
                .strip_suffix("...")
                .filter(|_| !split_line(after).0.trim().is_empty());
            self.line(cut.or(dotted).unwrap_or(line))?;
            after = match (cut, lines::after_rule(line, after)) {
                _ if self.line_has_comment => break,
                _ if dotted.is_some() => self.replace(after, 0, " ")?,
                // Magma indents the rest of a long number.
                (Some(_), _) if self.last.is_ascii_digit() => after.trim_start_matches(' '),
                (Some(_), _) => after,
                (None, Some(next)) => next,
                _ if wrapping == Wrapping::Anywhere && line.len() >= SHORTEST_WRAP => after,
                _ => break,
            };
            (line, after) = split_line(after);
        }
        // A line that held only a comment or typesetting does not count as an empty line.
        if self.line_has_marks || (!self.line_has_comment && line.trim().is_empty()) {
            self.put(&line[line.len()..], "\n")?;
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
            self.put(plain, plain)?;
            rest = if special.is_empty() { special } else { self.special(special)? };
        }
        Ok(())
    }

    /// Rewrites what `rest` starts with, and gives what follows it.
    fn special(&mut self, rest: &'a str) -> Result<&'a str> {
        if self.starts_line_comment(rest)? {
            self.line_has_comment = true;
            return Ok(&rest[rest.len()..]);
        }
        if let Some(&(open, end)) = BLOCK_COMMENTS.iter().find(|(open, _)| rest.starts_with(open))
            && (open != "-*" || !self.last.is_ascii_alphanumeric())
        {
            (self.comment, self.line_has_comment) = (Some((rest, end)), true);
            return Ok(&rest[open.len()..]);
        }
        if let Some((index, after)) = self.index(rest) {
            self.put(rest, "_")?;
            self.put(index, index)?;
            return self.replace(after, 0, " ");
        }
        if let Some((name, index, after)) = subscript_call(rest) {
            self.put(name, name)?;
            self.put(rest, "_")?;
            self.put(index, index)?;
            return self.replace(after, 0, " ");
        }
        if let Some((exponent, index, after)) = latex::exponent_before_index(rest) {
            [(rest, "_"), (index, index), (rest, "^"), (exponent, exponent)]
                .into_iter()
                .try_for_each(|(origin, piece)| self.put(origin, piece))?;
            return self.replace(after, 0, " ");
        }
        let after_digit = self.last.is_ascii_digit();
        match rest.as_bytes() {
            // Julia's fraction, MATLAB's operators, and Mathematica's power of ten and precision.
            [b'/', b'/', ..] => self.replace(rest, 2, "/"),
            [b'.', b'*' | b'^' | b'/', ..] => Ok(&rest[1..]),
            [b'*', b'^', ..] if after_digit => self.replace(rest, 2, "e"),
            [b'`', ..] if after_digit || self.last == b'.' => {
                Ok(rest.trim_start_matches(|c: char| matches!(c, '`' | '.' | '0'..='9')))
            }
            // Magma's unnamed variables.
            [b'$', b'.', b'0'..=b'9', ..] => self.replace(rest, 2, "x_"),
            [b'|', b'-', b'>', ..] => self.replace(rest, 3, "->"),
            [b'|', b'-', b'-', b'>', ..] => self.replace(rest, 4, "->"),
            // A prime, as in x', is not a quote.
            [b'\'', ..] if self.in_quotes || self.is_at_edge("x") => {
                self.in_quotes = !self.in_quotes;
                self.replace(rest, 1, " ")
            }
            [b'&', ..] if self.braces.in_matrix => self.replace(rest, 1, ","),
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

    /// Whether a comment starts here and runs to the end of the line. Most of the marks are also
    /// operators somewhere, and dropping terms or adding them would go unnoticed.
    fn starts_line_comment(&self, rest: &str) -> Result<bool> {
        let (mark, tail) = match rest.as_bytes() {
            // Macaulay2 indexes a list with #.
            [b'#', b'0'..=b'9', ..] => return Ok(!self.last.is_ascii_alphabetic()),
            [b'#', ..] => return Ok(true),
            [b'%', ..] => rest.split_at(1),
            [b'/', b'/', ..] | [b'-', b'-', ..] | [b'\\', b'\\', ..] => rest.split_at(2),
            _ => return Ok(false),
        };
        let alone = !self.line_has_marks || self.last_mark == b';';
        let glued = !alone && self.last != b' ';
        let prose = lines::is_prose(tail);
        let empty = || tail.trim_start_matches(['-', ' ', '\t']).is_empty();
        let number = tail.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '(');
        let doubt = match mark {
            "--" if glued => return Ok(false),
            "--" if prose || empty() || alone && tail.starts_with([' ', '\t', '-']) => {
                return Ok(true);
            }
            "--" => "`--` may be a comment or two signs; write # or +",
            "\\\\" if self.braces.seen_latex => return Ok(false),
            "\\\\" if prose || self.last_mark == b';' => return Ok(true),
            "\\\\" if !alone || empty() => return Ok(false),
            "\\\\" => "`\\\\` may be a comment or a line break; write # or leave it out",
            "//" if glued && number => return Ok(false),
            "//" if alone || prose || !number => return Ok(true),
            "//" => "`//` may be a comment or a division; write # or /",
            _ => return Ok(alone || prose || !number),
        };
        Err(self.refuse(rest, doubt))
    }

    /// Whether a quote or the like, with `after` it, stands where a polynomial starts or ends.
    fn is_at_edge(&self, after: &str) -> bool {
        let next = after.chars().take(8).find(|c| !" \t\"'`$".contains(*c));
        !self.line_has_marks
            || b";:=,([{".contains(&self.last_mark)
            || next.is_none_or(|c| ";:,.)]}#%".contains(c))
    }

    /// The digits of an index that follows a name: `_{0}`, `[0]`, `(0)` or Magma's `.1`.
    fn index(&self, rest: &'a str) -> Option<(&'a str, &'a str)> {
        let (open, close) = match rest.as_bytes() {
            [b'_', b'{', ..] => (2, "}"),
            [b'[', ..] => (1, "]"),
            [b'(', ..] => (1, ")"),
            [b'.', ..] => (1, ""),
            _ => return None,
        };
        let (digits, after) = rest[open..].split_at(digit_count(&rest.as_bytes()[open..]));
        let after = after.strip_prefix(close).filter(|_| !digits.is_empty())?;
        let mut before = self.text[..offset_in(self.text, rest)].chars().rev();
        let (last, short) = (before.next()?, !before.next().is_some_and(char::is_alphabetic));
        let follows_name = match close {
            "}" => true,
            "]" => last.is_alphabetic() || last == '_',
            // S(1) is SymPy's number, and GF(7) no variable.
            ")" => last.is_alphabetic() && short && last != 'S',
            _ => last.is_ascii_uppercase(),
        };
        follows_name.then_some((digits, after))
    }
}

/// How many bytes at the start are plain notation already.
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
    (0..bytes.len()).find(special).unwrap_or(bytes.len())
}

/// The name and the index in Mathematica's `Subscript[x, 1]`, and what follows it.
fn subscript_call(text: &str) -> Option<(&str, &str, &str)> {
    let inner = text.strip_prefix("Subscript[")?;
    let (name, inner) = inner.split_at(inner.find(|c: char| !c.is_alphabetic())?);
    let inner = inner.strip_prefix(',')?.trim_start();
    let (index, inner) = inner.split_at(digit_count(inner.as_bytes()));
    Some((name, index, inner.strip_prefix(']')?))
}
