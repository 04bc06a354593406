//! Reconstruction from an equation, in floating point.

use super::map::pm_real_map;
use crate::contour::{RealPencil, RealReconstruction, reconstruct_real};
use crate::control::Control;
use crate::error::{Result, error};
use crate::ffi::boundary::{create, give, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{array, fill, output_array, required};
use crate::ffi::status::pm_status;
use crate::ffi::string::source;
use crate::memory::Buffer;
use crate::poly::Form;
use crate::text::{ReadOptions, Reals, read_curve_with};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// A plane curve with real coefficients: a form in x, y, z.
pub struct pm_real_curve(Equation);

enum Equation {
    Rounded(Form<f64>),
    #[cfg(feature = "rational")]
    Exact(Form<crate::rational::IBig>),
}

impl Equation {
    /// Keeps all digits if it can. Rounding at each step multiplies out longer texts.
    fn read(text: &[u8], options: &ReadOptions<'_>, control: &mut Control<'_>) -> Result<Self> {
        #[cfg(feature = "rational")]
        match read_curve_with(text, crate::text::Rationals, options, control) {
            Err(error) if error.status() == crate::Status::LimitExceeded => {}
            exact => return Ok(Self::Exact(exact?.value)),
        }
        Ok(Self::Rounded(read_curve_with(text, Reals, options, control)?.value))
    }

    fn reconstruct(&self, control: &mut Control<'_>) -> Result<RealReconstruction> {
        match self {
            Self::Rounded(form) => reconstruct_real(form, control),
            #[cfg(feature = "rational")]
            Self::Exact(form) => RealReconstruction::from_integers(form, control),
        }
    }
}

/// The real maps that branch along a curve, and for d = 2 their pencil.
pub struct pm_real_reconstruction(RealReconstruction);

/// Makes a real curve from `pm_monomial_count(degree)` coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_curve_new(
    degree: usize,
    coefficients: *const f64,
    count: usize,
    curve: Option<&mut MaybeUninit<Box<pm_real_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        // SAFETY: the caller gives an array of this length.
        let coefficients = unsafe { array(coefficients, count, "coefficients") }?;
        Form::new(degree, Buffer::from_slice(coefficients)?)
            .map(Equation::Rounded)
            .map(pm_real_curve)
    })
}

/// Reads an equation with exact or decimal coefficients. A library with big integers keeps all
/// their digits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_curve_parse(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    curve: Option<&mut MaybeUninit<Box<pm_real_curve>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text, and the options may be NULL.
    unsafe { pm_real_curve_parse_with_options(text, length, variables, core::ptr::null(), curve) }
}

/// As `pm_real_curve_parse`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_curve_parse_with_options(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    curve: Option<&mut MaybeUninit<Box<pm_real_curve>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and for options.
    create(curve, "curve", || unsafe {
        let (text, reading) = source(text, length, variables)?;
        with_options(options, |control| Equation::read(text, &reading, control)).map(pm_real_curve)
    })
}

/// Frees a real curve.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_curve_free(curve: Option<Box<pm_real_curve>>) {
    drop(curve);
}

/// Finds the real maps of degree 2 or 3 that branch along a curve. Floating point cannot prove
/// that there is none, so finding none is `PM_NO_FIT`. `PM_AMBIGUOUS` means that the digits of the
/// coefficients do not settle the maps or their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_curve_reconstruct(
    curve: Option<&pm_real_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_real_reconstruction>>>,
) -> pm_status {
    create(reconstruction, "reconstruction", || {
        let curve = &required(curve, "curve")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| curve.reconstruct(control)) }
            .map(pm_real_reconstruction)
    })
}

/// Frees a real reconstruction.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_reconstruction_free(reconstruction: Option<Box<pm_real_reconstruction>>) {
    drop(reconstruction);
}

/// The number of maps: 1, or for d = 2 one or three. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_reconstruction_map_count(
    reconstruction: Option<&pm_real_reconstruction>,
) -> usize {
    reconstruction.map_or(0, |found| found.0.maps.len())
}

/// Copies a map, which the caller frees.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_reconstruction_map(
    reconstruction: Option<&pm_real_reconstruction>,
    index: usize,
    map: Option<&mut MaybeUninit<Box<pm_real_map>>>,
) -> pm_status {
    create(map, "map", || {
        pm_real_map::among(&required(reconstruction, "reconstruction")?.0.maps, index)
    })
}

/// How far the equation is from vanishing on the branching curve of the maps, relative to the size
/// of its terms. It is 0 where the equation was solved exactly.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_reconstruction_residual(
    reconstruction: Option<&pm_real_reconstruction>,
    residual: Option<&mut MaybeUninit<f64>>,
) -> pm_status {
    give(residual, "residual", || Ok(required(reconstruction, "reconstruction")?.0.residual))
}

/// The estimated error of the maps, relative to the size of their contour. It is at most 0.01.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_reconstruction_error(
    reconstruction: Option<&pm_real_reconstruction>,
    error: Option<&mut MaybeUninit<f64>>,
) -> pm_status {
    give(error, "error", || Ok(required(reconstruction, "reconstruction")?.0.error))
}

fn pencil(reconstruction: Option<&pm_real_reconstruction>) -> Result<&RealPencil> {
    let found = &required(reconstruction, "reconstruction")?.0;
    found.pencil.as_ref().ok_or_else(|| match found.maps[0].degree() {
        2 => error!(LimitExceeded, "the pencil passes the range of double precision"),
        _ => error!(InvalidInput, "only maps of degree 2 have a pencil"),
    })
}

/// For d = 2, copies 24 coefficients in the layout of `pm_reconstruction_pencil`. The first
/// coefficient of the dual cubic that is not 0 is 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_reconstruction_pencil(
    reconstruction: Option<&pm_real_reconstruction>,
    coefficients: *mut f64,
    count: usize,
) -> pm_status {
    guard(|| {
        let RealPencil { cubic, hessian, polynomial, .. } = pencil(reconstruction)?;
        let all = cubic.coefficients().iter().chain(hessian.coefficients()).chain(polynomial);
        // SAFETY: the caller gives an array of this length.
        fill(
            unsafe { output_array(coefficients, count, all.clone().count(), "coefficients") }?,
            all.copied(),
        );
        Ok(())
    })
}

/// For d = 2, copies the value of mu for each map. They ascend.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_reconstruction_mu(
    reconstruction: Option<&pm_real_reconstruction>,
    mu: *mut f64,
    count: usize,
) -> pm_status {
    guard(|| {
        let roots = &pencil(reconstruction)?.mu;
        // SAFETY: the caller gives an array of this length.
        fill(unsafe { output_array(mu, count, roots.len(), "mu") }?, roots.iter().copied());
        Ok(())
    })
}
