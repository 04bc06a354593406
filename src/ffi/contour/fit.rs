//! Fitting and tracking.

use super::map::pm_real_map;
use super::points::pm_points;
use super::samples::pm_samples;
use crate::contour::{Fit, FitOptions, fit};
use crate::ffi::boundary::{create, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{
    Growing, fill, output_array, read_growing, required, size_through, write_growing,
};
use crate::ffi::status::pm_status;
use crate::ffi::surface::camera::pm_camera;
use crate::ffi::surface::domain::{domain_of, pm_domain};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// How to fit. Start from `pm_fit_options_init`, or pass NULL for the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct pm_fit_options {
    /// The size of this struct, which `pm_fit_options_init` sets.
    pub size: usize,
    /// A map to track from, such as that of the previous frame, or NULL. Degrees above 3 need one.
    pub start: *const pm_real_map,
    /// The standard deviation of each coordinate of a sample in pixels, or 0 to estimate it.
    pub sigma: f64,
    /// The effort after which no new attempt begins, or 0 for the default: 7000 for degree 3
    /// without a start, 2000 for an opaque surface, and else 400. A unit is about a millisecond of a
    /// desktop processor.
    pub max_effort: u64,
    /// 0, or for an opaque surface `PM_DOMAIN_PLANE` or `PM_DOMAIN_TRIANGLE`. The samples are then
    /// all the edge points of a picture, about a pixel apart, and most of them may be clutter.
    pub opaque: pm_domain,
    /// NULL, or a camera whose lens distortion is undone first. The maps then go to undistorted pixels.
    pub camera: *const pm_camera,
}

// SAFETY: plain fields after the size, without padding at the end.
unsafe impl Growing for pm_fit_options {
    const FIRST_SIZE: usize = size_through!(max_effort: u64);
    const DEFAULT: Self = Self {
        size: size_of::<Self>(),
        start: core::ptr::null(),
        sigma: 0.0,
        max_effort: 0,
        opaque: 0,
        camera: core::ptr::null(),
    };
}

/// Sets the defaults: `pm_fit_options_init(&fit_options, sizeof fit_options)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_fit_options_init(
    fit_options: *mut pm_fit_options,
    size: usize,
) -> pm_status {
    // SAFETY: the caller gives the size of its struct.
    guard(|| unsafe { write_growing(pm_fit_options::DEFAULT, fit_options, size, "fit_options") })
}

/// A warning: the samples do not determine the map, and quite another one may fit as well.
pub const PM_FIT_UNDERDETERMINED: u64 = 1;

/// How well a fit went. For an opaque surface the inliers are the samples within 1.2 pixels of its
/// seen curves, and `coverage` is the share of its outline that has an edge.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct pm_fit_summary {
    /// The size of this struct.
    pub size: usize,
    /// The number of samples within four noise levels of the contour.
    pub inlier_count: usize,
    /// Their RMS distance from the contour, in pixels.
    pub rms: f64,
    /// The noise level in pixels, as given or estimated.
    pub sigma: f64,
    /// The expected error of the coefficients relative to their length, in well-conditioned
    /// coordinates. It cannot know of a distant map that fits too.
    pub predicted_error: f64,
    /// The share of the contour, within the bounding box of the inliers, that has samples on it.
    pub coverage: f64,
    /// The work done, in the units of `max_effort`.
    pub effort: u64,
    /// 0, or bits such as `PM_FIT_UNDERDETERMINED`. Later versions may add bits.
    pub warnings: u64,
    /// For an opaque surface, the expected RMS error in pixels: of its whole fold, or of all points
    /// of a patch. Otherwise 0.
    pub predicted_pixels: f64,
}

// SAFETY: plain fields after the size, without padding at the end.
unsafe impl Growing for pm_fit_summary {
    const FIRST_SIZE: usize = size_through!(warnings: u64);
    const DEFAULT: Self = Self {
        size: size_of::<Self>(),
        inlier_count: 0,
        rms: 0.0,
        sigma: 0.0,
        predicted_error: 0.0,
        coverage: 0.0,
        effort: 0,
        warnings: 0,
        predicted_pixels: 0.0,
    };
}

/// Maps whose contour meets some samples to within their noise.
pub struct pm_fit(Fit);

