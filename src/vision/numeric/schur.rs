//! Eigenvalues of a general matrix, by the shifted QR algorithm over the complex numbers.

use super::{Complex, Dense, sqrt};
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

/// An eigenvalue takes two or three sweeps, unless the shifts run in a cycle.
const EXCEPTIONAL_SHIFT_EVERY: usize = 10;
const MAX_SWEEPS: usize = 100;

/// A unitary basis in which a matrix is upper triangular.
pub struct Schur {
    size: usize,
    /// The matrix in the basis, and below it the basis by columns if that is wanted.
    entries: Buffer<Complex>,
}

/// The unitary map of two neighbouring coordinates that takes a given pair to (r, 0).
#[derive(Clone, Copy)]
struct Givens(Complex, Complex);

impl Givens {
    fn new(a: Complex, b: Complex) -> Self {
        let norm = sqrt(a.norm_squared() + b.norm_squared());
        if norm > 0.0 { Self(a * (1.0 / norm), b * (1.0 / norm)) } else { Self(1.0.into(), b) }
    }
}

impl Schur {
    /// `None` if the iteration does not converge, as for entries that are not finite.
    pub fn new(
        size: usize,
        with_basis: bool,
        entry: impl Fn(usize, usize) -> Complex,
    ) -> Fallible<Option<Self>> {
        let height = if with_basis { 2 * size } else { size };
        let entries = Buffer::collect((0..height * size).map(|k| match (k / size, k % size) {
            (i, j) if i < size => entry(i, j),
            (i, j) => f64::from(u8::from(i - size == j)).into(),
        }))?;
        let mut schur = Self { size, entries };
        for column in 0..size {
            for row in (column + 2..size).rev() {
                schur.clear(row, column);
            }
        }
        Ok(schur.iterate().then_some(schur))
    }

    pub fn eigenvalue(&self, k: usize) -> Complex {
        self.at(k, k)
    }

    /// The eigenvalue number `k` of a matrix that commutes with this one. Needs the basis.
    pub fn eigenvalue_of(&self, matrix: &Dense, k: usize) -> Complex {
        let basis = |i| self.at(self.size + i, k);
        let image = |i: usize| (0..self.size).map(|j| basis(j) * matrix[i][j]).sum::<Complex>();
        (0..self.size).map(|i| basis(i).conj() * image(i)).sum()
    }

    fn at(&self, row: usize, column: usize) -> Complex {
        self.entries[row * self.size + column]
    }

    /// Makes an entry zero by a rotation with the row above it.
    fn clear(&mut self, row: usize, column: usize) {
        if self.at(row, column) != Complex::default() {
            let rotation = Givens::new(self.at(row - 1, column), self.at(row, column));
            self.rotate(row - 1, rotation);
            self.entries[row * self.size + column] = Complex::default();
        }
    }

    fn rotate(&mut self, k: usize, Givens(a, b): Givens) {
        let (upper, lower) = self.entries[k * self.size..].split_at_mut(self.size);
        for (x, y) in upper.iter_mut().zip(lower) {
            (*x, *y) = (a.conj() * *x + b.conj() * *y, a * *y - b * *x);
        }
        for row in self.entries.chunks_exact_mut(self.size) {
            let (x, y) = (row[k], row[k + 1]);
            (row[k], row[k + 1]) = (x * a + y * b, y * a.conj() - x * b.conj());
        }
    }

    fn iterate(&mut self) -> bool {
        for last in (1..self.size).rev() {
            for sweep in 0.. {
                let negligible = |k: &usize| {
                    let beside = self.at(*k, *k).abs() + self.at(k - 1, k - 1).abs();
                    self.at(*k, k - 1).abs() <= f64::EPSILON * beside
                };
                let first = (1..=last).rev().find(negligible).unwrap_or(0);
                if first > 0 {
                    self.entries[first * self.size + first - 1] = Complex::default();
                }
                if first == last {
                    break;
                } else if sweep == MAX_SWEEPS {
                    return false;
                }
                self.sweep(first..last, (sweep + 1) % EXCEPTIONAL_SHIFT_EVERY == 0);
            }
        }
        true
    }

    /// One implicit QR step with Wilkinson's shift, or with an exceptional one to break a cycle.
    fn sweep(&mut self, Range { start: first, end: last }: Range<usize>, is_exceptional: bool) {
        let (corner, below) = (self.at(last, last), self.at(last, last - 1));
        let (half, product) =
            ((self.at(last - 1, last - 1) - corner) * 0.5, self.at(last - 1, last) * below);
        let root = (half * half + product).sqrt();
        let larger = if (half.conj() * root).re > 0.0 { half + root } else { half - root };
        let shift = corner
            - if is_exceptional { below * Complex::from_angle(1.0) } else { product / larger };
        let top = self.at(first, first) - shift;
        self.rotate(first, Givens::new(top, self.at(first + 1, first)));
        for column in first..last - 1 {
            self.clear(column + 2, column);
        }
    }
}
