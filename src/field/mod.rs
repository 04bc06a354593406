//! Prime fields. A field is a value, and its elements are plain `u64` residues below the prime.

mod arithmetic;
mod extension;
mod kernels;
mod matrix_view;
mod moduli;
mod prime;
mod scalar;
pub(crate) mod sparse;
#[cfg(test)]
mod tests;
mod transform;
pub(crate) mod vector;

pub(crate) use arithmetic::{Arithmetic, Job, MOST_LANES, aligned};
pub(crate) use extension::{Extension, Pair};
pub(crate) use kernels::Kernels;
pub(crate) use matrix_view::{BlockFactor, MatrixView, Pivoting, SHORT_COLUMNS, ShortBlock};
pub use prime::is_prime;
pub(crate) use transform::{Spectrum, Transform};
pub(crate) use vector::ShortKernels;
use vector::Unit;

use crate::control::Random;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};

/// The integers modulo a prime p below 2^63. Curves and maps need p >= 5.
///
/// Every method takes and gives residues in `0..p`, unless it says otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    prime: u64,
    /// floor(2^64 / p).
    reciprocal: u64,
    /// floor((2^128 - 1) / (p << shift)) - 2^64, where the shift sets the top bit.
    wide_reciprocal: u64,
    /// The vector unit that the kernels may use.
    unit: Option<Unit>,
    constants: vector::Constants,
    montgomery: scalar::Montgomery,
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.prime == other.prime
    }
}

impl Eq for Field {}

impl Field {
    /// The field with `prime` elements, at least 5. Any other modulus is refused by name.
    pub fn new(prime: u64) -> Result<Self> {
        let field = Self::of_any_prime(prime)?;
        field.require_five_elements()?;
        Ok(field)
    }

    /// As [`Field::new`], but also for 2 and 3, which serve for polynomials and ideals only.
    pub fn of_any_prime(prime: u64) -> Result<Self> {
        if prime >> 63 != 0 {
            Err(error!(InvalidModulus, "the modulus {prime} is too large: it must be below 2^63"))
        } else if prime < 2 {
            Err(error!(InvalidModulus, "the modulus {prime} is not a prime"))
        } else if !is_prime(prime) {
            Err(error!(InvalidModulus, "the modulus {prime} is composite, not a prime"))
        } else {
            Ok(Self::of_known_prime(prime))
        }
    }

