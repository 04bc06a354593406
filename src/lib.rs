//! Reconstructs a planar map, three forms of degree d, from its branching curve, after Hoxhaj and
//! Schicho, *How to Reconstruct a Planar Map From its Branching Curve*.
//!
//! ```
//! use planarmap::{Control, Field, PlanarMap, reconstruct};
//!
//! let control = &mut Control::default();
//! let map = PlanarMap::random(Field::new(32003)?, 3, control.random())?;
//! let curve = map.branching_curve(control)?;
//! assert_eq!(curve.degree(), 18);
//!
//! let found = reconstruct(&curve, control)?;
//! assert!(found.maps[0].is_right_equivalent(&map)?);
//! # Ok::<(), planarmap::Error>(())
//! ```
//!
//! | Over | Curve | Map | From curve to map |
//! |---|---|---|---|
//! | A prime [`Field`] | [`Curve`] | [`PlanarMap`] | [`reconstruct()`], [`reconstruct_by`] |
//! | The rationals | `rational::Curve` | `rational::PlanarMap` | `rational::reconstruct` |
//! | The reals | [`contour::Samples`], or a [`Form`] | [`contour::RealMap`] | [`contour::fit()`], [`contour::reconstruct_real`] |
//!
//! - [`general`] recovers maps that are not generic, and `rational::general` does so over Q.
//! - [`contour::views`] goes from outlines in several [`camera`]s to a [`surface::Mesh`] of any
//!   shape, or to a [`surface::Surface`] with a formula.
//! - A [`Form`] holds the coefficients of an equation. [`text`] reads and prints them.
//! - A [`Control`] carries the seed and the progress callback of a call.
//! - An [`Error`] has a [`Status`] and a message, and for "no map" a [`Reason`].
//! - The stages can be called alone: [`curve`] and [`veronese`] have those of the route by adjoints,
//!   and [`ideals`] the paper's own, on [`groebner::Ideal`].
//!
//! The crate is `no_std`. It never prints, starts a thread or reads a clock, and running out of
//! memory is a status: see [`memory`].

#![no_std]
#![cfg_attr(test, allow(dead_code, unused_imports))]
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
mod traces;

pub mod general;

#[cfg(feature = "rational")]
pub mod rational;

mod vision;
pub use vision::{camera, surface};

/// Real maps and their contours in floating point.
///
/// [`fit`](contour::fit()) finds or tracks a [`RealMap`](contour::RealMap) from noisy
/// [`Samples`](contour::Samples) of its contour, and [`reconstruct_real`](contour::reconstruct_real)
/// finds the real maps from the equation of the contour.
pub mod contour {
    pub use crate::vision::edges::Samples;
    pub use crate::vision::equation::{RealPencil, RealReconstruction, reconstruct_real};
    pub use crate::vision::fit::{Fit, FitOptions, Warning, fit};
    pub use crate::vision::multiview as views;
    pub use crate::vision::real_map::{MAX_DEGREE, RealMap, Window};
}

pub mod text;

// The unit tests need no C functions, and each would bring in all that it calls.
#[cfg(not(test))]
pub mod ffi;

pub use control::Control;
pub use curve::Curve;
pub use error::{Error, Reason, Result, Status};
pub use field::Field;
pub use map::PlanarMap;
pub use poly::Form;
pub use reconstruct::{Method, Reconstruction, heap_estimate, reconstruct, reconstruct_by};

/// The Rust examples of the manual run as doctests.
#[cfg(all(doctest, feature = "rational"))]
#[doc = include_str!("../docs/contours.md")]
#[doc = include_str!("../docs/formats.md")]
#[doc = include_str!("../docs/ideals.md")]
#[doc = include_str!("../docs/meshes.md")]
#[doc = include_str!("../docs/opaque.md")]
#[doc = include_str!("../docs/rationals.md")]
#[doc = include_str!("../docs/surfaces.md")]
struct Manual;
