//! Finds where a table starts and what names its columns, and reads its rows.

use super::cells::{Dialect, is_comment, is_empty_row, numeral};
use super::collect::{Collector, no_points};
use super::columns::{Columns, names_curves};
use super::given::Given;
use super::rows::{Row, Rows};
use super::{Points, array, guess, names, numbering, titles};
use crate::error::{Error, Result, Status};
use crate::memory::Buffer;
use crate::text::grammar::token::is_among;
use crate::text::limits::MAX_PREAMBLE;
use crate::text::lines::offset_in;
use crate::text::source::Source;

const UNITS: &str = "px pixel pixels Pixel Pixels mm cm m in unit units";

/// A line that names the columns.
struct Header<'a> {
    line: &'a str,
    dialect: Dialect,
    names: Buffer<&'a str>,
    columns: Columns,
}

struct Table<'a> {
    source: Source<'a>,
    given: Option<&'a Given<'a>>,
}

/// Reads a table or a printed array. What starts as an array but is none may be a title.
pub(super) fn read(source: Source<'_>, given: Option<&Given<'_>>) -> Result<Points> {
    find(source, given, true)
}

/// Reads a table that has a row on each line. Failing that, it gives the `error` of another reading.
pub(super) fn read_instead(
    source: Source<'_>,
    given: Option<&Given<'_>>,
    error: Error,
) -> Result<Points> {
    if error.status() != Status::Syntax {
        return Err(error);
    }
    source.forget_notes();
    find(source, given, false)
        .map_err(|other| if other.status() == Status::Syntax { error } else { other })
}

fn find(source: Source<'_>, given: Option<&Given<'_>>, takes_arrays: bool) -> Result<Points> {
    let table = Table { source, given };
    let (mut above, mut header) = (Buffer::new(), None::<Header>);
    let mut rest = source.text;
    while !rest.is_empty() {
        let (line, after) = source.counter.split_line(rest);
        if takes_arrays && array::starts(rest) {
            return match table.read_array(rest, &above, header) {
                Err(error) if array::may_be_title(line) => read_instead(source, given, error),
                points => points,
            };
        }
        let lines = core::mem::replace(&mut rest, after);
        if offset_in(source.text, line) + line.len() > MAX_PREAMBLE {
            let limit = MAX_PREAMBLE >> 20;
            let message =
                format_args!("no table starts within the limit on its preamble, {limit} MiB");
            return Err(source.error(line, Status::LimitExceeded, message));
        }
        source.counter.add_bytes(8 * line.len())?;
        if is_empty_row(line) {
            continue;
        } else if is_comment(line)
            || header.as_ref().is_some_and(|header| is_units(line, header.dialect))
        {
            above.push(line)?;
            continue;
        }
        let rows = |dialect| Rows { source, dialect, lines, listed: &[] };
        let is_title = |header: &mut Header<'_>| {
            let dialect = header.dialect_of(line).unwrap_or(header.dialect);
            !table.is_certain(header)
                && (names::tells_size(header.line) || !header.fits(&rows(dialect)))
        };
        above.extend(header.take_if(is_title).map(|title| title.line))?;
        if let Some(dialect) = header.as_ref().and_then(|header| header.dialect_of(line)) {
            return table.read(rows(dialect), &above, header);
        }
        // A title can name x and y too, and then the header follows it.
        match (table.header(line, false)?, header.take()) {
            (Some(found), earlier) => {
                above.extend(earlier.map(|earlier| earlier.line))?;
                header = Some(found);
            }
            (None, Some(header)) => return table.read(rows(header.dialect), &above, Some(header)),
            (None, None) => match Dialect::of_numbers(line)
                .map_or_else(|| table.given_dialect(line), |found| Ok(Some(found)))?
            {
                Some(dialect) => return table.read(rows(dialect), &above, None),
                None => above.push(line)?,
            },
        }
    }
    let title = above.iter().rfind(|line| !is_comment(line)).filter(|_| header.is_none());
    let message =
        "the text has neither a header that names x and y nor a row of two or more numbers";
    Err(title.map_or_else(no_points, |title| source.syntax(title, message)))
}

