//! AVX2 and AVX-512, chosen at run time.

use super::{Kernel, Vector};
use core::arch::x86_64::*;
use core::mem::transmute;

/// Proof that the processor and the operating system support AVX2 and FMA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    has_avx512: bool,
}

impl Unit {
    pub(crate) fn detect() -> Option<Self> {
        static FOUND: spin::Once<Option<Unit>> = spin::Once::new();
        *FOUND.call_once(ask_processor)
    }

    /// Whether AVX-512 may be used too, with F, DQ, BW, VL, IFMA and VNNI.
    #[inline]
    pub(crate) fn has_avx512(self) -> bool {
        self.has_avx512
    }

    pub(crate) fn without_avx512(self) -> Self {
        Self { has_avx512: false }
    }

    pub(crate) fn name(self) -> &'static str {
        if self.has_avx512() { "avx512" } else { "avx2" }
    }

    #[inline]
    pub(crate) fn run(self, kernel: impl Kernel) {
        #[target_feature(enable = "avx2")]
        fn with_avx2(kernel: impl Kernel) {
            kernel.run::<Avx2>();
        }
        // SAFETY: a `Unit` exists only when `detect` found AVX2.
        unsafe { with_avx2(kernel) }
    }
}

// `__cpuid` is a safe function only in recent compilers.
#[allow(unused_unsafe)]
fn ask_processor() -> Option<Unit> {
    const FMA_XSAVE_AND_AVX: u32 = 1 << 12 | 0b111 << 26;
    const AVX2: u32 = 1 << 5;
    const AVX512_F_DQ_IFMA_BW_VL: u32 = 1 << 16 | 1 << 17 | 1 << 21 | 1 << 30 | 1 << 31;
    const AVX512_VNNI: u32 = 1 << 11;
    // The registers that the operating system must save when it switches threads.
    const SAVES_256_BITS: u32 = 0b110;
    const SAVES_MASKS_AND_512_BITS: u32 = 0b111 << 5;
    let has = |bits: u32, wanted: u32| bits & wanted == wanted;
    // SAFETY: every x86-64 has CPUID, and XGETBV runs only after CPUID has announced it.
    let (saved, extended) = unsafe {
        if __cpuid(0).eax < 7 || !has(__cpuid(1).ecx, FMA_XSAVE_AND_AVX) {
            return None;
        }
        (_xgetbv(0) as u32, __cpuid_count(7, 0))
    };
    let has_avx512 = has(saved, SAVES_MASKS_AND_512_BITS)
        && has(extended.ebx, AVX512_F_DQ_IFMA_BW_VL)
        && has(extended.ecx, AVX512_VNNI);
    (has(saved, SAVES_256_BITS) && has(extended.ebx, AVX2)).then_some(Unit { has_avx512 })
}

#[derive(Clone, Copy)]
struct Avx2(__m256i);

macro_rules! operations {
    ($(fn $name:ident($($argument:tt)*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($argument)*) -> $result {
            // SAFETY: only `Unit::run` names this type, so AVX2 is there. The arrays are plain
            // integers of a vector's size.
            unsafe { $body }
        }
    )*};
}

impl Vector for Avx2 {
    operations! {
        fn from_words(words: &[u64; 4]) -> Self = Self(transmute::<[u64; 4], __m256i>(*words));
        fn to_words(self) -> [u64; 4] = transmute::<__m256i, [u64; 4]>(self.0);
        fn from_halves(halves: &[u32; 8]) -> Self = Self(transmute::<[u32; 8], __m256i>(*halves));
        fn to_halves(self) -> [u32; 8] = transmute::<__m256i, [u32; 8]>(self.0);
        fn splat(word: u64) -> Self = Self(_mm256_set1_epi64x(word as i64));
        fn splat_half(half: u32) -> Self = Self(_mm256_set1_epi32(half as i32));
        fn add(self, other: Self) -> Self = Self(_mm256_add_epi64(self.0, other.0));
        fn sub(self, other: Self) -> Self = Self(_mm256_sub_epi64(self.0, other.0));
        fn and(self, other: Self) -> Self = Self(_mm256_and_si256(self.0, other.0));
        fn mul(self, other: Self) -> Self = Self(_mm256_mul_epu32(self.0, other.0));
        fn high(self) -> Self = Self(_mm256_srli_epi64::<32>(self.0));
        fn shift_down(self, bits: Self) -> Self = Self(_mm256_srlv_epi64(self.0, bits.0));
        fn join_high(self, other: Self) -> Self = Self(_mm256_blend_epi32::<0xaa>(self.high().0, other.0));
        fn add_halves(self, other: Self) -> Self = Self(_mm256_add_epi32(self.0, other.0));
        fn sub_halves(self, other: Self) -> Self = Self(_mm256_sub_epi32(self.0, other.0));
        fn mul_halves(self, other: Self) -> Self = Self(_mm256_mullo_epi32(self.0, other.0));
        fn min_halves(self, other: Self) -> Self = Self(_mm256_min_epu32(self.0, other.0));
    }
}
