//! Sums of products in 64-bit lanes, for primes below 2^31.

use super::register::{Register, RegisterJob};
use super::sums::{Sums, WordJob};

/// Below this, twice a residue fits 32 bits.
pub(in crate::field) const NARROW_LIMIT: u64 = 1 << 31;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Constants {
    prime: u32,
    /// The largest multiple of p below 2^32.
    multiple: u32,
    batch: u32,
    /// The low bits to drop from a sum, so that a double holds the rest.
    dropped: u32,
    /// Just below 1 / p.
    reciprocal: f64,
}

impl Constants {
    pub fn new(p: u64) -> Self {
        let multiple = u64::from(u32::MAX) / p * p;
        let folded = ((1 << 32) - multiple + 1) * u64::from(u32::MAX);
        // Below 2^16 the sums are short as they are, and above it 12 bits are a sixteenth of p.
        let dropped = if p >> 16 == 0 { 0 } else { 12 };
        Self {
            prime: p as u32,
            multiple: multiple as u32,
            batch: ((u64::MAX - folded) / (p - 1).pow(2)).min(u32::MAX.into()) as u32,
            dropped,
            reciprocal: (1.0 / p as f64).next_down(),
        }
    }
}

/// A job, modulo the prime of these constants.
pub(super) struct With<'a, J>(pub &'a Constants, pub J);

impl<J: WordJob> RegisterJob for With<'_, J> {
    type Output = J::Output;
    #[inline(always)]
    fn run<R: Register>(self) -> J::Output {
        self.1.run(Narrow::<R>::new(self.0))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Narrow<R> {
    scalar_prime: u32,
    prime: R,
    multiple: R,
    batch: usize,
    dropped: R,
    /// 2^dropped / p.
    reciprocal: R,
}

impl<R: Register> Narrow<R> {
    #[inline(always)]
    pub fn new(constants: &Constants) -> Self {
        let dropped = if R::CONVERTS_WORDS { 0 } else { constants.dropped };
        Self {
            scalar_prime: constants.prime,
            prime: R::splat(constants.prime.into()),
            multiple: R::splat_u32(constants.multiple),
            batch: constants.batch as usize,
            dropped: R::splat(dropped.into()),
            reciprocal: R::splat((constants.reciprocal * f64::from(1 << dropped)).to_bits()),
        }
    }
}

impl<R: Register> Sums for Narrow<R> {
    type Register = R;
    type Weight = R;
    type Sum = R;
    const MOST_SUMS: usize = 8;

    #[inline(always)]
    fn add(self, a: R, b: R) -> R {
        a.add(b).correct(self.prime)
    }

    #[inline(always)]
    fn neg(self, a: R) -> R {
        self.prime.sub(a).correct(self.prime)
    }

    #[inline(always)]
    fn weight(self, residues: R) -> R {
        residues
    }

    #[inline(always)]
    fn constant(self, residue: u64) -> R {
        R::splat_u32(residue as u32)
    }

    #[inline(always)]
    fn start(self, residues: R) -> R {
        residues
    }

    #[inline(always)]
    fn add_product(self, sum: R, a: R, b: R) -> R {
        sum.add(a.mul(b))
    }

    #[inline(always)]
    fn batch(self) -> usize {
        self.batch
    }

    #[inline(always)]
    fn fold(self, sum: R) -> R {
        sum.sub(sum.high().mul(self.multiple))
    }

    #[inline(always)]
    fn finish(self, sum: R) -> R {
        // The quotient is off by less than 0.6, so the low half is the rest, with a sign.
        let top = if R::CONVERTS_WORDS { sum } else { sum.shift_down(self.dropped) };
        let quotient = top.round_product(self.reciprocal);
        let rest = sum.sub_u32(quotient.mul(self.prime));
        rest.min_u32(rest.add_u32(self.prime)).and(R::splat(u32::MAX.into()))
    }

    /// A loose value has any high half, and a low half that is hardly above p.
    #[inline(always)]
    fn finish_loosely(self, sum: R) -> R {
        match sum.floor_product(self.reciprocal) {
            Some(quotient) => sum.sub_u32(quotient.mul(self.prime)),
            None => self.finish(sum),
        }
    }

    #[inline(always)]
    fn normalize(self, values: R) -> R {
        values.and(R::splat(u32::MAX.into())).correct(self.prime)
    }

    #[inline(always)]
    fn residue(self, word: u64) -> u64 {
        (word as u32).min((word as u32).wrapping_sub(self.scalar_prime)).into()
    }
}
