//! Dense linear algebra over a prime field. A subspace is the span of a matrix's rows.

mod determinant;
mod echelon;
mod inverse;
mod matrix;
mod panel;
#[cfg(test)]
mod tests;

pub use echelon::Echelon;
pub use matrix::Matrix;
