//! Arithmetic on ternary forms over a prime field.

use super::form::calculus::{self, Ring};
use super::form::{monomial_count, monomial_index, monomials};
use super::{Form, product};
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// A linear change of coordinates: variable i becomes the combination of the variables by row i.
pub type Substitution = [[u64; 3]; 3];

impl Form {
    /// The value at a point.
    pub fn evaluate(&self, field: &Field, [x, y, z]: [u64; 3]) -> Fallible<u64> {
        let mut monomials = Buffer::with_capacity(self.degree() + 1)?;
        let mut value = 0;
        for (row, last) in (0..=self.degree()).zip(field.powers(z)) {
            field.scale(&mut monomials, y);
            monomials.push(last)?;
            value = field.mul_add(value, x, field.dot(self.row(row), &monomials));
        }
        Ok(value)
    }

    /// The partial derivative by variable 0, 1 or 2. That of a constant is the constant 0.
    pub fn derivative(&self, field: &Field, variable: usize) -> Fallible<Self> {
        calculus::derivative(field, self, variable)
    }

    /// The three partial derivatives.
    pub fn gradient(&self, field: &Field) -> Fallible<[Self; 3]> {
        calculus::gradient(field, self)
    }

    /// Multiplies by a constant.
    pub fn scale(&mut self, field: &Field, factor: u64) {
        field.scale(self.coefficients_mut(), factor);
    }

    /// The first nonzero coefficient, and 0 for zero.
    pub fn lead(&self) -> u64 {
        self.coefficients().iter().copied().find(|&c| c != 0).unwrap_or(0)
    }

    /// Adds `factor * other`, which has the same degree.
    pub fn add_multiple(&mut self, field: &Field, factor: u64, other: &Self) {
        assert_eq!(self.degree(), other.degree());
        field.axpy(self.coefficients_mut(), factor, other.coefficients());
    }

    /// The nonzero constant c with `self = c * other`, if both are nonzero and there is one.
    pub fn ratio(&self, field: &Field, other: &Self) -> Option<u64> {
        let ratio = field.div(self.lead(), other.lead());
        let mut pairs = self.coefficients().iter().zip(other.coefficients());
        let is_multiple = ratio != 0 && pairs.all(|(&a, &b)| a == field.mul(ratio, b));
        (is_multiple && self.degree() == other.degree()).then_some(ratio)
    }

    /// The product, by Kronecker's substitution.
    pub fn mul(&self, field: &Field, other: &Self) -> Fallible<Self> {
        let degree = self.degree() + other.degree();
        let stride = degree + 1;
        let spread = |form: &Self| -> Fallible<_> {
            let mut spread = Buffer::filled(form.degree() * (stride + 1) + 1, 0)?;
            for row in 0..=form.degree() {
                spread[row * stride..][..=row].copy_from_slice(form.row(row));
            }
            Ok(spread)
        };
        let spread = product::low(field, &spread(self)?, &spread(other)?, stride * stride)?;
        Self::from_fn(degree, |[_, j, k]| spread[(j + k) * stride + k])
    }

    /// Writes the coefficients of the product with a monomial into zeros.
    pub(crate) fn write_shifted(&self, [_, j, k]: [usize; 3], out: &mut [u64]) {
        for row in 0..=self.degree() {
            out[monomial_index([0, row + j, k])..][..=row].copy_from_slice(self.row(row));
        }
    }

    /// The rows that span the ideal of some forms in a degree: Macaulay's matrix.
    pub(crate) fn multiples(forms: &[Self], degree: usize) -> Fallible<Matrix> {
        let low_enough = forms.iter().filter(|form| form.degree() <= degree);
        let products =
            low_enough.flat_map(|form| monomials(degree - form.degree()).map(move |m| (form, m)));
        let mut rows = Matrix::zero(products.clone().count(), monomial_count(degree))?;
        for (i, (form, monomial)) in products.enumerate() {
            form.write_shifted(monomial, rows.row_mut(i));
        }
        Ok(rows)
    }

    /// The form after a linear change of coordinates, unless the change is singular.
    pub fn substitute(&self, field: &Field, change: &Substitution) -> Fallible<Option<Self>> {
        unobserved(|counter| self.substitute_with(field, change, counter))
    }

    pub(crate) fn substitute_with(
        &self,
        field: &Field,
        change: &Substitution,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        // Gauss-Jordan elimination writes the change as shears followed by a diagonal.
        let (mut form, mut rest) = (self.try_clone()?, *change);
        let mut shear = |rest: &mut Substitution, target: usize, source: usize, factor: u64| {
            let row = rest[source];
            field.axpy(&mut rest[target], field.neg(factor), &row);
            form.shear(field, [target, source], factor, counter)
        };
        for column in 0..3 {
            let Some(pivot) = (column..3).find(|&i| rest[i][column] != 0) else { return Ok(None) };
            if pivot != column {
                shear(&mut rest, column, pivot, 1)?;
            }
            for i in (0..3).filter(|&i| i != column) {
                if rest[i][column] != 0 {
                    let factor = field.div(rest[i][column], rest[column][column]);
                    shear(&mut rest, i, column, factor)?;
                }
            }
        }
        let powers = |i: usize| Buffer::collect(field.powers(rest[i][i]).take(self.degree() + 1));
        let [x, y, z] = super::form::triple(powers)?;
        for (c, [i, j, k]) in form.coefficients_mut().iter_mut().zip(monomials(self.degree())) {
            *c = field.mul(field.mul(*c, x[i]), field.mul(y[j], z[k]));
        }
        Ok(Some(form))
    }

    /// For each power of the third variable, lets `change` edit the coefficients of the binary
    /// form in `rising` and `falling`, by ascending powers of `rising`.
    pub(super) fn edit_lines(
        &mut self,
        rising: usize,
        falling: usize,
        counter: &WorkCounter<'_>,
        mut change: impl FnMut(&mut [u64]),
    ) -> Interruptible<()> {
        let mut line = Buffer::filled(self.degree() + 1, 0)?;
        for degree in 0..=self.degree() {
            let (line, third) = (&mut line[..=degree], self.degree() - degree);
            let exponents = |power: usize| {
                let mut exponents = [third; 3];
                (exponents[rising], exponents[falling]) = (power, degree - power);
                exponents
            };
            line.iter_mut().enumerate().for_each(|(power, c)| *c = self[exponents(power)]);
            change(line);
            counter.add(2 * degree * degree)?;
            line.iter().enumerate().for_each(|(power, &c)| self[exponents(power)] = c);
        }
        Ok(())
    }
}

/// The determinant of three rows of forms. The forms within a row have one degree.
pub fn determinant(field: &Field, rows: [&[Form; 3]; 3]) -> Fallible<Form> {
    calculus::determinant(field, rows)
}

impl Ring for Field {
    type Element = u64;

    fn one(&self) -> u64 {
        1
    }

    fn negative(&self, a: &u64) -> u64 {
        self.neg(*a)
    }

    #[inline]
    fn times(&self, a: &u64, count: usize) -> u64 {
        self.mul(*a, self.reduce(count as u64))
    }

    fn accumulate(&self, sum: &mut u64, a: &u64, b: &u64) -> Fallible<()> {
        *sum = self.mul_add(*a, *b, *sum);
        Ok(())
    }

    fn accumulate_forms(&self, sum: &mut Form, a: &Form, b: &Form) -> Fallible<()> {
        sum.add_multiple(self, 1, &a.mul(self, b)?);
        Ok(())
    }
}
