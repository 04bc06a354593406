//! Residues in 16-bit lanes, for primes below 2^15.
//!
//! One instruction multiplies two pairs of signed 16-bit lanes and adds them to a 32-bit sum. With the
//! factors centred on zero, such a sum takes several of these steps before it must be folded.

mod blocks;
mod convolution;
mod pivoting;
mod product;
mod tiles;

pub(super) use product::{PackedProduct, repays_packing};

use super::Unit;
use super::register::{Register, RegisterJob};
use crate::control::{Interruptible, WorkCounter};
use crate::field::arithmetic::{Arithmetic, Job};
use crate::field::matrix_view::{BlockFactor, Pivoting, ShortBlock};
use crate::memory::Fallible;

/// Below this, twice a residue fits 16 bits.
pub(in crate::field) const SHORT_LIMIT: u64 = 1 << 15;

/// The most products in one sum. More could make its quotient too large for a float.
const MOST_TERMS: usize = 2048;

/// The operations that exist only in 16-bit lanes.
#[derive(Clone, Copy)]
pub(crate) struct ShortKernels<'a> {
    pub(super) unit: Unit,
    pub(super) constants: &'a Constants,
}

impl ShortKernels<'_> {
    /// Adds the coefficients of a product, from the power `start` on, to `out`.
    pub fn add_convolution(self, out: &mut [u64], start: usize, factors: [&[u64]; 2]) {
        let Self { unit, constants } = self;
        unit.run_widest(convolution::Convolution { constants, out, start, factors });
    }

    pub fn pivot(self, pivoting: Pivoting<'_>, counter: &WorkCounter<'_>) -> Interruptible<()> {
        let Self { unit, constants } = self;
        unit.run_widest(pivoting::InPlace { constants, pivoting, counter })
    }

    /// Writes to each block of `out` a combination of `blocks`, by its own row of centred
    /// `weights`. A zero ends each row of an odd length.
    pub fn combine_blocks(
        self,
        out: &mut [ShortBlock],
        weights: &[i16],
        blocks: &[ShortBlock],
    ) -> Fallible<()> {
        let Self { unit, constants } = self;
        unit.run_widest(blocks::Combinations { constants, out, weights, blocks })
    }

    /// Adds to each block of `out` the product of its block and its factor.
    pub fn add_block_products(
        self,
        out: &mut [ShortBlock],
        blocks: &[ShortBlock],
        factors: &[BlockFactor],
    ) {
        let Self { unit, constants } = self;
        unit.run_widest(blocks::RingProducts { constants, out, blocks, factors });
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Constants {
    prime: u16,
    /// 2^16 modulo p, centred.
    carry: i16,
    /// How many steps of two centred products a folded sum takes, with room left for a residue.
    batch: u32,
    /// The bits of 1 / p.
    reciprocal: u32,
}

impl Constants {
    pub fn new(prime: u64) -> Self {
        let (p, half) = (prime as i32, prime as i32 / 2);
        let carry = ((1 << 16) + half) % p - half;
        let folded = (1 << 16) + (carry.abs() << 15);
        Self {
            prime: p as u16,
            carry: carry as i16,
            batch: ((i32::MAX - folded - p) / (2 * half * half)) as u32,
            reciprocal: (1.0 / p as f32).to_bits(),
        }
    }

    /// The sum of two residues, at most p / 2 in size.
    #[inline]
    fn centred_sum(&self, a: u64, b: u64) -> u16 {
        let (sum, half) = ((a + b) as u16, self.prime / 2);
        let residue = sum.min(sum.wrapping_sub(self.prime));
        if residue > half { residue.wrapping_sub(self.prime) } else { residue }
    }
}

/// A job, modulo the prime of these constants.
pub(super) struct With<'a, J>(pub &'a Constants, pub J);

impl<J: Job> RegisterJob for With<'_, J> {
    type Output = J::Output;
    #[inline(always)]
    fn run<R: Register>(self) -> J::Output {
        self.1.run(Short::<R>::new(self.0))
    }
}

#[derive(Clone, Copy)]
struct Short<R> {
    prime: R,
    half: R,
    /// The carry in the high 16-bit lane of each 32-bit lane.
    carry: R,
    batch: usize,
    reciprocal: R,
}

impl<R: Register> Short<R> {
    #[inline(always)]
    fn new(constants: &Constants) -> Self {
        Self {
            prime: R::splat_u16(constants.prime),
            half: R::splat_u16(constants.prime / 2),
            carry: R::splat_u32((i32::from(constants.carry) << 16) as u32),
            batch: constants.batch as usize,
            reciprocal: R::splat_u32(constants.reciprocal),
        }
    }

    /// From `0..2p` to `0..p`.
    #[inline(always)]
    fn correct(self, lanes: R) -> R {
        lanes.min_u16(lanes.sub_u16(self.prime))
    }

    /// The congruent 16-bit lanes that are at most p / 2 in size.
    #[inline(always)]
    fn centre(self, residues: R) -> R {
        self.correct(residues.add_u16(self.half)).sub_u16(self.half)
    }

    /// Congruent sums with room for another batch.
    #[inline(always)]
    fn fold(self, sums: R) -> R {
        sums.and(R::splat_u32(0xffff)).add_pairs(sums, self.carry)
    }

