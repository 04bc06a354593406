//! Gröbner bases, operations on ideals and syzygies.
//!
//! Everything here is a method of [`Ideal`]. Reduced bases do not depend on the seed. F4 stops
//! reducing a matrix once enough random combinations of its rows have vanished; the chance that
//! this makes the result of a call wrong is below 2^-64, for every prime.

mod algebra;
mod betti;
mod convert;
mod dependence;
mod f4;
mod hilbert;
mod operations;
mod points;
mod syzygies;

pub(crate) use algebra::times_variable;
pub use betti::BettiTable;
pub(crate) use dependence::Dependence;
pub use hilbert::HilbertSeries;
pub use syzygies::Syzygies;

use crate::control::{Control, Stage};
use crate::error::{Error, Result, Status, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::sparse::{Exponent, Order, Polynomial, Ring, degree};
use core::ops::Deref;
use f4::{Engine, Space};

/// An ideal of a polynomial ring, given by generators.
///
/// An operation that needs a Gröbner basis computes one, unless the ideal already is given by its
/// reduced basis. The results of operations are, unless they say otherwise.
#[derive(Debug)]
pub struct Ideal {
    ring: Ring,
    generators: Buffer<Polynomial>,
    is_reduced_basis: bool,
}

impl Ideal {
    /// The ideal of these generators. There may be none, and they may be zero or repeat.
    pub fn new(ring: Ring, generators: impl IntoIterator<Item = Polynomial>) -> Result<Self> {
        let generators = Buffer::collect(generators)?;
        generators.iter().try_for_each(|generator| ring.require_same(generator.ring()))?;
        Ok(Self { ring, generators, is_reduced_basis: false })
    }

    fn of_reduced_basis(ring: Ring, generators: Buffer<Polynomial>) -> Self {
        Self { ring, generators, is_reduced_basis: true }
    }

    /// The ideal of any Gröbner basis.
    fn of_basis(ring: Ring, basis: &[Polynomial], control: &mut Control) -> Result<Self> {
        Ok(Self::of_reduced_basis(ring, f4::interreduce(ring, basis, control)?))
    }

    /// The whole ring.
    pub(crate) fn unit(ring: Ring) -> Result<Self> {
        Ok(Self::of_reduced_basis(ring, Buffer::collect([Polynomial::constant(ring, 1)?])?))
    }

    /// The ring.
    pub fn ring(&self) -> Ring {
        self.ring
    }

    /// The generators.
    pub fn generators(&self) -> &[Polynomial] {
        &self.generators
    }

    /// A copy.
    pub fn try_clone(&self) -> Fallible<Self> {
        let generators = Buffer::try_collect(self.generators.iter().map(Polynomial::try_clone))?;
        Ok(Self { generators, ..*self })
    }

    /// A copy that can be cancelled.
    fn copied(&self, control: &mut Control) -> Result<Self> {
        let copy = self.map(self.ring, control, Polynomial::try_clone)?;
        Ok(Self { is_reduced_basis: self.is_reduced_basis, ..copy })
    }

    /// The same ideal, given by its reduced Gröbner basis in the ring's order: monic, and by
    /// ascending leading monomial. That of the zero ideal is empty.
    pub fn groebner_basis(&self, control: &mut Control) -> Result<Self> {
        self.in_order(self.ring.order(), control)
    }

    /// The remainder of a polynomial modulo the Gröbner basis. It is zero for the members.
    pub fn normal_form(
        &self,
        polynomial: &Polynomial,
        control: &mut Control,
    ) -> Result<Polynomial> {
        let mut forms = self.normal_forms(core::slice::from_ref(polynomial), control)?;
        Ok(forms.swap_remove(0))
    }

    /// The normal forms of several polynomials, faster than one by one.
    pub fn normal_forms(
        &self,
        polynomials: &[Polynomial],
        control: &mut Control,
    ) -> Result<Buffer<Polynomial>> {
        polynomials.iter().try_for_each(|polynomial| self.ring.require_same(polynomial.ring()))?;
        f4::normal_forms(self.ring, &self.basis(control)?.generators, polynomials, control)
    }

    /// Whether every element of `other` lies in this ideal.
    pub fn contains(&self, other: &Self, control: &mut Control) -> Result<bool> {
        self.ring.require_same(other.ring)?;
        Ok(self.normal_forms(&other.generators, control)?.iter().all(Polynomial::is_zero))
    }

    /// The same homogeneous ideal, given by as few generators as possible, by ascending degree.
    pub fn minimal_generators(&self, control: &mut Control) -> Result<Self> {
        let homogeneous = self.homogeneous("minimal generators", control)?;
        let mut engine =
            Engine::of_ideal(self.ring, Space::Ring, &homogeneous.generators, control)?;
        engine.run_through_generators(control)?;
        let essential = engine.essential()?;
        Self::new(self.ring, Buffer::try_collect(essential.iter().map(|&e| engine.export(e, 0)))?)
    }

    /// The sum with the ideal of more generators, given by all of them.
    pub(crate) fn with(&self, more: impl IntoIterator<Item = Polynomial>) -> Result<Self> {
        Self::new(self.ring, self.try_clone()?.generators.into_iter().chain(more))
    }

    /// The ideal of `ring` that the images of the generators generate.
    fn map<E>(
        &self,
        ring: Ring,
        control: &mut Control,
        image: impl Fn(&Polynomial) -> core::result::Result<Polynomial, E>,
    ) -> Result<Self>
    where
        Error: From<E>,
    {
        let images = self.generators.iter().map(|generator| {
            pass_over(generator.len(), control)?;
            Ok(image(generator)?)
        });
        Self::new(ring, Buffer::try_collect::<Error>(images)?)
    }

    /// The reduced basis in the ring's order.
    pub(crate) fn basis(&self, control: &mut Control) -> Result<Held<'_>> {
        self.basis_in(self.ring.order(), control)
    }

    /// The reduced basis in the grevlex order, where bases are cheapest and respect degrees.
    pub(crate) fn graded_basis(&self, control: &mut Control) -> Result<Held<'_>> {
        self.basis_in(Order::Grevlex, control)
    }

    fn basis_in(&self, order: Order, control: &mut Control) -> Result<Held<'_>> {
        if self.is_reduced_basis && self.ring.order() == order {
            return Ok(Held::Borrowed(self));
        }
        self.in_order(order, control).map(Held::Owned)
    }

    fn has_homogeneous_generators(&self) -> bool {
        self.generators.iter().all(Polynomial::is_homogeneous)
    }

    /// The ideal with homogeneous generators, or an error that says what needs them.
    pub(crate) fn homogeneous(&self, purpose: &str, control: &mut Control) -> Result<Held<'_>> {
        if self.has_homogeneous_generators() {
            return Ok(Held::Borrowed(self));
        }
        let basis = self.basis(control)?;
        if !basis.has_homogeneous_generators() {
            return Err(error!(InvalidInput, "the ideal must be homogeneous for {purpose}"));
        }
        Ok(basis)
    }

    /// Whether a basis is that of the whole ring.
    fn is_unit_basis(&self) -> bool {
        self.leads().any(|lead| degree(lead) == 0)
    }

    /// The leading monomials of a basis.
    pub(crate) fn leads(&self) -> impl Iterator<Item = &[Exponent]> + Clone {
        self.generators.iter().map(|generator| generator.monomial(0))
    }
}

