//! Surfaces as triangles.

use super::shape::pm_surface;
use crate::error::error;
use crate::ffi::boundary::create;
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::required;
use crate::ffi::status::pm_status;
use crate::ffi::string::pm_string;
use crate::surface::Mesh;
use crate::text::{MeshFormat, print_mesh};
use alloc::boxed::Box;
use core::mem::MaybeUninit;
use core::ptr::null;

/// Triangles that approximate a surface.
pub struct pm_mesh(pub(super) Mesh);

/// A file format for meshes.
pub type pm_mesh_format = i32;

/// Wavefront OBJ.
pub const PM_MESH_OBJ: pm_mesh_format = 1;
/// Stanford PLY, as text.
pub const PM_MESH_PLY: pm_mesh_format = 2;

/// Makes a mesh of at least this many triangles, or of 20,000 for 0. On the plane and the sphere
/// it is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_surface_mesh(
    surface: Option<&pm_surface>,
    triangles: usize,
    options: *const pm_options,
    mesh: Option<&mut MaybeUninit<Box<pm_mesh>>>,
) -> pm_status {
    create(mesh, "mesh", || {
        let surface = &required(surface, "surface")?.0;
        let triangles = if triangles == 0 { Mesh::DEFAULT_TRIANGLES } else { triangles };
        // SAFETY: the caller gives NULL or initialised options.
        unsafe { with_options(options, |control| surface.mesh(triangles, control)) }.map(pm_mesh)
    })
}

/// Frees a mesh.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_free(mesh: Option<Box<pm_mesh>>) {
    drop(mesh);
}

/// The number of vertices. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_vertex_count(mesh: Option<&pm_mesh>) -> usize {
    mesh.map_or(0, |mesh| mesh.0.vertices.len())
}

/// The number of triangles. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_triangle_count(mesh: Option<&pm_mesh>) -> usize {
    mesh.map_or(0, |mesh| mesh.0.triangles.len())
}

/// The x, y and z of each vertex, valid until the mesh is freed. NULL for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_vertices(mesh: Option<&pm_mesh>) -> *const f64 {
    mesh.map_or(null(), |mesh| mesh.0.vertices.as_flattened().as_ptr())
}

/// The unit normal at each vertex, likewise. NULL on the plane, whose surfaces have one side.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_normals(mesh: Option<&pm_mesh>) -> *const f64 {
    let normals = mesh.map(|mesh| mesh.0.normals.as_flattened());
    normals.filter(|normals| !normals.is_empty()).map_or(null(), <[f64]>::as_ptr)
}

/// The 3 vertices of each triangle, counterclockwise about the normals, likewise.
#[unsafe(no_mangle)]
pub extern "C" fn pm_mesh_triangles(mesh: Option<&pm_mesh>) -> *const u32 {
    mesh.map_or(null(), |mesh| mesh.0.triangles.as_flattened().as_ptr())
}

/// Prints the mesh as a whole file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_mesh_print(
    mesh: Option<&pm_mesh>,
    format: pm_mesh_format,
    options: *const pm_options,
    string: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(string, "string", || {
        let mesh = &required(mesh, "mesh")?.0;
        let format = match format {
            PM_MESH_OBJ => MeshFormat::Obj,
            PM_MESH_PLY => MeshFormat::Ply,
            _ => return Err(error!(InvalidInput, "the format {format} is no PM_MESH_ constant")),
        };
        // SAFETY: the caller gives NULL or initialised options.
        unsafe {
            with_options(options, |control| pm_string::of(print_mesh(mesh, format, control)?))
        }
    })
}
