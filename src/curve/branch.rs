//! Functions on a curve, known by a power series at one smooth point and the value at another.
//!
//! Such a sample is `precision` coefficients followed by that value. A function whose series
//! vanishes to a higher order than its degree allows is zero, so samples decide identities.

use super::chart::Chart;
use crate::control::{Control, Interruptible, Stage, WorkCounter, unobserved};
use crate::error::Result;
use crate::field::{Field, MatrixView};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::approximant::shift_up;
use crate::poly::{pascal, product};

/// Six in ten vertical lines hold a point, so this many fail only in a tiny field.
const LINES: u64 = 200;

#[derive(Debug)]
pub(crate) struct Branch {
    field: Field,
    /// x is `abscissae[0] + t` at the first point.
    abscissae: [u64; 2],
    y: Buffer<u64>,
}

impl Branch {
    /// Expands the curve at random points, if it has two with tangents that are not vertical.
    pub fn find(
        chart: &Chart,
        precision: usize,
        control: &mut Control<'_>,
    ) -> Result<Option<Self>> {
        let field = &chart.field;
        let (start, mut points) = (field.random(control.random()), Buffer::new());
        for x in (0..LINES.min(field.prime())).map(|k| field.add(start, k)) {
            control.report(Stage::Adjoints, 0, 0)?;
            let fibre = chart.fibre(x)?;
            let slope = fibre.derivative(field)?;
            let simple = fibre.roots(field)?.into_iter().filter(|&y| slope.evaluate(field, y) != 0);
            points.extend(simple.map(|y| [x, y]))?;
            if let [first, second, ..] = points[..] {
                let mut y = expand(chart, first, precision, control.counter(Stage::Adjoints))?;
                y.push(second[1])?;
                return Ok(Some(Self { field: *field, abscissae: [first[0], second[0]], y }));
            }
        }
        Ok(None)
    }

    pub fn precision(&self) -> usize {
        self.y.len() - 1
    }

    /// The length of each power series in a sample, and the x at which it is taken.
    pub(super) fn expansions(&self) -> [(usize, u64); 2] {
        [(self.precision(), self.abscissae[0]), (1, self.abscissae[1])]
    }

    /// The samples of x, y and 1.
    pub fn coordinates(&self) -> Fallible<Matrix> {
        let mut samples =
            Matrix::from_rows(self.y.len(), [&[self.abscissae[0], 1], &self.y[..], &[1]])?;
        (samples[(0, self.precision())], samples[(2, self.precision())]) = (self.abscissae[1], 1);
        Ok(samples)
    }

    pub fn mul(
        &self,
        a: &[u64],
        b: &[u64],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Buffer<u64>> {
        let last = self.precision();
        let mut sample = product::window_with(&self.field, a, b, 0..last + 1, counter)?;
        sample[last] = self.field.mul(a[last], b[last]);
        Ok(sample)
    }

    /// The inverse of a function that vanishes at neither point.
    pub fn inverse(&self, a: &[u64]) -> Fallible<Option<Buffer<u64>>> {
        let last = self.precision();
        if a[0] == 0 || a[last] == 0 {
            return Ok(None);
        }
        let mut sample =
            unobserved(|counter| product::inverse_series(&self.field, a, last + 1, counter))?;
        sample[last] = self.field.inv(a[last]);
        Ok(Some(sample))
    }

    /// Writes x times a function.
    pub fn times_x(&self, a: &[u64], out: &mut [u64]) {
        let last = self.precision();
        shift_up(a, out);
        self.field.axpy(&mut out[..last], self.abscissae[0], a);
        out[last] = self.field.mul(self.abscissae[1], a[last]);
    }

    /// The samples of 1, y, y^2, and so on.
    pub fn powers_of_y(&self, count: usize, counter: &WorkCounter<'_>) -> Interruptible<Matrix> {
        let mut powers = Matrix::from_rows(self.y.len(), [self.coordinates()?.row(2)])?;
        for j in 1..count {
            powers.push_row(&self.mul(powers.row(j - 1), &self.y, counter)?)?;
        }
        Ok(powers)
    }
}

/// The series of y at a point, one coefficient at a time.
///
/// With the point as the origin of t and v, the coefficient m of v^j depends for j > 1 only on the
/// earlier coefficients of v. So the coefficient m of F is linear in that of v.
fn expand(
    chart: &Chart,
    [x, y]: [u64; 2],
    precision: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<u64>> {
    let (field, n, size) = (&chart.field, chart.degree(), chart.degree() + 1);
    let in_t = chart.equation.mul_with(field, &pascal(field, size, x)?, counter)?;
    // Entry (n - i, j) is the coefficient of t^i v^j.
    let moved = Matrix::from_fn(size, size, |i, j| in_t[(j, n - i)])?;
    drop(in_t);
    let moved = moved.mul_with(field, &pascal(field, size, y)?, counter)?;
    let factor = field.neg(field.inv(moved[(n, 1)]));
    // Entry (m, j) is the coefficient m of v^j.
    let mut table = Matrix::zero_with(precision, size, counter)?;
    table[(0, 0)] = 1;
    let mut backwards = Buffer::with_capacity(precision + 1)?;
    backwards.resize(precision, y)?;
    for m in 1..precision {
        let (earlier, row) = table.entries_mut().split_at_mut(m * size);
        let (left, reach) = (MatrixView::rows(&backwards[precision - m..], 0), m.min(n));
        let right = MatrixView { start: size + 1, ..MatrixView::rows(earlier, size) };
        field.add_product((&mut row[2..], 0), left, right, [1, m - 1, reach - 1]);
        let (equation, powers) = (moved.entries(), table.entries());
        let rest = field.dot(&equation[(n - reach) * size..], &powers[(m - reach) * size..]);
        table[(m, 1)] = field.mul(factor, rest);
        backwards[precision - 1 - m] = table[(m, 1)];
        counter.add((m + size) * size)?;
    }
    backwards.reverse();
    Ok(backwards)
}
