//! Printed polynomials, with what a script needs to define them.

use planarmap::poly::sparse::Order;
use std::fmt::Display;
use std::io::{self, Write};
use std::rc::Rc;

/// A polynomial's text, or what prints it on demand: the text of a basis can be several times as
/// large as all that its computation took.
pub type Printed = Rc<dyn Display>;

fn from_strings(texts: Vec<String>) -> Vec<Printed> {
    texts.into_iter().map(|text| Rc::new(text) as Printed).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coefficients {
    Modulo(u64),
    Rationals,
    Reals,
}

/// What the polynomials are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListKind {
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
    pub(super) kind: ListKind,
    pub(super) variables: Vec<String>,
    pub(super) order: Order,
    /// One row, unless it is a module.
    pub(super) rows: Vec<Vec<Printed>>,
}

impl List {
    /// `name` is what a script calls it.
    pub fn new(
        name: &str,
        kind: ListKind,
        variables: &[impl AsRef<str>],
        polynomials: Vec<String>,
    ) -> Self {
        Self::of_printed(name, kind, variables, from_strings(polynomials))
    }

    pub fn of_printed(
        name: &str,
        kind: ListKind,
        variables: &[impl AsRef<str>],
        polynomials: Vec<Printed>,
    ) -> Self {
        let variables = variables.iter().map(|name| name.as_ref().to_owned()).collect();
        // The zero ideal has an empty basis, and an empty output could not be read back.
        let row =
            if polynomials.is_empty() { from_strings(vec!["0".to_owned()]) } else { polynomials };
        Self { name: name.to_owned(), kind, variables, order: Order::Grevlex, rows: vec![row] }
    }

    pub fn module(name: &str, variables: &[impl AsRef<str>], rows: Vec<Vec<String>>) -> Self {
        let rows = rows.into_iter().map(from_strings).collect();
        Self { rows, ..Self::new(name, ListKind::Module, variables, Vec::new()) }
    }

    #[must_use]
    pub fn in_order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// The texts of the first row.
    pub(super) fn texts(&self) -> Vec<String> {
        self.rows[0].iter().map(Printed::to_string).collect()
    }

    /// A line for each polynomial, or for each vector.
    pub(super) fn write_plain(&self, out: &mut dyn Write) -> io::Result<()> {
        let separator = if self.kind == ListKind::Module { ", " } else { "\n" };
        for row in &self.rows {
            for (at, polynomial) in row.iter().enumerate() {
                write!(out, "{}{polynomial}", if at == 0 { "" } else { separator })?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
