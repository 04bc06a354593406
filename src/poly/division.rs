//! Division with remainder, and arithmetic modulo a polynomial.

use super::{Poly, product};
use crate::field::Field;
use crate::memory::{Buffer, Fallible};

impl Poly {
    /// The quotient of a division with remainder, and zero if the divisor is zero.
    pub fn quotient(&self, field: &Field, divisor: &Self) -> Fallible<Self> {
        if divisor.is_zero() || self.len() < divisor.len() {
            return Ok(Self::zero());
        }
        let len = self.len() - divisor.degree();
        high_product(field, self, &reciprocal(field, divisor, len)?, len)
    }

    /// Becomes the remainder, and returns the quotient. Division by zero changes nothing.
    pub fn reduce(&mut self, field: &Field, divisor: &Self) -> Fallible<Self> {
        let quotient = self.quotient(field, divisor)?;
        subtract_multiple(field, self, &quotient, divisor)?;
        Ok(quotient)
    }
}

/// floor(x^(degree + len - 1) / divisor), which has `len` coefficients.
fn reciprocal(field: &Field, divisor: &Poly, len: usize) -> Fallible<Buffer<u64>> {
    let top = Buffer::collect(divisor.coefficients().iter().rev().take(len).copied())?;
    let mut inverse = product::inverse_series(field, &top, len)?;
    inverse.reverse();
    Ok(inverse)
}

/// The top `len` coefficients of a product.
fn high_product(field: &Field, a: &Poly, b: &[u64], len: usize) -> Fallible<Poly> {
    let (a, b) = (&a.coefficients()[a.len() - len..], &b[b.len() - len..]);
    product::window(field, a, b, len - 1..2 * len - 1).map(Poly::new)
}

/// `dividend -= quotient * divisor`, where the result is known to be a remainder.
fn subtract_multiple(
    field: &Field,
    dividend: &mut Poly,
    quotient: &Poly,
    divisor: &Poly,
) -> Fallible<()> {
    if quotient.is_zero() {
        return Ok(());
    }
    let len = divisor.degree();
    let multiple = product::low(field, quotient.coefficients(), divisor.coefficients(), len)?;
    dividend.edit(len, |rest| field.axpy(rest, field.neg(1), &multiple))
}

/// A polynomial of positive degree, prepared for many reductions.
pub(crate) struct Modulus<'a> {
    field: &'a Field,
    modulus: &'a Poly,
    reciprocal: Buffer<u64>,
}

impl<'a> Modulus<'a> {
    pub fn new(field: &'a Field, modulus: &'a Poly) -> Fallible<Self> {
        Ok(Self { field, modulus, reciprocal: reciprocal(field, modulus, modulus.degree())? })
    }

    /// The remainder of a polynomial of degree below twice that of the modulus.
    pub fn reduce(&self, mut value: Poly) -> Fallible<Poly> {
        if value.len() >= self.modulus.len() {
            let len = value.len() - self.modulus.degree();
            let quotient = high_product(self.field, &value, &self.reciprocal, len)?;
            subtract_multiple(self.field, &mut value, &quotient, self.modulus)?;
        }
        Ok(value)
    }

    /// The product of two remainders.
    pub fn mul(&self, a: &Poly, b: &Poly) -> Fallible<Poly> {
        self.reduce(a.mul(self.field, b)?)
    }

    /// (x + shift)^exponent.
    pub fn linear_power(&self, shift: u64, exponent: u64) -> Fallible<Poly> {
        let mut power = Poly::from_slice(&[1])?;
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            let mut next = power.mul(self.field, &power)?;
            if exponent >> bit & 1 == 1 {
                let square = next;
                next = square.try_clone()?.scaled(self.field, shift);
                next.add_multiple(self.field, 1, 1, &square)?;
            }
            power = self.reduce(next)?;
        }
        Ok(power)
    }

    /// Calls `visit` with the remainders of 1, r, r^2, and so on, `count` in all.
    ///
    /// With Shoup's floor(r * x^n / modulus) at hand, each costs three half products.
    pub fn for_each_power<E: From<crate::memory::OutOfMemory>>(
        &self,
        r: &Poly,
        count: usize,
        mut visit: impl FnMut(usize, &[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (field, n) = (self.field, self.modulus.degree());
        let shoup = product::window(field, r.coefficients(), &self.reciprocal, n - 1..2 * n - 1)?;
        let mut negated = Buffer::from_slice(self.modulus.coefficients())?;
        field.negate(&mut negated);
        let size = (n + 1).next_power_of_two();
        let terms = 3 * n as u64 * n as u64 / 2;
        let transform = product::transform_if_faster(field, 2 * size, 3, terms)?;
        let spectra = match &transform {
            Some(transform) => Some([
                transform.forward(&shoup, 2 * size)?,
                transform.forward(r.coefficients(), size)?,
                transform.forward(&negated, size)?,
            ]),
            None => None,
        };
        let mut power = Buffer::filled(n, 0)?;
        power[0] = 1;
        for exponent in 0..count {
            if exponent == 1 {
                power = Buffer::from_slice(r.coefficients())?;
                power.resize(n, 0)?;
            } else if exponent > 1 {
                if let (Some(transform), Some([shoup, r, negated])) = (&transform, &spectra) {
                    let (spectrum, mut sum) =
                        (transform.forward(&power, 2 * size)?, transform.zero(2 * size)?);
                    transform.add_product(&mut sum, &spectrum, shoup);
                    transform.backward(sum, n, &mut power)?;
                    // The remainder is shorter than the size, so it survives the wrapping.
                    let mut sum = transform.zero(size)?;
                    transform.add_product(&mut sum, &spectrum, r);
                    transform.add_product(&mut sum, &transform.forward(&power, size)?, negated);
                    transform.backward(sum, 0, &mut power)?;
                } else {
                    let quotient = product::window(field, &power, &shoup, n..2 * n)?;
                    power = product::low(field, &power, r.coefficients(), n)?;
                    field.axpy(&mut power, 1, &product::low(field, &quotient, &negated, n)?);
                }
            }
            visit(exponent, &power)?;
        }
        Ok(())
    }
}
