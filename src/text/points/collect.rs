//! From rows of cells to points: the one place where numbers are checked and pieces numbered.

use super::Points;
use super::cells::{Numeral, numeral};
use super::columns::Columns;
use crate::error::{Error, Result, Status, error};
use crate::memory::Buffer;
use crate::text::limits::MAX_POINTS;
use crate::text::source::{Quoted, Source};

/// Points in a row that belong to one piece.
#[derive(Clone, Copy)]
struct Run<'a> {
    /// How many breaks came before it, and its label.
    piece: (usize, &'a str),
    start: usize,
}

/// The points of one pair of columns.
#[derive(Default)]
struct Part<'a> {
    positions: Buffer<[f64; 2]>,
    runs: Buffer<Run<'a>>,
    breaks: usize,
}

/// Collects the rows of one table, and watches that its numbers agree on a decimal mark.
pub(super) struct Collector<'a, 'c> {
    source: Source<'a>,
    columns: &'c Columns,
    parts: Buffer<Part<'a>>,
    normals: Buffer<[f64; 2]>,
    hidden: Option<Buffer<bool>>,
    count: usize,
    /// The first cell with a point, and with a comma, for its decimal mark; and whether in every
    /// such cell the mark could also separate thousands.
    marks: [Option<(&'a str, bool)>; 2],
    /// Whether there is a whole number below 1000, beside which 1,234 may well be one above it.
    has_small_integer: bool,
    /// Semicolons between cells go with points between thousands.
    pub has_semicolons: bool,
    /// Whether the column `hidden` is left out if it holds anything but flags.
    pub may_drop_hidden: bool,
}

pub(super) fn no_points() -> Error {
    error!(Syntax, "the input is empty: it holds no points")
}

impl<'a, 'c> Collector<'a, 'c> {
    pub fn new(source: Source<'a>, columns: &'c Columns) -> Result<Self> {
        Ok(Self {
            source,
            columns,
            parts: Buffer::collect(columns.pairs.iter().map(|_| Part::default()))?,
            normals: Buffer::new(),
            hidden: columns.hidden.map(|_| Buffer::new()),
            count: 0,
            marks: [None; 2],
            has_small_integer: false,
            has_semicolons: false,
            may_drop_hidden: false,
        })
    }

    /// Starts a new piece with the next row.
    pub fn break_piece(&mut self) {
        self.parts.iter_mut().for_each(|part| part.breaks += 1);
    }

    /// Takes the cells of a `row`. Those that it lacks are empty.
    pub fn add(&mut self, row: &'a str, cells: &[&'a str]) -> Result<()> {
        let (source, columns) = (self.source, self.columns);
        let cell = |at: usize| cells.get(at).copied().unwrap_or(&row[row.len()..]);
        source.counter.add_bytes(8 * columns.pairs.len())?;
        for (nth, pair) in columns.pairs.iter().enumerate() {
            let [x, y] = pair.map(cell);
            // Curves that share their x have no y where they do not reach.
            let shares_x =
                columns.pairs.get(1).is_some_and(|second| second[0] == columns.pairs[0][0]);
            // Only row numbers may stand beside a gap.
            let is_blank = || {
                x.is_empty()
                    && y.is_empty()
                    && (columns.pairs.len() > 1
                        || cells.iter().skip(1).all(|cell| cell.is_empty())
                            && numeral(cell(0)).is_some_and(|n| n.mark.is_none()))
            };
            if is_nan(x) && is_nan(y) || is_blank() || shares_x && y.is_empty() {
                self.parts[nth].breaks += 1;
                if columns.pairs.len() == 1 {
                    source.note(row, "took the row % for the end of a piece")?;
                }
                continue;
            }
            if self.count == MAX_POINTS {
                let message = format_args!("the table passes the limit of {MAX_POINTS} points");
                return Err(source.error(row, Status::LimitExceeded, message));
            }
            self.count += 1;
            let label = match columns.piece.map(cell) {
                Some(label) => piece_label(label)
                    .ok_or_else(|| source.syntax(label, "the piece is missing"))?,
                None => "",
            };
            let position = [self.number(x, "x")?, self.number(y, "y")?];
            let part = &mut self.parts[nth];
            let run = Run { piece: (part.breaks, label), start: part.positions.len() };
            if part.runs.last().is_none_or(|last| last.piece != run.piece) {
                part.runs.push(run)?;
            }
            part.positions.push(position)?;
            if let Some([nx, ny]) = columns.normal {
                let normal = [self.number(cell(nx), "nx")?, self.number(cell(ny), "ny")?];
                self.normals.push(normal)?;
            }
            if let Some(flag) = columns.hidden {
                self.add_flag(cell(flag))?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Points> {
        self.check_marks()?;
        if self.count == 0 {
            return Err(no_points());
        }
        let mut all = self.parts.remove(0);
        for part in core::mem::take(&mut self.parts) {
            for &Run { piece: (breaks, label), start } in &part.runs {
                let piece = (all.breaks + 1 + breaks, label);
                all.runs.push(Run { piece, start: all.positions.len() + start })?;
            }
            all.positions.extend_from_slice(&part.positions)?;
            all.breaks += 1 + part.breaks;
        }
        let has_pieces = self.columns.piece.is_some() || all.runs.len() > 1;
        Ok(Points {
            pieces: has_pieces.then(|| self.number_pieces(&all.runs)).transpose()?,
            positions: all.positions,
            normals: self.columns.normal.map(|_| self.normals),
            hidden: self.hidden,
            notes: Buffer::new(),
        })
    }

    /// The number of each point's piece.
    fn number_pieces(&self, runs: &[Run<'_>]) -> Result<Buffer<u32>> {
        let counter = self.source.counter;
        let sorted = counter.sorted(runs.len(), |a, b| runs[a].piece.cmp(&runs[b].piece))?;
        // The earliest run of each run's piece.
        let (mut earliest, mut first) = (Buffer::filled(runs.len(), 0)?, sorted[0] as usize);
        for run in sorted.iter().map(|&run| run as usize) {
            counter.add_bytes(1)?;
            first = if runs[run].piece == runs[first].piece { first } else { run };
            earliest[run] = runs[first].start;
        }
        let (mut pieces, mut count) = (Buffer::with_capacity(self.count)?, 0);
        for (at, &start) in earliest.iter().enumerate() {
            counter.add_bytes(1)?;
            let number = pieces.get(start).copied().unwrap_or(count);
            count += u32::from(start == pieces.len());
            pieces.resize(runs.get(at + 1).map_or(self.count, |next| next.start), number)?;
        }
        Ok(pieces)
    }

    fn refuse(&self, part: &str, message: core::fmt::Arguments<'_>) -> Error {
        self.source.syntax(part, message)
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

    fn add_flag(&mut self, cell: &str) -> Result<()> {
        let Some(hidden) = &mut self.hidden else { return Ok(()) };
        let flag = match numeral(cell).map(|number| number.value) {
            Some(0.0) => false,
            Some(1.0) => true,
            _ if cell.eq_ignore_ascii_case("false") => false,
            _ if cell.eq_ignore_ascii_case("true") => true,
            _ if self.may_drop_hidden => {
                self.hidden = None;
                let what = "left out the column `hidden`, since % is not 0, 1, true or false";
                return Ok(self.source.note(cell, what)?);
            }
            _ => {
                let message = format_args!("hidden is {}, not 0, 1, true or false", Quoted(cell));
                return Err(self.refuse(cell, message));
            }
        };
        Ok(hidden.push(flag)?)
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
            [Some((cell, true)), None] if self.has_small_integer && self.has_semicolons => {
                thousands(cell)
            }
            _ => Ok(()),
        }
    }
}

/// What tells a piece from the others: any text, where 1, 1.0 and 1,0 are the same.
fn piece_label(cell: &str) -> Option<&str> {
    let whole = cell.trim_end_matches('0').strip_suffix(['.', ',']);
    Some(whole.filter(|whole| !whole.is_empty()).unwrap_or(cell)).filter(|label| !label.is_empty())
}

pub(super) fn is_nan(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("nan") || matches!(cell, "NA" | "null")
}
