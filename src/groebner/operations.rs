//! Elimination, images, intersections, quotients and saturation.

use super::f4::{Engine, Space};
use super::{Ideal, pass_over};
use crate::control::Control;
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::poly::sparse::{Order, Polynomial, Ring};

impl Ideal {
    /// The elements without the first `count` variables, as an ideal of the ring of the others.
    /// That ring has the lex order if this one has, and otherwise grevlex.
    pub fn eliminate(&self, count: usize, control: &mut Control) -> Result<Self> {
        let variables = self.ring.variables();
        if count >= variables {
            return Err(error!(
                InvalidInput,
                "cannot eliminate {count} of {variables} variables: one must be left"
            ));
        }
        let rest = self.ring.graded(variables - count)?;
        if self.ring.order() == Order::Lex {
            let rest = Ring::new(*rest.field(), rest.variables(), Order::Lex)?;
            return self.basis(control)?.restricted(rest);
        }
        self.basis_in(Order::Elimination(count), control)?.restricted(rest)
    }

    /// The part of a reduced basis that lies in its last variables, which are those of `ring`. It is
    /// a reduced basis if the order of `ring` is what is left of an order that eliminates the others.
    pub(super) fn restricted(&self, ring: Ring) -> Result<Self> {
        let count = self.ring.variables() - ring.variables();
        let kept =
            self.generators.iter().filter(|g| g.monomial(0)[..count].iter().all(|&e| e == 0));
        Ok(Self::of_reduced_basis(
            ring,
            Buffer::try_collect(kept.map(|g| g.moved(ring, count, 0)))?,
        ))
    }

    /// The relations among the polynomials `map` modulo this ideal, in a grevlex ring with one
    /// variable for each. They define the closure of the image of its variety, in projective
    /// space if the ideal is homogeneous and the polynomials are forms of one degree.
    pub fn image(&self, map: &[Polynomial], control: &mut Control) -> Result<Self> {
        map.iter().try_for_each(|polynomial| self.ring.require_same(polynomial.ring()))?;
        if map.is_empty() {
            return Err(error!(InvalidInput, "a map needs at least one polynomial"));
        }
        let count = self.ring.variables();
        let ring = Ring::new(*self.ring.field(), count + map.len(), Order::Elimination(count))?;
        let mut graph = self.map(ring, control, |generator| generator.moved(ring, 0, 0))?;
        let mut weights = Buffer::filled(count, 1)?;
        for (polynomial, variable) in map.iter().zip(count..) {
            let variable = Polynomial::variable(ring, variable)?;
            graph.generators.push(variable.sub(&polynomial.moved(ring, 0, 0)?)?)?;
            weights.push(polynomial.degree().unwrap_or(1))?;
        }
        if !self.generators.iter().chain(map).all(Polynomial::is_homogeneous)
            || weights.contains(&0)
        {
            return graph.eliminate(count, control);
        }
        // With these weights the graph is homogeneous too.
        let target = ring.graded(map.len())?;
        let weighted = graph.by_f4(ring, Space::Weighted(&weights), control)?.restricted(target)?;
        if weights[count..].iter().all(|&weight| weight == weights[count]) {
            return Ok(weighted);
        }
        weighted.by_f4(target, Space::Ring, control)
    }

    /// The elements of both ideals.
    pub fn intersection(&self, other: &Self, control: &mut Control) -> Result<Self> {
        self.ring.require_same(other.ring)?;
        let (first, second) = (self.graded_basis(control)?, other.graded_basis(control)?);
        let inclusion =
            ModuleMap { sources: &second.generators, images: &second.generators, degree: 0 };
        first.preimage(inclusion, &[], usize::MAX, control)?.in_order(self.ring.order(), control)
    }

    /// The polynomials whose product with every element of `other` lies in this ideal.
    pub fn quotient(&self, other: &Self, control: &mut Control) -> Result<Self> {
        self.ring.require_same(other.ring)?;
        let quotient = self.graded_basis(control)?.graded_quotient(other, usize::MAX, control)?;
        quotient.in_order(self.ring.order(), control)
    }

    /// The polynomials whose product with some power of `other` lies in this ideal.
    pub fn saturation(&self, other: &Self, control: &mut Control) -> Result<Self> {
        self.ring.require_same(other.ring)?;
        let mut current = self.graded_basis(control)?.into_owned(control)?;
        loop {
            let next = current.graded_quotient(other, usize::MAX, control)?;
            if next.generators == current.generators {
                return current.in_order(self.ring.order(), control);
            }
            current = next;
        }
    }

    /// The quotient of a grevlex basis. With a `limit`, all must be homogeneous, and the result
    /// is the part of the reduced basis up to that degree.
    pub(crate) fn graded_quotient(
        &self,
        other: &Self,
        limit: usize,
        control: &mut Control,
    ) -> Result<Self> {
        let mut quotient = Self::unit(self.ring)?;
        for divisor in &other.generators {
            let divisor = divisor.moved(self.ring, 0, 0)?;
            let products = Buffer::try_collect(quotient.generators.iter().map(|q| {
                pass_over(q.len().saturating_mul(divisor.len()), control)?;
                q.mul(&divisor)
            }))?;
            let products = self.normal_forms(&products, control)?;
            // After a few divisors the others usually add no condition.
            if !products.iter().all(Polynomial::is_zero) {
                let degree = divisor.degree().unwrap_or(0);
                let map = ModuleMap { sources: &quotient.generators, images: &products, degree };
                quotient = self.preimage(map, &self.generators, limit, control)?;
            }
        }
        Ok(quotient)
    }

    /// What `map` takes into this ideal, up to the degree `limit`.
    /// Members that are `known` beforehand keep the others short.
    fn preimage(
        &self,
        map: ModuleMap,
        known: &[Polynomial],
        limit: usize,
        control: &mut Control,
    ) -> Result<Self> {
        let mut engine = Engine::new(self.ring, Space::Module(&[0, map.degree]))?;
        self.generators.iter().try_for_each(|generator| engine.add(&[(0, generator)], control))?;
        known.iter().try_for_each(|member| engine.add(&[(1, member)], control))?;
        for (image, source) in map.images.iter().zip(map.sources) {
            engine.add(&[(0, image), (1, source)], control)?;
        }
        engine.run(limit.saturating_add(map.degree), control)?;
        Ok(Self::of_reduced_basis(self.ring, engine.reduced_basis(1, control)?))
    }
}

/// A linear map that raises degrees by `degree`, given on the generators of an ideal.
struct ModuleMap<'a> {
    sources: &'a [Polynomial],
    images: &'a [Polynomial],
    degree: usize,
}
