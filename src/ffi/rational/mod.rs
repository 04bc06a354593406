//! Curves, maps and reconstruction over the rationals.

pub mod curve;
mod integers;
pub mod map;
pub mod reconstruction;
