//! A text at some stage of its rewriting, whose errors and notes point into the file as it was
//! written.

use super::counting::INTERVAL;
use super::fault::Fault;
use super::lines::{head, offset_in, split_line};
use super::notes::Notes;
use crate::control::WorkCounter;
use crate::error::{Error, Result, Status};
use crate::memory::{Fallible, OutOfMemory, Text};
use core::fmt::{self, Write};

/// Receives each piece of a rewritten text, after the part of the input that it stands for.
pub(super) type Sink<'s> = dyn FnMut(&str, &str) -> Result<()> + 's;
/// Rewrites a text, the same way each time.
pub(super) type Adapter = fn(Source<'_>, &mut Sink<'_>) -> Result<()>;

/// A text, and what it takes to trace a part of it back.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub text: &'a str,
    pub counter: &'a WorkCounter<'a>,
    notes: Option<&'a Notes>,
    file: &'a str,
    origin: Option<(&'a Source<'a>, Adapter)>,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a str, counter: &'a WorkCounter<'a>, notes: Option<&'a Notes>) -> Self {
        Self { text: file, counter, notes, file, origin: None }
    }

    /// A slice of a file that has not been rewritten.
    pub fn narrowed(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    /// What `adapter` makes of the text. It lives in `store` unless it is the text again.
    pub fn rewritten(&'a self, adapter: Adapter, store: &'a mut Text) -> Result<Self> {
        let mut unchanged = Some(0);
        adapter(*self, &mut |_, piece| {
            if let Some(len) = unchanged {
                let rest = &self.text[len..];
                if core::ptr::eq(rest.as_ptr(), piece.as_ptr()) || rest.starts_with(piece) {
                    unchanged = Some(len + piece.len());
                    return Ok(self.counter.add_bytes(1)?);
                }
                unchanged = None;
                self.copy(&self.text[..len], store)?;
            }
            self.copy(piece, store)
        })?;
        let text = unchanged.map_or(store.as_str(), |len| &self.text[..len]);
        Ok(Self { text, origin: Some((self, adapter)), ..*self })
    }

    fn copy(&self, mut piece: &str, store: &mut Text) -> Result<()> {
        while !piece.is_empty() {
            let part = head(piece, INTERVAL);
            self.counter.add_bytes(part.len())?;
            store.push_str(part)?;
            piece = &piece[part.len()..];
        }
        Ok(())
    }

    /// The text up to `part`, a slice of it.
    pub fn before(&self, part: &str) -> &'a str {
        &self.text[..offset_in(self.text, part)]
    }

    /// The file from where `part`, a slice of the text, was written.
    #[cold]
    pub fn written(&self, part: &str) -> &'a str {
        let from = |text: &'a str, offset| text.get(offset..).unwrap_or(text);
        let Some((input, adapter)) = self.origin else {
            return from(self.file, offset_in(self.file, part));
        };
        // Rewriting once more costs less than keeping a table that only errors need.
        let mut ahead = offset_in(self.text, part);
        let mut place = None;
        let _ = adapter(Source { notes: None, ..*input }, &mut |origin, piece| {
            if ahead >= piece.len() {
                ahead -= piece.len();
                return Ok(self.counter.add_bytes(1)?);
            }
            let copied = core::ptr::eq(origin.as_ptr(), piece.as_ptr());
            place = Some(offset_in(input.text, origin) + if copied { ahead } else { 0 });
            // Any error stops the rewriting.
            Err(OutOfMemory.into())
        });
        input.written(from(input.text, place.unwrap_or_else(|| input.text.trim_end().len())))
    }

    /// The line and the column of `part` in the file.
    fn place(&self, part: &str) -> (usize, usize) {
        let before = &self.file[..offset_in(self.file, self.written(part))];
        match self.counter.lines(before).enumerate().last() {
            Some((index, _)) if before.ends_with(['\n', '\r']) => (index + 2, 1),
            Some((index, start)) => (index + 1, start.chars().count() + 1),
            None => (1, 1),
        }
    }

    /// An error at `part`, a slice of the text.
    #[cold]
    pub fn error(&self, part: &str, status: Status, message: fmt::Arguments<'_>) -> Error {
        let (line, column) = self.place(part);
        Error::new(status, format_args!("line {line}, column {column}: {message}"))
    }

    /// A syntax error at `part`.
    #[cold]
    pub fn syntax(&self, part: &str, message: impl fmt::Display) -> Error {
        self.error(part, Status::Syntax, format_args!("{message}"))
    }

    /// The error for a fault at `part`.
    #[cold]
    pub fn fault(&self, part: &str, fault: Fault) -> Error {
        match fault {
            Fault::OutOfMemory => OutOfMemory.into(),
            _ => self.error(part, fault.status(), format_args!("{fault}")),
        }
    }

    /// Says what was done with `part`. `%` in `what` stands for its start.
    #[cold]
    pub fn note(&self, part: &str, what: &'static str) -> Fallible<()> {
        let (start, end) = what.split_once('%').unwrap_or((what, ""));
        let shown = Quoted(split_line(head(part, INTERVAL).trim()).0);
        match what.contains('%') {
            true => self.note_as(part, what, format_args!("{start}{shown}{end}")),
            false => self.note_as(part, what, format_args!("{what}")),
        }
    }

    /// As [`note`](Self::note), with words of its own for the first of its `kind`.
    pub fn note_as(&self, part: &str, kind: &'static str, words: fmt::Arguments) -> Fallible<()> {
        let describe = || Text::of(format_args!("line {}: {words}", self.place(part).0));
        self.notes.map_or(Ok(()), |notes| notes.add(kind, describe))
    }

    /// Drops the notes of a reading that has failed.
    pub fn forget_notes(&self) {
        drop(self.notes.map(Notes::take));
    }

    /// Fails if the text says, by the number `modulus`, that it is over another field.
    pub fn check_modulus(&self, modulus: &str, characteristic: u64) -> Result<()> {
        let stated = modulus.parse().unwrap_or(u64::MAX);
        let refuse = |reading: fmt::Arguments<'_>| {
            let message = format_args!("the text is modulo {}, but {reading}", Quoted(modulus));
            Err(self.error(modulus, Status::InvalidInput, message))
        };
        match characteristic {
            _ if stated == 0 || stated == characteristic => Ok(()),
            0 => refuse(format_args!("no prime was given")),
            _ => refuse(format_args!("the prime given is {characteristic}")),
        }
    }
}

/// An error at `part`, a slice of `text`, with its line and column.
#[cold]
pub(super) fn error_at(
    text: &str,
    part: &str,
    status: Status,
    message: fmt::Arguments<'_>,
) -> Error {
    Source::new(text, &WorkCounter::unobserved(), None).error(part, status, message)
}

/// Shows the user's text in a message: quoted, short, and harmless to a terminal.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut chars = self.0.chars();
        out.write_char('`')?;
        for c in chars.by_ref().take(24) {
            match c {
                '\\' | '\'' | '"' => out.write_char(c)?,
                _ => write!(out, "{}", c.escape_debug())?,
            }
        }
        out.write_str(if chars.next().is_some() { "...`" } else { "`" })
    }
}
