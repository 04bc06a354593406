//! Polynomials: univariate, ternary forms, and sparse ones in any number of variables.

pub(crate) mod approximant;
pub(crate) mod bareiss;
mod blocks;
mod characteristic;
pub(crate) mod cosets;
mod division;
mod euclid;
pub mod form;
mod form_arithmetic;
pub(crate) mod interpolation;
pub(crate) mod irreducible;
pub(crate) mod product;
mod roots;
mod shift;
pub mod sparse;
#[cfg(test)]
mod tests;
mod univariate;

pub(crate) use division::Modulus;
pub use form::Form;
pub use form_arithmetic::{Substitution, determinant};
pub(crate) use shift::pascal;
pub use univariate::Poly;
pub(crate) use univariate::taylor_shift;
