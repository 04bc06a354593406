//! Division with remainder, and arithmetic modulo a polynomial.

use super::blocks::BlockMultiplier;
use super::{Poly, product};
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::{Field, Spectrum, Transform};
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

impl Poly {
    /// The quotient of a division with remainder, and zero if the divisor is zero.
    pub fn quotient(&self, field: &Field, divisor: &Self) -> Fallible<Self> {
        unobserved(|counter| self.quotient_with(field, divisor, counter))
    }

    pub(crate) fn quotient_with(
        &self,
        field: &Field,
        divisor: &Self,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        if divisor.is_zero() || self.len() < divisor.len() {
            return Ok(Self::zero());
        }
        let len = self.len() - divisor.degree();
        high_product(field, self, &reciprocal(field, divisor, len, counter)?, len, counter)
    }

    /// Becomes the remainder, and returns the quotient. Division by zero changes nothing.
    pub fn reduce(&mut self, field: &Field, divisor: &Self) -> Fallible<Self> {
        unobserved(|counter| self.reduce_with(field, divisor, counter))
    }

    pub(crate) fn reduce_with(
        &mut self,
        field: &Field,
        divisor: &Self,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let quotient = self.quotient_with(field, divisor, counter)?;
        subtract_multiple(field, self, &quotient, divisor, counter)?;
        Ok(quotient)
    }
}

/// floor(x^(degree + len - 1) / divisor), which has `len` coefficients.
fn reciprocal(
    field: &Field,
    divisor: &Poly,
    len: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<u64>> {
    let top = Buffer::collect(divisor.coefficients().iter().rev().take(len).copied())?;
    let mut inverse = product::inverse_series(field, &top, len, counter)?;
    inverse.reverse();
    Ok(inverse)
}

/// The top `len` coefficients of a product.
fn high_product(
    field: &Field,
    a: &Poly,
    b: &[u64],
    len: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Poly> {
    let (a, b) = (&a.coefficients()[a.len() - len..], &b[b.len() - len..]);
    product::window_with(field, a, b, len - 1..2 * len - 1, counter).map(Poly::new)
}

/// `dividend -= quotient * divisor`, where the result is known to be a remainder.
fn subtract_multiple(
    field: &Field,
    dividend: &mut Poly,
    quotient: &Poly,
    divisor: &Poly,
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    if quotient.is_zero() {
        return Ok(());
    }
    let len = divisor.degree();
    let multiple = product::window_with(
        field,
        quotient.coefficients(),
        divisor.coefficients(),
        0..len,
        counter,
    )?;
    Ok(dividend.edit(len, |rest| field.axpy(rest, field.neg(1), &multiple))?)
}

/// A polynomial of positive degree, prepared for many reductions.
pub(crate) struct Modulus<'a> {
    field: &'a Field,
    modulus: &'a Poly,
    reciprocal: Buffer<u64>,
}

impl<'a> Modulus<'a> {
    pub fn new(field: &'a Field, modulus: &'a Poly) -> Fallible<Self> {
        unobserved(|counter| Self::new_with(field, modulus, counter))
    }

    pub fn new_with(
        field: &'a Field,
        modulus: &'a Poly,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        Self::for_quotients(field, modulus, modulus.degree(), counter)
    }

    /// Only for reductions, whose quotients have at most `len` coefficients. A constant may do.
    pub fn for_quotients(
        field: &'a Field,
        modulus: &'a Poly,
        len: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        Ok(Self { field, modulus, reciprocal: reciprocal(field, modulus, len, counter)? })
    }

    /// The remainder of a polynomial of degree below twice that of the modulus.
    pub fn reduce(&self, mut value: Poly) -> Fallible<Poly> {
        unobserved(|counter| self.reduce_with(&mut value, counter)).map(|()| value)
    }

    pub fn reduce_with(&self, value: &mut Poly, counter: &WorkCounter<'_>) -> Interruptible<()> {
        if value.len() < self.modulus.len() {
            return Ok(());
        }
        let len = value.len() - self.modulus.degree();
        let quotient = high_product(self.field, value, &self.reciprocal, len, counter)?;
        subtract_multiple(self.field, value, &quotient, self.modulus, counter)
    }

    /// The product of two remainders.
    pub fn mul(&self, a: &Poly, b: &Poly) -> Fallible<Poly> {
        self.reduce(a.mul(self.field, b)?)
    }

    /// (x + shift)^exponent.
    pub fn linear_power(&self, shift: u64, exponent: u64) -> Fallible<Poly> {
        /// Up to this degree, a table of remainders is quicker than division.
        const TABULATED: usize = 128;
        let (field, n) = (self.field, self.modulus.degree());
        let table = if n <= TABULATED { Some(self.high_powers()?) } else { None };
        let mut power = Poly::from_slice(&[1])?;
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            let len = 2 * power.len();
            let mut next = product::low(field, power.coefficients(), power.coefficients(), len)?;
            if exponent >> bit & 1 == 1 && len > 0 {
                next.rotate_right(1);
                if shift != 0 {
                    let square = Buffer::from_slice(&next[1..])?;
                    field.axpy(&mut next, shift, &square);
                }
            }
            if let Some(table) = table.as_ref().filter(|_| len > n) {
                let (low, high) = next.split_at_mut(n);
                field.accumulate(low, high, table, n);
                next.truncate(n);
            }
            power = self.reduce(Poly::new(next))?;
        }
        Ok(power)
    }

    /// The remainders of x^n to x^(2n - 1), one after another, for a modulus of degree n.
    fn high_powers(&self) -> Fallible<Buffer<u64>> {
        let (field, n) = (self.field, self.modulus.degree());
        let mut table = Buffer::filled(n * n, 0)?;
        let (first, rest) = table.split_at_mut(n);
        field.axpy(first, field.neg(field.inv(self.modulus.lead())), self.modulus.coefficients());
        let mut before = &*first;
        for row in rest.chunks_exact_mut(n) {
            row[1..].copy_from_slice(&before[..n - 1]);
            field.axpy(row, before[n - 1], first);
            before = row;
        }
        Ok(table)
    }

    /// Prepares multiplication by the remainder `factor`.
    pub fn multiplier(
        &self,
        factor: &'a Poly,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<ModularMultiplier<'a>> {
        let (field, n, factor) = (self.field, self.modulus.degree(), factor.coefficients());
        let shoup =
            product::window_with(field, factor, &self.reciprocal, n - 1..2 * n - 1, counter)?;
        let mut negated = Buffer::from_slice(self.modulus.coefficients())?;
        field.negate(&mut negated);
        let (size, mut transformed) = (product::cyclic_size(field, 2 * n + 2), None);
        let by_blocks = BlockMultiplier::new(field, &shoup, factor, &negated)?;
        if by_blocks.is_none()
            && let Some(transform) =
                product::transform_if_faster(field, size, 5, 3 * (n as u64).pow(2) / 2)?
        {
            let forward = |coefficients: &[u64], size: usize| {
                counter
                    .add(product::WORK * size)
                    .and_then(|()| Ok(transform.forward(coefficients, size)?))
            };
            let spectra =
                [forward(&shoup, size)?, forward(factor, size / 2)?, forward(&negated, size / 2)?];
            transformed = Some((transform, spectra));
        }
        Ok(ModularMultiplier { field, factor, shoup, negated, by_blocks, transformed })
    }
}

/// Multiplication by one remainder modulo a polynomial of degree n, in three half products.
pub(crate) struct ModularMultiplier<'a> {
    field: &'a Field,
    factor: &'a [u64],
    /// Shoup's floor(factor * x^n / modulus), from which each quotient follows.
    shoup: Buffer<u64>,
    /// Minus the modulus.
    negated: Buffer<u64>,
    by_blocks: Option<BlockMultiplier<'a>>,
    /// The spectra of `shoup`, and at half the size those of `factor` and `negated`.
    transformed: Option<(Transform, [Spectrum; 3])>,
}

