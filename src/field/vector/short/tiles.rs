//! The inner loop of matrix products in 16-bit lanes, on factors that were packed for it.

use super::Short;
use crate::field::vector::register::Register;

/// The rows of a tile.
pub(super) const ROWS: usize = 4;

/// Both factors are centred, and their terms come in pairs. After an odd number comes a zero weight.
pub(super) struct Tiles<R> {
    pub short: Short<R>,
    pub rows: usize,
    pub pairs: usize,
    /// The rows of the left factor.
    pub weights: *mut u16,
    pub weights_down: usize,
    /// For each pair of terms, the vectors of a tile's columns.
    pub values: *mut R,
}

impl<R: Register> Tiles<R> {
    /// The sums of `ROWS` rows from `row` on. Past the end, they repeat the last row.
    ///
    /// # Safety
    /// Weights and values must be packed.
    #[inline(always)]
    pub unsafe fn sums<const VECTORS: usize>(&self, row: usize) -> [R; 8] {
        let rows: [*const u32; ROWS] = core::array::from_fn(|i| {
            self.weights.wrapping_add((row + i).min(self.rows - 1) * self.weights_down) as _
        });
        let (mut tile, mut pair) = ([R::splat(0); 8], 0);
        loop {
            let end = self.pairs.min(pair + self.short.batch);
            while pair < end {
                each_sum!(|k, i, j| {
                    // SAFETY: that is the caller's promise.
                    let (weight, value) = unsafe {
                        (rows[i].add(pair).read_unaligned(), *self.values.add(pair * VECTORS + j))
                    };
                    tile[k] = tile[k].add_pairs(value, R::splat_u32(weight));
                });
                pair += 1;
            }
            if pair == self.pairs {
                return tile;
            }
            each_sum!(|k, _i, _j| { tile[k] = self.short.fold(tile[k]) });
        }
    }
}
