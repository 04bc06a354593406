//! NEON, which this target always has. A vector is two registers.

use super::{Kernel, Vector};
use core::arch::aarch64::*;
use core::mem::transmute;

/// Proof of a vector unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit(());

impl Unit {
    /// The kernels take the first half of a word to be its low half.
    pub(crate) fn detect() -> Option<Self> {
        cfg!(target_endian = "little").then_some(Self(()))
    }

    pub(crate) fn without_avx512(self) -> Self {
        self
    }

    pub(crate) fn name(self) -> &'static str {
        "neon"
    }

    #[inline]
    pub(crate) fn run(self, kernel: impl Kernel) {
        kernel.run::<Neon>();
    }
}

type Registers = [uint64x2_t; 2];

#[derive(Clone, Copy)]
struct Neon(Registers);

macro_rules! conversions {
    ($(fn $name:ident($($argument:tt)*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($argument)*) -> $result {
            // SAFETY: the target has NEON. The arrays are plain integers of a vector's size.
            unsafe { $body }
        }
    )*};
}

macro_rules! on_words {
    ($($name:ident = |$a:ident, $b:ident| $body:expr;)*) => {conversions! {$(
        fn $name(self, other: Self) -> Self = {
            let one = |$a: uint64x2_t, $b: uint64x2_t| $body;
            Self([one(self.0[0], other.0[0]), one(self.0[1], other.0[1])])
        };
    )*}};
}

macro_rules! on_halves {
    ($($name:ident = $intrinsic:ident;)*) => {on_words! {$(
        $name = |a, b| vreinterpretq_u64_u32($intrinsic(vreinterpretq_u32_u64(a), vreinterpretq_u32_u64(b)));
    )*}};
}

impl Vector for Neon {
    conversions! {
        fn from_words(words: &[u64; 4]) -> Self = Self(transmute::<[u64; 4], Registers>(*words));
        fn to_words(self) -> [u64; 4] = transmute::<Registers, [u64; 4]>(self.0);
        fn from_halves(halves: &[u32; 8]) -> Self = Self(transmute::<[u32; 8], Registers>(*halves));
        fn to_halves(self) -> [u32; 8] = transmute::<Registers, [u32; 8]>(self.0);
        fn splat(word: u64) -> Self = Self([vdupq_n_u64(word); 2]);
        fn splat_half(half: u32) -> Self = Self([vreinterpretq_u64_u32(vdupq_n_u32(half)); 2]);
        fn high(self) -> Self = Self([vshrq_n_u64::<32>(self.0[0]), vshrq_n_u64::<32>(self.0[1])]);
    }
    on_words! {
        add = |a, b| vaddq_u64(a, b);
        sub = |a, b| vsubq_u64(a, b);
        and = |a, b| vandq_u64(a, b);
        mul = |a, b| vmull_u32(vmovn_u64(a), vmovn_u64(b));
        shift_down = |a, b| vshlq_u64(a, vnegq_s64(vreinterpretq_s64_u64(b)));
    }
    on_halves! {
        join_high = vtrn2q_u32;
        add_halves = vaddq_u32;
        sub_halves = vsubq_u32;
        mul_halves = vmulq_u32;
        min_halves = vminq_u32;
    }
}