/// Whether a row gives the unit of each column.
fn is_units(row: &str, dialect: Dialect) -> bool {
    dialect.cells(row).all(|cell| {
        let unit = cell.trim_matches(['(', ')', '[', ']', '-']);
        unit.is_empty() || is_among(unit, UNITS)
    })
}

fn has_position(columns: &Columns, dialect: Dialect, row: &str) -> bool {
    columns.pairs[0].iter().all(|&at| dialect.cells(row).nth(at).and_then(numeral).is_some())
}

impl Header<'_> {
    /// The dialect of `row`, if it is a row of numbers.
    fn dialect_of(&self, row: &str) -> Option<Dialect> {
        has_position(&self.columns, self.dialect, row)
            .then_some(self.dialect)
            .or_else(|| Dialect::of_numbers(row))
    }

    /// Whether it has a name for each cell of the first row.
    fn fits(&self, rows: &Rows<'_>) -> bool {
        let first = rows.filled().next().unwrap_or_default();
        let cells = rows.dialect.cells(first);
        let (count, names) = (cells.clone().count(), self.names.len());
        let needed = match [self.dialect, rows.dialect].contains(&Dialect::Spaced) {
            true => names,
            false => 1 + self.columns.pairs[0][0].max(self.columns.pairs[0][1]),
        };
        count >= needed && cells.skip(names).all(str::is_empty)
            || has_unnamed_row_numbers(rows, first, names)
    }
}

