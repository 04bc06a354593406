//! Kernels on blocks of coefficients in 16 bits: their combinations, and their products in the
//! rings modulo x^32 - c.

use super::tiles::{ROWS, Tiles};
use super::{Constants, Short};
use crate::field::arithmetic::Arithmetic;
use crate::field::matrix_view::{BlockFactor, SHORT_COLUMNS, ShortBlock};
use crate::field::vector::register::{Register, RegisterJob};
use crate::memory::{Buffer, Fallible};

pub(super) struct Combinations<'a> {
    pub constants: &'a Constants,
    pub out: &'a mut [ShortBlock],
    pub weights: &'a [i16],
    pub blocks: &'a [ShortBlock],
}

impl RegisterJob for Combinations<'_> {
    type Output = Fallible<()>;
    #[inline(always)]
    fn run<R: Register>(self) -> Fallible<()> {
        let Self { out, weights, blocks, .. } = self;
        let (short, rows, pairs) =
            (Short::<R>::new(self.constants), out.len(), blocks.len().div_ceil(2));
        assert!(blocks.len() <= super::MOST_TERMS && weights.len() == rows * 2 * pairs);
        let mut values = Buffer::filled(pairs, [R::splat(0); 2])?;
        for column in (0..SHORT_COLUMNS).step_by(Short::<R>::LANES) {
            for (values, pair) in values.iter_mut().zip(blocks.chunks(2)) {
                *values = short.pack_pair(&pair[0][column..], &pair[pair.len() - 1][column..]);
            }
            let (weights, values) =
                (weights.as_ptr().cast_mut().cast(), values.as_mut_ptr().cast());
            let tiles = Tiles { short, rows, pairs, weights, weights_down: 2 * pairs, values };
            for (tile, out) in out.chunks_mut(ROWS).enumerate() {
                // SAFETY: the weights have their length, and the values were packed above.
                let sums = unsafe { tiles.sums::<2>(tile * ROWS) };
                for (out, &[even, odd]) in out.iter_mut().zip(sums.as_chunks().0) {
                    short.store(short.finish(even, odd), &mut out[column..]);
                }
            }
        }
        Ok(())
    }
}

pub(super) struct RingProducts<'a> {
    pub constants: &'a Constants,
    pub out: &'a mut [ShortBlock],
    pub blocks: &'a [ShortBlock],
    pub factors: &'a [BlockFactor],
}

impl RegisterJob for RingProducts<'_> {
    type Output = ();
    #[inline(always)]
    fn run<R: Register>(self) {
        /// Each vector has sums for its even and its odd coefficients, and AVX2 needs two vectors.
        const MOST_VECTORS: usize = 2;
        let (short, lanes) = (Short::<R>::new(self.constants), Short::<R>::LANES);
        for ((out, block), factor) in self.out.iter_mut().zip(self.blocks).zip(self.factors) {
            // The powers of the factor rise within a pair, so those of the block must fall.
            let mut swapped = [0; SHORT_COLUMNS];
            for column in (0..SHORT_COLUMNS).step_by(lanes) {
                let centred = short.centre(short.load(&block[column..]));
                short.store(
                    centred.shift_down(R::splat(16)).join_u16(centred),
                    &mut swapped[column..],
                );
            }
            let (mut sums, mut room) = ([[R::splat(0); 2]; MOST_VECTORS], short.batch);
            for (pair, &[low, high]) in swapped.as_chunks().0.iter().enumerate() {
                let weight = R::splat_u32(u32::from(low) | u32::from(high) << 16);
                for (vector, sums) in sums.iter_mut().enumerate().take(SHORT_COLUMNS / lanes) {
                    for (odd, sum) in sums.iter_mut().enumerate() {
                        let start = SHORT_COLUMNS + vector * lanes + odd - 1 - 2 * pair;
                        let earlier = if room == 0 { short.fold(*sum) } else { *sum };
                        *sum = earlier.add_pairs(short.load(&factor[start..]), weight);
                    }
                }
                room = if room == 0 { short.batch } else { room } - 1;
            }
            for (out, [even, odd]) in out.chunks_exact_mut(lanes).zip(sums) {
                short.store(short.add(short.load(out), short.finish(even, odd)), out);
            }
        }
    }
}
