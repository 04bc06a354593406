//! Reconstruction over the rationals.

use super::curve::pm_rational_curve;
use super::integers;
use super::map::pm_rational_map;
use crate::error::{Result, error};
use crate::ffi::boundary::{create, give, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{fill, output_array, required};
use crate::ffi::status::pm_status;
use crate::ffi::string::pm_string;
use crate::memory::Buffer;
use crate::poly::form::triple;
use crate::rational::{IBig, Outcome, Pencil, PlanarMap, cover, decide, general, reconstruct};
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// The verified rational maps that branch along a curve, and for d = 2 their pencil.
pub struct pm_rational_reconstruction(pub(super) general::Reconstruction);

/// Finds the generic maps over the rationals that branch along a curve whose coefficients have
/// at most 65536 bits. An answer is wrong with a probability below 2^-65.
///
/// `PM_NO_MAP` means that there is none over any field, and `PM_NO_RATIONAL_MAP` that there is
/// one over an extension only. For d = 2 the pencil is an answer even without a rational map.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_reconstruct(
    curve: Option<&pm_rational_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_rational_reconstruction>>>,
) -> pm_status {
    create(reconstruction, "reconstruction", || {
        let curve = &required(curve, "curve")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| reconstruct(curve, control)) }
            .map(|generic| pm_rational_reconstruction(generic.into()))
    })
}

/// Finds the primes that prove `PM_NO_RATIONAL_MAP`, in ascending order, and copies the first
/// `capacity` of them. `count` is the number of all, and 0 if reconstruction gives an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_obstruction(
    curve: Option<&pm_rational_curve>,
    options: *const pm_options,
    primes: *mut u64,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> pm_status {
    give(count, "count", || {
        let curve = &required(curve, "curve")?.0;
        // SAFETY: the caller gives an array of this length.
        let out = unsafe { output_array(primes, capacity, capacity, "primes") }?;
        // SAFETY: the caller gives NULL or initialised options.
        let found = match unsafe { with_options(options, |control| decide(curve, control)) }? {
            Outcome::Obstructed(obstruction) => obstruction.primes,
            Outcome::Solved(_) => Buffer::new(),
        };
        fill(out, found.iter().copied());
        Ok(found.len())
    })
}

/// Frees a reconstruction.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_reconstruction_free(
    reconstruction: Option<Box<pm_rational_reconstruction>>,
) {
    drop(reconstruction);
}

/// The degree d of the maps. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_reconstruction_degree(
    reconstruction: Option<&pm_rational_reconstruction>,
) -> usize {
    reconstruction.map_or(0, |found| found.0.findings.degree)
}

/// The number of rational maps: 1, but 0, 1 or 3 for generic maps with d = 2. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_reconstruction_map_count(
    reconstruction: Option<&pm_rational_reconstruction>,
) -> usize {
    reconstruction.map_or(0, |found| found.0.maps.len())
}

/// Copies a map, which the caller frees.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_reconstruction_map(
    reconstruction: Option<&pm_rational_reconstruction>,
    index: usize,
    map: Option<&mut MaybeUninit<Box<pm_rational_map>>>,
) -> pm_status {
    create(map, "map", || {
        let maps = &required(reconstruction, "reconstruction")?.0.maps;
        let missing = || error!(InvalidInput, "there is no map {index} among {}", maps.len());
        let map = maps.get(index).ok_or_else(missing)?;
        cover(map.coefficients())?;
        PlanarMap::new(triple(|k| map.forms()[k].try_clone())?).map(pm_rational_map)
    })
}

/// For d = 2, copies the 24 coefficients of the pencil in the order of `pm_reconstruction_pencil`:
/// C, H and the polynomial in mu. `PM_LIMIT_EXCEEDED` if one does not fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_reconstruction_pencil(
    reconstruction: Option<&pm_rational_reconstruction>,
    coefficients: *mut i64,
    count: usize,
) -> pm_status {
    // SAFETY: the caller gives an array of this length.
    guard(|| unsafe { integers::copy(in_order(pencil(reconstruction)?), coefficients, count) })
}

/// For d = 2, prints one of the 24 coefficients of the pencil in decimal digits.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_reconstruction_pencil_coefficient(
    reconstruction: Option<&pm_rational_reconstruction>,
    index: usize,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || {
        integers::decimal(in_order(pencil(reconstruction)?), index, "coefficient")
    })
}

/// For d = 2, prints the root mu of the map `index`, which is an integer, in decimal digits.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_reconstruction_root(
    reconstruction: Option<&pm_rational_reconstruction>,
    index: usize,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || {
        integers::decimal(pencil(reconstruction)?.roots().iter(), index, "root")
    })
}

fn pencil(reconstruction: Option<&pm_rational_reconstruction>) -> Result<&Pencil> {
    let pencil = required(reconstruction, "reconstruction")?.0.pencil.as_ref();
    pencil.ok_or_else(|| {
        error!(InvalidInput, "only maps of degree 2 have a pencil, and only generic ones")
    })
}

fn in_order(pencil: &Pencil) -> impl Iterator<Item = &IBig> + Clone {
    let forms = pencil.cubic().coefficients().iter().chain(pencil.hessian().coefficients());
    forms.chain(pencil.polynomial())
}
