//! What the kernels need of a processor's vectors.

/// A vector, seen as 64-bit words, 32-bit lanes or 16-bit lanes. All arithmetic wraps.
///
/// Implementations are private to `Unit`, so a value exists only where the processor has the
/// instructions. Kernels avoid closures, which would not inherit the target features.
pub(crate) trait Register: Copy {
    const WORDS: usize;
    /// Whether one instruction converts any word to a double.
    const CONVERTS_WORDS: bool;
    /// Chooses the first words of a vector.
    type Mask: Copy;

    /// The first `count` words, or all if there are fewer.
    fn mask(count: usize) -> Self::Mask;
    /// # Safety
    /// A whole vector must be readable there, at any alignment.
    unsafe fn load(from: *const u64) -> Self;
    /// # Safety
    /// A whole vector must be writable there, at any alignment.
    unsafe fn store(self, to: *mut u64);
    /// The chosen words, followed by zeros.
    /// # Safety
    /// The chosen words must be readable.
    unsafe fn load_masked(from: *const u64, mask: Self::Mask) -> Self;
    /// # Safety
    /// The chosen words must be writable.
    unsafe fn store_masked(self, to: *mut u64, mask: Self::Mask);
    /// One 16-bit lane into each word.
    /// # Safety
    /// `WORDS` 16-bit lanes must be readable.
    unsafe fn load_u16(from: *const u16) -> Self;
    /// The lowest 16-bit lane of each word.
    /// # Safety
    /// `WORDS` 16-bit lanes must be writable.
    unsafe fn store_u16(self, to: *mut u16);

    fn splat(word: u64) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    /// The full products of the words' low halves.
    fn mul(self, other: Self) -> Self;
    /// The high half of each word, moved down.
    fn high(self) -> Self;
    /// Each word shifted down by `bits`.
    fn shift_down(self, bits: Self) -> Self;
    /// In the low halves, the integers nearest to words times doubles. Products must be below 2^51,
    /// and words below 2^52 unless [`Self::CONVERTS_WORDS`].
    fn round_product(self, doubles: Self) -> Self;

    /// As `round_product` with every step rounded down, if the processor does that as quickly.
    #[inline(always)]
    fn floor_product(self, _doubles: Self) -> Option<Self> {
        None
    }

    fn splat_u32(half: u32) -> Self;
    /// In each word, the low half of `self` below the low half of `other`.
    fn join_low(self, other: Self) -> Self;
    /// In each word, the high half of `self` below the high half of `other`.
    fn join_high(self, other: Self) -> Self;
    fn add_u32(self, other: Self) -> Self;
    fn sub_u32(self, other: Self) -> Self;
    /// The low 32 bits of the products of all 32-bit lanes.
    fn mul_u32(self, other: Self) -> Self;
    fn min_u32(self, other: Self) -> Self;
    /// In the low 16-bit lanes, the integers nearest to signed 32-bit lanes times floats. Products must be
    /// below 2^22 in size.
    fn round_product_u32(self, floats: Self) -> Self;

    fn splat_u16(value: u16) -> Self;
    /// In each 32-bit lane, the low 16-bit lane of `self` below the low 16-bit lane of `other`.
    fn join_u16(self, other: Self) -> Self;
    fn add_u16(self, other: Self) -> Self;
    fn sub_u16(self, other: Self) -> Self;
    /// The low 16 bits of the products of all 16-bit lanes.
    fn mul_u16(self, other: Self) -> Self;
    fn min_u16(self, other: Self) -> Self;
    /// In each 32-bit lane, the sum of the two products of signed 16-bit lanes.
    fn mul_pairs(self, other: Self) -> Self;

    /// `self + a.mul_pairs(b)`, in each 32-bit lane. With signs, the sums must fit.
    #[inline(always)]
    fn add_pairs(self, a: Self, b: Self) -> Self {
        self.add_u32(a.mul_pairs(b))
    }

    /// From `0..2 * modulus` to `0..modulus`, in each 32-bit lane.
    #[inline(always)]
    fn correct(self, modulus: Self) -> Self {
        self.min_u32(self.sub_u32(modulus))
    }

    /// The first words of a slice that is long enough.
    #[inline(always)]
    fn read(words: &[u64]) -> Self {
        // SAFETY: the slice holds a vector.
        unsafe { Self::load(words[..Self::WORDS].as_ptr()) }
    }

    #[inline(always)]
    fn write(self, words: &mut [u64]) {
        // SAFETY: the slice holds a vector.
        unsafe { self.store(words[..Self::WORDS].as_mut_ptr()) }
    }

    /// The first words of any slice, followed by zeros.
    #[inline(always)]
    fn read_part(words: &[u64]) -> Self {
        // SAFETY: the mask ends where the slice does.
        unsafe { Self::load_masked(words.as_ptr(), Self::mask(words.len())) }
    }

    #[inline(always)]
    fn write_part(self, words: &mut [u64]) {
        // SAFETY: the mask ends where the slice does.
        unsafe { self.store_masked(words.as_mut_ptr(), Self::mask(words.len())) }
    }
}

/// Adding these to a float or a double rounds it, and leaves the integer in its lowest bits.
pub(super) const FLOAT_ROUNDER: f32 = (3 << 22) as f32;
pub(super) const DOUBLE_ROUNDER: f64 = (1u64 << 52) as f64;

/// 64-bit words in a [`Vector`].
pub(in crate::field) const WORDS: usize = 4;

/// A register of 256 bits, for kernels whose data has that shape on every processor.
pub(crate) trait Vector: Register {
    fn from_words(words: &[u64; WORDS]) -> Self;
    fn to_words(self) -> [u64; WORDS];
    fn from_u32(lanes: &[u32; 2 * WORDS]) -> Self;
    fn to_u32(self) -> [u32; 2 * WORDS];
}

/// Work that `Unit::run` compiles for vectors of 256 bits.
pub(crate) trait Kernel {
    /// Implementations are `#[inline(always)]`, to take on the caller's target features.
    fn run<V: Vector>(self);
}

/// Work that `Unit::run_widest` compiles for the widest registers.
pub(super) trait RegisterJob {
    type Output;
    fn run<R: Register>(self) -> Self::Output;
}
