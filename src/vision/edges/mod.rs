//! Edge points in a picture, from what a caller gives to what a fit needs.

pub(super) mod prepare;
pub(super) mod samples;

pub use samples::Samples;
