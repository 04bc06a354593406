//! The lines above a table that are no header. One that might name the columns, or be a row of
//! them, is refused.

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
const TITLE_WORDS: &str = "my the contour contours outline points samples edge data curve";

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

/// Refuses a line that may name the columns of a table.
pub(super) fn refuse_headers(lines: &[&str], rows: &Rows<'_>) -> Result<()> {
    let (source, dialect) = (rows.source, rows.dialect);
    let first = rows.filled().next().unwrap_or_default();
    let width = dialect.cells(first).filter(|cell| !cell.is_empty()).count();
    // Row numbers need no name.
    let widths = width - usize::from(width > 2 && guess::starts_with_row_numbers(rows))..=width;
    let nearest = [false, true].map(|wanted| {
        lines.iter().rposition(|line| is_comment(line) == wanted && numeral(line.trim()).is_none())
    });
    for (at, &line) in lines.iter().enumerate() {
        source.counter.add_bytes(16 * line.len())?;
        let is_comment = is_comment(line);
        let cells = |text| dialect.cells(text).filter(|cell| !cell.is_empty());
        let mut text = if is_comment { line.trim_start_matches(MARKS) } else { line };
        // `columns: a, b` names them, and `origin: top left` does not.
        if let Some((caption, list)) = text.split_once(':')
            && names::words(caption).any(|word| is_among(&word, CAPTIONS))
        {
            text = list;
        }
        // The first column may be without a name.
        let is_unnamed = |text| dialect.cells(text).next() == Some("");
        let unnamed = usize::from(is_unnamed(text) && !is_unnamed(first));
        let cells = cells(text);
        let fits = widths.contains(&(unnamed + cells.clone().count()))
            && cells.clone().all(|cell| cell.split_whitespace().count() <= WORDS_OF_A_NAME);
        let may_name = fits && nearest.contains(&Some(at));
        if names::puts_y_first(line)
            || names::lists_axes(text)
            || may_name && !is_comment && cells.clone().any(|cell| names::is_named(cell, "x y"))
            || may_name && is_like_names(text, is_comment, dialect, first)
        {
            let message = "this header does not name the columns x and y plainly; write x,y in their order, or use --columns";
            return Err(source.syntax(line, message));
        } else if may_name && is_comment {
            source.note(line, "took % for a comment, not for the names of the columns")?;
        }
    }
    Ok(())
}

/// Whether a line with a cell for each column is written as names are, and not as a phrase such as
/// `My contour`, `Frame 12` or `Cup, left side`. A comment is more often a phrase.
fn is_like_names(text: &str, is_comment: bool, dialect: Dialect, row: &str) -> bool {
    let cells = dialect.cells(text).filter(|cell| !cell.is_empty());
    let is_title_word = |cell: &str| names::is_named(cell, TITLE_WORDS) || numeral(cell).is_some();
    let is_capital = |cell: &str| cell.starts_with(char::is_uppercase);
    let capitals = cells
        .clone()
        .filter(|cell| {
            is_capital(cell) && cell.len() > 1 && !is_title_word(cell) && !cell.ends_with(':')
        })
        .count();
    capitals >= 2
        || match dialect {
            Dialect::Spaced => {
                let is_phrase = text.contains([':', '='])
                    || text.trim_end().ends_with('.')
                    || cells.clone().any(is_title_word)
                    || cells.clone().next().is_some_and(is_capital);
                !is_comment && !is_phrase
            }
            // Prose has a space after its comma.
            Dialect::Separated(mark) => {
                let is_spaced =
                    |text: &str| text.trim().split(mark).skip(1).any(|cell| cell.starts_with(' '));
                let is_like_row = !is_spaced(text) || is_spaced(row);
                let is_single = cells.clone().all(|cell| !cell.contains(' '));
                if is_comment { is_single && is_like_row } else { is_single || is_like_row }
            }
        }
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
