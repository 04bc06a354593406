//! Finds where a table starts, and which column is which.

use super::cells::{Dialect, is_empty_row, numeral};
use super::{is_comment, no_points};
use crate::error::{Result, Status};
use crate::text::decode::{lines, offset_in};
use crate::text::limits::MAX_PREAMBLE;
use crate::text::source::{Quoted, error_at};
use crate::text::token::is_among;

/// The names of x, y, piece, nx, ny and hidden, in lower case and without punctuation. For each, those
/// that count only when none of the first kind is there.
const NAMES: [(&str, &str); 6] = [
    (
        "x",
        "u col column px xpx xpix xpixel xpixels pixelx xpos posx positionx xposition xcoord xcoordinate pointx",
    ),
    (
        "y",
        "v row py ypx ypix ypixel ypixels pixely ypos posy positiony yposition ycoord ycoordinate pointy",
    ),
    ("piece", "pieces pieceid pieceno contour contourid segment segmentid curve curveid chain"),
    ("nx", "normalx xnormal normx"),
    ("ny", "normaly ynormal normy"),
    ("hidden", ""),
];
const UNITS: &str = "px pixel pixels Pixel Pixels mm cm m in unit units";
/// What programs call a column that has no name, before its number.
const UNNAMED: &str = "v var column col field x c";

/// The place of each column that is read.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub position: [usize; 2],
    pub piece: Option<usize>,
    pub normal: Option<[usize; 2]>,
    pub hidden: Option<usize>,
    pub count: usize,
    pub header: Option<&'a str>,
}

impl Columns<'_> {
    /// These columns, after one more.
    fn shifted(self) -> Self {
        let next = |at: usize| at + 1;
        Self {
            position: self.position.map(next),
            piece: self.piece.map(next),
            normal: self.normal.map(|normal| normal.map(next)),
            hidden: self.hidden.map(next),
            count: self.count + 1,
            header: self.header,
        }
    }
}

/// The dialect and the columns of the table, and the text from its first row of numbers.
pub(super) fn find_table(text: &str) -> Result<(Dialect, Columns<'_>, &str)> {
    let refuse =
        |part: &str, message: &str| error_at(text, part, Status::Syntax, format_args!("{message}"));
    let from = |row: &str| &text[offset_in(text, row)..];
    let mut rows = lines(text).filter(|row| !is_empty_row(row));
    let (mut title, mut comment, mut broken) = (None, None, None);
    let check_place = |row: &str| match offset_in(text, row) + row.len() {
        ..=MAX_PREAMBLE => Ok(()),
        _ => {
            let limit = MAX_PREAMBLE >> 20;
            let message =
                format_args!("no table starts within the limit on its preamble, {limit} MiB");
            Err(error_at(text, row, Status::LimitExceeded, message))
        }
    };
    while let Some(row) = rows.next() {
        check_place(row)?;
        if is_comment(row) {
            let names = row.trim_start_matches(['#', '%', '/', ' ']);
            let names = names.rsplit(':').next().unwrap_or(names);
            comment = Some(names)
                .filter(|names| header(text, names, true).is_ok_and(|found| found.is_some()))
                .or(comment);
        } else if let Some(dialect) = numbers_dialect(row) {
            if let Some(broken) = broken {
                return Err(refuse(broken, "this row is neither a header nor a row of numbers"));
            }
            let named = comment.map_or(Ok(None), |names| header(text, names, true))?;
            let columns = match (named, title) {
                (Some((_, columns)), _) => columns,
                (None, Some(title)) if is_unknown_header(title, dialect, row) => {
                    return Err(refuse(title, "this header does not name the columns x and y"));
                }
                _ => unnamed_columns(from(row), dialect).map_err(|message| refuse(row, message))?,
            };
            return Ok((dialect, columns, from(row)));
        } else if let Some((dialect, mut columns)) = header(text, row, false)? {
            let mut below = rows.clone().filter(|row| !is_comment(row)).peekable();
            below.next_if(|row| is_units(row, dialect));
            let first = below.next().ok_or_else(no_points)?;
            check_place(first)?;
            // R numbers the rows, and gives that column no name.
            if first.starts_with("\"1\"") && dialect.cells(first).count() == columns.count + 1 {
                columns = columns.shifted();
            }
            let fits = columns
                .position
                .iter()
                .all(|&at| dialect.cells(first).nth(at).and_then(numeral).is_some());
            // A title can name x and y too.
            if fits || header(text, first, false)?.is_none() {
                let dialect = numbers_dialect(first).filter(|_| !fits).unwrap_or(dialect);
                return Ok((dialect, columns, from(first)));
            }
        } else {
            broken = broken.or(Some(row).filter(|row| is_broken_row(row)));
            title = Some(row);
        }
    }
    Err(match broken.or(title) {
        Some(row) => refuse(
            row,
            "the text has neither a header that names x and y nor a row of two or more numbers",
        ),
        None => no_points(),
    })
}

