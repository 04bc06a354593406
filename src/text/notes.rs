//! What a reader left out or assumed.

use crate::memory::{Buffer, Fallible, Text};
use core::cell::RefCell;
use core::fmt;

/// Something that a reader left out or assumed. It displays as one line, such as
/// ``line 1: left out the title `Cup` ``, which stands for all cases of its kind.
#[derive(Debug, PartialEq, Eq)]
pub struct Note {
    kind: &'static str,
    first: Text,
    others: usize,
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.others {
            0 => write!(out, "{}", self.first),
            others => write!(out, "{}, and {others} more", self.first),
        }
    }
}

/// The notes on one text.
#[derive(Default)]
pub(super) struct Notes(RefCell<Buffer<Note>>);

impl Notes {
    /// Counts a case of its `kind`. Only the first is described.
    pub fn add(
        &self,
        kind: &'static str,
        describe: impl FnOnce() -> Fallible<Text>,
    ) -> Fallible<()> {
        if let Some(note) = self.0.borrow_mut().iter_mut().find(|note| note.kind == kind) {
            note.others += 1;
            return Ok(());
        }
        let first = describe()?;
        self.0.borrow_mut().push(Note { kind, first, others: 0 })
    }

    pub fn take(&self) -> Buffer<Note> {
        self.0.take()
    }
}
