//! Tells columns by their number and their values, where they have no names or doubtful ones.

use super::cells::numeral;
use super::collect::is_nan;
use super::columns::Columns;
use super::names::{self, ROLES};
use super::rows::Rows;
use crate::error::Result;
use crate::memory::{Buffer, OutOfMemory, Text};
use core::fmt::Write;

/// Row numbers, a piece, x, y, nx and ny.
const WIDEST: usize = 6;
/// Fewer rows may count up by chance.
const ENOUGH_ROWS: usize = 4;
/// So many rows that count up are no chance.
const GLANCE: usize = 64;
/// How far the length of a normal may be from 1, for one that was rounded to a digit.
const UNIT_TOLERANCE: f64 = 0.1;

/// What holds for all values of a column.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    rows: usize,
    last: f64,
    is_whole: bool,
    repeats: bool,
    /// It starts at 0 or 1, and never falls.
    rises: bool,
    /// It starts at 0 or 1, and each step is 1.
    counts: bool,
    has_marks: bool,
    /// With the column before it, it makes unit vectors or zeros.
    ends_normal: bool,
}

impl Survey {
    /// The surveys of the columns from `start` on.
    pub fn of(
        rows: impl Iterator<Item = impl Iterator<Item: AsRef<str>>>,
        start: usize,
    ) -> [Self; WIDEST] {
        let mut surveys = [Self {
            rows: 0,
            last: 0.0,
            is_whole: true,
            repeats: false,
            rises: true,
            counts: true,
            has_marks: true,
            ends_normal: true,
        }; WIDEST];
        for cells in rows {
            let mut before = 0.0;
            for (survey, cell) in surveys.iter_mut().zip(cells.skip(start)) {
                if let Some(number) =
                    numeral(cell.as_ref()).filter(|number| number.value.is_finite())
                {
                    survey.add(number.value, core::mem::replace(&mut before, number.value));
                    survey.has_marks &= number.mark.is_some();
                }
            }
        }
        surveys
    }

    fn add(&mut self, value: f64, before: f64) {
        let (step, is_first) = (value - self.last, self.rows == 0);
        let starts = value == 0.0 || value == 1.0;
        self.is_whole &= value == libm::trunc(value);
        self.repeats |= !is_first && step == 0.0;
        self.rises &= if is_first { starts } else { step >= 0.0 };
        self.counts &= if is_first { starts } else { step == 1.0 };
        self.ends_normal &= is_normal(before, value);
        (self.rows, self.last) = (self.rows + 1, value);
    }

    fn numbers_rows(&self) -> bool {
        self.counts && self.rows >= ENOUGH_ROWS
    }

    /// Whether the program that wrote it gives every number a decimal mark.
    pub fn is_always_marked(&self) -> bool {
        self.has_marks && self.rows >= ENOUGH_ROWS
    }
}

/// Whether a vector has length 1, or is zero as a normal that is not known.
fn is_normal(nx: f64, ny: f64) -> bool {
    let length = libm::hypot(nx, ny);
    length == 0.0 || (length - 1.0).abs() < UNIT_TOLERANCE
}

/// Leaves out the further columns that are more often something else, unless their values bear
/// their names out: `x_norm` may be a normalised x, and `x2` beside `x` its square.
pub(super) fn drop_doubtful(columns: &mut Columns, names: &[&str], rows: &Rows<'_>) {
    let cell = |row, at: usize| rows.dialect.cells(row).nth(at).unwrap_or_default();
    if let Some(normal) =
        columns.normal.filter(|at| !at.iter().all(|&at| names::is_usual(names[at])))
    {
        let vectors = rows.filled().filter_map(|row| {
            let [nx, ny] = normal.map(|at| numeral(cell(row, at)).map(|number| number.value));
            nx.zip(ny).filter(|(nx, _)| nx.is_finite())
        });
        let mut vectors = vectors.peekable();
        if vectors.peek().is_none() || !vectors.all(|(nx, ny)| is_normal(nx, ny)) {
            columns.normal = None;
        }
    }
    let [[first, _], [second, _], ..] = columns.pairs[..] else { return };
    // pandas and R tell a repeated name by `.1`.
    let is_repeated = names::is_usual(names[second]) || names[second].contains('.');
    if columns.are_usual(names) && !is_repeated {
        let is_gap = |row, at| cell(row, at).is_empty() || is_nan(cell(row, at));
        // Pieces end in different rows, but so does a column of the next points.
        let is_longer = rows.filled().any(|row| is_gap(row, first) && !is_gap(row, second));
        let is_shorter = rows.filled().any(|row| !is_gap(row, second))
            && rows.filled().last().is_some_and(|row| is_gap(row, second) && !is_gap(row, first));
        let mut steps = rows.filled().zip(rows.filled().skip(1));
        let holds_next = steps.all(|(row, next)| cell(row, second) == cell(next, first));
        if !is_longer && (holds_next || !is_shorter) {
            columns.pairs.truncate(1);
        }
    }
}

