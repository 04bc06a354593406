//! Numbers that carry their first and second derivatives by two variables.

use super::forms::Scalar;
use core::array::from_fn;
use core::ops::{Add, Mul};

/// A function of (a, b) at 0: its value, its derivatives by a and by b, and those by aa, ab and bb.
#[derive(Clone, Copy, Debug)]
pub struct Jet2(pub [f64; 6]);

impl Scalar for Jet2 {}

impl From<f64> for Jet2 {
    #[inline]
    fn from(constant: f64) -> Self {
        Self([constant, 0.0, 0.0, 0.0, 0.0, 0.0])
    }
}

impl Add for Jet2 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Mul<f64> for Jet2 {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|i| self.0[i] * factor))
    }
}

impl Mul for Jet2 {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let ([f, fa, fb, faa, fab, fbb], [g, ga, gb, gaa, gab, gbb]) = (self.0, other.0);
        Self([
            f * g,
            fa * g + f * ga,
            fb * g + f * gb,
            faa * g + 2.0 * fa * ga + f * gaa,
            fab * g + fa * gb + fb * ga + f * gab,
            fbb * g + 2.0 * fb * gb + f * gbb,
        ])
    }
}
