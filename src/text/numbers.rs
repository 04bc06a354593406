//! Rows of plain numbers, whatever separates them and whichever decimal mark they have.

use crate::error::{Error, Result, Status, error};
use crate::memory::{Buffer, Text};
use crate::text::decode::decode;
use crate::text::lines::lines;
use crate::text::source::error_at;
use core::fmt::Arguments;

/// Far above any surface, and read within a tenth of a second.
const MAX_SHORT_BYTES: usize = 2 << 20;

/// The text of a file that holds a few polynomials.
pub(super) fn decode_short<'a>(bytes: &'a [u8], store: &'a mut Text) -> Result<&'a str> {
    if bytes.len() > MAX_SHORT_BYTES {
        let limit = MAX_SHORT_BYTES >> 20;
        return Err(error!(
            LimitExceeded,
            "the input passes the limit on a surface's file, {limit} MiB"
        ));
    }
    decode(bytes, store)
}

/// A syntax error at `part`, a slice of `text`.
pub(super) fn syntax(text: &str, part: &str, message: Arguments<'_>) -> Error {
    error_at(text, part, Status::Syntax, message)
}

/// The lines of a text without their comments, but for those that hold nothing else.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let contents = lines(text).map(|line| line.split('#').next().unwrap_or(line).trim());
    contents.filter(|line| !line.is_empty())
}

/// The same where a name may hold `#`, so that only whole lines are comments.
pub(super) fn records(text: &str) -> impl Iterator<Item = &str> {
    lines(text).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The finite number that `word` spells with a decimal point or comma, if it spells one.
pub(super) fn number(word: &str) -> Result<Option<f64>> {
    let finite = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
    if !word.contains([',', '−']) {
        return Ok(finite(word));
    }
    let mut plain = Text::new();
    for character in word.chars() {
        let replaced = match character {
            ',' => '.',
            '−' => '-',
            other => other,
        };
        plain.push_str(replaced.encode_utf8(&mut [0; 4]))?;
    }
    Ok(finite(plain.as_str()))
}

/// Reads the numbers of one text, and holds it to one decimal mark.
pub(super) struct Numbers<'a> {
    text: &'a str,
    has_point: bool,
    has_comma: bool,
}

impl<'a> Numbers<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, has_point: false, has_comma: false }
    }

    /// The value of `word`, a slice of the text.
    pub fn value(&mut self, word: &str) -> Result<f64> {
        let Some(value) = number(word)? else {
            return Err(syntax(
                self.text,
                word,
                format_args!("`{word:.30}` is not a finite number"),
            ));
        };
        self.has_point |= word.contains('.');
        self.has_comma |= word.contains(',');
        if self.has_point && self.has_comma {
            let message = format_args!(
                "the numbers have both points and commas: use one decimal mark, and none for thousands"
            );
            return Err(syntax(self.text, word, message));
        }
        Ok(value)
    }

    /// The numbers of a matrix's row, which has three at least. Commas separate them only if
    /// nothing else does.
    pub fn row(&mut self, line: &str) -> Result<Buffer<f64>> {
        let is_gap = |c: char| c.is_whitespace() || ";\"'[]{}()|".contains(c);
        let words = line.split(is_gap).map(|word| word.trim_matches(','));
        let words = words.filter(|word| !word.is_empty());
        let has_list = words.clone().any(|word| word.matches(',').count() > 1);
        let commas_separate = has_list || words.clone().count() < 3;
        let cells = words.flat_map(|word| word.split(move |c| commas_separate && c == ','));
        Buffer::try_collect(cells.map(|cell| self.value(cell)))
    }
}
