//! Reconstruction over a prime field.

use super::boundary::{create, give, guard};
use super::curve::pm_curve;
use super::map::pm_map;
use super::options::{pm_options, with_options};
use super::pointer::{fill, output_array, required};
use super::status::pm_status;
use crate::error::error;
use crate::general::Reconstruction;
use crate::map::{PlanarMap, Verification};
use crate::poly::form::triple;
use crate::{Field, Method, heap_estimate, reconstruct_by};
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// The verified maps that branch along a curve, and for d = 2 their pencil.
pub struct pm_reconstruction(pub(super) Reconstruction);

/// Finds the generic maps that branch along a curve. `PM_NO_MAP` is a proof that there is none,
/// and `pm_last_error_reason` says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_reconstruct(
    curve: Option<&pm_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_reconstruction>>>,
) -> pm_status {
    // SAFETY: the caller gives NULL or initialised options.
    unsafe { reconstruct(Method::Fast, curve, options, reconstruction) }
}

/// As `pm_curve_reconstruct`, but quicker for d >= 4, since it does not count the nodes and cusps.
/// The map is verified, but is shown to be generic only if `pm_reconstruction_findings` has
/// `PM_FOUND_GENERIC`. Where it finds no map it turns to that function, so `PM_NO_MAP` is a proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_reconstruct_by_traces(
    curve: Option<&pm_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_reconstruction>>>,
) -> pm_status {
    // SAFETY: the caller gives NULL or initialised options.
    unsafe { reconstruct(Method::Traces, curve, options, reconstruction) }
}

/// # Safety
/// `options` is NULL or initialised.
pub(super) unsafe fn reconstruct(
    method: Method,
    curve: Option<&pm_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_reconstruction>>>,
) -> pm_status {
    create(reconstruction, "reconstruction", || {
        let curve = &required(curve, "curve")?.0;
        // SAFETY: that is the caller's promise.
        unsafe { with_options(options, |control| reconstruct_by(method, curve, control)) }
            .map(|found| pm_reconstruction(found.into()))
    })
}

/// Gives bytes that suffice, as `memory_limit` or as the freestanding heap, to hold a map of this
/// degree d and its curve, and to branch, reconstruct, verify, print and read them. For d >= 3 the
/// prime must be above 100 and above 3d(d - 1).
#[unsafe(no_mangle)]
pub extern "C" fn pm_heap_estimate(
    prime: u64,
    degree: usize,
    bytes: Option<&mut MaybeUninit<usize>>,
) -> pm_status {
    give(bytes, "bytes", || heap_estimate(&Field::new(prime)?, degree))
}

/// Frees a reconstruction.
#[unsafe(no_mangle)]
pub extern "C" fn pm_reconstruction_free(reconstruction: Option<Box<pm_reconstruction>>) {
    drop(reconstruction);
}

/// The degree d of the maps. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_reconstruction_degree(reconstruction: Option<&pm_reconstruction>) -> usize {
    reconstruction.map_or(0, |found| found.0.findings.degree)
}

/// The number of maps over the field: 1, but 0, 1 or 3 for generic maps with d = 2. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_reconstruction_map_count(reconstruction: Option<&pm_reconstruction>) -> usize {
    reconstruction.map_or(0, |found| found.0.maps.len())
}

/// Whether the maps were verified exactly. If not, the probability that one is wrong is below 2^-70.
#[unsafe(no_mangle)]
pub extern "C" fn pm_reconstruction_is_exact(reconstruction: Option<&pm_reconstruction>) -> bool {
    reconstruction.is_some_and(|found| found.0.verification == Verification::Exact)
}

/// Copies a map, which the caller frees.
#[unsafe(no_mangle)]
pub extern "C" fn pm_reconstruction_map(
    reconstruction: Option<&pm_reconstruction>,
    index: usize,
    map: Option<&mut MaybeUninit<Box<pm_map>>>,
) -> pm_status {
    create(map, "map", || {
        let maps = &required(reconstruction, "reconstruction")?.0.maps;
        let missing = || error!(InvalidInput, "there is no map {index} among {}", maps.len());
        let map = maps.get(index).ok_or_else(missing)?;
        PlanarMap::new(*map.field(), triple(|k| map.forms()[k].try_clone())?).map(pm_map)
    })
}

/// For d = 2, copies the 10 coefficients of the dual cubic C, the 10 of its Hessian H, and the 4 of
/// a polynomial in mu from the constant up. The maps are the gradients of H + mu C at its roots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_reconstruction_pencil(
    reconstruction: Option<&pm_reconstruction>,
    coefficients: *mut u64,
    count: usize,
) -> pm_status {
    guard(|| {
        let pencil = required(reconstruction, "reconstruction")?.0.pencil.as_ref();
        let pencil = pencil.ok_or_else(|| {
            error!(InvalidInput, "only maps of degree 2 have a pencil, and only generic ones")
        })?;
        let parts = [
            pencil.cubic().coefficients(),
            pencil.hessian().coefficients(),
            pencil.polynomial().coefficients(),
        ];
        let needed = parts.iter().map(|part| part.len()).sum();
        // SAFETY: the caller gives an array of this length.
        let out = unsafe { output_array(coefficients, count, needed, "coefficients") }?;
        fill(out, parts.into_iter().flatten().copied());
        Ok(())
    })
}
