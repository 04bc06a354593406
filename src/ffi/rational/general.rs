//! Maps that are not generic, over the rationals.

use super::curve::pm_rational_curve;
use super::map::pm_rational_map;
use super::reconstruction::pm_rational_reconstruction;
use crate::ffi::boundary::{create, give};
use crate::ffi::general::{cover, flags, pm_cover, pm_findings};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::required;
use crate::ffi::status::pm_status;
use crate::rational::general;
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// As `pm_curve_reconstruct_general`, for maps without base points. An answer is wrong with a
/// probability below 2^-65.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_reconstruct_general(
    curve: Option<&pm_rational_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_rational_reconstruction>>>,
) -> pm_status {
    create(reconstruction, "reconstruction", || {
        let curve = &required(curve, "curve")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| general::reconstruct(curve, control)) }
            .map(pm_rational_reconstruction)
    })
}

/// What kind of map was found, and what is proved of it. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_reconstruction_findings(
    reconstruction: Option<&pm_rational_reconstruction>,
) -> pm_findings {
    reconstruction.map_or(0, |found| flags(&found.0.findings))
}

/// As `pm_map_branch_general`, with the limit of `pm_rational_map_branch`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_branch_general(
    map: Option<&pm_rational_map>,
    options: *const pm_options,
    curve: Option<&mut MaybeUninit<Box<pm_rational_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| general::branching_curve(map, control)) }
            .map(pm_rational_curve)
    })
}

/// As `pm_map_verify_general`, with an error probability below 2^-65.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_verify_general(
    map: Option<&pm_rational_map>,
    curve: Option<&pm_rational_curve>,
    options: *const pm_options,
    answer: Option<&mut MaybeUninit<pm_cover>>,
) -> pm_status {
    give(answer, "answer", || {
        let (map, curve) = (&required(map, "map")?.0, &required(curve, "curve")?.0);
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| general::verify(map, curve, control)) }.map(cover)
    })
}
