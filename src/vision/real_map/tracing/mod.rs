//! Traces the real ramification curve of a map, whose image is the contour.

pub(crate) mod fold;
mod marching_squares;
pub(crate) mod paths;
pub(crate) mod projection;
pub(crate) mod singularities;
