//! Cameras, surfaces, and the fit of a surface to its outlines.

pub mod camera;
pub mod cameras;
pub mod domain;
pub mod fit;
pub mod mesh;
pub mod mesh_fit;
pub mod shape;
pub mod strokes;
pub mod views;
