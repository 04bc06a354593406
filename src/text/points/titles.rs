//! The lines above a table that are no header. One that names the columns in a way that is not
//! understood, puts y first, or may be a row of the table, is refused.

use super::cells::{Dialect, is_comment, numeral};
use super::rows::Rows;
use super::{guess, names};
use crate::error::Result;
use crate::text::grammar::token::is_among;
use crate::text::source::Source;

/// A longer cell is a sentence.
const WORDS_OF_A_NAME: usize = 3;
const MARKS: [char; 4] = ['#', '%', '/', ' '];
const CAPTIONS: &str = "columns cols fields format order header names";

/// What may be a header in a comment: its end, after any colon.
pub(super) fn uncommented(comment: &str) -> &str {
    let names = comment.trim_start_matches(MARKS);
    names.rsplit(':').next().unwrap_or(names)
}

/// Says that titles are left out.
pub(super) fn note(source: Source<'_>, lines: &[&str]) -> Result<()> {
    let mut titles = lines.iter().filter(|line| !is_comment(line));
    Ok(titles.try_for_each(|title| source.note(title, "left out the title %"))?)
}

/// Refuses a line that seems to be a spoilt row of numbers.
pub(super) fn refuse_rows(source: Source<'_>, lines: &[&str]) -> Result<()> {
    for line in lines.iter().filter(|line| !is_comment(line)) {
        source.counter.add_bytes(8 * line.len())?;
        if is_broken_row(line) {
            return Err(source.syntax(line, "this row is neither a header nor a row of numbers"));
        }
    }
    Ok(())
}

/// Refuses a line that shows that the columns need not be x and y in this order. One that only may
/// name them is left out, with a note.
pub(super) fn refuse_headers(lines: &[&str], rows: &Rows<'_>) -> Result<()> {
    let (source, dialect) = (rows.source, rows.dialect);
    let cells = |text| dialect.cells(text).filter(|cell| !cell.is_empty());
    let first = rows.filled().next().unwrap_or_default();
    let width = cells(first).count();
    // Row numbers need no name.
    let widths = width - usize::from(width > 2 && guess::starts_with_row_numbers(rows))..=width;
    let [title, comment] =
        [false, true].map(|wanted| lines.iter().rposition(|line| is_comment(line) == wanted));
    for (at, &line) in lines.iter().enumerate() {
        source.counter.add_bytes(16 * line.len())?;
        let mut text = if is_comment(line) { line.trim_start_matches(MARKS) } else { line };
        // `columns: a, b` names them, and `origin: top left` does not.
        if let Some((caption, list)) = text.split_once(':')
            && names::words(caption).any(|word| is_among(&word, CAPTIONS))
        {
            text = list;
        }
        let fits = |text| widths.contains(&cells(text).count());
        let is_list = cells(text).all(|cell| cell.split_whitespace().count() <= WORDS_OF_A_NAME);
        let is_swapped = is_list
            && cells(text).count() <= width
            && cells(text).zip(cells(text).skip(1)).any(|(a, b)| names::are_swapped(a, b));
        let is_header = || {
            let has_words = dialect == Dialect::Spaced || cells(line).any(|c| c.contains(' '));
            // pandas and R give the row numbers before a single column no name.
            let is_series = dialect.cells(line).next() == Some("")
                && cells(line).count() + 1 == width
                && cells(line).all(|cell| names::is_unnamed(cell) || names::is_usual(cell));
            is_series
                || fits(line) && (!has_words || cells(line).any(|c| names::is_named(c, "x y")))
        };
        let is_y_first = (is_swapped || names::states_y_first(line)) && !names::tells_size(line);
        if is_y_first || title == Some(at) && is_list && is_header() {
            let message = "this header does not name the columns x and y plainly; write x,y in their order, or use --columns";
            return Err(source.syntax(line, message));
        } else if comment == Some(at) && is_list && fits(text) {
            source.note(line, "took % for a comment, not for the names of the columns")?;
        }
    }
    Ok(())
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
