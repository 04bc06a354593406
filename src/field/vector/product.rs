//! The matrix product for narrow primes, in tiles that stay in registers.

use super::reduce::{Narrow, Reducer};
use super::{Kernel, Unit, Vector, WORDS};
use crate::field::kernels::Product;
use core::ops::Range;

/// A block of the right factor with this many rows and columns stays in the second cache.
const BLOCK_TERMS: usize = 256;
const BLOCK_WIDTH: usize = 128;

impl Unit {
    /// The width is at least one vector.
    pub(in crate::field) fn add_product(self, narrow: &Narrow, product: &mut Product<'_>) {
        assert!(product.width >= WORDS);
        let tiled = product.rows / 4 * 4;
        self.add_rows::<4>(narrow, product, 0..tiled);
        self.add_rows::<1>(narrow, product, tiled..product.rows);
    }

    #[inline(always)]
    fn add_rows<const ROWS: usize>(
        self,
        narrow: &Narrow,
        product: &mut Product<'_>,
        rows: Range<usize>,
    ) {
        if rows.is_empty() {
        } else if narrow.is_short(product.terms.min(BLOCK_TERMS)) {
            self.run(Tiles::<ROWS, true> { narrow, product, rows });
        } else {
            self.run(Tiles::<ROWS, false> { narrow, product, rows });
        }
    }
}

/// Some rows of a product, `ROWS` at a time.
struct Tiles<'a, 'b, const ROWS: usize, const SHORT: bool> {
    narrow: &'a Narrow,
    product: &'a mut Product<'b>,
    rows: Range<usize>,
}

impl<const ROWS: usize, const SHORT: bool> Kernel for Tiles<'_, '_, ROWS, SHORT> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Product { ref mut out, stride, left, right, terms, width, .. } = *self.product;
        let (reducer, mut term) = (Reducer::<V, SHORT>::new(self.narrow), 0);
        while term < terms {
            let (count, mut column) = (BLOCK_TERMS.min(terms - term), 0);
            while column < width {
                let span = if ROWS == 1 { width } else { BLOCK_WIDTH.min(width - column) };
                let mut row = self.rows.start;
                while row < self.rows.end {
                    let strip = Strip::<V, ROWS, SHORT> {
                        out: out.as_mut_ptr().wrapping_add(row * stride),
                        weights: left.data.as_ptr().wrapping_add(left.index(row, term)),
                        values: right.data.as_ptr().wrapping_add(right.index(term, 0)),
                        strides: [stride as isize, left.down, left.across as isize, right.down],
                        terms: count,
                        batch: self.narrow.batch as usize,
                        reducer,
                    };
                    strip.add(column, column + span);
                    row += ROWS;
                }
                column += span;
            }
            term += count;
        }
    }
}

/// `ROWS` rows of a checked product, and a block of its terms.
struct Strip<V, const ROWS: usize, const SHORT: bool> {
    out: *mut u64,
    weights: *const u64,
    values: *const u64,
    /// Down `out`, down and across the weights, and down the values.
    strides: [isize; 4],
    terms: usize,
    batch: usize,
    reducer: Reducer<V, SHORT>,
}

/// Repeats a body for each sum of a tile. A loop that is not unrolled would keep them in memory.
macro_rules! each_sum {
    (|$k:ident, $i:ident, $j:ident| $body:block) => {
        each_sum!($k $i $j $body 0 1 2 3 4 5 6 7)
    };
    ($k:ident $i:ident $j:ident $body:block $($index:literal)*) => {$(
        if $index < ROWS * VECTORS {
            let $k: usize = $index;
            let ($i, $j) = (($k / VECTORS) as isize, $k % VECTORS * WORDS);
            $body
        }
    )*};
}

impl<V: Vector, const ROWS: usize, const SHORT: bool> Strip<V, ROWS, SHORT> {
    #[inline(always)]
    fn add(&self, mut column: usize, end: usize) {
        if ROWS == 1 {
            self.tiles::<8>(&mut column, end);
            self.tiles::<4>(&mut column, end);
        }
        self.tiles::<2>(&mut column, end);
        self.tiles::<1>(&mut column, end);
        if column < end {
            // The last vector overlaps columns that are done, and leaves those alone.
            const MASKS: [[u64; WORDS]; WORDS] =
                [[0; 4], [0, 0, 0, !0], [0, 0, !0, !0], [0, !0, !0, !0]];
            self.tile::<1>(end - WORDS, Some(V::from_words(&MASKS[(end - column) % WORDS])));
        }
    }

    #[inline(always)]
    fn tiles<const VECTORS: usize>(&self, column: &mut usize, end: usize) {
        while *column + VECTORS * WORDS <= end {
            self.tile::<VECTORS>(*column, None);
            *column += VECTORS * WORDS;
        }
    }

    #[inline(always)]
    fn tile<const VECTORS: usize>(&self, column: usize, fresh: Option<V>) {
        let [out_down, down, across, values_down] = self.strides;
        let (mut weights, mut values) = (self.weights, self.values.wrapping_add(column));
        let (mut sums, mut remaining) = ([V::splat(0); 8], self.terms);
        // SAFETY: `Field::add_product` checked that all three matrices lie within their slices,
        // and the callers above keep the tile within the matrices.
        unsafe {
            each_sum!(|k, i, j| {
                sums[k] = V::from_words(&*self.out.offset(i * out_down).add(column + j).cast());
            });
            loop {
                let batch = if SHORT { remaining } else { remaining.min(self.batch) };
                for _ in 0..batch {
                    each_sum!(|k, i, j| {
                        let weight = V::splat_half(*weights.offset(i * down) as u32);
                        sums[k] = sums[k].add(V::from_words(&*values.add(j).cast()).mul(weight));
                    });
                    weights = weights.wrapping_offset(across);
                    values = values.wrapping_offset(values_down);
                }
                remaining -= batch;
                if remaining == 0 {
                    break;
                }
                each_sum!(|k, _i, _j| { sums[k] = self.reducer.fold(sums[k]) });
            }
            each_sum!(|k, i, j| {
                let target = &mut *self.out.offset(i * out_down).add(column + j).cast();
                let mut new = self.reducer.reduce(sums[k]);
                if let Some(fresh) = fresh {
                    let old = V::from_words(target);
                    new = old.add(new.sub(old).and(fresh));
                }
                *target = new.to_words();
            });
        }
    }
}
