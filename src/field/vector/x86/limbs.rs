//! Matrix products for primes from 2^31 on, where AVX2's 32-bit multipliers are the widest.
//!
//! A value is two halves b + 2^32 b'. Its weight a is prepared as a and 2^32 a modulo p, each cut
//! into three limbs of 21 bits. The six products go into three sums that cannot overflow.

use crate::field::Field;
use crate::field::matrix_view::Product;
use crate::field::scalar::{from_montgomery, to_montgomery};
use crate::field::vector::register::{Kernel, Vector, WORDS};

const LIMB_BITS: usize = 21;
const BLOCK_TERMS: usize = 64;
const BLOCK_WIDTH: usize = 512;
const TILE_ROWS: usize = 4;

/// For the low half of a value and for the high one, the limbs of a weight in Montgomery's form.
type Weight = [[u32; 3]; 2];

/// Whether each prepared weight is used often enough.
#[inline]
pub(in crate::field::vector) fn repays(product: &Product<'_>) -> bool {
    product.terms >= 3 && product.width >= 12
}

pub(in crate::field::vector) struct ByLimbs<'a, 'b>(pub &'a Field, pub &'a mut Product<'b>);

impl Kernel for ByLimbs<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(mut self) {
        let Product { rows, terms, width, .. } = *self.1;
        let weights = &mut [Weight::default(); TILE_ROWS * BLOCK_TERMS];
        for term in (0..terms).step_by(BLOCK_TERMS) {
            for column in (0..width).step_by(BLOCK_WIDTH) {
                let mut row = 0;
                while row + TILE_ROWS <= rows {
                    self.add_block::<V, TILE_ROWS>(weights, [row, term, column]);
                    row += TILE_ROWS;
                }
                for row in row..rows {
                    self.add_block::<V, 1>(weights, [row, term, column]);
                }
            }
        }
    }
}

impl ByLimbs<'_, '_> {
    /// `ROWS` rows, and a block of terms and of columns, from these on.
    #[inline(always)]
    fn add_block<V: Vector, const ROWS: usize>(
        &mut self,
        weights: &mut [Weight],
        [row, term, column]: [usize; 3],
    ) {
        /// The sums for the three limbs.
        const VECTORS: usize = 3;
        let Product { ref mut out, stride, left, right, terms, width, .. } = *self.1;
        let field = &{ *self.0 };
        let weights = &mut weights.as_chunks_mut::<ROWS>().0[..BLOCK_TERMS.min(terms - term)];
        // Montgomery's product with this multiplies by 2^32.
        let lift = to_montgomery(field, field.reduce(1 << 32));
        for (k, weights) in weights.iter_mut().enumerate() {
            for (i, weight) in weights.iter_mut().enumerate() {
                let low = to_montgomery(field, left.data[left.index(row + i, term + k)]);
                let high = from_montgomery(field, u128::from(low) * u128::from(lift));
                let limb =
                    |whole: u64, k: usize| (whole >> (k * LIMB_BITS)) as u32 % (1 << LIMB_BITS);
                *weight = [low, high].map(|whole| [limb(whole, 0), limb(whole, 1), limb(whole, 2)]);
            }
        }
        for column in (column..width.min(column + BLOCK_WIDTH)).step_by(WORDS) {
            let (count, mut tile) = (WORDS.min(width - column), [[V::splat(0); VECTORS]; ROWS]);
            let mut values = right.data.as_ptr().wrapping_add(right.index(term, column));
            for weights in &*weights {
                // SAFETY: `Field::add_product` checked that the matrix lies within its slice.
                let low = unsafe { V::load_masked(values, V::mask(count)) };
                for (sums, weight) in tile.iter_mut().zip(weights) {
                    for (k, sum) in sums.iter_mut().enumerate() {
                        *sum = sum.add(low.mul(V::splat_u32(weight[0][k])));
                        *sum = sum.add(low.high().mul(V::splat_u32(weight[1][k])));
                    }
                }
                values = values.wrapping_offset(right.down);
            }
            let mut words = [[[0; WORDS]; VECTORS]; ROWS];
            for (words, sums) in words.iter_mut().zip(&tile) {
                *words = [sums[0].to_words(), sums[1].to_words(), sums[2].to_words()];
            }
            for (i, [low, middle, high]) in words.iter().enumerate() {
                for (j, out) in out[(row + i) * stride + column..][..count].iter_mut().enumerate() {
                    let sum = u128::from(low[j])
                        + (u128::from(middle[j]) << LIMB_BITS)
                        + (u128::from(high[j]) << (2 * LIMB_BITS));
                    *out = field.add(*out, from_montgomery(field, sum));
                }
            }
        }
    }
}
