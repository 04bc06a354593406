//! Complex numbers, and points of the complex projective plane.

use super::{Mat3, TINY, Vec3, sqrt};
use core::array::from_fn;
use core::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

impl Complex {
    pub fn from_angle(angle: f64) -> Self {
        Self { re: libm::cos(angle), im: libm::sin(angle) }
    }

    #[inline]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline]
    pub fn norm_squared(self) -> f64 {
        self.re * self.re + self.im * self.im
    }

    pub fn abs(self) -> f64 {
        sqrt(self.norm_squared())
    }

    pub fn sqrt(self) -> Self {
        let large = sqrt(0.5 * (self.abs() + self.re.abs()));
        let small = 0.5 * self.im / (large + TINY);
        if self.re >= 0.0 { Self { re: large, im: small } } else { Self { re: small, im: large } }
    }
}

impl From<f64> for Complex {
    #[inline]
    fn from(re: f64) -> Self {
        Self { re, im: 0.0 }
    }
}

impl Add for Complex {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Complex {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Complex {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let re = self.re * other.re - self.im * other.im;
        Self { re, im: self.re * other.im + self.im * other.re }
    }
}

impl Mul<f64> for Complex {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl Div for Complex {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        self * other.conj() * (1.0 / (other.norm_squared() + TINY))
    }
}

impl core::iter::Sum for Complex {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ComplexPoint(pub [Complex; 3]);

impl ComplexPoint {
    pub fn from_parts([re, im]: [Vec3; 2]) -> Self {
        Self(from_fn(|i| Complex { re: re[i], im: im[i] }))
    }

    /// The real and the imaginary part.
    pub fn parts(self) -> [Vec3; 2] {
        [self.0.map(|x| x.re).into(), self.0.map(|x| x.im).into()]
    }

    pub fn norm(self) -> f64 {
        sqrt(self.0.iter().map(|x| x.norm_squared()).sum())
    }

    pub fn unit(self) -> Self {
        let factor = 1.0 / (self.norm() + TINY);
        Self(self.0.map(|x| x * factor))
    }

    pub fn conj(self) -> Self {
        Self(self.0.map(Complex::conj))
    }

    pub fn plus(self, factor: Complex, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + factor * other.0[i]))
    }

    /// The bilinear product, without conjugation.
    pub fn dot(self, other: Self) -> Complex {
        (0..3).map(|i| self.0[i] * other.0[i]).sum()
    }

    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    pub fn transformed(self, matrix: &Mat3) -> Self {
        Self::from_parts(self.parts().map(|part| matrix.apply(part)))
    }
}
