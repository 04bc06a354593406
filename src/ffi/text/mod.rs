//! What the readers offer beyond the plain `_parse` functions.

pub mod describe;
pub mod parse;
pub mod points;

pub use describe::*;
pub use parse::*;
pub use points::*;

use super::boundary::create;
use super::options::{pm_options, with_options};
use super::status::pm_status;
use super::string::{pm_string, source};
use crate::control::Control;
use crate::error::Result;
use crate::text::{Note, ReadOptions};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::fmt::{self, Display};
use core::mem::MaybeUninit;

/// Runs a C function that makes the handle `name` from the arguments `text`, `length` and
/// `variables`.
///
/// # Safety
/// The arguments follow the header's conventions for text and for options.
unsafe fn read<T>(
    (text, length, variables): (*const c_char, usize, *const c_char),
    options: *const pm_options,
    (out, name): (Option<&mut MaybeUninit<Box<T>>>, &str),
    work: impl FnOnce(&[u8], &ReadOptions<'_>, &mut Control<'_>) -> Result<T>,
) -> pm_status {
    // SAFETY: promised by the caller.
    create(out, name, || unsafe {
        let (text, reading) = source(text, length, variables)?;
        with_options(options, |control| work(text, &reading, control))
    })
}

/// The notes, each with a line break after it.
fn lines(notes: &[Note]) -> Result<pm_string> {
    struct Lines<'a>(&'a [Note]);
    impl Display for Lines<'_> {
        fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.iter().try_for_each(|note| writeln!(out, "{note}"))
        }
    }
    pm_string::of(Lines(notes))
}
