//! Functions on a curve, known by a power series at one smooth point and the value at another.
//!
//! Such a sample is `precision` coefficients followed by that value. A function whose series
//! vanishes to a higher order than its degree allows is zero, so samples decide identities.

use super::chart::Chart;
use crate::control::{Control, Pulse, Stage};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::approximant::shift_up;
use crate::poly::{product, taylor_shift};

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
                let mut y = control
                    .pulsing(Stage::Adjoints, |pulse| expand(chart, first, precision, pulse))?;
                y.push(second[1])?;
                return Ok(Some(Self { field: *field, abscissae: [first[0], second[0]], y }));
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

    pub fn mul(&self, a: &[u64], b: &[u64], pulse: &mut Pulse<'_>) -> Fallible<Buffer<u64>> {
        let last = self.precision();
        let mut sample = product::window_with(&self.field, a, b, 0..last + 1, pulse)?;
        sample[last] = self.field.mul(a[last], b[last]);
        Ok(sample)
    }

    /// The inverse of a function that vanishes at neither point.
    pub fn inverse(&self, a: &[u64]) -> Fallible<Option<Buffer<u64>>> {
        let last = self.precision();
        if a[0] == 0 || a[last] == 0 {
            return Ok(None);
        }
        let mut sample = product::inverse_series(&self.field, a, last + 1, &mut Pulse::none())?;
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
    pub fn powers_of_y(&self, count: usize, pulse: &mut Pulse<'_>) -> Fallible<Matrix> {
        let mut powers = Matrix::from_rows(self.y.len(), [self.coordinates()?.row(2)])?;
        (1..count)
            .try_for_each(|j| powers.push_row(&self.mul(powers.row(j - 1), &self.y, pulse)?))?;
        Ok(powers)
    }
}

/// The series of y at a point, by Newton's iteration.
fn expand(
    chart: &Chart,
    [x, y]: [u64; 2],
    precision: usize,
    pulse: &mut Pulse<'_>,
) -> Fallible<Buffer<u64>> {
    let (field, n) = (&chart.field, chart.degree());
    let mut rows = chart.equation.try_clone()?;
    for j in 0..n {
        taylor_shift(field, &mut rows.row_mut(j)[..=n - j], x);
        pulse.beat(n * n)?;
    }
    let mut series = Buffer::with_capacity(precision + 1)?;
    series.push(y)?;
    for halvings in (0..precision.next_power_of_two().ilog2()).rev() {
        let (known, len) = (series.len(), precision.div_ceil(1 << halvings));
        let (mut value, mut slope) = (Buffer::from_slice(&[1])?, Buffer::new());
        for j in (0..n).rev() {
            slope = product::low(field, &slope, &series, len - known)?;
            field.axpy(&mut slope, 1, &value);
            value = product::window_with(field, &value, &series, 0..len, pulse)?;
            field.axpy(&mut value, 1, rows.row(j));
        }
        field.negate(&mut slope);
        let inverse = product::inverse_series(field, &slope, len - known, pulse)?;
        series.extend_from_slice(&product::low(field, &value[known..], &inverse, len - known)?)?;
    }
    Ok(series)
}
