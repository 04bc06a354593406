//! Edge points in a picture, from what a caller gives to what a fit needs.
//!
//! [`prepare`] is for samples of a contour at any spacing, with few outliers. [`edgels`] is for all
//! that an edge detector finds: points a pixel apart, most of which may be clutter. [`mask`]
//! traces the borders of a segmented object.

pub(super) mod border;
pub(super) mod chain_code;
pub(super) mod edgels;
pub(super) mod grid;
pub(super) mod mask;
pub(super) mod normalization;
pub(super) mod prepare;
pub(super) mod quantization;
pub(super) mod samples;

pub use samples::Samples;
