//! A curve in random affine coordinates.

use super::Curve;
use crate::control::{Control, Stage, WorkCounter};
use crate::error::{Result, error};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::{Form, Poly, Substitution};

/// An equation F(x, y) that is monic in y: the centre of projection to x is off the curve.
#[derive(Debug)]
pub(crate) struct Chart {
    pub field: Field,
    /// The given coordinates in terms of (x, y, 1).
    pub change: Substitution,
    /// Entry (j, i) is the coefficient of x^i y^j.
    pub equation: Matrix,
}

impl Chart {
    /// A random chart, unless the choice was singular or put the centre on the curve.
    pub fn random(curve: &Curve, control: &mut Control<'_>) -> Result<Option<Self>> {
        let change = random_change(curve.field(), control);
        Self::with_change(curve, change, control)
    }

    /// The chart of a given change, unless that is singular or puts the centre on the curve.
    pub fn with_change(
        curve: &Curve,
        change: Substitution,
        control: &mut Control<'_>,
    ) -> Result<Option<Self>> {
        let (field, n) = (*curve.field(), curve.degree());
        let moved = curve.equation().substitute_with(
            &field,
            &change,
            control.counter(Stage::SingularPoints),
        )?;
        let Some(mut form) = moved.filter(|form| form[[0, n, 0]] != 0) else { return Ok(None) };
        form.scale(&field, field.inv(form[[0, n, 0]]));
        let entry = |j, i| n.checked_sub(i + j).map_or(0, |k| form[[i, j, k]]);
        Ok(Some(Self { field, change, equation: Matrix::from_fn(n + 1, n + 1, entry)? }))
    }

    pub fn degree(&self) -> usize {
        self.equation.height() - 1
    }

    /// The coefficient of y^j, a polynomial in x.
    pub fn row(&self, j: usize) -> &[u64] {
        &self.equation.row(j)[..=self.degree() - j]
    }

    /// F as a polynomial in y over the polynomials in x.
    pub fn rows(&self) -> Fallible<Buffer<Poly>> {
        Buffer::try_collect((0..=self.degree()).map(|j| Poly::from_slice(self.row(j))))
    }

    /// F on a vertical line, a polynomial in y.
    pub fn fibre(&self, x: u64) -> Fallible<Poly> {
        self.combine_columns(&Buffer::collect(self.field.powers(x).take(self.degree() + 1))?)
    }

    /// The polynomial in y that results when each power of x is replaced by its weight.
    pub(super) fn combine_columns(&self, weights: &[u64]) -> Fallible<Poly> {
        Buffer::collect((0..=self.degree()).map(|j| self.field.dot(self.row(j), weights)))
            .map(Poly::new)
    }
}

/// A uniform matrix, which may be singular.
pub(crate) fn random_change(field: &Field, control: &mut Control<'_>) -> Substitution {
    [[0; 3]; 3].map(|row| row.map(|_| field.random(control.random())))
}

/// A form in the coordinates of a chart with this `change`, in the given coordinates.
pub(crate) fn restore(
    field: &Field,
    change: &Substitution,
    form: &Form,
    counter: &WorkCounter<'_>,
) -> Result<Form> {
    let singular = || error!(Internal, "the chart is singular");
    let back = Matrix::from_fn(3, 3, |i, j| change[i][j])?.inverse(field)?.ok_or_else(singular)?;
    let back = [0, 1, 2].map(|i| [0, 1, 2].map(|j| back[(i, j)]));
    form.substitute_with(field, &back, counter)?.ok_or_else(singular)
}

/// The derivative by y of a polynomial given by its rows.
pub(super) fn y_derivative(field: &Field, rows: &[Poly]) -> Fallible<Buffer<Poly>> {
    let scaled = |(row, j): (&Poly, u64)| Ok(row.try_clone()?.scaled(field, field.reduce(j)));
    Buffer::try_collect(rows.iter().zip(0..).skip(1).map(scaled))
}
