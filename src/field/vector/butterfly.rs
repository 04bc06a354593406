//! The kernels of the number-theoretic transform, modulo primes m below 2^30.
//!
//! A transform stops at blocks of eight coefficients, each a residue modulo some x^8 - w, so
//! no lane ever meets another. Values are kept in `0..2m`, as in Harvey's butterflies.

use super::{Kernel, Vector};

/// Eight consecutive coefficients.
pub(in crate::field) type Block = [u32; 8];

/// A constant factor with Shoup's quotient floor(value * 2^32 / m).
#[derive(Clone, Copy, Default)]
pub(in crate::field) struct Factor {
    pub value: u32,
    quotient: u32,
}

impl Factor {
    pub const fn new(value: u64, modulus: u32) -> Self {
        Self { value: value as u32, quotient: ((value << 32) / modulus as u64) as u32 }
    }

    /// The negative of a nonzero factor.
    pub fn negated(self, modulus: u32) -> Self {
        Self { value: modulus - self.value, quotient: !self.quotient }
    }

    /// The product with any 32-bit lanes, in `0..2m`.
    #[inline(always)]
    fn times<V: Vector>(self, values: V, modulus: V) -> V {
        let quotient = V::splat_u32(self.quotient);
        let estimate = values.mul(quotient).join_high(values.high().mul(quotient));
        values.mul_u32(V::splat_u32(self.value)).sub_u32(estimate.mul_u32(modulus))
    }
}

/// From coefficients to residues, or back times the number of blocks. Block k of every level
/// splits by `roots[k]`; the way back takes the inverse roots.
pub(in crate::field) struct Butterflies<'a, const FORWARD: bool> {
    pub modulus: u32,
    pub roots: &'a [Factor],
    pub blocks: &'a mut [Block],
}

impl<const FORWARD: bool> Kernel for Butterflies<'_, FORWARD> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (modulus, twice) = (V::splat_u32(self.modulus), V::splat_u32(2 * self.modulus));
        let levels = self.blocks.len().trailing_zeros();
        // Going forward, the last level also reduces its results.
        for level in 0..levels - u32::from(FORWARD) {
            let half = 1 << if FORWARD { levels - 1 - level } else { level };
            for (pair, &root) in self.blocks.chunks_exact_mut(2 * half).zip(self.roots) {
                let (low, high) = pair.split_at_mut(half);
                for (low, high) in low.iter_mut().zip(high) {
                    let (a, b) = (V::from_u32(low), V::from_u32(high));
                    if FORWARD {
                        // Between forward levels values run up to 4m.
                        let (a, b) = (a.correct(twice), root.times(b, modulus));
                        *low = a.add_u32(b).to_u32();
                        *high = a.add_u32(twice).sub_u32(b).to_u32();
                    } else {
                        *low = a.add_u32(b).correct(twice).to_u32();
                        *high = root.times(a.add_u32(twice).sub_u32(b), modulus).to_u32();
                    }
                }
            }
        }
        if FORWARD {
            for ([low, high], root) in self.blocks.as_chunks_mut().0.iter_mut().zip(self.roots) {
                let a = V::from_u32(low).correct(twice).correct(modulus);
                let b = root.times(V::from_u32(high), modulus).correct(modulus);
                *low = a.add_u32(b).correct(modulus).to_u32();
                *high = a.add_u32(modulus).sub_u32(b).correct(modulus).to_u32();
            }
        }
    }
}

/// `out += a * b / 2^32` in each block, for `a` and `b` in `0..m`.
pub(in crate::field) struct BlockProducts<'a> {
    pub modulus: u32,
    pub roots: &'a [Factor],
    pub out: &'a mut [Block],
    pub a: &'a [Block],
    pub b: &'a [Block],
}

impl Kernel for BlockProducts<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        /// Blocks prepared ahead, so that their unaligned loads do not wait for the stores.
        const AHEAD: usize = 8;
        let (modulus, twice) = (V::splat_u32(self.modulus), V::splat_u32(2 * self.modulus));
        // With m = 1 + c and c^2 = 0 modulo 2^32, this is -1 / m.
        let montgomery = V::splat_u32(self.modulus - 2);
        let mut wrapped = [[[0; 8]; 3]; AHEAD];
        let groups = self.out.chunks_mut(AHEAD).zip(self.a.chunks(AHEAD)).zip(self.b.chunks(AHEAD));
        for (((out, a), b), roots) in groups.zip(self.roots.chunks(AHEAD / 2)) {
            for (k, (wrapped, a)) in wrapped.iter_mut().zip(a).enumerate() {
                // Blocks 2k and 2k + 1 are residues modulo x^8 - root and x^8 + root.
                let turned = roots[k / 2].times(V::from_u32(a), modulus).correct(modulus);
                let turned = if k % 2 == 0 { turned } else { modulus.sub_u32(turned) };
                (wrapped[0], wrapped[1]) = (turned.to_u32(), *a);
            }
            for ((out, wrapped), b) in out.iter_mut().zip(&wrapped).zip(b) {
                let (mut even, mut odd) = (V::splat(0), V::splat(0));
                let mut next = window::<V>(wrapped, 9);
                for (i, &weight) in b.iter().enumerate() {
                    let (weight, shifted) = (V::splat_u32(weight), window::<V>(wrapped, 8 - i));
                    (even, odd) = (even.add(shifted.mul(weight)), odd.add(next.mul(weight)));
                    next = shifted;
                }
                // Eight products are at most 8m^2, so the quotients are below 3m.
                let even = even.add(even.mul(montgomery).mul(modulus));
                let odd = odd.add(odd.mul(montgomery).mul(modulus));
                let sum = even.join_high(odd).correct(twice).add_u32(V::from_u32(out));
                *out = sum.correct(twice).to_u32();
            }
        }
    }
}

#[inline(always)]
fn window<V: Vector>(blocks: &[Block; 3], start: usize) -> V {
    V::from_u32(&blocks.as_flattened()[start..].as_chunks().0[0])
}

/// `out = sum of factors[k] * rows[k]` in `0..m`, for any rows and any modulus below 2^31.
pub(in crate::field) struct Combination<'a> {
    pub modulus: u32,
    pub out: &'a mut [Block],
    pub factors: &'a [Factor],
    /// Row k starts at block `k * stride`.
    pub rows: &'a [Block],
    pub stride: usize,
}

impl Kernel for Combination<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let modulus = V::splat_u32(self.modulus);
        self.out.fill([0; 8]);
        for (k, factor) in self.factors.iter().enumerate() {
            for (out, block) in self.out.iter_mut().zip(&self.rows[k * self.stride..]) {
                let term = factor.times(V::from_u32(block), modulus).correct(modulus);
                *out = term.add_u32(V::from_u32(out)).correct(modulus).to_u32();
            }
        }
    }
}
