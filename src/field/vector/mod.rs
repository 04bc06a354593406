//! Vector kernels. Each is written once, against [`Vector`], and compiled for AVX2 or NEON.

// Intrinsics and unchecked loads; each use gives its reason.
#![allow(unsafe_code)]
// Without a vector unit no kernel is ever instantiated.
#![cfg_attr(
    not(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon")
    )),
    allow(dead_code)
)]

#[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2"), path = "avx2.rs")]
#[cfg_attr(all(target_arch = "aarch64", target_feature = "neon"), path = "neon.rs")]
mod unit;

pub(super) mod butterfly;
mod lanewise;
mod product;
mod reduce;

pub(super) use reduce::{NARROW_LIMIT, Narrow};
pub(crate) use unit::Unit;

/// 64-bit words in a vector.
pub(super) const WORDS: usize = 4;

/// 256 bits, seen as four 64-bit words or as eight 32-bit halves. All arithmetic wraps.
///
/// Implementations are private to [`Unit::run`], so a value exists only where the processor
/// has the instructions. Kernels avoid closures, which would not inherit the target feature.
pub(crate) trait Vector: Copy {
    fn from_words(words: &[u64; WORDS]) -> Self;
    fn to_words(self) -> [u64; WORDS];
    fn from_halves(halves: &[u32; 2 * WORDS]) -> Self;
    fn to_halves(self) -> [u32; 2 * WORDS];
    fn splat(word: u64) -> Self;
    fn splat_half(half: u32) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    /// The full products of the words' low halves.
    fn mul(self, other: Self) -> Self;
    /// The high half of each word, moved down.
    fn high(self) -> Self;
    /// Each word shifted down by `bits`.
    fn shift_down(self, bits: Self) -> Self;
    /// In each word, the high half of `self` below the high half of `other`.
    fn join_high(self, other: Self) -> Self;
    fn add_halves(self, other: Self) -> Self;
    fn sub_halves(self, other: Self) -> Self;
    /// The low 32 bits of the products of all halves.
    fn mul_halves(self, other: Self) -> Self;
    fn min_halves(self, other: Self) -> Self;

    /// From `0..2 * modulus` to `0..modulus`, in each half.
    #[inline(always)]
    fn correct(self, modulus: Self) -> Self {
        self.min_halves(self.sub_halves(modulus))
    }
}

/// Work that [`Unit::run`] compiles for the processor's vectors.
pub(crate) trait Kernel {
    /// Implementations are `#[inline(always)]`, to take on the caller's target feature.
    fn run<V: Vector>(self);
}
