//! Planar maps with real coefficients.

use super::points::pm_points;
use crate::contour::{RealMap, Window};
use crate::error::{Result, error};
use crate::ffi::boundary::{create, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{array, fill, output_array, required};
use crate::ffi::status::pm_status;
use crate::ffi::string::{pm_string, source};
use crate::poly::Form;
use crate::poly::form::monomial_count;
use crate::text::{Reals, print, read_map};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;
use core::ptr::null;

/// A planar map with real coefficients: three forms F0, F1, F2 in s, t, u of one degree from 2 to
/// 10. A source point goes to the pixel (F0/F2, F1/F2).
pub struct pm_real_map(pub(in crate::ffi) RealMap);

impl pm_real_map {
    /// A copy of one of several maps.
    pub(super) fn among(maps: &[RealMap], index: usize) -> Result<Self> {
        let missing = || error!(InvalidInput, "there is no map {index} among {}", maps.len());
        maps.get(index).ok_or_else(missing)?.try_clone().map(Self)
    }
}

/// Makes a real map from `3 * pm_monomial_count(degree)` coefficients, form after form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_new(
    degree: usize,
    coefficients: *const f64,
    count: usize,
    map: Option<&mut MaybeUninit<Box<pm_real_map>>>,
) -> pm_status {
    create(map, "map", || {
        // SAFETY: the caller gives an array of this length.
        RealMap::from_coefficients(degree, unsafe { array(coefficients, count, "coefficients") }?)
            .map(pm_real_map)
    })
}

/// Reads a real map's three forms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_parse(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    map: Option<&mut MaybeUninit<Box<pm_real_map>>>,
) -> pm_status {
    create(map, "map", || {
        // SAFETY: the caller follows the conventions for text.
        let (text, options) = unsafe { source(text, length, variables) }?;
        RealMap::new(read_map(text, Reals, &options)?.value).map(pm_real_map)
    })
}

/// Frees a real map.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_map_free(map: Option<Box<pm_real_map>>) {
    drop(map);
}

/// The degree of the forms. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_map_degree(map: Option<&pm_real_map>) -> usize {
    map.map_or(0, |map| map.0.degree())
}

/// Copies the `3 * pm_monomial_count(degree)` coefficients, form after form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_coefficients(
    map: Option<&pm_real_map>,
    coefficients: *mut f64,
    count: usize,
) -> pm_status {
    guard(|| {
        let map = &required(map, "map")?.0;
        let needed = 3 * monomial_count(map.degree());
        // SAFETY: the caller gives an array of this length.
        let out = unsafe { output_array(coefficients, count, needed, "coefficients") }?;
        fill(out, map.forms().iter().flat_map(Form::coefficients).copied());
        Ok(())
    })
}

/// Prints the three forms, a line each, with all the digits that reading them back needs.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_map_print(
    map: Option<&pm_real_map>,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || pm_string::of(print::map(required(map, "map")?.0.forms())))
}

/// Writes the two coordinates of the pixel of (s : t : u). A point that goes to infinity, or
/// nowhere, is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_evaluate(
    map: Option<&pm_real_map>,
    s: f64,
    t: f64,
    u: f64,
    pixel: *mut f64,
) -> pm_status {
    guard(|| {
        // SAFETY: the caller gives room for two numbers.
        let out = unsafe { output_array(pixel, 2, 2, "pixel") }?;
        let nowhere =
            || error!(InvalidInput, "the point ({s:e} : {t:e} : {u:e}) goes to no finite pixel");
        fill(out, required(map, "map")?.0.evaluate([s, t, u]).ok_or_else(nowhere)?);
        Ok(())
    })
}

/// Does now the work that the queries of this map have in common, and keeps it in the map. That
/// takes about as long as one overview. Every query then gives the same answer as before, sooner.
/// No other thread may use the map during this call. A failure leaves the map as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_prepare(
    map: Option<&mut pm_real_map>,
    options: *const pm_options,
) -> pm_status {
    guard(|| {
        let map = &mut required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| map.prepare_with(control)) }
    })
}

