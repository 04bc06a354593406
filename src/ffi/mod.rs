//! The C API, from which `build.rs` generates include/planarmap.h. It holds no mathematics.
//!
//! A nullable pointer to one object is an `Option` of a reference, and an owned handle is a
//! `Box`, so most functions here are safe code. Whatever else a pointer needs is in `pointer`.

// Exported symbols and raw arrays; each use gives its reason.
#![allow(unsafe_code)]
// The names are those of C. The conventions at the top of the header are each function's contract.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod boundary;
mod pointer;

pub mod contour;
pub mod curve;
#[cfg(all(feature = "freestanding", not(feature = "std")))]
pub mod freestanding;
pub mod general;
pub mod ideal;
pub mod map;
pub mod options;
#[cfg(feature = "rational")]
pub mod rational;
pub mod reconstruction;
pub mod status;
pub mod string;
pub mod surface;
pub mod text;
pub mod version;
