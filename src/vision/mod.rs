//! All that is computed in floating point. A module uses only those above it in this list.

pub(crate) mod numeric;

pub mod camera;
pub mod surface;

pub(crate) mod real_map;

pub(crate) mod equation;

pub(crate) mod edges;

pub(crate) mod fit;
pub mod multiview;
