//! Lattice reduction after Lenstra, Lenstra and Lovász.
//!
//! A pass takes a floating-point QR decomposition of the basis, reduces that for as long as
//! its precision lasts, and applies the unimodular matrix that it collected to the integers.
//! Rounding can therefore cost quality, but never changes the lattice. Each row has its own
//! binary exponent, so that entries may have any size.

use super::IntegerMatrix;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::rational::integer::{approximate, largest_bits, power_of_two};
use dashu_int::IBig;
use libm::{fabs, sqrt};

/// A pass ends before an entry of its transformation passes this, so that all are exact.
const LARGEST_MULTIPLIER: f64 = (1u64 << 44) as f64;
/// A pass ignores the rows after one whose orthogonal part is this much smaller than it.
const PRECISION: f64 = 1.0 / (1u64 << 40) as f64;
/// A pass does not reduce a row against one that is this many times shorter: no swap can
/// come of it.
const GAP: f64 = (1u64 << 20) as f64;

/// How well to reduce.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rational) enum Quality {
    /// Enough to separate short vectors from much longer ones.
    Rough,
    /// Close to the best that LLL gives.
    Fine,
}

impl IntegerMatrix {
    /// Reduces the rows, which must be independent.
    pub(in crate::rational) fn reduce(
        &mut self,
        quality: Quality,
        control: &mut Control<'_>,
    ) -> Result<()> {
        self.reduce_by(self.columns(), quality, control)
    }

    /// What the rows of `followers` become under the steps that reduce these rows.
    pub(in crate::rational) fn reduce_with(
        &self,
        followers: &Self,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (rows, measured) = (self.rows(), self.columns());
        let entries = (0..rows).flat_map(|i| self[i].iter().chain(&followers[i])).cloned();
        let mut both = Self::new(measured + followers.columns(), Buffer::collect(entries)?);
        both.reduce_by(measured, Quality::Fine, control)?;
        Ok(Self::from_fn(rows, followers.columns(), |i, j| both[i][measured + j].clone())?)
    }

    /// Only the first `measured` entries of a row count for its length.
    fn reduce_by(
        &mut self,
        measured: usize,
        quality: Quality,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let delta = if quality == Quality::Fine { 0.99 } else { 0.7 };
        // Each pass but the last gains many bits on some row.
        for _ in 0..self.rows() * (largest_bits(self.entries()) / 4 + 4) {
            control.report(Stage::Lifting, 0, 0)?;
            let mut pass = Pass::new(self, measured)?;
            let finished = pass.reduce(delta) && pass.rank == self.rows();
            let changed = pass.apply(self)?;
            if !changed || finished && quality == Quality::Rough {
                break;
            }
        }
        Ok(())
    }
}

/// The floating-point shadow of the first `rank` rows of a basis.
struct Pass {
    rank: usize,
    /// The length of a row of `triangle` and of `transform`.
    stride: usize,
    /// The rows in an orthonormal frame that makes them lower triangular.
    triangle: Buffer<f64>,
    /// Row k of `triangle` stands for 2^`exponents[k]` times itself.
    exponents: Buffer<i32>,
    transform: Buffer<f64>,
    /// A bound on the entries in each row of `transform`.
    reach: Buffer<f64>,
}

impl Pass {
    /// Householder's decomposition, row by row. A row that mostly lies in the span of the
    /// earlier ones would drown its orthogonal part, so it is first shortened exactly.
    fn new(basis: &mut IntegerMatrix, measured: usize) -> Fallible<Self> {
        let n = basis.rows();
        let mut pass = Self {
            rank: 0,
            stride: n,
            triangle: Buffer::filled(n * n, 0.0)?,
            exponents: Buffer::filled(n, 0)?,
            transform: Buffer::collect((0..n * n).map(|at| f64::from(at % (n + 1) == 0)))?,
            reach: Buffer::filled(n, 1.0)?,
        };
        let mut mirrors = Buffer::filled(n * measured, 0.0)?;
        for k in 0..n {
            let (earlier, row) = mirrors[..(k + 1) * measured].split_at_mut(k * measured);
            let mut previous_bits = i32::MAX;
            let (orthogonal, longest) = loop {
                let bits = largest_bits(&basis[k][..measured]) as i32;
                pass.exponents[k] = bits;
                row.iter_mut().zip(&basis[k]).for_each(|(x, n)| *x = approximate(n, bits));
                for (j, mirror) in earlier.chunks_exact(measured).enumerate() {
                    let projection = dot(&mirror[j..], &row[j..]);
                    subtract(&mut row[j..], projection, &mirror[j..]);
                }
                let orthogonal = norm(&row[k..]);
                let diagonal = (0..k).map(|j| fabs(pass.at(j, j)) * pass.ratio(j, k));
                let longest = diagonal.fold(orthogonal, f64::max);
                if norm(row) <= 16.0 * longest || bits >= previous_bits {
                    break (orthogonal, longest);
                }
                previous_bits = bits;
                pass.shorten_exactly(basis, k, row)?;
            };
            let diagonal = libm::copysign(orthogonal.max(PRECISION * PRECISION), -row[k]);
            pass.triangle[k * n..][..k].copy_from_slice(&row[..k]);
            pass.triangle[k * n + k] = diagonal;
            pass.rank += 1;
            if orthogonal < PRECISION * longest {
                break;
            }
            row[k] -= diagonal;
            let scale = core::f64::consts::SQRT_2 / norm(&row[k..]);
            row[k..].iter_mut().for_each(|x| *x *= scale);
        }
        Ok(pass)
    }

