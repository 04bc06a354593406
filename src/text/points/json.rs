//! Walks JSON, or Python's dictionaries, without building it: a value is a slice of the text.

use crate::error::Result;
use crate::memory::Buffer;
use crate::text::lines::head;
use crate::text::source::Source;

/// Whether the text starts with an object, or with a list of them.
pub(super) fn has_objects(text: &str) -> bool {
    let start = head(text, 256).trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    start.strip_prefix('{').is_some_and(|inner| inner.trim_start().starts_with(['"', '\'']))
}

/// A key, which is empty in a list, and its value. Strings have lost their quotes.
pub(super) type Member<'a> = (&'a str, &'a str);

/// The members of an object or a list, or the values of a whole text.
pub(super) struct Members<'a> {
    source: Source<'a>,
    rest: &'a str,
    has_keys: bool,
    /// Whether a comma stands between two.
    has_commas: bool,
}

impl<'a> Members<'a> {
    pub fn of_text(source: Source<'a>) -> Self {
        Self { source, rest: source.text, has_keys: false, has_commas: false }
    }

    pub fn of(source: Source<'a>, value: &'a str) -> Result<Self> {
        match value.as_bytes() {
            [open @ b'{', .., b'}'] | [open @ b'[', .., b']'] => Ok(Self {
                source,
                rest: &value[1..value.len() - 1],
                has_keys: *open == b'{',
                has_commas: true,
            }),
            _ => Err(source.syntax(value, "a list or an object must stand here")),
        }
    }

    pub fn all(self) -> Result<Buffer<Member<'a>>> {
        Buffer::try_collect(self)
    }

    fn skip_spaces(&mut self) -> Result<()> {
        while self.rest.starts_with([' ', '\t', '\n', '\r']) {
            self.source.counter.add_bytes(1)?;
            self.rest = &self.rest[1..];
        }
        Ok(())
    }

    fn expect(&mut self, mark: char) -> Result<()> {
        let missing = || self.source.syntax(self.rest, format_args!("a `{mark}` is missing here"));
        self.rest = self.rest.strip_prefix(mark).ok_or_else(missing)?;
        self.skip_spaces()
    }

    fn take_value(&mut self) -> Result<&'a str> {
        let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
        let mut len = self.rest.len();
        for (at, byte) in self.rest.bytes().enumerate() {
            self.source.counter.add_bytes(1)?;
            match (quote, byte) {
                (Some(_), _) if is_escaped => is_escaped = false,
                (Some(_), b'\\') => is_escaped = true,
                (Some(open), _) => quote = Some(open).filter(|&open| open != byte),
                (None, b'"' | b'\'') => quote = Some(byte),
                (None, b'[' | b'{') => depth += 1,
                (None, b']' | b'}') if depth > 0 => depth -= 1,
                (None, b',' | b':' | b']' | b'}' | b' ' | b'\t' | b'\n' | b'\r') if depth == 0 => {
                    len = at;
                    break;
                }
                _ => {}
            }
        }
        if depth > 0 || quote.is_some() {
            return Err(self
                .source
                .syntax(self.rest, "this is never closed; is the text cut off?"));
        } else if len == 0 {
            return Err(self.source.syntax(self.rest, "a value is missing here"));
        }
        let value;
        (value, self.rest) = self.rest.split_at(len);
        self.skip_spaces()?;
        let inside = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
        Ok(inside('"').or_else(|| inside('\'')).unwrap_or(value))
    }

    fn take_member(&mut self) -> Result<Option<Member<'a>>> {
        self.skip_spaces()?;
        if self.rest.is_empty() {
            return Ok(None);
        }
        let mut key = "";
        if self.has_keys {
            key = self.take_value()?;
            self.expect(':')?;
        }
        let value = self.take_value()?;
        if self.has_commas && !self.rest.is_empty() {
            self.expect(',')?;
        }
        Ok(Some((key, value)))
    }
}

impl<'a> Iterator for Members<'a> {
    type Item = Result<Member<'a>>;
    fn next(&mut self) -> Option<Self::Item> {
        self.take_member().transpose()
    }
}

/// The value for a key.
pub(super) fn get<'a>(members: &[Member<'a>], key: &str) -> Option<&'a str> {
    members.iter().find(|member| member.0 == key).map(|member| member.1)
}
