//! The lines above a table that are no header. One that might name the columns, or be a row of
//! them, is refused.

use super::cells::{Dialect, is_comment, numeral};
use super::names;
use crate::error::Result;
use crate::text::source::Source;

/// A longer cell is a sentence.
const WORDS_OF_A_NAME: usize = 3;

/// What may be a header in a comment: its end, after any colon.
pub(super) fn uncommented(comment: &str) -> &str {
    let names = comment.trim_start_matches(['#', '%', '/', ' ']);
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
        source.pace.check(8 * line.len())?;
        if is_broken_row(line) {
            return Err(source.syntax(line, "this row is neither a header nor a row of numbers"));
        }
    }
    Ok(())
}

/// Refuses a line that may name the columns of a table, whose `first` row has this dialect.
pub(super) fn refuse_headers(
    source: Source<'_>,
    lines: &[&str],
    dialect: Dialect,
    first: &str,
) -> Result<()> {
    let width = dialect.cells(first).filter(|cell| !cell.is_empty()).count();
    let nearest = |wanted| {
        lines.iter().rposition(|line| is_comment(line) == wanted && numeral(line.trim()).is_none())
    };
    let nearest = [nearest(false), nearest(true)];
    for (at, &line) in lines.iter().enumerate() {
        source.pace.check(16 * line.len())?;
        let is_comment = is_comment(line);
        let text = if is_comment { uncommented(line) } else { line };
        let cells = |dialect: Dialect| dialect.cells(text).filter(|cell| !cell.is_empty());
        let fits = |dialect| {
            cells(dialect).count() == width
                && cells(dialect).all(|cell| cell.split_whitespace().count() <= WORDS_OF_A_NAME)
        };
        let hints = Dialect::ALL.into_iter().filter(|&dialect| fits(dialect)).any(|each| {
            cells(each).all(names::hints_at_axis)
                || !is_comment && each == dialect && cells(each).any(names::hints_at_axis)
        });
        let may_name = nearest.contains(&Some(at)) && fits(dialect);
        let is_like_names = match dialect {
            Dialect::Spaced => !is_comment && !is_like_a_title(text),
            // Prose has a space after its comma.
            Dialect::Separated(mark) => {
                let is_spaced =
                    |text: &str| text.trim().split(mark).skip(1).any(|cell| cell.starts_with(' '));
                let is_single = cells(dialect).all(|cell| !cell.contains(' '));
                match is_comment {
                    true => is_single && !is_spaced(text),
                    false => is_single || !is_spaced(text) || is_spaced(first),
                }
            }
        };
        if hints || may_name && is_like_names || names::puts_y_first(line) {
            let message = "this header does not name the columns x and y plainly; write x,y in their order, or use --columns";
            return Err(source.syntax(line, message));
        } else if may_name && is_comment {
            source.note(line, "took % for a comment, not for the names of the columns")?;
        }
    }
    Ok(())
}

/// Whether words are written as a phrase: `My contour`, `Frame 12`, `The points:`.
fn is_like_a_title(text: &str) -> bool {
    let mut words = text.split_whitespace();
    text.trim_end().ends_with([':', '.'])
        || words.clone().any(|word| numeral(word).is_some())
        || words
            .clone()
            .any(|word| names::is_named(word, "contour contours outline points data curve"))
        || words.next().is_some_and(|first| first.starts_with(char::is_uppercase))
            && words.all(|word| word.starts_with(char::is_lowercase))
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
