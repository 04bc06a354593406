//! The matrix product in 16-bit lanes. Blocks of both factors are packed on the stack first.
//!
//! A vector of sums stands for two vectors of the result: the first in the low halves, and the
//! second in the high ones. So packing and unpacking move nothing between words.

use super::tiles::{ROWS, Tiles};
use super::{Constants, Short};
use crate::field::matrix_view::Product;
use crate::field::vector::register::{Register, RegisterJob};
use core::mem::MaybeUninit;

/// The packed blocks stay in the first cache together.
const BLOCK_ROWS: usize = 64;
const BLOCK_TERMS: usize = 128;

/// Whether each packed entry is used often enough.
#[inline]
pub(in crate::field::vector) fn repays_packing(product: &Product<'_>) -> bool {
    product.rows >= ROWS && product.terms >= 4 && product.width > 8
}

pub(in crate::field::vector) struct PackedProduct<'a, 'b>(
    pub &'a Constants,
    pub &'a mut Product<'b>,
);

impl RegisterJob for PackedProduct<'_, '_> {
    type Output = ();
    #[inline(always)]
    fn run<R: Register>(self) {
        let Product { ref mut out, stride, left, right, rows, terms, width } = *self.1;
        let short = Short::<R>::new(self.0);
        let mut weights = MaybeUninit::<[u16; BLOCK_ROWS * BLOCK_TERMS]>::uninit();
        let mut values = MaybeUninit::<[R; BLOCK_TERMS]>::uninit();
        let mut term = 0;
        while term < terms {
            let (terms, mut row) = (BLOCK_TERMS.min(terms - term), 0);
            while row < rows {
                let tiles = Tiles {
                    short,
                    rows: BLOCK_ROWS.min(rows - row),
                    pairs: terms.div_ceil(2),
                    weights: weights.as_mut_ptr().cast(),
                    weights_down: terms.next_multiple_of(R::WORDS),
                    values: values.as_mut_ptr().cast(),
                };
                let block = Block {
                    tiles,
                    terms,
                    out: out.as_mut_ptr().wrapping_add(row * stride),
                    out_down: stride,
                    right: right.data.as_ptr().wrapping_add(right.index(term, 0)),
                    right_down: right.down,
                };
                for i in 0..block.tiles.rows {
                    block.pack_weights(i, &left.data[left.index(row + i, term)..], left.across);
                }
                let mut column = 0;
                while column + 2 * R::WORDS < width {
                    block.add_columns::<2>(column, width);
                    column += 4 * R::WORDS;
                }
                if column < width {
                    block.add_columns::<1>(column, width);
                }
                row += BLOCK_ROWS;
            }
            term += BLOCK_TERMS;
        }
    }
}

/// At most `BLOCK_ROWS` rows and `BLOCK_TERMS` terms of a checked product.
struct Block<R> {
    tiles: Tiles<R>,
    terms: usize,
    out: *mut u64,
    out_down: usize,
    right: *const u64,
    right_down: isize,
}

impl<R: Register> Block<R> {
    #[inline(always)]
    fn pack_weights(&self, i: usize, row: &[u64], across: usize) {
        let to = self.tiles.weights.wrapping_add(i * self.tiles.weights_down);
        if across == 1 {
            // SAFETY: a row of `weights` has room for the terms, rounded up.
            return unsafe { self.tiles.short.pack(&row[..self.terms], to) };
        }
        let mut k = 0;
        while k < self.terms {
            let mut gathered = [0; 8];
            let gathered = &mut gathered[..R::WORDS.min(self.terms - k)];
            gathered.iter_mut().zip(k..).for_each(|(entry, k)| *entry = row[k * across]);
            // SAFETY: as above.
            unsafe { self.tiles.short.pack(gathered, to.add(k)) };
            k += R::WORDS;
        }
    }

    /// Adds `2 * VECTORS` vectors of columns from `column` on, as far as `width`.
    #[inline(always)]
    fn add_columns<const VECTORS: usize>(&self, column: usize, width: usize) {
        let (short, pairs) = (self.tiles.short, self.tiles.pairs);
        let mut masks = [R::mask(0); 4];
        for (k, mask) in masks.iter_mut().enumerate() {
            *mask = R::mask((width - column).saturating_sub(k * R::WORDS));
        }
        // SAFETY: `Field::add_product` checked that the matrices lie within their slices, and the
        // masks end with their rows. Only packed entries that were written are read.
        unsafe {
            for pair in 0..pairs {
                let upper = self.right.offset(2 * pair as isize * self.right_down).add(column);
                let is_last = 2 * pair + 1 == self.terms;
                let lower = if is_last { upper } else { upper.offset(self.right_down) };
                for j in 0..VECTORS {
                    let [a, b] = load_two::<R>(upper, j, &masks);
                    let [c, d] = load_two::<R>(lower, j, &masks);
                    let packed = a.join_low(b).join_u16(c.join_low(d));
                    self.tiles.values.add(pair * VECTORS + j).write(short.centre(packed));
                }
            }
            let mut row = 0;
            while row < self.tiles.rows {
                let mut tile = self.tiles.sums::<VECTORS>(row);
                for (i, sums) in tile.chunks_exact_mut(VECTORS).take(ROWS).enumerate() {
                    if row + i < self.tiles.rows {
                        self.finish::<VECTORS>(sums, (row + i) * self.out_down + column, &masks);
                    }
                }
                row += ROWS;
            }
        }
    }

    /// Adds one row of sums to the result.
    ///
    /// # Safety
    /// The masks must end with the row that goes on at `offset`.
    #[inline(always)]
    unsafe fn finish<const VECTORS: usize>(
        &self,
        sums: &mut [R],
        offset: usize,
        masks: &[R::Mask; 4],
    ) {
        let (out, lane_mask) = (self.out.wrapping_add(offset), R::splat(0xffff));
        // SAFETY: that is the caller's promise.
        unsafe {
            for (j, sum) in sums.iter_mut().enumerate() {
                let [a, b] = load_two::<R>(out, j, masks);
                *sum = sum.add_u32(a.join_low(b));
            }
            let residues = self.tiles.short.finish(sums[0], sums[VECTORS - 1]);
            for k in 0..2 * VECTORS {
                // The 16-bit lanes of a word are those of vectors 0, 2, 1 and 3.
                let moved = residues.shift_down(R::splat([0, 32, 16, 48][k]));
                moved.and(lane_mask).store_masked(out.wrapping_add(k * R::WORDS), masks[k]);
            }
        }
    }
}

/// Vectors 2j and 2j + 1 of a row.
///
/// # Safety
/// The masks must end with the row.
#[inline(always)]
unsafe fn load_two<R: Register>(row: *const u64, j: usize, masks: &[R::Mask; 4]) -> [R; 2] {
    let first = row.wrapping_add(2 * j * R::WORDS);
    let second = first.wrapping_add(R::WORDS);
    // SAFETY: that is the caller's promise.
    unsafe { [R::load_masked(first, masks[2 * j]), R::load_masked(second, masks[2 * j + 1])] }
}
