//! From outlines or masks in several views to a mesh of any shape.

use super::camera::pm_camera;
use super::fit::{camera_of_view, warning_bits, write_view_rms};
use super::mesh::pm_mesh;
use super::views::pm_views;
use crate::contour::views::{MeshFit, MeshOptions, fit_mesh};
use crate::error::{Result, error};
use crate::ffi::boundary::{create, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{Growing, array, read_growing, required, size_through, write_growing};
use crate::ffi::status::pm_status;
use crate::surface::Mesh;
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// Corrects cameras whose poses are up to about a degree off.
pub const PM_MESH_FIT_REFINE_CAMERAS: u64 = 1;
/// The setting for video: a coarse grid, few triangles, and no predicted error.
pub const PM_MESH_FIT_QUICK: u64 = 2;
/// Saves the time of predicting the error.
pub const PM_MESH_FIT_NO_PREDICTION: u64 = 4;

/// How to fit a mesh. Start from `pm_mesh_options_init`, or pass NULL for the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct pm_mesh_options {
    /// The size of this struct, which `pm_mesh_options_init` sets.
    pub size: usize,
    /// NULL, or A, B, C and D of the plane that the object stands on. It lies where
    /// Ax + By + Cz + D >= 0.
    pub ground: *const f64,
    /// About how many triangles the mesh has, or 0 for the default.
    pub triangles: u64,
    /// About how many of the finest cells lie across a mask, or 0 for the default.
    pub resolution: u64,
    /// The standard deviation of each coordinate of a point in pixels, or 0 to estimate it.
    pub sigma: f64,
    /// 0, or bits such as `PM_MESH_FIT_QUICK`.
    pub flags: u64,
}

// SAFETY: plain fields after the size, without padding at the end.
unsafe impl Growing for pm_mesh_options {
    const FIRST_SIZE: usize = size_through!(flags: u64);
    const DEFAULT: Self = Self {
        size: size_of::<Self>(),
        ground: core::ptr::null(),
        triangles: 0,
        resolution: 0,
        sigma: 0.0,
        flags: 0,
    };
}

/// Sets the defaults: `pm_mesh_options_init(&mesh_options, sizeof mesh_options)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_mesh_options_init(
    mesh_options: *mut pm_mesh_options,
    size: usize,
) -> pm_status {
    // SAFETY: the caller gives the size of its struct.
    guard(|| unsafe { write_growing(pm_mesh_options::DEFAULT, mesh_options, size, "mesh_options") })
}

/// # Safety
/// `given` is NULL or initialised, and its ground is NULL or has four numbers.
unsafe fn settings(given: *const pm_mesh_options) -> Result<MeshOptions> {
    // SAFETY: promised by the caller.
    let pm_mesh_options { ground, triangles, resolution, sigma, flags, .. } =
        unsafe { read_growing(given) }?;
    if flags & !(PM_MESH_FIT_REFINE_CAMERAS | PM_MESH_FIT_QUICK | PM_MESH_FIT_NO_PREDICTION) != 0 {
        return Err(error!(InvalidInput, "the flags {flags} are unknown"));
    }
    let base =
        if flags & PM_MESH_FIT_QUICK != 0 { MeshOptions::quick() } else { MeshOptions::default() };
    let count = |given: u64| (given > 0).then(|| given.try_into().unwrap_or(usize::MAX));
    // SAFETY: promised by the caller.
    let ground = if ground.is_null() { &[] } else { unsafe { array(ground, 4, "ground") }? };
    Ok(MeshOptions {
        triangles: count(triangles).unwrap_or(base.triangles),
        resolution: count(resolution).unwrap_or(base.resolution),
        ground: ground.first_chunk().copied(),
        sigma: Some(sigma),
        refine_cameras: flags & PM_MESH_FIT_REFINE_CAMERAS != 0,
        predict_error: base.predict_error && flags & PM_MESH_FIT_NO_PREDICTION == 0,
    })
}

