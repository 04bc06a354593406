//! The paper's algorithms on ideals.

use super::operations::{derive, transform};
use super::pm_ideal;
use crate::control::Control;
use crate::ffi::boundary::{create, guard};
use crate::ffi::curve::pm_curve;
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{array, fill, handle, output_array, required};
use crate::ffi::reconstruction::{pm_reconstruction, reconstruct};
use crate::ffi::status::pm_status;
use crate::groebner::Ideal;
use crate::{Method, ideals};
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// As `pm_curve_reconstruct`, but by the algorithms below from the start. That function turns to
/// them only where a field is too small to offer general position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_reconstruct_by_ideals(
    curve: Option<&pm_curve>,
    options: *const pm_options,
    reconstruction: Option<&mut MaybeUninit<Box<pm_reconstruction>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { reconstruct(Method::Ideals, curve, options, reconstruction) }
}

/// The ideal of a plane curve, in x, y, z with the grevlex order.
#[unsafe(no_mangle)]
pub extern "C" fn pm_curve_ideal(
    curve: Option<&pm_curve>,
    ideal: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    create(ideal, "ideal", || {
        pm_ideal::named(ideals::curve_ideal(&required(curve, "curve")?.0)?, &["x", "y", "z"])
    })
}

/// The adjoint ideal of a plane curve with only nodes and cusps: the radical of its singular locus.
/// Here and below, a curve or surface of another kind gives `PM_NO_MAP` with the reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_adjoints(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, result, ideals::adjoint_ideal) }
}

/// The linear normalization of an irreducible plane curve with only nodes and cusps, by minimal
/// generators in x0, x1, ..., of which the first three project it back. Unless NULL, `map` receives
/// the list of the forms that map the plane curve onto it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_linear_normalization(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    map: Option<&mut MaybeUninit<Box<pm_ideal>>>,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    guard(|| {
        let (given, result) = (required(ideal, "ideal")?, required(result, "result")?);
        // SAFETY: the options are the caller's.
        let found = unsafe {
            with_options(options, |control| ideals::linear_normalization(&given.ideal, control))
        }?;
        let lifted = handle(pm_ideal::numbered(found.ideal)?)?;
        if let Some(map) = map {
            let forms = Ideal::new(found.adjoints.ring(), found.map)?;
            map.write(handle(pm_ideal::named(forms, &given.names)?)?);
        }
        result.write(lifted);
        Ok(())
    })
}

/// The quadrics of the Veronese surface through the linear normalization of a branching curve:
/// for d = 3 those that occur in linear syzygies, and for d >= 4 all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_veronese_surface(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, result, ideals::veronese_surface) }
}

/// Finds a point over the field on a projective variety, by random slices. `count` is the number of
/// variables. If 256 slices have no such point, the status is `PM_UNDECIDED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_find_point(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    point: *mut u64,
    count: usize,
) -> pm_status {
    guard(|| {
        let ideal = &required(ideal, "ideal")?.ideal;
        // SAFETY: the caller gives an array of this length.
        let out = unsafe { output_array(point, count, ideal.ring().variables(), "point") }?;
        // SAFETY: the options are the caller's.
        fill(out, unsafe { with_options(options, |control| ideals::find_point(ideal, control)) }?);
        Ok(())
    })
}

/// A basis of the linear forms that vanish on a Veronese surface to at least an order from 1 to d,
/// at a point with `count` coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_osculating_space(
    ideal: Option<&pm_ideal>,
    point: *const u64,
    count: usize,
    order: usize,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the caller gives an array of this length, and its options.
    unsafe {
        transform(ideal, options, result, |surface, control| {
            ideals::osculating_space(surface, array(point, count, "point")?, order, control)
        })
    }
}

/// The list of forms in s, t, u, one for each variable, that parametrize a Veronese surface. It is
/// built from two distinct points with `count` coordinates each. If both are NULL, two are found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_parametrize(
    ideal: Option<&pm_ideal>,
    first: *const u64,
    second: *const u64,
    count: usize,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    let work = |surface: &pm_ideal, control: &mut Control<'_>| {
        // SAFETY: the caller gives arrays of this length.
        let read = |point, name| unsafe { array(point, count, name) };
        let is_given = !first.is_null() || !second.is_null();
        let points =
            if is_given { Some([read(first, "first")?, read(second, "second")?]) } else { None };
        let forms = ideals::parametrize(&surface.ideal, points, control)?;
        pm_ideal::named(Ideal::new(forms[0].ring(), forms)?, &["s", "t", "u"])
    };
    // SAFETY: the options are the caller's.
    unsafe { derive(ideal, options, result, work) }
}
