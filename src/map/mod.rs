//! Planar maps over a prime field: their branching curves, genericity and equivalence.

mod branching;
mod equivalence;
mod lines;
mod norm;

pub use branching::Verification;
pub(crate) use branching::points_needed;
pub(crate) use norm::is_finite;

use crate::control::Random;
use crate::curve::Invariants;
use crate::error::{Result, error};
use crate::field::Field;
use crate::memory::Fallible;
use crate::poly::form::triple;
use crate::poly::{Form, Substitution, determinant};

/// A map of the projective plane to itself: three forms in s, t, u of one degree d >= 2.
#[derive(Debug, PartialEq, Eq)]
pub struct PlanarMap {
    field: Field,
    forms: [Form; 3],
}

impl PlanarMap {
    /// The map with these forms, whose coefficients are reduced modulo the prime.
    ///
    /// A common zero of the forms is found, and refused, by the methods that it would disturb.
    pub fn new(field: Field, mut forms: [Form; 3]) -> Result<Self> {
        field.require_five_elements()?;
        let [a, b, c] = forms.each_ref().map(Form::degree);
        if a != b || a != c {
            return Err(error!(
                InvalidInput,
                "the three forms have different degrees: {a}, {b} and {c}"
            ));
        }
        Invariants::of_map_degree(a)?;
        forms.iter_mut().flat_map(Form::coefficients_mut).for_each(|c| *c = field.reduce(*c));
        if let Some(k) = forms.iter().position(Form::is_zero) {
            let (place, prime) = (["first", "second", "third"][k], field.prime());
            return Err(error!(
                InvalidInput,
                "the {place} form is the zero polynomial modulo {prime}"
            ));
        }
        Ok(Self { field, forms })
    }

    /// A map with random coefficients, which is generic unless the field is small.
    pub fn random(field: Field, degree: usize, random: &mut Random) -> Result<Self> {
        Invariants::of_map_degree(degree)?;
        loop {
            let forms = triple(|_| Form::from_fn(degree, |_| field.random(random)))?;
            if !forms.iter().any(Form::is_zero) {
                return Self::new(field, forms);
            }
        }
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The three forms.
    pub fn forms(&self) -> &[Form; 3] {
        &self.forms
    }

    /// The degree d of the forms. A general point has d^2 preimages.
    pub fn degree(&self) -> usize {
        self.forms[0].degree()
    }

    /// The image of a point.
    pub fn evaluate(&self, point: [u64; 3]) -> Fallible<[u64; 3]> {
        let point = point.map(|c| self.field.reduce(c));
        triple(|i| self.forms[i].evaluate(&self.field, point))
    }

    /// The right equivalent map that applies `change` first.
    pub fn substitute(&self, change: &Substitution) -> Result<Self> {
        let change = change.map(|row| row.map(|c| self.field.reduce(c)));
        let forms = triple(|i| {
            let form = self.forms[i].substitute(&self.field, &change)?;
            form.ok_or_else(|| error!(InvalidInput, "the change of coordinates is singular"))
        })?;
        Ok(Self { field: self.field, forms })
    }

    /// The equation of the ramification curve: the Jacobian determinant divided by d.
    pub fn ramification(&self) -> Fallible<Form> {
        // Euler's relation gives this as det(f_s, f_t, f) / u, even where the prime divides d.
        let by = |variable| triple(|i| self.forms[i].derivative(&self.field, variable));
        let times_u = determinant(&self.field, [&by(0)?, &by(1)?, &self.forms])?;
        Form::from_fn(times_u.degree() - 1, |[i, j, k]| times_u[[i, j, k + 1]])
    }
}
