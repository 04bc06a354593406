//! The seed, the memory limit and the progress callback of a call.

use super::boundary::guard;
use super::pointer::{Growing, read_growing, size_through, write_growing};
use super::status::pm_status;
use crate::control::{Control, Progress, Stage};
use crate::error::{Error, Result, error};
use crate::memory::reserve;
use core::ffi::c_void;
use core::ops::ControlFlow;

/// The part of a computation that reports progress. Later versions may add numbers.
pub type pm_stage = i32;

/// Finding the nodes and cusps.
pub const PM_STAGE_SINGULAR_POINTS: pm_stage = 1;
/// Finding the curves through them.
pub const PM_STAGE_ADJOINTS: pm_stage = 2;
/// Lifting the curve to its linear normalization.
pub const PM_STAGE_NORMALIZATION: pm_stage = 3;
/// Finding the Veronese surface.
pub const PM_STAGE_VERONESE_SURFACE: pm_stage = 4;
/// Osculating spaces and the parametrization of the surface.
pub const PM_STAGE_PARAMETRIZATION: pm_stage = 5;
/// Checking a map against the curve.
pub const PM_STAGE_VERIFICATION: pm_stage = 6;
/// The dual cubic and its Hessian pencil, for d = 2.
pub const PM_STAGE_HESSIAN_PENCIL: pm_stage = 7;
/// From a map to its branching curve.
pub const PM_STAGE_BRANCHING: pm_stage = 8;
/// A Groebner basis.
pub const PM_STAGE_GROEBNER_BASIS: pm_stage = 9;
/// Syzygies and Betti numbers.
pub const PM_STAGE_SYZYGIES: pm_stage = 10;
/// Looking for points on a surface.
pub const PM_STAGE_POINT_SEARCH: pm_stage = 11;
/// From prime fields to the rationals.
pub const PM_STAGE_LIFTING: pm_stage = 12;
/// Searching for a map that fits samples, or for the conductor of one that is not generic.
pub const PM_STAGE_SEARCH: pm_stage = 13;
/// Refining a map against samples.
pub const PM_STAGE_REFINEMENT: pm_stage = 14;
/// Reading a text, and multiplying out its polynomials.
pub const PM_STAGE_READING: pm_stage = 15;
/// Tracing a contour, or finding its cusps, nodes or preimages.
pub const PM_STAGE_TRACING: pm_stage = 16;
/// Factoring the equation of a curve.
pub const PM_STAGE_FACTORING: pm_stage = 17;

const _: () = {
    assert!(PM_STAGE_SINGULAR_POINTS == Stage::SingularPoints as i32);
    assert!(PM_STAGE_ADJOINTS == Stage::Adjoints as i32);
    assert!(PM_STAGE_NORMALIZATION == Stage::Normalization as i32);
    assert!(PM_STAGE_VERONESE_SURFACE == Stage::VeroneseSurface as i32);
    assert!(PM_STAGE_PARAMETRIZATION == Stage::Parametrization as i32);
    assert!(PM_STAGE_VERIFICATION == Stage::Verification as i32);
    assert!(PM_STAGE_HESSIAN_PENCIL == Stage::HessianPencil as i32);
    assert!(PM_STAGE_BRANCHING == Stage::Branching as i32);
    assert!(PM_STAGE_GROEBNER_BASIS == Stage::GroebnerBasis as i32);
    assert!(PM_STAGE_SYZYGIES == Stage::Syzygies as i32);
    assert!(PM_STAGE_POINT_SEARCH == Stage::PointSearch as i32);
    assert!(PM_STAGE_LIFTING == Stage::Lifting as i32);
    assert!(PM_STAGE_SEARCH == Stage::Search as i32);
    assert!(PM_STAGE_REFINEMENT == Stage::Refinement as i32);
    assert!(PM_STAGE_READING == Stage::Reading as i32);
    assert!(PM_STAGE_TRACING == Stage::Tracing as i32);
    assert!(PM_STAGE_FACTORING == Stage::Factoring as i32);
};

/// Is told, on the calling thread, that `done` of `total` steps of a stage are done; `total` is 0
/// if unknown. A result other than 0 cancels the call. It must return: no exception, no longjmp.
pub type pm_progress_callback = Option<
    unsafe extern "C" fn(user_data: *mut c_void, stage: pm_stage, done: usize, total: usize) -> i32,
>;

/// The options of a call. Start from `pm_options_init`, or pass NULL for the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct pm_options {
    /// The size of this struct, which `pm_options_init` sets.
    pub size: usize,
    /// The most bytes that the call may hold at once, or 0 for no limit.
    /// In a freestanding build the heap is the limit, and this must be 0.
    pub memory_limit: usize,
    /// The seed of all random choices. The same input and seed give the same output.
    pub seed: u64,
    /// The progress callback, or NULL.
    pub progress: pm_progress_callback,
    /// Passed to the callback.
    pub user_data: *mut c_void,
}

// SAFETY: plain fields after the size, without padding at the end.
unsafe impl Growing for pm_options {
    const FIRST_SIZE: usize = size_through!(user_data: *mut c_void);
    const DEFAULT: Self = Self {
        size: size_of::<Self>(),
        memory_limit: 0,
        seed: 0,
        progress: None,
        user_data: core::ptr::null_mut(),
    };
}

/// Sets the defaults: `pm_options_init(&options, sizeof options)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_options_init(options: *mut pm_options, size: usize) -> pm_status {
    // SAFETY: the caller gives the size of its struct.
    guard(|| unsafe { write_growing(pm_options::DEFAULT, options, size, "options") })
}

/// Runs `work` with the seed, callback and memory limit of the options.
///
/// # Safety
/// `options` is NULL or was set up by `pm_options_init`.
pub(super) unsafe fn with_options<T>(
    options: *const pm_options,
    work: impl FnOnce(&mut Control<'_>) -> Result<T>,
) -> Result<T> {
    let (mut work, mut value) = (Some(work), None);
    let mut keep_value = |control: &mut Control<'_>| {
        if let Some(work) = work.take() {
            value = Some(work(control)?);
        }
        Ok(())
    };
    // SAFETY: promised by the caller.
    unsafe { run_with_options(options, &mut keep_value) }?;
    value.ok_or_else(did_not_run)
}

#[cold]
#[inline(never)]
fn did_not_run() -> Error {
    error!(Internal, "a fault in planarmap: a call did not run")
}

/// Not generic, so that all C functions share one copy.
///
/// # Safety
/// As for [`with_options`].
#[inline(never)]
unsafe fn run_with_options(
    options: *const pm_options,
    work: &mut dyn FnMut(&mut Control<'_>) -> Result<()>,
) -> Result<()> {
    // SAFETY: promised by the caller.
    let options = unsafe { read_growing(options) }?;
    let mut observer = |Progress { stage, done, total, .. }| {
        // SAFETY: the callback is the caller's, and gets the caller's own pointer.
        let tell = |callback: unsafe extern "C" fn(_, _, _, _) -> _| unsafe {
            callback(options.user_data, stage as pm_stage, done, total)
        };
        match options.progress.map_or(0, tell) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    };
    let control = &mut Control::new(options.seed).with_observer(&mut observer);
    match options.memory_limit {
        0 => work(control),
        #[cfg(feature = "std")]
        bytes => crate::memory::with_limit(bytes, || work(control)),
        #[cfg(not(feature = "std"))]
        _ => Err(error!(InvalidInput, "without std, the heap is the only memory limit")),
    }?;
    Ok(reserve::check()?)
}
