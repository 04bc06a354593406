//! Meshes in the formats that 3D programs open.

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{OutOfMemory, Text};
use crate::surface::Mesh;
use core::fmt::{self, Write};

/// Lines between two reports of progress: a few milliseconds.
const LINES_PER_REPORT: usize = 4096;

/// A file format for meshes. Both are plain text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Wavefront OBJ.
    Obj,
    /// Stanford PLY.
    Ply,
}

/// A mesh as a whole file. Vertices keep all their digits, since the origin may be far.
pub fn print_mesh(mesh: &Mesh, format: MeshFormat, control: &mut Control<'_>) -> Result<Text> {
    let (mut text, vertices) = (Text::new(), mesh.vertices.len());
    if format == MeshFormat::Ply {
        write_ply_header(mesh, &mut text).map_err(|_| OutOfMemory)?;
    }
    let total = vertices + mesh.triangles.len();
    for item in 0..total {
        if item % LINES_PER_REPORT == 0 {
            control.report(Stage::Tracing, item, total)?;
        }
        let written = match item.checked_sub(vertices) {
            None => write_vertex(mesh, item, format, &mut text),
            Some(triangle) => write_triangle(mesh, triangle, format, &mut text),
        };
        written.map_err(|_| OutOfMemory)?;
    }
    Ok(text)
}

fn write_ply_header(mesh: &Mesh, out: &mut Text) -> fmt::Result {
    writeln!(out, "ply\nformat ascii 1.0\nelement vertex {}", mesh.vertices.len())?;
    writeln!(out, "property double x\nproperty double y\nproperty double z")?;
    if !mesh.normals.is_empty() {
        writeln!(out, "property float nx\nproperty float ny\nproperty float nz")?;
    }
    writeln!(out, "element face {}", mesh.triangles.len())?;
    writeln!(out, "property list uchar int vertex_indices\nend_header")
}

fn write_vertex(mesh: &Mesh, index: usize, format: MeshFormat, out: &mut Text) -> fmt::Result {
    let [x, y, z] = mesh.vertices[index];
    let (before_point, before_normal) =
        if format == MeshFormat::Obj { ("v ", "\nvn ") } else { ("", " ") };
    write!(out, "{before_point}{x} {y} {z}")?;
    match mesh.normals.get(index) {
        Some([a, b, c]) => writeln!(out, "{before_normal}{a:.6} {b:.6} {c:.6}"),
        None => writeln!(out),
    }
}

fn write_triangle(mesh: &Mesh, index: usize, format: MeshFormat, out: &mut Text) -> fmt::Result {
    // OBJ counts from 1.
    let [a, b, c] =
        mesh.triangles[index].map(|corner| corner + u32::from(format == MeshFormat::Obj));
    match format {
        MeshFormat::Obj if mesh.normals.is_empty() => writeln!(out, "f {a} {b} {c}"),
        MeshFormat::Obj => writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}"),
        MeshFormat::Ply => writeln!(out, "3 {a} {b} {c}"),
    }
}
