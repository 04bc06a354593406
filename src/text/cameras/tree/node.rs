//! Walking a tree.

use super::{Escapes, Kind, MATRIX_KEYS, Slot, Tag, siblings};
use crate::error::{Error, Result};
use crate::memory::Text;
use crate::text::numbers::syntax;
use crate::text::source::Quoted;
use core::fmt::{self, Arguments, Display};

/// A node with all that it holds. It is displayed as its key.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    source: &'a str,
    slots: &'a [Slot<'a>],
}

impl<'a> Node<'a> {
    pub(super) fn new(source: &'a str, slots: &'a [Slot<'a>]) -> Self {
        Self { source, slots }
    }

    pub(super) fn kind(self) -> Kind {
        self.slots[0].kind
    }

    /// Its text, if it is a scalar.
    pub(super) fn scalar(self) -> Option<&'a str> {
        matches!(self.kind(), Kind::Scalar(_)).then_some(self.slots[0].text)
    }

    /// Empty for an item of a list.
    pub fn key(self) -> &'a str {
        if self.scalar().is_some() { "" } else { self.slots[0].text }
    }

    pub fn depth(self) -> u8 {
        self.slots[0].depth
    }

    fn at(self, index: usize) -> Self {
        Self { slots: &self.slots[index..][..self.slots[index].size as usize], ..self }
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> + Clone {
        let all = siblings(self.slots, 1).map(move |index| self.at(index));
        all.filter(|child| child.kind() != Kind::Merged)
    }

    /// The members of a map, or the items of a list.
    pub fn branches(self) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(|child| child.scalar().is_none())
    }

    /// This node and all below it, in the order of the text.
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        (0..self.slots.len()).map(move |index| self.at(index))
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.branches().find(|member| member.key() == key)
    }

    /// Whether `other` is this node or lies below it.
    pub fn holds(self, other: Self) -> bool {
        self.slots.as_ptr_range().contains(&other.slots.as_ptr())
    }

    /// The first scalar of its value, as it is spelt.
    pub fn word(self) -> &'a str {
        self.children().find_map(Self::scalar).unwrap_or("")
    }

    pub fn is_null(self) -> bool {
        let is_nothing = |text: &str| ["", "~", "null", "Null", "NULL", "None"].contains(&text);
        self.kind() == Kind::Branch(Tag::None)
            && self.children().all(|child| child.scalar().is_some_and(is_nothing))
    }

    /// Whether it holds named values, and is not itself a scalar, a list of numbers or a matrix.
    pub fn is_section(self) -> bool {
        if self.kind() != Kind::Branch(Tag::None) || !self.word().is_empty() {
            return false;
        }
        match self.get("data") {
            Some(data) => data.is_section(),
            None => self.branches().any(|child| !child.key().is_empty() || child.is_section()),
        }
    }

    /// Its branches, but for those that spell out a matrix or an array.
    pub fn contents(self) -> impl Iterator<Item = Self> + Clone {
        let is_matrix = self.get("data").is_some() && !self.is_section();
        let is_array = self.kind() == Kind::Branch(Tag::NumPy);
        self.branches()
            .filter(move |child| !(is_array || is_matrix && MATRIX_KEYS.contains(&child.key())))
    }

    /// Its value as a string.
    pub fn string(self) -> Result<Text> {
        let mut scalars = self.children().filter(|child| child.scalar().is_some());
        match (scalars.next().map(|child| child.slots[0]), scalars.next()) {
            (Some(Slot { text, kind: Kind::Scalar(escapes), .. }), None) => unescape(text, escapes),
            _ => Err(self.error(format_args!("{self} must be a string on one line"))),
        }
    }

    /// Its key as a string.
    pub fn name(self) -> Result<Text> {
        unescape(self.key(), Escapes::Backslash)
    }

    /// A syntax error at this node.
    pub fn error(self, message: Arguments<'_>) -> Error {
        self.error_at(self.slots[0].text, message)
    }

    pub(super) fn error_at(self, part: &str, message: Arguments<'_>) -> Error {
        syntax(self.source, part, message)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.slots, other.slots)
    }
}

impl Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Quoted(self.key()).fmt(out)
    }
}

/// An escape that no file's name needs stays as it is spelt.
fn unescape(mut rest: &str, escapes: Escapes) -> Result<Text> {
    let mut text = Text::new();
    while let Some(first) = rest.chars().next() {
        let (character, len) = escape(rest, escapes).unwrap_or((first, first.len_utf8()));
        text.push_str(character.encode_utf8(&mut [0; 4]))?;
        rest = &rest[len..];
    }
    Ok(text)
}

/// The character and the length of the escape that `text` starts with.
fn escape(text: &str, escapes: Escapes) -> Option<(char, usize)> {
    let hex = |from: usize, to: usize| u32::from_str_radix(text.get(from..to)?, 16).ok();
    let code = |len: usize| Some((char::from_u32(hex(2, len)?)?, len));
    match (escapes, text.as_bytes()) {
        (Escapes::DoubledQuote, [b'\'', b'\'', ..]) => Some(('\'', 2)),
        (Escapes::Backslash, [b'\\', b'x', ..]) => code(4),
        (Escapes::Backslash, [b'\\', b'U', ..]) => code(10),
        (Escapes::Backslash, [b'\\', b'u', ..]) => code(6).or_else(|| {
            let pair = [hex(2, 6)? as u16, hex(8, 12)? as u16];
            Some((char::decode_utf16(pair).next()?.ok()?, 12))
        }),
        (Escapes::Backslash, &[b'\\', mark @ (b'\\' | b'/' | b'"' | b'\''), ..]) => {
            Some((mark.into(), 2))
        }
        (Escapes::Entities, [b'&', ..]) => {
            let mut stream = xmlparser::Stream::from(crate::text::lines::head(text, 12));
            match stream.try_consume_reference()? {
                xmlparser::Reference::Char(character) => Some((character, stream.pos())),
                xmlparser::Reference::Entity(_) => None,
            }
        }
        _ => None,
    }
}
