//! Tells a comment from an operator. Most marks are both somewhere, and dropping terms or adding
//! them would go unnoticed, so a mark that reads in every way as an operator is refused, and any
//! other after a polynomial leaves a note.

use super::Notation;
use crate::error::Result;
use crate::text::grammar::names::FAMILIES;
use crate::text::lines::{head, tail};

/// A bounded look keeps a line full of such marks quick.
const GLANCE: usize = 80;
/// How far before and after a mark the same mark is looked for.
const REACH: usize = 4096;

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
        let before = tail(self.source.before(rest), 4 * GLANCE);
        let looks_like_formula = !alone && is_formula(text, before);
        let formula = looks_like_formula
            && is_in_variables(text, before)
            && (mark == "\\\\" || self.stands_as_operator(mark, rest));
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
        if is_comment && !alone && !empty && (mark != "#" || looks_like_formula) {
            self.source.note(rest, "took % for a comment")?;
        }
        Ok(is_comment)
    }

    /// Whether the `mark` that `rest` starts with stands between two operands, is not set off by
    /// spaces, and is not how the lines around it write their comments.
    fn stands_as_operator(&self, mark: &str, rest: &str) -> bool {
        let text = &rest[mark.len()..];
        let before = tail(self.source.before(rest), REACH);
        let after = &self.source.text[self.source.before(rest).len() + rest.len()..];
        (self.last_mark.is_ascii_alphanumeric() || b")]}".contains(&self.last_mark))
            && !head(text, GLANCE).trim_start().starts_with(['+', '-'])
            && !before.ends_with("  ")
            && !before.ends_with('\t')
            && before.rfind(mark).is_none()
            && !head(after, REACH).contains(mark)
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

/// Whether a text is no equation, and its words are variables that go with those of the line
/// `before` it. The first of several may be a parameter, as in `alpha + y`.
fn is_in_variables(text: &str, before: &str) -> bool {
    let side = before.rsplit(['=', '\n', '\r']).next().unwrap_or(before);
    let is_variable = |letter: char| {
        let mut families = FAMILIES.iter().filter(|family| family.contains(letter));
        side.contains(letter) || families.any(|family| side.contains(|c| family.contains(c)))
    };
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let has_several = words.clone().nth(1).is_some();
    !text.contains('=') && words.skip(has_several.into()).all(|word| word.chars().all(is_variable))
}
