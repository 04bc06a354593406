//! The parts of a polynomial's grammar that need no arithmetic: exponents, and what is amiss.

use super::token::{Kind, Token, Tokens, closer, digit_count, saturating_value};
use crate::error::Error;
use crate::text::fault::{Fault, Step};
use crate::text::source::{Quoted, Source};

const BAD_EXPONENT: Fault = Fault::Syntax("an exponent must be a whole number, written in digits");

/// An exponent as written. Its size saturates.
#[derive(Clone, Copy)]
pub(super) struct Exponent {
    pub size: u64,
    pub negative: bool,
}

/// Takes `^2`, `^-2`, `^(2)` or `^{2}`, if a power is next.
#[inline]
pub(super) fn take_exponent(tokens: &mut Tokens<'_>) -> Step<Option<Exponent>> {
    let surely_none = matches!(tokens.rest.as_bytes(), [b'+' | b'-', ..] | [b'*', b'a'..=b'z', ..]);
    if surely_none || tokens.take_if(Kind::Power).is_none() {
        return Ok(None);
    }
    let mut token = tokens.advance();
    let open = Some(token).filter(|token| token.kind == Kind::Open);
    if open.is_some() {
        token = tokens.advance();
    }
    let negative = token.kind == Kind::Minus;
    if negative || token.kind == Kind::Plus {
        token = tokens.advance();
    }
    // Programs that compute in floating point write x^2.0 or x^2.
    let (digits, rest) = token.text.split_at(digit_count(token.text.as_bytes()));
    let whole = rest.is_empty() || rest.trim_end_matches('0') == ".";
    if digits.is_empty()
        || !whole
        || open.is_some_and(|open| tokens.advance().text != closer(open.text))
    {
        return Err(BAD_EXPONENT);
    }
    Ok(Some(Exponent { size: saturating_value(digits), negative }))
}

/// Says why `token` cannot stand where it does: inside any open `bracket`, and after an operand or
/// an operator that is `awaiting` one.
#[cold]
#[inline(never)]
pub(super) fn unexpected(
    source: Source<'_>,
    token: Token<'_>,
    after: Tokens<'_>,
    awaiting: Option<Token<'_>>,
    bracket: &str,
) -> Error {
    let (found, open) = (Quoted(token.text), Quoted(bracket));
    let here = |message: core::fmt::Arguments<'_>| source.syntax(token.text, message);
    match (token.kind, awaiting) {
        (Kind::Other, _) if token.text == "\\" => {
            here(format_args!("unknown command: a backslash and {}", Quoted(after.peek().text)))
        }
        (Kind::Other, _) if token.text == "\u{fffd}" => {
            here(format_args!("a character in an unknown encoding; save the file as UTF-8"))
        }
        (Kind::Other, _)
            if token.text == "…" || token.text == "." && after.rest.starts_with('.') =>
        {
            here(format_args!("dots stand for terms that were left out"))
        }
        (Kind::Other, _) => here(format_args!("unexpected character {found}")),
        (Kind::End, _) if !bracket.is_empty() => {
            source.syntax(bracket, format_args!("this {open} is never closed"))
        }
        (Kind::End, Some(last)) if last.text.is_empty() => {
            here(format_args!("a polynomial is missing"))
        }
        (Kind::End, Some(last)) => {
            let message =
                format_args!("nothing follows {}; is the text cut off?", Quoted(last.text));
            source.syntax(last.text, message)
        }
        (_, Some(_)) => {
            here(format_args!("expected a number, a variable or `(`, but found {found}"))
        }
        (Kind::Close, _) if bracket.is_empty() => here(format_args!("this {found} closes nothing")),
        (Kind::Close, _) => here(format_args!("this {found} does not match the open {open}")),
        (Kind::Number, _) => here(format_args!("an operator is missing before the number {found}")),
        (Kind::Power, _) => here(format_args!("a power of a power is ambiguous; use parentheses")),
        _ if !bracket.is_empty() => {
            here(format_args!("unexpected {found} in a polynomial; is a closing bracket missing?"))
        }
        _ => here(format_args!("unexpected {found} in a polynomial")),
    }
}
