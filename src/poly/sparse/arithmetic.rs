//! Sums, products, values and changes of ring.

use super::ring::degree;
use super::{Exponent, Polynomial, Ring};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use core::cmp::Ordering;

impl Polynomial {
    /// A constant, taken modulo the prime.
    pub fn constant(ring: Ring, value: u64) -> Result<Self> {
        Self::from_terms(ring, [(value, &*Buffer::filled(ring.variables(), 0)?)])
    }

    /// The variable with this index, counted from 0.
    pub fn variable(ring: Ring, index: usize) -> Result<Self> {
        let count = ring.variables();
        if index >= count {
            return Err(error!(InvalidInput, "there is no variable {index} among {count}"));
        }
        let exponents = Buffer::collect((0..count).map(|i| Exponent::from(i == index)))?;
        Self::from_terms(ring, [(1, &*exponents)])
    }

    /// The sum of two polynomials of one ring.
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.add_multiple(1, other)
    }

    /// The difference of two polynomials of one ring.
    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add_multiple(self.ring().field().neg(1), other)
    }

    fn add_multiple(&self, factor: u64, other: &Self) -> Result<Self> {
        let ring = self.ring();
        ring.require_same(other.ring())?;
        let field = ring.field();
        let mut sum = Self::zero(ring);
        let mut left = self.terms().peekable();
        for (coefficient, monomial) in other.terms() {
            let is = |wanted| {
                move |term: &(u64, &[Exponent])| ring.order().compare(term.1, monomial) == wanted
            };
            while let Some((coefficient, monomial)) = left.next_if(is(Ordering::Greater)) {
                sum.push(coefficient, monomial)?;
            }
            let same = left.next_if(is(Ordering::Equal)).map_or(0, |term| term.0);
            sum.push(field.mul_add(factor, coefficient, same), monomial)?;
        }
        left.try_for_each(|(coefficient, monomial)| sum.push(coefficient, monomial))?;
        Ok(sum)
    }

    /// The product of two polynomials of one ring.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.ring().require_same(other.ring())?;
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        // Partial sums are merged like the digits of a binary counter, so each term of the
        // product takes part in a logarithmic number of merges.
        let mut partial: Buffer<Self> = Buffer::new();
        for (done, (coefficient, monomial)) in short.terms().enumerate() {
            let mut sum = long.mul_term(coefficient, monomial)?;
            for earlier in (0..done.trailing_ones()).filter_map(|_| partial.pop()) {
                sum = sum.add(&earlier)?;
            }
            partial.push(sum)?;
        }
        partial.iter().rev().try_fold(Self::zero(self.ring()), |sum, part| sum.add(part))
    }

    fn mul_term(&self, factor: u64, multiplier: &[Exponent]) -> Result<Self> {
        let mut product = Self::zero(self.ring());
        let mut exponents = Buffer::from_slice(multiplier)?;
        for (coefficient, monomial) in self.terms() {
            for (sum, (a, b)) in exponents.iter_mut().zip(monomial.iter().zip(multiplier)) {
                *sum = a.checked_add(*b).ok_or_else(|| {
                    error!(LimitExceeded, "exponent overflow: the limit is {}", Exponent::MAX)
                })?;
            }
            product.push(self.ring().field().mul(factor, coefficient), &exponents)?;
        }
        Ok(product)
    }

    /// The value at a point, which has one coordinate for each variable.
    pub fn evaluate(&self, point: &[u64]) -> Result<u64> {
        let (field, needed, given) = (*self.ring().field(), self.ring().variables(), point.len());
        if given != needed {
            return Err(error!(InvalidInput, "the point has {given} coordinates, not {needed}"));
        }
        Ok(self.terms().fold(0, |sum, (coefficient, monomial)| {
            let powers =
                point.iter().zip(monomial).map(|(&x, &e)| field.pow(field.reduce(x), e.into()));
            field.add(sum, powers.fold(coefficient, |product, power| field.mul(product, power)))
        }))
    }

    /// Whether all terms have one degree.
    pub fn is_homogeneous(&self) -> bool {
        self.terms().all(|(_, monomial)| degree(monomial) == degree(self.monomial(0)))
    }

    /// The polynomial of `ring` in which `rewrite(old, new)` has replaced each monomial.
    /// `new` starts as zeros, and the term is dropped if `rewrite` returns false.
    pub(crate) fn rewritten(
        &self,
        ring: Ring,
        mut rewrite: impl FnMut(&[Exponent], &mut [Exponent]) -> bool,
    ) -> Fallible<Self> {
        let mut image = Self::zero(ring);
        let mut exponents = Buffer::filled(ring.variables(), 0)?;
        for (coefficient, monomial) in self.terms() {
            exponents.fill(0);
            if rewrite(monomial, &mut exponents) {
                image.push(coefficient, &exponents)?;
            }
        }
        image.sorted()
    }

    /// The same polynomial in `ring`, with variable `from + i` renamed to `to + i`.
    /// The variables that this leaves without a name are set to 1.
    pub(crate) fn moved(&self, ring: Ring, from: usize, to: usize) -> Fallible<Self> {
        self.rewritten(ring, |old, new| {
            new[to..].iter_mut().zip(&old[from..]).for_each(|(new, old)| *new = *old);
            true
        })
    }

    /// The homogenization in `ring`, which has one more variable, the last.
    pub(crate) fn homogenized(&self, ring: Ring) -> Result<Self> {
        let total = super::ring::checked_degree(self.degree().unwrap_or(0))?;
        Ok(self.rewritten(ring, |old, new| {
            new[..old.len()].copy_from_slice(old);
            new[old.len()] = total - degree(old) as Exponent;
            true
        })?)
    }
}
