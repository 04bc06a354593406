//! Step 3: a reduced basis of the vectors c of m polynomials with
//!
//! sum of r_g c_g(a) = 0 for each relation r of each line x = a.
//!
//! This is Beckermann and Labahn's iteration for interpolation. It starts from the identity, and a
//! step meets as many conditions as it has pivots, which are basis vectors of the least degree. They
//! are multiplied by x, and then every vector takes the combination of the old pivots that meets
//! those conditions. That is one matrix product.
//!
//! The basis is never written out. A column stands for one of its vectors, and a row holds the values
//! of one linear form: a condition, or something that the caller wants to know. A step costs the
//! whole height, so a long problem is cut into blocks of lines. The steps of a block act on its own
//! rows and on a matrix of polynomials, which then brings the later lines up to date.

use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::field::{Field, MatrixView};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

/// Linear forms in the values of c at points.
pub(super) struct Interpolation {
    /// One form to a row. Those of one line are together.
    pub forms: Matrix,
    /// For each row, its point.
    pub abscissae: Buffer<u64>,
    /// So many rows are conditions, in runs of `per_line`. They come first.
    pub conditions: usize,
    pub per_line: usize,
    /// The degree of each basis vector, which starts as the shift of its unknown.
    pub degrees: Buffer<isize>,
    /// Vectors past this degree are of no use, and need not meet the conditions.
    pub bound: isize,
}

impl Interpolation {
    /// Turns the rows past the conditions into their values on the basis.
    pub fn solve(&mut self, field: &Field, control: &mut Control<'_>) -> Result<()> {
        let (size, lines) = (self.forms.width(), self.conditions / self.per_line);
        let blocks = block_count(self.conditions, size);
        for block in 0..blocks {
            let [start, end] = [block, block + 1].map(|k| k * lines / blocks * self.per_line);
            let mut basis = (block + 1 < blocks).then(|| Basis::identity(size)).transpose()?;
            let live_end = if basis.is_some() { end } else { self.forms.height() };
            // A vector that meets all conditions of the block is done with it.
            let (mut next, mut degree) = (start, self.degrees.iter().copied().min().unwrap_or(0));
            while next < end && degree <= self.bound {
                control.report(Stage::Adjoints, next, self.conditions)?;
                let counter = control.work();
                let Some(step) = self.step(field, next..end, degree, basis.as_mut(), counter)?
                else {
                    degree += 1;
                    continue;
                };
                next += step.pivots.len();
                self.degrees[step.pivots.clone()].fill(degree + 1);
                self.apply(field, &step, next..live_end, counter)?;
                if let Some(basis) = &mut basis {
                    basis.apply(field, &step, counter)?;
                }
            }
            if let Some(basis) = basis {
                self.update(field, &basis, end, control.work())?;
            }
        }
        Ok(())
    }

