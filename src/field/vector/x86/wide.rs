//! Sums of products for primes from 2^31 to 2^63, by IFMA's 52-bit multipliers.
//!
//! A sum S has three limbs of 52 bits. Four multiplications give the lower two exactly. A fifth,
//! of the factors' top bits, gives S / 2^74 with an error below 3 for each term. Since the middle
//! limb says what that should end in, the top limb follows exactly too.

use super::avx512::Avx512;
use crate::field::vector::register::Register;
use crate::field::vector::sums::{MOST_TERMS, Sums};

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::field) struct Constants {
    prime: u64,
    /// 2^52 and 2^104 modulo p: what the upper limbs are worth.
    worths: [u64; 2],
    /// Shoup's floor(worth * 2^52 / p) for each limb, from the lowest, which is worth 1.
    quotients: [u64; 3],
}

impl Constants {
    pub fn new(prime: u64) -> Self {
        let p = u128::from(prime);
        let worths = [(1 << 52) % p, (1 << 104) % p];
        let quotients = [1, worths[0], worths[1]].map(|worth| ((worth << 52) / p) as u64);
        Self { prime, worths: worths.map(|worth| worth as u64), quotients }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Wide {
    prime: Avx512,
    worths: [Avx512; 2],
    quotients: [Avx512; 3],
}

impl Wide {
    #[inline(always)]
    pub fn new(constants: &Constants) -> Self {
        let Constants { prime, worths: [middle, top], quotients: [a, b, c] } = *constants;
        Self {
            prime: Avx512::splat(prime),
            worths: [Avx512::splat(middle), Avx512::splat(top)],
            quotients: [Avx512::splat(a), Avx512::splat(b), Avx512::splat(c)],
        }
    }
}

impl Sums for Wide {
    type Register = Avx512;
    /// The residue, of which a multiplier reads the low limb; its high limb; and its top 52 bits.
    type Weight = [Avx512; 3];
    /// The low and the middle limb, before any carry, and the estimate of S / 2^74.
    type Sum = [Avx512; 3];
    const MOST_SUMS: usize = 4;

    #[inline(always)]
    fn add(self, a: Avx512, b: Avx512) -> Avx512 {
        a.add(b).correct_words(self.prime)
    }

    #[inline(always)]
    fn neg(self, a: Avx512) -> Avx512 {
        self.prime.sub(a).correct_words(self.prime)
    }

    #[inline(always)]
    fn weight(self, residues: Avx512) -> [Avx512; 3] {
        [residues, residues.down(52), residues.down(11)]
    }

    #[inline(always)]
    fn constant(self, residue: u64) -> [Avx512; 3] {
        self.weight(Avx512::splat(residue))
    }

    #[inline(always)]
    fn start(self, residues: Avx512) -> [Avx512; 3] {
        [residues, Avx512::splat(0), Avx512::splat(0)]
    }

    #[inline(always)]
    fn add_product(self, sum: [Avx512; 3], a: [Avx512; 3], b: Avx512) -> [Avx512; 3] {
        let ([low, middle, estimate], [a, a_high, a_top]) = (sum, a);
        let [b, b_high, b_top] = self.weight(b);
        [
            low.add_low_product(a, b),
            middle.add_high_product(a, b).add_low_product(a, b_high).add_low_product(a_high, b),
            estimate.add_high_product(a_top, b_top),
        ]
    }

    #[inline(always)]
    fn batch(self) -> usize {
        MOST_TERMS
    }

    /// No sum is longer than one batch.
    #[inline(always)]
    fn fold(self, sum: [Avx512; 3]) -> [Avx512; 3] {
        sum
    }

    #[inline(always)]
    fn finish(self, [low, middle, estimate]: [Avx512; 3]) -> Avx512 {
        let Self { prime, worths, quotients } = self;
        let (zero, limb) = (Avx512::splat(0), Avx512::splat((1 << 52) - 1));
        let middle = middle.add(low.down(52)).and(limb);
        let top = estimate.sub(middle.down(22)).add(Avx512::splat(1 << 29)).down(30);

        // Shoup's product leaves the middle limb's share below 2p.
        let quotient = zero.add_high_product(middle, quotients[1]);
        let inner = middle.mul_words(worths[0]).sub(quotient.mul_words(prime));
        // The top limb is short, so its share is hardly above p. That of the low limb is below
        // 2p and below 2^52. Together they are below 4p and below 2^64.
        let quotient = zero.add_high_product(top, quotients[2]).add_high_product(low, quotients[0]);
        let outer = top.mul_words(worths[1]).add(low.and(limb)).sub(quotient.mul_words(prime));
        let outer = outer.correct_words(prime.add(prime)).correct_words(prime);
        self.add(inner.correct_words(prime), outer)
    }
}
