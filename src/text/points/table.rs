//! Finds where a table starts and what names its columns, and reads its rows.

use super::cells::{Dialect, is_comment, is_empty_row, numeral};
use super::collect::{Collector, no_points};
use super::columns::{Columns, names_curves};
use super::given::Given;
use super::guess::{self, Survey};
use super::rows::{Row, Rows};
use super::{Points, array, names, titles};
use crate::error::{Result, Status};
use crate::memory::Buffer;
use crate::text::grammar::token::is_among;
use crate::text::limits::MAX_PREAMBLE;
use crate::text::lines::offset_in;
use crate::text::source::Source;

const UNITS: &str = "px pixel pixels Pixel Pixels mm cm m in unit units";
/// The pixels of a traced contour are at most this far apart.
const NEIGHBOUR: f64 = 1.5;
/// So many steps to a neighbour show a traced contour.
const TRACED_STEPS: usize = 4;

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

pub(super) fn read(source: Source<'_>, given: Option<&Given<'_>>) -> Result<Points> {
    let table = Table { source, given };
    let (mut above, mut header) = (Buffer::new(), None::<Header>);
    let mut rest = source.text;
    while !rest.is_empty() {
        if array::starts(rest) {
            let listed = array::rows(source, rest, given.is_some() || header.is_some())?;
            let first = listed.first().ok_or_else(no_points)?.text;
            let dialect = match first.contains('\n') && first.contains(',') {
                true => Dialect::Separated(','),
                false => Dialect::of_numbers(first).unwrap_or(Dialect::Separated(',')),
            };
            return table.read(
                Rows { source, dialect, lines: "", listed: &listed },
                &above,
                header,
            );
        }
        let (line, after) = source.counter.split_line(rest);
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
                    if names.iter().any(|name| numeral(name).is_none()) || is_numbering(&names) =>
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

    /// Chooses the columns, and reads the rows.
    fn read(
        &self,
        mut rows: Rows<'a>,
        mut above: &[&'a str],
        mut header: Option<Header<'a>>,
    ) -> Result<Points> {
        let source = self.source;
        if header.is_none() {
            for comment in above.iter().rev().filter(|line| is_comment(line)) {
                match self.header(titles::uncommented(comment), true) {
                    Ok(None) => continue,
                    Ok(found) => header = found,
                    Err(error) => return Err(error),
                }
                titles::refuse_rows(source, above)?;
                break;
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
            header.columns.note(source, &header.names)?;
            return self.collect(&rows, &header.columns, Some(header.line));
        }
        // How many columns number the rows, if a line numbers the columns.
        let mut numbering = None;
        if let Some((&last, earlier)) = above.split_last().filter(|(last, _)| !is_comment(last)) {
            numbering = numbering_columns(last, rows.dialect, first)?;
            above = if numbering.is_some() { earlier } else { above };
        }
        if numbering.is_none()
            && rows.listed.is_empty()
            && self.starts_with_numbering(&rows, first)?
        {
            rows.lines = source.counter.split_line(rows.lines).1;
            numbering = numbering_columns(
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

    /// Whether the first row is pandas' `0,1`, and no point. A doubt is refused.
    fn starts_with_numbering(&self, rows: &Rows<'a>, first: &'a str) -> Result<bool> {
        let names = Buffer::collect(rows.dialect.cells(first))?;
        let (true, Some(next)) = (is_numbering(&names), rows.filled().nth(1)) else {
            return Ok(false);
        };
        let cells = rows.dialect.cells(next);
        if cells.clone().count() == names.len() + 1
            || names[0].is_empty() && cells.clone().next() != Some("")
        {
            return Ok(true);
        }
        let surveys = Survey::of(rows.filled().skip(1).map(|row| rows.dialect.cells(row)), 0);
        let values = |row| rows.dialect.cells(row).filter_map(numeral).map(|number| number.value);
        let is_step = |(a, b)| values(a).zip(values(b)).all(|(a, b)| (a - b).abs() <= NEIGHBOUR);
        let is_traced = rows.filled().zip(rows.filled().skip(1)).take(TRACED_STEPS).all(is_step);
        if surveys.iter().any(Survey::is_always_marked) {
            Ok(true)
        } else if self.given.is_some() || is_traced {
            Ok(self
                .source
                .note(first, "took % for a point, not for the numbers of the columns")
                .map(|()| false)?)
        } else {
            let message = "this row may be a point or number the columns; add a header, or use --columns x,y for a point and --columns x=0,y=1 for a header";
            Err(self.source.syntax(first, message))
        }
    }

    fn collect(&self, rows: &Rows<'_>, columns: &Columns, header: Option<&str>) -> Result<Points> {
        let source = self.source;
        let mut collector = Collector::new(source, columns)?;
        collector.has_semicolons = rows.dialect == Dialect::Separated(';');
        let (mut cells, mut gap) = (Buffer::new(), None);
        for row in rows.all() {
            let Row { text, starts_piece } = row?;
            if is_empty_row(text) {
                gap = gap.or(Some(text));
                continue;
            } else if is_comment(text) {
                self.check_comment(text, rows.dialect, columns)?;
                continue;
            } else if header == Some(text) {
                source.note(text, "left out a repeated header, which starts no new piece")?;
                continue;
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

    /// A comment between the rows may be the header of another table, or a row itself.
    fn check_comment(&self, comment: &'a str, dialect: Dialect, columns: &Columns) -> Result<()> {
        let text = titles::uncommented(comment);
        if has_position(columns, dialect, text) {
            self.source.note(comment, "left out the comment %, which holds numbers")?;
        } else if self
            .header(text, true)?
            .is_some_and(|header| header.columns.pairs != columns.pairs)
        {
            return Err(self
                .source
                .syntax(comment, "this comment names other columns than the table has above it"));
        }
        Ok(())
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

/// Whether the cells are 0, 1, 2, ..., perhaps after empty ones.
fn is_numbering(cells: &[&str]) -> bool {
    let numbers = cells.iter().skip_while(|cell| cell.is_empty());
    numbers.clone().count() >= 2
        && numbers.enumerate().all(|(at, cell)| cell.len() == 1 && cell.parse() == Ok(at))
}

/// Whether the rows start with numbers that the header has no cell for, as R and pandas print.
fn has_unnamed_row_numbers(rows: &Rows<'_>, first: &str, names: usize) -> bool {
    let cells = rows.dialect.cells(first);
    cells.clone().count() == names + 1
        && cells.last() != Some("")
        && (first.starts_with("\"1\"") || guess::starts_with_row_numbers(rows))
}

/// If a line only numbers the columns, as `"","V1","V2"` does: how many of them number the rows.
fn numbering_columns(line: &str, dialect: Dialect, first: &str) -> Result<Option<usize>> {
    let names = Buffer::collect(dialect.cells(line))?;
    let filled = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let leading = names[..filled].iter().take_while(|name| names::numbers_rows(name)).count();
    let is_numbered =
        filled >= leading + 2 && names[leading..filled].iter().all(|name| names::is_unnamed(name));
    let missing =
        dialect.cells(first).count().checked_sub(names.len()).filter(|&missing| missing <= 1);
    let missing =
        missing.map(|missing| if dialect.cells(first).last() == Some("") { 0 } else { missing });
    Ok(missing.filter(|_| is_numbered).map(|missing| leading + missing))
}
