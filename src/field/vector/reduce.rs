//! Delayed reduction in 64-bit lanes, for primes below 2^31.

use super::Vector;

/// Below this, twice a residue fits 32 bits.
pub(in crate::field) const NARROW_LIMIT: u64 = 1 << 31;

/// The constants of a narrow prime p. For other primes they are zero and unused.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::field) struct Narrow {
    prime: u32,
    /// 2^32 mod p.
    carry: u32,
    /// floor(carry * 2^32 / p).
    carry_quotient: u32,
    /// floor(2^32 / p).
    one_quotient: u32,
    /// floor(2^(32 + s) / p), with s = floor(log2 p).
    barrett: u32,
    /// The most products that, with one residue, `Reducer::short` can take.
    pub(super) short_terms: u32,
    /// The most products that can be added to a folded sum. At least 3.
    pub(super) batch: u32,
}

impl Narrow {
    pub(in crate::field) fn new(p: u64) -> Self {
        if p >= NARROW_LIMIT {
            return Self::default();
        }
        let (carry, square, short_limit) =
            ((1 << 32) % p, (p - 1) * (p - 1), 1 << (32 + p.ilog2()));
        let count = |room: u64| (room / square).min(u32::MAX.into()) as u32;
        Self {
            prime: p as u32,
            carry: carry as u32,
            carry_quotient: ((carry << 32) / p) as u32,
            one_quotient: ((1 << 32) / p) as u32,
            barrett: (short_limit / p) as u32,
            short_terms: if 3 * p < 1 << 32 { count(short_limit - p) } else { 0 },
            batch: count(u64::MAX - (carry + 1) * u64::from(u32::MAX)),
        }
    }
}

/// The constants of a prime in every lane.
#[derive(Clone, Copy)]
pub(super) struct Reducer<'a, V> {
    constants: &'a Narrow,
    prime: V,
}

impl<'a, V: Vector> Reducer<'a, V> {
    #[inline(always)]
    pub fn new(constants: &'a Narrow) -> Self {
        Self { constants, prime: V::splat(constants.prime.into()) }
    }

    /// The residue of a sum of one residue and `terms` products, folded or not.
    #[inline(always)]
    pub fn reduce(&self, sum: V, terms: usize) -> V {
        if terms <= self.constants.short_terms as usize { self.short(sum) } else { self.long(sum) }
    }

    /// A congruent value of at most (carry + 1) * (2^32 - 1).
    #[inline(always)]
    pub fn fold(&self, sum: V) -> V {
        let low = sum.and(V::splat(u32::MAX.into()));
        sum.high().mul(V::splat_half(self.constants.carry)).add(low)
    }

    /// The residue of a value below 2^(32 + s). Barrett's quotient is at most 2 too small.
    #[inline(always)]
    fn short(&self, sum: V) -> V {
        let top = sum.shift_down(V::splat((self.constants.prime | 1).ilog2().into()));
        let quotient = top.mul(V::splat_half(self.constants.barrett)).high();
        sum.sub(quotient.mul(self.prime)).correct(self.prime).correct(self.prime)
    }

    /// The residue of any value: Shoup's product on each half, which lands in `0..2p`.
    #[inline(always)]
    fn long(&self, sum: V) -> V {
        let (constants, prime, high) = (self.constants, self.prime, sum.high());
        let quotient = high.mul(V::splat_half(constants.carry_quotient)).high();
        let upper = high.mul(V::splat_half(constants.carry)).sub(quotient.mul(prime));
        let quotient = sum.mul(V::splat_half(constants.one_quotient)).high();
        let lower = sum.and(V::splat(u32::MAX.into())).sub(quotient.mul(prime));
        upper.correct(prime).add(lower.correct(prime)).correct(prime)
    }
}
