//! The options that write a surface's mesh.

use crate::failure::Failure;
use crate::output;
use planarmap::Control;
use planarmap::surface::{Mesh, Surface};
use planarmap::text::{MeshFormat, print_mesh};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct MeshOptions {
    /// Also write a mesh, to FILE.obj or FILE.ply
    #[arg(long, value_name = "FILE", value_parser = mesh_file)]
    mesh: Option<(PathBuf, MeshFormat)>,
    /// The least number of the mesh's triangles
    #[arg(long, value_name = "N", requires = "mesh", default_value_t = Mesh::DEFAULT_TRIANGLES as u64,
          value_parser = clap::value_parser!(u64).range(1..=Mesh::MAX_TRIANGLES as u64))]
    triangles: u64,
}

fn mesh_file(name: &str) -> Result<(PathBuf, MeshFormat), &'static str> {
    match Path::new(name).extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "obj" => Ok((name.into(), MeshFormat::Obj)),
        Some(ending) if ending == "ply" => Ok((name.into(), MeshFormat::Ply)),
        _ => Err("the name must end with .obj or .ply"),
    }
}

impl MeshOptions {
    pub fn write(&self, surface: &Surface, control: &mut Control<'_>) -> Result<(), Failure> {
        let Some((path, format)) = &self.mesh else { return Ok(()) };
        let mesh = surface.mesh(self.triangles as usize, control)?;
        output::write(Some(path), print_mesh(&mesh, *format, control)?.as_str().as_bytes())
    }
}
