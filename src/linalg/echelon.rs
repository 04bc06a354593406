//! The reduced row echelon form, and what follows from it.
//!
//! The rows are halved recursively, and each half is cleared from the other by one matrix
//! product, so nearly all the work has delayed reduction.

use super::Matrix;
use crate::control::Pulse;
use crate::field::{Field, Grid};
use crate::memory::{Buffer, Fallible};

/// The basis of a row space in reduced echelon form.
#[derive(Debug, PartialEq, Eq)]
pub struct Echelon {
    basis: Matrix,
    pivots: Buffer<usize>,
}

impl Echelon {
    /// The dimension of the space.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The basis, without zero rows.
    pub fn basis(&self) -> &Matrix {
        &self.basis
    }

    /// The basis, without zero rows.
    pub fn into_basis(self) -> Matrix {
        self.basis
    }

    /// The column of each row's leading 1, in ascending order.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The columns without a pivot, in ascending order.
    pub fn free_columns(&self) -> Fallible<Buffer<usize>> {
        let mut free = Buffer::with_capacity(self.basis.width() - self.rank())?;
        free.extend((0..self.basis.width()).filter(|j| self.pivots.binary_search(j).is_err()))?;
        Ok(free)
    }

    /// Adds the rows of `other` to the space. After an error the space is unspecified.
    pub fn extend(&mut self, field: &Field, other: &Matrix) -> Fallible<()> {
        self.basis.extend(other.rows())?;
        self.absorb(field, &mut Pulse::none()).map(|_| ())
    }

    /// Subtracts from each row of `other` the element of the space that agrees with it at the
    /// pivots. A row becomes zero exactly if it lies in the space.
    pub fn reduce(&self, field: &Field, other: &mut Matrix) -> Fallible<()> {
        self.reduce_with(field, other, &mut Pulse::none())
    }

    pub(crate) fn reduce_with(
        &self,
        field: &Field,
        other: &mut Matrix,
        pulse: &mut Pulse<'_>,
    ) -> Fallible<()> {
        assert_eq!(self.basis.width(), other.width());
        let (width, weights) = (other.width(), &mut Buffer::new());
        clear(field, width, other.entries_mut(), self.basis.entries(), &self.pivots, weights, pulse)
    }

    /// A basis of the vectors orthogonal to the space: one for each free column.
    pub fn kernel(&self, field: &Field) -> Fallible<Matrix> {
        let free = self.free_columns()?;
        let mut kernel = Matrix::zero(free.len(), self.basis.width())?;
        for (k, &column) in free.iter().enumerate() {
            kernel[(k, column)] = 1;
            for (i, &pivot) in self.pivots.iter().enumerate() {
                kernel[(k, pivot)] = field.neg(self.basis[(i, column)]);
            }
        }
        Ok(kernel)
    }

    /// Brings the rows past the rank into the form. Returns the factor that this takes out of
    /// the determinant.
    fn absorb(&mut self, field: &Field, pulse: &mut Pulse<'_>) -> Fallible<u64> {
        let (width, reduced) = (self.basis.width(), self.rank());
        self.pivots.reserve(self.basis.height().min(width) - reduced)?;
        let (pivots, weights) = (&mut self.pivots, Buffer::new());
        let mut work = Elimination { field, width, pivots, weights, scale: 1, pulse };
        if width > 0 {
            work.merge(self.basis.entries_mut(), reduced, reduced)?;
        }
        let mut scale = work.scale;
        self.basis.truncate(self.pivots.len());
        for i in 0..self.rank() {
            let first = (i..self.rank()).min_by_key(|&k| self.pivots[k]).unwrap_or(i);
            if first != i {
                let (upper, lower) = self.basis.entries_mut().split_at_mut(first * width);
                upper[i * width..][..width].swap_with_slice(&mut lower[..width]);
                self.pivots.swap(i, first);
                scale = field.neg(scale);
            }
        }
        Ok(scale)
    }
}

/// Up to this many entries, halving the rows costs more than it saves.
const SMALL: usize = 128;

struct Elimination<'a, 'p> {
    field: &'a Field,
    width: usize,
    pivots: &'a mut Buffer<usize>,
    weights: Buffer<u64>,
    scale: u64,
    pulse: &'a mut Pulse<'p>,
}

impl Elimination<'_, '_> {
    /// Moves a reduced basis of `rows` to their front, appends its pivots and returns its size.
    /// The depth is the logarithm of the number of rows.
    fn reduce(&mut self, rows: &mut [u64]) -> Fallible<usize> {
        let count = rows.len() / self.width;
        if count <= 4 || count * self.width <= SMALL {
            return self.reduce_plainly(rows);
        }
        // Whole tiles of four rows multiply fastest.
        let half = (count / 2).next_multiple_of(4);
        let rank = self.reduce(&mut rows[..half * self.width])?;
        self.merge(rows, rank, half)
    }

    /// As `reduce`, by Gauss-Jordan elimination.
    fn reduce_plainly(&mut self, rows: &mut [u64]) -> Fallible<usize> {
        let (field, width) = (self.field, self.width);
        let (count, mut rank) = (rows.len() / width, 0);
        self.weights.resize(count + width, 0)?;
        let (weights, copy) = self.weights.split_at_mut(count);
        for i in 0..count {
            let row = &rows[i * width..][..width];
            let Some(pivot) = row.iter().position(|&entry| entry != 0) else { continue };
            let (lead, tail) = (row[pivot], &mut copy[pivot + 1..]);
            tail.copy_from_slice(&row[pivot + 1..]);
            self.scale = field.mul(self.scale, lead);
            let factor = field.neg(field.inv(lead));
            for (k, (weight, row)) in
                weights.iter_mut().zip(rows.chunks_exact_mut(width)).enumerate()
            {
                // The pivot row takes the multiple of itself that divides it by its lead.
                let is_pivot = u64::from(k == i);
                *weight =
                    field.mul(core::mem::replace(&mut row[pivot], is_pivot) - is_pivot, factor);
            }
            let (left, right) = (Grid::rows(weights, 1), Grid::rows(tail, 0));
            field.add_product((&mut rows[pivot + 1..], width), left, right, [count, 1, tail.len()]);
            if rank < i {
                rows.copy_within(i * width..(i + 1) * width, rank * width);
            }
            self.pivots.push(pivot)?;
            rank += 1;
        }
        Ok(rank)
    }

