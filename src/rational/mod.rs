//! Curves and maps over the rationals.
//!
//! [`reconstruct`] solves the problem modulo a few primes, each time in arbitrary source
//! coordinates, and glues the answers by their covariants. No point on a Veronese surface is
//! needed. See docs/rationals.md for the method, the verdicts and the limits.
//!
//! ```
//! use planarmap::text::{self, Rationals, ReadOptions};
//! use planarmap::{Control, rational};
//!
//! let forms = b"s^2 + t*u, t^2 + s*u, u^2 + s*t";
//! let map = rational::PlanarMap::new(text::read_map(forms, Rationals, &ReadOptions::default())?.value)?;
//! let curve = map.branching_curve(&mut Control::default())?;
//! assert_eq!(curve.equation()[[6, 0, 0]], rational::IBig::from(27));
//! assert_eq!(rational::reconstruct(&curve, &mut Control::default())?.maps.len(), 1);
//! # Ok::<(), planarmap::Error>(())
//! ```

mod basis;
mod covariants;
mod cubic;
mod curve;
mod descent;
mod factor;
mod forms;
mod frame;
pub mod general;
mod ideal;
mod images;
mod integer;
mod lattice;
mod lift;
mod map;
mod order;
mod pencil;
mod primes;
mod reconstruct;
mod route;
mod scaling;
mod shrink;
#[cfg(test)]
mod tests;

pub(crate) use cubic::RealRoots;
pub use curve::Curve;
pub use dashu_int::IBig;
pub use ideal::{Fraction, Ideal, MAX_BASIS_BITS, Polynomial};
pub(crate) use integer::{approximate, bits, cover};
pub use map::PlanarMap;
pub use pencil::Pencil;
pub use reconstruct::{Obstruction, Outcome, Reconstruction, decide, reconstruct};
pub(crate) use reconstruct::{Unreduced, solve_unreduced};

/// The longest coefficient of a primitive equation that [`reconstruct`] takes, in bits.
///
/// It bounds the big integers before the work starts.
pub const MAX_CURVE_BITS: usize = 1 << 16;

/// An answer is wrong with a probability below 2^-`ERROR_BITS`, over the choice of the seed.
pub const ERROR_BITS: u32 = 65;
