//! Sums, derivatives, values and changes of ring.

use super::ring::degree;
use super::{Exponent, Order, Polynomial, Ring};
use crate::control::Random;
use crate::error::{Result, error};
use crate::field::Field;
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use core::cmp::Ordering;

impl Polynomial {
    /// A constant, taken modulo the prime.
    pub fn constant(ring: Ring, value: u64) -> Result<Self> {
        Self::from_terms(ring, [(value, &*Buffer::filled(ring.variables(), 0)?)])
    }

    /// The variable with this index, counted from 0.
    pub fn variable(ring: Ring, index: usize) -> Result<Self> {
        let count = ring.variables();
        if index >= count {
            return Err(error!(InvalidInput, "there is no variable {index} among {count}"));
        }
        let exponents = Buffer::collect((0..count).map(|i| Exponent::from(i == index)))?;
        Self::from_terms(ring, [(1, &*exponents)])
    }

    /// A ternary form, in the grevlex ring of three variables.
    pub fn from_form(field: Field, form: &Form) -> Result<Self> {
        super::checked_degree(form.degree())?;
        let terms = form.terms().map(|(exponents, &c)| (c, exponents.map(|e| e as Exponent)));
        Self::from_terms(Ring::new(field, 3, Order::Grevlex)?, terms)
    }

    /// A polynomial in three variables, all of whose terms have this degree, as a dense form.
    pub(crate) fn to_form(&self, degree: usize) -> Fallible<Form> {
        let mut form = Form::zero(degree)?;
        for (coefficient, monomial) in self.terms() {
            form[[0, 1, 2].map(|variable| usize::from(monomial[variable]))] = coefficient;
        }
        Ok(form)
    }

    /// The linear form with these coefficients, which are residues.
    pub(crate) fn linear(
        ring: Ring,
        coefficients: impl IntoIterator<Item = u64>,
    ) -> Fallible<Self> {
        let mut form = Self::zero(ring);
        let mut exponents = Buffer::filled(ring.variables(), 0)?;
        for (variable, coefficient) in (0..ring.variables()).zip(coefficients) {
            exponents[variable] = 1;
            form.push(coefficient, &exponents)?;
            exponents[variable] = 0;
        }
        Ok(form)
    }

    /// A uniformly random linear form.
    pub(crate) fn random_linear(ring: Ring, random: &mut Random) -> Fallible<Self> {
        Self::linear(ring, core::iter::repeat_with(|| ring.field().random(random)))
    }

    /// The sum of two polynomials of one ring.
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.add_multiple(1, other)
    }

    /// The difference of two polynomials of one ring.
    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add_multiple(self.ring().field().neg(1), other)
    }

    fn add_multiple(&self, factor: u64, other: &Self) -> Result<Self> {
        let ring = self.ring();
        ring.require_same(other.ring())?;
        let field = ring.field();
        let mut sum = Self::zero(ring);
        let mut left = self.terms().peekable();
        for (coefficient, monomial) in other.terms() {
            let is = |wanted| {
                move |term: &(u64, &[Exponent])| ring.order().compare(term.1, monomial) == wanted
            };
            while let Some((coefficient, monomial)) = left.next_if(is(Ordering::Greater)) {
                sum.push(coefficient, monomial)?;
            }
            let same = left.next_if(is(Ordering::Equal)).map_or(0, |term| term.0);
            sum.push(field.mul_add(factor, coefficient, same), monomial)?;
        }
        left.try_for_each(|(coefficient, monomial)| sum.push(coefficient, monomial))?;
        Ok(sum)
    }

    /// The derivative by one variable.
    pub(crate) fn derivative(&self, variable: usize) -> Fallible<Self> {
        let field = *self.ring().field();
        let mut derivative = Self::zero(self.ring());
        let mut exponents = Buffer::filled(self.ring().variables(), 0)?;
        for (coefficient, monomial) in self.terms().filter(|term| term.1[variable] != 0) {
            exponents.copy_from_slice(monomial);
            exponents[variable] -= 1;
            derivative.push(
                field.mul(coefficient, field.reduce(monomial[variable].into())),
                &exponents,
            )?;
        }
        Ok(derivative)
    }

    /// The value at a point, which has one coordinate for each variable.
    pub fn evaluate(&self, point: &[u64]) -> Result<u64> {
        let (field, needed, given) = (*self.ring().field(), self.ring().variables(), point.len());
        if given != needed {
            return Err(error!(InvalidInput, "the point has {given} coordinates, not {needed}"));
        }
        Ok(self.terms().fold(0, |sum, (coefficient, monomial)| {
            let powers =
                point.iter().zip(monomial).map(|(&x, &e)| field.pow(field.reduce(x), e.into()));
            field.add(sum, powers.fold(coefficient, |product, power| field.mul(product, power)))
        }))
    }

    /// Whether all terms have one degree.
    pub fn is_homogeneous(&self) -> bool {
        self.terms().all(|(_, monomial)| degree(monomial) == degree(self.monomial(0)))
    }

    /// The polynomial of `ring` in which `rewrite(old, new)` has replaced each monomial.
    /// `new` starts as zeros, and the term is dropped if `rewrite` returns false.
    pub(crate) fn rewritten(
        &self,
        ring: Ring,
        mut rewrite: impl FnMut(&[Exponent], &mut [Exponent]) -> bool,
    ) -> Fallible<Self> {
        let mut image = Self::zero(ring);
        let mut exponents = Buffer::filled(ring.variables(), 0)?;
        for (coefficient, monomial) in self.terms() {
            exponents.fill(0);
            if rewrite(monomial, &mut exponents) {
                image.push(coefficient, &exponents)?;
            }
        }
        image.sorted()
    }

    /// The same polynomial in `ring`, with variable `from + i` renamed to `to + i`.
    /// The variables that this leaves without a name are set to 1.
    pub(crate) fn moved(&self, ring: Ring, from: usize, to: usize) -> Fallible<Self> {
        self.rewritten(ring, |old, new| {
            new[to..].iter_mut().zip(&old[from..]).for_each(|(new, old)| *new = *old);
            true
        })
    }

    /// The homogenization in `ring`, which has one more variable, the last.
    pub(crate) fn homogenized(&self, ring: Ring) -> Result<Self> {
        let total = super::ring::checked_degree(self.degree().unwrap_or(0))?;
        Ok(self.rewritten(ring, |old, new| {
            new[..old.len()].copy_from_slice(old);
            new[old.len()] = total - degree(old) as Exponent;
            true
        })?)
    }
}
