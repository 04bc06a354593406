//! Statuses, the reasons for "no map", and the last error.

use crate::error::{MESSAGE_CAPACITY, Reason, Result, Status};
use core::ffi::c_char;

/// How a call ended: `PM_OK` or one of the numbers after it. Later versions may add numbers.
pub type pm_status = i32;

/// Success.
pub const PM_OK: pm_status = 0;
/// No generic planar map, over any extension of the field, branches along the curve.
pub const PM_NO_MAP: pm_status = 1;
/// An argument is not what the function takes.
pub const PM_INVALID_INPUT: pm_status = 2;
/// A pointer was NULL.
pub const PM_NULL_POINTER: pm_status = 3;
/// The modulus is not a prime from 5 to below 2^63.
pub const PM_INVALID_MODULUS: pm_status = 4;
/// A text could not be read.
pub const PM_SYNTAX: pm_status = 5;
/// An allocation failed, or would have passed the memory limit.
pub const PM_OUT_OF_MEMORY: pm_status = 6;
/// The progress callback asked to stop.
pub const PM_CANCELLED: pm_status = 7;
/// Neither an answer nor a proof that there is none was found within the limits.
pub const PM_UNDECIDED: pm_status = 8;
/// The input is larger than a stated limit.
pub const PM_LIMIT_EXCEEDED: pm_status = 9;
/// The field has too few elements for this input.
pub const PM_FIELD_TOO_SMALL: pm_status = 10;
/// A map exists over an extension of the rationals, but none over the rationals.
pub const PM_NO_RATIONAL_MAP: pm_status = 11;
/// No map fits the samples to within their noise.
pub const PM_NO_FIT: pm_status = 12;
/// Fitting at this degree needs a starting map.
pub const PM_GUESS_NEEDED: pm_status = 13;
/// A fault in the library.
pub const PM_INTERNAL: pm_status = 14;
/// The input does not determine the answer: quite different ones fit it equally well.
pub const PM_AMBIGUOUS: pm_status = 15;

const _: () = {
    assert!(PM_OK == Status::Ok as i32);
    assert!(PM_NO_MAP == Status::NoMap as i32);
    assert!(PM_INVALID_INPUT == Status::InvalidInput as i32);
    assert!(PM_NULL_POINTER == Status::NullPointer as i32);
    assert!(PM_INVALID_MODULUS == Status::InvalidModulus as i32);
    assert!(PM_SYNTAX == Status::Syntax as i32);
    assert!(PM_OUT_OF_MEMORY == Status::OutOfMemory as i32);
    assert!(PM_CANCELLED == Status::Cancelled as i32);
    assert!(PM_UNDECIDED == Status::Undecided as i32);
    assert!(PM_LIMIT_EXCEEDED == Status::LimitExceeded as i32);
    assert!(PM_FIELD_TOO_SMALL == Status::FieldTooSmall as i32);
    assert!(PM_NO_RATIONAL_MAP == Status::NoRationalMap as i32);
    assert!(PM_NO_FIT == Status::NoFit as i32);
    assert!(PM_GUESS_NEEDED == Status::GuessNeeded as i32);
    assert!(PM_INTERNAL == Status::Internal as i32);
    assert!(PM_AMBIGUOUS == Status::Ambiguous as i32);
};

/// Why a call ended with `PM_NO_MAP`.
pub type pm_reason = i32;

/// The last failure has no reason.
pub const PM_REASON_NONE: pm_reason = 0;
/// The degree is not 3d(d-1) for any d >= 2.
pub const PM_REASON_DEGREE: pm_reason = 1;
/// The equation has a repeated factor.
pub const PM_REASON_NOT_REDUCED: pm_reason = 2;
/// A singular point is neither a node nor an ordinary cusp.
pub const PM_REASON_WORSE_SINGULARITY: pm_reason = 3;
/// The numbers of nodes and cusps are not those of a branching curve.
pub const PM_REASON_SINGULARITY_COUNTS: pm_reason = 4;
/// The curve has several components, perhaps only over an extension field.
pub const PM_REASON_REDUCIBLE: pm_reason = 5;
/// The dual of the sextic is not a smooth cubic.
pub const PM_REASON_DUAL_NOT_CUBIC: pm_reason = 6;
/// The linear normalization does not lie on a Veronese surface.
pub const PM_REASON_NO_VERONESE_SURFACE: pm_reason = 7;
/// The only candidate map branches along another curve.
pub const PM_REASON_OTHER_BRANCHING_CURVE: pm_reason = 8;

