//! Dense homogeneous polynomials in three variables, with coefficients of any type.
//!
//! Monomials are in descending lexicographic order: x^2, xy, xz, y^2, yz, z^2 in degree 2.

pub(crate) mod calculus;

use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible, OutOfMemory};

/// The number of monomials of a degree. It saturates instead of overflowing.
pub const fn monomial_count(degree: usize) -> usize {
    degree.saturating_add(1).saturating_mul(degree.saturating_add(2)) / 2
}

/// The place of x^i y^j z^k among the monomials of its degree.
#[inline]
pub const fn monomial_index([_, j, k]: [usize; 3]) -> usize {
    (j + k) * (j + k + 1) / 2 + k
}

/// The exponents of all monomials of a degree, in order.
pub fn monomials(degree: usize) -> impl Iterator<Item = [usize; 3]> + Clone {
    Monomials { next: [degree, 0, 0], left: monomial_count(degree) }
}

/// Nested ranges would do, but they do not know their length, and compile to several times the code.
#[derive(Clone)]
struct Monomials {
    next: [usize; 3],
    left: usize,
}

impl Iterator for Monomials {
    type Item = [usize; 3];

    #[inline]
    fn next(&mut self) -> Option<[usize; 3]> {
        self.left = self.left.checked_sub(1)?;
        let [i, j, k] = self.next;
        self.next = if j > 0 { [i, j - 1, k + 1] } else { [i.wrapping_sub(1), k + 1, 0] };
        Some([i, j, k])
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

/// Horner's shifts for x_i + c·x_j in place of x_i: c times the first coefficient of each pair is
/// added to the second.
#[cfg(feature = "rational")]
pub(crate) fn shear_steps(
    degree: usize,
    i: usize,
    j: usize,
) -> impl Iterator<Item = (usize, usize)> {
    (1..=degree).flat_map(move |total| {
        let place = move |power: usize| {
            let mut exponents = [degree - total; 3];
            (exponents[i], exponents[j]) = (power, total - power);
            monomial_index(exponents)
        };
        let powers = (0..total).flat_map(move |low| (low..total).rev());
        powers.map(move |power| (place(power + 1), place(power)))
    })
}

/// A ternary form. With `u64` coefficients it is a form over a prime field, which the
/// methods that compute take as an argument.
#[derive(Debug, PartialEq, Eq)]
pub struct Form<T = u64> {
    degree: usize,
    coefficients: Buffer<T>,
}

impl<T> Form<T> {
    /// The form with these coefficients, one for each monomial of the degree.
    pub fn new(degree: usize, coefficients: Buffer<T>) -> Result<Self> {
        let (needed, given) = (monomial_count(degree), coefficients.len());
        if needed != given {
            return Err(error!(
                InvalidInput,
                "wrong length: a form of degree {degree} has {needed} coefficients, not {given}"
            ));
        }
        Ok(Self { degree, coefficients })
    }

    /// The form whose coefficient of each monomial is `coefficient(exponents)`.
    pub fn from_fn(degree: usize, coefficient: impl FnMut([usize; 3]) -> T) -> Fallible<Self> {
        Ok(Self { degree, coefficients: Buffer::collect(monomials(degree).map(coefficient))? })
    }

    /// The degree, which the zero form has too.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The coefficients in the order of [`monomials`].
    pub fn coefficients(&self) -> &[T] {
        &self.coefficients
    }

    /// The coefficients in the order of [`monomials`].
    pub fn coefficients_mut(&mut self) -> &mut [T] {
        &mut self.coefficients
    }

    /// The coefficients of the monomials of this degree in the last two variables.
    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[T] {
        &self.coefficients()[monomial_index([0, row, 0])..][..=row]
    }

    /// Exponents and coefficient of every monomial, zero coefficients included.
    pub fn terms(&self) -> impl Iterator<Item = ([usize; 3], &T)> + Clone {
        monomials(self.degree).zip(self.coefficients.iter())
    }

    /// The form with `convert` applied to each coefficient.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Fallible<Form<U>> {
        let coefficients = Buffer::collect(self.coefficients.iter().map(convert))?;
        Ok(Form { degree: self.degree, coefficients })
    }
}

impl<T: Clone + Default + PartialEq> Form<T> {
    /// The zero form of a degree.
    pub fn zero(degree: usize) -> Fallible<Self> {
        Ok(Self { degree, coefficients: Buffer::filled(monomial_count(degree), T::default())? })
    }

    /// Whether every coefficient is zero.
    pub fn is_zero(&self) -> bool {
        let zero = T::default();
        self.coefficients.iter().all(|c| *c == zero)
    }

    /// A copy.
    pub fn try_clone(&self) -> Fallible<Self> {
        self.map(T::clone)
    }
}

impl<T> core::ops::Index<[usize; 3]> for Form<T> {
    type Output = T;
    fn index(&self, exponents: [usize; 3]) -> &T {
        &self.coefficients[monomial_index(exponents)]
    }
}

impl<T> core::ops::IndexMut<[usize; 3]> for Form<T> {
    fn index_mut(&mut self, exponents: [usize; 3]) -> &mut T {
        &mut self.coefficients[monomial_index(exponents)]
    }
}

/// `[make(0), make(1), make(2)]`, or the first error.
pub fn triple<T, E: From<OutOfMemory>>(
    mut make: impl FnMut(usize) -> core::result::Result<T, E>,
) -> core::result::Result<[T; 3], E> {
    Ok([make(0)?, make(1)?, make(2)?])
}
