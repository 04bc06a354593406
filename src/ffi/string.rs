//! Text into and out of the library.

use super::pointer::{bytes, optional_str};
use crate::control::{Control, Stage, WorkCounter};
use crate::error::Result;
use crate::memory::{OutOfMemory, Text};
use crate::text::ReadOptions;
use alloc::boxed::Box;
use core::ffi::c_char;
use core::fmt::{self, Display, Write};

/// A UTF-8 text that the library made.
pub struct pm_string(Text);

impl pm_string {
    pub(super) fn of(value: impl Display) -> Result<Self> {
        Ok(Self(Text::of(format_args!("{value}\0"))?))
    }

    /// As [`Self::of`], with progress.
    #[cfg_attr(not(feature = "rational"), allow(dead_code))]
    pub(super) fn of_with(value: impl Display, control: &mut Control<'_>) -> Result<Self> {
        control.report(Stage::Reading, 0, 0)?;
        let mut out = CountedText { text: Text::new(), counter: control.work() };
        let written = write!(out, "{value}\0");
        out.counter.check()?;
        Ok(written.map(|()| Self(out.text)).map_err(|_| OutOfMemory)?)
    }
}

struct CountedText<'a> {
    text: Text,
    counter: &'a WorkCounter<'a>,
}

impl Write for CountedText<'_> {
    fn write_str(&mut self, part: &str) -> fmt::Result {
        /// The work of a byte of the longest numbers.
        const WORK: usize = 64;
        self.counter.add(WORK * part.len()).map_err(|_| fmt::Error)?;
        self.text.write_str(part)
    }
}

/// The text with a NUL at its end, valid until it is freed. "" for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_string_data(string: Option<&pm_string>) -> *const c_char {
    string.map_or(c"".as_ptr(), |string| string.0.as_str().as_ptr().cast())
}

/// The number of bytes before the NUL. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_string_length(string: Option<&pm_string>) -> usize {
    string.map_or(0, |string| string.0.as_str().len() - 1)
}

/// Frees a text.
#[unsafe(no_mangle)]
pub extern "C" fn pm_string_free(string: Option<Box<pm_string>>) {
    drop(string);
}

/// The arguments `text`, `length` and `variables` of a `_parse` function.
///
/// # Safety
/// They follow the header's conventions for text.
pub(super) unsafe fn source<'a>(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
) -> Result<(&'a [u8], ReadOptions<'a>)> {
    // SAFETY: promised by the caller.
    let (text, variables) =
        unsafe { (bytes(text, length, "text")?, optional_str(variables, "variables")?) };
    Ok((text, ReadOptions::default().with_variables(variables)))
}
