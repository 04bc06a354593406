//! YAML, and JSON as its flow style, by recursive descent.
//!
//! No crate serves here. Those for YAML allocate in ways that abort when memory runs out, and
//! OpenCV writes what the standard forbids: `%YAML:1.0`, `{ x:1 }` and `\'`. The tokenizers of JSON
//! that allocate nothing refuse its comments and its `.Inf`, and YAML needs this grammar anyway.
//!
//! Files are also typed and pasted, so what has only one reading passes: rows of numbers that are
//! not indented, ragged keys, and a comma too many or too few. Complex keys are taken for text.

use super::{Escapes, Kind, MATRIX_KEYS, Tag, Tree};
use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::text::lines::{offset_in, split_line};
use crate::text::numbers::syntax;

const LINE_ENDS: [char; 2] = ['\n', '\r'];
const FLOW_MARKS: [char; 5] = [',', '[', ']', '{', '}'];

/// What a block hangs from.
#[derive(Clone, Copy)]
enum Parent {
    Document,
    /// A key in this column.
    Key(usize),
    /// A dash in this column.
    Dash(usize),
}

impl Parent {
    fn is_left_of(self, column: usize) -> bool {
        match self {
            Self::Document => true,
            Self::Key(own) | Self::Dash(own) => own < column,
        }
    }
}

