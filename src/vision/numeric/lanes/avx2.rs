//! AVX2 with fused multiplication, chosen at run time.

// Intrinsics; each use gives its reason.
#![allow(unsafe_code)]

use super::{Kernel, Lanes, registers};
use crate::field::vector::Unit;
use core::arch::x86_64::*;
use core::mem::transmute;

/// Runs a kernel on the widest registers that the processor has.
#[inline]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    if Unit::detect().is_none() {
        return kernel.run::<f32, f64>();
    }
    Doubles::compiled(
        #[inline(always)]
        || kernel.run::<Singles, Doubles>(),
    )
}

#[target_feature(enable = "avx2,fma")]
fn compiled<T>(work: impl FnOnce() -> T) -> T {
    work()
}

registers! {
    Singles(__m256) = [f32; 8];
    impl Add::add = _mm256_add_ps;
    impl Sub::sub = _mm256_sub_ps;
    impl Mul::mul = _mm256_mul_ps;
    impl Div::div = _mm256_div_ps;
    fn splat(value: f64) -> Self = Self(_mm256_set1_ps(value as f32));
    fn mul_add(self, factor: Self, addend: Self) -> Self =
        Self(_mm256_fmadd_ps(self.0, factor.0, addend.0));
    fn sqrt(self) -> Self = Self(_mm256_sqrt_ps(self.0));
    fn min(self, other: Self) -> Self = Self(_mm256_min_ps(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(_mm256_max_ps(self.0, other.0));
    fn least(self) -> f64 = {
        let four = _mm_min_ps(_mm256_castps256_ps128(self.0), _mm256_extractf128_ps::<1>(self.0));
        let two = _mm_min_ps(four, _mm_movehl_ps(four, four));
        _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two))).into()
    };
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self =
        Self(_mm256_blendv_ps(otherwise.0, then.0, _mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)));
    fn lanes_below(self, other: Self) -> u32 =
        _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)) as u32;
    fn sums([a, b, c, d]: [Self; 4]) -> [f64; 4] = {
        let halves = _mm256_hadd_ps(_mm256_hadd_ps(a.0, b.0), _mm256_hadd_ps(c.0, d.0));
        let sums = _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps::<1>(halves));
        transmute::<__m256d, [f64; 4]>(_mm256_cvtps_pd(sums))
    };
}

registers! {
    Doubles(__m256d) = [f64; 4];
    impl Add::add = _mm256_add_pd;
    impl Sub::sub = _mm256_sub_pd;
    impl Mul::mul = _mm256_mul_pd;
    impl Div::div = _mm256_div_pd;
    fn splat(value: f64) -> Self = Self(_mm256_set1_pd(value));
    fn mul_add(self, factor: Self, addend: Self) -> Self =
        Self(_mm256_fmadd_pd(self.0, factor.0, addend.0));
    fn sqrt(self) -> Self = Self(_mm256_sqrt_pd(self.0));
    fn min(self, other: Self) -> Self = Self(_mm256_min_pd(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(_mm256_max_pd(self.0, other.0));
    fn least(self) -> f64 = {
        let two = _mm_min_pd(_mm256_castpd256_pd128(self.0), _mm256_extractf128_pd::<1>(self.0));
        _mm_cvtsd_f64(_mm_min_sd(two, _mm_unpackhi_pd(two, two)))
    };
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self =
        Self(_mm256_blendv_pd(otherwise.0, then.0, _mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0)));
    fn lanes_below(self, other: Self) -> u32 =
        _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0)) as u32;
    fn sums([a, b, c, d]: [Self; 4]) -> [f64; 4] = {
        let (ab, cd) = (_mm256_hadd_pd(a.0, b.0), _mm256_hadd_pd(c.0, d.0));
        let low = _mm256_permute2f128_pd::<0x20>(ab, cd);
        transmute::<__m256d, [f64; 4]>(_mm256_add_pd(low, _mm256_permute2f128_pd::<0x31>(ab, cd)))
    };
}