impl ModularMultiplier<'_> {
    /// The n coefficients of the product with another remainder.
    pub fn apply(&self, value: &[u64], counter: &WorkCounter<'_>) -> Interruptible<Buffer<u64>> {
        let (field, n) = (self.field, self.shoup.len());
        if let Some(by_blocks) = &self.by_blocks {
            let mut result = Buffer::filled(n, 0)?;
            return Ok(by_blocks.apply(value, &mut result).map(|()| result)?);
        }
        let scaled = |powers| product::window(field, value, &self.shoup, powers);
        let remainder = |quotient: &[u64], powers: Range<usize>| -> Fallible<_> {
            let mut sum = product::window(field, value, self.factor, powers.clone())?;
            field.axpy(&mut sum, 1, &product::window(field, quotient, &self.negated, powers)?);
            Ok(sum)
        };
        let Some((transform, [shoup, factor, negated])) = &self.transformed else {
            return Ok(remainder(&scaled(n..2 * n)?, 0..n)?);
        };
        let (size, mut quotient, mut result) =
            (shoup.size(), Buffer::filled(n, 0)?, Buffer::filled(n, 0)?);
        let (spectrum, mut sum) = (transform.forward(value, size)?, transform.zero(size)?);
        transform.add_product(&mut sum, &spectrum, shoup);
        counter.add(product::WORK * size)?;
        product::unwrap(transform, sum, n, &mut quotient, 2 * n, &scaled)?;

        // The remainder is half as long as the products that it is the difference of.
        counter.add(product::WORK * size)?;
        let mut sum = transform.zero(size / 2)?;
        transform.add_product(&mut sum, &spectrum, factor);
        transform.add_product(&mut sum, &transform.forward(&quotient, size / 2)?, negated);
        product::unwrap(transform, sum, 0, &mut result, n, &|powers| remainder(&quotient, powers))?;
        Ok(result)
    }
}
