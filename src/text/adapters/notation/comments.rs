//! Tells a comment from an operator. Most marks are both somewhere, and dropping terms or adding
//! them would go unnoticed, so a doubt is refused.

use super::Notation;
use crate::error::Result;
use crate::text::lines::{head, tail};

/// A bounded look keeps a line full of such marks quick.
const GLANCE: usize = 80;

impl Notation<'_, '_, '_> {
    /// Whether a comment starts here and runs to the end of the line.
    pub(super) fn starts_line_comment(&self, rest: &str) -> Result<bool> {
        let (mark, text) = match rest.as_bytes() {
            // Macaulay2 indexes a list with #.
            [b'#', b'0'..=b'9', ..] if self.last.is_ascii_alphabetic() => return Ok(false),
            [b'#' | b'%', ..] => rest.split_at(1),
            [b'/', b'/', ..] | [b'-', b'-', ..] | [b'\\', b'\\', ..] => rest.split_at(2),
            _ => return Ok(false),
        };
        let alone = !self.line_has_marks || self.last_mark == b';';
        let glued = !alone && self.last != b' ';
        let text = head(text, GLANCE);
        let formula = !alone && is_formula(text, tail(self.source.before(rest), 4 * GLANCE));
        let prose = is_prose(text) && !formula;
        let empty = text.trim_start_matches(['-', ' ', '\t']).is_empty();
        let number = text.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '(');
        let verdict = match mark {
            "#" => Ok(true),
            "--" if glued => Ok(false),
            "--" if prose || empty || alone && text.starts_with([' ', '\t', '-']) => Ok(true),
            "--" => Err("`--` may be a comment or two signs; write # or +"),
            "\\\\" if self.braces.seen_latex => Ok(false),
            "\\\\" if prose || self.last_mark == b';' => Ok(true),
            "\\\\" if !alone || empty => Ok(false),
            "\\\\" => Err("`\\\\` may be a comment or a line break; write # or leave it out"),
            "//" if glued && number => Ok(false),
            _ if alone || prose || !number && !formula => Ok(true),
            "//" => Err("`//` may be a comment or a division; write # or /"),
            _ if number => Ok(false),
            _ => Err("`%` may be a comment or a remainder; write # for a comment"),
        };
        let is_comment = verdict.map_err(|doubt| self.source.syntax(rest, doubt))?;
        if is_comment && !alone && !empty && (mark != "#" || formula) {
            self.source.note(rest, "took % for a comment")?;
        }
        Ok(is_comment)
    }
}

/// Whether the rest of a line reads as words, and not as more of a polynomial.
fn is_prose(text: &str) -> bool {
    let is_word = |word: &str| {
        let word = word.trim_end_matches([',', '.', ':', '!', '?']);
        word.len() >= 3
            && word.chars().all(char::is_alphabetic)
            && !word.chars().all(is_usual_variable)
    };
    let mut words = text.split_whitespace().take_while(|word| !word.contains(['^', '*', '+']));
    words.any(is_word) && !text.trim_start().starts_with(['&', '\\', '+'])
}

fn is_usual_variable(c: char) -> bool {
    "xyzstuvwabc".contains(c.to_ascii_lowercase())
}

/// Whether the rest of a line could go on with the polynomial `before` it.
fn is_formula(text: &str, before: &str) -> bool {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let text = text.trim_start().trim_start_matches(['-', '+']).trim_start();
    let (first, after) = text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
    let side = before.rsplit('=').next().unwrap_or(before);
    let is_variable = first.chars().all(|c| "xyzstu".contains(c) || c.is_ascii_digit())
        || side.split(|c| !is_part(c)).any(|word| word == first);
    !first.is_empty()
        && match after.trim_start().chars().next() {
            Some('+' | '*' | '^') => true,
            None | Some('-' | '/' | ';' | ')' | ']') => is_variable,
            Some(_) => is_variable && !is_prose(text) && after.contains(['+', '^']),
        }
}
