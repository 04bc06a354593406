//! The named values of a file that `cv::FileStorage` wrote, as YAML, XML or JSON.
//!
//! All three are a stream of keys and values. A matrix is a key followed by the keys `rows`, `cols`,
//! `dt` and `data`, so nesting need not be followed.

use super::numbers::{content_lines, number, syntax};
use crate::error::Result;
use crate::memory::Buffer;

/// Keys that describe the matrix of the key before them. `_` is an item of a list in XML.
const MATRIX_KEYS: [&str; 7] = ["rows", "cols", "sizes", "dt", "data", "type_id", "_"];

/// A key with all that follows it, up to the next.
pub(super) struct Entry<'a> {
    pub key: &'a str,
    /// Of all its matrices and lists, in order.
    pub numbers: Buffer<f64>,
    /// The first value that is no number.
    pub word: Option<&'a str>,
    /// How many numbers its matrices say that they hold.
    declared: Option<f64>,
}

impl Entry<'_> {
    /// The numbers, if there are as many as the entry declares and nothing else.
    pub fn checked_numbers(&self, text: &str) -> Result<&[f64]> {
        let (key, count) = (self.key, self.numbers.len());
        if let Some(word) = self.word {
            let message = format_args!("`{word:.30}` in `{key:.40}` is not a finite number");
            return Err(syntax(text, word, message));
        }
        match self.declared {
            Some(declared) if declared != count as f64 => {
                let message = format_args!(
                    "`{key:.40}` declares {declared} numbers and holds {count}: \
                     the decimal mark must be a point, and commas must separate"
                );
                Err(syntax(text, key, message))
            }
            _ => Ok(&self.numbers),
        }
    }
}

enum Token<'a> {
    Key(&'a str),
    Value(&'a str),
}

fn tokens(line: &str) -> impl Iterator<Item = Token<'_>> {
    let is_gap = |c: char| c.is_whitespace() || "<>[]{},:\"'".contains(c);
    let mut rest = line;
    core::iter::from_fn(move || {
        loop {
            let (before, from) = rest.split_at(rest.find(|c| !is_gap(c))?);
            let (word, after) = from.split_at(from.find(is_gap).unwrap_or(from.len()));
            rest = after;
            if before.ends_with('<') {
                // A tag's attributes say nothing that matters here.
                rest = after.split_once('>').map_or("", |parts| parts.1);
                if !word.starts_with(['/', '?', '!']) {
                    return Some(Token::Key(word));
                }
            } else if after.trim_start_matches(['"', '\'', ' ', '\t']).starts_with(':') {
                return Some(Token::Key(word));
            } else if !word.starts_with("!!") && !["-", "---", "..."].contains(&word) {
                return Some(Token::Value(word));
            }
        }
    })
}

pub(super) fn entries(text: &str) -> Result<Buffer<Entry<'_>>> {
    let mut entries: Buffer<Entry<'_>> = Buffer::new();
    let (mut part, mut size) = ("data", 0.0);
    for token in content_lines(text).flat_map(tokens) {
        match (token, entries.last_mut()) {
            (Token::Key(key), _) if MATRIX_KEYS.contains(&key) => part = key,
            (Token::Key(key), _) => {
                part = "data";
                entries.push(Entry { key, numbers: Buffer::new(), word: None, declared: None })?;
            }
            (Token::Value(word), Some(entry)) => match (part, number(word)?) {
                ("rows", Some(rows)) => size = rows,
                ("cols", Some(columns)) => {
                    size *= columns;
                    *entry.declared.get_or_insert(0.0) += size;
                }
                // A type such as `3d` has three channels.
                ("dt", _) => {
                    let channels = number(word.trim_end_matches(char::is_alphabetic))?;
                    if let Some((declared, channels)) = entry.declared.as_mut().zip(channels) {
                        *declared += (channels - 1.0) * size;
                    }
                }
                ("data" | "_", Some(value)) => entry.numbers.push(value)?,
                ("data" | "_", None) => entry.word = entry.word.or(Some(word)),
                _ => {}
            },
            (Token::Value(_), None) => {}
        }
    }
    Ok(entries)
}
