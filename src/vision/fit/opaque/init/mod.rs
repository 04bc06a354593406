//! Starting maps, each refined and ranked: [`tracking`] from a given start, and with none
//! [`guided_ransac`] for a closed surface and [`multistart`] for a patch.

pub mod guided_ransac;
pub mod multistart;
pub mod start;
pub mod tracking;
