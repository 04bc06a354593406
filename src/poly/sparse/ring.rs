//! Polynomial rings over a prime field, and their monomial orders.

use crate::error::{Result, error};
use crate::field::Field;
use core::cmp::Ordering;

/// The exponent of one variable. A result that needs a larger one is an error.
pub type Exponent = u16;

/// The most variables that a [`Ring`] can have.
pub const MAX_VARIABLES: usize = 4096;

/// A monomial order. In each, the first variable is the largest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// By degree, then reverse lexicographic.
    #[default]
    Grevlex,
    /// Lexicographic.
    Lex,
    /// Grevlex on this many first variables, with ties broken by grevlex on the others.
    Elimination(usize),
}

impl Order {
    /// Compares two monomials, given by their exponents.
    pub(crate) fn compare(self, a: &[Exponent], b: &[Exponent]) -> Ordering {
        let grevlex = |a: &[Exponent], b: &[Exponent]| {
            degree(a).cmp(&degree(b)).then_with(|| b.iter().rev().cmp(a.iter().rev()))
        };
        match self {
            Self::Grevlex => grevlex(a, b),
            Self::Lex => a.cmp(b),
            Self::Elimination(k) => {
                grevlex(&a[..k], &b[..k]).then_with(|| grevlex(&a[k..], &b[k..]))
            }
        }
    }
}

/// The total degree of a monomial.
pub(crate) fn degree(exponents: &[Exponent]) -> usize {
    exponents.iter().map(|&e| usize::from(e)).sum()
}

/// A total degree that is low enough for Gröbner bases, where it is held like an exponent.
pub(crate) fn checked_degree(degree: usize) -> Result<Exponent> {
    Exponent::try_from(degree).map_err(|_| {
        let limit = Exponent::MAX;
        error!(LimitExceeded, "exponent overflow: the degree {degree} is above the limit {limit}")
    })
}

/// A polynomial ring: a field, a number of variables and a monomial order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ring {
    field: Field,
    variables: usize,
    order: Order,
}

impl Ring {
    /// The ring with 1 to [`MAX_VARIABLES`] variables.
    pub fn new(field: Field, variables: usize, order: Order) -> Result<Self> {
        if variables == 0 {
            return Err(error!(InvalidInput, "a ring needs at least one variable"));
        }
        if variables > MAX_VARIABLES {
            return Err(error!(
                LimitExceeded,
                "a ring can have at most {MAX_VARIABLES} variables, not {variables}"
            ));
        }
        match order {
            Order::Elimination(count) if count > variables => {
                Err(error!(InvalidInput, "cannot eliminate {count} of {variables} variables"))
            }
            _ => Ok(Self { field, variables, order }),
        }
    }

    /// The field of coefficients.
    pub const fn field(&self) -> &Field {
        &self.field
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The order of the terms of each polynomial.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The grevlex ring over the same field with this many variables.
    pub(crate) fn graded(&self, variables: usize) -> Result<Self> {
        Self::new(self.field, variables, Order::Grevlex)
    }

    /// Fails, naming the difference, unless `other` is this ring.
    pub(crate) fn require_same(&self, other: Self) -> Result<()> {
        if *self == other {
            return Ok(());
        }
        let [(p, m, a), (q, n, b)] =
            [*self, other].map(|r| (r.field.prime(), r.variables, r.order));
        Err(error!(
            InvalidInput,
            "the rings differ: {m} variables modulo {p} in {a:?} order, and {n} modulo {q} in {b:?}"
        ))
    }
}
