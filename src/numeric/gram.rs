//! Sums the products of many long rows with themselves, a panel of rows at a time.

use super::{Dense, with_wide_vectors};
use crate::memory::{Buffer, Fallible};

/// A tile of `TALL` × `WIDE` sums fills eight of the sixteen vector registers.
const WIDE: usize = 8;
const TALL: usize = 4;
/// The rows of a panel. Two of its strips fit the first cache many times over, and an odd number
/// keeps the strips from sharing cache sets.
const DEPTH: usize = 63;

/// The lower triangle of the sum of rowᵀ·row.
pub struct Gram {
    /// For each strip of columns, its part of each row that is not yet summed.
    panel: Buffer<[[f64; WIDE]; DEPTH]>,
    waiting: usize,
    /// Padded to whole strips.
    sum: Dense,
}

impl Gram {
    pub fn zero(width: usize) -> Fallible<Self> {
        let strips = width.div_ceil(WIDE);
        Ok(Self {
            panel: Buffer::filled(strips, [[0.0; WIDE]; DEPTH])?,
            waiting: 0,
            sum: Dense::zero(strips * WIDE, strips * WIDE)?,
        })
    }

    /// Adds a row of the full width.
    #[inline]
    pub fn add(&mut self, row: &[f64]) {
        let (parts, rest) = row.as_chunks();
        for (strip, part) in self.panel.iter_mut().zip(parts) {
            strip[self.waiting] = *part;
        }
        if let Some(strip) = self.panel.get_mut(parts.len()) {
            strip[self.waiting][..rest.len()].copy_from_slice(rest);
        }
        self.waiting += 1;
        if self.waiting == DEPTH {
            self.sum();
        }
    }

    /// The sum so far. Only its lower triangle means anything, and it may be wider than the rows.
    pub fn sum(&mut self) -> &mut Dense {
        let (panel, sum, rows) = (&self.panel, &mut self.sum, core::mem::take(&mut self.waiting));
        with_wide_vectors(
            #[inline(always)]
            || {
                for (i, left) in panel.iter().enumerate() {
                    for (j, right) in panel[..=i].iter().enumerate() {
                        add_tile::<0>(sum, [i, j], &left[..rows], &right[..rows]);
                        add_tile::<TALL>(sum, [i, j], &left[..rows], &right[..rows]);
                    }
                }
            },
        );
        &mut self.sum
    }
}

#[inline(always)]
fn add_tile<const FIRST: usize>(
    sum: &mut Dense,
    [i, j]: [usize; 2],
    left: &[[f64; WIDE]],
    right: &[[f64; WIDE]],
) {
    let mut tile = [[0.0; WIDE]; TALL];
    for (left, right) in left.iter().zip(right) {
        for (sums, factor) in tile.iter_mut().zip(&left[FIRST..]) {
            for (sum, entry) in sums.iter_mut().zip(right) {
                *sum += factor * entry;
            }
        }
    }
    for (row, sums) in tile.iter().enumerate() {
        for (entry, part) in sum[i * WIDE + FIRST + row][j * WIDE..][..WIDE].iter_mut().zip(sums) {
            *entry += part;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::numeric::gaussian;

    #[test]
    fn agrees_with_the_sum_of_single_rows() {
        let random = &mut Random::new(1);
        for (height, width) in [(0, 3), (1, 1), (DEPTH, WIDE), (200, 21)] {
            let rows = Dense::from_fn(height, width, |_, _| gaussian(random)).unwrap();
            let (mut gram, mut plain) =
                (Gram::zero(width).unwrap(), Dense::zero(width, width).unwrap());
            for row in rows.rows() {
                gram.add(row);
                plain.add_square(1.0, row);
            }
            let sum = gram.sum();
            assert!((0..width).all(|i| (0..=i).all(|j| (sum[i][j] - plain[i][j]).abs() < 1e-11)));
        }
    }
}
