//! Reads sparse polynomials in named variables, and systems in msolve's format.

use super::decode::decode;
use super::expand::Expander;
use super::fault::Fault;
use super::limits::{MAX_NAME, MAX_SYSTEM_DEGREE, MAX_VARIABLES};
use super::names::Names;
use super::outline::{Link, Outline, Subject};
use super::scrub::Wrapping;
use super::source::{Quoted, Source};
use super::token::{Kind, Tokens};
use crate::error::{Result, Status, error};
use crate::field::Field;
use crate::memory::{Buffer, Text};
use crate::poly::sparse::{Order, Polynomial, Ring};

/// Polynomials with their ring and the names of its variables.
#[derive(Debug)]
#[non_exhaustive]
pub struct System {
    /// The name of each variable of the ring.
    pub names: Buffer<Text>,
    /// The ring, over the field that the text names.
    pub ring: Ring,
    /// The polynomials as they were listed, zeros included.
    pub polynomials: Buffer<Polynomial>,
}

/// Reads msolve's format: a line of variables, a line with the prime, and polynomials
/// separated by commas.
pub fn read_system(bytes: &[u8], order: Order) -> Result<System> {
    let (mut decoded, mut store) = (Text::new(), Text::new());
    let source = Source::new(decode(bytes, &mut decoded)?, Wrapping::Marked, &mut store)?;
    let mut tokens = Tokens::new(source.plain);
    let names = take_variables(source, &mut tokens)?;
    let ring = Ring::new(take_field(source, &mut tokens)?, names.len(), order)?;
    let polynomials =
        polynomials(source, tokens.rest, ring, &Names::declared(names.iter().copied())?)?;
    if polynomials.is_empty() {
        return Err(source.syntax(tokens.rest, format_args!("no polynomial follows the prime")));
    }
    Ok(System { names: Buffer::try_collect(names.iter().map(Text::of))?, ring, polynomials })
}

/// Reads any number of polynomials, separated by commas or each on a line of its own. `names`
/// has the name of each variable of the ring.
pub fn read_polynomials(
    bytes: &[u8],
    ring: Ring,
    names: &[impl AsRef<str>],
) -> Result<Buffer<Polynomial>> {
    let (needed, given) = (ring.variables(), names.len());
    if needed != given {
        return Err(error!(InvalidInput, "the ring has {needed} variables, but {given} are named"));
    }
    let names = Names::declared(names.iter().map(AsRef::as_ref))?;
    if let Some((name, _)) = names.iter().zip(names.iter().skip(1)).find(|(a, b)| a == b) {
        return Err(error!(InvalidInput, "two variables have the name {}", Quoted(name)));
    }
    let (mut decoded, mut store) = (Text::new(), Text::new());
    let source = Source::new(decode(bytes, &mut decoded)?, Wrapping::Marked, &mut store)?;
    polynomials(source, source.plain, ring, &names)
}

/// Reads exactly one polynomial. `names` has the name of each variable of the ring.
pub fn read_polynomial(bytes: &[u8], ring: Ring, names: &[impl AsRef<str>]) -> Result<Polynomial> {
    let mut polynomials = read_polynomials(bytes, ring, names)?;
    let count = polynomials.len();
    polynomials
        .pop()
        .filter(|_| count == 1)
        .ok_or_else(|| error!(Syntax, "the text holds {count} polynomials, and one is needed"))
}

fn take_variables<'a>(source: Source<'a>, tokens: &mut Tokens<'a>) -> Result<Buffer<&'a str>> {
    let mut names = Buffer::<&str>::new();
    while let Some(name) = tokens.take_if(Kind::Word).map(|word| word.text) {
        if name.len() > MAX_NAME {
            return Err(source.fault(name, Fault::Name));
        } else if names.len() == MAX_VARIABLES {
            let message = format_args!("the system passes the limit of {MAX_VARIABLES} variables");
            return Err(source.error(name, Status::LimitExceeded, message));
        } else if names.contains(&name) {
            return Err(
                source.syntax(name, format_args!("the variable {} is listed twice", Quoted(name)))
            );
        }
        names.push(name)?;
        if tokens.take_if(Kind::Comma).is_none() && tokens.peek().breaks > 0 {
            return Ok(names);
        }
    }
    match tokens.peek() {
        next if next.breaks > 0 && !names.is_empty() => Ok(names),
        next => Err(source.syntax(
            next.text,
            format_args!("a system starts with a line of variables, such as x,y,z"),
        )),
    }
}

fn take_field(source: Source<'_>, tokens: &mut Tokens<'_>) -> Result<Field> {
    let number = tokens.advance().text;
    tokens.take_if(Kind::Comma);
    let alone = tokens.peek().breaks > 0 || tokens.peek().kind == Kind::End;
    if !alone || number.is_empty() || !number.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(
            source.syntax(number, format_args!("a line with the prime must follow the variables"))
        );
    }
    let refuse =
        |message: &str| source.error(number, Status::InvalidModulus, format_args!("{message}"));
    match number.parse() {
        Ok(0) => Err(refuse("characteristic 0 is not supported: a system needs a prime")),
        Ok(prime) => Field::new(prime).map_err(|error| refuse(error.message())),
        Err(_) => Err(refuse("the modulus is too large: it must be below 2^63")),
    }
}

fn polynomials<'a>(
    source: Source<'a>,
    text: &'a str,
    ring: Ring,
    names: &'a Names<'a>,
) -> Result<Buffer<Polynomial>> {
    let field = *ring.field();
    let outline = Outline::new(source, text, Subject::System, field.prime())?;
    let mut expander = Expander::new(source, names, field, MAX_SYSTEM_DEGREE)?;
    let has_commas = outline.pieces.iter().skip(1).any(|piece| piece.link == Link::Separated);
    let goes_on =
        |piece: &super::outline::Piece<'_>| matches!(piece.link, Link::RightSide | Link::Signed);
    let has_bare_lines = outline.pieces.iter().any(|piece| piece.link == Link::NewLine);
    Buffer::try_collect(outline.pieces.chunk_by(|_, next| goes_on(next)).map(|pieces| {
        let mut terms = expander.expand(pieces[0].text)?;
        let mut on_right_side = false;
        for (at, piece) in pieces.iter().enumerate() {
            let unclear = match piece.link {
                Link::NewLine if has_commas => {
                    Some("a comma or an operator is missing before this line")
                }
                Link::Signed if has_bare_lines => Some(
                    "it is unclear whether this line starts a polynomial; put commas between them",
                ),
                Link::RightSide if core::mem::replace(&mut on_right_side, true) => {
                    Some("a second `=` in one equation")
                }
                _ => None,
            };
            if let Some(message) = unclear {
                return Err(source.syntax(piece.text, format_args!("{message}")));
            } else if at > 0 {
                let more = expander.expand(piece.text)?;
                expander
                    .combine(&mut terms, &more, on_right_side)
                    .map_err(|fault| source.fault(piece.text, fault))?;
            }
        }
        Polynomial::from_terms(ring, terms.iter().map(|(monomial, value)| (*value, monomial)))
    }))
}
