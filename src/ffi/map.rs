//! Planar maps over a prime field.

use super::boundary::{create, give, guard};
use super::curve::pm_curve;
use super::options::{pm_options, with_options};
use super::pointer::{array, check_length, fill, output_array, required};
use super::status::pm_status;
use super::string::{pm_string, source};
use crate::control::Random;
use crate::field::Field;
use crate::map::PlanarMap;
use crate::memory::Buffer;
use crate::poly::Form;
use crate::poly::form::{monomial_count, triple};
use crate::text::{print, read_map};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// A planar map over a prime field: three forms in s, t, u of one degree from 2 to 20.
pub struct pm_map(pub(super) PlanarMap);

/// Makes a map from `3 * pm_monomial_count(degree)` coefficients, form after form, which are
/// reduced modulo the prime.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_new(
    prime: u64,
    degree: usize,
    coefficients: *const u64,
    count: usize,
    map: Option<&mut MaybeUninit<Box<pm_map>>>,
) -> pm_status {
    create(map, "map", || {
        let (field, each) = (Field::new(prime)?, monomial_count(degree));
        check_length(count, each.saturating_mul(3), "coefficients")?;
        // SAFETY: the caller gives an array of this length.
        let all = unsafe { array(coefficients, count, "coefficients") }?;
        let forms = triple(|k| Form::new(degree, Buffer::from_slice(&all[k * each..][..each])?))?;
        PlanarMap::new(field, forms).map(pm_map)
    })
}

/// Reads a map's three forms modulo a prime.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_parse(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    map: Option<&mut MaybeUninit<Box<pm_map>>>,
) -> pm_status {
    create(map, "map", || {
        // SAFETY: the caller follows the conventions for text.
        let (field, (text, options)) =
            (Field::new(prime)?, unsafe { source(text, length, variables) }?);
        PlanarMap::new(field, read_map(text, field, &options)?.value).map(pm_map)
    })
}

/// Makes a map with random coefficients, which is generic unless the field is small.
#[unsafe(no_mangle)]
pub extern "C" fn pm_map_random(
    prime: u64,
    degree: usize,
    seed: u64,
    map: Option<&mut MaybeUninit<Box<pm_map>>>,
) -> pm_status {
    create(map, "map", || {
        PlanarMap::random(Field::new(prime)?, degree, &mut Random::new(seed)).map(pm_map)
    })
}

/// Frees a map.
#[unsafe(no_mangle)]
pub extern "C" fn pm_map_free(map: Option<Box<pm_map>>) {
    drop(map);
}

/// The prime. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_map_prime(map: Option<&pm_map>) -> u64 {
    map.map_or(0, |map| map.0.field().prime())
}

/// The degree of the forms. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_map_degree(map: Option<&pm_map>) -> usize {
    map.map_or(0, |map| map.0.degree())
}

/// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_coefficients(
    map: Option<&pm_map>,
    coefficients: *mut u64,
    count: usize,
) -> pm_status {
    guard(|| {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives an array of this length.
        let out = unsafe {
            output_array(coefficients, count, 3 * monomial_count(map.degree()), "coefficients")
        }?;
        fill(out, map.forms().iter().flat_map(Form::coefficients).copied());
        Ok(())
    })
}

/// Prints the three forms, expanded, a line each.
#[unsafe(no_mangle)]
pub extern "C" fn pm_map_print(
    map: Option<&pm_map>,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || pm_string::of(print::map(required(map, "map")?.0.forms())))
}

/// Finds the branching curve, of degree 3d(d - 1). Forms with a common zero are refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_branch(
    map: Option<&pm_map>,
    options: *const pm_options,
    curve: Option<&mut MaybeUninit<Box<pm_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| map.branching_curve(control)) }.map(pm_curve)
    })
}

/// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
/// and cusps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_is_generic(
    map: Option<&pm_map>,
    options: *const pm_options,
    answer: Option<&mut MaybeUninit<bool>>,
) -> pm_status {
    give(answer, "answer", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| map.is_generic(control)) }
    })
}

/// Whether the map branches along the curve. False is certain, and true is wrong with a
/// probability below 2^-70.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_verify(
    map: Option<&pm_map>,
    curve: Option<&pm_curve>,
    options: *const pm_options,
    answer: Option<&mut MaybeUninit<bool>>,
) -> pm_status {
    give(answer, "answer", || {
        let (map, curve) = (&required(map, "map")?.0, &required(curve, "curve")?.0);
        // SAFETY: the caller gives NULL or initialised options.
        Ok(unsafe { with_options(options, |control| map.verify(curve, control)) }?.is_some())
    })
}

/// Whether two maps differ only by a linear change of s, t, u over their field, and a factor.
#[unsafe(no_mangle)]
pub extern "C" fn pm_map_is_right_equivalent(
    map: Option<&pm_map>,
    other: Option<&pm_map>,
    answer: Option<&mut MaybeUninit<bool>>,
) -> pm_status {
    give(answer, "answer", || {
        required(map, "map")?.0.is_right_equivalent(&required(other, "other")?.0)
    })
}

/// As `pm_map_is_right_equivalent`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_is_right_equivalent_with_options(
    map: Option<&pm_map>,
    other: Option<&pm_map>,
    options: *const pm_options,
    answer: Option<&mut MaybeUninit<bool>>,
) -> pm_status {
    give(answer, "answer", || {
        let (map, other) = (&required(map, "map")?.0, &required(other, "other")?.0);
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| map.right_equivalence_with(other, control)) }
            .map(|change| change.is_some())
    })
}
