//! Real maps and their contours.

pub mod equation;
pub mod fit;
pub mod map;
pub mod points;
pub mod samples;