/// An ideal that may have been at hand already.
pub(crate) enum Held<'a> {
    Borrowed(&'a Ideal),
    Owned(Ideal),
}

impl Held<'_> {
    fn into_owned(self, control: &mut Control) -> Result<Ideal> {
        match self {
            Self::Borrowed(ideal) => ideal.copied(control),
            Self::Owned(ideal) => Ok(ideal),
        }
    }
}

impl Deref for Held<'_> {
    type Target = Ideal;
    fn deref(&self) -> &Ideal {
        match self {
            Self::Borrowed(ideal) => ideal,
            Self::Owned(ideal) => ideal,
        }
    }
}

/// The nanoseconds that it takes to copy, convert or look up a term, roughly.
const TERM_WORK: usize = 50;

/// Counts a pass over so many terms towards the next report.
fn pass_over(terms: usize, control: &mut Control) -> Result<()> {
    Ok(control.counter(Stage::GroebnerBasis).add(terms.saturating_mul(TERM_WORK))?)
}

/// Whether one monomial divides another.
pub(crate) fn divides(a: &[Exponent], b: &[Exponent]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// Turns a limit that was passed into `None`, for work that has an alternative.
fn unless_too_large<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.status() == Status::LimitExceeded => Ok(None),
        outcome => outcome.map(Some),
    }
}
