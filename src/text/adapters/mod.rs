//! Rewrites what programs and people write into the plain notation of the core.
//!
//! There are three passes: `screen` puts each formula on one line, `session` takes prompts and
//! chatter away, and `notation` rewrites comments, operators and indices. What is particular to a
//! program is in its file in `programs`. Whatever no adapter knows passes through, for the core
//! to refuse in its place.

mod comments;
mod display;
mod notation;
mod programs;
mod prompt;
mod screen;
mod session;

use super::source::Source;
use crate::error::Result;
use crate::memory::Text;
pub(super) use notation::{fold, is_invisible};
pub(super) use programs::opens_declaration;

/// Whether long lines may have been cut anywhere, as a terminal or a mail program cuts them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapping {
    Marked,
    Anywhere,
}

/// Calls `read` with the plain form of a text. It has only spaces and LF for white space, `^` or
/// `**` for powers and `_` for indices.
pub(super) fn with_plain<T>(
    written: Source<'_>,
    wrapping: Wrapping,
    read: impl FnOnce(Source<'_>) -> Result<T>,
) -> Result<T> {
    let [flat, bare, plain] = &mut [const { Text::new() }; 3];
    let flat = written.rewritten(screen::flatten, flat)?;
    let bare = flat.rewritten(session::strip, bare)?;
    read(match wrapping {
        Wrapping::Marked => bare.rewritten(notation::rewrite::<false>, plain)?,
        Wrapping::Anywhere => bare.rewritten(notation::rewrite::<true>, plain)?,
    })
}
