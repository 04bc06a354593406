//! Floating-point coefficients. While they are computed, they have an exponent of their own, so
//! that huge integers fit, and a bound on their error, so that cancellation is noticed.

use super::{Arithmetic, Domain, Number};
use crate::control::WorkCounter;
use crate::memory::Buffer;
use crate::text::fault::{Fault, Step};
use crate::text::grammar::token::saturating_value;
use crate::text::limits::MAX_DIGITS;
use libm::{fma, frexp, scalbn};

/// The reals, as `f64`. A plain coefficient is rounded correctly. If one does not fit, the curve,
/// or the three forms of a map together, is scaled by a power of two.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reals;

impl Domain for Reals {
    type Coefficient = f64;
}

/// The error, next to the largest coefficient, beyond which a result is refused.
const TOLERANCE: f64 = 1e-9;
/// The steps that an operation costs.
const STEPS: u64 = 2;
const CANCELLATION: Fault = Fault::Syntax(
    "terms cancel beyond the precision of floating point; expand the polynomial exactly first",
);

/// (`value` ± `error`) * 2^`exponent`, where the larger of the two is near 1 unless both are 0.
#[derive(Clone, Copy)]
pub struct Ball {
    value: f64,
    error: f64,
    exponent: i32,
}

impl Ball {
    fn new(value: f64, error: f64, exponent: i32) -> Step<Self> {
        let (size, shift) = frexp(value.abs().max(error));
        let exponent = if size == 0.0 { 0 } else { exponent + shift };
        if exponent.unsigned_abs() as usize > MAX_DIGITS * 10 / 3 {
            return Err(Fault::Digits);
        }
        Ok(Self { value: scalbn(value, -shift), error: scalbn(error, -shift), exponent })
    }

    fn rounded(value: f64, exponent: i32) -> Step<Self> {
        let (value, shift) = frexp(value);
        Self::new(value, value.abs() * f64::EPSILON / 2.0, exponent + shift)
    }

    fn may_be_zero(&self) -> bool {
        self.value.abs() <= self.error
    }

    /// The value and the error in units of 2^`exponent`.
    fn in_units(&self, exponent: i32) -> (f64, f64) {
        let shift = self.exponent - exponent;
        (scalbn(self.value, shift), scalbn(self.error, shift))
    }
}

impl Arithmetic<f64> for Reals {
    type Value = Ball;

    fn one(&self) -> Ball {
        Ball { value: 0.5, error: 0.0, exponent: 1 }
    }

    fn number(&self, number: &Number<'_>, counter: &WorkCounter<'_>) -> Step<Ball> {
        if !number.is_decimal() && number.whole.len() <= 15 {
            return Ball::new(saturating_value(number.whole) as f64, 0.0, 0);
        }
        // Subnormal numbers are kept as they round, so that every printed float reads back.
        match number.text.parse::<f64>() {
            Ok(value) if value.is_finite() && value != 0.0 => return Ball::rounded(value, 0),
            _ => {}
        }
        let digits = number.whole.bytes().chain(number.fraction.bytes());
        let digits = digits.skip_while(|&digit| digit == b'0');
        let dropped = digits.clone().count().saturating_sub(19);
        let leading = digits.take(19).fold(0, |value, digit| value * 10 + u64::from(digit & 15));
        let leading = Ball::rounded(leading as f64, 0)?;
        let exponent = number.exponent + dropped as i32 - number.fraction.len() as i32;
        let scale = self.pow(&Ball::new(10.0, 0.0, 0)?, exponent.unsigned_abs().into(), counter)?;
        if exponent < 0 {
            self.div(&leading, &scale, counter)
        } else {
            self.mul(&leading, &scale, counter)
        }
    }

    fn is_zero(&self, a: &Ball) -> bool {
        a.value == 0.0 && a.error == 0.0
    }

    fn negate(&self, a: &mut Ball) {
        a.value = -a.value;
    }

    fn add(&self, a: &Ball, b: &Ball, counter: &WorkCounter<'_>) -> Step<Ball> {
        if self.is_zero(a) || self.is_zero(b) {
            return Ok(if self.is_zero(a) { *b } else { *a });
        }
        counter.take_steps(STEPS)?;
        let exponent = a.exponent.max(b.exponent);
        let ((a, a_error), (b, b_error)) = (a.in_units(exponent), b.in_units(exponent));
        let sum = a + b;
        // Knuth's two-sum gives the rounding error, unless the smaller operand has underflowed.
        let lost = (a - (sum - (sum - a))) + (b - (sum - a));
        let underflow = if a == 0.0 || b == 0.0 { f64::MIN_POSITIVE } else { 0.0 };
        Ball::new(sum, a_error + b_error + lost.abs() + underflow, exponent)
    }

    fn mul(&self, a: &Ball, b: &Ball, counter: &WorkCounter<'_>) -> Step<Ball> {
        counter.take_steps(STEPS)?;
        let product = a.value * b.value;
        let carried = a.value.abs() * b.error + a.error * (b.value.abs() + b.error);
        Ball::new(product, carried + fma(a.value, b.value, -product).abs(), a.exponent + b.exponent)
    }

    fn div(&self, a: &Ball, b: &Ball, counter: &WorkCounter<'_>) -> Step<Ball> {
        if b.may_be_zero() {
            return Err(Fault::DivisionByZero { characteristic: 0 });
        }
        counter.take_steps(STEPS)?;
        let quotient = a.value / b.value;
        let error = a.error + quotient.abs() * b.error + fma(quotient, b.value, -a.value).abs();
        Ball::new(quotient, error / (b.value.abs() - b.error), a.exponent - b.exponent)
    }

    fn finish(&self, values: Buffer<Ball>, counter: &WorkCounter<'_>) -> Step<Buffer<f64>> {
        let exponents = values.iter().filter(|ball| !ball.may_be_zero()).map(|ball| ball.exponent);
        let (Some(low), Some(high)) = (exponents.clone().min(), exponents.max()) else {
            return Ok(Buffer::filled(values.len(), 0.0)?);
        };
        if values
            .iter()
            .any(|ball| counter.add_bytes(1).is_ok() && ball.in_units(high).1 > TOLERANCE)
        {
            return Err(CANCELLATION);
        }
        let fits = high <= f64::MAX_EXP && low > f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;
        if !fits && high - low > -f64::MIN_EXP {
            return Err(Fault::Syntax(
                "the coefficients differ too much in size for floating point",
            ));
        }
        let unit = if fits { 0 } else { high };
        let convert = |ball: &Ball| if ball.may_be_zero() { 0.0 } else { ball.in_units(unit).0 };
        Buffer::try_collect(
            values
                .iter()
                .map(|ball| counter.add_bytes(1).map(|()| convert(ball)).map_err(Fault::from)),
        )
    }
}
