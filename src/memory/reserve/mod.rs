//! Turns a failed allocation of a big integer into a status.
//!
//! Big integers take their memory from the global allocator, and cannot survive a refusal. The C
//! library owns that allocator. Before it computes with big integers it sets a reserve aside, which
//! serves whatever is refused. From then on every [`check`] fails, so the call ends and frees all
//! that it made. The reserve therefore has to last only from one check to the next.
//!
//! Under any other allocator, all of this does nothing.

#[cfg(all(feature = "freestanding", not(feature = "std")))]
pub(crate) mod freestanding;
#[cfg(feature = "std")]
pub(super) mod hosted;

#[cfg(all(feature = "freestanding", not(feature = "std")))]
use freestanding as allocator;
#[cfg(feature = "std")]
use hosted as allocator;

#[cfg(not(any(feature = "freestanding", feature = "std")))]
mod allocator {
    pub const MAY_BE_OURS: bool = false;
    pub fn enter() {}
    pub fn leave() {}
    #[inline]
    pub fn is_tapped() -> bool {
        false
    }
    #[inline]
    pub fn set_aside(_bytes: usize) -> crate::memory::Fallible<()> {
        Ok(())
    }
}

use super::{Fallible, OutOfMemory};
use crate::error::Result;
pub(crate) use allocator::MAY_BE_OURS;
#[cfg(feature = "std")]
pub(crate) use hosted::is_ours;

/// The reserve holds this many of the longest numbers. Between two checks, the code may make a few
/// dozen, or one that is twenty times as long, with the scratch space of their arithmetic.
const NUMBERS: usize = 128;
/// What a number takes beside its digits: spare capacity, and the rounding of its block.
const OVERHEAD: usize = 64;

/// Fails once the reserve has been tapped.
#[inline]
pub(crate) fn check() -> Fallible<()> {
    if allocator::is_tapped() { Err(OutOfMemory) } else { Ok(()) }
}

/// As [`check`], and fits the reserve to numbers of `bits` bits for the rest of the call. It must
/// precede the first arithmetic, and follow each step of a loop that keeps what it computes.
#[cfg_attr(not(feature = "rational"), expect(dead_code))]
#[inline]
pub(crate) fn cover(bits: usize) -> Fallible<()> {
    check()?;
    // Powers of two keep the reserve from growing at every step.
    allocator::set_aside((bits / 8 + OVERHEAD).next_power_of_two().saturating_mul(NUMBERS))
}

/// Runs a call from C. Whatever went wrong after the reserve was tapped, the cause is memory.
pub(crate) fn during_call(call: impl FnOnce() -> Result<()>) -> Result<()> {
    allocator::enter();
    let outcome = call().map_err(|error| check().map_or_else(Into::into, |()| error));
    allocator::leave();
    outcome
}
