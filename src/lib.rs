//! Reconstructs a planar map from its branching curve.

#![no_std]
#![cfg_attr(not(test), deny(clippy::disallowed_methods, clippy::disallowed_macros, clippy::panic))]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod control;
pub mod error;
pub mod memory;

pub mod field;
pub mod linalg;
pub mod poly;

pub mod groebner;

pub mod curve;
pub mod map;
pub mod veronese;

pub mod ideals;
mod reconstruct;

pub mod contour;
#[cfg(feature = "rational")]
pub mod rational;

pub mod text;

pub mod ffi;

pub use control::Control;
pub use curve::Curve;
pub use error::{Error, Reason, Result, Status};
pub use field::Field;
pub use map::PlanarMap;
pub use poly::Form;
pub use reconstruct::{Method, Reconstruction, reconstruct, reconstruct_by};