const _: () = {
    assert!(PM_REASON_DEGREE == Reason::Degree as i32);
    assert!(PM_REASON_NOT_REDUCED == Reason::NotReduced as i32);
    assert!(PM_REASON_WORSE_SINGULARITY == Reason::WorseSingularity as i32);
    assert!(PM_REASON_SINGULARITY_COUNTS == Reason::SingularityCounts as i32);
    assert!(PM_REASON_REDUCIBLE == Reason::Reducible as i32);
    assert!(PM_REASON_DUAL_NOT_CUBIC == Reason::DualNotCubic as i32);
    assert!(PM_REASON_NO_VERONESE_SURFACE == Reason::NoVeroneseSurface as i32);
    assert!(PM_REASON_OTHER_BRANCHING_CURVE == Reason::OtherBranchingCurve as i32);
};

/// A few words for any status, in static storage.
#[unsafe(no_mangle)]
pub extern "C" fn pm_status_message(status: pm_status) -> *const c_char {
    match status {
        PM_OK => c"success",
        PM_NO_MAP => c"no generic planar map branches along the curve",
        PM_INVALID_INPUT => c"invalid input",
        PM_NULL_POINTER => c"a pointer is NULL",
        PM_INVALID_MODULUS => c"the modulus is not a supported prime",
        PM_SYNTAX => c"the text cannot be read",
        PM_OUT_OF_MEMORY => c"out of memory",
        PM_CANCELLED => c"cancelled",
        PM_UNDECIDED => c"undecided",
        PM_LIMIT_EXCEEDED => c"a limit is exceeded",
        PM_FIELD_TOO_SMALL => c"the field is too small",
        PM_NO_RATIONAL_MAP => c"no map over the rationals",
        PM_NO_FIT => c"no map fits the samples",
        PM_GUESS_NEEDED => c"a starting map is needed",
        PM_INTERNAL => c"a fault in the library",
        PM_AMBIGUOUS => c"ambiguous",
        _ => c"unknown status",
    }
    .as_ptr()
}

struct LastError {
    /// Always ends with NUL.
    message: [u8; MESSAGE_CAPACITY + 1],
    reason: i32,
}

const NO_ERROR: LastError = LastError { message: [0; MESSAGE_CAPACITY + 1], reason: 0 };

#[cfg(feature = "std")]
fn with_last_error<T>(work: impl FnOnce(&mut LastError) -> T) -> T {
    std::thread_local! {
        static LAST: core::cell::RefCell<LastError> = const { core::cell::RefCell::new(NO_ERROR) };
    }
    LAST.with_borrow_mut(work)
}

#[cfg(not(feature = "std"))]
fn with_last_error<T>(work: impl FnOnce(&mut LastError) -> T) -> T {
    static LAST: spin::Mutex<LastError> = spin::Mutex::new(NO_ERROR);
    work(&mut LAST.lock())
}

/// The status of a call. A failure becomes the last error.
pub(super) fn record(outcome: &Result<()>) -> pm_status {
    let Err(error) = outcome else { return PM_OK };
    with_last_error(|last| {
        let message = error.message().as_bytes();
        last.message[..message.len()].copy_from_slice(message);
        last.message[message.len()] = 0;
        last.reason = error.reason().map_or(0, |reason| reason as i32);
    });
    error.status() as pm_status
}

/// The cause of this thread's last failure, in UTF-8, or "" before the first. The next failure
/// overwrites it. A freestanding build has one such message for all threads.
#[unsafe(no_mangle)]
pub extern "C" fn pm_last_error_message() -> *const c_char {
    with_last_error(|last| last.message.as_ptr().cast())
}

/// The reason for this thread's last failure, if that was `PM_NO_MAP`. After `PM_FIELD_TOO_SMALL`
/// it may be `PM_REASON_NOT_REDUCED`, which rules out a generic map in every field.
#[unsafe(no_mangle)]
pub extern "C" fn pm_last_error_reason() -> pm_reason {
    with_last_error(|last| last.reason)
}
