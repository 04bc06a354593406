//! Reads a table of points, as spreadsheets and scripts write it.

mod cells;
mod columns;

use super::decode::{decode, lines};
use super::limits::MAX_POINTS;
use super::source::{Quoted, error_at};
use crate::error::{Error, Result, Status, error};
use crate::memory::{Buffer, Fallible, Text};
use cells::{Dialect, Numeral, is_empty_row, numeral};
use columns::Columns;
use core::fmt::Arguments;

/// The rows of a table of points.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Points {
    /// The x and y of each point. There is at least one, and all numbers are finite.
    pub positions: Buffer<[f64; 2]>,
    /// The piece of each point, numbered from 0 as the pieces first appear.
    pub pieces: Option<Buffer<u32>>,
    /// The nx and ny of each point.
    pub normals: Option<Buffer<[f64; 2]>>,
    /// Whether each point lies on a stretch that is no outline, such as the edge of an occluder.
    pub hidden: Option<Buffer<bool>>,
}

/// Reads CSV with the columns x and y, and optionally piece, nx, ny and hidden.
///
/// ```
/// let points = planarmap::text::read_points(b"My contour\nY;X\n1,5;2\n3;4,25\n")?;
/// assert_eq!(points.positions[..], [[2.0, 1.5], [4.25, 3.0]]);
/// # Ok::<(), planarmap::Error>(())
/// ```
pub fn read_points(bytes: &[u8]) -> Result<Points> {
    let mut store = Text::new();
    let text = decode(bytes, &mut store)?;
    let (dialect, columns, rows) = columns::find_table(text)?;
    let mut table = Table { text, dialect, marks: [None; 2], has_small_integer: false };
    let mut positions = Buffer::new();
    let mut normals = columns.normal.map(|_| Buffer::new());
    let mut hidden = columns.hidden.map(|_| Buffer::new());
    // Each run of rows in one piece: its label and its first row.
    let mut runs = Buffer::<(&str, usize)>::new();
    for row in lines(rows).filter(|row| !is_empty_row(row) && !is_comment(row)) {
        if columns.header == Some(row) {
            continue;
        }
        if positions.len() == MAX_POINTS {
            let message = format_args!("the table passes the limit of {MAX_POINTS} points");
            return Err(error_at(text, row, Status::LimitExceeded, message));
        }
        let [x, y, piece, nx, ny, flag] = table.pick(row, &columns)?;
        if columns.piece.is_some() {
            let label = piece_label(piece)
                .ok_or_else(|| table.refuse(piece, format_args!("the piece is missing")))?;
            if runs.last().is_none_or(|run| run.0 != label) {
                runs.push((label, positions.len()))?;
            }
        }
        positions.push([table.number(x, "x")?, table.number(y, "y")?])?;
        if let Some(normals) = &mut normals {
            normals.push([table.number(nx, "nx")?, table.number(ny, "ny")?])?;
        }
        if let Some(hidden) = &mut hidden {
            hidden.push(table.flag(flag)?)?;
        }
    }
    table.check_marks()?;
    if positions.is_empty() {
        return Err(no_points());
    }
    let pieces = columns.piece.map(|_| number_pieces(&runs, positions.len())).transpose()?;
    Ok(Points { positions, pieces, normals, hidden })
}

fn no_points() -> Error {
    error!(Syntax, "the input is empty: it holds no points")
}

fn is_comment(row: &str) -> bool {
    let row = row.trim_start_matches([' ', '\t', '"']);
    // A spreadsheet's errors, such as #N/A and #DIV/0!, are values.
    let failed =
        ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?"].iter().any(|e| row.starts_with(e));
    !failed && (row.starts_with(['#', '%']) || row.starts_with("//") || row.starts_with("```"))
}

/// What tells a piece from the others: any text, where 1, 1.0 and 1,0 are the same.
fn piece_label(cell: &str) -> Option<&str> {
    let whole = cell.trim_end_matches('0').strip_suffix(['.', ',']);
    Some(whole.filter(|whole| !whole.is_empty()).unwrap_or(cell)).filter(|label| !label.is_empty())
}

/// The number of each row's piece.
fn number_pieces(runs: &[(&str, usize)], rows: usize) -> Fallible<Buffer<u32>> {
    let mut sorted = Buffer::from_slice(runs)?;
    sorted.sort_unstable();
    let mut pieces = Buffer::with_capacity(rows)?;
    let mut count = 0;
    for (at, &(label, start)) in runs.iter().enumerate() {
        let first = sorted[sorted.partition_point(|run| run.0 < label)].1;
        let number = pieces.get(first).copied().unwrap_or(count);
        count += u32::from(first == start);
        pieces.resize(runs.get(at + 1).map_or(rows, |next| next.1), number)?;
    }
    Ok(pieces)
}

