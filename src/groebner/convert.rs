//! Chooses the way to a reduced basis in a given order.
//!
//! F4 is at its best in grevlex and on homogeneous input. Any other basis is converted from
//! the grevlex one, unless the generators are nearly that basis already.

use super::algebra::Algebra;
use super::f4::{Engine, Space};
use super::{Ideal, unless_too_large};
use crate::control::Control;
use crate::error::Result;
use crate::poly::sparse::{Order, Polynomial, Ring};

/// Up to this many solutions, the dense linear algebra of FGLM is the better way.
const FGLM_SOLUTIONS: u64 = 8192;

/// Matrix entries that a direct attempt may use: these, and some for each term of the input.
const ATTEMPT_ENTRIES: usize = 1 << 20;
const ATTEMPT_ENTRIES_PER_TERM: usize = 256;

impl Ideal {
    /// The reduced Gröbner basis in another order, as an ideal of the ring with that order.
    pub fn in_order(&self, order: Order, control: &mut Control) -> Result<Self> {
        let ring = Ring::new(*self.ring.field(), self.ring.variables(), order)?;
        if self.is_reduced_basis && ring == self.ring {
            return self.copied(control);
        }
        if self.is_reduced_basis {
            return self.convert(ring, control);
        }
        if self.has_homogeneous_generators() {
            return self.by_f4(ring, Space::Ring, control);
        }
        // A triangular system is trivial in lex, and can be very hard in grevlex.
        if self.ring.order() != Order::Grevlex
            && let Some(basis) = self.attempt(self.ring, control)?
            && (ring == self.ring || basis.solutions(control)?.is_some())
        {
            return basis.in_order(order, control);
        }
        if order != Order::Grevlex
            && ring != self.ring
            && let Some(basis) = self.attempt(ring, control)?
        {
            return Ok(basis);
        }
        self.through_grevlex(ring, control)
    }

    /// From one reduced basis to another.
    fn convert(&self, ring: Ring, control: &mut Control) -> Result<Self> {
        let keeps_lead = |generator: &Polynomial| {
            generator
                .terms()
                .all(|term| ring.order().compare(generator.monomial(0), term.1).is_ge())
        };
        if self.generators.iter().all(keeps_lead) {
            // A basis is one for every order that gives it the same leading monomials.
            return Self::of_basis(ring, &self.generators, control);
        }
        if self.has_homogeneous_generators() {
            return self.by_f4(ring, Space::Ring, control);
        }
        if self.solutions(control)?.is_some_and(|count| count <= FGLM_SOLUTIONS) {
            return Algebra::new(self, control)?.relations(ring, 0, control);
        }
        if self.ring.order() != Order::Grevlex {
            return self.through_grevlex(ring, control);
        }
        // With the new variable last, each order restricts to itself on forms of one degree.
        let larger = Ring::new(*ring.field(), ring.variables() + 1, ring.order())?;
        let homogeneous = self.map(larger, control, |generator| generator.homogenized(larger))?;
        let basis = homogeneous.by_f4(larger, Space::Ring, control)?;
        let affine = basis.map(ring, control, |generator| generator.moved(ring, 0, 0))?;
        Self::of_basis(ring, &affine.generators, control)
    }

    fn through_grevlex(&self, ring: Ring, control: &mut Control) -> Result<Self> {
        let graded = self.by_f4(ring.graded(ring.variables())?, Space::Ring, control)?;
        if graded.ring == ring { Ok(graded) } else { graded.convert(ring, control) }
    }

    /// Runs F4 on the generators in the order of `ring`.
    pub(super) fn by_f4(&self, ring: Ring, space: Space, control: &mut Control) -> Result<Self> {
        Self::completed(Engine::of_ideal(ring, space, &self.generators, control)?, ring, control)
    }

    /// The same, unless it takes more than a little work.
    fn attempt(&self, ring: Ring, control: &mut Control) -> Result<Option<Self>> {
        let terms: usize = self.generators.iter().map(Polynomial::len).sum();
        let mut engine = Engine::of_ideal(ring, Space::Ring, &self.generators, control)?;
        engine.expect_basis(
            terms.saturating_mul(ATTEMPT_ENTRIES_PER_TERM).saturating_add(ATTEMPT_ENTRIES),
        );
        unless_too_large(Self::completed(engine, ring, control))
    }

    fn completed(mut engine: Engine, ring: Ring, control: &mut Control) -> Result<Self> {
        engine.run(usize::MAX, control)?;
        Ok(Self::of_reduced_basis(ring, engine.reduced_basis(0, control)?))
    }
}