impl<'a> Table<'a> {
    /// The header that a line is, if it names x and y. A comment must name little else.
    fn header(&self, line: &'a str, in_comment: bool) -> Result<Option<Header<'a>>> {
        for dialect in Dialect::ALL {
            self.source.counter.add_bytes(line.len())?;
            let is_unit = |cell: &&str| dialect == Dialect::Spaced && cell.starts_with(['(', '[']);
            let names = Buffer::collect(dialect.cells(line).filter(|cell| !is_unit(cell)))?;
            let is_sentence =
                dialect == Dialect::Spaced && names.iter().any(|cell| is_among(cell, names::LINKS));
            let columns = match self.given {
                _ if names.len() < 2 || is_sentence => None,
                Some(given)
                    if names.iter().any(|name| numeral(name).is_none())
                        || numbering::counts_up(&names) =>
                {
                    given.by_name(&names)?
                }
                Some(_) => None,
                None => Columns::named(self.source, &names)?,
            };
            let Some(columns) = columns else { continue };
            let known = columns.places().iter().flatten().count() + 2 * (columns.pairs.len() - 1);
            if !(in_comment && dialect == Dialect::Spaced && names.len() > known + 1) {
                return Ok(Some(Header { line, dialect, names, columns }));
            }
        }
        Ok(None)
    }

    /// Whether a line is surely a header. With other names than the usual ones it may be a phrase,
    /// such as `Image rows 480 columns 640`.
    fn is_certain(&self, header: &Header<'_>) -> bool {
        self.given.is_some() || header.columns.are_usual(&header.names)
    }

    /// The header that a comment is. One that names the columns wrongly is only a comment.
    fn commented_header(&self, comment: &'a str) -> Result<Option<Header<'a>>> {
        let is_meant = |header: &Header<'_>| self.is_certain(header) || !names::tells_size(comment);
        // The error is dropped, so it need not find its line in the whole file.
        let source = Source::new(comment, self.source.counter, None);
        match (Table { source, ..*self }).header(titles::uncommented(comment), true) {
            Err(error) if error.status() == Status::Syntax => Ok(None),
            found => Ok(found?.filter(is_meant)),
        }
    }

    /// The last comment above the rows that is surely a header, or else the last that may be
    /// one, if it fits them.
    fn header_among(&self, above: &[&'a str], rows: &Rows<'_>) -> Result<Option<Header<'a>>> {
        let mut possible = None;
        for comment in above.iter().rev().filter(|line| is_comment(line)) {
            match self.commented_header(comment)? {
                Some(header) if self.is_certain(&header) => return Ok(Some(header)),
                other => possible = possible.or(other),
            }
        }
        Ok(possible.filter(|header| header.fits(rows)))
    }

    /// The dialect in which a row has numbers where the caller expects them.
    fn given_dialect(&self, row: &str) -> Result<Option<Dialect>> {
        for (given, dialect) in
            self.given.iter().flat_map(|given| Dialect::ALL.map(|each| (given, each)))
        {
            let columns = given.by_place(dialect.cells(row).count())?;
            if columns.is_some_and(|columns| has_position(&columns, dialect, row)) {
                return Ok(Some(dialect));
            }
        }
        Ok(None)
    }

    fn read_array(
        &self,
        text: &'a str,
        above: &[&'a str],
        header: Option<Header<'a>>,
    ) -> Result<Points> {
        let listed = array::rows(self.source, text, self.given.is_some() || header.is_some())?;
        let first = listed.first().ok_or_else(no_points)?.text;
        let dialect = match first.contains('\n') && first.contains(',') {
            true => Dialect::Separated(','),
            false => Dialect::of_numbers(first).unwrap_or(Dialect::Separated(',')),
        };
        self.read(Rows { source: self.source, dialect, lines: "", listed: &listed }, above, header)
    }

    /// Chooses the columns, and reads the rows.
    fn read(
        &self,
        mut rows: Rows<'a>,
        mut above: &[&'a str],
        mut header: Option<Header<'a>>,
    ) -> Result<Points> {
        let source = self.source;
        let is_commented = header.is_none();
        if is_commented {
            header = self.header_among(above, &rows)?;
            if header.is_some() {
                titles::refuse_rows(source, above)?;
            }
        }
        let first = rows.filled().next().ok_or_else(no_points)?;
        if let Some(mut header) = header {
            titles::note(source, above)?;
            if has_unnamed_row_numbers(&rows, first, header.names.len()) {
                source.note(first, "left out the first column, which numbers the rows")?;
                header.columns.shift();
                header.names.insert(0, "")?;
            }
            if self.given.is_none() {
                guess::drop_doubtful(&mut header.columns, &header.names, &rows);
            }
            // Version 0.1.0 took such a line for a comment or a title, and went by the values.
            let is_loose = header.dialect == Dialect::Spaced || is_commented;
            if is_loose && !self.is_certain(&header) {
                guess::complete(&mut header.columns, &rows);
            }
            header.columns.note(source, &header.names)?;
            return self.collect(&rows, &header.columns, Some(header.line));
        }
        // How many columns number the rows, if a line numbers the columns.
        let mut numbering = None;
        if let Some((&last, earlier)) = above.split_last().filter(|(last, _)| !is_comment(last)) {
            numbering = numbering::row_columns(last, rows.dialect, first)?;
            above = if numbering.is_some() { earlier } else { above };
        }
        if numbering.is_none()
            && rows.listed.is_empty()
            && numbering::is_first_row(&rows, self.given.is_some())?
        {
            rows.lines = source.counter.split_line(rows.lines).1;
            numbering = numbering::row_columns(
                first,
                rows.dialect,
                rows.filled().next().ok_or_else(no_points)?,
            )?;
            source.note(first, "took % for the numbers of the columns, not for a point")?;
        }
        titles::refuse_rows(source, above)?;
        let first = rows.filled().next().unwrap_or(first);
        let columns = match self.given {
            Some(given) => {
                let cells = rows.dialect.cells(first);
                let filled = cells.clone().enumerate().filter(|cell| !cell.1.is_empty()).last();
                let (count, filled) = (cells.count(), filled.map_or(0, |cell| cell.0 + 1));
                let message = format_args!(
                    "the columns that were given do not fit this table, which has {count}, or its header"
                );
                let columns = given.by_place(count)?.or(given.by_place(filled)?);
                columns.ok_or_else(|| source.error(first, Status::InvalidInput, message))?
            }
            None => {
                titles::refuse_headers(above, &rows)?;
                guess::columns(&rows, numbering.unwrap_or(0))?
            }
        };
        titles::note(source, above)?;
        self.collect(&rows, &columns, None)
    }

    fn collect(&self, rows: &Rows<'_>, columns: &Columns, header: Option<&str>) -> Result<Points> {
        let source = self.source;
        let mut collector = Collector::new(source, columns)?;
        collector.has_semicolons = rows.dialect == Dialect::Separated(';');
        collector.may_drop_hidden = self.given.is_none();
        let (mut cells, mut gap, mut other_header) = (Buffer::new(), None, None);
        for row in rows.all() {
            let Row { text, starts_piece } = row?;
            if is_empty_row(text) {
                gap = gap.or(Some(text));
                continue;
            } else if is_comment(text) {
                if self.names_other_columns(text, rows.dialect, columns)? {
                    other_header = other_header.or(Some(text));
                }
                continue;
            } else if header == Some(text) {
                source.note(text, "left out a repeated header, which starts no new piece")?;
                continue;
            }
            if let Some(comment) = other_header {
                let message = "this comment names other columns than the table has above it";
                return Err(source.syntax(comment, message));
            }
            rows.split(text, &mut cells)?;
            let starts_curve = cells.len() == columns.count
                && cells[0].starts_with(['x', 'X'])
                && names_curves(&cells);
            if starts_piece || starts_curve {
                collector.break_piece();
            } else if let Some(gap) = gap.filter(|_| columns.piece.is_none()) {
                source.note(gap, "left out an empty row, which starts no new piece")?;
            }
            gap = None;
            if !starts_curve {
                self.check_width(text, &cells, rows.dialect, columns.count, header.is_some())?;
                collector.add(text, &cells)?;
            }
        }
        collector.finish()
    }

    /// Whether a comment between the rows is the header of another table. One that may be a row
    /// itself leaves a note.
    fn names_other_columns(
        &self,
        comment: &'a str,
        dialect: Dialect,
        columns: &Columns,
    ) -> Result<bool> {
        if has_position(columns, dialect, titles::uncommented(comment)) {
            self.source.note(comment, "left out the comment %, which holds numbers")?;
            return Ok(false);
        }
        Ok(self.commented_header(comment)?.is_some_and(|header| {
            let (named, read) = (header.columns.pairs[0], columns.pairs[0]);
            let is_swapped = named == [1, 0] && header.names.len() == 2 && read[0] < read[1];
            is_swapped || named != read && header.names.len() == columns.count
        }))
    }

    fn check_width(
        &self,
        row: &str,
        cells: &[&str],
        dialect: Dialect,
        expected: usize,
        is_named: bool,
    ) -> Result<()> {
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let is_short = cells.len() < expected && (dialect == Dialect::Spaced || !is_named);
        if filled <= expected && !is_short {
            return Ok(());
        }
        let found = if is_short { cells.len() } else { filled };
        let hint = match dialect {
            Dialect::Separated(',') if !is_short => {
                "; with decimal commas, separate the columns by semicolons"
            }
            _ => "",
        };
        let message =
            format_args!("the table has {expected} columns, but this row has {found}{hint}");
        Err(self.source.syntax(row, message))
    }
}

/// Whether the rows start with numbers that the header has no cell for, as R and pandas print.
fn has_unnamed_row_numbers(rows: &Rows<'_>, first: &str, names: usize) -> bool {
    let cells = rows.dialect.cells(first);
    cells.clone().count() == names + 1
        && cells.last() != Some("")
        && (first.starts_with("\"1\"") || guess::starts_with_row_numbers(rows))
}
