//! What a buffer owes to the ledger. Without `std` there is no ledger, and the size of the heap is
//! the only limit.

#[cfg(feature = "std")]
use super::ledger;
use super::{Fallible, reserve};

/// Bytes that count against the memory limit until this is dropped.
#[derive(Debug, Default)]
pub(crate) struct Charge {
    #[cfg(feature = "std")]
    bytes: isize,
}

impl Charge {
    pub(crate) const fn new() -> Self {
        Self {
            #[cfg(feature = "std")]
            bytes: 0,
        }
    }

    /// Changes the amount. Call it before allocating.
    #[cfg(feature = "std")]
    pub(crate) fn set(&mut self, bytes: usize) -> Fallible<()> {
        // The library's own allocator keeps the ledger itself, big integers included.
        if reserve::is_ours() {
            return reserve::check();
        }
        let bytes = isize::try_from(bytes).map_err(|_| super::OutOfMemory)?;
        ledger::add(bytes - self.bytes)?;
        self.bytes = bytes;
        Ok(())
    }

    #[cfg(not(feature = "std"))]
    pub(crate) fn set(&mut self, _bytes: usize) -> Fallible<()> {
        reserve::check()
    }
}

#[cfg(feature = "std")]
impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        // A copy wherever a buffer is dropped would cost more than the call.
        #[inline(never)]
        fn release(bytes: isize) {
            if !reserve::is_ours() {
                ledger::undo(bytes);
            }
        }
        release(self.bytes);
    }
}
