//! Plane curves over a prime field, and the stages from a curve to its linear normalization:
//! [`SingularPoints`], [`Adjoints`], [`LinearNormalization`]. For sextics there is the [`Pencil`].

pub(crate) mod adjoints;
pub(crate) mod branch;
pub(crate) mod chart;
mod invariants;
mod lanes;
mod normalization;
mod pencil;
mod singular_points;
pub(crate) mod subresultants;
mod triple_points;

pub use adjoints::Adjoints;
pub use invariants::{Invariants, MAX_MAP_DEGREE};
pub use normalization::LinearNormalization;
pub use pencil::Pencil;
pub use singular_points::SingularPoints;

use crate::error::{Result, error};
use crate::field::Field;
use crate::poly::Form;

/// A curve in the projective plane: a nonzero form in x, y, z over a prime field.
#[derive(Debug, PartialEq, Eq)]
pub struct Curve {
    field: Field,
    equation: Form,
}

impl Curve {
    /// The curve with this equation, whose coefficients are reduced modulo the prime.
    pub fn new(field: Field, mut equation: Form) -> Result<Self> {
        field.require_five_elements()?;
        equation.coefficients_mut().iter_mut().for_each(|c| *c = field.reduce(*c));
        if equation.is_zero() {
            let prime = field.prime();
            return Err(error!(InvalidInput, "the equation is the zero polynomial modulo {prime}"));
        }
        Ok(Self { field, equation })
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The equation.
    pub fn equation(&self) -> &Form {
        &self.equation
    }

    /// The degree of the equation.
    pub fn degree(&self) -> usize {
        self.equation.degree()
    }
}
