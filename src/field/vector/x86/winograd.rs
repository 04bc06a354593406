//! Large matrix products for primes below 2^31, by IFMA and Winograd's identity
//! a b + a' b' = (a + b')(a' + b) - a a' - b b'.
//!
//! Two multiplications give the low and the high limb of a product, so no sum needs folding, and
//! the identity halves their number. Its last two terms belong to a row and to a column.

use super::avx512::Avx512;
use crate::field::Field;
use crate::field::matrix_view::Product;
use crate::field::vector::narrow::{Constants, Narrow};
use crate::field::vector::register::Register;
use crate::field::vector::sums::Sums;
use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use core::mem::MaybeUninit;

const ROWS: usize = 4;
const VECTORS: usize = 2;
const BLOCK_ROWS: usize = 96;
/// This many rows of a tile's columns stay in the first cache.
const BLOCK_TERMS: usize = 144;

/// Whether the terms for the rows and the columns cost less than the identity saves.
#[inline]
pub(in crate::field::vector) fn repays(product: &Product<'_>) -> bool {
    product.rows >= 12 && product.terms >= 12 && product.width >= 40
}

/// The low limbs, and the high ones.
type Sum = [Avx512; 2];

#[inline(always)]
fn add_product([low, high]: Sum, a: Avx512, b: Avx512) -> Sum {
    [low.add_low_product(a, b), high.add_high_product(a, b)]
}

#[inline(always)]
pub(super) fn run(field: &Field, constants: &Constants, product: &mut Product<'_>) {
    let Product { ref mut out, stride, left, right, rows, terms, width } = *product;
    let mut values = MaybeUninit::<[[Avx512; VECTORS]; BLOCK_TERMS]>::uninit();
    let mut of_rows = [0; BLOCK_ROWS];
    let (narrow, worth) = (Narrow::new(constants), field.reduce(1 << 52));
    let even_share = |count: usize, most: usize| count.div_ceil(count.div_ceil(most));
    let term_step = even_share(terms, BLOCK_TERMS).next_multiple_of(2);
    let row_step = even_share(rows, BLOCK_ROWS).next_multiple_of(ROWS);
    for term in (0..terms).step_by(term_step) {
        for row in (0..rows).step_by(row_step) {
            let (terms, of_rows) =
                (term_step.min(terms - term), &mut of_rows[..row_step.min(rows - row)]);
            let weights = left.data.as_ptr().wrapping_add(left.index(row, term));
            for (i, of_row) in of_rows.iter_mut().enumerate() {
                let (mut pair, mut sum) = (weights.wrapping_offset(i as isize * left.down), 0);
                for _ in 0..terms / 2 {
                    // SAFETY: `Field::add_product` checked that the matrix lies within its slice.
                    sum += u128::from(unsafe { *pair * *pair.add(left.across) });
                    pair = pair.wrapping_add(2 * left.across);
                }
                *of_row = field.neg(field.reduce_product(sum));
            }
            let block = Block {
                narrow,
                worth: Avx512::splat(worth),
                out: out.as_mut_ptr().wrapping_add(row * stride),
                weights,
                right: right.data.as_ptr().wrapping_add(right.index(term, 0)),
                strides: [stride as isize, left.down, left.across as isize, right.down],
                of_rows,
                terms,
                values: values.as_mut_ptr().cast(),
            };
            for column in (0..width).step_by(VECTORS * Avx512::WORDS) {
                // SAFETY: as above, and the columns end with the rows.
                unsafe { block.add_columns(column, width - column) };
            }
        }
    }
}

/// At most `BLOCK_ROWS` rows and `BLOCK_TERMS` terms of a checked product.
struct Block<'a> {
    narrow: Narrow<Avx512>,
    /// 2^52 modulo p.
    worth: Avx512,
    out: *mut u64,
    weights: *const u64,
    right: *const u64,
    /// Down `out`, down and across the weights, and down the right factor.
    strides: [isize; 4],
    /// Minus the sum of a a', for each row.
    of_rows: &'a [u64],
    terms: usize,
    /// A copy of a tile's columns of the right factor.
    values: *mut [Avx512; VECTORS],
}

impl Block<'_> {
    #[inline(always)]
    fn finish(&self, [low, high]: Sum) -> Avx512 {
        self.narrow.finish(low.add_low_product(high, self.worth))
    }

    /// # Safety
    /// The rows must have `count` more columns from `column` on.
    #[inline(always)]
    unsafe fn add_columns(&self, column: usize, count: usize) {
        let (terms, values, zero) = (self.terms, self.values, Avx512::splat(0));
        let [out_down, down, across, right_down] = self.strides;
        let masks = [Avx512::mask(count), Avx512::mask(count.saturating_sub(Avx512::WORDS))];
        // SAFETY: the masks keep within the rows, and only values that were copied are read.
        unsafe {
            let mut sums = [[zero; 2]; VECTORS];
            for term in 0..terms {
                let row = self.right.offset(term as isize * right_down).add(column);
                let next = row.wrapping_add(Avx512::WORDS);
                let copy =
                    [Avx512::load_masked(row, masks[0]), Avx512::load_masked(next, masks[1])];
                values.add(term).write(copy);
                if term % 2 == 1 {
                    let before = *values.add(term - 1);
                    sums = [
                        add_product(sums[0], before[0], copy[0]),
                        add_product(sums[1], before[1], copy[1]),
                    ];
                }
            }
            let of_columns =
                [self.narrow.neg(self.finish(sums[0])), self.narrow.neg(self.finish(sums[1]))];

            for (row, of_rows) in (0..).step_by(ROWS).zip(self.of_rows.chunks(ROWS)) {
                // Past the end, the rows repeat the last one.
                let rows: [isize; ROWS] =
                    core::array::from_fn(|i| row + i.min(of_rows.len() - 1) as isize);
                let out = |i: usize, j: usize| {
                    self.out.offset(rows[i] * out_down).wrapping_add(column + j * Avx512::WORDS)
                };
                let (mut tile, mut weights) = ([[zero; 2]; ROWS * VECTORS], self.weights);
                each_sum!(|k, i, j| {
                    _mm_prefetch::<_MM_HINT_T0>(out(i, j).wrapping_add(Avx512::WORDS - 1).cast());
                    tile[k][0] = of_columns[j];
                });
                for pair in 0..terms / 2 {
                    let [b, next_b] = [*values.add(2 * pair), *values.add(2 * pair + 1)];
                    each_sum!(|k, i, j| {
                        let a = weights.offset(rows[i] * down);
                        let (a, next_a) = (Avx512::splat(*a), Avx512::splat(*a.offset(across)));
                        tile[k] = add_product(tile[k], a.add(next_b[j]), next_a.add(b[j]));
                    });
                    weights = weights.wrapping_offset(2 * across);
                }
                each_sum!(|k, i, j| {
                    if terms % 2 == 1 {
                        let a = Avx512::splat(*weights.offset(rows[i] * down));
                        tile[k] = add_product(tile[k], a, (*values.add(terms - 1))[j]);
                    }
                    if let Some(&of_row) = of_rows.get(i) {
                        let rest =
                            Avx512::load_masked(out(i, j), masks[j]).add(Avx512::splat(of_row));
                        self.finish([tile[k][0].add(rest), tile[k][1]])
                            .store_masked(out(i, j), masks[j]);
                    }
                });
            }
        }
    }
}
