//! Planar maps over the rationals, and their branching curves.

use super::forms::modulo;
use super::images::{Images, misled};
use super::integer::{cover, largest_bits};
use super::lattice::IntegerMatrix;
use super::primes::{Witnesses, is_refusal};
use super::{Curve, MAX_CURVE_BITS, lift};
use crate::control::Control;
use crate::curve::Invariants;
use crate::error::{Result, Status, error};
use crate::field::Field;
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use crate::poly::form::{monomial_index, triple};
use dashu_int::IBig;

/// A map of the projective plane to itself: three forms in s, t, u of one degree d >= 2, with
/// integer coefficients that have no common factor.
#[derive(Debug, PartialEq, Eq)]
pub struct PlanarMap {
    forms: [Form<IBig>; 3],
}

impl PlanarMap {
    /// The map with these forms, which are divided by the greatest common divisor of all their
    /// coefficients, with the sign that makes the first one positive.
    ///
    /// A common zero of the forms is found, and refused, by the methods that it would disturb.
    pub fn new(forms: [Form<IBig>; 3]) -> Result<Self> {
        let [a, b, c] = forms.each_ref().map(Form::degree);
        if a != b || a != c {
            return Err(error!(InvalidInput, "the forms have different degrees: {a}, {b} and {c}"));
        }
        Invariants::of_map_degree(a)?;
        if let Some(k) = forms.iter().position(Form::is_zero) {
            return Err(error!(InvalidInput, "form {} of the map is the zero polynomial", k + 1));
        }
        Ok(Self::from_rows(&Self { forms }.rows()?.primitive()?, a)?)
    }

    /// The three forms.
    pub fn forms(&self) -> &[Form<IBig>; 3] {
        &self.forms
    }

    /// The degree d of the forms.
    pub fn degree(&self) -> usize {
        self.forms[0].degree()
    }

    /// The map modulo a prime, unless one of its forms vanishes there.
    pub fn modulo(&self, field: &Field) -> Result<crate::PlanarMap> {
        crate::PlanarMap::new(*field, self.residues(field)?)
    }

    /// The image of the ramification curve, with multiplicities: a verified curve of degree
    /// n = 3d(d - 1). The map need not be generic.
    ///
    /// The curve's coefficients are about 2n times as long as the map's, and those of the map
    /// may have [`MAX_CURVE_BITS`] / n bits.
    pub fn branching_curve(&self, control: &mut Control<'_>) -> Result<Curve> {
        self.lift_curve(crate::PlanarMap::branching_curve, Self::verify, control)
    }

    /// The curve that `branch` gives modulo primes, checked by `verify`.
    pub(super) fn lift_curve(
        &self,
        branch: fn(&crate::PlanarMap, &mut Control<'_>) -> Result<crate::Curve>,
        verify: fn(&Self, &Curve, &mut Control<'_>) -> Result<bool>,
        control: &mut Control<'_>,
    ) -> Result<Curve> {
        let n = Invariants::of_map_degree(self.degree())?.curve_degree;
        let (bits, limit) = (self.bits(), MAX_CURVE_BITS / n);
        if bits > limit {
            return Err(error!(
                LimitExceeded,
                "a coefficient has {bits} bits, above the limit of {limit} for the branching curve \
                 of a map of degree {}",
                self.degree()
            ));
        }
        let seed = control.random().bits();
        let mut solve =
            |field: &Field, control: &mut Control<'_>| branch(&self.modulo(field)?, control);
        let witnesses = Witnesses::new(seed, self.coefficients());
        Images::new(&mut solve, witnesses, seed, self.curve_bits()).retry(|curves| {
            // With base points, the degree is not known before.
            let mut degree = None;
            let equation = lift::vector(curves, control, |_, curve| {
                let fits = *degree.get_or_insert(curve.degree()) == curve.degree();
                Ok(fits.then(|| Buffer::from_slice(curve.equation().coefficients())).transpose()?)
            })?;
            let curve = Curve::new(Form::new(degree.unwrap_or(n), equation)?)?;
            if verify(self, &curve, control)? { Ok(curve) } else { Err(misled()) }
        })
    }

    /// Whether the map is generic: its ramification curve is smooth and goes birationally to a
    /// curve with only nodes and cusps. `true` is certain, and `false` is as certain as
    /// [`Status::NoMap`].
    pub fn is_generic(&self, control: &mut Control<'_>) -> Result<bool> {
        let mut check = |field: &Field, control: &mut Control<'_>| {
            let curve = self.modulo(field)?.branching_curve(control)?;
            curve.genericity_obstruction(control)?.map_or(Ok(()), Err)
        };
        let mut witnesses = Witnesses::new(control.random().bits(), self.coefficients());
        match witnesses.overrule(&mut check, control) {
            Err(error) if is_refusal(&error) => Ok(false),
            other => other.map(|()| true),
        }
    }

    /// Whether `curve` is the branching curve, by comparing them modulo random primes of 63
    /// bits. `true` is wrong with a probability below 2^-[`ERROR_BITS`](super::ERROR_BITS), and
    /// `false` only if the forms happen to get a common zero modulo one of those primes.
    pub fn verify(&self, curve: &Curve, control: &mut Control<'_>) -> Result<bool> {
        let input = self.coefficients().chain(curve.equation().coefficients());
        let mut witnesses = Witnesses::new(control.random().bits(), input);
        // Equations that are not proportional have a nonzero 2 by 2 minor.
        witnesses.confirm(self.curve_bits() as u64 + curve.bits() as u64, |field| {
            match self.modulo(field) {
                Ok(map) => Ok(map.verify(&curve.modulo(field)?, control)?.is_some()),
                Err(error) if error.status() == Status::InvalidInput => Ok(false),
                Err(error) => Err(error),
            }
        })
    }

    /// A bound on the bits of the branching curve. Its coefficients are forms of degree
    /// 6d(d - 1) in the map's, and factors of a resultant of forms with fewer than 2^11 terms.
    fn curve_bits(&self) -> usize {
        let d = self.degree();
        (self.bits() + 32).saturating_mul(9 * d * d)
    }

    pub(super) fn bits(&self) -> usize {
        largest_bits(self.coefficients())
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &IBig> + Clone {
        self.forms.iter().flat_map(Form::coefficients)
    }

    pub(super) fn residues(&self, field: &Field) -> Fallible<[Form; 3]> {
        triple(|i| modulo(&self.forms[i], field))
    }

    /// The coefficients, one form to a row.
    pub(super) fn rows(&self) -> Fallible<IntegerMatrix> {
        cover(self.coefficients())?;
        let columns = self.forms[0].coefficients().len();
        Ok(IntegerMatrix::new(columns, Buffer::collect(self.coefficients().cloned())?))
    }

    pub(super) fn from_rows(rows: &IntegerMatrix, degree: usize) -> Fallible<Self> {
        let forms = triple(|i| Form::from_fn(degree, |e| rows[i][monomial_index(e)].clone()))?;
        Ok(Self { forms })
    }
}
