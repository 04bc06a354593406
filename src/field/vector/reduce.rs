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
    /// floor(2^(31 + s) / p), with s = floor(log2 p).
    barrett: u32,
    /// The most products that, with one residue, are a short sum.
    short_terms: u32,
    /// The most products that can be added to a folded sum. At least 3.
    pub(super) batch: u32,
}

impl Narrow {
    /// Whether a residue and this many products allow the cheaper reduction.
    #[inline]
    pub(super) fn is_short(&self, terms: usize) -> bool {
        terms <= self.short_terms as usize
    }

    pub(in crate::field) fn new(p: u64) -> Self {
        if p >= NARROW_LIMIT {
            return Self::default();
        }
        let (carry, square, short_limit) =
            ((1 << 32) % p, (p - 1) * (p - 1), 1 << (30 + p.ilog2()));
        let count = |room: u64| (room / square).min(u32::MAX.into()) as u32;
        Self {
            prime: p as u32,
            carry: carry as u32,
            carry_quotient: ((carry << 32) / p) as u32,
            one_quotient: ((1 << 32) / p) as u32,
            barrett: (2 * short_limit / p) as u32,
            short_terms: count(short_limit - p),
            batch: count(u64::MAX - (carry + 1) * u64::from(u32::MAX)),
        }
    }
}

/// The constants of a prime in every lane, for short sums or for any. Kernels are compiled for
/// both, so that neither tests in its loops.
#[derive(Clone, Copy)]
pub(super) struct Reducer<V, const SHORT: bool> {
    prime: V,
    carry: V,
    /// For short sums Barrett's factor and shift, and for others the two quotients.
    factors: [V; 2],
}

impl<V: Vector, const SHORT: bool> Reducer<V, SHORT> {
    #[inline(always)]
    pub fn new(narrow: &Narrow) -> Self {
        let factors = match SHORT {
            true => [narrow.barrett, (narrow.prime | 2).ilog2() - 1],
            false => [narrow.carry_quotient, narrow.one_quotient],
        };
        Self {
            prime: V::splat(narrow.prime.into()),
            carry: V::splat(narrow.carry.into()),
            factors: [V::splat(factors[0].into()), V::splat(factors[1].into())],
        }
    }

    /// A congruent value of at most (carry + 1) * (2^32 - 1).
    #[inline(always)]
    pub fn fold(&self, sum: V) -> V {
        sum.high().mul(self.carry).add(sum.and(V::splat(u32::MAX.into())))
    }

    /// Minus a residue.
    #[inline(always)]
    pub fn negate(&self, residue: V) -> V {
        self.prime.sub(residue).correct(self.prime)
    }

    /// The residue of a sum.
    #[inline(always)]
    pub fn reduce(&self, sum: V) -> V {
        let (prime, [first, second]) = (self.prime, self.factors);
        if SHORT {
            // The sum is below 2^(30 + s), so Barrett's quotient is at most 1 too small.
            let quotient = sum.shift_down(second).mul(first).high();
            return sum.sub(quotient.mul(prime)).correct(prime);
        }
        // Shoup's product on each half, which lands in `0..2p`.
        let high = sum.high();
        let upper = high.mul(self.carry).sub(high.mul(first).high().mul(prime));
        let lower = sum.and(V::splat(u32::MAX.into())).sub(sum.mul(second).high().mul(prime));
        upper.correct(prime).add(lower.correct(prime)).correct(prime)
    }
}
