//! NEON, which this target always has.

// Intrinsics; each use gives its reason.
#![allow(unsafe_code)]

use super::{Kernel, Lanes, registers};
use core::arch::aarch64::*;

/// Runs a kernel on the processor's registers.
#[inline]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Singles, Doubles>()
}

#[target_feature(enable = "neon")]
fn compiled<T>(work: impl FnOnce() -> T) -> T {
    work()
}

registers! {
    Singles(float32x4_t) = [f32; 4];
    impl Add::add = vaddq_f32;
    impl Sub::sub = vsubq_f32;
    impl Mul::mul = vmulq_f32;
    impl Div::div = vdivq_f32;
    fn splat(value: f64) -> Self = Self(vdupq_n_f32(value as f32));
    fn mul_add(self, factor: Self, addend: Self) -> Self =
        Self(vfmaq_f32(addend.0, self.0, factor.0));
    fn sqrt(self) -> Self = Self(vsqrtq_f32(self.0));
    fn min(self, other: Self) -> Self = Self(vminq_f32(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(vmaxq_f32(self.0, other.0));
    fn least(self) -> f64 = vminvq_f32(self.0).into();
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self =
        Self(vbslq_f32(vcltq_f32(self.0, other.0), then.0, otherwise.0));
    fn lanes_below(self, other: Self) -> u32 =
        vaddvq_u32(vandq_u32(vcltq_f32(self.0, other.0), vld1q_u32([1, 2, 4, 8].as_ptr())));
    fn sums([a, b, c, d]: [Self; 4]) -> [f64; 4] = {
        let sums = Self(vpaddq_f32(vpaddq_f32(a.0, b.0), vpaddq_f32(c.0, d.0)));
        [sums.get(0), sums.get(1), sums.get(2), sums.get(3)]
    };
}

registers! {
    Doubles(float64x2_t) = [f64; 2];
    impl Add::add = vaddq_f64;
    impl Sub::sub = vsubq_f64;
    impl Mul::mul = vmulq_f64;
    impl Div::div = vdivq_f64;
    fn splat(value: f64) -> Self = Self(vdupq_n_f64(value));
    fn mul_add(self, factor: Self, addend: Self) -> Self =
        Self(vfmaq_f64(addend.0, self.0, factor.0));
    fn sqrt(self) -> Self = Self(vsqrtq_f64(self.0));
    fn min(self, other: Self) -> Self = Self(vminq_f64(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(vmaxq_f64(self.0, other.0));
    fn least(self) -> f64 = vminvq_f64(self.0);
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self =
        Self(vbslq_f64(vcltq_f64(self.0, other.0), then.0, otherwise.0));
    fn lanes_below(self, other: Self) -> u32 =
        vaddvq_u64(vandq_u64(vcltq_f64(self.0, other.0), vld1q_u64([1, 2].as_ptr()))) as u32;
    fn sums([a, b, c, d]: [Self; 4]) -> [f64; 4] =
        [vaddvq_f64(a.0), vaddvq_f64(b.0), vaddvq_f64(c.0), vaddvq_f64(d.0)];
}
