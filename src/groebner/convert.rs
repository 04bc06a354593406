//! Chooses the way to a reduced basis in a given order.
//!
//! F4 is at its best in grevlex and on homogeneous input. Any other basis is converted from
//! the grevlex one.

use super::Ideal;
use super::algebra::Algebra;
use super::f4::{Engine, Space};
use crate::control::Control;
use crate::error::Result;
use crate::poly::sparse::{Order, Polynomial, Ring};

/// Up to this many solutions, the dense linear algebra of FGLM is the better way.
const FGLM_SOLUTIONS: u64 = 8192;

impl Ideal {
    /// The reduced Gröbner basis in another order, as an ideal of the ring with that order.
    pub fn in_order(&self, order: Order, control: &mut Control) -> Result<Self> {
        let ring = Ring::new(*self.ring.field(), self.ring.variables(), order)?;
        if self.is_reduced_basis {
            if ring == self.ring {
                return Ok(self.try_clone()?);
            }
            if let Some(basis) = self.with_same_leads(ring, control)? {
                return Ok(basis);
            }
        }
        if order == Order::Grevlex || self.has_homogeneous_generators() {
            return self.by_f4(ring, Space::Ring, control);
        }
        let graded = self.graded_basis(control)?;
        if let Some(basis) = graded.with_same_leads(ring, control)? {
            return Ok(basis);
        }
        if graded.solutions(control)?.is_some_and(|count| count <= FGLM_SOLUTIONS) {
            return Algebra::new(&graded, control)?.relations(ring, 0, control);
        }
        // With the new variable last, each order restricts to itself on forms of one degree.
        let larger = Ring::new(*ring.field(), ring.variables() + 1, order)?;
        let homogeneous = graded.map(larger, |generator| generator.homogenized(larger))?;
        let basis = homogeneous.by_f4(larger, Space::Ring, control)?;
        Self::of_basis(
            ring,
            &basis.map(ring, |generator| generator.moved(ring, 0, 0))?.generators,
            control,
        )
    }

    /// Runs F4 on the generators in the order of `ring`.
    pub(super) fn by_f4(&self, ring: Ring, space: Space, control: &mut Control) -> Result<Self> {
        let mut engine = Engine::of_ideal(ring, space, &self.generators)?;
        engine.run(usize::MAX, control)?;
        Ok(Self::of_reduced_basis(ring, engine.reduced_basis(0, control)?))
    }

    /// A basis is one for every order that gives it the same leading monomials.
    fn with_same_leads(&self, ring: Ring, control: &mut Control) -> Result<Option<Self>> {
        let keeps_lead = |generator: &Polynomial| {
            generator
                .terms()
                .all(|term| ring.order().compare(generator.monomial(0), term.1).is_ge())
        };
        if !self.generators.iter().all(keeps_lead) {
            return Ok(None);
        }
        Self::of_basis(ring, &self.generators, control).map(Some)
    }
}
