//! Plane curves over the rationals.

use super::forms::modulo;
use super::integer::{largest_bits, make_primitive};
use super::primes::Witnesses;
use crate::control::Control;
use crate::error::{Error, Result, Status, error};
use crate::field::Field;
use crate::poly::Form;
use dashu_int::IBig;

/// A curve in the projective plane: a primitive form in x, y, z over the integers.
#[derive(Debug, PartialEq, Eq)]
pub struct Curve {
    equation: Form<IBig>,
}

impl Curve {
    /// The curve with this equation, which is divided by the greatest common divisor of its
    /// coefficients, with the sign that makes the first one positive.
    pub fn new(mut equation: Form<IBig>) -> Result<Self> {
        if equation.is_zero() {
            return Err(error!(InvalidInput, "the equation is the zero polynomial"));
        }
        make_primitive(equation.coefficients_mut())?;
        Ok(Self { equation })
    }

    /// The primitive equation.
    pub fn equation(&self) -> &Form<IBig> {
        &self.equation
    }

    /// The degree of the equation.
    pub fn degree(&self) -> usize {
        self.equation.degree()
    }

    /// The curve modulo a prime.
    pub fn modulo(&self, field: &Field) -> Result<crate::Curve> {
        crate::Curve::new(*field, modulo(&self.equation, field)?)
    }

    /// For the branching curve of a map: why the map is not generic, or `None` if it is.
    /// `None` is certain, and a reason is as certain as [`Status::NoMap`].
    pub fn genericity_obstruction(&self, control: &mut Control<'_>) -> Result<Option<Error>> {
        let mut check = |field: &Field, control: &mut Control<'_>| {
            self.modulo(field)?.genericity_obstruction(control)?.map_or(Ok(()), Err)
        };
        match self.witnesses(control).overrule(&mut check, control) {
            Err(error) if error.status() == Status::NoMap => Ok(Some(error)),
            other => other.map(|()| None),
        }
    }

    pub(super) fn bits(&self) -> usize {
        largest_bits(self.equation.coefficients())
    }

    pub(super) fn witnesses(&self, control: &mut Control<'_>) -> Witnesses {
        Witnesses::new(control.random().bits(), self.equation.coefficients())
    }
}