    /// Babai's rounding of the row `k`, whose coordinates are `row`, with multipliers of any size.
    fn shorten_exactly(
        &self,
        basis: &mut IntegerMatrix,
        k: usize,
        row: &mut [f64],
    ) -> Fallible<()> {
        for j in (0..k).rev() {
            let (fraction, exponent) = libm::frexp(row[j] / self.at(j, j));
            let bits = exponent + self.exponents[k] - self.exponents[j];
            let shift = (bits - 50).max(0);
            let digits = libm::round(fraction * power_of_two(bits - shift));
            if digits != 0.0 && digits.is_finite() {
                basis.subtract_row(k, &(IBig::from(digits as i64) << shift as usize), j)?;
                let factor = digits * power_of_two(exponent - bits + shift);
                subtract(&mut row[..=j], factor, &self.triangle[j * self.stride..]);
            }
        }
        Ok(())
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.triangle[row * self.stride + column]
    }

    /// The unit of the row `j` in units of the row `k`.
    fn ratio(&self, j: usize, k: usize) -> f64 {
        power_of_two(self.exponents[j] - self.exponents[k])
    }

    /// The LLL loop. Tells whether it came to its end.
    fn reduce(&mut self, delta: f64) -> bool {
        let mut k = 1;
        while k < self.rank {
            if !self.size_reduce(k, k - 1) {
                return false;
            }
            let before = self.at(k - 1, k - 1) * self.ratio(k - 1, k);
            let (along, across) = (self.at(k, k - 1), self.at(k, k));
            if along * along + across * across < delta * before * before {
                self.swap(k);
                k = (k - 1).max(1);
            } else if (0..k - 1).rev().all(|j| self.size_reduce(k, j)) {
                let row = &self.transform[k * self.stride..][..self.rank];
                self.reach[k] = row.iter().fold(0.0, |m, &x| if fabs(x) > m { fabs(x) } else { m });
                k += 1;
            } else {
                return false;
            }
        }
        true
    }

    /// Reduces the row `k` against the row `j`, unless the transformation would grow too large.
    #[inline]
    fn size_reduce(&mut self, k: usize, j: usize) -> bool {
        let ratio = self.ratio(j, k);
        let (along, unit) = (self.at(k, j), self.at(j, j) * ratio);
        if fabs(along) <= 0.51 * fabs(unit) || fabs(self.at(k, k)) > GAP * fabs(unit) {
            return true;
        }
        let factor = (along / unit + libm::copysign(0.5, along * unit)) as i64 as f64;
        let reach = self.reach[k] + fabs(factor) * self.reach[j];
        if reach > LARGEST_MULTIPLIER {
            return false;
        }
        self.reach[k] = reach;
        let (earlier, row) = self.triangle.split_at_mut(k * self.stride);
        subtract(&mut row[..=j], factor * ratio, &earlier[j * self.stride..]);
        let (earlier, row) = self.transform.split_at_mut(k * self.stride);
        subtract(&mut row[..self.rank], factor, &earlier[j * self.stride..]);
        true
    }

    /// Exchanges the rows `k - 1` and `k`, and restores the triangle by a rotation.
    fn swap(&mut self, k: usize) {
        let n = self.stride;
        for (matrix, len) in [(&mut self.triangle, k + 1), (&mut self.transform, self.rank)] {
            let (earlier, row) = matrix.split_at_mut(k * n);
            earlier[(k - 1) * n..][..len].swap_with_slice(&mut row[..len]);
        }
        self.exponents.swap(k - 1, k);
        self.reach.swap(k - 1, k);
        let (a, b) = (self.at(k - 1, k - 1), self.at(k - 1, k));
        let scale = 1.0 / sqrt(a * a + b * b);
        let (cos, sin) = (a * scale, b * scale);
        for row in self.triangle[(k - 1) * n..self.rank * n].chunks_exact_mut(n) {
            let (x, y) = (row[k - 1], row[k]);
            (row[k - 1], row[k]) = (cos * x + sin * y, cos * y - sin * x);
        }
        self.triangle[(k - 1) * n + k] = 0.0;
    }

    /// Transforms the basis, and tells whether that changes it.
    fn apply(&self, basis: &mut IntegerMatrix) -> Fallible<bool> {
        let n = self.stride;
        if self.transform.iter().enumerate().all(|(at, &x)| x == f64::from(at % (n + 1) == 0)) {
            return Ok(false);
        }
        let entry = |i, j| IBig::from(self.transform[i * n + j] as i64);
        *basis = IntegerMatrix::from_fn(n, n, entry)?.product(basis)?;
        Ok(true)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn norm(a: &[f64]) -> f64 {
    sqrt(dot(a, a))
}

#[inline]
fn subtract(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(x, y)| *x -= factor * y);
}
