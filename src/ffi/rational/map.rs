//! Planar maps over the rationals.

use super::curve::pm_rational_curve;
use super::integers::{self, VARIABLES};
use crate::ffi::boundary::{create, give, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::required;
use crate::ffi::status::pm_status;
use crate::ffi::string::{pm_string, source};
use crate::poly::form::triple;
use crate::rational::{PlanarMap, cover};
use crate::text::{Rationals, ReadOptions, print, read_map};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// A planar map over the rationals: three forms in s, t, u of one degree from 2 to 20. It is kept
/// as the multiple whose coefficients are coprime integers, the first of them positive.
pub struct pm_rational_map(pub(in crate::ffi) PlanarMap);

/// Makes a map from `3 * pm_monomial_count(degree)` integer coefficients, form after form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_new(
    degree: usize,
    coefficients: *const i64,
    count: usize,
    map: Option<&mut MaybeUninit<Box<pm_rational_map>>>,
) -> pm_status {
    create(map, "map", || {
        // SAFETY: the caller gives an array of this length.
        let form = unsafe { integers::slices(3, degree, coefficients, count) }?;
        PlanarMap::new(triple(|k| integers::form(degree, form(k)))?).map(pm_rational_map)
    })
}

/// Makes a map from `3 * pm_monomial_count(degree)` coefficients of any size, form after form,
/// each a text such as "12" or "-3/4" that ends with NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_new_decimal(
    degree: usize,
    coefficients: *const *const c_char,
    count: usize,
    map: Option<&mut MaybeUninit<Box<pm_rational_map>>>,
) -> pm_status {
    create(map, "map", || {
        // SAFETY: the caller gives an array of this many texts.
        let text = unsafe { integers::spell(3, degree, coefficients, count) }?;
        let options = ReadOptions::default().with_variables(Some(VARIABLES));
        PlanarMap::new(read_map(text.as_str().as_bytes(), Rationals, &options)?.value)
            .map(pm_rational_map)
    })
}

/// Reads a map's three forms, whose coefficients may be fractions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_parse(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    map: Option<&mut MaybeUninit<Box<pm_rational_map>>>,
) -> pm_status {
    create(map, "map", || {
        // SAFETY: the caller follows the conventions for text.
        let (text, options) = unsafe { source(text, length, variables) }?;
        PlanarMap::new(read_map(text, Rationals, &options)?.value).map(pm_rational_map)
    })
}

/// Frees a map.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_map_free(map: Option<Box<pm_rational_map>>) {
    drop(map);
}

/// The degree of the forms. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_map_degree(map: Option<&pm_rational_map>) -> usize {
    map.map_or(0, |map| map.0.degree())
}

/// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
/// `PM_LIMIT_EXCEEDED` if one does not fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_coefficients(
    map: Option<&pm_rational_map>,
    coefficients: *mut i64,
    count: usize,
) -> pm_status {
    // SAFETY: the caller gives an array of this length.
    guard(|| unsafe { integers::copy(required(map, "map")?.0.coefficients(), coefficients, count) })
}

/// Prints one coefficient, of any size, in decimal digits.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_map_coefficient(
    map: Option<&pm_rational_map>,
    index: usize,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || {
        integers::decimal(required(map, "map")?.0.coefficients(), index, "coefficient")
    })
}

/// Prints the three forms, expanded, a line each.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_map_print(
    map: Option<&pm_rational_map>,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || {
        let map = &required(map, "map")?.0;
        cover(map.coefficients())?;
        pm_string::of(print::map(map.forms()))
    })
}

/// Finds the branching curve, of degree n = 3d(d - 1). Forms with a common zero are refused, and
/// so are coefficients of more than 65536 / n bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_branch(
    map: Option<&pm_rational_map>,
    options: *const pm_options,
    curve: Option<&mut MaybeUninit<Box<pm_rational_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| map.branching_curve(control)) }
            .map(pm_rational_curve)
    })
}

/// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
/// and cusps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_is_generic(
    map: Option<&pm_rational_map>,
    options: *const pm_options,
    answer: Option<&mut MaybeUninit<bool>>,
) -> pm_status {
    give(answer, "answer", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| map.is_generic(control)) }
    })
}

/// Whether the map branches along the curve. True is wrong with a probability below 2^-65.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_verify(
    map: Option<&pm_rational_map>,
    curve: Option<&pm_rational_curve>,
    options: *const pm_options,
    answer: Option<&mut MaybeUninit<bool>>,
) -> pm_status {
    give(answer, "answer", || {
        let (map, curve) = (&required(map, "map")?.0, &required(curve, "curve")?.0);
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| map.verify(curve, control)) }
    })
}
