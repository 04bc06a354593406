//! A polynomial as a sorted list of terms.

use super::ring::{Exponent, Ring, degree};
use crate::error::{Result, error};
use crate::field::sparse::Residues;
use crate::memory::{Buffer, Fallible};

/// A polynomial over a prime field. It holds its nonzero terms, largest first.
#[derive(Debug, PartialEq, Eq)]
pub struct Polynomial {
    ring: Ring,
    coefficients: Residues,
    /// One row for each term.
    exponents: Buffer<Exponent>,
}

impl Polynomial {
    /// The polynomial with no terms.
    pub const fn zero(ring: Ring) -> Self {
        Self { ring, coefficients: Residues::new(ring.field()), exponents: Buffer::new() }
    }

    /// The sum of terms, each a coefficient and one exponent for each variable.
    ///
    /// They may come in any order and repeat. Coefficients are taken modulo the prime.
    pub fn from_terms<E: AsRef<[Exponent]>>(
        ring: Ring,
        terms: impl IntoIterator<Item = (u64, E)>,
    ) -> Result<Self> {
        let mut unsorted = Self::zero(ring);
        for (coefficient, exponents) in terms {
            let (given, needed) = (exponents.as_ref().len(), ring.variables());
            if given != needed {
                return Err(error!(
                    InvalidInput,
                    "a term has {given} exponents, but the ring has {needed} variables"
                ));
            }
            unsorted.push(ring.field().reduce(coefficient), exponents.as_ref())?;
        }
        Ok(unsorted.sorted()?)
    }

    /// Zero, with room for this many terms.
    pub(crate) fn with_capacity(ring: Ring, terms: usize) -> Fallible<Self> {
        let coefficients = Residues::with_capacity(ring.field(), terms)?;
        let exponents = Buffer::with_capacity(terms.saturating_mul(ring.variables()))?;
        Ok(Self { ring, coefficients, exponents })
    }

    /// Appends a term unless it is zero. The caller keeps the order, or sorts afterwards.
    #[inline]
    pub(crate) fn push(&mut self, coefficient: u64, exponents: &[Exponent]) -> Fallible<()> {
        if coefficient != 0 {
            self.coefficients.push(coefficient)?;
            self.exponents.extend_from_slice(exponents)?;
        }
        Ok(())
    }

    /// Sorts the terms, and adds up those with the same monomial.
    pub(crate) fn sorted(self) -> Fallible<Self> {
        let (field, order) = (self.ring.field(), self.ring.order());
        let compare = |&a: &usize, &b: &usize| order.compare(self.monomial(b), self.monomial(a));
        if (1..self.len()).all(|term| compare(&(term - 1), &term).is_lt()) {
            return Ok(self);
        }
        let mut places = Buffer::collect(0..self.len())?;
        places.sort_unstable_by(compare);
        let mut sum = Self::zero(self.ring);
        for run in places.chunk_by(|&a, &b| self.monomial(a) == self.monomial(b)) {
            let coefficient =
                run.iter().fold(0, |c, &term| field.add(c, self.coefficients.get(term)));
            sum.push(coefficient, self.monomial(run[0]))?;
        }
        Ok(sum)
    }

    /// The ring.
    pub fn ring(&self) -> Ring {
        self.ring
    }

    /// Coefficient and exponents of each nonzero term, largest first in the ring's order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (u64, &[Exponent])> + Clone {
        self.coefficients.iter().zip(self.exponents.chunks_exact(self.ring.variables()))
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// The exponents of one term.
    pub(crate) fn monomial(&self, term: usize) -> &[Exponent] {
        &self.exponents[term * self.ring.variables()..][..self.ring.variables()]
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.len() == 0
    }

    /// The total degree, which zero does not have.
    pub fn degree(&self) -> Option<usize> {
        self.terms().map(|(_, exponents)| degree(exponents)).max()
    }

    /// A copy.
    pub fn try_clone(&self) -> Fallible<Self> {
        let (coefficients, exponents) =
            (self.coefficients.try_clone()?, self.exponents.try_clone()?);
        Ok(Self { ring: self.ring, coefficients, exponents })
    }
}
