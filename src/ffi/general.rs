//! Maps that are not generic, over a prime field.

use super::boundary::{create, give};
use super::curve::pm_curve;
use super::map::pm_map;
use super::options::{pm_options, with_options};
use super::pointer::required;
use super::reconstruction::pm_reconstruction;
use super::status::pm_status;
use crate::general::{self, Cover, Findings, Source};
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// What kind of map a reconstruction holds: a sum of these flags. Later versions may add some.
pub type pm_findings = u32;

/// The map is shown to be generic.
pub const PM_FOUND_GENERIC: pm_findings = 1;
/// The curve is the whole branching curve, and not only a factor of it.
pub const PM_FOUND_WHOLE: pm_findings = 2;
/// It is proved that no other map of this degree without base points folds birationally onto the
/// factor that was used.
pub const PM_FOUND_UNIQUE: pm_findings = 4;
/// The three forms have common zeros.
pub const PM_FOUND_BASE_POINTS: pm_findings = 8;
/// With u = 1 the forms are a tensor-product patch. As forms they then have base points too.
pub const PM_FOUND_PATCH: pm_findings = 16;

/// How much of a map's branching curve another curve is.
pub type pm_cover = i32;

/// It does not divide the branching curve.
pub const PM_COVER_NONE: pm_cover = 0;
/// A proper factor.
pub const PM_COVER_FACTOR: pm_cover = 1;
/// All of it, with its multiplicities.
pub const PM_COVER_WHOLE: pm_cover = 2;

pub(super) fn flags(findings: &Findings) -> pm_findings {
    let flags = [
        (findings.invariants.is_some(), PM_FOUND_GENERIC),
        (findings.cover == Cover::Whole, PM_FOUND_WHOLE),
        (findings.is_uniqueness_proved, PM_FOUND_UNIQUE),
        (findings.source != Source::Plane, PM_FOUND_BASE_POINTS),
        (matches!(findings.source, Source::Patch(_)), PM_FOUND_PATCH),
    ];
    flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum()
}

pub(super) fn cover(cover: Option<Cover>) -> pm_cover {
    match cover {
        None => PM_COVER_NONE,
        Some(Cover::Factor) => PM_COVER_FACTOR,
        Some(Cover::Whole) => PM_COVER_WHOLE,
    }
}

/// Finds a map, generic or not, whose branching curve is this curve or a multiple of it: a
/// polynomial map, one with base points, a patch, or one whose curve has any singular points. The
/// search is bounded. `PM_UNDECIDED` is no proof that there is no map.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_reconstruct_general(
    curve: Option<&pm_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_reconstruction>>>,
) -> pm_status {
    create(reconstruction, "reconstruction", || {
        let curve = &required(curve, "curve")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| general::reconstruct(curve, control)) }
            .map(pm_reconstruction)
    })
}

/// What kind of map was found, and what is proved of it. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_reconstruction_findings(
    reconstruction: Option<&pm_reconstruction>,
) -> pm_findings {
    reconstruction.map_or(0, |found| flags(&found.0.findings))
}

/// The degree of a patch in s, for `index` 0, or in t, for 1. 0 for anything else, and for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_reconstruction_bidegree(
    reconstruction: Option<&pm_reconstruction>,
    index: usize,
) -> usize {
    match reconstruction.map(|found| found.0.findings.source) {
        Some(Source::Patch(bidegree)) => bidegree.get(index).copied().unwrap_or(0),
        _ => 0,
    }
}

/// Finds the branching curve of a map that may have base points: the image of its Jacobian curve.
/// A patch is given as the forms that u makes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_branch_general(
    map: Option<&pm_map>,
    options: *const pm_options,
    curve: Option<&mut MaybeUninit<Box<pm_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| general::branching_curve(map, control)) }
            .map(|(curve, _)| pm_curve(curve))
    })
}

/// How much of the curve of `pm_map_branch_general` another curve is. A factor or the whole is
/// wrong with a probability below 2^-70.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_verify_general(
    map: Option<&pm_map>,
    curve: Option<&pm_curve>,
    options: *const pm_options,
    answer: Option<&mut MaybeUninit<pm_cover>>,
) -> pm_status {
    give(answer, "answer", || {
        let (map, curve) = (&required(map, "map")?.0, &required(curve, "curve")?.0);
        // SAFETY: the caller gives NULL or initialised options.
        let check =
            unsafe { with_options(options, |control| general::verify(map, curve, control)) }?;
        Ok(cover(check.map(|check| check.cover)))
    })
}
