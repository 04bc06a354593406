//! From a row to its cells, and from a cell to its number.

use crate::text::adapters::{fold, is_invisible};

/// What separates the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Separated(char),
    Spaced,
}

impl Dialect {
    /// In the order of trial: a comma may be a decimal mark beside any of the others.
    pub const ALL: [Self; 5] = [
        Self::Separated(';'),
        Self::Separated('\t'),
        Self::Separated('|'),
        Self::Separated(','),
        Self::Spaced,
    ];

    /// The dialect in which a row is two or more numbers, with no gap between them.
    pub fn of_numbers(row: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|dialect| {
            let mut cells = dialect.cells(row).skip_while(|cell| cell.is_empty());
            let numbers = cells.clone().take_while(|cell| numeral(cell).is_some()).count();
            numbers >= 2 && cells.by_ref().skip(numbers).all(str::is_empty)
        })
    }

    /// The cells of a row, without quotes and padding.
    pub fn cells(self, row: &str) -> impl Iterator<Item = &str> + Clone {
        let separates = move |c: char| match self {
            Self::Separated(separator) => c == separator,
            Self::Spaced => c.is_whitespace(),
        };
        let pads = move |c: char| is_padding(c) && (self == Self::Spaced || !separates(c));
        let mut rest = Some(unwrapped(row));
        let cells = core::iter::from_fn(move || {
            let text = rest?.trim_start_matches(pads);
            // A doubled quote closes and opens again, so it needs no case of its own.
            let mut quoted = false;
            let end = text.char_indices().find(|&(_, c)| {
                quoted ^= c == '"' && text.starts_with('"');
                !quoted && separates(c)
            });
            rest = end.map(|(at, separator)| &text[at + separator.len_utf8()..]);
            Some(end.map_or(text, |(at, _)| &text[..at]).trim_end_matches(is_padding))
        });
        cells.filter(move |cell| self != Self::Spaced || !cell.is_empty()).map(unquoted)
    }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

fn unquoted(cell: &str) -> &str {
    let inside = |quote| cell.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or(cell, |inner| inner.trim_matches(is_padding))
}

/// A row without the brackets of a printed list, or one pair of quotes around all of it.
fn unwrapped(row: &str) -> &str {
    let trimmed = row.trim();
    if trimmed.starts_with(['(', '[', '{'])
        && trimmed.trim_end_matches([',', ';']).ends_with([')', ']', '}'])
    {
        let inner = trimmed.trim_start_matches(['(', '[', '{', ' ']);
        return inner.trim_end_matches([',', ';']).trim_end_matches([')', ']', '}', ' ']);
    }
    let inner = trimmed.strip_prefix('"').and_then(|inner| inner.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(row)
}

pub(super) fn is_comment(row: &str) -> bool {
    let row = row.trim_start_matches([' ', '\t', '"']);
    // A spreadsheet's errors, such as #N/A and #DIV/0!, are values.
    let failed =
        ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?"].iter().any(|e| row.starts_with(e));
    !failed && (row.starts_with(['#', '%']) || row.starts_with("//") || row.starts_with("```"))
}

/// Whether a row has nothing but separators, or is a rule.
pub(super) fn is_empty_row(row: &str) -> bool {
    let blank = |c: char| is_padding(c) || matches!(c, ',' | ';' | '"' | '|' | '[' | ']');
    row.chars().all(blank)
        || row.chars().all(|c| blank(c) || "-=+:".contains(c))
            && (row.contains("---") || row.contains("==="))
}

/// The number in a cell.
pub(super) struct Numeral {
    pub value: f64,
    /// The decimal mark, if it has one.
    pub mark: Option<char>,
    /// Whether that mark could also separate thousands, as in 1,234.
    pub may_be_thousands: bool,
}

/// Reads `1.5`, `1,5`, `−1.5E+03`, `1,234.5`, `1.234,5`, `1'234.5` or `np.float64(1.5)`.
pub(super) fn numeral(cell: &str) -> Option<Numeral> {
    let scalar = || cell.strip_prefix("np.")?.strip_suffix(')')?.split_once('(');
    let is_type = |name: &str| ["float", "int", "uint"].iter().any(|kind| name.starts_with(kind));
    let cell = scalar().filter(|call| is_type(call.0)).map_or(cell, |call| call.1);
    let is_mark = |c: char| c == '.' || c == ',';
    let last = cell.rfind(is_mark).map(|at| (at, char::from(cell.as_bytes()[at])));
    // A mark that comes twice separates thousands.
    let decimal = last.filter(|&(at, mark)| !cell[..at].contains(mark));
    let (whole, tail) = cell.split_at(decimal.map_or(cell.len(), |(at, _)| at));
    let unsigned = whole.strip_prefix(|c| matches!(fold(c), '-' | '+')).unwrap_or(whole);
    let separates =
        |c: char| is_mark(c) || matches!(c, '\'' | '’' | '\u{a0}' | '\u{2009}' | '\u{202f}');
    let is_lead = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    let is_group = |group: &str| group.len() == 3 && group.bytes().all(|c| c.is_ascii_digit());
    let grouped = unsigned.contains(separates);
    let mut groups = unsigned.split(separates);
    if grouped && !(groups.next().is_some_and(is_lead) && groups.all(is_group)) {
        return None;
    }
    let value = cell.parse().ok().or_else(|| {
        let mut plain = heapless::String::<128>::new();
        let whole = whole.chars().filter(|&c| !separates(c));
        let tail = tail.chars().map(|c| if c == ',' { '.' } else { c });
        // Fortran writes D for E.
        let mut chars =
            whole.chain(tail).map(|c| if c == 'D' && decimal.is_some() { 'e' } else { fold(c) });
        chars.try_for_each(|c| plain.push(c)).ok()?;
        plain.parse().ok()
    })?;
    let may_be_thousands = !grouped && is_lead(unsigned) && tail.get(1..).is_some_and(is_group);
    Some(Numeral { value, mark: decimal.map(|(_, mark)| mark), may_be_thousands })
}
