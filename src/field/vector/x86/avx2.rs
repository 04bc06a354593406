//! The registers of AVX2.

use crate::field::vector::register::{DOUBLE_ROUNDER, FLOAT_ROUNDER, Register, Vector};
use core::arch::x86_64::*;
use core::mem::transmute;

#[derive(Clone, Copy)]
pub(super) struct Avx2(__m256i);

impl Register for Avx2 {
    const WORDS: usize = 4;
    const CONVERTS_WORDS: bool = false;
    type Mask = usize;

    operations! {
        fn mask(count: usize) -> usize = count;
        unsafe fn load(from: *const u64) -> Self = Self(_mm256_loadu_si256(from.cast()));
        unsafe fn store(self, to: *mut u64) -> () = _mm256_storeu_si256(to.cast(), self.0);
        unsafe fn load_masked(from: *const u64, count: usize) -> Self = match count {
            4.. => Self::load(from),
            _ => {
                let mask = Self::read(&[!0, !0, !0, 0, 0, 0, 0][3 - count..]);
                Self(_mm256_maskload_epi64(from.cast(), mask.0))
            }
        };
        // The instruction for a masked store is slow on AMD's processors.
        unsafe fn store_masked(self, to: *mut u64, count: usize) -> () = match count {
            4.. => self.store(to),
            0 => {}
            1 => _mm_storel_epi64(to.cast(), _mm256_castsi256_si128(self.0)),
            _ => {
                _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(self.0));
                if count == 3 {
                    _mm_storel_epi64(to.add(2).cast(), _mm256_extracti128_si256::<1>(self.0));
                }
            }
        };
        unsafe fn load_u16(from: *const u16) -> Self =
            Self(_mm256_cvtepu16_epi64(_mm_loadl_epi64(from.cast())));
        unsafe fn store_u16(self, to: *mut u16) -> () = {
            let pairs = _mm256_shuffle_epi8(self.0, _mm256_set1_epi32(0x0908_0100));
            let (low, high) = (_mm256_castsi256_si128(pairs), _mm256_extracti128_si256::<1>(pairs));
            _mm_storel_epi64(to.cast(), _mm_unpacklo_epi32(low, high))
        };

        fn splat(word: u64) -> Self = Self(_mm256_set1_epi64x(word as i64));
        fn add(self, other: Self) -> Self = Self(_mm256_add_epi64(self.0, other.0));
        fn sub(self, other: Self) -> Self = Self(_mm256_sub_epi64(self.0, other.0));
        fn and(self, other: Self) -> Self = Self(_mm256_and_si256(self.0, other.0));
        fn mul(self, other: Self) -> Self = Self(_mm256_mul_epu32(self.0, other.0));
        fn high(self) -> Self = Self(_mm256_srli_epi64::<32>(self.0));
        fn shift_down(self, bits: Self) -> Self = Self(_mm256_srlv_epi64(self.0, bits.0));
        fn round_product(self, doubles: Self) -> Self = {
            let rounder = _mm256_set1_pd(DOUBLE_ROUNDER);
            let exact = _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(self.0), rounder), rounder);
            Self(_mm256_castpd_si256(_mm256_fmadd_pd(exact, _mm256_castsi256_pd(doubles.0), rounder)))
        };

        fn splat_u32(half: u32) -> Self = Self(_mm256_set1_epi32(half as i32));
        fn join_low(self, other: Self) -> Self =
            Self(_mm256_blend_epi32::<0xaa>(self.0, _mm256_slli_epi64::<32>(other.0)));
        fn join_high(self, other: Self) -> Self =
            Self(_mm256_blend_epi32::<0xaa>(self.high().0, other.0));
        fn add_u32(self, other: Self) -> Self = Self(_mm256_add_epi32(self.0, other.0));
        fn sub_u32(self, other: Self) -> Self = Self(_mm256_sub_epi32(self.0, other.0));
        fn mul_u32(self, other: Self) -> Self = Self(_mm256_mullo_epi32(self.0, other.0));
        fn min_u32(self, other: Self) -> Self = Self(_mm256_min_epu32(self.0, other.0));
        fn round_product_u32(self, floats: Self) -> Self = {
            let (near, rounder) = (_mm256_cvtepi32_ps(self.0), _mm256_set1_ps(FLOAT_ROUNDER));
            Self(_mm256_castps_si256(_mm256_fmadd_ps(near, _mm256_castsi256_ps(floats.0), rounder)))
        };

        fn splat_u16(value: u16) -> Self = Self(_mm256_set1_epi16(value as i16));
        fn join_u16(self, other: Self) -> Self =
            Self(_mm256_blend_epi16::<0xaa>(self.0, _mm256_slli_epi32::<16>(other.0)));
        fn add_u16(self, other: Self) -> Self = Self(_mm256_add_epi16(self.0, other.0));
        fn sub_u16(self, other: Self) -> Self = Self(_mm256_sub_epi16(self.0, other.0));
        fn mul_u16(self, other: Self) -> Self = Self(_mm256_mullo_epi16(self.0, other.0));
        fn min_u16(self, other: Self) -> Self = Self(_mm256_min_epu16(self.0, other.0));
        fn mul_pairs(self, other: Self) -> Self = Self(_mm256_madd_epi16(self.0, other.0));
    }
}

impl Vector for Avx2 {
    operations! {
        fn from_words(words: &[u64; 4]) -> Self = Self(transmute::<[u64; 4], __m256i>(*words));
        fn to_words(self) -> [u64; 4] = transmute::<__m256i, [u64; 4]>(self.0);
        fn from_u32(lanes: &[u32; 8]) -> Self = Self(transmute::<[u32; 8], __m256i>(*lanes));
        fn to_u32(self) -> [u32; 8] = transmute::<__m256i, [u32; 8]>(self.0);
    }
}
