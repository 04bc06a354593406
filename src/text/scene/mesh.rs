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
    if let Some(normal) = mesh.normals.get(index) {
        for (before, &entry) in [before_normal, " ", " "].into_iter().zip(normal) {
            out.write_str(before)?;
            write_six_decimals(entry, out)?;
        }
    }
    out.write_str("\n")
}

fn write_triangle(mesh: &Mesh, index: usize, format: MeshFormat, out: &mut Text) -> fmt::Result {
    let is_obj = format == MeshFormat::Obj;
    out.write_str(if is_obj { "f" } else { "3" })?;
    for corner in mesh.triangles[index] {
        // OBJ counts from 1.
        let number = u64::from(corner) + u64::from(is_obj);
        out.write_str(" ")?;
        write_digits(number, 1, out)?;
        if is_obj && !mesh.normals.is_empty() {
            out.write_str("//")?;
            write_digits(number, 1, out)?;
        }
    }
    out.write_str("\n")
}

/// As `{:.6}`, which takes several times as long.
fn write_six_decimals(number: f64, out: &mut Text) -> fmt::Result {
    if !(-1.0..=1.0).contains(&number) {
        return write!(out, "{number:.6}");
    }
    let millionths = (number.abs() * 1e6 + 0.5) as u64;
    out.write_str(if number.is_sign_negative() { "-" } else { "" })?;
    out.write_str(if millionths < 1_000_000 { "0." } else { "1." })?;
    write_digits(millionths % 1_000_000, 6, out)
}

/// As `{:0width$}`, for a width from 1 to 20.
fn write_digits(mut number: u64, width: usize, out: &mut Text) -> fmt::Result {
    let (mut digits, mut len) = ([0; 20], 0);
    while number > 0 || len < width {
        (digits[len], number, len) = ((number % 10) as u8, number / 10, len + 1);
    }
    digits[..len].iter().rev().try_for_each(|&digit| {
        let digit = usize::from(digit);
        out.write_str(&"0123456789"[digit..=digit])
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let random = &mut Random::new(1);
        let drawn = (0..1000).map(|_| 2.0 * random.unit() - 1.0);
        for number in drawn.chain([0.0, -0.0, 1.0, -0.999_999_9, -1e-9, 12.5, f64::NAN]) {
            let (mut text, whole) = (Text::new(), (number * 1e5) as u64);
            write_six_decimals(number, &mut text).unwrap();
            write_digits(whole, 1, &mut text).unwrap();
            assert_eq!(text.as_str(), alloc::format!("{number:.6}{whole}"));
        }
    }
}
