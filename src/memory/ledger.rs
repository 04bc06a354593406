//! Counts the bytes that a thread holds, to enforce a limit for each call. Without `std`
//! there is no thread-local storage, and the size of the heap is the only limit.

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
        if reserve::IS_OURS {
            return reserve::check();
        }
        let bytes = isize::try_from(bytes).map_err(|_| super::OutOfMemory)?;
        add(bytes - self.bytes)?;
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
            undo(bytes);
        }
        if !reserve::IS_OURS {
            release(self.bytes);
        }
    }
}

/// Counts more bytes as held, unless that passes the limit.
#[cfg(feature = "std")]
#[inline]
pub(super) fn add(bytes: isize) -> Fallible<()> {
    let mut ledger = LEDGER.get();
    ledger.held = ledger.held.saturating_add(bytes);
    if bytes > 0 && ledger.held > ledger.ceiling {
        return Err(super::OutOfMemory);
    }
    ledger.peak = ledger.peak.max(ledger.held);
    LEDGER.set(ledger);
    Ok(())
}

/// Takes back what [`add`] counted.
#[cfg(feature = "std")]
#[inline]
pub(super) fn undo(bytes: isize) {
    let ledger = LEDGER.get();
    LEDGER.set(Ledger { held: ledger.held.saturating_sub(bytes), ..ledger });
}

/// `held` drifts when values move between threads, so only its changes mean anything.
#[cfg(feature = "std")]
#[derive(Clone, Copy)]
struct Ledger {
    held: isize,
    peak: isize,
    ceiling: isize,
}

#[cfg(feature = "std")]
std::thread_local! {
    static LEDGER: core::cell::Cell<Ledger> =
        const { core::cell::Cell::new(Ledger { held: 0, peak: 0, ceiling: isize::MAX }) };
}

/// Runs `work`, in which the library may hold at most `bytes` more than it does now on this
/// thread. Big integers count only in the C library, which owns its allocator.
#[cfg(feature = "std")]
pub fn with_limit<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    struct Restore(Ledger);
    impl Drop for Restore {
        fn drop(&mut self) {
            let (Ledger { held, peak, ceiling }, inner) = (self.0, LEDGER.get());
            let peak = peak.max(held.saturating_add(inner.peak));
            LEDGER.set(Ledger { held: held.saturating_add(inner.held), peak, ceiling });
        }
    }
    let outer = Restore(LEDGER.get());
    let room = match outer.0.ceiling {
        isize::MAX => isize::MAX,
        ceiling => ceiling.saturating_sub(outer.0.held),
    };
    LEDGER.set(Ledger {
        held: 0,
        peak: 0,
        ceiling: room.min(bytes.try_into().unwrap_or(isize::MAX)),
    });
    work()
}

/// Runs `work`, and also returns the most bytes that it held at once, as [`with_limit`] counts.
#[cfg(feature = "std")]
pub fn with_peak<T>(work: impl FnOnce() -> T) -> (T, usize) {
    with_limit(usize::MAX, || (work(), LEDGER.get().peak.unsigned_abs()))
}
