//! Real maps and their contours in floating point.
//!
//! [`fit`] finds or tracks a [`RealMap`] from noisy [`Samples`] of its contour, and
//! [`reconstruct_real`] finds the real maps from the equation of the contour.

mod atlas;
mod effort;
mod equation;
mod features;
mod fit;
mod fold;
mod map;
mod march;
mod model;
mod motion;
mod opaque;
mod pencil;
mod preimages;
mod prepare;
mod samples;
mod settle;
mod trace;
pub mod views;
mod warning;
mod wide;
mod window;

pub use equation::{RealPencil, RealReconstruction, reconstruct_real};
pub use fit::{Fit, FitOptions, fit};
pub use map::RealMap;
pub use model::MAX_DEGREE;
pub use samples::Samples;
pub use warning::Warning;
pub use window::Window;
