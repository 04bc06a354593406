//! The rows of a table, which are lines or the innermost lists of an array.

use super::cells::{Dialect, is_comment, is_empty_row};
use crate::error::{Result, Status};
use crate::memory::Buffer;
use crate::text::limits::MAX_ROW;
use crate::text::source::Source;

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub text: &'a str,
    pub starts_piece: bool,
}

/// One of the two kinds of row is empty.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub source: Source<'a>,
    pub dialect: Dialect,
    pub lines: &'a str,
    pub listed: &'a [Row<'a>],
}

impl<'a> Rows<'a> {
    /// All rows, with empty ones and comments.
    pub fn all(&self) -> impl Iterator<Item = Result<Row<'a>>> + use<'a> {
        let source = self.source;
        let lines = source.counter.lines(self.lines).map(|text| Row { text, starts_piece: false });
        lines.chain(self.listed.iter().copied()).map(move |row| {
            if row.text.len() > MAX_ROW {
                let message = format_args!("this row passes the limit of {} MiB", MAX_ROW >> 20);
                return Err(source.error(row.text, Status::LimitExceeded, message));
            }
            Ok(source.counter.add_bytes(row.text.len()).map(|()| row)?)
        })
    }

    /// The rows that should hold numbers, up to any that is too long.
    pub fn filled(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let rows = self.all().map_while(|row| Some(row.ok()?.text));
        rows.filter(|row| !is_empty_row(row) && !is_comment(row))
    }

    /// The cells of a row.
    pub fn split(&self, row: &'a str, cells: &mut Buffer<&'a str>) -> Result<()> {
        cells.clear();
        Ok(cells.extend(self.dialect.cells(row))?)
    }
}
