//! From outlines in several views to a surface.

use super::camera::pm_camera;
use super::domain::{domain_of, pm_domain};
use super::shape::pm_surface;
use super::views::{no_view, pm_views};
use crate::camera::Camera;
use crate::contour::views::{SurfaceFit, SurfaceOptions, Warnings, Weights, fit_surface};
use crate::error::{Result, error};
use crate::ffi::boundary::{create, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{
    Growing, fill, output_array, read_growing, required, size_through, write_growing,
};
use crate::ffi::status::pm_status;
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// Corrects cameras whose poses are up to about a degree off.
pub const PM_SURFACE_REFINE_CAMERAS: u64 = 1;
/// Keeps a triangle's weights at 1. By default they are fitted if that explains the outlines better.
pub const PM_SURFACE_POLYNOMIAL: u64 = 2;
/// Always fits a triangle's weights.
pub const PM_SURFACE_RATIONAL: u64 = 4;

/// How to fit a surface. Start from `pm_surface_options_init`, or pass NULL for the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct pm_surface_options {
    /// The size of this struct, which `pm_surface_options_init` sets.
    pub size: usize,
    /// A surface to follow, such as that of the previous frame, or NULL.
    pub start: *const pm_surface,
    /// The degree, or 0 to take that of the start or else to choose it.
    pub degree: u64,
    /// The standard deviation of each coordinate of a point in pixels, or 0 to estimate it.
    pub sigma: f64,
    /// 0, or bits such as `PM_SURFACE_REFINE_CAMERAS`.
    pub flags: u64,
}

// SAFETY: plain fields after the size, without padding at the end.
unsafe impl Growing for pm_surface_options {
    const FIRST_SIZE: usize = size_through!(flags: u64);
    const DEFAULT: Self =
        Self { size: size_of::<Self>(), degree: 0, sigma: 0.0, flags: 0, start: core::ptr::null() };
}

/// Sets the defaults: `pm_surface_options_init(&surface_options, sizeof surface_options)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_options_init(
    surface_options: *mut pm_surface_options,
    size: usize,
) -> pm_status {
    // SAFETY: the caller gives the size of its struct.
    guard(|| unsafe {
        write_growing(pm_surface_options::DEFAULT, surface_options, size, "surface_options")
    })
}

/// A warning: the views leave parts of the surface loose.
pub const PM_SURFACE_UNDERDETERMINED: u64 = 1;
/// A warning: quite another surface fits as well.
pub const PM_SURFACE_AMBIGUOUS: u64 = 2;
/// A warning: the surface misses the outlines by more than it should.
pub const PM_SURFACE_MISFIT: u64 = 4;
/// A warning: one outline has a dent or a bulge that the others do not bear out.
pub const PM_SURFACE_CONTRADICTORY: u64 = 8;
/// A warning: the outlines have holes or further parts, which the sphere ignores. `pm_views_fit_mesh`
/// takes them all.
pub const PM_SURFACE_IGNORED_PARTS: u64 = 16;

pub(super) fn warning_bits(warnings: Warnings) -> u64 {
    PM_SURFACE_UNDERDETERMINED * u64::from(warnings.underdetermined)
        + PM_SURFACE_AMBIGUOUS * u64::from(warnings.ambiguous)
        + PM_SURFACE_MISFIT * u64::from(warnings.misfit)
        + PM_SURFACE_CONTRADICTORY * u64::from(warnings.contradictory)
        + PM_SURFACE_IGNORED_PARTS * u64::from(warnings.ignored_parts)
}

/// How well a surface was found.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct pm_surface_summary {
    /// The size of this struct.
    pub size: usize,
    /// The number of outlines that did not count: holes, specks and other objects.
    pub outlines_left_out: usize,
    /// The RMS distance of the outlines from the surface's contour, in pixels. It is no measure of
    /// the surface's error.
    pub rms: f64,
    /// The noise level in pixels, as given or estimated.
    pub sigma: f64,
    /// About the object's diameter, in the world's units.
    pub diameter: f64,
    /// An estimate of the RMS distance from the true surface, as a fraction of the diameter. It can be
    /// infinite, and it knows nothing of hollows.
    pub predicted_error: f64,
    /// 1 if the surface was found from the start, and 0 if afresh.
    pub followed: u64,
    /// 0, or bits such as `PM_SURFACE_MISFIT`. Later versions may add bits.
    pub warnings: u64,
}

// SAFETY: plain fields after the size, without padding at the end.
unsafe impl Growing for pm_surface_summary {
    const FIRST_SIZE: usize = size_through!(warnings: u64);
    const DEFAULT: Self = Self {
        size: size_of::<Self>(),
        outlines_left_out: 0,
        rms: 0.0,
        sigma: 0.0,
        diameter: 0.0,
        predicted_error: 0.0,
        followed: 0,
        warnings: 0,
    };
}

