//! What every call from C passes through: a failure becomes a status and the last error.

use super::pointer::{handle, required};
use super::status::{pm_status, record};
use crate::error::Result;
use crate::memory::reserve;
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// Runs the body of a C function.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> pm_status {
    let mut body = Some(body);
    run_guarded(&mut || body.take().map_or(Ok(()), |body| body()))
}

/// Not generic, so that all C functions share one copy.
#[inline(never)]
fn run_guarded(body: &mut dyn FnMut() -> Result<()>) -> pm_status {
    record(&reserve::during_call(|| catch_panic(body)))
}

#[cfg(not(feature = "std"))]
fn catch_panic(body: impl FnOnce() -> Result<()>) -> Result<()> {
    body()
}

#[cfg(feature = "std")]
fn catch_panic(body: impl FnOnce() -> Result<()>) -> Result<()> {
    use crate::error::{Error, error};
    std::thread_local! {
        static FAULT: core::cell::Cell<Option<Error>> = const { core::cell::Cell::new(None) };
    }
    // The C library has Rust's runtime to itself, so it can keep a panic from being printed.
    if reserve::is_ours() {
        static SILENCED: spin::Once = spin::Once::new();
        #[expect(clippy::disallowed_methods, reason = "a box of no size allocates nothing")]
        SILENCED.call_once(|| {
            std::panic::set_hook(Box::new(|fault| {
                FAULT.set(Some(error!(Internal, "a fault in planarmap: it {fault}")));
            }));
        });
    }
    std::panic::catch_unwind(core::panic::AssertUnwindSafe(body)).unwrap_or_else(|_| {
        Err(FAULT.take().unwrap_or_else(|| error!(Internal, "a fault in planarmap: it panicked")))
    })
}

/// Runs a C function with one output, which is checked first and written only on success.
pub(super) fn give<T>(
    out: Option<&mut MaybeUninit<T>>,
    name: &str,
    body: impl FnOnce() -> Result<T>,
) -> pm_status {
    guard(|| {
        let (out, value) = (required(out, name)?, body()?);
        // Nothing that the reserve served may leave the call.
        reserve::check()?;
        out.write(value);
        Ok(())
    })
}

/// As [`give`], where the output is a new handle.
pub(super) fn create<T>(
    out: Option<&mut MaybeUninit<Box<T>>>,
    name: &str,
    body: impl FnOnce() -> Result<T>,
) -> pm_status {
    give(out, name, || handle(body()?))
}