/// The dialect in which a row is two or more numbers, with no gap between them.
fn numbers_dialect(row: &str) -> Option<Dialect> {
    Dialect::ALL.into_iter().find(|dialect| {
        let mut cells = dialect.cells(row).skip_while(|cell| cell.is_empty());
        let numbers = cells.clone().take_while(|cell| numeral(cell).is_some()).count();
        numbers >= 2 && cells.by_ref().skip(numbers).all(str::is_empty)
    })
}

/// Whether a row gives the unit of each column.
fn is_units(row: &str, dialect: Dialect) -> bool {
    dialect.cells(row).all(|cell| {
        let unit = cell.trim_matches(['(', ')', '[', ']', '-']);
        unit.is_empty() || is_among(unit, UNITS)
    })
}

/// Whether a row above the numbers is more likely a spoilt one of them than a title.
fn is_broken_row(row: &str) -> bool {
    let starts_with_number = |cell: &str| {
        cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
    };
    // A whole number alone is taken for the count of the points.
    numeral(row.trim()).is_some_and(|number| number.mark.is_some())
        || Dialect::ALL.into_iter().any(|dialect| {
            let cells = dialect.cells(row);
            let (count, numbers) = (
                cells.clone().count(),
                cells.clone().filter(|cell| numeral(cell).is_some()).count(),
            );
            let leads = cells.clone().next().is_some_and(starts_with_number);
            count >= 2
                && match dialect {
                    Dialect::Spaced => {
                        2 * numbers > count
                            || leads && count == 2 && numbers == 1 && row.contains('.')
                    }
                    Dialect::Separated(_) => 2 * numbers >= count || leads && numbers > 0,
                }
        })
}

/// A header's cell in lower case, without its unit and punctuation.
fn simplified(cell: &str) -> heapless::String<16> {
    let name = cell.split(['(', '[', '/']).next().unwrap_or(cell);
    let name = name.split(" in ").next().unwrap_or(name);
    let mut simple = heapless::String::new();
    // A name too long to fit is none of ours, and neither is its start.
    let _ = name
        .chars()
        .filter(|c| c.is_alphanumeric())
        .try_for_each(|c| simple.push(c.to_ascii_lowercase()));
    simple
}

/// Whether a title is a name for each column, and these are not merely numbered.
fn is_unknown_header(title: &str, dialect: Dialect, row: &str) -> bool {
    let mut names = dialect.cells(title).filter(|cell| !cell.is_empty());
    let numbered = |cell: &str| {
        let name = simplified(cell);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.len() < name.len() && is_among(stem, UNNAMED)
    };
    let known = |cell: &str| NAMES.iter().any(|names| simplified(cell) == names.0);
    let like_names = names.clone().any(known)
        || dialect != Dialect::Spaced && names.clone().all(|cell| !cell.contains(' '));
    like_names
        && names.clone().count() == dialect.cells(row).filter(|cell| !cell.is_empty()).count()
        && !names.all(numbered)
}