/// Whether the first column numbers the rows.
pub(super) fn starts_with_row_numbers(rows: &Rows<'_>) -> bool {
    let firsts = rows.filled().map(|row| rows.dialect.cells(row).take(1));
    Survey::of(firsts.take(GLANCE), 0)[0].numbers_rows()
}

/// The piece among the columns, if they are x and y, perhaps with a piece and a normal.
fn piece(surveys: &[Survey]) -> core::result::Result<Option<usize>, &'static str> {
    let is_alone = surveys.iter().filter(|survey| survey.is_whole).count() == 1;
    let may_be_piece = |survey: Survey| {
        survey.is_whole && (survey.repeats || survey.rows == 1) && (is_alone || survey.rises)
    };
    let mut candidates = (0..surveys.len()).step_by(2).filter(|&at| may_be_piece(surveys[at]));
    let piece = match (surveys.len(), candidates.next(), candidates.next()) {
        (2 | 4, ..) => None,
        (3 | 5, only @ Some(_), None) => only,
        (3 | 5, ..) => {
            return Err(
                "it is unclear which column is the piece; add a header such as piece,x,y, or use --columns",
            );
        }
        _ => return Err(TOO_WIDE),
    };
    let last = surveys.len() - 1 - usize::from(piece == Some(4));
    if surveys.len() >= 4 && !surveys[last].ends_normal {
        return Err(
            "the last two columns are not unit normals; add a header or use --columns, and with decimal commas separate the columns by semicolons",
        );
    }
    Ok(piece)
}

/// The column of the `nth` among x, y, nx and ny.
fn place(nth: usize, piece: Option<usize>) -> usize {
    nth + usize::from(piece.is_some_and(|piece| piece <= nth))
}

/// Where only x and y are named, adds a piece that counts up and a normal, as if nothing were.
pub(super) fn complete(columns: &mut Columns, rows: &Rows<'_>) {
    let is_bare = columns.places().iter().flatten().count() == 2 && columns.pairs.len() == 1;
    if !is_bare || !(3..WIDEST).contains(&columns.count) {
        return;
    }
    let surveys = Survey::of(rows.filled().map(|row| rows.dialect.cells(row)), 0);
    let surveys = &surveys[..columns.count];
    if let Ok(piece) = piece(surveys)
        && surveys.iter().all(|survey| survey.rows == rows.filled().count())
        && piece.is_none_or(|piece| surveys[piece].rises)
        && columns.pairs[0] == [0, 1].map(|nth| place(nth, piece))
    {
        columns.piece = piece;
        columns.normal = (columns.count >= 4).then(|| [2, 3].map(|nth| place(nth, piece)));
    }
}

const TOO_WIDE: &str = "a table of more than five columns needs a header that names x and y, or \
    --columns; each point has a row of its own";

/// The columns, with a note that names them. The first `numbering` have a header that says that
/// they number the rows.
pub(super) fn columns(rows: &Rows<'_>, numbering: usize) -> Result<Columns> {
    let first = rows.filled().next().unwrap_or_default();
    let refuse = |message| rows.source.syntax(first, message);
    let cells = rows.dialect.cells(first);
    let width = cells.clone().filter(|cell| !cell.is_empty()).count();
    let margin = cells.take_while(|cell| cell.is_empty()).count();
    let count = margin + width;
    let start = margin.max(numbering.saturating_sub(1));
    match count.saturating_sub(start) {
        ..2 => {
            return Err(refuse("this row has fewer than two numbers, and a point needs x and y"));
        }
        2..=WIDEST => {}
        _ => return Err(refuse(TOO_WIDE)),
    }
    let surveyed = rows.filled().take(if count - start == 2 { 0 } else { usize::MAX });
    let surveys = Survey::of(surveyed.map(|row| rows.dialect.cells(row)), start);
    let surveys = &surveys[..count - start];
    let (skipped, piece) = match (piece(surveys), piece(&surveys[1..])) {
        (_, rest) if numbering > start && !surveys[0].repeats => (1, rest.map_err(refuse)?),
        (Ok(piece), Ok(_)) if surveys[0].numbers_rows() => {
            rows.source
                .note(first, "took the first column for x, not for the numbers of the rows")?;
            (0, piece)
        }
        (_, Ok(piece)) if surveys[0].numbers_rows() => (1, piece),
        (all, _) => (0, all.map_err(refuse)?),
    };
    let start = start + skipped;
    let place = |nth| start + place(nth, piece);
    let columns = Columns {
        pairs: Buffer::collect([[0, 1].map(place)])?,
        piece: piece.map(|piece| start + piece),
        normal: (count - start >= 4).then(|| [2, 3].map(place)),
        hidden: None,
        count,
    };
    let mut list = Text::new();
    for at in margin..count {
        let role = columns.places().iter().position(|&place| place == Some(at));
        let name = role.map_or("row number", |role| ROLES[role].0);
        write!(list, "{}{name}", if at == margin { "" } else { ", " }).map_err(|_| OutOfMemory)?;
    }
    rows.source.note_as(
        first,
        "guess",
        format_args!("no header names the columns; took them for {list}"),
    )?;
    Ok(columns)
}
