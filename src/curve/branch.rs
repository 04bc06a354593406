//! Functions on a curve, known by a power series at one smooth point and the value at another.
//!
//! Such a sample is `precision` coefficients followed by that value. A function whose series
//! vanishes to a higher order than its degree allows is zero, so samples decide identities.

use super::chart::Chart;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::{Field, Grid};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::approximant::Approximant;
use crate::poly::{product, taylor_shift};

/// Six in ten vertical lines hold a point, so this many fail only in a tiny field.
const LINES: u64 = 200;

pub(super) struct Branch<'a> {
    field: &'a Field,
    /// x is `abscissae[0] + t` at the first point.
    abscissae: [u64; 2],
    y: Buffer<u64>,
}

impl<'a> Branch<'a> {
    /// Expands the curve at random points, if it has two with tangents that are not vertical.
    pub fn find(
        chart: &'a Chart,
        precision: usize,
        control: &mut Control<'_>,
    ) -> Result<Option<Self>> {
        let field = &chart.field;
        let (start, mut points) = (field.random(control.random()), Buffer::new());
        for x in (0..LINES.min(field.prime())).map(|k| field.add(start, k)) {
            control.report(Stage::Normalization, 0, 0)?;
            let fibre = chart.fibre(x)?;
            let slope = fibre.derivative(field)?;
            let simple = fibre.roots(field)?.into_iter().filter(|&y| slope.evaluate(field, y) != 0);
            points.extend(simple.map(|y| [x, y]))?;
            if let [first, second, ..] = points[..] {
                let mut y = expand(chart, first, precision)?;
                y.push(second[1])?;
                return Ok(Some(Self { field, abscissae: [first[0], second[0]], y }));
            }
        }
        Ok(None)
    }

    pub fn precision(&self) -> usize {
        self.y.len() - 1
    }

    /// The samples of x, y and 1.
    pub fn coordinates(&self) -> Fallible<Matrix> {
        let mut samples =
            Matrix::from_rows(self.y.len(), [&[self.abscissae[0], 1], &self.y[..], &[1]])?;
        (samples[(0, self.precision())], samples[(2, self.precision())]) = (self.abscissae[1], 1);
        Ok(samples)
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Fallible<Buffer<u64>> {
        let last = self.precision();
        let mut sample = product::low(self.field, a, b, last + 1)?;
        sample[last] = self.field.mul(a[last], b[last]);
        Ok(sample)
    }

    /// The inverse of a function that vanishes at neither point.
    pub fn inverse(&self, a: &[u64]) -> Fallible<Option<Buffer<u64>>> {
        let last = self.precision();
        if a[0] == 0 || a[last] == 0 {
            return Ok(None);
        }
        let mut sample = product::inverse_series(self.field, a, last + 1)?;
        sample[last] = self.field.inv(a[last]);
        Ok(Some(sample))
    }

    /// Writes x times a function into zeros.
    pub fn times_x(&self, a: &[u64], out: &mut [u64]) {
        let last = self.precision();
        out[1..last].copy_from_slice(&a[..last - 1]);
        self.field.axpy(&mut out[..last], self.abscissae[0], a);
        out[last] = self.field.mul(self.abscissae[1], a[last]);
    }

    /// The samples of polynomials of at most the given degree.
    pub fn sample(
        &self,
        polys: &[Approximant],
        degree: usize,
        control: &mut Control<'_>,
    ) -> Result<Matrix> {
        let width = self.y.len();
        let mut samples = Matrix::zero(polys.len(), width)?;
        let mut power = Buffer::from_slice(self.coordinates()?.row(2))?;
        for j in 0..=degree {
            control.report(Stage::Normalization, j, degree + 1)?;
            let count = degree + 1 - j;
            let mut monomials = Matrix::zero(count, width)?;
            monomials.row_mut(0).copy_from_slice(&power);
            for i in 1..count {
                let (lower, next) = monomials.entries_mut()[(i - 1) * width..].split_at_mut(width);
                self.times_x(lower, next);
            }
            let weights =
                Matrix::from_rows(count, polys.iter().map(|poly| poly.coefficients.row(j)))?;
            let (out, right) =
                ((samples.entries_mut(), width), Grid::rows(monomials.entries(), width));
            self.field.add_product(out, weights.grid(), right, [polys.len(), count, width]);
            power = self.mul(&power, &self.y)?;
        }
        Ok(samples)
    }
}

/// The series of y at a point, by Newton's iteration.
fn expand(chart: &Chart, [x, y]: [u64; 2], precision: usize) -> Fallible<Buffer<u64>> {
    let (field, n) = (&chart.field, chart.degree());
    let mut rows = chart.equation.try_clone()?;
    (0..n).for_each(|j| taylor_shift(field, &mut rows.row_mut(j)[..=n - j], x));
    let mut series = Buffer::with_capacity(precision + 1)?;
    series.push(y)?;
    for halvings in (0..precision.next_power_of_two().ilog2()).rev() {
        let (known, len) = (series.len(), precision.div_ceil(1 << halvings));
        let (mut value, mut slope) = (Buffer::from_slice(&[1])?, Buffer::new());
        for j in (0..n).rev() {
            slope = product::low(field, &slope, &series, len - known)?;
            field.axpy(&mut slope, 1, &value);
            value = product::low(field, &value, &series, len)?;
            field.axpy(&mut value, 1, rows.row(j));
        }
        field.negate(&mut slope);
        let inverse = product::inverse_series(field, &slope, len - known)?;
        series.extend_from_slice(&product::low(field, &value[known..], &inverse, len - known)?)?;
    }
    Ok(series)
}