    /// Nodes, cusps and Hessians behave differently in characteristic 2 and 3.
    pub(crate) fn require_five_elements(&self) -> Result<()> {
        match self.prime {
            prime @ ..5 => {
                Err(error!(InvalidModulus, "the prime {prime} is too small: it must be at least 5"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn of_known_prime(prime: u64) -> Self {
        let unit = Unit::detect();
        Self {
            prime,
            reciprocal: u64::MAX / prime,
            wide_reciprocal: (u128::MAX / (prime << prime.leading_zeros()) as u128) as u64,
            unit,
            constants: unit.map(|_| vector::Constants::new(prime)).unwrap_or_default(),
            montgomery: scalar::Montgomery::new(prime),
        }
    }

    /// The same field with scalar kernels only. Results are identical, only slower.
    #[doc(hidden)]
    #[must_use]
    pub fn without_vector_kernels(self) -> Self {
        Self { unit: None, ..self }
    }

    /// The same field with the kernels of a processor that has no AVX-512.
    #[doc(hidden)]
    #[must_use]
    pub fn without_avx512(self) -> Self {
        Self { unit: self.unit.map(Unit::without_avx512), ..self }
    }

    /// The name of the kernels in use: "avx512", "avx2", "neon" or "scalar".
    pub fn kernel_name(&self) -> &'static str {
        self.unit.map_or("scalar", Unit::name)
    }

    /// The number of elements.
    #[inline]
    pub const fn prime(&self) -> u64 {
        self.prime
    }

    /// The residue of any `u64`.
    #[inline]
    pub fn reduce(&self, value: u64) -> u64 {
        // The estimated quotient is at most one too small.
        let quotient = ((u128::from(value) * u128::from(self.reciprocal)) >> 64) as u64;
        self.correct(value - quotient * self.prime)
    }

    /// The residue of any `i64`.
    pub fn reduce_signed(&self, value: i64) -> u64 {
        let magnitude = self.reduce(value.unsigned_abs());
        if value < 0 { self.neg(magnitude) } else { magnitude }
    }

    /// The residue of any `u128`.
    #[inline]
    pub fn reduce_wide(&self, value: u128) -> u64 {
        let high = self.reduce((value >> 64) as u64);
        self.reduce_product(u128::from(high) << 64 | u128::from(value as u64))
    }

    /// The residue of a value below p * 2^64, by Möller and Granlund's division.
    #[inline]
    fn reduce_product(&self, value: u128) -> u64 {
        let shift = self.prime.leading_zeros() & 63;
        let (divisor, value) = (self.prime << shift, value << shift);
        let estimate = (value >> 64) * u128::from(self.wide_reciprocal) + value;
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = rest.wrapping_add(if rest > estimate as u64 { divisor } else { 0 });
        rest.min(rest.wrapping_sub(divisor)) >> shift
    }

    /// From `0..2p` to `0..p`.
    #[inline]
    fn correct(&self, value: u64) -> u64 {
        value.min(value.wrapping_sub(self.prime))
    }

    /// The integer of least magnitude with this residue.
    pub fn signed(&self, a: u64) -> i64 {
        if a > self.prime / 2 { a as i64 - self.prime as i64 } else { a as i64 }
    }

    /// a + b.
    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.correct(a + b)
    }

    /// a - b.
    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        self.correct(a + self.prime - b)
    }

    /// -a.
    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// a * b.
    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.mul_add(a, b, 0)
    }

    /// a * b + c.
    #[inline]
    pub fn mul_add(&self, a: u64, b: u64, c: u64) -> u64 {
        if self.prime >> 32 == 0 {
            self.reduce(a * b + c)
        } else {
            self.reduce_product(u128::from(a) * u128::from(b) + u128::from(c))
        }
    }

    /// `base` to any power.
    pub fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent != 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// 1, `base`, `base`^2, and so on without end.
    pub fn powers(&self, base: u64) -> impl Iterator<Item = u64> + '_ {
        let mut next = 1;
        core::iter::repeat_with(move || {
            let power = next;
            next = self.mul(next, base);
            power
        })
    }

    /// 1 / a, and 0 for 0.
    pub fn inv(&self, a: u64) -> u64 {
        scalar::inverse(self, a)
    }

    /// a / b, and 0 if b is 0.
    pub fn div(&self, a: u64, b: u64) -> u64 {
        self.mul(a, self.inv(b))
    }

    /// Replaces each value by its inverse, with one inversion in all. Zeros stay.
    pub fn invert_each(&self, values: &mut [u64]) -> Fallible<()> {
        /// From this length, halves are multiplied together, which the vector kernels can do.
        const LONG: usize = 64;
        if values.len() >= LONG && self.is_vectorised() && !values.contains(&0) {
            let (low, high) = values.split_at_mut(values.len().div_ceil(2));
            let mut products = Buffer::from_slice(low)?;
            self.mul_each(&mut products, high);
            self.invert_each(&mut products)?;
            low[..high.len()].swap_with_slice(high);
            low[high.len()..].fill(1);
            self.mul_each(low, &products);
            self.mul_each(high, &products);
            return Ok(());
        }
        let mut before = Buffer::with_capacity(values.len())?;
        let mut product = 1;
        for &value in values.iter() {
            before.push(product)?;
            product = self.mul(product, value.max(1));
        }
        let mut inverse = self.inv(product);
        for (value, &before) in values.iter_mut().zip(&before).rev().filter(|(v, _)| **v != 0) {
            (*value, inverse) = (self.mul(inverse, before), self.mul(inverse, *value));
        }
        Ok(())
    }

    /// A uniform element.
    pub fn random(&self, random: &mut Random) -> u64 {
        random.below(self.prime)
    }
}
