//! The matrix product for narrow primes, in tiles that stay in registers.

use super::reduce::{Narrow, Reducer};
use super::{Kernel, Unit, Vector, WORDS};
use crate::field::kernels::Product;

/// A block of the right factor with this many rows and columns stays in the second cache.
const BLOCK_TERMS: usize = 256;
const BLOCK_WIDTH: usize = 128;

impl Unit {
    /// The width is at least one vector.
    #[inline]
    pub(in crate::field) fn add_product(self, narrow: &Narrow, mut product: Product<'_>) {
        assert!(product.width >= WORDS);
        let tiled = product.rows / 4 * 4;
        if tiled > 0 {
            self.run(Tiles::<4> { narrow, rows: 0..tiled, product: &mut product });
        }
        if tiled < product.rows {
            self.run(Tiles::<1> { narrow, rows: tiled..product.rows, product: &mut product });
        }
    }
}

/// Some rows of a product, `ROWS` at a time.
struct Tiles<'a, 'b, const ROWS: usize> {
    narrow: &'a Narrow,
    rows: core::ops::Range<usize>,
    product: &'a mut Product<'b>,
}

/// Where a tile starts, and how many terms it adds.
#[derive(Clone, Copy)]
struct Place {
    row: usize,
    column: usize,
    term: usize,
    terms: usize,
}

impl<const ROWS: usize> Kernel for Tiles<'_, '_, ROWS> {
    #[inline(always)]
    fn run<V: Vector>(mut self) {
        let Product { terms, width, .. } = *self.product;
        let mut term = 0;
        while term < terms {
            let (count, mut column) = (BLOCK_TERMS.min(terms - term), 0);
            while column < width {
                let end = if ROWS == 1 { width } else { width.min(column + BLOCK_WIDTH) };
                let mut row = self.rows.start;
                while row < self.rows.end {
                    self.strip::<V>(Place { row, column, term, terms: count }, end);
                    row += ROWS;
                }
                column = end;
            }
            term += count;
        }
    }
}

impl<const ROWS: usize> Tiles<'_, '_, ROWS> {
    #[inline(always)]
    fn strip<V: Vector>(&mut self, mut place: Place, end: usize) {
        if ROWS == 1 {
            self.tiles::<V, 8>(&mut place, end);
            self.tiles::<V, 4>(&mut place, end);
        }
        self.tiles::<V, 2>(&mut place, end);
        self.tiles::<V, 1>(&mut place, end);
        if place.column < end {
            // The last vector overlaps columns that are done, and leaves those alone.
            const MASKS: [[u64; WORDS]; WORDS] =
                [[0; 4], [0, 0, 0, !0], [0, 0, !0, !0], [0, !0, !0, !0]];
            let fresh = V::from_words(&MASKS[(end - place.column) % WORDS]);
            self.tile::<V, 1>(Place { column: end - WORDS, ..place }, Some(fresh));
        }
    }

    #[inline(always)]
    fn tiles<V: Vector, const VECTORS: usize>(&mut self, place: &mut Place, end: usize) {
        while place.column + VECTORS * WORDS <= end {
            self.tile::<V, VECTORS>(*place, None);
            place.column += VECTORS * WORDS;
        }
    }

    // Indices keep the sums in registers, where iterators over them would not.
    #[allow(clippy::needless_range_loop)]
    #[inline(always)]
    fn tile<V: Vector, const VECTORS: usize>(&mut self, place: Place, fresh: Option<V>) {
        let Product { ref mut out, stride, left, right, .. } = *self.product;
        let reducer = Reducer::<V>::new(self.narrow);
        let out = out.as_mut_ptr().wrapping_add(place.row * stride + place.column);
        let mut weights = left.data.as_ptr().wrapping_add(left.index(place.row, place.term));
        let mut values = right.data.as_ptr().wrapping_add(right.index(place.term, place.column));
        let mut sums = [[V::splat(0); VECTORS]; ROWS];
        // SAFETY: `Field::add_product` checked that all three matrices lie within their slices,
        // and the callers above keep the tile within the matrices.
        unsafe {
            for i in 0..ROWS {
                for j in 0..VECTORS {
                    sums[i][j] = V::from_words(&*out.add(i * stride + j * WORDS).cast());
                }
            }
            let mut remaining = place.terms;
            loop {
                let batch = remaining.min(self.narrow.batch as usize);
                for _ in 0..batch {
                    for i in 0..ROWS {
                        let weight = V::splat_half(*weights.offset(i as isize * left.down) as u32);
                        for j in 0..VECTORS {
                            let value = V::from_words(&*values.add(j * WORDS).cast());
                            sums[i][j] = sums[i][j].add(value.mul(weight));
                        }
                    }
                    weights = weights.wrapping_add(left.across);
                    values = values.wrapping_offset(right.down);
                }
                remaining -= batch;
                if remaining == 0 {
                    break;
                }
                for i in 0..ROWS {
                    for j in 0..VECTORS {
                        sums[i][j] = reducer.fold(sums[i][j]);
                    }
                }
            }
            for i in 0..ROWS {
                for j in 0..VECTORS {
                    let target = &mut *out.add(i * stride + j * WORDS).cast::<[u64; WORDS]>();
                    let mut new = reducer.reduce(sums[i][j], place.terms);
                    if let Some(fresh) = fresh {
                        let old = V::from_words(target);
                        new = old.add(new.sub(old).and(fresh));
                    }
                    *target = new.to_words();
                }
            }
        }
    }
}
