//! Fallible allocation. Everything that the library allocates goes through here, so that
//! running out of memory is a status and never an abort.

mod buffer;
mod charge;
mod hash_table;
#[cfg(any(test, feature = "std", feature = "freestanding"))]
#[cfg_attr(feature = "std", allow(dead_code))] // A reserve needs only part of it.
pub(crate) mod heap;
#[cfg(feature = "std")]
mod ledger;
pub(crate) mod reserve;
mod text;

pub use buffer::{Buffer, IntoIter};
pub(crate) use charge::Charge;
pub(crate) use hash_table::{HashTable, hash};
#[cfg(feature = "std")]
pub use ledger::{with_limit, with_peak};
#[cfg(feature = "std")]
#[doc(hidden)]
pub use reserve::hosted::GuardedAllocator;
pub use text::Text;

use crate::error::{Error, error};

/// An allocation failed, or would have passed the memory limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// The result of a call that fails only for lack of memory.
pub type Fallible<T> = Result<T, OutOfMemory>;

impl From<OutOfMemory> for Error {
    #[cold]
    fn from(_: OutOfMemory) -> Self {
        error!(OutOfMemory, "{OutOfMemory}")
    }
}

impl core::fmt::Display for OutOfMemory {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.write_str("out of memory: an allocation failed or passed the memory limit")
    }
}

impl core::error::Error for OutOfMemory {}
