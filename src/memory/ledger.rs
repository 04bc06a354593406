//! Counts the bytes that a thread holds, to enforce a limit for each call.

use super::Fallible;

/// Counts more bytes as held, unless that passes the limit.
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
#[inline]
pub(super) fn undo(bytes: isize) {
    let ledger = LEDGER.get();
    LEDGER.set(Ledger { held: ledger.held.saturating_sub(bytes), ..ledger });
}

/// `held` drifts when values move between threads, so only its changes mean anything.
#[derive(Clone, Copy)]
struct Ledger {
    held: isize,
    peak: isize,
    ceiling: isize,
}

std::thread_local! {
    static LEDGER: core::cell::Cell<Ledger> =
        const { core::cell::Cell::new(Ledger { held: 0, peak: 0, ceiling: isize::MAX }) };
}

/// Runs `work`, in which the library may hold at most `bytes` more than it does now on this
/// thread. Big integers count only in the C library, which owns its allocator.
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
pub fn with_peak<T>(work: impl FnOnce() -> T) -> (T, usize) {
    with_limit(usize::MAX, || (work(), LEDGER.get().peak.unsigned_abs()))
}
