//! What `reconstruct` and `branch` say about their results, over any field.

use super::answer::Answer;
use crate::failure::Failure;
use planarmap::curve::Invariants;
use planarmap::map::Verification;
use planarmap::rational::ERROR_BITS;
use planarmap::text::print::{self, Coefficient};
use planarmap::{Error, Form, Status};
use serde_json::json;

/// The pencil of d = 2: the dual cubic, its Hessian, the cubic in mu and its roots.
pub struct PrintedPencil {
    cubic: String,
    hessian: String,
    polynomial: String,
    pub roots: Vec<String>,
}

impl PrintedPencil {
    pub fn new<T: Coefficient>(
        cubic: &Form<T>,
        hessian: &Form<T>,
        polynomial: &[T],
        roots: &[T],
    ) -> Self {
        let form = |form| print::form(form, ["s", "t", "u"]).to_string();
        let in_mu = |coefficients| print::univariate(coefficients, "mu").to_string();
        Self {
            cubic: form(cubic),
            hessian: form(hessian),
            polynomial: in_mu(polynomial),
            roots: roots.chunks(1).map(in_mu).collect(),
        }
    }
}

impl Answer {
    /// Adds the degrees and the singularities. `field` is as in "over Q".
    #[must_use]
    pub fn invariants(self, invariants: Invariants, field: &str) -> Self {
        let Invariants { map_degree, curve_degree, nodes, cusps, .. } = invariants;
        self.comment(format_args!(
            "d = {map_degree} {field}: a curve of degree {curve_degree} with {nodes} nodes and {cusps} cusps"
        ))
        .member("degree", map_degree)
        .member("curve_degree", curve_degree)
        .member("nodes", nodes)
        .member("cusps", cusps)
    }

    /// Adds how a result modulo a prime was checked.
    #[must_use]
    pub fn verification(self, verification: Verification) -> Self {
        if verification == Verification::Exact {
            return self.comment("verified exactly").member("verified", "exactly");
        }
        let bits = Verification::ERROR_BITS;
        let (method, name) = match verification {
            Verification::OnLines { .. } => ("on random lines", "on-random-lines"),
            _ => ("at random points", "at-random-points"),
        };
        self.comment(format_args!("verified {method}, with an error probability below 2^-{bits}"))
            .member("verified", name)
            .member("error_bits", bits)
    }

    /// Adds how a result over the rationals was checked.
    #[must_use]
    pub fn verified_modulo_primes(self) -> Self {
        self.comment(format_args!(
            "verified modulo random primes, with an error probability below 2^-{ERROR_BITS}"
        ))
        .member("verified", "modulo-random-primes")
        .member("error_bits", ERROR_BITS)
    }

    /// Adds the pencil.
    #[must_use]
    pub fn pencil(self, pencil: &PrintedPencil) -> Self {
        let PrintedPencil { cubic, hessian, polynomial, roots } = pencil;
        let answer = self
            .comment(
                "pencil: the maps are the gradients of H + mu*C for the roots mu of the cubic P",
            )
            .comment(format_args!("C = {cubic}"))
            .comment(format_args!("H = {hessian}"))
            .comment(format_args!("P = {polynomial}"));
        let json =
            json!({"cubic": cubic, "hessian": hessian, "polynomial": polynomial, "roots": roots});
        let answer = answer.member("pencil", json);
        match roots[..] {
            [] => answer.comment("P has no root in this field, so the pencil is the answer"),
            _ => answer.comment(format_args!("mu = {}", roots.join(", "))),
        }
    }

    /// Adds whether the map is generic, given why it is not.
    pub fn genericity(
        self,
        obstruction: planarmap::Result<Option<Error>>,
    ) -> Result<Self, Failure> {
        match obstruction {
            Ok(None) => Ok(self.comment("the map is generic").member("generic", true)),
            Ok(Some(why)) => Ok(self
                .comment(format_args!("the map is not generic: {why}"))
                .member("generic", false)),
            Err(why) if matches!(why.status(), Status::Undecided | Status::FieldTooSmall) => {
                Ok(self
                    .comment(format_args!("genericity is undecided: {why}"))
                    .member("generic", None::<bool>))
            }
            Err(error) => Err(error.into()),
        }
    }
}
