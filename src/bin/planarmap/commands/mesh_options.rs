//! The options that write a surface's mesh.

use crate::failure::Failure;
use crate::output;
use planarmap::Control;
use planarmap::surface::{Mesh, Surface};
use planarmap::text::{MeshFormat, print_mesh};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct MeshOptions {
    /// Write a mesh, to FILE.obj or FILE.ply
    #[arg(long, value_name = "FILE", value_parser = mesh_file)]
    mesh: Option<(PathBuf, MeshFormat)>,
    /// About how many triangles the mesh has; by default at least 20,000
    #[arg(long, value_name = "N", requires = "mesh",
          value_parser = clap::value_parser!(u64).range(1..=Mesh::MAX_TRIANGLES as u64))]
    triangles: Option<u64>,
}

fn mesh_file(name: &str) -> Result<(PathBuf, MeshFormat), &'static str> {
    match Path::new(name).extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "obj" => Ok((name.into(), MeshFormat::Obj)),
        Some(ending) if ending == "ply" => Ok((name.into(), MeshFormat::Ply)),
        _ => Err("the name must end with .obj or .ply"),
    }
}

impl MeshOptions {
    pub fn is_asked_for(&self) -> bool {
        self.mesh.is_some()
    }

    pub fn triangles(&self) -> Option<usize> {
        self.triangles.map(|count| count as usize)
    }

    pub fn of(&self, surface: &Surface, control: &mut Control<'_>) -> planarmap::Result<Mesh> {
        surface.mesh(self.triangles().unwrap_or(Mesh::DEFAULT_TRIANGLES), control)
    }

    /// Writes the mesh, if that is asked for.
    pub fn write(&self, mesh: &Mesh, control: &mut Control<'_>) -> Result<(), Failure> {
        let Some((path, format)) = &self.mesh else { return Ok(()) };
        output::write(Some(path), print_mesh(mesh, *format, control)?.as_str().as_bytes())
    }
}
