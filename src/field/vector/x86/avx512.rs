//! The registers of AVX-512, with VNNI's sums of 16-bit products and IFMA's 52-bit products.

use crate::field::vector::register::{DOUBLE_ROUNDER, FLOAT_ROUNDER, Register};
use core::arch::x86_64::*;

#[derive(Clone, Copy)]
pub(super) struct Avx512(__m512i);

impl Register for Avx512 {
    const WORDS: usize = 8;
    const CONVERTS_WORDS: bool = true;
    type Mask = __mmask8;

    operations! {
        fn mask(count: usize) -> __mmask8 = !(u32::MAX << count.min(8)) as u8;
        unsafe fn load(from: *const u64) -> Self = Self(_mm512_loadu_si512(from.cast()));
        unsafe fn store(self, to: *mut u64) -> () = _mm512_storeu_si512(to.cast(), self.0);
        unsafe fn load_masked(from: *const u64, mask: __mmask8) -> Self =
            Self(_mm512_maskz_loadu_epi64(mask, from.cast()));
        unsafe fn store_masked(self, to: *mut u64, mask: __mmask8) -> () =
            _mm512_mask_storeu_epi64(to.cast(), mask, self.0);
        unsafe fn load_u16(from: *const u16) -> Self =
            Self(_mm512_cvtepu16_epi64(_mm_loadu_si128(from.cast())));
        unsafe fn store_u16(self, to: *mut u16) -> () =
            _mm_storeu_si128(to.cast(), _mm512_cvtepi64_epi16(self.0));

        fn splat(word: u64) -> Self = Self(_mm512_set1_epi64(word as i64));
        fn add(self, other: Self) -> Self = Self(_mm512_add_epi64(self.0, other.0));
        fn sub(self, other: Self) -> Self = Self(_mm512_sub_epi64(self.0, other.0));
        fn and(self, other: Self) -> Self = Self(_mm512_and_si512(self.0, other.0));
        fn mul(self, other: Self) -> Self = Self(_mm512_mul_epu32(self.0, other.0));
        fn high(self) -> Self = Self(_mm512_srli_epi64::<32>(self.0));
        fn shift_down(self, bits: Self) -> Self = Self(_mm512_srlv_epi64(self.0, bits.0));
        fn round_product(self, doubles: Self) -> Self = {
            let (exact, rounder) = (_mm512_cvtepu64_pd(self.0), _mm512_set1_pd(DOUBLE_ROUNDER));
            Self(_mm512_castpd_si512(_mm512_fmadd_pd(exact, _mm512_castsi512_pd(doubles.0), rounder)))
        };

        fn floor_product(self, doubles: Self) -> Option<Self> = {
            const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;
            let (below, doubles) = (_mm512_cvt_roundepu64_pd::<DOWN>(self.0), _mm512_castsi512_pd(doubles.0));
            let floor = _mm512_fmadd_round_pd::<DOWN>(below, doubles, _mm512_set1_pd(DOUBLE_ROUNDER));
            Some(Self(_mm512_castpd_si512(floor)))
        };

        fn splat_u32(half: u32) -> Self = Self(_mm512_set1_epi32(half as i32));
        fn join_low(self, other: Self) -> Self =
            Self(_mm512_mask_shuffle_epi32::<0xa0>(self.0, 0xaaaa, other.0));
        fn join_high(self, other: Self) -> Self =
            Self(_mm512_mask_shuffle_epi32::<0xf5>(other.0, 0x5555, self.0));
        fn add_u32(self, other: Self) -> Self = Self(_mm512_add_epi32(self.0, other.0));
        fn sub_u32(self, other: Self) -> Self = Self(_mm512_sub_epi32(self.0, other.0));
        fn mul_u32(self, other: Self) -> Self = Self(_mm512_mullo_epi32(self.0, other.0));
        fn min_u32(self, other: Self) -> Self = Self(_mm512_min_epu32(self.0, other.0));
        fn round_product_u32(self, floats: Self) -> Self = {
            let (near, rounder) = (_mm512_cvtepi32_ps(self.0), _mm512_set1_ps(FLOAT_ROUNDER));
            Self(_mm512_castps_si512(_mm512_fmadd_ps(near, _mm512_castsi512_ps(floats.0), rounder)))
        };

        fn splat_u16(value: u16) -> Self = Self(_mm512_set1_epi16(value as i16));
        fn join_u16(self, other: Self) -> Self = {
            let low_bytes = _mm512_set4_epi32(0x0d0c << 16, 0x0908 << 16, 0x0504 << 16, 0x0100 << 16);
            Self(_mm512_mask_shuffle_epi8(self.0, 0xcccc_cccc_cccc_cccc, other.0, low_bytes))
        };
        fn add_u16(self, other: Self) -> Self = Self(_mm512_add_epi16(self.0, other.0));
        fn sub_u16(self, other: Self) -> Self = Self(_mm512_sub_epi16(self.0, other.0));
        fn mul_u16(self, other: Self) -> Self = Self(_mm512_mullo_epi16(self.0, other.0));
        fn min_u16(self, other: Self) -> Self = Self(_mm512_min_epu16(self.0, other.0));
        fn mul_pairs(self, other: Self) -> Self = Self(_mm512_madd_epi16(self.0, other.0));
        // No sum overflows. The compiler would split the wrapping form into two instructions.
        fn add_pairs(self, a: Self, b: Self) -> Self = Self(_mm512_dpwssds_epi32(self.0, a.0, b.0));
    }
}

impl Avx512 {
    operations! {
        pub fn add_low_product(self, a: Self, b: Self) -> Self =
            Self(_mm512_madd52lo_epu64(self.0, a.0, b.0));
        pub fn add_high_product(self, a: Self, b: Self) -> Self =
            Self(_mm512_madd52hi_epu64(self.0, a.0, b.0));
        pub fn mul_words(self, other: Self) -> Self = Self(_mm512_mullo_epi64(self.0, other.0));
        pub fn correct_words(self, modulus: Self) -> Self =
            Self(_mm512_min_epu64(self.0, self.sub(modulus).0));
        pub fn down(self, bits: u64) -> Self = self.shift_down(Self::splat(bits));
    }
}