/// What a mesh measures, and how well it was found. Lengths are in the world's units.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct pm_mesh_summary {
    /// The size of this struct.
    pub size: usize,
    /// The number of separate parts.
    pub parts: usize,
    /// The number of handles: the sum of the parts' genera.
    pub handles: u64,
    /// The view that contradicts the others, counted from 0, or -1.
    pub contradicting_view: i64,
    /// The volume that the mesh encloses.
    pub volume: f64,
    /// The area of its triangles.
    pub area: f64,
    /// About the object's diameter.
    pub diameter: f64,
    /// The side of the finest cells. Thinner parts may be lost.
    pub cell: f64,
    /// The RMS distance of the outlines from the surface's, in pixels. It is no measure of the
    /// surface's error.
    pub rms: f64,
    /// An estimate of the RMS distance from the true surface, as a fraction of the diameter, or -1
    /// if none was asked for. It knows nothing of hollows.
    pub predicted_error: f64,
    /// The unit direction of a side of the object that no view sees, or (0, 0, 0).
    pub unseen_x: f64,
    /// See `unseen_x`.
    pub unseen_y: f64,
    /// See `unseen_x`.
    pub unseen_z: f64,
    /// 0, or bits such as `PM_SURFACE_CONTRADICTORY`. Later versions may add bits.
    pub warnings: u64,
}

// SAFETY: plain fields after the size, without padding at the end.
unsafe impl Growing for pm_mesh_summary {
    const FIRST_SIZE: usize = size_through!(warnings: u64);
    // SAFETY: all fields are numbers.
    const DEFAULT: Self = Self { size: size_of::<Self>(), ..unsafe { core::mem::zeroed() } };
}

/// A closed mesh that explains the outlines of some views.
pub struct pm_mesh_fit(MeshFit);

/// Fits a closed mesh of any shape to the outlines or masks of two or more views. The status is
/// `PM_NO_FIT` if the views show no common object, and `PM_AMBIGUOUS` if they cannot determine one.
/// Lesser doubts are the summary's warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_views_fit_mesh(
    views: Option<&pm_views>,
    mesh_options: *const pm_mesh_options,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_mesh_fit>>>,
) -> pm_status {
    create(result, "result", || {
        let views = &required(views, "views")?.0;
        // SAFETY: the caller gives NULL or initialised options of both kinds.
        unsafe {
            let settings = settings(mesh_options)?;
            with_options(options, |control| fit_mesh(views, &settings, control)).map(pm_mesh_fit)
        }
    })
}

/// Frees a fit.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_fit_free(fit: Option<Box<pm_mesh_fit>>) {
    drop(fit);
}

/// The number of views. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_fit_view_count(fit: Option<&pm_mesh_fit>) -> usize {
    fit.map_or(0, |fit| fit.0.cameras.len())
}

/// Copies the mesh, which the caller frees.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_fit_mesh(
    fit: Option<&pm_mesh_fit>,
    mesh: Option<&mut MaybeUninit<Box<pm_mesh>>>,
) -> pm_status {
    create(mesh, "mesh", || {
        let Mesh { vertices, normals, triangles } = &required(fit, "fit")?.0.mesh;
        let (vertices, normals) = (vertices.try_clone()?, normals.try_clone()?);
        Ok(pm_mesh(Mesh { vertices, normals, triangles: triangles.try_clone()? }))
    })
}

/// Copies the camera of a view, corrected if that was asked for. The caller frees it.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_fit_camera(
    fit: Option<&pm_mesh_fit>,
    index: usize,
    camera: Option<&mut MaybeUninit<Box<pm_camera>>>,
) -> pm_status {
    create(camera, "camera", || camera_of_view(&required(fit, "fit")?.0.cameras, index))
}

/// Writes, for each view, the RMS distance of its outline from the surface's in pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_mesh_fit_view_rms(
    fit: Option<&pm_mesh_fit>,
    rms: *mut f64,
    count: usize,
) -> pm_status {
    // SAFETY: the caller gives an array of this length.
    guard(|| unsafe { write_view_rms(&required(fit, "fit")?.0.view_rms, rms, count) })
}

/// Writes the summary: `pm_mesh_fit_summarize(fit, &summary, sizeof summary)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_mesh_fit_summarize(
    fit: Option<&pm_mesh_fit>,
    summary: *mut pm_mesh_summary,
    size: usize,
) -> pm_status {
    guard(|| {
        let fit = &required(fit, "fit")?.0;
        let [unseen_x, unseen_y, unseen_z] = fit.unseen_side.unwrap_or_default();
        let value = pm_mesh_summary {
            size,
            parts: fit.parts,
            handles: fit.handles as u64,
            contradicting_view: fit.contradicting_view.map_or(-1, |view| view as i64),
            volume: fit.volume,
            area: fit.area,
            diameter: fit.diameter,
            cell: fit.cell,
            rms: fit.rms,
            predicted_error: fit.predicted_error.unwrap_or(-1.0),
            unseen_x,
            unseen_y,
            unseen_z,
            warnings: warning_bits(fit.warnings),
        };
        // SAFETY: the caller gives the size of its struct.
        unsafe { write_growing(value, summary, size, "summary") }
    })
}
