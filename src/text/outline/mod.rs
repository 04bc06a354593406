//! Finds where the polynomials stand among labels, lists, equations and declarations.

mod declaration;
mod label;

use super::grammar::token::{Kind, Token, Tokens, closer, is_among};
use super::limits::MAX_POLYNOMIALS;
use super::lines::offset_in;
use super::source::Source;
use crate::error::{Result, Status};
use crate::memory::Buffer;

/// How deep lists may nest. Deeper brackets are taken as part of a polynomial.
const LIST_DEPTH: usize = 6;

/// Functions whose arguments are the polynomials themselves.
const WRAPPERS: &str = "ideal Ideal matrix Matrix vector Vector list List array Array Tuple \
    Curve ProjectiveCurve PlaneCurve Poly poly Eq map rationalMap hom expand Expand \
    toString print InputForm V";

/// What a text is meant to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Curve,
    Maps,
    System,
}

/// How a piece relates to the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    /// A new polynomial, by a separator or a label.
    Separated,
    /// A new polynomial, since a line ends and no operator follows.
    NewLine,
    /// A line that starts with a sign: more of the same polynomial, or a new one.
    Signed,
    /// The right side of an equation.
    RightSide,
}

/// A stretch of text that can be multiplied out alone.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub text: &'a str,
    pub label: Option<&'a str>,
    pub link: Link,
    /// Whether it follows an empty line, or starts or follows a list.
    pub starts_group: bool,
}

/// The parts of a text.
pub(super) struct Outline<'a> {
    pub pieces: Buffer<Piece<'a>>,
    /// Texts that may list the variables in their order.
    pub declarations: Buffer<&'a str>,
    source: Source<'a>,
    subject: Subject,
    characteristic: u64,
    /// The variables that the caller has named.
    given: &'a [&'a str],
    // What is known of the next piece.
    link: Link,
    label: Option<&'a str>,
    starts_group: bool,
}

impl<'a> Outline<'a> {
    /// The outline of `text`, a part of the source that is read in this characteristic.
    pub fn new(
        source: Source<'a>,
        text: &'a str,
        subject: Subject,
        characteristic: u64,
        given: &'a [&'a str],
    ) -> Result<Self> {
        let mut outline = Self {
            pieces: Buffer::new(),
            declarations: Buffer::new(),
            source,
            subject,
            characteristic,
            given,
            link: Link::Separated,
            label: None,
            starts_group: true,
        };
        outline.list(text, "", 0)?;
        Ok(outline)
    }

    /// Takes the items of the whole text, or those between the brackets of `wrapper`.
    fn list(&mut self, text: &'a str, wrapper: &str, depth: usize) -> Result<()> {
        let mut tokens = Tokens::new(text, self.source.counter);
        let mut after_comma = true;
        if is_among(wrapper, "map rationalMap hom Curve") {
            label::skip_rings(&mut tokens);
        }
        loop {
            let next = tokens.peek();
            self.starts_group |= next.breaks > 1;
            match (next.kind, next.text) {
                (Kind::End, _) => return Ok(()),
                (Kind::Comma, _) if after_comma => {
                    return Err(self.source.syntax(next.text, "nothing stands before this comma"));
                }
                (Kind::Comma, _) if wrapper == "Poly" => return self.declare(tokens.rest),
                (Kind::Comma, _) if wrapper == "Eq" => self.link = Link::RightSide,
                // msolve ends a basis with a colon. Anywhere else it might mean a quotient.
                (Kind::Colon, _) if self.subject == Subject::System && tokens.nth(1).is_some() => {
                    return Err(self.source.syntax(next.text, "unexpected `:`"));
                }
                (Kind::Comma | Kind::Colon | Kind::Semicolon, _) => self.link = Link::Separated,
                (Kind::Other, ".") if !after_comma => {}
                (Kind::Equals, _) if !after_comma => self.link = Link::RightSide,
                _ => {
                    self.item(&mut tokens, depth)?;
                    after_comma = false;
                    continue;
                }
            }
            tokens.advance();
            after_comma = next.kind == Kind::Comma;
            if self.link == Link::RightSide && !starts_operand(tokens.peek()) {
                return Err(self.source.syntax(next.text, "the equation has no right side"));
            }
        }
    }

    /// Takes a declaration, a list or a piece, with any labels.
    fn item(&mut self, tokens: &mut Tokens<'a>, depth: usize) -> Result<()> {
        let first = tokens.peek();
        if self.link == Link::NewLine && matches!(first.kind, Kind::Plus | Kind::Minus) {
            self.link = Link::Signed;
        } else if self.link != Link::RightSide {
            if self.take_modulus(tokens)? || depth == 0 && self.take_declaration(tokens)? {
                return Ok(());
            }
            self.take_labels(tokens, depth)?;
        }
        if depth < LIST_DEPTH
            && let Some((wrapper, inner)) = take_list(tokens)
        {
            let (before, label) = (self.pieces.len(), self.label.take());
            if self.link != Link::RightSide {
                self.link = Link::Separated;
            }
            self.list(inner, wrapper, depth + 1)?;
            match &mut self.pieces[before..] {
                [] => {}
                [only] => only.label = only.label.or(label),
                [first, ..] => (first.starts_group, self.starts_group) = (true, true),
            }
        } else {
            let text = take_piece(tokens, depth == 0);
            self.push(text)?;
        }
        self.link = Link::NewLine;
        Ok(())
    }

    fn push(&mut self, text: &'a str) -> Result<()> {
        // A script defines f and then shows it.
        let named = |piece: &Piece<'_>| piece.label == Some(text);
        if self.subject == Subject::Curve && self.pieces.first().is_some_and(named) {
            return Ok(self.source.note(text, "took % for the name of the curve above it")?);
        }
        if self.pieces.len() == MAX_POLYNOMIALS {
            let message =
                format_args!("the text passes the limit of {MAX_POLYNOMIALS} polynomials");
            return Err(self.source.error(text, Status::LimitExceeded, message));
        }
        let starts_group = core::mem::take(&mut self.starts_group);
        Ok(self.pieces.push(Piece {
            text,
            label: self.label.take(),
            link: self.link,
            starts_group,
        })?)
    }
}

