//! The matrix product on residues where they lie, in tiles that stay in registers.

use super::register::Register;
use super::sums::{MOST_TERMS, Sums, WordJob};
use crate::field::matrix_view::Product;

/// A block of the right factor with this many columns stays in the second cache.
const BLOCK_WIDTH: usize = 128;
const TILE_ROWS: usize = 4;

impl WordJob for &mut Product<'_> {
    type Output = ();
    #[inline(always)]
    fn run<S: Sums>(self, sums: S) {
        let Product { ref mut out, stride, left, right, rows, terms, width } = *self;
        let mut term = 0;
        while term < terms {
            let mut column = 0;
            while column < width {
                let end = if rows == 1 { width } else { width.min(column + BLOCK_WIDTH) };
                let mut row = 0;
                while row < rows {
                    let strip = Strip {
                        out: out.as_mut_ptr().wrapping_add(row * stride),
                        weights: left.data.as_ptr().wrapping_add(left.index(row, term)),
                        values: right.data.as_ptr().wrapping_add(right.index(term, 0)),
                        strides: [stride as isize, left.down, left.across as isize, right.down],
                        terms: MOST_TERMS.min(terms - term),
                        sums,
                    };
                    if row + TILE_ROWS <= rows {
                        strip.add::<TILE_ROWS, 2>(column, end);
                        row += TILE_ROWS;
                    } else {
                        strip.add::<1, 4>(column, end);
                        row += 1;
                    }
                }
                column = end;
            }
            term += MOST_TERMS;
        }
    }
}

/// Some rows of a checked product, and a block of its terms.
struct Strip<S> {
    out: *mut u64,
    weights: *const u64,
    values: *const u64,
    /// Down `out`, down and across the weights, and down the values.
    strides: [isize; 4],
    terms: usize,
    sums: S,
}

impl<S: Sums> Strip<S> {
    #[inline(always)]
    fn add<const ROWS: usize, const VECTORS: usize>(&self, mut column: usize, end: usize) {
        let words = S::Register::WORDS;
        if const { ROWS * VECTORS <= S::MOST_SUMS } {
            while column + VECTORS * words <= end {
                self.tile::<ROWS, VECTORS>(column, words);
                column += VECTORS * words;
            }
        }
        while column < end {
            self.tile::<ROWS, 1>(column, end - column);
            column += words;
        }
    }

    /// A tile of one vector has at most `columns` columns, and any other is full.
    #[inline(always)]
    fn tile<const ROWS: usize, const VECTORS: usize>(&self, column: usize, columns: usize) {
        let Self { sums, strides: [out_down, down, across, values_down], .. } = *self;
        let (words, mask) = (S::Register::WORDS, S::Register::mask(columns));
        let (mut weights, mut values) = (self.weights, self.values.wrapping_add(column));
        let out = |i: usize, j: usize| {
            self.out.wrapping_offset(i as isize * out_down).wrapping_add(column + j * words)
        };
        let (mut tile, mut remaining) = ([sums.start(Register::splat(0)); 8], self.terms);
        // SAFETY: `Field::add_product` checked that all three matrices lie within their slices,
        // and the callers above keep the tile within the matrices.
        unsafe {
            each_sum!(|k, i, j| { tile[k] = sums.start(load::<_, VECTORS>(out(i, j), mask)) });
            loop {
                let batch = remaining.min(sums.batch());
                for _ in 0..batch {
                    each_sum!(|k, i, j| {
                        let weight = sums.constant(*weights.offset(i as isize * down));
                        let value = load::<_, VECTORS>(values.add(j * words), mask);
                        tile[k] = sums.add_product(tile[k], weight, value);
                    });
                    weights = weights.wrapping_offset(across);
                    values = values.wrapping_offset(values_down);
                }
                remaining -= batch;
                if remaining == 0 {
                    break;
                }
                each_sum!(|k, _i, _j| { tile[k] = sums.fold(tile[k]) });
            }
            each_sum!(|k, i, j| {
                match VECTORS {
                    1 => sums.finish(tile[k]).store_masked(out(i, j), mask),
                    _ => sums.finish(tile[k]).store(out(i, j)),
                }
            });
        }
    }
}

/// # Safety
/// The chosen words must be readable for a tile of one vector, and all words for any other.
#[inline(always)]
unsafe fn load<R: Register, const VECTORS: usize>(from: *const u64, mask: R::Mask) -> R {
    // SAFETY: that is the caller's promise.
    unsafe { if VECTORS == 1 { R::load_masked(from, mask) } else { R::load(from) } }
}
