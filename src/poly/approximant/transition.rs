//! Square matrices of polynomials that stand for many steps, and their products.
//!
//! A product is taken at the points 0, 1, 2 and so on. The polynomials are short beside the size of
//! the matrix, so evaluation and interpolation are matrix products too.

use super::step::Step;
use crate::control::{Interruptible, WorkCounter};
use crate::field::{Field, MatrixView};
use crate::linalg::Matrix;
use crate::poly::interpolation::vandermonde;
use crate::poly::pascal;
use core::ops::Range;

/// A transition is evaluated at few enough points that its values take less memory than the series.
const ROWS_PER_POINT: usize = 5;

/// The matrix that takes the rows before some steps to the rows after them.
pub(super) struct Transition {
    /// Only the first rows have been pivots, so the other columns are those of the identity.
    active: usize,
    /// The number of coefficients of the entries.
    len: usize,
    /// Each row holds its active entries' constant terms, then their next coefficients, and so on.
    rows: Matrix,
}

/// Where each row of a matrix holds `count` polynomials: coefficient e of polynomial c is in the
/// column `columns.start + e * down + c * across`. Whatever lies past the columns is zero.
struct Layout {
    columns: Range<usize>,
    len: usize,
    count: usize,
    down: usize,
    across: usize,
}

impl Transition {
    /// Whether the field has the points for every product, in a problem with this many rows and
    /// this bound on the degrees. No entry then has more than bound + 2 coefficients.
    pub fn has_enough_points(field: &Field, height: usize, bound: usize) -> bool {
        (2 * (bound + 2) + height / ROWS_PER_POINT + 8) as u64 <= field.prime()
    }

    /// The product of a few steps on `height` rows.
    pub fn of_steps(
        field: &Field,
        height: usize,
        steps: &mut [Step],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let active = steps.iter().flat_map(|step| step.pivots.last()).max().map_or(0, |i| i + 1);
        // Steps at one degree do not add up to a higher one.
        let degrees = || steps.iter().map(|step| step.degree);
        let range = degrees().max().unwrap_or(0) - degrees().min().unwrap_or(0);
        let len = steps.len().min(range + 1) + 1;
        let mut rows = Matrix::zero_with(height, len * active, counter)?;
        (0..active).for_each(|i| rows[(i, i)] = 1);
        let times_x = &|old: &[u64], row: &mut [u64]| {
            row[..active].fill(0);
            row[active..old.len()].copy_from_slice(&old[..old.len() - active]);
        };
        for (done, step) in steps.iter_mut().enumerate() {
            step.apply(field, &mut rows, 0..len.min(done + 2) * active, times_x, counter)?;
        }
        Ok(Self { active, len, rows })
    }

    /// Leaves out leading coefficients that are zero in every entry.
    fn trim(&mut self) {
        let is_used = |e: usize| {
            self.rows
                .rows()
                .any(|row| row[e * self.active..][..self.active].iter().any(|&c| c != 0))
        };
        self.len = (1..self.len).rfind(|&e| is_used(e)).map_or(1, |top| top + 1);
    }

    /// The steps of `self`, followed by those of `later`.
    pub fn then(
        self,
        field: &Field,
        later: &Self,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let (active, len) = (self.active.max(later.active), self.len + later.len - 1);
        let mut rows = Matrix::zero_with(self.rows.height(), len * active, counter)?;
        for (i, row) in self.rows.rows().enumerate() {
            for e in 0..self.len {
                let coefficients = &row[e * self.active..][..self.active];
                rows.row_mut(i)[e * active..][..self.active].copy_from_slice(coefficients);
            }
            counter.add(row.len())?;
        }
        (self.active..active).for_each(|i| rows[(i, i)] = 1);
        let layout = Layout {
            columns: 0..len * active,
            len: self.len,
            count: active,
            down: active,
            across: 1,
        };
        drop(self);
        later.multiply(field, &mut rows, &layout, counter)?;
        let mut transition = Self { active, len, rows };
        transition.trim();
        Ok(transition)
    }

    /// Takes the steps on the coefficients at `powers`. It spoils those before them.
    pub fn apply_to_series(
        &self,
        field: &Field,
        rows: &mut Matrix,
        powers: Range<usize>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        if powers.is_empty() {
            return Ok(());
        }
        self.multiply_series(field, rows, powers.start - (self.len - 1)..powers.end, counter)
    }

    /// Takes the steps on rows of power series in x - a, given the length and the a of each.
    pub fn apply_to_expansions(
        &self,
        field: &Field,
        rows: &mut Matrix,
        expansions: &[(usize, u64)],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (active, mut first) = (self.active, 0);
        for &(columns, origin) in expansions.iter().filter(|(columns, _)| *columns > 0) {
            let (len, powers) = (self.len.min(columns), pascal(field, self.len, origin)?);
            let mut moved = Matrix::zero_with(rows.height(), len * active, counter)?;
            for (i, row) in self.rows.rows().enumerate() {
                let (left, right) = (
                    MatrixView::columns(powers.entries(), self.len),
                    MatrixView::rows(row, active),
                );
                field.add_product_with(
                    (moved.row_mut(i), active),
                    left,
                    right,
                    [len, self.len, active],
                    counter,
                )?;
            }
            Self { active, len, rows: moved }.multiply_series(
                field,
                rows,
                first..first + columns,
                counter,
            )?;
            first += columns;
        }
        Ok(())
    }

