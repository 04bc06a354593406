//! Coefficients in a prime field.

use super::{Arithmetic, Domain, Number};
use crate::control::WorkCounter;
use crate::field::Field;
use crate::memory::Buffer;
use crate::text::fault::{Fault, Step};

/// The steps that an inverse costs.
const INVERSE_STEPS: u64 = 32;

impl Domain for Field {
    type Coefficient = u64;
}

impl Arithmetic<u64> for Field {
    type Value = u64;

    fn characteristic(&self) -> u64 {
        self.prime()
    }

    fn one(&self) -> u64 {
        1
    }

    fn number(&self, number: &Number<'_>, _: &WorkCounter<'_>) -> Step<u64> {
        if number.is_decimal() {
            return Err(Fault::Syntax(
                "a decimal coefficient has no meaning modulo a prime; \
                 write an integer or a fraction, or read it over the reals",
            ));
        }
        Ok(number.whole.as_bytes().chunks(19).fold(0, |residue, digits| {
            let value = digits.iter().fold(0, |value, digit| value * 10 + u64::from(digit & 15));
            if residue == 0 {
                return self.reduce(value);
            }
            let shift = 10u64.pow(digits.len() as u32);
            self.mul_add(residue, self.reduce(shift), self.reduce(value))
        }))
    }

    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    fn negate(&self, a: &mut u64) {
        *a = self.neg(*a);
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64, _: &WorkCounter<'_>) -> Step<u64> {
        Ok(Field::add(self, *a, *b))
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64, _: &WorkCounter<'_>) -> Step<u64> {
        Ok(Field::mul(self, *a, *b))
    }

    fn div(&self, a: &u64, b: &u64, counter: &WorkCounter<'_>) -> Step<u64> {
        if *b == 0 {
            return Err(Fault::DivisionByZero { characteristic: self.prime() });
        }
        counter.take_steps(INVERSE_STEPS)?;
        Ok(Field::div(self, *a, *b))
    }

    fn finish(&self, values: Buffer<u64>, _: &WorkCounter<'_>) -> Step<Buffer<u64>> {
        Ok(values)
    }
}