struct Parser<'a, 't> {
    tree: &'t mut Tree<'a>,
    rest: &'a str,
    /// The length of `rest` where its line started.
    line_start: usize,
    /// Whether a key may stand here, as at the start of a line.
    is_fresh: bool,
    /// Whether the whole document is in brackets. Then `//` cannot start a path.
    is_json: bool,
    anchors: Buffer<(&'a str, usize)>,
}

pub(super) fn parse(tree: &mut Tree<'_>) -> Result<()> {
    // A dictionary copied from a program may still have its name.
    let is_name = |name: &str| name.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    let assigned = tree.source.split_once('=').filter(|(name, _)| is_name(name));
    let (rest, anchors) = (assigned.map_or(tree.source, |parts| parts.1), Buffer::new());
    let mut parser =
        Parser { tree, rest, line_start: rest.len(), is_fresh: true, is_json: false, anchors };
    loop {
        parser.skip()?;
        if parser.rest.is_empty() {
            return Ok(());
        } else if parser.is_at_marker() {
            parser.take(3);
        } else {
            parser.branch(&parser.rest[..0], Parent::Document)?;
        }
    }
}

fn ends_word(after: &str) -> bool {
    after.chars().next().is_none_or(char::is_whitespace)
}

/// The length, with its quotes, of the string that `text` starts with, if it is closed.
fn quoted_len(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match (bytes[0], bytes.get(at..)?) {
            (b'"', [b'\\', ..]) | (b'\'', [b'\'', b'\'', ..]) => at += 2,
            (quote, [byte, ..]) if *byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
}

impl<'a> Parser<'a, '_> {
    fn take(&mut self, len: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        self.is_fresh = false;
        taken
    }

    fn column(&self) -> usize {
        self.line_start - self.rest.len()
    }

    fn is_at_marker(&self) -> bool {
        let after = self.rest.strip_prefix("---").or_else(|| self.rest.strip_prefix("..."));
        self.is_fresh && after.is_some_and(|after| self.column() == 0 && ends_word(after))
    }

    fn unclosed(&self, start: &str) -> Error {
        syntax(self.tree.source, start, format_args!("this is never closed; is the text cut off?"))
    }

    /// Passes spaces, comments, directives and Markdown's fences.
    fn skip(&mut self) -> Result<()> {
        loop {
            let after = self.rest.trim_start();
            if let Some(end) = self.rest[..self.rest.len() - after.len()].rfind(LINE_ENDS) {
                (self.line_start, self.is_fresh) = (self.rest.len() - end - 1, true);
            }
            let has_slashes = self.is_fresh || self.is_json;
            self.rest = if after.starts_with('#')
                || (self.is_fresh && (after.starts_with('%') || after.starts_with("```")))
                || (has_slashes && after.starts_with("//"))
            {
                &after[split_line(after).0.len()..]
            } else if has_slashes && after.starts_with("/*") {
                after.split_once("*/").ok_or_else(|| self.unclosed(after))?.1
            } else {
                self.rest = after;
                return Ok(());
            };
        }
    }

    /// Where unquoted text ends, and whether a colon that `is_separator` accepts ends it.
    fn plain_end(&self, in_flow: bool, is_separator: fn(&str) -> bool) -> (usize, bool) {
        let mut follows_space = false;
        for (at, c) in self.rest.char_indices() {
            let from = &self.rest[at..];
            if c == ':' && is_separator(&from[1..]) {
                return (at, true);
            } else if LINE_ENDS.contains(&c)
                || (in_flow && FLOW_MARKS.contains(&c))
                || (follows_space && c == '#')
                || (self.is_json && (from.starts_with("//") || from.starts_with("/*")))
            {
                return (at, false);
            }
            follows_space = c.is_whitespace();
        }
        (self.rest.len(), false)
    }

    /// The key that stands here, and its length with the colon. OpenCV needs no space after that,
    /// but a drive or a URL is no key.
    fn key(&self, in_flow: bool) -> Option<(&'a str, usize)> {
        if self.rest.starts_with(['"', '\'']) {
            let len = quoted_len(self.rest)?;
            let after = self.rest[len..].trim_start().strip_prefix(':')?;
            return Some((&self.rest[1..len - 1], self.rest.len() - after.len()));
        } else if self.rest.starts_with(['[', '{', '&', '!', '*', ':']) {
            return None;
        }
        let (len, is_key) = self.plain_end(in_flow, |after| !after.starts_with(['/', '\\']));
        is_key.then(|| (self.rest[..len].trim_end(), len + 1))
    }

    fn branch(&mut self, key: &'a str, parent: Parent) -> Result<()> {
        self.tree.begin(key)?;
        self.block(parent, MATRIX_KEYS.contains(&key))?;
        self.tree.end_merging()
    }

    /// Parses all that belongs to the branch that has just begun.
    fn block(&mut self, parent: Parent, is_in_matrix: bool) -> Result<()> {
        let is_member = matches!(parent, Parent::Key(_));
        let (mut has_value, mut is_text, mut is_flat) = (false, false, !is_in_matrix);
        loop {
            self.skip()?;
            if self.rest.is_empty() || self.is_at_marker() {
                return Ok(());
            }
            let (column, may_nest) = (self.column(), self.is_fresh || !is_member);
            let is_inside = parent.is_left_of(column);
            let is_dash = self.rest.strip_prefix('-').is_some_and(ends_word);
            if is_text && is_inside && is_member && !self.plain_end(false, ends_word).1 {
                self.plain(false)?;
            } else if may_nest && is_dash {
                // The dashes of a key's list may stand in the key's own column.
                if !(is_inside || is_member && !has_value && parent.is_left_of(column + 1)) {
                    return Ok(());
                }
                let dash = self.take(1);
                self.branch(&dash[..0], Parent::Dash(column))?;
                is_flat = false;
            } else if let Some((key, len)) = may_nest.then(|| self.key(false)).flatten() {
                // A matrix keeps its members even if pasting has lost their indentation.
                is_flat &= !is_inside && MATRIX_KEYS.contains(&key) && !has_value;
                if !is_flat && (!is_inside || is_member && has_value) {
                    return Ok(());
                }
                self.take(len);
                self.branch(key, Parent::Key(column))?;
            } else if self.property()? {
                is_text = false;
            } else {
                has_value = true;
                is_text = self.block_value(parent)?;
            }
        }
    }

    /// Parses a value outside brackets, and returns whether it is plain text, which may go on.
    fn block_value(&mut self, parent: Parent) -> Result<bool> {
        if self.rest.starts_with(['|', '>']) {
            return self.literal(parent).map(|()| false);
        }
        self.is_json = matches!(parent, Parent::Document) && self.rest.starts_with(['[', '{']);
        if !self.delimited()? {
            return self.plain(false).map(|()| true);
        }
        self.rest = self.rest.trim_start_matches([',', ';']);
        self.is_fresh = true;
        Ok(false)
    }

    /// Parses a tag or an anchor, if one stands here.
    fn property(&mut self) -> Result<bool> {
        if !self.rest.starts_with(['!', '&']) {
            return Ok(false);
        }
        let word = self.take(self.name_len());
        match word.strip_prefix('&') {
            Some(name) => self.anchors.push((name, self.tree.current()))?,
            None => self.tree.set_kind(Kind::Branch(Tag::named(word))),
        }
        Ok(true)
    }

    fn name_len(&self) -> usize {
        let is_end = |c: char| c.is_whitespace() || FLOW_MARKS.contains(&c);
        self.rest.find(is_end).unwrap_or(self.rest.len())
    }

    /// Parses brackets, a quoted string or an alias, if one stands here.
    fn delimited(&mut self) -> Result<bool> {
        match self.rest.as_bytes().first() {
            Some(b'[') => self.flow(']')?,
            Some(b'{') => self.flow('}')?,
            Some(b'"') => self.quoted(Escapes::Backslash)?,
            Some(b'\'') => self.quoted(Escapes::DoubledQuote)?,
            Some(b'*') => {
                let name = &self.rest[1..self.name_len()];
                self.tree.spend(self.anchors.len(), name)?;
                let anchor = self.anchors.iter().rfind(|anchor| anchor.0 == name);
                let Some(&(_, anchor)) = anchor else { return Ok(false) };
                self.tree.alias(anchor, name)?;
                self.take(1 + name.len());
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn quoted(&mut self, escapes: Escapes) -> Result<()> {
        let len = quoted_len(self.rest).ok_or_else(|| self.unclosed(self.rest))?;
        let string = self.take(len);
        // A stray quote has swallowed the lines up to the start of the next string.
        let is_ended = ends_word(self.rest) || self.rest.starts_with([',', ']', '}']);
        if !is_ended && string.contains(LINE_ENDS) {
            return Err(self.unclosed(string));
        }
        self.tree.scalar(&string[1..len - 1], escapes)
    }

    /// Parses unquoted text, up to the end of its line or a further key.
    fn plain(&mut self, in_flow: bool) -> Result<()> {
        let (end, has_key) = self.plain_end(in_flow, ends_word);
        let len = if has_key { self.rest[..end].rfind([' ', '\t']).unwrap_or(0) } else { end };
        if len == 0 && has_key && !in_flow && !self.is_fresh {
            self.is_fresh = true;
            return Ok(());
        }
        // It takes a character at least, so that parsing goes on.
        let first = self.rest.chars().next().map_or(0, char::len_utf8);
        let text = self.take(if len == 0 { end.max(first) } else { len });
        self.is_fresh = has_key;
        self.tree.scalar(text.trim_end(), Escapes::None)
    }

    /// Parses the indented lines after `|` or `>`.
    fn literal(&mut self, parent: Parent) -> Result<()> {
        let body = &self.rest[split_line(self.rest).0.len()..];
        let (mut rest, mut len) = (body, 0);
        while !rest.is_empty() {
            let (line, after) = split_line(rest);
            let content = line.trim_start();
            if !content.is_empty() && !parent.is_left_of(line.len() - content.len()) {
                break;
            }
            (rest, len) = (after, offset_in(body, line) + line.len());
        }
        self.rest = body;
        let text = self.take(len);
        self.tree.scalar(text.trim(), Escapes::None)
    }

    /// Parses a list or a map in brackets.
    fn flow(&mut self, close: char) -> Result<()> {
        // A list of plain numbers stays one scalar, since a calibration may hold thousands.
        let is_numeric = |c: char| c.is_ascii_whitespace() || "0123456789+-.eE,".contains(c);
        let start = self.take(1);
        let after = self.rest.trim_start_matches(is_numeric);
        if close == ']' && after.starts_with(close) {
            let list = self.take(self.rest.len() - after.len());
            self.take(1);
            return self.tree.scalar(list.trim(), Escapes::None);
        }
        loop {
            self.skip()?;
            if self.rest.starts_with(close) {
                self.take(1);
                return Ok(());
            } else if self.rest.starts_with(',') {
                self.take(1);
            } else if self.rest.is_empty() || self.rest.starts_with([']', '}']) {
                return Err(self.unclosed(start));
            } else {
                self.flow_entry()?;
            }
        }
    }

    fn flow_entry(&mut self) -> Result<()> {
        let (key, len) = self.key(true).unwrap_or((&self.rest[..0], 0));
        self.take(len);
        self.tree.begin(key)?;
        self.skip()?;
        while self.property()? {
            self.skip()?;
        }
        let is_empty = self.rest.is_empty() || self.rest.starts_with([',', ']', '}']);
        if !is_empty && !self.delimited()? {
            self.plain(true)?;
        }
        self.tree.end_merging()
    }
}
