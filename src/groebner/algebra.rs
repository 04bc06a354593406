//! The quotient by an ideal with finitely many solutions, as a vector space, and the change of
//! order of Faugère, Gianni, Lazard and Mora (FGLM).

use super::dependence::{Dependence, Segment};
use super::{Ideal, divides, pass_over};
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::Poly;
use crate::poly::sparse::{Exponent, Order, Polynomial, Ring};

/// The most solutions, with multiplicity, for which the dense matrices are attempted.
const MAX_SOLUTIONS: usize = 1 << 15;

type Monomial = Buffer<Exponent>;

/// A monomial of small degree times a variable.
pub(crate) fn times_variable(monomial: &[Exponent], variable: usize) -> Fallible<Monomial> {
    let mut product = Buffer::from_slice(monomial)?;
    product[variable] += 1;
    Ok(product)
}

pub(super) struct Algebra<'a> {
    basis: &'a Ideal,
    /// The monomials that no lead divides, in ascending order. They are the vector space's basis.
    standard: Buffer<Monomial>,
    /// For each variable that was needed so far, its product with each standard monomial.
    products: Buffer<Buffer<Segment>>,
}

impl<'a> Algebra<'a> {
    /// The quotient by the reduced basis of a proper ideal with finitely many solutions.
    pub(super) fn new(basis: &'a Ideal, control: &mut Control) -> Result<Self> {
        let count = basis.ring.variables();
        let mut standard = Buffer::collect([Buffer::filled(count, 0)?])?;
        let mut done = 0;
        while done < standard.len() {
            // Each monomial is reached once, by way of its last variable.
            for variable in standard[done].iter().rposition(|&e| e != 0).unwrap_or(0)..count {
                let product = times_variable(&standard[done], variable)?;
                if !basis.leads().any(|lead| divides(lead, &product)) {
                    standard.push(product)?;
                }
            }
            done += 1;
            if standard.len() > MAX_SOLUTIONS {
                return Err(error!(
                    LimitExceeded,
                    "the ideal has more than {MAX_SOLUTIONS} solutions"
                ));
            }
            if done % 256 == 0 {
                control.report(Stage::GroebnerBasis, done, 0)?;
            }
        }
        standard.sort_unstable_by(|a, b| basis.ring.order().compare(a, b));
        Ok(Self { basis, standard, products: Buffer::collect((0..count).map(|_| Buffer::new()))? })
    }

    pub(super) fn dimension(&self) -> usize {
        self.standard.len()
    }

    fn place(&self, monomial: &[Exponent]) -> Option<usize> {
        self.standard
            .binary_search_by(|other| self.basis.ring.order().compare(other, monomial))
            .ok()
    }

    fn product_table(&self, variable: usize, control: &mut Control) -> Result<Buffer<Segment>> {
        let mut table = Buffer::with_capacity(self.dimension())?;
        let (mut border, mut places) = (Buffer::new(), Buffer::new());
        for monomial in &self.standard {
            let product = times_variable(monomial, variable)?;
            let place = self.place(&product);
            if place.is_none() {
                border.push(Polynomial::from_terms(self.basis.ring, [(1, &*product)])?)?;
                places.push(table.len())?;
            }
            table.push(Segment::unit(place.unwrap_or(0))?)?;
        }
        let mut vector = Buffer::filled(self.dimension(), 0)?;
        for (form, &at) in self.basis.normal_forms(&border, control)?.iter().zip(&places) {
            // Each term is found by bisection.
            pass_over(4 * form.len(), control)?;
            vector.fill(0);
            for (coefficient, place) in form.terms().filter_map(|(c, m)| Some((c, self.place(m)?)))
            {
                vector[place] = coefficient;
            }
            table[at] = Segment::of(&vector)?;
        }
        Ok(table)
    }

