//! The first two lines of msolve's format: the variables and the characteristic.

use crate::error::{Result, Status};
use crate::field::Field;
use crate::memory::{Buffer, Fallible, Text};
use crate::text::fault::Fault;
use crate::text::grammar::token::{Kind, Tokens};
use crate::text::limits::{MAX_NAME, MAX_VARIABLES};
use crate::text::source::{Quoted, Source};

/// The brackets that Singular and Maple put around an index.
const INDEX_BRACKETS: [[char; 2]; 2] = [['(', ')'], ['[', ']']];

pub(super) struct Header<'a> {
    pub names: Buffer<&'a str>,
    /// The characteristic as it was written, and the field unless that is 0.
    pub characteristic: &'a str,
    pub field: Option<Field>,
    /// The text after the two lines.
    pub body: &'a str,
}

impl<'a> Header<'a> {
    pub fn of(source: Source<'a>) -> Result<Self> {
        let mut tokens = Tokens::new(source.text, source.counter);
        let names = take_variables(source, &mut tokens)?;
        let number = tokens.advance().text;
        tokens.take_if(Kind::Comma);
        let alone = tokens.peek().breaks > 0 || tokens.peek().kind == Kind::End;
        if !alone || number.is_empty() || !number.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(
                source.syntax(number, "a line with the prime, or 0, must follow the variables")
            );
        } else if tokens.peek().kind == Kind::End {
            return Err(no_polynomial(source, tokens.rest));
        }
        let refuse =
            |message: &str| source.error(number, Status::InvalidModulus, format_args!("{message}"));
        let field = match number.parse() {
            Ok(0) => None,
            Ok(prime) => Some(Field::of_any_prime(prime).map_err(|error| refuse(error.message()))?),
            Err(_) => return Err(refuse("the modulus is too large: it must be below 2^63")),
        };
        Ok(Self { names, characteristic: number, field, body: tokens.rest })
    }

    /// The names in plain notation, and as they were written.
    pub fn spellings(&self, source: Source<'_>) -> Fallible<[Buffer<Text>; 2]> {
        let separates = |c: char| c == ',' || c.is_whitespace();
        let mut words =
            source.written(self.names[0]).split(separates).filter(|word| !word.is_empty());
        let declared = self.names.iter().map(|&name| match words.next() {
            Some(word) if word.len() <= MAX_NAME + 1 && plain_name(word)?.as_str() == name => {
                Text::of(word)
            }
            _ => Text::of(name),
        });
        Ok([Buffer::try_collect(self.names.iter().map(Text::of))?, Buffer::try_collect(declared)?])
    }
}

pub(super) fn no_polynomial(source: Source<'_>, body: &str) -> crate::Error {
    source.syntax(body, "no polynomial follows the prime")
}

/// A name as the adapters rewrite it: `x(1)` and `x[1]` become `x_1`.
pub(super) fn plain_name(name: &str) -> Fallible<Text> {
    let split = |[open, close]: [char; 2]| name.strip_suffix(close)?.split_once(open);
    match INDEX_BRACKETS.into_iter().find_map(split) {
        Some((stem, index)) => Text::of(format_args!("{stem}_{index}")),
        None => Text::of(name),
    }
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
        next => {
            Err(source.syntax(next.text, "a system starts with a line of variables, such as x,y,z"))
        }
    }
}
