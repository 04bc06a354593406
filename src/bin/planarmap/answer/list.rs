//! Printed polynomials, with what a script needs to define them.

use planarmap::poly::sparse::Order;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coefficients {
    Modulo(u64),
    Rationals,
    Reals,
}

/// What the polynomials are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Curve {
        degree: usize,
    },
    Map,
    /// The generators of an ideal.
    Ideal,
    /// Any other list.
    Sequence,
    /// Vectors, a row each.
    Module,
}

pub struct List {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) variables: Vec<String>,
    pub(super) order: Order,
    /// One row, unless it is a module.
    pub(super) rows: Vec<Vec<String>>,
}

impl List {
    /// `name` is what a script calls it.
    pub fn new(
        name: &str,
        shape: Shape,
        variables: &[impl AsRef<str>],
        polynomials: Vec<String>,
    ) -> Self {
        let variables = variables.iter().map(|name| name.as_ref().to_owned()).collect();
        // The zero ideal has an empty basis, and an empty output could not be read back.
        let row = if polynomials.is_empty() { vec!["0".to_owned()] } else { polynomials };
        Self { name: name.to_owned(), shape, variables, order: Order::Grevlex, rows: vec![row] }
    }

    pub fn module(name: &str, variables: &[impl AsRef<str>], rows: Vec<Vec<String>>) -> Self {
        Self { rows, ..Self::new(name, Shape::Module, variables, Vec::new()) }
    }

    #[must_use]
    pub fn in_order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// A line for each polynomial, or for each vector.
    pub(super) fn plain(&self) -> String {
        let separator = if self.shape == Shape::Module { ", " } else { "\n" };
        self.rows.iter().map(|row| row.join(separator) + "\n").collect()
    }
}
