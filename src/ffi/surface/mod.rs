//! Cameras, surfaces, and the fit of a surface to its outlines.

pub mod camera;
pub mod domain;