    /// A step with pivots of this degree, unless those vectors meet all the conditions. The ones that
    /// it meets become the first.
    fn step(
        &mut self,
        field: &Field,
        conditions: Range<usize>,
        degree: isize,
        basis: Option<&mut Basis>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Step>> {
        let size = self.forms.width();
        let Some(first) = self.degrees.iter().position(|&own| own == degree) else {
            return Ok(None);
        };
        let run = self.degrees[first..].iter().take_while(|&&own| own == degree).count();
        let count = run.div_ceil(run.div_ceil(MOST_PIVOTS)).min(conditions.len());
        let rows = (conditions.start..).take(count).map(|i| &self.forms.row(i)[first..]);
        let (first, mut inverse) = match Matrix::from_rows(count, rows)?
            .inverse_by_blocks(field, counter)?
        {
            Some(inverse) => (first, inverse),
            None => match self.arrange_pivots(field, conditions.clone(), degree, basis, counter)? {
                Some(found) => found,
                None => return Ok(None),
            },
        };
        let pivots = first..first + inverse.height();
        let rows = conditions.start..conditions.start + pivots.len();
        for i in rows.clone() {
            field.scale(&mut self.forms.row_mut(i)[pivots.clone()], self.abscissae[i]);
        }
        field.negate(inverse.entries_mut());
        let mut weights = Matrix::zero(pivots.len(), size)?;
        let values = MatrixView { start: rows.start * size, ..self.forms.view() };
        weights.add_product(field, inverse.view(), values, pivots.len(), counter)?;
        Ok(Some(Step { pivots, weights }))
    }

    /// Moves an invertible square to the first conditions and to consecutive vectors of this degree.
    /// Gives its first column and its inverse, unless those vectors meet all the conditions.
    fn arrange_pivots(
        &mut self,
        field: &Field,
        conditions: Range<usize>,
        degree: isize,
        mut basis: Option<&mut Basis>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<(usize, Matrix)>> {
        let size = self.forms.width();
        let vectors = Buffer::collect((0..size).filter(|&j| self.degrees[j] == degree))?;
        let is_unmet = |&i: &usize| vectors.iter().any(|&j| self.forms[(i, j)] != 0);
        let most = vectors.len().min(MOST_PIVOTS);
        let rows = Buffer::collect(conditions.clone().filter(is_unmet).take(most))?;
        counter.add(conditions.len() * vectors.len())?;
        if rows.is_empty() {
            return Ok(None);
        }
        // Beside an identity, the pivots in the identity tell which rows depend on the others.
        let augmented = Matrix::from_fn(rows.len(), vectors.len() + rows.len(), |i, j| {
            vectors.get(j).map_or(u64::from(j == vectors.len() + i), |&j| self.forms[(rows[i], j)])
        })?;
        let echelon = augmented.echelon_with(field, counter)?;
        let rank = echelon.pivots().partition_point(|&j| j < vectors.len());
        let free = echelon.free_columns()?;
        let independent = &free[free.len() - rank..];
        let inverse = Matrix::from_fn(rank, rank, |i, j| echelon.basis()[(i, independent[j])])?;

        for (to, &j) in conditions.clone().zip(independent) {
            let from = rows[j - vectors.len()];
            self.abscissae.swap(to, from);
            let ranges = [to, from].map(|i| i * size..(i + 1) * size);
            if let Ok([to, from]) = self.forms.entries_mut().get_disjoint_mut(ranges) {
                to.swap_with_slice(from);
            }
        }
        let first = vectors[echelon.pivots()[0]];
        let pivots = echelon.pivots()[..rank].iter().map(|&j| vectors[j]);
        let swaps = Buffer::collect((first..).zip(pivots).filter(|(to, from)| to != from))?;
        swaps.iter().for_each(|&(to, from)| self.degrees.swap(to, from));
        // Within a block, the later lines learn of the new order through its basis.
        let end = if basis.is_some() { conditions.end } else { self.forms.height() };
        let own = &mut self.forms.entries_mut()[conditions.start * size..end * size];
        let coefficients =
            basis.as_mut().map_or(&mut [][..], |basis| basis.coefficients.entries_mut());
        for row in own.chunks_exact_mut(size).chain(coefficients.chunks_exact_mut(size)) {
            swaps.iter().for_each(|&(to, from)| row.swap(to, from));
            counter.add(4 * swaps.len())?;
        }
        Ok(Some((first, inverse)))
    }

    fn apply(
        &mut self,
        field: &Field,
        step: &Step,
        rows: Range<usize>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (size, mut old) = (self.forms.width(), Buffer::new());
        let forms = &mut self.forms.entries_mut()[rows.start * size..rows.end * size];
        for (strip, abscissae) in
            forms.chunks_mut(STRIP * size).zip(self.abscissae[rows].chunks(STRIP))
        {
            old.clear();
            old.reserve(abscissae.len() * step.pivots.len())?;
            for (row, &x) in strip.chunks_exact_mut(size).zip(abscissae) {
                old.extend_from_slice(&row[step.pivots.clone()])?;
                field.scale(&mut row[step.pivots.clone()], x);
            }
            step.add_combinations(field, strip, &old, counter)?;
        }
        Ok(())
    }

    /// Multiplies the rows from `start` on by the values of a basis at their points.
    fn update(
        &mut self,
        field: &Field,
        basis: &Basis,
        mut start: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        /// So many lines share one pass over the coefficients.
        const TOGETHER: usize = 4;
        let size = self.forms.width();
        let (coefficients, lengths) = basis.by_unknown(counter)?;
        let longest = lengths.iter().copied().max().unwrap_or(0);
        let mut values = Matrix::zero_with(TOGETHER, size * size, counter)?;
        let lines = Buffer::collect(self.abscissae[start..].chunk_by(u64::eq))?;
        for lines in lines.chunks(TOGETHER) {
            let powers = lines.iter().flat_map(|line| field.powers(line[0]).take(longest));
            let powers = Buffer::collect(powers)?;
            let mut next = 0;
            for (unknown, &len) in lengths.iter().enumerate() {
                for k in 0..lines.len() {
                    values.row_mut(k)[unknown * size..][..size]
                        .copy_from_slice(coefficients.row(next));
                }
                field.add_product_with(
                    (&mut values.entries_mut()[unknown * size..], size * size),
                    MatrixView { start: 1, ..MatrixView::rows(&powers, longest) },
                    MatrixView { start: (next + 1) * size, ..coefficients.view() },
                    [lines.len(), len - 1, size],
                    counter,
                )?;
                next += len;
            }
            for (line, values) in lines.iter().zip(values.rows()) {
                let mut product = Matrix::zero(line.len(), size)?;
                let forms = MatrixView { start: start * size, ..self.forms.view() };
                product.add_product(field, forms, MatrixView::rows(values, size), size, counter)?;
                self.forms.entries_mut()[start * size..][..line.len() * size]
                    .copy_from_slice(product.entries());
                start += line.len();
            }
        }
        Ok(())
    }
}

/// So many rows stay in the second cache while a step is taken on them.
const STRIP: usize = 64;

/// More pivots make the products longer, which is quicker, and the square to invert larger.
const MOST_PIVOTS: usize = 64;

/// With k m conditions, the steps in b blocks cost about k^2 m^3 / b, and the updates k b m^3 / 2.
fn block_count(conditions: usize, size: usize) -> usize {
    /// Below this k, the basis of a block costs more than it saves.
    const LEAST_ROUNDS: usize = 7;
    if conditions < LEAST_ROUNDS * size { 1 } else { (3 * conditions / (2 * size)).isqrt() }
}

struct Step {
    pivots: Range<usize>,
    /// Vector j gains the combination of the old pivots by column j of these.
    weights: Matrix,
}

impl Step {
    /// Adds to whole rows what follows from their `old` entries at the pivots.
    fn add_combinations(
        &self,
        field: &Field,
        rows: &mut [u64],
        old: &[u64],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (count, size) = (self.pivots.len(), self.weights.width());
        let (old, shape) = (MatrixView::rows(old, count), [rows.len() / size, count, size]);
        field.add_product_with((rows, size), old, self.weights.view(), shape, counter)
    }
}

/// The vectors of a block in terms of those at its start, which are its unknowns.
struct Basis {
    /// A row holds the coefficient of one power of x in one unknown.
    coefficients: Matrix,
    /// For each row, the earlier one of the next lower power.
    below: Buffer<Option<usize>>,
    /// For each unknown, the row of its highest power.
    tops: Buffer<usize>,
}

impl Basis {
    fn identity(size: usize) -> Fallible<Self> {
        let (below, tops) = (Buffer::filled(size, None)?, Buffer::collect(0..size)?);
        Ok(Self { coefficients: Matrix::identity(size)?, below, tops })
    }

    fn apply(
        &mut self,
        field: &Field,
        step: &Step,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let Self { coefficients, below, tops } = self;
        let (pivots, size, height) = (&step.pivots, tops.len(), coefficients.height());
        let old =
            Matrix::from_rows(pivots.len(), coefficients.rows().map(|row| &row[pivots.clone()]))?;
        for top in tops.iter_mut().filter(|top| old.row(**top).iter().any(|&c| c != 0)) {
            below.push(Some(core::mem::replace(top, coefficients.height())))?;
            coefficients.push_row(&[])?;
        }
        for (i, below) in below.iter().enumerate() {
            let shifted = &mut coefficients.row_mut(i)[pivots.clone()];
            match *below {
                Some(below) => shifted.copy_from_slice(old.row(below)),
                None => shifted.fill(0),
            }
        }
        // Many rows are zero at the pivots, since their unknown has not yet reached these vectors.
        let is_zero = Buffer::collect(old.rows().map(|row| row.iter().all(|&c| c == 0)))?;
        let mut start = 0;
        for run in is_zero[..height].chunk_by(bool::eq).flat_map(|run| run.chunks(STRIP)) {
            if !run[0] {
                let rows = &mut coefficients.entries_mut()[start * size..][..run.len() * size];
                step.add_combinations(
                    field,
                    rows,
                    &old.entries()[start * pivots.len()..],
                    counter,
                )?;
            }
            start += run.len();
        }
        Ok(())
    }

    /// The rows of one unknown after another, by ascending powers, and the number for each.
    fn by_unknown(&self, counter: &WorkCounter<'_>) -> Interruptible<(Matrix, Buffer<usize>)> {
        let mut sorted = Matrix::zero_with(self.below.len(), self.tops.len(), counter)?;
        let (mut lengths, mut end) = (Buffer::with_capacity(self.tops.len())?, 0);
        for &top in &self.tops {
            let descending = core::iter::successors(Some(top), |&i| self.below[i]);
            let len = descending.clone().count();
            end += len;
            for (to, from) in (0..end).rev().zip(descending) {
                sorted.row_mut(to).copy_from_slice(self.coefficients.row(from));
            }
            lengths.push(len)?;
            counter.add(len * self.tops.len())?;
        }
        Ok((sorted, lengths))
    }
}
