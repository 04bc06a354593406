//! Sparse polynomials in any number of variables.

mod arithmetic;
mod polynomial;
mod product;
mod ring;

pub use polynomial::Polynomial;
pub use ring::{Exponent, MAX_VARIABLES, Order, Ring};
pub(crate) use ring::{checked_degree, degree};
