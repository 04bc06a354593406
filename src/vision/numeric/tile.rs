//! A block of a matrix product, small enough to be summed in registers.

use super::lanes::Lanes;

/// The rows of a tile. At two registers each, they fill half of the sixteen.
pub const TILE_ROWS: usize = 4;

/// A multiple of the width of a tile on every processor.
pub const STRIP_WIDTH: usize = 8;

pub struct Tile<D>([[D; 2]; TILE_ROWS]);

impl<D: Lanes<Number = f64>> Tile<D> {
    pub const WIDTH: usize = 2 * D::COUNT;

    /// The tile of leftᵀ·right that begins at `[i, j]`, for matrices with rows of `stride` entries.
    #[inline(always)]
    pub fn of_products([left, right]: [&[f64]; 2], stride: usize, [i, j]: [usize; 2]) -> Self {
        let mut sums = [[D::splat(0.0); 2]; TILE_ROWS];
        for (left, right) in left.chunks_exact(stride).zip(right.chunks_exact(stride)) {
            let (factors, right) = (&left[i..][..TILE_ROWS], &right[j..][..Self::WIDTH]);
            let (first, second) = (D::load(right), D::load(&right[D::COUNT..]));
            for row in 0..TILE_ROWS {
                let factor = D::splat(factors[row]);
                sums[row] =
                    [factor.mul_add(first, sums[row][0]), factor.mul_add(second, sums[row][1])];
            }
        }
        Self(sums)
    }

    /// Adds `factor` times a row of the tile to the start of `target`.
    #[inline(always)]
    pub fn add_row(&self, row: usize, factor: f64, target: &mut [f64]) {
        let (first, second) = target[..Self::WIDTH].split_at_mut(D::COUNT);
        self.0[row][0].mul_add(D::splat(factor), D::load(first)).store(first);
        self.0[row][1].mul_add(D::splat(factor), D::load(second)).store(second);
    }
}