    /// The residues of two vectors of sums, in the even and in the odd 16-bit lanes. A sum must be
    /// below 2^20 p in size, so that its quotient is off by less than 0.7.
    #[inline(always)]
    fn finish(self, even: R, odd: R) -> R {
        let quotients = even
            .round_product_u32(self.reciprocal)
            .join_u16(odd.round_product_u32(self.reciprocal));
        let rest = even.join_u16(odd).sub_u16(quotients.mul_u16(self.prime));
        rest.min_u16(rest.add_u16(self.prime))
    }

    /// The centred pairs of two rows: those of the even columns, and those of the odd ones.
    #[inline(always)]
    fn pack_pair(self, upper: &[u16], lower: &[u16]) -> [R; 2] {
        let (upper, lower) = (self.centre(self.load(upper)), self.centre(self.load(lower)));
        let lane_bits = R::splat(16);
        [upper.join_u16(lower), upper.shift_down(lane_bits).join_u16(lower.shift_down(lane_bits))]
    }

    /// Writes centred residues, and then zeros up to a multiple of `R::WORDS`.
    ///
    /// # Safety
    /// There must be room for them.
    #[inline(always)]
    unsafe fn pack(self, residues: &[u64], to: *mut u16) {
        let mut k = 0;
        while k < residues.len() {
            // SAFETY: that is the caller's promise.
            unsafe { self.centre(R::read_part(&residues[k..])).store_u16(to.add(k)) };
            k += R::WORDS;
        }
    }
}

impl<R: Register> Arithmetic for Short<R> {
    type Word = u16;
    type Value = R;
    /// The centred residues in the even 16-bit lanes and in the odd ones, each between zeros.
    type Weight = [R; 2];
    const LANES: usize = 4 * R::WORDS;

    #[inline(always)]
    fn word(residue: u64) -> u16 {
        residue as u16
    }

    #[inline(always)]
    fn words(self, space: &mut [u64]) -> &mut [u16] {
        // SAFETY: both are plain integers, and a word is aligned for its four 16-bit lanes.
        unsafe { core::slice::from_raw_parts_mut(space.as_mut_ptr().cast(), 4 * space.len()) }
    }

    #[inline(always)]
    fn import(self, residues: &[u64], words: &mut [u16]) {
        let mut k = 0;
        while k < residues.len() {
            let words = words[k..][..R::WORDS].as_mut_ptr();
            // SAFETY: that slice has a 16-bit lane for each word.
            unsafe { R::read_part(&residues[k..]).store_u16(words) };
            k += R::WORDS;
        }
    }

    #[inline(always)]
    fn export(self, words: &[u16], residues: &mut [u64]) {
        let mut k = 0;
        while k < residues.len() {
            // SAFETY: the slice has a 16-bit lane for each word.
            let value = unsafe { R::load_u16(words[k..][..R::WORDS].as_ptr()) };
            value.write_part(&mut residues[k..]);
            k += R::WORDS;
        }
    }

    #[inline(always)]
    fn load(self, words: &[u16]) -> R {
        // SAFETY: the slice holds a vector.
        unsafe { R::load(words[..Self::LANES].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, value: R, words: &mut [u16]) {
        // SAFETY: the slice holds a vector.
        unsafe { value.store(words[..Self::LANES].as_mut_ptr().cast()) }
    }

    #[inline(always)]
    fn splat(self, residue: u64) -> R {
        R::splat_u16(residue as u16)
    }

    #[inline(always)]
    fn add(self, a: R, b: R) -> R {
        self.correct(a.add_u16(b))
    }

    #[inline(always)]
    fn neg(self, a: R) -> R {
        self.correct(self.prime.sub_u16(a))
    }

    #[inline(always)]
    fn weight(self, value: R) -> [R; 2] {
        let centred = self.centre(value);
        [centred.and(R::splat_u32(0xffff)), centred.and(R::splat_u32(0xffff << 16))]
    }

    #[inline(always)]
    fn combine<const N: usize>(self, weights: [[R; 2]; N], values: [R; N]) -> R {
        let mut even = values[0].mul_pairs(weights[0][0]);
        let mut odd = values[0].mul_pairs(weights[0][1]);
        for k in 1..N {
            even = even.add_pairs(values[k], weights[k][0]);
            odd = odd.add_pairs(values[k], weights[k][1]);
        }
        self.finish(even, odd)
    }

    #[inline(always)]
    fn dot(self, weights: &[[R; 2]], values: &[R]) -> R {
        let len = weights.len().min(values.len());
        let (weights, values) = (weights[..len].as_chunks::<3>(), values[..len].as_chunks::<3>());
        let (mut even, mut odd) = (R::splat(0), R::splat(0));
        for (weight, &value) in weights.1.iter().zip(values.1) {
            (even, odd) = (even.add_pairs(value, weight[0]), odd.add_pairs(value, weight[1]));
        }
        // A folded sum and each product are below 2^29 in size, so three of those fit.
        for (weights, values) in weights.0.iter().zip(values.0) {
            (even, odd) = (self.fold(even), self.fold(odd));
            for k in 0..3 {
                even = even.add_pairs(values[k], weights[k][0]);
                odd = odd.add_pairs(values[k], weights[k][1]);
            }
        }
        self.finish(even, odd)
    }
}
