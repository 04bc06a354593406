//! The contour of an opaque surface in a camera.

use super::camera::pm_camera;
use super::shape::pm_surface;
use crate::ffi::boundary::create;
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::required;
use crate::ffi::status::pm_status;
use crate::memory::Buffer;
use crate::surface::Stroke;
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// Polylines in a camera's pixels, each of them all visible or all hidden.
pub struct pm_strokes(Buffer<Stroke>);

/// Traces the folds and borders that a camera has of a surface, were it opaque. The pixels have the
/// lens's distortion.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_contour(
    surface: Option<&pm_surface>,
    camera: Option<&pm_camera>,
    options: *const pm_options,
    strokes: Option<&mut MaybeUninit<Box<pm_strokes>>>,
) -> pm_status {
    create(strokes, "strokes", || {
        let (surface, camera) = (&required(surface, "surface")?.0, &required(camera, "camera")?.0);
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| surface.contour(camera, control)) }.map(pm_strokes)
    })
}

/// Frees a contour.
#[unsafe(no_mangle)]
pub extern "C" fn pm_strokes_free(strokes: Option<Box<pm_strokes>>) {
    drop(strokes);
}

/// The number of strokes. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_strokes_count(strokes: Option<&pm_strokes>) -> usize {
    strokes.map_or(0, |strokes| strokes.0.len())
}

fn stroke(strokes: Option<&pm_strokes>, index: usize) -> Option<&Stroke> {
    strokes?.0.get(index)
}

/// The number of a stroke's points. A closed one repeats its first. 0 if there is no such stroke.
#[unsafe(no_mangle)]
pub extern "C" fn pm_strokes_point_count(strokes: Option<&pm_strokes>, index: usize) -> usize {
    stroke(strokes, index).map_or(0, |stroke| stroke.pixels.len())
}

/// The x and y of each of a stroke's points, valid until the contour is freed; or NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_strokes_points(strokes: Option<&pm_strokes>, index: usize) -> *const f64 {
    stroke(strokes, index).map_or(core::ptr::null(), |stroke| stroke.pixels.as_flattened().as_ptr())
}

/// Whether another part of the surface lies before a stroke.
#[unsafe(no_mangle)]
pub extern "C" fn pm_strokes_is_hidden(strokes: Option<&pm_strokes>, index: usize) -> bool {
    stroke(strokes, index).is_some_and(|stroke| stroke.is_hidden)
}

/// Whether a stroke is a patch's border. Otherwise it is a fold.
#[unsafe(no_mangle)]
pub extern "C" fn pm_strokes_is_border(strokes: Option<&pm_strokes>, index: usize) -> bool {
    stroke(strokes, index).is_some_and(|stroke| stroke.is_border)
}
