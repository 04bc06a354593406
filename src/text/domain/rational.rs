//! Rational coefficients. Big integers cannot fail to allocate, so each operation is paid for,
//! and its size checked, before it runs.

use super::{Arithmetic, Domain, Number};
use crate::control::WorkCounter;
use crate::memory::{Buffer, reserve};
use crate::text::fault::{Fault, Step};
use crate::text::limits::MAX_DIGITS;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The bits of a number with `MAX_DIGITS` digits, rounded up.
const MAX_BITS: usize = MAX_DIGITS * 3322 / 1000 + 1;

/// The rationals. Forms come with integer coefficients: a curve, or the three forms of a map
/// together, is multiplied by its least common denominator. Decimals are taken exactly.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rationals;

impl Domain for Rationals {
    type Coefficient = IBig;
}

/// A fraction in lowest terms.
#[derive(Clone)]
pub struct Fraction {
    numerator: IBig,
    denominator: UBig,
}

/// Pays for a product or a quotient of numbers with these many bits, and for keeping it.
fn pay(a: usize, b: usize, counter: &WorkCounter<'_>) -> Step<()> {
    reserve::cover(a + b)?;
    let (a, b) = (a as u64 / 64 + 1, b as u64 / 64 + 1);
    counter.take_steps(a * b / 16 + 2 * (a + b))
}

fn product(a: &IBig, b: &IBig, counter: &WorkCounter<'_>) -> Step<IBig> {
    pay(a.bit_len(), b.bit_len(), counter)?;
    Ok(a * b)
}

fn scaled(a: &IBig, b: &UBig, counter: &WorkCounter<'_>) -> Step<IBig> {
    product(a, b.as_ibig(), counter)
}

fn gcd(a: &IBig, b: &UBig, counter: &WorkCounter<'_>) -> Step<UBig> {
    pay(a.bit_len() + 512, 4 * b.bit_len() + 512, counter)?;
    Ok(a.gcd(b))
}

fn bounded(value: IBig) -> Step<IBig> {
    if value.bit_len() > MAX_BITS { Err(Fault::Digits) } else { Ok(value) }
}

impl Fraction {
    /// `numerator / denominator`, where the denominator is not zero.
    fn new(mut numerator: IBig, denominator: IBig, counter: &WorkCounter<'_>) -> Step<Self> {
        let (sign, mut denominator) = denominator.into_parts();
        if !denominator.is_one() {
            let common = gcd(&numerator, &denominator, counter)?;
            numerator /= &common;
            denominator /= common;
        }
        let denominator = bounded(denominator.into())?.unsigned_abs();
        Ok(Self { numerator: bounded(numerator * sign)?, denominator })
    }
}

fn integer(digits: &str) -> IBig {
    // Only the empty part before or after a decimal point fails.
    IBig::from_str_radix(digits, 10).unwrap_or_default()
}

fn power_of_ten(exponent: usize, counter: &WorkCounter<'_>) -> Step<IBig> {
    pay(2 * exponent, 2 * exponent, counter)?;
    Ok(IBig::from(10u8).pow(exponent))
}

impl Arithmetic<IBig> for Rationals {
    type Value = Fraction;

    fn one(&self) -> Fraction {
        Fraction { numerator: IBig::ONE, denominator: UBig::ONE }
    }

    fn number(&self, number: &Number<'_>, counter: &WorkCounter<'_>) -> Step<Fraction> {
        reserve::cover(4 * number.text.len())?;
        // The time to convert grows faster than the digits.
        counter.add_bytes(number.text.len().saturating_pow(2) >> 14)?;
        let whole = integer(number.whole);
        if !number.is_decimal() {
            return Ok(Fraction { numerator: whole, denominator: UBig::ONE });
        }
        let places = number.fraction.len();
        let digits = whole * power_of_ten(places, counter)? + integer(number.fraction);
        let exponent = number.exponent - places as i32;
        let scale = power_of_ten(exponent.unsigned_abs() as usize, counter)?;
        if exponent < 0 {
            Fraction::new(digits, scale, counter)
        } else {
            Fraction::new(product(&digits, &scale, counter)?, IBig::ONE, counter)
        }
    }

    fn is_zero(&self, a: &Fraction) -> bool {
        a.numerator.is_zero()
    }

    fn negate(&self, a: &mut Fraction) {
        a.numerator = -core::mem::take(&mut a.numerator);
    }

    fn add(&self, a: &Fraction, b: &Fraction, counter: &WorkCounter<'_>) -> Step<Fraction> {
        if a.denominator == b.denominator {
            pay(a.numerator.bit_len().max(b.numerator.bit_len()), 0, counter)?;
            return Fraction::new(
                &a.numerator + &b.numerator,
                a.denominator.clone().into(),
                counter,
            );
        }
        let left = scaled(&a.numerator, &b.denominator, counter)?;
        let right = scaled(&b.numerator, &a.denominator, counter)?;
        let denominator = scaled(a.denominator.as_ibig(), &b.denominator, counter)?;
        Fraction::new(left + right, denominator, counter)
    }

    fn mul(&self, a: &Fraction, b: &Fraction, counter: &WorkCounter<'_>) -> Step<Fraction> {
        let numerator = product(&a.numerator, &b.numerator, counter)?;
        if a.denominator.is_one() && b.denominator.is_one() {
            return Ok(Fraction { numerator: bounded(numerator)?, denominator: UBig::ONE });
        }
        Fraction::new(numerator, scaled(a.denominator.as_ibig(), &b.denominator, counter)?, counter)
    }

    fn div(&self, a: &Fraction, b: &Fraction, counter: &WorkCounter<'_>) -> Step<Fraction> {
        if b.numerator.is_zero() {
            return Err(Fault::DivisionByZero { characteristic: 0 });
        }
        let numerator = scaled(&a.numerator, &b.denominator, counter)?;
        Fraction::new(numerator, scaled(&b.numerator, &a.denominator, counter)?, counter)
    }

    fn finish(&self, values: Buffer<Fraction>, counter: &WorkCounter<'_>) -> Step<Buffer<IBig>> {
        let mut common = IBig::ONE;
        for Fraction { denominator, .. } in &values {
            pay(common.bit_len(), denominator.bit_len(), counter)?;
            let rest = &common % denominator;
            if !rest.is_zero() {
                let missing = denominator / gcd(&rest, denominator, counter)?;
                common = bounded(scaled(&common, &missing, counter)?)?;
            }
        }
        Buffer::try_collect(values.into_iter().map(|Fraction { numerator, denominator }| {
            if common.is_one() {
                return Ok(numerator);
            }
            bounded(product(&numerator, &(&common / denominator), counter)?)
        }))
    }
}
