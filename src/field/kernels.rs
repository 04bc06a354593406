//! Operations on slices of residues, each sent to a vector or a scalar kernel.

use super::vector::{self, Unit};
use super::{Field, scalar};
use crate::control::Pulse;
use crate::memory::Fallible;

/// How many independent problems [`Field::pseudo_remainders`] advances at once.
pub(crate) const LANES: usize = 32;

/// One value for each of the independent problems.
pub(crate) type Lanes = [u64; LANES];

/// A matrix read from a slice: entry (i, j) is at `start + i * down + j * across`.
///
/// Rows may overlap, which makes a polynomial product a matrix product.
#[derive(Clone, Copy)]
pub(crate) struct Grid<'a> {
    pub data: &'a [u64],
    pub start: usize,
    pub down: isize,
    pub across: usize,
}

impl<'a> Grid<'a> {
    /// Rows that begin `stride` apart.
    #[inline]
    pub fn rows(data: &'a [u64], stride: usize) -> Self {
        Self { data, start: 0, down: stride as isize, across: 1 }
    }

    /// Columns that begin `stride` apart.
    #[inline]
    pub fn columns(data: &'a [u64], stride: usize) -> Self {
        Self { data, start: 0, down: 1, across: stride }
    }

    #[inline]
    pub(super) fn index(&self, i: usize, j: usize) -> usize {
        self.start.wrapping_add_signed(i as isize * self.down) + j * self.across
    }

    #[inline]
    fn holds(&self, rows: usize, columns: usize) -> bool {
        [0, rows - 1].iter().all(|&i| {
            self.index(i, 0) < self.data.len() && self.index(i, columns - 1) < self.data.len()
        })
    }
}

/// `out += left * right`, checked to lie within its slices. No size is zero, and the rows of
/// `out` and `right` are contiguous.
pub(super) struct Product<'a> {
    pub out: &'a mut [u64],
    pub stride: usize,
    pub left: Grid<'a>,
    pub right: Grid<'a>,
    pub rows: usize,
    pub terms: usize,
    pub width: usize,
}

impl Field {
    /// The vector unit, if residues fit its 32-bit multipliers.
    #[inline]
    fn narrow_unit(&self) -> Option<Unit> {
        self.unit.filter(|_| self.prime < vector::NARROW_LIMIT)
    }

    /// Whether sums of products run in vector lanes.
    pub(crate) fn is_vectorised(&self) -> bool {
        self.narrow_unit().is_some()
    }

    /// `out += left * right`, for `left` of `rows` by `terms` and `right` of `terms` by `width`.
    /// The rows of `out` begin `stride` apart. Each entry is reduced once.
    #[inline]
    pub(crate) fn add_product(
        &self,
        (out, stride): (&mut [u64], usize),
        left: Grid<'_>,
        right: Grid<'_>,
        [rows, terms, width]: [usize; 3],
    ) {
        if rows == 0 || terms == 0 || width == 0 {
            return;
        }
        assert!(left.holds(rows, terms) && right.holds(terms, width) && right.across == 1);
        assert!((rows - 1) * stride + width <= out.len());
        let mut product = Product { out, stride, left, right, rows, terms, width };
        match self.narrow_unit() {
            Some(unit) if width >= vector::WORDS => unit.add_product(&self.narrow, &mut product),
            _ => scalar::add_product(self, &mut product),
        }
    }

    /// As `add_product`, in strips of columns with a beat after each.
    #[inline]
    pub(crate) fn add_product_with(
        &self,
        (out, stride): (&mut [u64], usize),
        left: Grid<'_>,
        right: Grid<'_>,
        [rows, terms, width]: [usize; 3],
        pulse: &mut Pulse<'_>,
    ) -> Fallible<()> {
        /// Narrower strips would not repay what the kernels prepare for each.
        const NARROWEST: usize = 128;
        let strip = (Pulse::PERIOD / (rows * terms).max(1)).max(1).next_multiple_of(NARROWEST);
        for first in (0..width).step_by(strip) {
            let (right, columns) =
                (Grid { start: right.start + first, ..right }, strip.min(width - first));
            self.add_product((&mut out[first..], stride), left, right, [rows, terms, columns]);
            pulse.beat(rows * terms * columns)?;
        }
        Ok(())
    }

    /// `out[j] += sum of weights[k] * rows[k * stride + j]`.
    pub(crate) fn accumulate(&self, out: &mut [u64], weights: &[u64], rows: &[u64], stride: usize) {
        let shape = [1, weights.len(), out.len()];
        self.add_product((out, 0), Grid::rows(weights, 0), Grid::rows(rows, stride), shape);
    }

    /// `out += factor * values`, over the shorter of the two.
    pub(crate) fn axpy(&self, out: &mut [u64], factor: u64, values: &[u64]) {
        let len = out.len().min(values.len());
        self.accumulate(&mut out[..len], &[factor], values, 0);
    }

    /// `values *= factor`.
    pub(crate) fn scale(&self, values: &mut [u64], factor: u64) {
        let done = self.narrow_unit().map_or(0, |unit| unit.scale(&self.narrow, values, factor));
        scalar::scale(self, &mut values[done..], factor);
    }

    /// `values = -values`.
    pub(crate) fn negate(&self, values: &mut [u64]) {
        values.iter_mut().for_each(|value| *value = self.neg(*value));
    }

    /// `values[j] *= factors[j]`, over the shorter of the two.
    pub(crate) fn mul_each(&self, values: &mut [u64], factors: &[u64]) {
        let unit = self.narrow_unit();
        let done = unit.map_or(0, |unit| unit.mul_each(&self.narrow, values, factors));
        for (value, &factor) in values[done..].iter_mut().zip(&factors[done..]) {
            *value = self.mul(*value, factor);
        }
    }

    /// The sum of `a[j] * b[j]`, over the shorter of the two.
    pub(crate) fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        scalar::dot(self, a, b)
    }

    /// `a[r] = w[0] * a[r] + w[1] * b[r] + w[2] * b[r + 1]`: a step of Euclid's algorithm without
    /// division. `b` is longer than `a`.
    #[inline]
    pub(crate) fn combine_shifted(&self, a: &mut [u64], b: &[u64], weights: [u64; 3]) {
        let unit = self.narrow_unit().filter(|_| a.len() >= 2 * vector::WORDS);
        let done = unit.map_or(0, |unit| unit.combine_shifted(&self.narrow, a, b, weights));
        scalar::combine_shifted(self, &mut a[done..], &b[done..], weights);
    }

    /// A step of Euclid's algorithm without division, in every lane. `a` holds the coefficients of
    /// a polynomial, and `b` a zero followed by those of a polynomial of one degree less. All but
    /// the top two of `a` become the remainder times the squared lead of `b`, which goes to `squares`.
    pub(crate) fn pseudo_remainders(&self, a: &mut [Lanes], b: &[Lanes], squares: &mut Lanes) {
        let ([rest @ .., a_next, a_lead], [.., b_next, b_lead]) = (a, b) else { return };
        let step = LaneStep { a: rest, b, tops: [a_lead, a_next, b_lead, b_next], squares };
        match self.narrow_unit() {
            Some(unit) => unit.pseudo_remainders(&self.narrow, step),
            None => scalar::pseudo_remainders(self, step),
        }
    }
}

/// The arguments of [`Field::pseudo_remainders`].
pub(super) struct LaneStep<'a> {
    pub a: &'a mut [Lanes],
    pub b: &'a [Lanes],
    /// The leading and the next coefficient of `a`, then of `b`.
    pub tops: [&'a Lanes; 4],
    pub squares: &'a mut Lanes,
}
