//! The tokens of the plain notation.

use crate::control::WorkCounter;
use crate::text::counting::INTERVAL;
use crate::text::lines::head;

/// A token is cut at this length, far beyond the limits on names and numbers.
const LONGEST: usize = 1 << 20;

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::text) enum Kind {
    Number,
    Word,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Open,
    Close,
    Comma,
    Colon,
    Semicolon,
    /// `=` or `==`.
    Equals,
    /// `:=`, `->` and the like, which follow a name or a list of variables.
    Defines,
    Other,
    End,
}

/// A token, with its place in the text.
#[derive(Clone, Copy, Debug)]
pub(in crate::text) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The line breaks before it: 2 or more after an empty line.
    pub breaks: u8,
}

/// Reads tokens off a text. A copy looks ahead.
#[derive(Clone, Copy)]
pub(in crate::text) struct Tokens<'a> {
    pub rest: &'a str,
    counter: &'a WorkCounter<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, counter: &'a WorkCounter<'a>) -> Self {
        Self { rest: text, counter }
    }

    /// Moves on by `len` bytes, or to the end once the caller has cancelled.
    #[inline]
    fn pass(&mut self, len: usize) {
        self.rest =
            &self.rest[if self.counter.add_bytes(len).is_ok() { len } else { self.rest.len() }..];
    }

    /// The next token, and `End` for ever after the last.
    #[inline(never)]
    pub fn advance(&mut self) -> Token<'a> {
        let bytes = self.rest.as_bytes();
        let (mut start, mut breaks) = (0, 0u8);
        while let Some(&space @ (b' ' | b'\n')) = bytes.get(start) {
            breaks = breaks.saturating_add(u8::from(space == b'\n'));
            start += 1;
            if start % INTERVAL == 0 && self.counter.add_bytes(INTERVAL).is_err() {
                start = bytes.len();
            }
        }
        let (kind, len) = match &bytes[start..bytes.len().min(start + LONGEST)] {
            [] => (Kind::End, 0),
            number @ ([b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) => {
                (Kind::Number, number_len(number))
            }
            [b'*', b'*', ..] => (Kind::Power, 2),
            [b'*', ..] => (Kind::Times, 1),
            [b'^', ..] => (Kind::Power, 1),
            [b'+', ..] => (Kind::Plus, 1),
            [b':', b'=', ..] | [b'-', b'>', ..] => (Kind::Defines, 2),
            [b'-', ..] => (Kind::Minus, 1),
            [b'/', ..] => (Kind::Over, 1),
            [b'(' | b'[' | b'{', ..] => (Kind::Open, 1),
            [b')' | b']' | b'}', ..] => (Kind::Close, 1),
            [b',', ..] => (Kind::Comma, 1),
            [b':', ..] => (Kind::Colon, 1),
            [b';', ..] => (Kind::Semicolon, 1),
            [b'=', b'=', ..] => (Kind::Equals, 2),
            [b'=', ..] => (Kind::Equals, 1),
            [b'a'..=b'z' | b'A'..=b'Z', b'^' | b'*' | b'+' | b'-', ..] => (Kind::Word, 1),
            _ => word_or_other(head(&self.rest[start..], LONGEST)),
        };
        let text = &self.rest[start..start + len];
        self.pass(start + len);
        Token { kind, text, breaks }
    }

    /// The text from the next token on.
    pub fn start(&self) -> &'a str {
        let mut rest = self.rest;
        while rest.starts_with([' ', '\n']) && self.counter.add_bytes(1).is_ok() {
            rest = &rest[1..];
        }
        rest
    }

    pub fn peek(mut self) -> Token<'a> {
        self.advance()
    }

    /// Skips unspaced arithmetic up to its last operator, and tells whether there was one.
    pub fn skip_arithmetic(&mut self) -> bool {
        let is_operator = |byte: &u8| matches!(byte, b'^' | b'*' | b'+' | b'-');
        let bytes = self.rest.as_bytes();
        let run = bytes
            .iter()
            .take(INTERVAL)
            .take_while(|&byte| byte.is_ascii_alphanumeric() | is_operator(byte))
            .count();
        // The run's last byte may be the start of `->`.
        let last = bytes[..run.saturating_sub(1)].iter().rposition(is_operator);
        self.pass(last.map_or(0, |at| at + 1));
        last.is_some()
    }

    /// Takes the next word, and all before it.
    pub fn next_word(&mut self) -> Option<&'a str> {
        loop {
            let bytes = self.rest.as_bytes();
            let mut window = bytes.iter().take(INTERVAL);
            let Some(at) = window.position(|&byte| byte >= b'A' && byte != b'^') else {
                let end = self.rest.len().checked_sub(INTERVAL)?;
                while self.rest.len() > end {
                    if let Token { kind: Kind::Word, text, .. } = self.advance() {
                        return Some(text);
                    }
                }
                continue;
            };
            if let [b'a'..=b'z', b'^' | b'*', ..] = bytes[at..] {
                let word = &self.rest[at..=at];
                self.pass(at + 1);
                return Some(word);
            }
            // The letter may be the e of a number.
            let number =
                bytes[..at].iter().rev().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.'));
            let end = self.rest.len() - at;
            self.pass(at - number.count());
            while self.rest.len() >= end {
                let token = self.advance();
                if token.kind == Kind::Word {
                    return Some(token.text);
                }
            }
        }
    }

    /// Catches up with a copy that has looked ahead, and gives the text between them.
    pub fn skip_to(&mut self, ahead: Self) -> &'a str {
        let text = &self.rest[..self.rest.len() - ahead.rest.len()];
        *self = ahead;
        text
    }

    /// Takes the next token if it is of this kind.
    pub fn take_if(&mut self, kind: Kind) -> Option<Token<'a>> {
        let mut ahead = *self;
        let token = Some(ahead.advance()).filter(|token| token.kind == kind)?;
        *self = ahead;
        Some(token)
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;
    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        Some(self.advance()).filter(|token| token.kind != Kind::End)
    }
}