    /// As `reduce`, where the first `rank` rows are reduced and only those from `split` on are new.
    fn merge(&mut self, rows: &mut [u64], rank: usize, split: usize) -> Fallible<usize> {
        let (field, width, known) = (self.field, self.width, self.pivots.len());
        let (upper, lower) = rows.split_at_mut(split * width);
        let upper = &mut upper[..rank * width];
        clear(
            field,
            width,
            lower,
            upper,
            &self.pivots[known - rank..],
            &mut self.weights,
            self.pulse,
        )?;
        if lower.iter().all(|&entry| entry == 0) {
            return Ok(rank);
        }
        let gained = self.reduce(lower)?;
        clear(field, width, upper, lower, &self.pivots[known..], &mut self.weights, self.pulse)?;
        if rank < split {
            rows.copy_within(split * width..(split + gained) * width, rank * width);
        }
        Ok(rank + gained)
    }
}

/// Makes `rows` zero at the pivots of a reduced `basis`.
fn clear(
    field: &Field,
    width: usize,
    rows: &mut [u64],
    basis: &[u64],
    pivots: &[usize],
    weights: &mut Buffer<u64>,
    pulse: &mut Pulse<'_>,
) -> Fallible<()> {
    /// Rows at a time, which bounds the copy of their weights.
    const STRIP: usize = 128;
    let Some(&first) = pivots.iter().min() else { return Ok(()) };
    // The product skips the leading run of pivots, where its result is known to be zero.
    let run = pivots.iter().zip(first..).take_while(|(pivot, next)| *pivot == next).count();
    let start = first + run;
    for strip in rows.chunks_mut(STRIP * width) {
        weights.resize(strip.len() / width * pivots.len(), 0)?;
        for (row, weights) in
            strip.chunks_exact_mut(width).zip(weights.chunks_exact_mut(pivots.len()))
        {
            for (weight, &pivot) in weights.iter_mut().zip(pivots) {
                *weight = field.neg(row[pivot]);
            }
            row[first..start].fill(0);
        }
        let shape = [strip.len() / width, pivots.len(), width - start];
        let (left, right) = (Grid::rows(weights, pivots.len()), Grid::rows(&basis[start..], width));
        field.add_product_with((&mut strip[start..], width), left, right, shape, pulse)?;
    }
    Ok(())
}

impl Matrix {
    /// The reduced echelon form of the rows.
    pub fn echelon(self, field: &Field) -> Fallible<Echelon> {
        self.echelon_with(field, &mut Pulse::none())
    }

    pub(crate) fn echelon_with(self, field: &Field, pulse: &mut Pulse<'_>) -> Fallible<Echelon> {
        let mut echelon = Echelon { basis: self, pivots: Buffer::new() };
        echelon.absorb(field, pulse)?;
        Ok(echelon)
    }

    /// Rows that are a basis of the vectors v with `self * v = 0`.
    pub fn kernel(self, field: &Field) -> Fallible<Self> {
        self.echelon(field)?.kernel(field)
    }

    /// Rows that are a basis of the linear relations among the rows: `v * self = 0`.
    pub fn relations(&self, field: &Field) -> Fallible<Self> {
        self.transpose()?.kernel(field)
    }

    /// A basis of the intersection of two row spaces, each given by a basis.
    pub fn intersection(&self, field: &Field, other: &Self) -> Fallible<Self> {
        let both = Self::from_rows(self.width(), self.rows().chain(other.rows()))?;
        both.relations(field)?.mul_top(field, self)
    }

    /// The determinant of a square matrix, from its echelon form.
    pub(super) fn determinant_by_echelon(self, field: &Field) -> Fallible<u64> {
        let size = self.height();
        let mut echelon = Echelon { basis: self, pivots: Buffer::new() };
        let scale = echelon.absorb(field, &mut Pulse::none())?;
        Ok(if echelon.rank() == size { scale } else { 0 })
    }

    /// For `self = [A | B]` with A square, the solution of `A * X = B`, unless A is singular.
    pub fn solve_augmented(self, field: &Field) -> Fallible<Option<Self>> {
        self.solve_augmented_with(field, &mut Pulse::none())
    }

    pub(crate) fn solve_augmented_with(
        self,
        field: &Field,
        pulse: &mut Pulse<'_>,
    ) -> Fallible<Option<Self>> {
        let (size, width) = (self.height(), self.width());
        let echelon = self.echelon_with(field, pulse)?;
        if !echelon.pivots.iter().copied().eq(0..size) {
            return Ok(None);
        }
        Self::from_rows(width - size, echelon.basis.rows().map(|row| &row[size..])).map(Some)
    }

    /// The inverse of a square matrix, unless it is singular.
    pub fn inverse(&self, field: &Field) -> Fallible<Option<Self>> {
        let size = self.height();
        assert_eq!(size, self.width());
        let mut augmented = Self::from_rows(2 * size, self.rows())?;
        (0..size).for_each(|i| augmented[(i, size + i)] = 1);
        augmented.solve_augmented(field)
    }
}
