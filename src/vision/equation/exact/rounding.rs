//! Between big integers and floating point.

use crate::memory::{Fallible, reserve};
use crate::poly::Form;
use crate::rational::{IBig, approximate, bits};

/// The exponents of finite `f64` span this many bits, with a mantissa.
const RANGE: usize = (f64::MAX_EXP - f64::MIN_EXP) as usize + 2 * f64::MANTISSA_DIGITS as usize;

/// A multiple of a form with finite coefficients, exactly.
pub(in crate::vision::equation) fn integers(form: &Form<f64>) -> Fallible<Form<IBig>> {
    reserve::cover(RANGE)?;
    let exponents = form.coefficients().iter().filter(|c| **c != 0.0).map(|&c| libm::frexp(c).1);
    let least = exponents.min().unwrap_or(0);
    form.map(|&c| {
        let (fraction, exponent) = libm::frexp(c);
        let mantissa = libm::ldexp(fraction, f64::MANTISSA_DIGITS as i32) as i64;
        IBig::from(mantissa) << (exponent - least).max(0) as usize
    })
}

/// `n` / 2^`shift`.
pub(super) fn scaled(n: &IBig, shift: usize) -> f64 {
    libm::ldexp(approximate(n, bits(n) as i32), bits(n) as i32 - shift as i32)
}

/// `a` / `b`, for a nonzero `b`.
pub(super) fn quotient(a: &IBig, b: &IBig) -> f64 {
    let fraction = scaled(a, bits(a)) / scaled(b, bits(b));
    libm::ldexp(fraction, bits(a) as i32 - bits(b) as i32)
}

/// `form` over the power of two that brings `unit` to about 1.
pub(super) fn rounded(form: &Form<IBig>, unit: &Form<IBig>) -> Fallible<Form<f64>> {
    let shift = unit.coefficients().iter().map(bits).max().unwrap_or(0);
    form.map(|c| scaled(c, shift))
}