/// The columns that a row names, if x and y are among them. A comment must name little else.
fn header<'a>(
    text: &str,
    row: &'a str,
    in_comment: bool,
) -> Result<Option<(Dialect, Columns<'a>)>> {
    for dialect in Dialect::ALL {
        let is_unit = |cell: &&str| dialect == Dialect::Spaced && cell.starts_with(['(', '[']);
        let cells = dialect.cells(row).filter(|cell| !is_unit(cell));
        let named = |names: &'static str| {
            cells
                .clone()
                .enumerate()
                .filter(move |(_, cell)| !names.is_empty() && is_among(&simplified(cell), names))
        };
        let found = NAMES.map(|(name, others)| {
            let mut all = named(if named(name).next().is_some() { name } else { others });
            (all.next(), all.next())
        });
        let [Some(x), Some(y), piece, nx, ny, hidden] =
            found.map(|(first, _)| first.map(|(at, _)| at))
        else {
            continue;
        };
        let (count, known) =
            (cells.clone().count(), found.iter().filter(|(first, _)| first.is_some()).count());
        let is_sentence =
            cells.clone().any(|cell| is_among(cell, "and of in the vs versus against"));
        if dialect == Dialect::Spaced && (is_sentence || in_comment && count > known + 1) {
            continue;
        }
        let refuse = |part: &str, message: core::fmt::Arguments<'_>| {
            Err(error_at(text, part, Status::Syntax, message))
        };
        if let Some((_, again)) = found.iter().find_map(|(_, second)| *second) {
            return refuse(
                again,
                format_args!("the header names the column {} twice", Quoted(again)),
            );
        } else if nx.is_some() != ny.is_some() {
            return refuse(row, format_args!("the header names only one of the columns nx and ny"));
        }
        let normal = nx.zip(ny).map(Into::into);
        return Ok(Some((
            dialect,
            Columns { position: [x, y], piece, normal, hidden, count, header: Some(row) },
        )));
    }
    Ok(None)
}

/// Tells the columns of a table without a header by their number and their values.
fn unnamed_columns(
    rows: &str,
    dialect: Dialect,
) -> core::result::Result<Columns<'static>, &'static str> {
    let rows = lines(rows).filter(|row| !is_empty_row(row) && !is_comment(row));
    let first = dialect.cells(rows.clone().next().unwrap_or_default());
    let start = first.clone().take_while(|cell| cell.is_empty()).count();
    let width = first.filter(|cell| !cell.is_empty()).count();
    let values = |at: usize| {
        rows.clone()
            .filter_map(move |row| Some(numeral(dialect.cells(row).nth(start + at)?)?.value))
    };
    let whole = |at: &usize| values(*at).all(|value| value == libm::trunc(value));
    let steps = |at: usize| values(at).zip(values(at).skip(1)).map(|(a, b)| b - a);
    let repeats = |at: &usize| steps(*at).next().is_none() || steps(*at).any(|step| step == 0.0);
    let counts_up = |at: &usize| {
        values(*at).next().is_some_and(|first| first == 0.0 || first == 1.0)
            && steps(*at).all(|step| step >= 0.0)
    };
    let piece = match width {
        2 | 4 => None,
        3 | 5 => {
            let candidates = (0..width).step_by(2).filter(whole).filter(repeats);
            let alone = (0..width).filter(whole).count() == 1;
            let mut candidates = candidates.filter(|at| alone || counts_up(at));
            match (candidates.next(), candidates.next()) {
                (Some(piece), None) => Some(piece),
                _ => {
                    return Err(
                        "it is unclear which column is the piece; add a header such as piece,x,y",
                    );
                }
            }
        }
        _ => return Err("a table of more than five columns needs a header that names x and y"),
    };
    let place = |nth: usize| nth + usize::from(piece.is_some_and(|piece| piece <= nth));
    let is_unit =
        |(nx, ny): (f64, f64)| (libm::hypot(nx, ny) - 1.0).abs() < 0.1 || (nx, ny) == (0.0, 0.0);
    if width >= 4 && !values(place(2)).zip(values(place(3))).all(is_unit) {
        return Err(
            "the last two columns are not unit normals; add a header that names the columns, and with decimal commas separate them by semicolons",
        );
    }
    Ok(Columns {
        position: [0, 1].map(|nth| start + place(nth)),
        piece: piece.map(|piece| start + piece),
        normal: (width >= 4).then(|| [2, 3].map(|nth| start + place(nth))),
        hidden: None,
        count: start + width,
        header: None,
    })
}
