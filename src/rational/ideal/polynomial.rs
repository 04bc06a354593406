//! Sparse polynomials over the rationals.

use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::sparse::{self, Exponent, Ring};
use crate::rational::integer::{cover, gcd, residue};
use core::cmp::Ordering;
use core::fmt;
use dashu_int::IBig;

/// A rational number in lowest terms. It displays as `-3/2`, or as `5`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    numerator: IBig,
    denominator: IBig,
}

impl Fraction {
    pub(crate) fn whole(numerator: IBig) -> Self {
        Self { numerator, denominator: IBig::ONE }
    }

    /// The denominator must not be zero.
    pub(super) fn new(numerator: &IBig, denominator: &IBig) -> Self {
        let common = gcd(numerator, denominator) * denominator.sign();
        Self { numerator: numerator / &common, denominator: denominator / common }
    }

    /// The numerator, which carries the sign.
    pub fn numerator(&self) -> &IBig {
        &self.numerator
    }

    /// The denominator, which is positive.
    pub fn denominator(&self) -> &IBig {
        &self.denominator
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (&self.numerator * &other.denominator).partial_cmp(&(&other.numerator * &self.denominator))
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Printing keeps nothing, but must stop once memory has run out.
        cover([&self.numerator, &self.denominator]).map_err(|_| fmt::Error)?;
        match self.denominator.is_one() {
            true => write!(out, "{}", self.numerator),
            false => write!(out, "{}/{}", self.numerator, self.denominator),
        }
    }
}

/// A polynomial over the rationals. It holds its nonzero terms, largest first.
#[derive(Debug)]
pub struct Polynomial {
    variables: usize,
    /// Positive, and common to all terms. It need not be the least.
    denominator: IBig,
    numerators: Buffer<IBig>,
    /// One row for each term.
    exponents: Buffer<Exponent>,
}

impl Polynomial {
    /// Zero, ready for terms with this positive denominator.
    pub(crate) fn over(denominator: IBig, variables: usize) -> Self {
        Self { variables, denominator, numerators: Buffer::new(), exponents: Buffer::new() }
    }

    /// Appends a term unless it is zero. The caller keeps the order.
    pub(crate) fn push(&mut self, numerator: IBig, monomial: &[Exponent]) -> Fallible<()> {
        if !numerator.is_zero() {
            self.numerators.push(numerator)?;
            self.exponents.extend_from_slice(monomial)?;
        }
        Ok(())
    }

    /// Coefficient and exponents of each nonzero term, largest first in the order of its ideal.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Fraction, &[Exponent])> + Clone {
        (0..self.numerators.len()).map(|index| self.term(index))
    }

    /// One term, after setting memory aside for its arithmetic.
    pub(crate) fn checked_term(&self, index: usize) -> Fallible<(Fraction, &[Exponent])> {
        cover([&self.numerators[index], &self.denominator])?;
        Ok(self.term(index))
    }

    fn term(&self, index: usize) -> (Fraction, &[Exponent]) {
        let monomial = &self.exponents[index * self.variables..][..self.variables];
        (Fraction::new(&self.numerators[index], &self.denominator), monomial)
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.numerators.is_empty()
    }

    /// The denominator and all numerators.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &IBig> + Clone {
        [&self.denominator].into_iter().chain(self.numerators.iter())
    }

    /// The image in a ring with the same variables and order, unless its prime divides the
    /// denominator. `work` is told the words of each number.
    pub(super) fn image(
        &self,
        ring: Ring,
        work: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<Option<sparse::Polynomial>> {
        let field = ring.field();
        let inverse = field.inv(residue(&self.denominator, field));
        if inverse == 0 {
            return Ok(None);
        }
        let mut image = sparse::Polynomial::with_capacity(ring, self.numerators.len())?;
        for (numerator, monomial) in
            self.numerators.iter().zip(self.exponents.chunks(self.variables))
        {
            work(1 + numerator.as_sign_words().1.len())?;
            image.push(field.mul(residue(numerator, field), inverse), monomial)?;
        }
        Ok(Some(image))
    }
}
