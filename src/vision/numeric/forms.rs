//! Arithmetic on forms with floating-point coefficients.
//!
//! *Weighted* coordinates refer to the monomials times the square roots of their multinomial
//! coefficients. Their length does not change when the variables are rotated.

use super::{Dense, Mat3, dot, sqrt};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::calculus::{self, Ring};
use crate::poly::form::{Form, monomial_count, monomial_index, monomials, triple};
use core::array::from_fn;
use core::ops::{Add, Mul};

/// A real or complex number.
pub trait Scalar:
    Copy + From<f64> + Add<Output = Self> + Mul<Output = Self> + Mul<f64, Output = Self>
{
}
impl Scalar for f64 {}
impl Scalar for super::Complex {}

/// Beyond the degree of every form that this layer weights.
const FACTORIALS: [f64; 32] = {
    let (mut table, mut n) = ([1.0; 32], 2);
    while n < table.len() {
        table[n] = table[n - 1] * n as f64;
        n += 1;
    }
    table
};

#[inline]
pub fn weight([i, j, k]: [usize; 3]) -> f64 {
    sqrt(FACTORIALS[i + j + k] / (FACTORIALS[i] * FACTORIALS[j] * FACTORIALS[k]))
}

pub fn weights(degree: usize) -> Fallible<Buffer<f64>> {
    Buffer::collect(monomials(degree).map(weight))
}

pub fn weighted(form: &Form<f64>) -> impl Iterator<Item = f64> + Clone {
    form.terms().map(|(exponents, c)| c / weight(exponents))
}

pub fn from_weighted(degree: usize, coordinates: &[f64]) -> Fallible<Form<f64>> {
    Form::from_fn(degree, |e| coordinates[monomial_index(e)] * weight(e))
}

/// The inner product of weighted coordinates.
pub fn inner(a: &Form<f64>, b: &Form<f64>) -> f64 {
    weighted(a).zip(weighted(b)).map(|(a, b)| a * b).sum()
}

pub fn norm(form: &Form<f64>) -> f64 {
    sqrt(inner(form, form))
}

/// The place of the product of two monomials.
#[inline]
pub fn product_index(a: [usize; 3], b: [usize; 3]) -> usize {
    monomial_index(from_fn(|i| a[i] + b[i]))
}

/// The exponents of one variable.
pub fn variable(which: usize) -> [usize; 3] {
    from_fn(|i| usize::from(i == which))
}

/// Writes the value of each monomial of a degree to the start of `values`.
#[inline]
pub fn monomial_values<T: Scalar>(degree: usize, [s, t, u]: [T; 3], values: &mut [T]) {
    values[0] = T::from(1.0);
    for row in 1..=degree {
        let (old, new) = values.split_at_mut(monomial_count(row - 1));
        let previous = &old[old.len() - row..];
        new.iter_mut().zip(previous).for_each(|(new, &old)| *new = old * t);
        new[row] = previous[row - 1] * u;
        old.iter_mut().for_each(|value| *value = *value * s);
    }
}

/// The values of the weighted monomials.
pub fn basis_values<T: Scalar>(degree: usize, point: [T; 3]) -> Fallible<Buffer<T>> {
    let mut values = Buffer::filled(monomial_count(degree), T::from(0.0))?;
    monomial_values(degree, point, &mut values);
    values.iter_mut().zip(monomials(degree)).for_each(|(value, e)| *value = *value * weight(e));
    Ok(values)
}

/// The gradients of the weighted monomials.
pub fn basis_gradients<T: Scalar>(degree: usize, point: [T; 3]) -> Fallible<Buffer<[T; 3]>> {
    let mut gradients = Buffer::filled(monomial_count(degree), [T::from(0.0); 3])?;
    for (e, &value) in monomials(degree - 1).zip(&basis_values(degree - 1, point)?) {
        for a in 0..3 {
            gradients[product_index(e, variable(a))][a] =
                value * sqrt((degree * (e[a] + 1)) as f64);
        }
    }
    Ok(gradients)
}

pub fn evaluate<T: Scalar>(form: &Form<f64>, [s, t, u]: [T; 3]) -> T {
    let (mut total, mut rest) = (T::from(0.0), form.coefficients());
    for len in 1..=form.degree() + 1 {
        let (mut sum, mut power) = (T::from(0.0), T::from(1.0));
        for &c in &rest[..len] {
            (sum, power) = (sum * t + power * c, power * u);
        }
        (total, rest) = (total * s + sum, &rest[len..]);
    }
    total
}

/// The ring of `f64`.
pub struct Floats;

impl Ring for Floats {
    type Element = f64;

    fn one(&self) -> f64 {
        1.0
    }

    #[inline]
    fn negative(&self, a: &f64) -> f64 {
        -a
    }

    #[inline]
    fn times(&self, a: &f64, count: usize) -> f64 {
        a * count as f64
    }

    #[inline]
    fn accumulate(&self, sum: &mut f64, a: &f64, b: &f64) -> Fallible<()> {
        *sum += a * b;
        Ok(())
    }
}

pub fn gradient(form: &Form<f64>) -> Fallible<[Form<f64>; 3]> {
    calculus::gradient(&Floats, form)
}

/// The determinant of a matrix of forms of one degree.
pub fn determinant(rows: &[[Form<f64>; 3]; 3]) -> Fallible<Form<f64>> {
    calculus::determinant(&Floats, rows.each_ref())
}

pub fn jacobian_determinant(forms: &[Form<f64>; 3]) -> Fallible<Form<f64>> {
    calculus::jacobian(&Floats, forms)
}

/// `a + factor * b`
pub fn sum(a: &Form<f64>, factor: f64, b: &Form<f64>) -> Fallible<Form<f64>> {
    Form::from_fn(a.degree(), |e| a[e] + factor * b[e])
}

pub fn combination(forms: &[Form<f64>; 3], weights: [f64; 3]) -> Fallible<Form<f64>> {
    Form::from_fn(forms[0].degree(), |e| (0..3).map(|k| weights[k] * forms[k][e]).sum())
}

/// The map p ↦ matrix·F(p).
pub fn transform(matrix: &Mat3, forms: &[Form<f64>; 3]) -> Fallible<[Form<f64>; 3]> {
    triple(|k| combination(forms, matrix.0[k].0))
}

/// The change of variables p ↦ matrix·p on forms of one degree.
pub struct Substitution(Dense);

impl Substitution {
    pub fn new(degree: usize, matrix: &Mat3) -> Fallible<Self> {
        let images = calculus::substitution(&Floats, degree, &matrix.0.map(|row| row.0))?;
        let count = monomial_count(degree);
        Ok(Self(Dense::from_fn(count, count, |to, from| images[from * count + to])?))
    }

    pub fn apply(&self, form: &Form<f64>) -> Fallible<Form<f64>> {
        Form::from_fn(form.degree(), |e| dot(&self.0[monomial_index(e)], form.coefficients()))
    }
}

/// The map p ↦ F(matrix·p).
pub fn substitute(forms: &[Form<f64>; 3], matrix: &Mat3) -> Fallible<[Form<f64>; 3]> {
    let substitution = Substitution::new(forms[0].degree(), matrix)?;
    triple(|k| substitution.apply(&forms[k]))
}
