//! Statements that set up a ring. They hold no polynomial, but may tell the order of the
//! variables and the characteristic.

use super::{Link, Outline, Subject};
use crate::error::Result;
use crate::text::adapters::opens_declaration;
use crate::text::grammar::token::{Kind, Tokens, is_among};

/// Words that start the description of a curve or a map in Sage and Magma.
const DESCRIPTIONS: &str = "Projective Affine Curve Scheme Closed Mapping";
/// Words that make a statement a declaration, when no arithmetic comes before them.
const CONSTRUCTORS: &str = "QQ ZZ RR GF FiniteField Rationals RationalField PolynomialRing \
    polynomial_ring ProjectiveSpace AffineSpace symbols var";
/// How many tokens are searched for those words.
const LOOK_AHEAD: usize = 24;

impl<'a> Outline<'a> {
    /// Takes a declaration, if one is next.
    pub(super) fn take_declaration(&mut self, tokens: &mut Tokens<'a>) -> Result<bool> {
        let text = tokens.start();
        if self.subject == Subject::System {
            return Ok(false);
        }
        let Some(rest) = after_description(*tokens).or_else(|| after_statement(*tokens)) else {
            return Ok(false);
        };
        (tokens.rest, self.link) = (rest, Link::Separated);
        let text = &text[..text.len().saturating_sub(rest.len())];
        self.source.note(text, "took % for a statement without a polynomial")?;
        self.declare(text)?;
        Ok(true)
    }

    /// Notes a text that may list the variables, and checks any characteristic in it.
    pub(super) fn declare(&mut self, text: &'a str) -> Result<()> {
        let mut tokens = Tokens::new(text, self.source.counter);
        let mut before = [""; 4];
        while let Some(token) = tokens.next() {
            let states_modulus = matches!(
                before,
                [.., "ZZ", "/"]
                    | [.., "GF" | "FiniteField", "("]
                    | [.., "modulus", "="]
                    | [.., "size"]
                    | [_, "ring", _, "="]
                    | ["ring", _, "=", "("]
                    | ["=", "(", "integer", ","]
            );
            // A prime written as 2^31 - 1 goes unchecked.
            if states_modulus && token.kind == Kind::Number && tokens.peek().kind != Kind::Power {
                self.source.check_modulus(token.text, self.characteristic)?;
            }
            before = [before[1], before[2], before[3], token.text];
        }
        Ok(self.declarations.push(text)?)
    }

    /// Takes `mod p` or `(mod p)`, if that is next.
    pub(super) fn take_modulus(&mut self, tokens: &mut Tokens<'a>) -> Result<bool> {
        let mut ahead = *tokens;
        let outer = ahead.take_if(Kind::Open);
        if ahead.advance().text != "mod" {
            return Ok(false);
        }
        let open = outer.or_else(|| ahead.take_if(Kind::Open));
        let Some(modulus) = ahead.take_if(Kind::Number) else { return Ok(false) };
        if open.is_some() && ahead.take_if(Kind::Close).is_none() {
            return Ok(false);
        }
        self.source.check_modulus(modulus.text, self.characteristic)?;
        (*tokens, self.link) = (ahead, Link::Separated);
        Ok(true)
    }
}

fn after_description(mut tokens: Tokens<'_>) -> Option<&str> {
    if !is_among(tokens.advance().text, DESCRIPTIONS) {
        return None;
    }
    let mut last = "";
    tokens.by_ref().take(2 * LOOK_AHEAD).find(|token| {
        let pair = (core::mem::replace(&mut last, token.text), token.text);
        matches!(pair, ("defined", "by") | (")", "to") | ("with", "equations"))
    })?;
    tokens.take_if(Kind::Colon);
    Some(tokens.rest)
}

/// What follows the statement that is next, if that is a declaration.
fn after_statement(mut tokens: Tokens<'_>) -> Option<&str> {
    let first = tokens.take_if(Kind::Word)?;
    let mut declares = opens_declaration(first.text);
    let mut depth = 0usize;
    for count in 0.. {
        let rest = tokens.rest;
        let token = tokens.advance();
        let separates = token.breaks > 0 || matches!(token.kind, Kind::Semicolon | Kind::Colon);
        match token.kind {
            _ if token.kind == Kind::End || separates && depth == 0 => {
                return declares.then_some(rest);
            }
            Kind::Open => depth += 1,
            Kind::Close => depth = depth.saturating_sub(1),
            _ if declares => {}
            Kind::Plus | Kind::Minus | Kind::Times | Kind::Power => break,
            Kind::Word if depth == 0 && is_among(token.text, CONSTRUCTORS) => {
                declares = tokens.take_call(token.text).is_none();
            }
            // Macaulay2's R = kk[x, y, z].
            Kind::Word if depth == 0 && tokens.rest.starts_with('[') => {
                let lists_names =
                    tokens.clone().nth(2).is_some_and(|next| next.kind == Kind::Comma);
                declares = lists_names && token.text.len() <= 2;
            }
            _ => {}
        }
        if !declares && count > LOOK_AHEAD {
            break;
        }
    }
    None
}
