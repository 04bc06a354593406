//! Headers that only number the columns, as pandas' `0,1` and R's `V1,V2` do.

use super::cells::{Dialect, numeral};
use super::guess::Survey;
use super::names;
use super::rows::Rows;
use crate::error::Result;
use crate::memory::Buffer;

/// So many steps without a jump show that points follow a curve.
const SMOOTH_STEPS: usize = 3;

/// Whether the cells are 0, 1, 2, ..., perhaps after empty ones.
pub(super) fn counts_up(cells: &[&str]) -> bool {
    let numbers = cells.iter().skip_while(|cell| cell.is_empty());
    numbers.clone().count() >= 2
        && numbers.enumerate().all(|(at, cell)| cell.len() == 1 && cell.parse() == Ok(at))
}

/// Whether the first row is pandas' `0,1`, and no point. A point far from all others is refused,
/// unless the caller has given the columns.
pub(super) fn is_first_row(rows: &Rows<'_>, are_given: bool) -> Result<bool> {
    let first = rows.filled().next().unwrap_or_default();
    let names = Buffer::collect(rows.dialect.cells(first))?;
    let (true, Some(next)) = (counts_up(&names), rows.filled().nth(1)) else {
        return Ok(false);
    };
    let cells = rows.dialect.cells(next);
    if cells.clone().count() == names.len() + 1
        || names[0].is_empty() && cells.clone().next() != Some("")
    {
        return Ok(true);
    }
    let later = || rows.filled().skip(1).map(|row| rows.dialect.cells(row));
    if Survey::of(later(), 0).iter().any(Survey::is_always_marked) {
        // A program that writes `12.0` does not write the point `0,1`. Others drop the mark.
        let keeps_mark = later().flatten().any(|cell| cell.ends_with(".0") || cell.ends_with(",0"));
        if keeps_mark || !starts_smoothly(rows) {
            return Ok(true);
        }
    } else if !are_given && is_isolated(rows, first) {
        let message = "this row may be a point or number the columns; add a header, or use --columns x,y for a point and --columns x=0,y=1 for a header";
        return Err(rows.source.syntax(first, message));
    }
    rows.source.note(first, "took % for a point, not for the numbers of the columns")?;
    Ok(false)
}

/// The vector from one row to another.
fn step<'a>(dialect: Dialect, from: &'a str, to: &'a str) -> impl Iterator<Item = f64> + 'a {
    let values = move |row| dialect.cells(row).filter_map(numeral).map(|number| number.value);
    values(from).zip(values(to)).map(|(from, to)| to - from)
}

fn length(vector: impl Iterator<Item = f64>) -> f64 {
    vector.fold(0.0, libm::hypot)
}

/// Whether each of the first steps differs from the next by less than the length of that.
fn starts_smoothly(rows: &Rows<'_>) -> bool {
    let triples = rows.filled().zip(rows.filled().skip(1)).zip(rows.filled().skip(2));
    triples.take(SMOOTH_STEPS).all(|((a, b), c)| {
        let next = || step(rows.dialect, b, c);
        length(step(rows.dialect, a, b).zip(next()).map(|(u, v)| v - u)) < length(next())
    })
}

/// Whether the `first` row is more than twice as far from each other row as those are from the next.
fn is_isolated(rows: &Rows<'_>, first: &str) -> bool {
    let others = || rows.filled().skip(1);
    let steps = others().zip(others().skip(1)).map(|(a, b)| length(step(rows.dialect, a, b)));
    let longest = steps.fold(1.0, f64::max);
    others().all(|row| length(step(rows.dialect, first, row)) > 2.0 * longest)
}

/// If a line only numbers the columns, as `"","V1","V2"` does: how many of them number the rows.
pub(super) fn row_columns(line: &str, dialect: Dialect, first: &str) -> Result<Option<usize>> {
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
