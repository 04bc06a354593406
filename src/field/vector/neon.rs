//! NEON, which this target always has. A vector is two registers.

use super::register::{DOUBLE_ROUNDER, FLOAT_ROUNDER, Kernel, Register, RegisterJob, Vector};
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

    #[inline(never)]
    pub(super) fn run_widest<J: RegisterJob>(self, job: J) -> J::Output {
        job.run::<Neon>()
    }
}

type Registers = [uint64x2_t; 2];

#[derive(Clone, Copy)]
struct Neon(Registers);

macro_rules! on_words {
    ($($name:ident = |$a:ident, $b:ident| $body:expr;)*) => {operations! {$(
        fn $name(self, other: Self) -> Self = {
            let one = |$a: uint64x2_t, $b: uint64x2_t| $body;
            Self([one(self.0[0], other.0[0]), one(self.0[1], other.0[1])])
        };
    )*}};
}

/// For intrinsics on narrower lanes, with the casts to those and back.
macro_rules! on_lanes {
    ($to:ident, $back:ident: $($name:ident = $intrinsic:ident;)*) => {on_words! {$(
        $name = |a, b| $back($intrinsic($to(a), $to(b)));
    )*}};
}

impl Register for Neon {
    const WORDS: usize = 4;
    const CONVERTS_WORDS: bool = true;
    type Mask = usize;

    operations! {
        fn mask(count: usize) -> usize = count;
        unsafe fn load(from: *const u64) -> Self = Self(from.cast::<Registers>().read_unaligned());
        unsafe fn store(self, to: *mut u64) -> () = to.cast::<Registers>().write_unaligned(self.0);
        unsafe fn load_masked(from: *const u64, count: usize) -> Self = match count {
            0 => Self::splat(0),
            1 => Self::from_words(&[*from, 0, 0, 0]),
            2 => Self([vld1q_u64(from), vdupq_n_u64(0)]),
            3 => Self([vld1q_u64(from), vld1q_lane_u64::<0>(from.add(2), vdupq_n_u64(0))]),
            _ => Self::load(from),
        };
        unsafe fn store_masked(self, to: *mut u64, count: usize) -> () = match count {
            0 => {}
            1 => vst1q_lane_u64::<0>(to, self.0[0]),
            2 => vst1q_u64(to, self.0[0]),
            3 => {
                vst1q_u64(to, self.0[0]);
                vst1q_lane_u64::<0>(to.add(2), self.0[1]);
            }
            _ => self.store(to),
        };
        unsafe fn load_u16(from: *const u16) -> Self = {
            let lanes = vmovl_u16(vld1_u16(from));
            Self([vmovl_u32(vget_low_u32(lanes)), vmovl_high_u32(lanes)])
        };
        unsafe fn store_u16(self, to: *mut u16) -> () =
            vst1_u16(to, vmovn_u32(vmovn_high_u64(vmovn_u64(self.0[0]), self.0[1])));
        fn splat(word: u64) -> Self = Self([vdupq_n_u64(word); 2]);
        fn splat_u32(half: u32) -> Self = Self([vreinterpretq_u64_u32(vdupq_n_u32(half)); 2]);
        fn splat_u16(value: u16) -> Self = Self([vreinterpretq_u64_u16(vdupq_n_u16(value)); 2]);
        fn high(self) -> Self = Self([vshrq_n_u64::<32>(self.0[0]), vshrq_n_u64::<32>(self.0[1])]);
    }
    on_words! {
        add = |a, b| vaddq_u64(a, b);
        sub = |a, b| vsubq_u64(a, b);
        and = |a, b| vandq_u64(a, b);
        mul = |a, b| vmull_u32(vmovn_u64(a), vmovn_u64(b));
        shift_down = |a, b| vshlq_u64(a, vnegq_s64(vreinterpretq_s64_u64(b)));
        round_product = |a, b| {
            let (exact, rounder) = (vcvtq_f64_u64(a), vdupq_n_f64(DOUBLE_ROUNDER));
            vreinterpretq_u64_f64(vfmaq_f64(rounder, exact, vreinterpretq_f64_u64(b)))
        };
        round_product_u32 = |a, b| {
            let (near, rounder) = (vcvtq_f32_s32(vreinterpretq_s32_u64(a)), vdupq_n_f32(FLOAT_ROUNDER));
            vreinterpretq_u64_f32(vfmaq_f32(rounder, near, vreinterpretq_f32_u64(b)))
        };
        mul_pairs = |a, b| {
            let (a, b) = (vreinterpretq_s16_u64(a), vreinterpretq_s16_u64(b));
            let low = vmull_s16(vget_low_s16(a), vget_low_s16(b));
            vreinterpretq_u64_s32(vpaddq_s32(low, vmull_high_s16(a, b)))
        };
    }
    on_lanes! { vreinterpretq_u32_u64, vreinterpretq_u64_u32:
        join_low = vtrn1q_u32;
        join_high = vtrn2q_u32;
        add_u32 = vaddq_u32;
        sub_u32 = vsubq_u32;
        mul_u32 = vmulq_u32;
        min_u32 = vminq_u32;
    }
    on_lanes! { vreinterpretq_u16_u64, vreinterpretq_u64_u16:
        join_u16 = vtrn1q_u16;
        add_u16 = vaddq_u16;
        sub_u16 = vsubq_u16;
        mul_u16 = vmulq_u16;
        min_u16 = vminq_u16;
    }
}

impl Vector for Neon {
    operations! {
        fn from_words(words: &[u64; 4]) -> Self = Self(transmute::<[u64; 4], Registers>(*words));
        fn to_words(self) -> [u64; 4] = transmute::<Registers, [u64; 4]>(self.0);
        fn from_u32(lanes: &[u32; 8]) -> Self = Self(transmute::<[u32; 8], Registers>(*lanes));
        fn to_u32(self) -> [u32; 8] = transmute::<Registers, [u32; 8]>(self.0);
    }
}
