//! Parametrised surfaces in space, with their meshes and their contours in any camera.
//!
//! [`contour::views`](crate::contour::views) finds one from its outlines.

mod basis;
mod contour;
mod domain;
mod grid;
pub(crate) mod isosurface;
mod mesh;
mod occlusion;
mod polynomials;
mod rim;
mod self_intersection;
mod shape;
mod table;

pub use contour::Stroke;
pub use domain::Domain;
pub use mesh::Mesh;
pub use shape::Surface;

pub(crate) use basis::{Basis, combine};
pub(crate) use grid::Grid;
pub(crate) use rim::{Arc, SurfacePoint};
pub(crate) use self_intersection::self_intersects;
pub(crate) use table::{BasisTable, Jet};