/// Traces the contour within a window, as polylines that stray about `tolerance` pixels from it
/// at most. A closed one repeats its first point.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_map_contour(
    map: Option<&pm_real_map>,
    x_min: f64,
    y_min: f64,
    x_max: f64,
    y_max: f64,
    tolerance: f64,
    polylines: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    // SAFETY: the options may be NULL.
    unsafe {
        pm_real_map_contour_with_options(
            map,
            x_min,
            y_min,
            x_max,
            y_max,
            tolerance,
            null(),
            polylines,
        )
    }
}

/// As `pm_real_map_contour`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_contour_with_options(
    map: Option<&pm_real_map>,
    x_min: f64,
    y_min: f64,
    x_max: f64,
    y_max: f64,
    tolerance: f64,
    options: *const pm_options,
    polylines: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    create(polylines, "polylines", || {
        let map = &required(map, "map")?.0;
        let window = Window::new([x_min, y_min], [x_max, y_max])?;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe {
            with_options(options, |control| {
                pm_points::of(&map.contour_with(&window, tolerance, control)?)
            })
        }
    })
}

/// Writes x_min, y_min, x_max and y_max of a window that shows the main part of the contour.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_overview(
    map: Option<&pm_real_map>,
    window: *mut f64,
) -> pm_status {
    // SAFETY: the options may be NULL, and the caller gives room for four numbers.
    unsafe { pm_real_map_overview_with_options(map, null(), window) }
}

/// As `pm_real_map_overview`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_overview_with_options(
    map: Option<&pm_real_map>,
    options: *const pm_options,
    window: *mut f64,
) -> pm_status {
    guard(|| {
        // SAFETY: the caller gives room for four numbers.
        let out = unsafe { output_array(window, 4, 4, "window") }?;
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        let window = unsafe { with_options(options, |control| map.overview_with(control)) }?;
        fill(out, window.min().into_iter().chain(window.max()));
        Ok(())
    })
}

/// Lists the real cusps of the contour, in pixels.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_map_cusps(
    map: Option<&pm_real_map>,
    cusps: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    // SAFETY: the options may be NULL.
    unsafe { pm_real_map_cusps_with_options(map, null(), cusps) }
}

/// As `pm_real_map_cusps`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_cusps_with_options(
    map: Option<&pm_real_map>,
    options: *const pm_options,
    cusps: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    create(cusps, "cusps", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| pm_points::of(&[map.cusps_with(control)?])) }
    })
}

/// Lists the nodes where two real branches of the contour cross, in pixels.
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_map_nodes(
    map: Option<&pm_real_map>,
    nodes: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    // SAFETY: the options may be NULL.
    unsafe { pm_real_map_nodes_with_options(map, null(), nodes) }
}

/// As `pm_real_map_nodes`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_nodes_with_options(
    map: Option<&pm_real_map>,
    options: *const pm_options,
    nodes: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    create(nodes, "nodes", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| pm_points::of(&[map.nodes_with(control)?])) }
    })
}

/// Lists the real source points of a pixel, as unit vectors (s, t, u).
#[unsafe(no_mangle)]
pub extern "C" fn pm_real_map_preimages(
    map: Option<&pm_real_map>,
    x: f64,
    y: f64,
    preimages: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    // SAFETY: the options may be NULL.
    unsafe { pm_real_map_preimages_with_options(map, x, y, null(), preimages) }
}

/// As `pm_real_map_preimages`, with a memory limit, progress and cancellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_preimages_with_options(
    map: Option<&pm_real_map>,
    x: f64,
    y: f64,
    options: *const pm_options,
    preimages: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    create(preimages, "preimages", || {
        let map = &required(map, "map")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        unsafe {
            with_options(options, |control| pm_points::of(&[map.preimages_with([x, y], control)?]))
        }
    })
}