fn word_or_other(text: &str) -> (Kind, usize) {
    let in_word = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
    match text.find(|c| !in_word(c)).unwrap_or(text.len()) {
        0 => (Kind::Other, text.chars().next().map_or(0, char::len_utf8)),
        len => (Kind::Word, len),
    }
}

/// How many digits `bytes` start with.
#[inline]
pub(in crate::text) fn digit_count(bytes: &[u8]) -> usize {
    bytes.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(bytes.len())
}

#[inline]
fn number_len(bytes: &[u8]) -> usize {
    let mut len = digit_count(bytes);
    if bytes.get(len) == Some(&b'.') {
        len += 1 + digit_count(&bytes[len + 1..]);
    }
    match bytes[len..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => len + 2 + digit_count(&bytes[len + 2..]),
        [b'e' | b'E', b'0'..=b'9', ..] => len + 1 + digit_count(&bytes[len + 1..]),
        _ => len,
    }
}

/// The value of a run of digits, which saturates and so never wraps.
#[inline]
pub(in crate::text) fn saturating_value(digits: &str) -> u64 {
    let append = |value: u64, digit| value.saturating_mul(10).saturating_add(u64::from(digit));
    digits.bytes().map(|digit| digit & 15).fold(0, append)
}

/// The bracket that closes `open`.
pub(in crate::text) fn closer(open: &str) -> &'static str {
    match open {
        "[" => "]",
        "{" => "}",
        _ => ")",
    }
}

/// Whether `word` is one of the space-separated `words`.
pub(in crate::text) fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|each| each == word)
}

/// A number written as a call, such as `Rational(1, 2)`, `Integer(3)` or `Mod(3, 101)`.
pub(in crate::text) struct Call<'a> {
    pub negative: bool,
    pub value: &'a str,
    pub denominator: Option<&'a str>,
    pub modulus: Option<&'a str>,
}

impl<'a> Tokens<'a> {
    /// Takes the arguments that follow `word`, if together they are such a number.
    #[inline]
    pub fn take_call(&mut self, word: &str) -> Option<Call<'a>> {
        if !self.rest.starts_with(['(', '[']) {
            return None;
        }
        let mut ahead = Self::new(&self.rest[1..], self.counter);
        let negative = ahead.take_if(Kind::Minus).is_some();
        let value = ahead.take_if(Kind::Number)?.text;
        let second = match ahead.take_if(Kind::Comma) {
            Some(_) => Some(ahead.take_if(Kind::Number)?.text),
            None => None,
        };
        ahead.take_if(Kind::Close)?;
        let (denominator, modulus) = match (word, second) {
            ("Mod", Some(_)) => (None, second),
            ("Rational" | "Fraction" | "QQ", _) | ("Integer" | "ZZ" | "S", None) => (second, None),
            _ => return None,
        };
        *self = ahead;
        Some(Call { negative, value, denominator, modulus })
    }
}
