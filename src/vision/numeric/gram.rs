//! The Gram matrix AᵀA of many long rows, summed a panel of rows at a time.

use super::Dense;
use super::lanes::{self, Kernel, Lanes};
use super::least_squares::NormalEquations;
use super::tile::{STRIP_WIDTH, TILE_ROWS, Tile};
use crate::memory::{Buffer, Fallible};

/// The rows of a panel. Two of its strips fit the first cache many times over, and an odd number
/// keeps the strips from sharing cache sets.
const PANEL_ROWS: usize = 63;

/// The lower triangle of the sum of rowᵀ·row.
pub struct Gram {
    /// For each strip of columns, its part of each row that is not yet summed.
    panel: Buffer<[[f64; STRIP_WIDTH]; PANEL_ROWS]>,
    pending: usize,
    width: usize,
    /// Padded to whole strips.
    sum: Dense,
}

impl Gram {
    pub fn zero(width: usize) -> Fallible<Self> {
        let strips = width.div_ceil(STRIP_WIDTH);
        Ok(Self {
            panel: Buffer::filled(strips, [[0.0; STRIP_WIDTH]; PANEL_ROWS])?,
            pending: 0,
            width,
            sum: Dense::zero(strips * STRIP_WIDTH, strips * STRIP_WIDTH)?,
        })
    }

    /// Adds a row of the full width.
    #[inline]
    pub fn add(&mut self, row: &[f64]) {
        if let Some((&last, others)) = row.split_last() {
            self.add_equation(others, last);
        }
    }

    /// Adds a weighted equation as one row, with its residual last.
    pub fn add_equation(&mut self, row: &[f64], residual: f64) {
        let (parts, rest) = row.as_chunks();
        for (strip, part) in self.panel.iter_mut().zip(parts) {
            strip[self.pending] = *part;
        }
        for (i, entry) in self.panel[parts.len()][self.pending].iter_mut().enumerate() {
            *entry = rest.get(i).copied().unwrap_or(if i == rest.len() { residual } else { 0.0 });
        }
        self.pending += 1;
        if self.pending == PANEL_ROWS {
            self.sum();
        }
    }

    /// The normal equations of all the rows, whose last entries are the residuals.
    pub fn normal_equations(&mut self) -> Fallible<NormalEquations> {
        let unknowns = self.width - 1;
        NormalEquations::from_products(self.sum(), unknowns, unknowns)
    }

    /// The sum so far. Only its lower triangle means anything, and it may be wider than the rows.
    pub fn sum(&mut self) -> &mut Dense {
        let (panel, sum, rows) = (&self.panel, &mut self.sum, core::mem::take(&mut self.pending));
        lanes::run(AddPanel { panel, rows, width: self.width, sum });
        &mut self.sum
    }
}

struct AddPanel<'a> {
    panel: &'a [[[f64; STRIP_WIDTH]; PANEL_ROWS]],
    rows: usize,
    width: usize,
    sum: &'a mut Dense,
}

impl Kernel for AddPanel<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Lanes, D: Lanes<Number = f64>>(self) {
        let strip = |column: usize| self.panel[column / STRIP_WIDTH][..self.rows].as_flattened();
        for i in (0..self.width).step_by(TILE_ROWS) {
            for j in (0..i + TILE_ROWS).step_by(Tile::<D>::WIDTH) {
                let tile = Tile::<D>::of_products(
                    [strip(i), strip(j)],
                    STRIP_WIDTH,
                    [i % STRIP_WIDTH, j % STRIP_WIDTH],
                );
                for row in 0..TILE_ROWS {
                    tile.add_row(row, 1.0, &mut self.sum[i + row][j..]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::gaussian;

    #[test]
    fn agrees_with_the_sum_of_single_rows() {
        let random = &mut Random::new(1);
        for (height, width) in [(0, 3), (1, 1), (PANEL_ROWS, STRIP_WIDTH), (200, 21)] {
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