    /// Multiplies the series in some columns, at least one, by this matrix.
    fn multiply_series(
        &self,
        field: &Field,
        rows: &mut Matrix,
        columns: Range<usize>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        // The series are cut into pieces. Short ones need more points for each coefficient, and
        // long ones are dear to evaluate.
        let cap = (rows.height() / ROWS_PER_POINT).saturating_sub(self.len).max(self.len + 8);
        let best = (self.active * self.len / 3).isqrt().clamp(1, cap);
        let count = columns.len().div_ceil(best);
        let len = columns.len().div_ceil(count);
        self.multiply(field, rows, &Layout { columns, len, count, down: 1, across: len }, counter)
    }

    /// Takes the steps on rows of which `times_x` is all that is known.
    pub fn apply_to_images(
        &self,
        field: &Field,
        rows: &mut Matrix,
        times_x: &dyn Fn(&[u64], &mut [u64]),
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (active, width) = (self.active, rows.width());
        let mut multiples = Matrix::from_rows(width, rows.rows().take(active))?;
        let mut next = Matrix::zero_with(active, width, counter)?;
        (0..active).for_each(|i| rows.row_mut(i).fill(0));
        for e in 0..self.len {
            if e > 0 {
                for i in 0..active {
                    times_x(multiples.row(i), next.row_mut(i));
                    counter.add(4 * width)?;
                }
                core::mem::swap(&mut multiples, &mut next);
            }
            let left = MatrixView { start: e * active, ..self.rows.view() };
            rows.add_product(field, left, multiples.view(), active, counter)?;
        }
        Ok(())
    }

    /// Multiplies the columns of polynomials in `rows` by this matrix. Where a product runs into
    /// the next polynomial, it is added to that.
    fn multiply(
        &self,
        field: &Field,
        rows: &mut Matrix,
        layout: &Layout,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        /// The polynomials of a row that are evaluated at once.
        const STRIP: usize = 96;
        let (height, active, points) = (rows.height(), self.active, self.len + layout.len - 1);
        let [evaluation, interpolation] = vandermonde(field, points)?;
        // Evaluates `len` rows of `width` coefficients, to the place `at` in each row of `out`.
        let evaluate =
            |out: &mut Matrix, at: usize, coefficients: &[u64], [len, width]: [usize; 2]| {
                let (stride, right) = (out.width(), MatrixView::rows(coefficients, width));
                let out = (&mut out.entries_mut()[at..], stride);
                field.add_product(out, evaluation.view(), right, [points, len, width]);
            };
        let mut own = Matrix::zero_with(points, height * active, counter)?;
        for (i, row) in self.rows.rows().enumerate() {
            evaluate(&mut own, i * active, row, [self.len, active]);
            counter.add(points * row.len())?;
        }

        let strip = layout.count.div_ceil(layout.count.div_ceil(STRIP).max(1)).next_multiple_of(16);
        let mut factors = Matrix::zero_with(points, active * strip, counter)?;
        let mut products = Matrix::zero_with(points, height * strip, counter)?;
        let mut coefficients = Matrix::zero(points, strip)?;
        let coefficients = coefficients.entries_mut();
        // From the top down, a product runs only into polynomials that are done.
        for first in (0..layout.count).step_by(strip.max(1)).rev() {
            let width = strip.min(layout.count - first);
            factors.entries_mut().fill(0);
            for j in 0..active {
                for (e, line) in coefficients.chunks_mut(width).take(layout.len).enumerate() {
                    line.fill(0);
                    let places = line.iter_mut().zip(layout.line(rows.row_mut(j), e, first));
                    places.for_each(|(to, from)| *to = core::mem::take(from));
                }
                evaluate(&mut factors, j * width, coefficients, [layout.len, width]);
                counter.add(points * layout.len * width)?;
            }
            for x in 0..points {
                let (left, right) =
                    (MatrixView::rows(own.row(x), active), MatrixView::rows(factors.row(x), width));
                let out = products.row_mut(x);
                out.fill(0);
                field.add_product_with(
                    (out, width),
                    left,
                    right,
                    [height, active, width],
                    counter,
                )?;
            }
            for i in 0..height {
                let (right, shape) =
                    (MatrixView { start: i * width, ..products.view() }, [points, points, width]);
                coefficients.fill(0);
                field.add_product_with(
                    (coefficients, width),
                    interpolation.view(),
                    right,
                    shape,
                    counter,
                )?;
                for (e, line) in coefficients.chunks(width).take(points).enumerate() {
                    let places = line.iter().zip(layout.line(rows.row_mut(i), e, first));
                    places.for_each(|(&from, to)| *to = field.add(*to, from));
                }
            }
        }
        Ok(())
    }
}

impl Layout {
    /// Coefficient e of the polynomials in a row, from the `first` on.
    #[inline]
    fn line<'a>(
        &self,
        row: &'a mut [u64],
        e: usize,
        first: usize,
    ) -> impl Iterator<Item = &'a mut u64> {
        let start = self.columns.start + e * self.down + first * self.across;
        row[start.min(self.columns.end)..self.columns.end].iter_mut().step_by(self.across)
    }
}
