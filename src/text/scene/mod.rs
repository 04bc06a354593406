//! Files of surfaces and meshes. docs/surfaces.md gives their formats.

mod mesh;
mod surface;

pub use mesh::{MeshFormat, print_mesh};
pub use surface::{print_surface, read_surface};
