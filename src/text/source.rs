//! A text in plain notation, and errors that point into the text as it was written.

use super::decode::{lines, offset_in};
use super::fault::Fault;
use super::scrub::{Wrapping, scrub};
use super::token::saturating_value;
use crate::error::{Error, Result, Status};
use crate::memory::{OutOfMemory, Text};
use core::fmt::{self, Write};

/// The plain text, and what it takes to trace a part of it back.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub plain: &'a str,
    pub written: &'a str,
    /// The text that `written` is a part of, in which lines are counted.
    pub file: &'a str,
    pub wrapping: Wrapping,
}

impl<'a> Source<'a> {
    /// Rewrites `written` into `store`.
    pub fn new(written: &'a str, wrapping: Wrapping, store: &'a mut Text) -> Result<Self> {
        scrub(written, wrapping, &mut |_, piece| Ok(store.push_str(piece)?))?;
        Ok(Self { plain: store.as_str(), written, file: written, wrapping })
    }

    /// The plain text up to `part`, a slice of it.
    pub fn before(&self, part: &str) -> &'a str {
        &self.plain[..offset_in(self.plain, part)]
    }

    /// An error at `part`, a slice of the plain text.
    #[cold]
    pub fn error(&self, part: &str, status: Status, message: fmt::Arguments<'_>) -> Error {
        // Rewriting once more costs less than keeping a table that only errors need.
        let mut ahead = offset_in(self.plain, part);
        let mut place = self.written.trim_end().len();
        let _ = scrub(self.written, self.wrapping, &mut |origin, piece| {
            if ahead >= piece.len() {
                ahead -= piece.len();
                return Ok(());
            }
            let copied = core::ptr::eq(origin.as_ptr(), piece.as_ptr());
            place = offset_in(self.written, origin) + if copied { ahead } else { 0 };
            // Any error stops the rewriting.
            Err(OutOfMemory.into())
        });
        error_at(self.file, self.written.get(place..).unwrap_or(self.written), status, message)
    }

    /// A syntax error at `part`.
    #[cold]
    pub fn syntax(&self, part: &str, message: fmt::Arguments<'_>) -> Error {
        self.error(part, Status::Syntax, message)
    }

    /// Fails if the text says, by the number `modulus`, that it is over another field.
    pub fn check_modulus(&self, modulus: &str, characteristic: u64) -> Result<()> {
        let stated = saturating_value(modulus);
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

    /// The error for a fault at `part`.
    #[cold]
    pub fn fault(&self, part: &str, fault: Fault) -> Error {
        match fault {
            Fault::OutOfMemory => OutOfMemory.into(),
            _ => self.error(part, fault.status(), format_args!("{fault}")),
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
    let before = text.get(..offset_in(text, part)).unwrap_or(text);
    let (line, column) = match lines(before).enumerate().last() {
        Some((index, _)) if before.ends_with(['\n', '\r']) => (index + 2, 1),
        Some((index, start)) => (index + 1, start.chars().count() + 1),
        None => (1, 1),
    };
    Error::new(status, format_args!("line {line}, column {column}: {message}"))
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