fn starts_operand(token: Token<'_>) -> bool {
    matches!(token.kind, Kind::Number | Kind::Word | Kind::Open | Kind::Plus | Kind::Minus)
}

/// Whether `token` ends an item, outside all brackets and after an operand.
#[inline]
fn ends_item(token: Token<'_>, after: Tokens<'_>, at_signs: bool) -> bool {
    match token.kind {
        Kind::End | Kind::Comma | Kind::Colon | Kind::Semicolon | Kind::Equals => true,
        Kind::Plus | Kind::Minus => token.breaks > 0 && at_signs,
        Kind::Number => token.breaks > 0,
        Kind::Word => token.breaks > 0 || matches!(token.text, "mod" | "of"),
        Kind::Open => token.breaks > 0 || after.start().starts_with("mod "),
        // The full stop of a sentence.
        Kind::Other => {
            token.text == "." && (after.peek().breaks > 0 || after.peek().kind == Kind::End)
        }
        _ => false,
    }
}

/// Takes the tokens up to the end of the item, and at least one if there is any.
fn take_piece<'a>(tokens: &mut Tokens<'a>, at_signs: bool) -> &'a str {
    let text = tokens.start();
    let (mut depth, mut after_operand) = (0usize, false);
    loop {
        let mut ahead = *tokens;
        let token = ahead.advance();
        if token.kind == Kind::End
            || after_operand && depth == 0 && ends_item(token, ahead, at_signs)
        {
            let piece = &text[..text.len().saturating_sub(tokens.rest.len())];
            // A full stop after a number, as in `= 0.`, is no decimal point.
            let number = piece
                .strip_suffix('.')
                .filter(|start| start.ends_with(|c: char| c.is_ascii_digit()));
            return number.unwrap_or(piece);
        }
        match token.kind {
            Kind::Open => depth += 1,
            Kind::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        *tokens = ahead;
        after_operand = !tokens.skip_arithmetic()
            && matches!(token.kind, Kind::Number | Kind::Word | Kind::Close);
    }
}

/// Takes an item that is a list or a wrapper's call, and gives the wrapper and the inner text.
fn take_list<'a>(tokens: &mut Tokens<'a>) -> Option<(&'a str, &'a str)> {
    let mut ahead = *tokens;
    let mut wrapper = ahead.take_if(Kind::Word).map_or("", |word| word.text);
    // A method, as in R.ideal(...).
    if !wrapper.is_empty() && ahead.rest.starts_with('.') {
        ahead.advance();
        wrapper = ahead.take_if(Kind::Word)?.text;
    }
    let open =
        ahead.take_if(Kind::Open).filter(|_| wrapper.is_empty() || is_among(wrapper, WRAPPERS))?;
    let inner = ahead.rest;
    let (mut depth, mut is_list) = (1usize, !wrapper.is_empty());
    let close = ahead.find(|token| {
        match token.kind {
            Kind::Open => depth += 1,
            Kind::Close => depth -= 1,
            Kind::Comma | Kind::Colon | Kind::Semicolon | Kind::Equals => is_list = true,
            _ => {}
        }
        depth == 0
    })?;
    let mut after = ahead;
    if !is_list || close.text != closer(open.text) || !ends_item(after.advance(), after, true) {
        return None;
    }
    // V(...) is a zero set, unless V may be one of the variables.
    let inner = &inner[..offset_in(inner, close.text)];
    if wrapper == "V" && inner.contains(['U', 'V', 'W']) {
        return None;
    }
    *tokens = ahead;
    Some((wrapper, inner))
}