/// A surface that explains the outlines of some views.
pub struct pm_surface_fit(SurfaceFit);

/// Fits a surface to the outlines of two or more views. The status is `PM_NO_FIT` if no surface
/// comes near them, and `PM_AMBIGUOUS` if the views cannot determine one. Lesser doubts are the
/// summary's warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_views_fit(
    views: Option<&pm_views>,
    domain: pm_domain,
    surface_options: *const pm_surface_options,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_surface_fit>>>,
) -> pm_status {
    create(result, "result", || {
        let views = &required(views, "views")?.0;
        // SAFETY: the caller gives NULL or initialised options.
        let pm_surface_options { degree, sigma, flags, start, .. } =
            unsafe { read_growing(surface_options) }?;
        let weights = match flags & !PM_SURFACE_REFINE_CAMERAS {
            0 => Weights::Choose,
            PM_SURFACE_POLYNOMIAL => Weights::Polynomial,
            PM_SURFACE_RATIONAL => Weights::Rational,
            _ => {
                return Err(error!(
                    InvalidInput,
                    "the flags {flags} are unknown, or exclude each other"
                ));
            }
        };
        let settings = SurfaceOptions {
            domain: domain_of(domain)?,
            degree: (degree > 0).then(|| degree.try_into().unwrap_or(usize::MAX)),
            weights,
            sigma: Some(sigma),
            // SAFETY: the start is NULL or a live surface.
            start: unsafe { start.as_ref() }.map(|start| &start.0),
            refine_cameras: flags & PM_SURFACE_REFINE_CAMERAS != 0,
        };
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| fit_surface(views, &settings, control)) }
            .map(pm_surface_fit)
    })
}

/// Frees a fit.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_fit_free(fit: Option<Box<pm_surface_fit>>) {
    drop(fit);
}

/// The number of views. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_fit_view_count(fit: Option<&pm_surface_fit>) -> usize {
    fit.map_or(0, |fit| fit.0.cameras.len())
}

/// Copies the surface, which the caller frees.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_fit_surface(
    fit: Option<&pm_surface_fit>,
    surface: Option<&mut MaybeUninit<Box<pm_surface>>>,
) -> pm_status {
    create(surface, "surface", || required(fit, "fit")?.0.surface.try_clone().map(pm_surface))
}

/// Copies the camera of a view, corrected if that was asked for. The caller frees it.
#[unsafe(no_mangle)]
pub extern "C" fn pm_surface_fit_camera(
    fit: Option<&pm_surface_fit>,
    index: usize,
    camera: Option<&mut MaybeUninit<Box<pm_camera>>>,
) -> pm_status {
    create(camera, "camera", || camera_of_view(&required(fit, "fit")?.0.cameras, index))
}

pub(super) fn camera_of_view(cameras: &[Camera], index: usize) -> Result<pm_camera> {
    cameras.get(index).copied().map(pm_camera).ok_or_else(|| no_view(index, cameras.len()))
}

/// Writes, for each view, the RMS distance of its outline from the surface's contour in pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_fit_view_rms(
    fit: Option<&pm_surface_fit>,
    rms: *mut f64,
    count: usize,
) -> pm_status {
    // SAFETY: the caller gives an array of this length.
    guard(|| unsafe { write_view_rms(&required(fit, "fit")?.0.view_rms, rms, count) })
}

/// # Safety
/// As for [`output_array`].
pub(super) unsafe fn write_view_rms(each: &[f64], rms: *mut f64, count: usize) -> Result<()> {
    // SAFETY: promised by the caller.
    fill(unsafe { output_array(rms, count, each.len(), "rms") }?, each.iter().copied());
    Ok(())
}

/// Writes the summary: `pm_surface_fit_summarize(fit, &summary, sizeof summary)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_fit_summarize(
    fit: Option<&pm_surface_fit>,
    summary: *mut pm_surface_summary,
    size: usize,
) -> pm_status {
    guard(|| {
        let fit = &required(fit, "fit")?.0;
        let value = pm_surface_summary {
            size,
            outlines_left_out: fit.outlines_left_out,
            rms: fit.rms,
            sigma: fit.sigma,
            diameter: fit.diameter,
            predicted_error: fit.predicted_error,
            followed: fit.followed.into(),
            warnings: warning_bits(fit.warnings),
        };
        // SAFETY: the caller gives the size of its struct.
        unsafe { write_growing(value, summary, size, "summary") }
    })
}
