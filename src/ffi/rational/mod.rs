//! Curves, maps and reconstruction over the rationals.

pub mod curve;
pub mod general;
mod integers;
pub mod map;
pub mod reconstruction;
