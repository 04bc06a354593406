//! Graded Betti numbers and their table.

use super::{Ideal, f4};
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use crate::poly::sparse::{Polynomial, degree};
use core::fmt;

/// A random section makes polynomials dense, so it is tried only up to this many monomials.
const DENSE_MONOMIALS: usize = 200_000;

/// The graded Betti numbers of the quotient by a homogeneous ideal. It displays in Macaulay2's
/// layout, where column i and row r hold the generators of degree i + r at step i.
#[derive(Debug, PartialEq, Eq)]
pub struct BettiTable {
    /// The nonzero (step, degree, number).
    numbers: Buffer<(usize, usize, usize)>,
}

impl BettiTable {
    /// One more than the length of a minimal free resolution. It is 0 for the whole ring.
    pub fn columns(&self) -> usize {
        self.numbers.iter().map(|&(step, ..)| step + 1).max().unwrap_or(0)
    }

    /// One more than the regularity of the quotient. It is 0 for the whole ring.
    pub fn rows(&self) -> usize {
        self.numbers.iter().map(|&(step, degree, _)| degree - step + 1).max().unwrap_or(0)
    }

    /// The number of generators of a degree at a step of the resolution.
    pub fn get(&self, step: usize, degree: usize) -> usize {
        self.numbers.iter().find(|n| (n.0, n.1) == (step, degree)).map_or(0, |n| n.2)
    }

    /// The rank of the free module at a step.
    pub fn total(&self, step: usize) -> usize {
        self.numbers.iter().filter(|n| n.0 == step).map(|n| n.2).sum()
    }
}

impl fmt::Display for BettiTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps = 0..self.columns();
        let width = |step: usize| self.total(step).max(step).max(1).ilog10() as usize + 1;
        write!(out, "{:6}", "")?;
        steps.clone().try_for_each(|step| write!(out, " {step:>0$}", width(step)))?;
        write!(out, "\ntotal:")?;
        steps.clone().try_for_each(|step| write!(out, " {:>1$}", self.total(step), width(step)))?;
        (0..self.rows()).try_for_each(|row| {
            write!(out, "\n{row:>5}:")?;
            steps.clone().try_for_each(|step| match self.get(step, step + row) {
                0 => write!(out, " {:>1$}", ".", width(step)),
                number => write!(out, " {number:>0$}", width(step)),
            })
        })
    }
}

impl Ideal {
    /// The graded Betti numbers of the quotient by this ideal, which must be homogeneous.
    pub fn betti_table(&self, control: &mut Control) -> Result<BettiTable> {
        let graded = self.graded_basis(control)?;
        let mut basis =
            graded.homogeneous("a Betti table", control)?.without_free_variables(control)?;
        if basis.is_unit_basis() {
            return Ok(BettiTable { numbers: Buffer::new() });
        }
        // Cutting with a nonzerodivisor of degree 1 keeps the table, and halves the work.
        while let Some(section) = basis.regular_section(control)? {
            basis = section.without_free_variables(control)?;
        }
        Ok(BettiTable { numbers: f4::betti_numbers(basis.ring, &basis.generators, control)? })
    }

    /// Sets the variables that are in no lead of a basis to zero. They are a regular sequence.
    fn without_free_variables(&self, control: &mut Control) -> Result<Self> {
        let is_bound = |&variable: &usize| self.leads().any(|lead| lead[variable] != 0);
        let bound = Buffer::collect((0..self.ring.variables()).filter(is_bound))?;
        let ring = self.ring.graded(bound.len().max(1))?;
        let cut = self.map(ring, control, |generator| {
            generator.rewritten(ring, |old, new| {
                new.iter_mut().zip(&bound).for_each(|(new, &variable)| *new = old[variable]);
                degree(old) == degree(new)
            })
        })?;
        Ok(Self::of_reduced_basis(ring, cut.generators))
    }

    /// The section of a basis with a random hyperplane, if its Hilbert series proves it regular.
    fn regular_section(&self, control: &mut Control) -> Result<Option<Self>> {
        let count = self.ring.variables();
        let top = self.leads().map(degree).max().unwrap_or(0);
        let monomials = (1..count).try_fold(1usize, |c, i| Some(c.checked_mul(top + 1 + i)? / i));
        let is_monomial = self.generators.iter().all(|generator| generator.len() == 1);
        if count == 1 || is_monomial || monomials.is_none_or(|count| count > DENSE_MONOMIALS) {
            return Ok(None);
        }
        let series = self.hilbert_series(control)?;
        if series.dimension() == Some(0) {
            return Ok(None);
        }
        let mut hyperplane = Polynomial::random_linear(self.ring, control.random())?;
        if hyperplane.is_zero() || hyperplane.monomial(0)[0] == 0 {
            hyperplane = hyperplane.add(&Polynomial::variable(self.ring, 0)?)?;
        }
        let section = self.with([hyperplane])?.groebner_basis(control)?;
        let cut = section.hilbert_series(control)?;
        if cut.numerator() != series.numerator() || cut.dimension() == series.dimension() {
            return Ok(None);
        }
        // The first variable is the lead of a linear form, and so occurs in no other element.
        section.restricted(self.ring.graded(count - 1)?).map(Some)
    }
}
