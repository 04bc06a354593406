//! Polynomials: univariate, ternary forms, and sparse ones in any number of variables.

pub mod form;
pub mod sparse;

pub use form::Form;
