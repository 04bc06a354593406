//! A string whose every allocation can fail.

use super::{Buffer, Fallible, OutOfMemory};
use core::fmt::{self, Write};

/// A growable UTF-8 string. Writing to it fails only for lack of memory.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Text(Buffer<u8>);

impl Text {
    /// An empty text, which holds no memory.
    pub const fn new() -> Self {
        Self(Buffer::new())
    }

    /// What `value` displays as.
    pub fn of(value: impl fmt::Display) -> Fallible<Self> {
        let mut text = Self::new();
        write!(text, "{value}").map_err(|_| OutOfMemory)?;
        Ok(text)
    }

    /// Appends a string.
    pub fn push_str(&mut self, text: &str) -> Fallible<()> {
        self.0.extend_from_slice(text.as_bytes())
    }

    /// The text, in time proportional to its length.
    pub fn as_str(&self) -> &str {
        // Only whole strings are ever appended.
        core::str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text).map_err(|_| fmt::Error)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}
