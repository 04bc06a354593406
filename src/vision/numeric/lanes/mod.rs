//! Several numbers at a time. A [`Kernel`] is written once against [`Lanes`], and compiled for AVX2
//! with fused multiplication, for NEON, or for single numbers.
//!
//! One processor always gives the same result, but two kinds differ by rounding.

#[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2"), path = "avx2.rs")]
#[cfg_attr(all(target_arch = "aarch64", target_feature = "neon"), path = "neon.rs")]
mod unit;

#[cfg(any(test, not(all(target_arch = "aarch64", target_feature = "neon"))))]
mod single;
#[cfg(test)]
mod tests;
mod triple;

pub use triple::{Matrix, Triple};
pub use unit::run;

use core::ops::{Add, Div, Mul, Neg, Sub};

/// The most lanes that any processor has.
pub const MAX_LANES: usize = 8;

/// A register of numbers.
///
/// Only [`run`] names the vector types, so they occur only where the processor has them. Their
/// operations are fast only within [`Self::compiled`]. So what uses them is `#[inline(always)]`,
/// and has plain loops in place of closures.
pub trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Number: Number;
    const COUNT: usize;

    /// Runs `work`, an `#[inline(always)]` closure, as one function with this type's instructions.
    fn compiled<T>(work: impl FnOnce() -> T) -> T;

    fn numbers(&self) -> &[Self::Number];
    fn numbers_mut(&mut self) -> &mut [Self::Number];
    fn splat(value: f64) -> Self;
    /// `self * factor + addend`
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    /// Where either is not a number, these two may give either.
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The least of the lanes.
    fn least(self) -> f64;
    /// `then` in the lanes where `self < other`, and `otherwise` in the others.
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self;
    /// A bit for each lane where `self < other`.
    fn lanes_below(self, other: Self) -> u32;
    /// The sum of the lanes of each.
    fn sums(four: [Self; 4]) -> [f64; 4];

    #[inline(always)]
    fn get(&self, lane: usize) -> f64 {
        self.numbers()[lane].into()
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, value: f64) {
        self.numbers_mut()[lane] = Self::Number::rounded(value);
    }

    /// The first numbers of a slice.
    #[inline(always)]
    fn load(numbers: &[Self::Number]) -> Self {
        let mut lanes = Self::splat(0.0);
        lanes.numbers_mut().copy_from_slice(&numbers[..Self::COUNT]);
        lanes
    }

    #[inline(always)]
    fn store(self, numbers: &mut [Self::Number]) {
        numbers[..Self::COUNT].copy_from_slice(self.numbers());
    }

    #[inline(always)]
    fn clamped(self, limit: f64) -> Self {
        Self::splat(-limit).max(Self::splat(limit).min(self))
    }

    /// One over the root, which stays finite at zero.
    #[inline(always)]
    fn inverse_sqrt(self) -> Self {
        Self::splat(1.0) / (self + Self::splat(Self::Number::TINY)).sqrt()
    }
}

/// What a lane holds.
pub trait Number: Copy + Into<f64> {
    /// Added to a divisor that can be zero.
    const TINY: f64;

    fn rounded(value: f64) -> Self;
}

impl Number for f32 {
    const TINY: f64 = 1e-30;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }
}

impl Number for f64 {
    const TINY: f64 = super::TINY;

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }
}

/// Work that [`run`] does with the processor's registers of single and of double precision.
pub trait Kernel {
    type Output;

    /// Implementations are `#[inline(always)]`: this runs within [`Lanes::compiled`].
    fn run<S: Lanes<Number = f32>, D: Lanes<Number = f64>>(self) -> Self::Output;
}

/// The numbers of the bits that are set, from the lowest up.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Lets the compiler use the processor's vectors for plain loops. `work` must be
/// `#[inline(always)]` with all that it calls.
#[inline]
pub fn with_wide_vectors<T>(work: impl FnOnce() -> T) -> T {
    struct Plain<F>(F);

    impl<T, F: FnOnce() -> T> Kernel for Plain<F> {
        type Output = T;

        #[inline(always)]
        fn run<S: Lanes, D: Lanes>(self) -> T {
            self.0()
        }
    }

    run(Plain(work))
}

/// Defines a type of lanes from the processor's instructions.
#[allow(unused_macros)] // Not every processor has any.
macro_rules! registers {
    (
        $name:ident($register:ty) = [$number:ty; $count:literal];
        $(impl $operator:ident::$method:ident = $instruction:ident;)*
        $(fn $function:ident($($argument:tt)*) -> $result:ty = $body:expr;)*
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);

        $(impl core::ops::$operator for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: only `run` names this type, so the processor has the instruction.
                Self(unsafe { $instruction(self.0, other.0) })
            }
        })*

        impl core::ops::Neg for $name {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                Self::splat(-0.0) - self
            }
        }

        impl Lanes for $name {
            type Number = $number;
            const COUNT: usize = $count;

            #[inline(always)]
            fn compiled<T>(work: impl FnOnce() -> T) -> T {
                // SAFETY: as for the operators.
                unsafe { compiled(work) }
            }

            #[inline(always)]
            fn numbers(&self) -> &[$number] {
                // SAFETY: a register is laid out as its numbers, and aligned at least as strictly.
                unsafe { &*core::ptr::from_ref(self).cast::<[$number; $count]>() }
            }

            #[inline(always)]
            fn numbers_mut(&mut self) -> &mut [$number] {
                // SAFETY: as for `numbers`.
                unsafe { &mut *core::ptr::from_mut(self).cast::<[$number; $count]>() }
            }

            $(#[inline(always)]
            fn $function($($argument)*) -> $result {
                // SAFETY: as for the operators.
                unsafe { $body }
            })*
        }
    };
}
#[allow(unused_imports)]
use registers;
