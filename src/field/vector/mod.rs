//! Vector kernels. Each is written once, against `Register` or `Sums`, and compiled for AVX2,
//! AVX-512 or NEON.

// Intrinsics and unchecked loads; each use gives its reason.
#![allow(unsafe_code)]
// Without a vector unit no kernel is ever instantiated.
#![cfg_attr(
    not(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon")
    )),
    allow(dead_code, unused_macros)
)]

/// Implements methods by intrinsics, for a type that stands for a feature of the processor.
macro_rules! operations {
    ($($($head:ident)+ ($($argument:tt)*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        $($head)+($($argument)*) -> $result {
            // SAFETY: only `Unit` names this type, after it found the feature. Arrays are plain
            // integers of a vector's size, and the caller of an unsafe method vouches for its pointer.
            unsafe { $body }
        }
    )*};
}

/// Repeats a body for each sum of a tile of `ROWS` by `VECTORS`. A loop that is not unrolled would
/// keep them in memory.
macro_rules! each_sum {
    (|$k:ident, $i:ident, $j:ident| $body:block) => {
        each_sum!($k $i $j $body 0 1 2 3 4 5 6 7)
    };
    ($k:ident $i:ident $j:ident $body:block $($index:literal)*) => {$(
        if const { $index < ROWS * VECTORS } {
            let $k: usize = $index;
            let ($i, $j) = ($k / VECTORS, $k % VECTORS);
            $body
        }
    )*};
}

#[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2"), path = "x86/mod.rs")]
#[cfg_attr(all(target_arch = "aarch64", target_feature = "neon"), path = "neon.rs")]
mod unit;

pub(super) mod butterfly;
mod lanewise;
mod narrow;
mod product;
mod register;
mod short;
mod sums;

pub(super) use narrow::NARROW_LIMIT;
pub(super) use register::WORDS;
pub(crate) use register::{Kernel, Vector};
pub(super) use short::SHORT_LIMIT;
pub(crate) use short::ShortKernels;
pub(crate) use unit::Unit;

use super::Field;
use super::arithmetic::Job;
use super::matrix_view::Product;
use sums::{InWords, WordJob};

/// What the vector kernels know of a prime. Those for another size of prime are zero.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Constants {
    short: short::Constants,
    narrow: narrow::Constants,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    wide: unit::WideConstants,
}

impl Constants {
    pub fn new(prime: u64) -> Self {
        let mut constants = Self::default();
        if prime < SHORT_LIMIT {
            constants.short = short::Constants::new(prime);
        }
        if prime < NARROW_LIMIT {
            constants.narrow = narrow::Constants::new(prime);
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if prime >= NARROW_LIMIT {
            constants.wide = unit::WideConstants::new(prime);
        }
        constants
    }
}

/// Adds a product for a prime that has no [`Backend`], if vectors help. Tells whether they do.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline]
pub(super) fn add_product_by_limbs(field: &Field, product: &mut Product<'_>) -> bool {
    let unit = field.unit.filter(|_| unit::limbs::repays(product));
    unit.map(|unit| unit.run(unit::limbs::ByLimbs(field, product))).is_some()
}

/// A vector unit that has kernels for a prime.
#[derive(Clone, Copy)]
pub(super) struct Backend<'a> {
    unit: Unit,
    field: &'a Field,
}

impl<'a> Backend<'a> {
    #[inline]
    pub fn of(field: &'a Field) -> Option<Self> {
        let unit = field.unit?;
        let has_kernels = field.prime < NARROW_LIMIT;
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        let has_kernels = has_kernels || unit.has_avx512();
        has_kernels.then_some(Self { unit, field })
    }

    #[inline]
    pub fn run<J: Job>(self, job: J) -> J::Output {
        match self.field.prime < SHORT_LIMIT {
            true => self.unit.run_widest(short::With(&self.field.constants.short, job)),
            false => self.run_in_words(InWords(job)),
        }
    }

    #[inline]
    fn run_in_words<J: WordJob>(self, job: J) -> J::Output {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.field.prime >= NARROW_LIMIT {
            return self.unit.run_wide(&self.field.constants.wide, job);
        }
        self.unit.run_widest(narrow::With(&self.field.constants.narrow, job))
    }

    #[inline]
    pub fn add_product(self, product: &mut Product<'_>) {
        if self.field.prime < SHORT_LIMIT && short::repays_packing(product) {
            return self
                .unit
                .run_widest(short::PackedProduct(&self.field.constants.short, product));
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.field.prime < NARROW_LIMIT
            && self.unit.has_avx512()
            && unit::winograd::repays(product)
        {
            return self.unit.add_by_winograd(self.field, product);
        }
        self.run_in_words(product);
    }

    #[inline]
    pub fn short(self) -> Option<ShortKernels<'a>> {
        let constants = &self.field.constants.short;
        (self.field.prime < SHORT_LIMIT).then_some(ShortKernels { unit: self.unit, constants })
    }

    pub fn scale(self, values: &mut [u64], factor: u64) {
        self.run_in_words(lanewise::Scale { values, factor });
    }

    pub fn negate(self, values: &mut [u64]) {
        self.run_in_words(lanewise::Negate(values));
    }

    pub fn mul_each(self, values: &mut [u64], factors: &[u64]) {
        let len = values.len().min(factors.len());
        self.run_in_words(lanewise::MulEach(&mut values[..len], &factors[..len]));
    }

    /// A value below p * 2^64 that is congruent to the dot product.
    pub fn dot(self, a: &[u64], b: &[u64]) -> u128 {
        let len = a.len().min(b.len());
        self.run_in_words(lanewise::Dot(&a[..len], &b[..len]))
    }
}
