//! The reduced row echelon form, and what follows from it.
//!
//! The rows are halved recursively, and each half is cleared from the other by one matrix
//! product, so nearly all the work has delayed reduction. The recursion ends at a [`Panel`].

use super::Matrix;
use super::panel::{Goal, MOST_ROWS, Panel};
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::{Field, Kernels, MatrixView, aligned};
use crate::memory::{Buffer, Fallible};

/// The basis of a row space in reduced echelon form.
#[derive(Debug, PartialEq, Eq)]
pub struct Echelon {
    basis: Matrix,
    pivots: Buffer<usize>,
}

impl Echelon {
    pub(crate) fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { basis: self.basis.try_clone()?, pivots: self.pivots.try_clone()? })
    }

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
        let mut pivots = self.pivots.iter().peekable();
        free.extend((0..self.basis.width()).filter(|j| pivots.next_if_eq(&j).is_none()))?;
        Ok(free)
    }

    /// Adds the rows of `other` to the space. After an error the space is unspecified.
    pub fn extend(&mut self, field: &Field, other: &Matrix) -> Fallible<()> {
        self.basis.extend(other.rows())?;
        unobserved(|counter| self.absorb(field, counter)).map(|_| ())
    }

    /// Subtracts from each row of `other` the element of the space that agrees with it at the
    /// pivots. A row becomes zero exactly if it lies in the space.
    pub fn reduce(&self, field: &Field, other: &mut Matrix) -> Fallible<()> {
        unobserved(|counter| self.reduce_with(field, other, counter))
    }

    pub(crate) fn reduce_with(
        &self,
        field: &Field,
        other: &mut Matrix,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        assert_eq!(self.basis.width(), other.width());
        let (width, weights) = (other.width(), &mut Buffer::new());
        clear(
            field,
            width,
            other.entries_mut(),
            self.basis.entries(),
            &self.pivots,
            weights,
            counter,
        )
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
    fn absorb(&mut self, field: &Field, counter: &WorkCounter<'_>) -> Interruptible<u64> {
        let (width, reduced) = (self.basis.width(), self.rank());
        self.pivots.reserve(self.basis.height().min(width) - reduced)?;
        let (pivots, weights, space) = (&mut self.pivots, Buffer::new(), Buffer::new());
        let mut work = Elimination { field, width, pivots, weights, space, scale: 1, counter };
        if width > 0 {
            work.merge(self.basis.entries_mut(), reduced, reduced)?;
        }
        let mut scale = work.scale;
        self.basis.truncate(self.pivots.len());
        if self.pivots.is_sorted() {
            return Ok(scale);
        }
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

/// The most rows that are eliminated as one panel, and the width from which it is quicker to
/// invert their leading square and multiply.
fn panel_shape(field: &Field) -> (usize, usize) {
    match field.kernels() {
        Kernels::Short => (12, 96),
        Kernels::Narrow => (8, 32),
        Kernels::Wide => (4, 16),
        Kernels::Scalar => (4, 12),
    }
}

struct Elimination<'a, 'p> {
    field: &'a Field,
    width: usize,
    pivots: &'a mut Buffer<usize>,
    weights: Buffer<u64>,
    space: Buffer<u64>,
    scale: u64,
    counter: &'a WorkCounter<'p>,
}

impl Elimination<'_, '_> {
    /// Moves a reduced basis of `rows` to their front, appends its pivots and returns its size.
    /// The depth is the logarithm of the number of rows.
    fn reduce(&mut self, rows: &mut [u64]) -> Interruptible<usize> {
        let count = rows.len() / self.width;
        if count <= panel_shape(self.field).0 {
            return self.reduce_panel(rows, count);
        }
        // Whole tiles of four rows multiply fastest.
        let half = (count / 2).next_multiple_of(4);
        let rank = self.reduce(&mut rows[..half * self.width])?;
        self.merge(rows, rank, half)
    }

    /// As `reduce`, for a few rows.
    fn reduce_panel(&mut self, rows: &mut [u64], count: usize) -> Interruptible<usize> {
        let (field, stride) = (self.field, self.width);
        let first = rows.chunks_exact(stride).fold(stride, |first, row| {
            row[..first].iter().position(|&entry| entry != 0).unwrap_or(first)
        });
        let (rows, width) = (&mut rows[first..], stride - first);
        if width == 0 {
            return Ok(0);
        }
        self.counter.add(4 * count * count * width)?;
        if width > panel_shape(field).1 && self.divide_by_square(rows, count, first)? {
            return Ok(count);
        }
        let reduced = Panel { field, rows, stride, count, width, goal: Goal::Basis }
            .eliminate(&mut self.space)?;
        self.scale = field.mul(self.scale, reduced.minor);
        self.pivots.extend(reduced.pivots.iter().map(|pivot| first + pivot))?;
        Ok(reduced.pivots.len())
    }

    /// Reduces rows, given from the column `first` on, if their first nonzero columns make a square
    /// whose leading minors are not zero. Tells whether they do.
    fn divide_by_square(&mut self, rows: &mut [u64], count: usize, first: usize) -> Fallible<bool> {
        let (field, stride, width) = (self.field, self.width, self.width - first);
        let nonzero = (0..width).filter(|j| (0..count).any(|i| rows[i * stride + j] != 0));
        let mut columns = [0; MOST_ROWS];
        if columns[..count].iter_mut().zip(nonzero).map(|(column, j)| *column = j).count() < count {
            return Ok(false);
        }
        // The square, and after it a copy of the rows.
        let (square, copy) =
            aligned(&mut self.weights, count * (count + width))?.split_at_mut(count * count);
        for (i, square) in square.chunks_exact_mut(count).enumerate() {
            square.iter_mut().zip(&columns).for_each(|(to, j)| *to = rows[i * stride + j]);
        }
        let goal = Goal::Inverse;
        let panel = Panel { field, rows: square, stride: count, count, width: count, goal };
        let reduced = panel.eliminate(&mut self.space)?;
        if reduced.pivots.len() < count {
            return Ok(false);
        }
        for (row, copy) in rows.chunks_mut(stride).zip(copy.chunks_exact_mut(width)) {
            copy.copy_from_slice(&row[..width]);
            row[..width].fill(0);
        }
        let (inverse, copy) = (MatrixView::rows(square, count), MatrixView::rows(copy, width));
        field.add_product((rows, stride), inverse, copy, [count, count, width]);
        self.scale = field.mul(self.scale, reduced.minor);
        self.pivots.extend(reduced.pivots.iter().map(|&pivot| first + columns[pivot]))?;
        Ok(true)
    }

    /// As `reduce`, where the first `rank` rows are reduced and only those from `split` on are new.
    fn merge(&mut self, rows: &mut [u64], rank: usize, split: usize) -> Interruptible<usize> {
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
            self.counter,
        )?;
        if lower.iter().all(|&entry| entry == 0) {
            return Ok(rank);
        }
        let gained = self.reduce(lower)?;
        clear(field, width, upper, lower, &self.pivots[known..], &mut self.weights, self.counter)?;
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
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    /// Rows at a time, which bounds the copy of their weights.
    const STRIP: usize = 128;
    let Some(&first) = pivots.iter().min() else { return Ok(()) };
    // The product skips the leading run of pivots, where its result is known to be zero.
    let run = pivots.iter().zip(first..).take_while(|(pivot, next)| *pivot == next).count();
    let start = first + run;
    for strip in rows.chunks_mut(STRIP * width) {
        let weights = aligned(weights, strip.len() / width * pivots.len())?;
        for (row, weights) in
            strip.chunks_exact_mut(width).zip(weights.chunks_exact_mut(pivots.len()))
        {
            weights[..run].copy_from_slice(&row[first..start]);
            weights[run..]
                .iter_mut()
                .zip(&pivots[run..])
                .for_each(|(weight, &pivot)| *weight = row[pivot]);
            row[first..start].fill(0);
        }
        field.negate(weights);
        let shape = [strip.len() / width, pivots.len(), width - start];
        let (left, right) =
            (MatrixView::rows(weights, pivots.len()), MatrixView::rows(&basis[start..], width));
        field.add_product_with((&mut strip[start..], width), left, right, shape, counter)?;
    }
    Ok(())
}

impl Matrix {
    /// The reduced echelon form of the rows.
    pub fn echelon(self, field: &Field) -> Fallible<Echelon> {
        unobserved(|counter| self.echelon_with(field, counter))
    }

    pub(crate) fn echelon_with(
        self,
        field: &Field,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Echelon> {
        let mut echelon = Echelon { basis: self, pivots: Buffer::new() };
        echelon.absorb(field, counter)?;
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
        let scale = unobserved(|counter| echelon.absorb(field, counter))?;
        Ok(if echelon.rank() == size { scale } else { 0 })
    }

    /// For `self = [A | B]` with A square, the solution of `A * X = B`, unless A is singular.
    pub fn solve_augmented(self, field: &Field) -> Fallible<Option<Self>> {
        unobserved(|counter| self.solve_augmented_with(field, counter))
    }

    pub(crate) fn solve_augmented_with(
        self,
        field: &Field,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        let (size, width) = (self.height(), self.width());
        let echelon = self.echelon_with(field, counter)?;
        if !echelon.pivots.iter().copied().eq(0..size) {
            return Ok(None);
        }
        Ok(Self::from_rows(width - size, echelon.basis.rows().map(|row| &row[size..])).map(Some)?)
    }
}
