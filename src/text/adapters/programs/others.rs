//! The programs that need only a few words each.

use super::{Program, SILENT, Spelling, ends_with_digit, index, replaced, take_digits};

pub(super) const MATHEMATICA: Program = Program {
    input: &["In [#] :="],
    results: &["Out[#]=", "Out[#]//InputForm="],
    comments: &[["(*", "*)"]],
    spell: |before, rest| match rest.as_bytes() {
        [b'*', b'^', ..] if ends_with_digit(before.strip_suffix('.').unwrap_or(before)) => {
            replaced(rest, 2, "e")
        }
        // The precision of a number.
        [b'`', ..] if ends_with_digit(before) || before.ends_with('.') => {
            Some(([""; 5], rest.trim_start_matches(|c: char| matches!(c, '`' | '.' | '0'..='9'))))
        }
        _ => subscript_call(rest),
    },
    ..SILENT
};

/// `Subscript[x, 1]`.
fn subscript_call(text: &str) -> Option<Spelling<'_>> {
    let inner = text.strip_prefix("Subscript[")?;
    let (name, inner) = inner.split_at(inner.find(|c: char| !c.is_alphabetic())?);
    let (digits, inner) = take_digits(inner.strip_prefix(',')?.trim_start())?;
    Some(([name, "_", digits, " ", ""], inner.strip_prefix(']')?))
}

pub(super) const MATLAB_JULIA_MAXIMA: Program = Program {
    input: &["(%i#)", "julia>", ">>"],
    results: &["(%o#)", "ans ="],
    declarations: "syms using display2d",
    spell: |_, rest| match rest.as_bytes() {
        [b'/', b'/', ..] => replaced(rest, 2, "/"),
        [b'.', b'*' | b'^' | b'/', ..] => replaced(rest, 1, ""),
        _ => None,
    },
    ..SILENT
};

pub(super) const MAGMA_MAPLE: Program = Program {
    declarations: "with restart",
    spell: |before, rest| match rest.as_bytes() {
        [b'$', b'.', b'0'..=b'9', ..] => replaced(rest, 2, "x_"),
        [b'.', ..] if before.ends_with(|c: char| c.is_ascii_uppercase()) => index(rest, ".", ""),
        [b'[', ..] if before.ends_with(|c: char| c.is_alphabetic() || c == '_') => {
            index(rest, "[", "]")
        }
        _ => None,
    },
    ..SILENT
};

pub(super) const MARKDOWN: Program = Program { chatter: &["```"], ..SILENT };
