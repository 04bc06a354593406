//! Products: in a dense array where that is small, and otherwise by merging.

use super::{Exponent, Polynomial, degree};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};

/// The largest dense array, in entries.
const DENSE_LIMIT: usize = 1 << 22;

impl Polynomial {
    /// The product of two polynomials of one ring.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.ring().require_same(other.ring())?;
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        let top = |factor: &Self, variable: usize| {
            factor.terms().map(|term| term.1[variable]).max().unwrap_or(0)
        };
        let mut sides = Buffer::try_collect((0..self.ring().variables()).map(|variable| {
            let sum = top(self, variable).checked_add(top(other, variable));
            let overflow =
                || error!(LimitExceeded, "exponent overflow: the limit is {}", Exponent::MAX);
            sum.map(|sum| usize::from(sum) + 1).ok_or_else(overflow)
        }))?;
        if self.is_homogeneous() && other.is_homogeneous() {
            // The degree determines the last exponent.
            sides.pop();
        }
        let room = DENSE_LIMIT.min(short.len().saturating_mul(long.len()));
        match sides.iter().try_fold(1usize, |size, &side| size.checked_mul(side)) {
            Some(size) if size <= room => Ok(short.dense_product(long, &sides, size)?),
            _ => short.merged_product(long),
        }
    }

    /// Kronecker's substitution, for exponents below `sides`.
    fn dense_product(&self, other: &Self, sides: &[usize], size: usize) -> Fallible<Self> {
        let field = *self.ring().field();
        let place = |monomial: &[Exponent]| {
            sides
                .iter()
                .zip(monomial)
                .rev()
                .fold(0, |place, (side, &e)| place * side + usize::from(e))
        };
        let others = Buffer::collect(other.terms().map(|(c, monomial)| (c, place(monomial))))?;
        let mut sums = Buffer::filled(size, 0)?;
        for (factor, monomial) in self.terms() {
            let sums = &mut sums[place(monomial)..];
            for &(coefficient, at) in &others {
                sums[at] = field.mul_add(factor, coefficient, sums[at]);
            }
        }
        let total = degree(self.monomial(0)) + degree(other.monomial(0));
        let mut product = Self::zero(self.ring());
        let mut exponents = Buffer::filled(self.ring().variables(), 0)?;
        for (mut at, &sum) in sums.iter().enumerate().filter(|entry| *entry.1 != 0) {
            let (placed, implied) = exponents.split_at_mut(sides.len());
            for (exponent, side) in placed.iter_mut().zip(sides) {
                (*exponent, at) = ((at % side) as Exponent, at / side);
            }
            if let [last] = implied {
                *last = (total - degree(placed)) as Exponent;
            }
            product.push(sum, &exponents)?;
        }
        product.sorted()
    }

    /// Partial sums are merged like the digits of a binary counter, so each term of the product
    /// takes part in a logarithmic number of merges.
    fn merged_product(&self, other: &Self) -> Result<Self> {
        let ring = self.ring();
        let mut partial: Buffer<Self> = Buffer::new();
        let mut exponents = Buffer::filled(ring.variables(), 0)?;
        for (done, (factor, multiplier)) in self.terms().enumerate() {
            let mut sum = Self::with_capacity(ring, other.len())?;
            for (coefficient, monomial) in other.terms() {
                exponents
                    .iter_mut()
                    .zip(monomial.iter().zip(multiplier))
                    .for_each(|(e, (a, b))| *e = a + b);
                sum.push(ring.field().mul(factor, coefficient), &exponents)?;
            }
            for earlier in (0..done.trailing_ones()).filter_map(|_| partial.pop()) {
                sum = sum.add(&earlier)?;
            }
            partial.push(sum)?;
        }
        partial.iter().rev().try_fold(Self::zero(ring), |sum, part| sum.add(part))
    }
}
