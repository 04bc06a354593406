//! The kinds of coefficient that a text can be read into.

mod modular;
#[cfg(feature = "rational")]
mod rational;
mod real;

#[cfg(feature = "rational")]
pub use rational::Rationals;
pub use real::Reals;

use super::fault::{Fault, Step};
use super::grammar::token::{digit_count, saturating_value};
use super::limits::MAX_DIGITS;
use crate::control::WorkCounter;
use crate::memory::Buffer;

/// Where coefficients live: a prime [`Field`](crate::Field), `Rationals` or [`Reals`].
/// Other crates cannot implement it.
pub trait Domain: Arithmetic<Self::Coefficient> {
    /// The coefficients of the forms that are read.
    type Coefficient: Clone + Default + PartialEq;
}

/// What multiplying out needs. It is not exported, which seals [`Domain`].
pub trait Arithmetic<Coefficient>: Copy {
    /// A coefficient while it is being computed.
    type Value: Clone;

    fn characteristic(&self) -> u64 {
        0
    }
    fn one(&self) -> Self::Value;
    fn number(&self, number: &Number<'_>, counter: &WorkCounter<'_>) -> Step<Self::Value>;
    fn is_zero(&self, a: &Self::Value) -> bool;
    fn negate(&self, a: &mut Self::Value);
    fn add(&self, a: &Self::Value, b: &Self::Value, counter: &WorkCounter<'_>)
    -> Step<Self::Value>;
    fn mul(&self, a: &Self::Value, b: &Self::Value, counter: &WorkCounter<'_>)
    -> Step<Self::Value>;
    fn div(&self, a: &Self::Value, b: &Self::Value, counter: &WorkCounter<'_>)
    -> Step<Self::Value>;

    /// The values as coefficients, all times one factor if they need it.
    fn finish(
        &self,
        values: Buffer<Self::Value>,
        counter: &WorkCounter<'_>,
    ) -> Step<Buffer<Coefficient>>;

    fn pow(
        &self,
        base: &Self::Value,
        exponent: u64,
        counter: &WorkCounter<'_>,
    ) -> Step<Self::Value> {
        let mut power = self.one();
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power, counter)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, base, counter)?;
            }
        }
        Ok(power)
    }
}

/// A number as written: `whole.fraction` times 10^`exponent`.
pub struct Number<'a> {
    pub(super) text: &'a str,
    pub(super) whole: &'a str,
    pub(super) fraction: &'a str,
    pub(super) exponent: i32,
}

impl<'a> Number<'a> {
    /// Takes a number token apart.
    #[inline]
    pub(super) fn new(text: &'a str) -> Step<Self> {
        let (whole, rest) = text.split_at(digit_count(text.as_bytes()));
        let rest = rest.strip_prefix('.').unwrap_or(rest);
        let (fraction, rest) = rest.split_at(digit_count(rest.as_bytes()));
        let size = saturating_value(rest.trim_start_matches(['e', 'E', '+', '-']));
        if size.saturating_add((whole.len() + fraction.len()) as u64) > MAX_DIGITS as u64 {
            return Err(Fault::Digits);
        }
        let exponent =
            if rest.as_bytes().get(1) == Some(&b'-') { -(size as i32) } else { size as i32 };
        Ok(Self { text, whole, fraction, exponent })
    }

    /// Whether it has a point or an exponent.
    pub(super) fn is_decimal(&self) -> bool {
        self.whole.len() != self.text.len()
    }
}
