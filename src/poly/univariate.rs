//! Dense polynomials in one variable over a prime field.

use super::product;
use crate::field::Field;
use crate::memory::{Buffer, Fallible};

/// A polynomial in x: its coefficients from the constant up, without leading zeros.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Poly(Buffer<u64>);

impl Poly {
    /// Zero, which holds no memory.
    pub const fn zero() -> Self {
        Self(Buffer::new())
    }

    /// The polynomial with these residues as coefficients, from the constant up.
    pub fn new(coefficients: Buffer<u64>) -> Self {
        let mut poly = Self(coefficients);
        poly.trim();
        poly
    }

    #[inline]
    fn trim(&mut self) {
        self.0.truncate(self.0.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
    }

    /// As [`Self::new`], from a copy.
    pub fn from_slice(coefficients: &[u64]) -> Fallible<Self> {
        Buffer::from_slice(coefficients).map(Self::new)
    }

    /// A copy.
    pub fn try_clone(&self) -> Fallible<Self> {
        self.0.try_clone().map(Self)
    }

    /// The coefficients from the constant up to the leading one.
    pub fn coefficients(&self) -> &[u64] {
        &self.0
    }

    pub(super) fn into_coefficients(self) -> Buffer<u64> {
        self.0
    }

    /// The coefficient of any power.
    pub fn coefficient(&self, power: usize) -> u64 {
        self.0.get(power).copied().unwrap_or(0)
    }

    /// The leading coefficient, and 0 for zero.
    pub fn lead(&self) -> u64 {
        self.0.last().copied().unwrap_or(0)
    }

    /// The degree, and 0 for zero.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Lets `change` work on exactly `len` coefficients.
    #[inline]
    pub(crate) fn edit(&mut self, len: usize, change: impl FnOnce(&mut [u64])) -> Fallible<()> {
        self.0.resize(len, 0)?;
        change(&mut self.0);
        self.trim();
        Ok(())
    }

    /// The value at `x`.
    pub fn evaluate(&self, field: &Field, x: u64) -> u64 {
        self.0.iter().rev().fold(0, |value, &c| field.mul_add(value, x, c))
    }

    /// The derivative.
    pub fn derivative(&self, field: &Field) -> Fallible<Self> {
        let terms = self.0.iter().zip(0..).skip(1).map(|(&c, k)| field.mul(c, field.reduce(k)));
        Buffer::collect(terms).map(Self::new)
    }

    /// The multiple by a constant.
    #[must_use]
    pub fn scaled(mut self, field: &Field, factor: u64) -> Self {
        field.scale(&mut self.0, factor);
        Self::new(self.0)
    }

    /// The multiple with leading coefficient 1, or zero.
    #[must_use]
    pub fn monic(self, field: &Field) -> Self {
        let factor = field.inv(self.lead());
        self.scaled(field, factor)
    }

    /// Adds `factor * x^shift * other`.
    pub fn add_multiple(
        &mut self,
        field: &Field,
        factor: u64,
        shift: usize,
        other: &Self,
    ) -> Fallible<()> {
        self.edit(self.len().max(shift + other.len()), |sum| {
            field.axpy(&mut sum[shift..], factor, &other.0);
        })
    }

    /// Subtracts `a * b`.
    pub fn sub_product(&mut self, field: &Field, a: &Self, b: &Self) -> Fallible<()> {
        self.add_multiple(field, field.neg(1), 0, &a.mul(field, b)?)
    }

    /// The product.
    pub fn mul(&self, field: &Field, other: &Self) -> Fallible<Self> {
        let len = (self.len() + other.len()).saturating_sub(1);
        product::window(field, &self.0, &other.0, 0..len).map(Self::new)
    }
}

/// Replaces the coefficients of p(x) by those of p(x + shift).
pub(crate) fn taylor_shift(field: &Field, coefficients: &mut [u64], shift: u64) {
    // Horner's rule on all of them at once, so that no product waits for another.
    for start in (0..coefficients.len().saturating_sub(1)).rev() {
        for k in start..coefficients.len() - 1 {
            coefficients[k] = field.mul_add(coefficients[k + 1], shift, coefficients[k]);
        }
    }
}
