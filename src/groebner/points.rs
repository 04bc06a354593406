//! Finite sets of points: their radicals, and points with coordinates in the field.

use super::Ideal;
use super::algebra::Algebra;
use crate::control::Control;
use crate::error::{Result, error};
use crate::field::Field;
use crate::memory::{Buffer, Fallible};
use crate::poly::Poly;
use crate::poly::sparse::{Exponent, Polynomial, degree};

impl Ideal {
    /// The radical of an ideal with finitely many solutions, or of a homogeneous ideal of
    /// finitely many projective points. No general position is needed.
    pub fn radical(&self, control: &mut Control) -> Result<Self> {
        let basis = self.graded_basis(control)?.into_owned(control)?;
        let radical = match basis.hilbert_series(control)?.dimension() {
            None => basis,
            Some(0) => basis.affine_radical(control)?,
            Some(1) if basis.has_homogeneous_generators() => basis.projective_radical(control)?,
            Some(dimension) => {
                return Err(error!(
                    InvalidInput,
                    "the radical needs a finite set of points, but the ideal has dimension {dimension}"
                ));
            }
        };
        radical.in_order(self.ring.order(), control)
    }

    /// Seidenberg: it is enough that each variable has a squarefree minimal polynomial.
    fn affine_radical(mut self, control: &mut Control) -> Result<Self> {
        for variable in (0..self.ring.variables()).rev() {
            let mut algebra = Algebra::new(&self, control)?;
            let minimal = algebra.minimal_polynomial(variable, control)?;
            let squarefree = squarefree_part(self.ring.field(), minimal.try_clone()?)?;
            // A variable that generates the algebra settles the matter alone.
            let is_primitive = minimal.degree() == algebra.dimension();
            if squarefree.degree() < minimal.degree() {
                let nilpotent = algebra.evaluate(squarefree.coefficients(), variable, control)?;
                self = self.with([nilpotent])?.groebner_basis(control)?;
            }
            if is_primitive || self.solutions(control)? == Some(squarefree.degree() as u64) {
                break;
            }
        }
        Ok(self)
    }

    /// Takes the points by their last nonzero coordinate.
    fn projective_radical(mut self, control: &mut Control) -> Result<Self> {
        let ring = self.ring;
        let mut radical: Option<Self> = None;
        for last in (0..ring.variables()).rev() {
            let variable = Polynomial::variable(ring, last)?;
            // In grevlex, a basis stays one when the last variable that it uses is set to 1 or back.
            let mut chart =
                self.map(ring, control, |generator| set_exponent(generator, last, |_| 0))?;
            chart.generators.push(variable.sub(&Polynomial::constant(ring, 1)?)?)?;
            let chart = Self::of_basis(ring, &chart.generators, control)?;
            if !chart.is_unit_basis() {
                let closure = chart.affine_radical(control)?.map(ring, control, |generator| {
                    let total = degree(generator.monomial(0));
                    set_exponent(generator, last, |others| (total - others) as Exponent)
                })?;
                let closure = Self::of_basis(ring, &closure.generators, control)?;
                radical = Some(match radical {
                    Some(earlier) => earlier.intersection(&closure, control)?,
                    None => closure,
                });
            }
            let rest = self.map(ring, control, |generator| {
                generator.rewritten(ring, |old, new| {
                    new.copy_from_slice(old);
                    old[last] == 0
                })
            })?;
            self = Self::of_basis(ring, &rest.with([variable])?.generators, control)?;
        }
        radical.map_or_else(|| Self::unit(ring), Ok)
    }

    /// A solution over the field, if a basis with finitely many solutions has one.
    pub(crate) fn rational_solution(self, control: &mut Control) -> Result<Option<Buffer<u64>>> {
        let ring = self.ring;
        // Each entry fixes one more coordinate of a set of solutions.
        let mut stack = Buffer::collect([(self, Buffer::new())])?;
        while let Some((ideal, known)) = stack.pop() {
            let basis = ideal.basis(control)?;
            if basis.is_unit_basis() {
                continue;
            }
            if known.len() == ring.variables() {
                return Ok(Some(known));
            }
            let minimal =
                Algebra::new(&basis, control)?.minimal_polynomial(known.len(), control)?;
            let variable = Polynomial::variable(ring, known.len())?;
            for root in minimal.roots(ring.field())? {
                let fixed = basis.with([variable.sub(&Polynomial::constant(ring, root)?)?])?;
                stack.push((fixed, Buffer::collect(known.iter().copied().chain([root]))?))?;
            }
        }
        Ok(None)
    }
}

/// Gives one variable, in each term, an exponent that depends on the degree in the others.
fn set_exponent(
    polynomial: &Polynomial,
    variable: usize,
    exponent: impl Fn(usize) -> Exponent,
) -> Fallible<Polynomial> {
    polynomial.rewritten(polynomial.ring(), |old, new| {
        new.copy_from_slice(old);
        new[variable] = exponent(degree(old) - usize::from(old[variable]));
        true
    })
}

/// The product of the distinct irreducible factors.
fn squarefree_part(field: &Field, mut rest: Poly) -> Fallible<Poly> {
    let mut part = Poly::from_slice(&[1])?;
    while rest.degree() > 0 {
        let derivative = rest.derivative(field)?;
        if derivative.is_zero() {
            // A polynomial in x^p is a p-th power, and p is at most its degree.
            let root = rest.coefficients().iter().copied().step_by(field.prime() as usize);
            rest = Poly::new(Buffer::collect(root)?);
            continue;
        }
        let repeated = rest.gcd(field, &derivative)?;
        let simple = rest.quotient(field, &repeated)?;
        part = part.mul(field, &simple.quotient(field, &simple.gcd(field, &part)?)?)?;
        rest = repeated;
    }
    Ok(part)
}
