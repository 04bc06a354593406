//! Row operations in place, on series whose coefficients are stored in 16 bits.

use super::tiles::{ROWS, Tiles};
use super::{Constants, Short};
use crate::control::{Interruptible, WorkCounter};
use crate::field::arithmetic::Arithmetic;
use crate::field::matrix_view::{Pivoting, SHORT_COLUMNS};
use crate::field::vector::register::{Register, RegisterJob};
use crate::memory::Buffer;

/// The products that take as long as one unit of a counter's work.
const PRODUCTS_PER_WORK: usize = 8;

pub(super) struct InPlace<'a, 'p> {
    pub constants: &'a Constants,
    pub pivoting: Pivoting<'a>,
    pub counter: &'a WorkCounter<'p>,
}

impl RegisterJob for InPlace<'_, '_> {
    type Output = Interruptible<()>;
    #[inline(always)]
    fn run<R: Register>(self) -> Interruptible<()> {
        let Pivoting { rows, stride, parts, pivots, weights } = self.pivoting;
        let (short, terms, count) =
            (Short::<R>::new(self.constants), pivots.len(), rows.len() / stride);
        assert!(terms <= super::MOST_TERMS && weights.len() == count * terms);
        let (pairs, weights_down) = (terms.div_ceil(2), terms.next_multiple_of(R::WORDS));
        let mut packed = Buffer::filled(count * weights_down, 0)?;
        for (row, packed) in weights.chunks_exact(terms).zip(packed.chunks_exact_mut(weights_down))
        {
            // SAFETY: a packed row has room for the terms, rounded up.
            unsafe { short.pack(row, packed.as_mut_ptr()) };
        }
        let mut values = Buffer::filled(pairs, [R::splat(0); 2])?;
        let mut is_pivot = Buffer::filled(count, false)?;
        for (columns, origin) in parts {
            assert!(columns.start > 0 && columns.len().is_multiple_of(SHORT_COLUMNS));
            // Of x = (x - a) + a, the first term moves a pivot row, and the second joins its weight.
            for (k, &i) in pivots.iter().enumerate() {
                packed[i * weights_down + k] =
                    self.constants.centred_sum(weights[i * terms + k], *origin);
                is_pivot[i] = true;
            }
            // From the top down, the coefficient that moves into a vector is still the old one.
            let mut column = columns.end;
            while column > columns.start {
                column -= Short::<R>::LANES;
                for (values, pair) in values.iter_mut().zip(pivots.chunks(2)) {
                    let [upper, lower] =
                        [pair[0], pair[pair.len() - 1]].map(|i| i * stride + column);
                    *values = short.pack_pair(&rows[upper..], &rows[lower..]);
                }
                let (weights, values) = (packed.as_mut_ptr(), values.as_mut_ptr().cast());
                let tiles = Tiles { short, rows: count, pairs, weights, weights_down, values };
                for (tile, is_pivot) in is_pivot.chunks(ROWS).enumerate() {
                    // SAFETY: both factors were packed above.
                    let sums = unsafe { tiles.sums::<2>(tile * ROWS) };
                    for (i, &is_pivot) in is_pivot.iter().enumerate().take(ROWS) {
                        let place = (tile * ROWS + i) * stride + column;
                        let old = short.load(&rows[place - usize::from(is_pivot)..]);
                        let new = short.add(old, short.finish(sums[2 * i], sums[2 * i + 1]));
                        short.store(new, &mut rows[place..]);
                    }
                }
                self.counter.add(count * terms * Short::<R>::LANES / PRODUCTS_PER_WORK)?;
            }
        }
        Ok(())
    }
}