    fn multiply(
        &mut self,
        element: &[u64],
        variable: usize,
        control: &mut Control,
    ) -> Result<Buffer<u64>> {
        if self.products[variable].is_empty() {
            self.products[variable] = self.product_table(variable, control)?;
        }
        // This stands for the elimination that follows too, at a nanosecond an entry.
        control.counter(Stage::GroebnerBasis).add(self.dimension().saturating_pow(2))?;
        let mut product = Buffer::filled(self.dimension(), 0)?;
        for (row, &factor) in self.products[variable].iter().zip(element) {
            row.add_to(self.basis.ring.field(), &mut product, factor);
        }
        Ok(product)
    }

    /// The normal form of a polynomial in one variable, given with its constant first.
    pub(super) fn evaluate(
        &mut self,
        coefficients: &[u64],
        variable: usize,
        control: &mut Control,
    ) -> Result<Polynomial> {
        let ring = self.basis.ring;
        let mut value = Buffer::filled(self.dimension(), 0)?;
        for (done, &coefficient) in coefficients.iter().rev().enumerate() {
            if done % 16 == 15 {
                control.report(Stage::GroebnerBasis, done, coefficients.len())?;
            }
            value = self.multiply(&value, variable, control)?;
            value[0] = ring.field().add(value[0], coefficient);
        }
        Polynomial::from_terms(
            ring,
            value.iter().zip(&self.standard).rev().map(|(&c, m)| (c, &**m)),
        )
    }

    /// The minimal polynomial of a variable.
    pub(super) fn minimal_polynomial(
        &mut self,
        variable: usize,
        control: &mut Control,
    ) -> Result<Poly> {
        let line = Ring::new(*self.basis.ring.field(), 1, Order::Lex)?;
        let relations = self.relations(line, variable, control)?;
        let minimal = &relations.generators[0];
        let mut coefficients = Buffer::filled(usize::from(minimal.monomial(0)[0]) + 1, 0)?;
        minimal.terms().for_each(|(c, exponent)| coefficients[usize::from(exponent[0])] = c);
        Ok(Poly::new(coefficients))
    }

    /// The reduced basis, in `ring`, of the relations among the variables from `first` on.
    pub(super) fn relations(
        &mut self,
        ring: Ring,
        first: usize,
        control: &mut Control,
    ) -> Result<Ideal> {
        let mut dependence = Dependence::new(ring.field());
        let mut independent: Buffer<(Monomial, Buffer<u64>)> = Buffer::new();
        let mut basis: Buffer<Polynomial> = Buffer::new();
        // In descending order: a monomial, with the independent one and the variable that make it.
        let mut candidates: Buffer<(Monomial, usize, usize)> = Buffer::new();
        let mut monomial = Buffer::filled(ring.variables(), 0)?;
        let mut value = Buffer::collect((0..self.dimension()).map(|place| u64::from(place == 0)))?;
        loop {
            if let Some(relation) = dependence.relation(&value)? {
                let tail = relation.iter().zip(&independent).rev().map(|(&c, term)| (c, &*term.0));
                basis.push(Polynomial::from_terms(
                    ring,
                    [(1, &*monomial)].into_iter().chain(tail),
                )?)?;
                candidates.retain(|candidate| !divides(&monomial, &candidate.0));
            } else {
                for variable in 0..ring.variables() {
                    let product = times_variable(&monomial, variable)?;
                    let place =
                        candidates.binary_search_by(|c| ring.order().compare(&product, &c.0));
                    if let Err(place) = place
                        && !basis.iter().any(|element| divides(element.monomial(0), &product))
                    {
                        candidates.insert(place, (product, independent.len(), variable))?;
                    }
                }
                independent.push((monomial, value))?;
            }
            let Some((next, parent, variable)) = candidates.pop() else {
                return Ok(Ideal::of_reduced_basis(ring, basis));
            };
            if (independent.len() + basis.len()).is_multiple_of(16) {
                control.report(Stage::GroebnerBasis, independent.len(), self.dimension())?;
            }
            (monomial, value) =
                (next, self.multiply(&independent[parent].1, first + variable, control)?);
        }
    }
}
