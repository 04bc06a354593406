//! AVX2 and AVX-512, chosen at run time.

mod avx2;
mod avx512;
pub(super) mod limbs;
mod wide;
pub(super) mod winograd;

use super::narrow;
use super::register::{Kernel, RegisterJob};
use super::sums::WordJob;
use crate::field::Field;
use crate::field::matrix_view::Product;
use core::arch::x86_64::{__cpuid, __cpuid_count, _xgetbv};

pub(in crate::field) use wide::Constants as WideConstants;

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
            kernel.run::<avx2::Avx2>();
        }
        // SAFETY: a `Unit` exists only when `detect` found AVX2.
        unsafe { with_avx2(kernel) }
    }

    #[inline]
    pub(super) fn run_widest<J: RegisterJob>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<J: RegisterJob>(job: J) -> J::Output {
            job.run::<avx2::Avx2>()
        }
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx512vnni")]
        fn with_avx512<J: RegisterJob>(job: J) -> J::Output {
            job.run::<avx512::Avx512>()
        }
        // SAFETY: `detect` found these features.
        unsafe { if self.has_avx512 { with_avx512(job) } else { with_avx2(job) } }
    }

    /// A product modulo a narrow prime. That needs AVX-512.
    pub(super) fn add_by_winograd(self, field: &Field, product: &mut Product<'_>) {
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx512ifma")]
        fn with_ifma(field: &Field, constants: &narrow::Constants, product: &mut Product<'_>) {
            winograd::run(field, constants, product);
        }
        assert!(self.has_avx512);
        // SAFETY: `detect` found these features.
        unsafe { with_ifma(field, &field.constants.narrow, product) }
    }

    /// Runs a job modulo a prime of any size. That needs AVX-512.
    #[inline]
    pub(super) fn run_wide<J: WordJob>(self, constants: &WideConstants, job: J) -> J::Output {
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx512ifma")]
        fn with_ifma<J: WordJob>(constants: &WideConstants, job: J) -> J::Output {
            job.run(wide::Wide::new(constants))
        }
        assert!(self.has_avx512);
        // SAFETY: `detect` found these features.
        unsafe { with_ifma(constants, job) }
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