/// Fits a map of a degree to samples of its contour. The status is `PM_NO_FIT` unless the map meets
/// the noise level, and `PM_GUESS_NEEDED` without a start for a degree above 3, or above 2 for an
/// opaque surface.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_samples_fit(
    samples: Option<&pm_samples>,
    degree: usize,
    fit_options: *const pm_fit_options,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_fit>>>,
) -> pm_status {
    create(result, "result", || {
        let samples = &required(samples, "samples")?.0;
        // SAFETY: the caller gives NULL or initialised options, whose pointers are NULL or live.
        unsafe {
            let pm_fit_options { start, sigma, max_effort, opaque, camera, .. } =
                read_growing(fit_options)?;
            let settings = FitOptions {
                degree,
                sigma: Some(sigma),
                start: start.as_ref().map(|start| &start.0),
                max_effort: (max_effort > 0).then_some(max_effort),
                opaque: (opaque != 0).then(|| domain_of(opaque)).transpose()?,
                camera: camera.as_ref().map(|camera| &camera.0),
            };
            with_options(options, |control| fit(samples, &settings, control)).map(pm_fit)
        }
    })
}

/// Frees a fit.
#[unsafe(no_mangle)]
pub extern "C" fn pm_fit_free(fit: Option<Box<pm_fit>>) {
    drop(fit);
}

/// The number of maps: 1, or for degree 2 one or three that share the contour. An opaque closed
/// surface of degree 2 has the two bounded ones. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_fit_map_count(fit: Option<&pm_fit>) -> usize {
    fit.map_or(0, |fit| fit.0.maps.len())
}

/// The number of samples that were fitted, outliers included. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_fit_sample_count(fit: Option<&pm_fit>) -> usize {
    fit.map_or(0, |fit| fit.0.inliers.len())
}

/// Copies a map, which the caller frees. When tracking, map 0 is the one that continues the start.
#[unsafe(no_mangle)]
pub extern "C" fn pm_fit_map(
    fit: Option<&pm_fit>,
    index: usize,
    map: Option<&mut MaybeUninit<Box<pm_real_map>>>,
) -> pm_status {
    create(map, "map", || pm_real_map::among(&required(fit, "fit")?.0.maps, index))
}

/// Writes the summary: `pm_fit_summarize(fit, &summary, sizeof summary)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_fit_summarize(
    fit: Option<&pm_fit>,
    summary: *mut pm_fit_summary,
    size: usize,
) -> pm_status {
    guard(|| {
        let Fit {
            ref inliers,
            rms,
            sigma,
            predicted_error,
            coverage,
            effort,
            underdetermined,
            predicted_pixels,
            ..
        } = required(fit, "fit")?.0;
        let inlier_count = inliers.iter().filter(|&&inlier| inlier).count();
        let warnings = if underdetermined { PM_FIT_UNDERDETERMINED } else { 0 };
        let value = pm_fit_summary {
            size,
            inlier_count,
            rms,
            sigma,
            predicted_error,
            coverage,
            effort,
            warnings,
            predicted_pixels,
        };
        // SAFETY: the caller gives the size of its struct.
        unsafe { write_growing(value, summary, size, "summary") }
    })
}

/// Writes 1 for each inlier and 0 for each outlier, in the order that the samples were added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_fit_inliers(
    fit: Option<&pm_fit>,
    mask: *mut u8,
    count: usize,
) -> pm_status {
    guard(|| {
        let inliers = &required(fit, "fit")?.0.inliers;
        // SAFETY: the caller gives an array of this length.
        let out = unsafe { output_array(mask, count, inliers.len(), "mask") }?;
        fill(out, inliers.iter().map(|&inlier| inlier.into()));
        Ok(())
    })
}

/// Why the fit has a warning, as a static sentence. NULL if it has none, and for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_fit_warning(fit: Option<&pm_fit>) -> *const c_char {
    fit.and_then(|fit| fit.0.warning).map_or(core::ptr::null(), |warning| warning.text().as_ptr())
}

/// For an opaque surface, the parts of its fold and sides that are on its outline or have an edge,
/// as polylines among the samples, with any lens distortion. Otherwise there are none.
#[unsafe(no_mangle)]
pub extern "C" fn pm_fit_seen(
    fit: Option<&pm_fit>,
    polylines: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    create(polylines, "polylines", || pm_points::of(&required(fit, "fit")?.0.seen))
}

/// The other parts, which are hidden or too faint to show.
#[unsafe(no_mangle)]
pub extern "C" fn pm_fit_hidden(
    fit: Option<&pm_fit>,
    polylines: Option<&mut MaybeUninit<Box<pm_points>>>,
) -> pm_status {
    create(polylines, "polylines", || pm_points::of(&required(fit, "fit")?.0.hidden))
}
