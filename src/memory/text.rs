//! A string whose every allocation can fail.

use super::{Charge, Fallible, OutOfMemory};
use alloc::string::String;
use core::fmt::{self, Write};

/// A growable UTF-8 string. Writing to it fails only for lack of memory.
#[derive(Debug, Default)]
pub struct Text {
    string: String,
    charge: Charge,
}

impl Text {
    /// An empty text, which holds no memory.
    pub const fn new() -> Self {
        Self { string: String::new(), charge: Charge::new() }
    }

    /// What `value` displays as.
    pub fn of(value: impl fmt::Display) -> Fallible<Self> {
        let mut text = Self::new();
        write!(text, "{value}").map_err(|_| OutOfMemory)?;
        Ok(text)
    }

    /// Appends a string.
    #[inline]
    #[allow(clippy::disallowed_methods, reason = "there is room by then")]
    pub fn push_str(&mut self, text: &str) -> Fallible<()> {
        if self.string.capacity() - self.string.len() < text.len() {
            self.grow(text.len())?;
        }
        self.string.push_str(text);
        Ok(())
    }

    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Fallible<()> {
        let (len, old) = (self.string.len(), self.string.capacity());
        let capacity = len.checked_add(additional).ok_or(OutOfMemory)?.max(old.saturating_mul(2));
        self.charge.set(capacity)?;
        let grown = self.string.try_reserve_exact(capacity - len);
        self.charge.set(self.string.capacity())?;
        grown.map_err(|_| OutOfMemory)
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.string
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.string == other.string
    }
}

impl Eq for Text {}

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
