//! Curves over the rationals.

use super::integers::{self, VARIABLES};
use crate::control::Control;
use crate::ffi::boundary::{create, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::required;
use crate::ffi::status::pm_status;
use crate::ffi::string::{pm_string, source};
use crate::rational::{Curve, cover};
use crate::text::{Rationals, ReadOptions, print, read_curve};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// A plane curve over the rationals. Its equation is kept as the multiple whose coefficients are
/// coprime integers, the first of them positive.
pub struct pm_rational_curve(pub(in crate::ffi) Curve);

/// Makes a curve from `pm_monomial_count(degree)` integer coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_new(
    degree: usize,
    coefficients: *const i64,
    count: usize,
    curve: Option<&mut MaybeUninit<Box<pm_rational_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        // SAFETY: the caller gives an array of this length.
        let form = unsafe { integers::slices(1, degree, coefficients, count) }?;
        Curve::new(integers::form(degree, form(0))?).map(pm_rational_curve)
    })
}

/// Makes a curve from `pm_monomial_count(degree)` coefficients of any size, each a text such as
/// "12" or "-3/4" that ends with NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_new_decimal(
    degree: usize,
    coefficients: *const *const c_char,
    count: usize,
    curve: Option<&mut MaybeUninit<Box<pm_rational_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        // SAFETY: the caller gives an array of this many texts.
        let text = unsafe { integers::spell(1, degree, coefficients, count) }?;
        let options = ReadOptions::default().with_variables(Some(VARIABLES));
        Curve::new(read_curve(text.as_str().as_bytes(), Rationals, &options)?.value)
            .map(pm_rational_curve)
    })
}

/// Reads a curve's equation, whose coefficients may be fractions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_parse(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    curve: Option<&mut MaybeUninit<Box<pm_rational_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        // SAFETY: the caller follows the conventions for text.
        let (text, options) = unsafe { source(text, length, variables) }?;
        Curve::new(read_curve(text, Rationals, &options)?.value).map(pm_rational_curve)
    })
}

/// Frees a curve.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_curve_free(curve: Option<Box<pm_rational_curve>>) {
    drop(curve);
}

/// The degree of the equation. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_curve_degree(curve: Option<&pm_rational_curve>) -> usize {
    curve.map_or(0, |curve| curve.0.degree())
}

/// Copies the `pm_monomial_count(degree)` coefficients. `PM_LIMIT_EXCEEDED` if one does not fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_coefficients(
    curve: Option<&pm_rational_curve>,
    coefficients: *mut i64,
    count: usize,
) -> pm_status {
    guard(|| {
        let values = required(curve, "curve")?.0.equation().coefficients();
        // SAFETY: the caller gives an array of this length.
        unsafe { integers::copy(values.iter(), coefficients, count) }
    })
}

/// Prints one coefficient, of any size, in decimal digits.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_curve_coefficient(
    curve: Option<&pm_rational_curve>,
    index: usize,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || {
        let values = required(curve, "curve")?.0.equation().coefficients();
        integers::decimal(values.iter(), index, "coefficient")
    })
}

/// Prints the equation, expanded, on one line.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_curve_print(
    curve: Option<&pm_rational_curve>,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    // SAFETY: the options may be NULL.
    unsafe { pm_rational_curve_print_with_options(curve, core::ptr::null(), text) }
}

/// As `pm_rational_curve_print`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_print_with_options(
    curve: Option<&pm_rational_curve>,
    options: *const pm_options,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || {
        let equation = required(curve, "curve")?.0.equation();
        let work = |control: &mut Control<'_>| {
            cover(equation.coefficients())?;
            pm_string::of_with(print::curve(equation), control)
        };
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, work) }
    })
}
