//! Cholesky's factorisation, by panels of a few rows.

use super::lanes::{self, Kernel, Lanes};
use super::tile::{STRIP_WIDTH, TILE_ROWS, Tile};
use super::{Dense, sqrt};
use crate::memory::{Buffer, Fallible};

/// The lower triangular L with L·Lᵀ equal to a given matrix.
pub struct Cholesky {
    /// Lᵀ, padded to whole tiles with the identity. The diagonal holds the inverses of its entries,
    /// and what lies left of it means nothing.
    upper: Buffer<f64>,
    stride: usize,
}

impl Cholesky {
    /// Factors `matrix + shift·I` from its lower triangle, if it is positive definite.
    pub fn new(matrix: &Dense, shift: f64) -> Fallible<Option<Self>> {
        Self::shifted(matrix, &|_| shift)
    }

    /// The same with `shift(i)` added to entry i of the diagonal.
    pub fn shifted(matrix: &Dense, shift: &dyn Fn(usize) -> f64) -> Fallible<Option<Self>> {
        let (size, stride) = (matrix.width(), matrix.width().next_multiple_of(STRIP_WIDTH));
        let mut upper = Buffer::filled(size.next_multiple_of(TILE_ROWS) * stride, 0.0)?;
        for (i, row) in matrix.rows().enumerate() {
            for (above, &entry) in upper.chunks_exact_mut(stride).zip(&row[..i]) {
                above[i] = entry;
            }
            upper[i * stride + i] = row[i] + shift(i);
        }
        (size..size.next_multiple_of(TILE_ROWS)).for_each(|i| upper[i * stride + i] = 1.0);
        let mut factor = Self { upper, stride };
        Ok(lanes::run(Factorise(&mut factor)).map(|()| factor))
    }

    /// Applies the inverse of L.
    pub fn forward(&self, x: &mut [f64]) {
        for (i, row) in self.upper.chunks_exact(self.stride).take(x.len()).enumerate() {
            let value = x[i] * row[i];
            x[i] = value;
            for (entry, factor) in x[i + 1..].iter_mut().zip(&row[i + 1..]) {
                *entry -= value * factor;
            }
        }
    }

    /// Applies the inverse of the matrix.
    pub fn solve(&self, x: &mut [f64]) {
        self.forward(x);
        for (i, row) in self.upper.chunks_exact(self.stride).take(x.len()).enumerate().rev() {
            // The newest entries come last, so that the sum need not wait for them.
            let known = x[i + 1..].iter().zip(&row[i + 1..]).rev();
            x[i] = known.fold(x[i], |rest, (value, factor)| rest - value * factor) * row[i];
        }
    }
}

/// Turns the upper triangle of a matrix into its factor, if it is positive definite.
struct Factorise<'a>(&'a mut Cholesky);

impl Kernel for Factorise<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<S: Lanes, D: Lanes<Number = f64>>(self) -> Option<()> {
        let (stride, upper) = (self.0.stride, &mut *self.0.upper);
        for first in (0..upper.len() / stride).step_by(TILE_ROWS) {
            let (above, rest) = upper.split_at_mut(first * stride);
            let panel = &mut rest[..TILE_ROWS * stride];
            for j in (first - first % Tile::<D>::WIDTH..stride).step_by(Tile::<D>::WIDTH) {
                let tile = Tile::<D>::of_products([above, above], stride, [first, j]);
                for row in 0..TILE_ROWS {
                    tile.add_row(row, -1.0, &mut panel[row * stride + j..]);
                }
            }
            let block = factor_diagonal_block(&panel[first..], stride)?;
            for j in (first + TILE_ROWS..stride).step_by(D::COUNT) {
                let mut solved = [D::splat(0.0); TILE_ROWS];
                for row in 0..TILE_ROWS {
                    let entries = &mut panel[row * stride + j..];
                    let mut rest = D::load(entries);
                    for k in 0..row {
                        rest = solved[k].mul_add(D::splat(-block[k][row]), rest);
                    }
                    solved[row] = rest * D::splat(block[row][row]);
                    solved[row].store(entries);
                }
            }
            for (row, entries) in block.iter().enumerate() {
                panel[row * stride + first..][..TILE_ROWS].copy_from_slice(entries);
            }
        }
        Some(())
    }
}

/// The factor of the square at the start of a panel, with the inverses on its diagonal.
#[inline(always)]
fn factor_diagonal_block(panel: &[f64], stride: usize) -> Option<[[f64; TILE_ROWS]; TILE_ROWS]> {
    let mut block = [[0.0; TILE_ROWS]; TILE_ROWS];
    for (row, entries) in block.iter_mut().enumerate() {
        entries.copy_from_slice(&panel[row * stride..][..TILE_ROWS]);
    }
    for k in 0..TILE_ROWS {
        let (pivot, row) = (block[k][k], block[k]);
        if pivot.is_nan() || pivot <= 0.0 {
            return None;
        }
        // The next pivot waits for the quotient only, not for the root.
        let inverse = 1.0 / pivot;
        block[k][k] = sqrt(inverse);
        for i in k + 1..TILE_ROWS {
            block[k][i] *= block[k][k];
            for j in i..TILE_ROWS {
                block[i][j] -= row[i] * inverse * row[j];
            }
        }
    }
    Some(block)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::{dot, gaussian};

    #[test]
    fn solves_definite_systems_and_refuses_others() {
        let random = &mut Random::new(2);
        for size in (2..20).chain([107]) {
            let rows = Dense::from_fn(size, size / 2, |_, _| gaussian(random)).unwrap();
            let matrix = Dense::from_fn(size, size, |i, j| dot(&rows[i], &rows[j])).unwrap();
            let planted = Buffer::collect((0..size).map(|_| gaussian(random))).unwrap();
            let rhs = (0..size).map(|i| dot(&matrix[i], &planted) + planted[i]);
            let mut x = Buffer::collect(rhs).unwrap();
            Cholesky::new(&matrix, 1.0).unwrap().unwrap().solve(&mut x);
            assert!(x.iter().zip(&planted).all(|(a, b)| (a - b).abs() < 1e-10), "size {size}");
            assert!(Cholesky::new(&matrix, -0.1).unwrap().is_none());
        }
    }
}
