//! The paper's algorithm LinearNormalization.

use super::singular::NodalCurve;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::groebner::{Dependence, Ideal, divides, times_variable};
use crate::memory::Buffer;
use crate::poly::sparse::{Exponent, Polynomial};

/// The linear normalization of a plane curve. The first three coordinates project it back.
#[derive(Debug)]
#[non_exhaustive]
pub struct Normalization {
    /// The radical of the singular locus of the plane curve.
    pub adjoints: Ideal,
    /// The forms xg, yg, zg, h_1, ..., h_k, which map the plane curve onto the normalization.
    pub map: Buffer<Polynomial>,
    /// The ideal of the normalization in k + 3 variables, given by minimal generators.
    pub ideal: Ideal,
}

impl NodalCurve {
    /// The linear normalization of an irreducible curve, with its ideal only up to a degree.
    pub(super) fn normalize(self, limit: usize, control: &mut Control) -> Result<Normalization> {
        control.report(Stage::Adjoints, 0, 1)?;
        let ring = self.equation.ring();
        // An adjoint of least degree is below n - 1, so the curve does not divide it.
        let g = &self.adjoints.generators()[0];
        let degree = g.degree().unwrap_or(0) + 1;
        let linked = Ideal::new(ring, [g.try_clone()?, self.equation.try_clone()?])?;
        let quotient =
            linked.groebner_basis(control)?.graded_quotient(&self.adjoints, degree, control)?;
        let mut map = Buffer::try_collect((0..3).map(|i| Polynomial::variable(ring, i)?.mul(g)))?;
        // Below that degree the quotient holds only g, so its reduced basis extends xg, yg, zg.
        for h in quotient.generators().iter().filter(|h| h.degree() == Some(degree)) {
            map.push(h.try_clone()?)?;
        }
        let curve = Ideal::new(ring, [self.equation])?;
        let ideal = match map.len() {
            3 => curve,
            _ => Image::new(curve.groebner_basis(control)?, &map)?.ideal(limit, control)?,
        };
        Ok(Normalization { adjoints: self.adjoints, map, ideal })
    }
}

/// The image of the curve, one degree after another. Elimination would find the same ideal, but
/// by way of far larger ones.
struct Image<'a> {
    curve: Ideal,
    map: &'a [Polynomial],
    /// The degree that is done, and the generators up to it.
    degree: usize,
    relations: Ideal,
    /// The standard monomials of that degree, and their values modulo the curve.
    standard: Buffer<Buffer<Exponent>>,
    values: Buffer<Polynomial>,
}

impl<'a> Image<'a> {
    fn new(curve: Ideal, map: &'a [Polynomial]) -> Result<Self> {
        Ok(Self {
            degree: 0,
            relations: Ideal::new(curve.ring().graded(map.len())?, [])?,
            standard: Buffer::collect([Buffer::filled(map.len(), 0)?])?,
            values: Buffer::collect([Polynomial::constant(curve.ring(), 1)?])?,
            curve,
            map,
        })
    }

    fn ideal(mut self, limit: usize, control: &mut Control) -> Result<Ideal> {
        while self.degree < limit {
            let basis = self.relations.groebner_basis(control)?;
            if self.is_complete(&basis, control)? {
                break;
            }
            self.advance(&basis, control)?;
        }
        Ok(self.relations)
    }

    /// The degree of the values.
    fn plane_degree(&self) -> usize {
        self.degree * self.map[0].degree().unwrap_or(0)
    }

    /// Finds the relations among the monomials of the next degree that `basis` leaves.
    fn advance(&mut self, basis: &Ideal, control: &mut Control) -> Result<()> {
        let ring = basis.ring();
        let mut candidates = Buffer::new();
        for (parent, monomial) in self.standard.iter().enumerate() {
            for variable in monomial.iter().rposition(|&e| e != 0).unwrap_or(0)..ring.variables() {
                let product = times_variable(monomial, variable)?;
                if !basis.leads().any(|lead| divides(lead, &product)) {
                    candidates.push((product, parent, variable))?;
                }
            }
        }
        candidates.sort_unstable_by(|a, b| ring.order().compare(&a.0, &b.0));
        let products =
            Buffer::try_collect(candidates.iter().enumerate().map(|(done, candidate)| {
                control.report(Stage::Normalization, done, candidates.len())?;
                self.values[candidate.1].mul(&self.map[candidate.2])
            }))?;
        self.degree += 1;
        self.standard.clear();
        self.values.clear();
        let mut dependence = Dependence::new(ring.field());
        let mut found = Buffer::new();
        for ((monomial, ..), value) in
            candidates.into_iter().zip(self.curve.normal_forms(&products, control)?)
        {
            control.report(
                Stage::Normalization,
                self.standard.len() + found.len(),
                products.len(),
            )?;
            if let Some(relation) =
                dependence.relation(value.to_form(self.plane_degree())?.coefficients())?
            {
                let tail =
                    relation.iter().zip(&self.standard).rev().map(|(&c, other)| (c, &**other));
                found.push(Polynomial::from_terms(
                    ring,
                    [(1, &*monomial)].into_iter().chain(tail),
                )?)?;
            } else {
                self.standard.push(monomial)?;
                self.values.push(value)?;
            }
        }
        self.relations = self.relations.with(found)?;
        Ok(())
    }

    /// Whether no relation is missing. The image's Hilbert function is at most that of `basis`,
    /// and at least that of the multiples of the values by forms in x, y, z. Both bounds are
    /// exact once the degree is high enough.
    fn is_complete(&self, basis: &Ideal, control: &mut Control) -> Result<bool> {
        let (upper, curve) = (basis.hilbert_series(control)?, self.curve.hilbert_series(control)?);
        if (upper.dimension(), upper.degree()) != (curve.dimension(), curve.degree()) {
            return Ok(false);
        }
        let values = Buffer::try_collect(self.values.iter().map(Polynomial::try_clone))?;
        let rest = self.curve.with(values)?.hilbert_series(control)?;
        // From here on all three functions are linear.
        let end = [&upper, &curve, &rest].map(|series| series.numerator().len()).into_iter().max();
        for step in 0..end.unwrap_or(0) + 2 {
            let plane = self.plane_degree() + step;
            if upper.value(self.degree + step)? != curve.value(plane)? - rest.value(plane)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