/// Reads the cells of one table, and watches that its numbers agree on a decimal mark.
struct Table<'a> {
    text: &'a str,
    dialect: Dialect,
    /// The first cell with a point, and with a comma, for its decimal mark; and whether in every
    /// such cell the mark could also separate thousands.
    marks: [Option<(&'a str, bool)>; 2],
    /// Whether there is a whole number below 1000, beside which 1,234 may well be one above it.
    has_small_integer: bool,
}

impl<'a> Table<'a> {
    fn refuse(&self, part: &str, message: Arguments<'_>) -> Error {
        error_at(self.text, part, Status::Syntax, message)
    }

    /// The cells for x, y, piece, nx and ny.
    fn pick(&self, row: &'a str, columns: &Columns<'_>) -> Result<[&'a str; 6]> {
        let [nx, ny] = columns.normal.map_or([None; 2], |normal| normal.map(Some));
        let wanted = [
            Some(columns.position[0]),
            Some(columns.position[1]),
            columns.piece,
            nx,
            ny,
            columns.hidden,
        ];
        let mut picked = [&row[row.len()..]; 6];
        let (mut count, mut filled) = (0, 0);
        for cell in self.dialect.cells(row) {
            if let Some(at) = wanted.iter().position(|&column| column == Some(count)) {
                picked[at] = cell;
            }
            count += 1;
            filled = if cell.is_empty() { filled } else { count };
        }
        let short =
            count < columns.count && (self.dialect == Dialect::Spaced || columns.header.is_none());
        if filled > columns.count || short {
            let (found, expected) = (if short { count } else { filled }, columns.count);
            let hint = if self.dialect == Dialect::Separated(',') && !short {
                "; with decimal commas, separate the columns by semicolons"
            } else {
                ""
            };
            return Err(self.refuse(
                row,
                format_args!("the table has {expected} columns, but this row has {found}{hint}"),
            ));
        }
        Ok(picked)
    }

    fn number(&mut self, cell: &'a str, column: &str) -> Result<f64> {
        let shown = Quoted(cell);
        match numeral(cell) {
            Some(Numeral { value, mark, may_be_thousands }) if value.is_finite() => {
                if let Some(mark) = mark {
                    self.marks[usize::from(mark == ',')].get_or_insert((cell, true)).1 &=
                        may_be_thousands;
                } else if value.abs() < 1000.0 {
                    self.has_small_integer = true;
                }
                Ok(value)
            }
            Some(_) => Err(self
                .refuse(cell, format_args!("{column} is {shown}, which is not a finite number"))),
            None if cell.is_empty() => Err(self.refuse(cell, format_args!("{column} is missing"))),
            None => {
                Err(self.refuse(cell, format_args!("{column} is {shown}, which is not a number")))
            }
        }
    }

    fn flag(&self, cell: &str) -> Result<bool> {
        match numeral(cell).map(|number| number.value) {
            Some(0.0) => Ok(false),
            Some(1.0) => Ok(true),
            _ if cell.eq_ignore_ascii_case("false") => Ok(false),
            _ if cell.eq_ignore_ascii_case("true") => Ok(true),
            _ => Err(self
                .refuse(cell, format_args!("hidden is {}, not 0, 1, true or false", Quoted(cell)))),
        }
    }

    fn check_marks(&self) -> Result<()> {
        let thousands = |cell: &str| {
            let message = format_args!(
                "{} may be a decimal or have a separator for thousands; save the numbers without such separators",
                Quoted(cell)
            );
            Err(self.refuse(cell, message))
        };
        match self.marks {
            [Some((cell, true)), Some(_)] | [Some(_), Some((cell, true))] => thousands(cell),
            [Some((point, _)), Some((comma, _))] => {
                let message = format_args!(
                    "{} has a decimal comma, but {} has a decimal point",
                    Quoted(comma),
                    Quoted(point)
                );
                Err(self.refuse(comma, message))
            }
            [None, Some((cell, true))] if self.has_small_integer => thousands(cell),
            [Some((cell, true)), None]
                if self.has_small_integer && self.dialect == Dialect::Separated(';') =>
            {
                thousands(cell)
            }
            _ => Ok(()),
        }
    }
}
