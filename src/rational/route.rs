//! The lifting of a map that its curve determines, by any method modulo primes.

use super::descent::{Descent, descend};
use super::images::{Images, PrimeLog, misled};
use super::integer::residue;
use super::lattice::IntegerMatrix;
use super::primes::{ASSUMED_BITS, WORKING_BITS};
use super::scaling::Scaling;
use super::shrink::{shrink, shrink_in_place};
use super::{Curve, IBig, PlanarMap};
use crate::control::Control;
use crate::error::{Result, Status, error};
use crate::field::Field;
use crate::memory::Buffer;
use crate::poly::Form;
use crate::poly::form::triple;
use crate::reconstruct::{Method, reconstruct_by};
use crate::traces::LEAST_QUICKER_DEGREE;
use core::cell::Cell;

/// How maps of one degree are found modulo a prime, and checked over the rationals.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub degree: usize,
    /// The method says whether the nodes and cusps still need to be counted.
    pub solve: fn(Method, &crate::Curve, &mut Control<'_>) -> Result<Option<crate::PlanarMap>>,
    pub verify: fn(&PlanarMap, &Curve, &mut Control<'_>) -> Result<bool>,
    /// Whether to search for small coefficients.
    pub shrinks: bool,
}

/// The verified map, or the primes at which there is none.
pub(super) type Lifted = core::result::Result<PlanarMap, Buffer<u64>>;

impl Route {
    pub fn generic(degree: usize) -> Self {
        Self {
            degree,
            solve: |method, curve, control| Ok(reconstruct_by(method, curve, control)?.maps.pop()),
            verify: PlanarMap::verify,
            shrinks: true,
        }
    }

    /// Lifts the map of a curve, after taking large factors out of its axes.
    pub fn lift(
        self,
        curve: &Curve,
        seed: u64,
        control: &mut Control<'_>,
    ) -> Result<(Lifted, PrimeLog)> {
        let Some(scaling) = Scaling::find(curve, control)? else {
            return self.glue(curve, &[], seed, control);
        };
        match self.glue(&scaling.curve, &scaling.factors, seed, control)? {
            (Ok(map), log) => Ok((Ok(self.restore(&map, &scaling, curve, control)?), log)),
            obstructed => Ok(obstructed),
        }
    }

    /// The map is unique, so its images modulo different primes belong together. Primes in the
    /// `factors` of a [`Scaling`] are bad for the caller's curve, and are logged as skipped.
    fn glue(
        self,
        curve: &Curve,
        factors: &[IBig],
        seed: u64,
        control: &mut Control<'_>,
    ) -> Result<(Lifted, PrimeLog)> {
        // A map that is generic modulo one prime is generic, so only one needs the count.
        let method = Cell::new(Method::Fast);
        let solve = |field: &Field, control: &mut Control<'_>| -> Result<[Form; 3]> {
            let map = (self.solve)(method.get(), &curve.modulo(field)?, control)?;
            let map = map.filter(|map| map.degree() == self.degree).ok_or_else(misled)?;
            // A witness is asked after a bad prime. The next may be bad too, and the count skips it.
            if field.prime() >> WORKING_BITS == 0 && self.degree >= LEAST_QUICKER_DEGREE {
                method.set(Method::Traces);
            }
            Ok(triple(|i| map.forms()[i].try_clone())?)
        };
        let mut solver = |field: &Field, control: &mut Control<'_>| {
            let is_bad = factors.iter().any(|factor| residue(factor, field) == 0);
            if is_bad { Err(misled()) } else { solve(field, control) }
        };
        let mut maps = Images::new(&mut solver, curve.witnesses(control), seed, curve.bits());
        let answer = maps.retry(|maps| match descend(maps, control)? {
            Descent::Map(rows) => self.finish(rows, curve, control).map(Ok),
            Descent::Obstructed { basis, constants, primes } => {
                let confirmed = curve.witnesses(control).confirm(ASSUMED_BITS, |field| {
                    let map = match solve(field, control) {
                        Err(error) if error.status() == Status::NoMap => return Ok(false),
                        other => other?,
                    };
                    let found = basis.structure_constants(field, &map)?;
                    let expected = Buffer::collect(constants.iter().map(|c| residue(c, field)))?;
                    Ok(found.is_some_and(|found| are_proportional(field, &found, &expected)))
                })?;
                if confirmed { Ok(Err(primes)) } else { Err(misled()) }
            }
            Descent::Stuck => Err(error!(
                Undecided,
                "undecided: a map exists over an extension of the rationals, but the search for a \
                 rational one ended at a discriminant that was too hard to factor"
            )),
        })?;
        Ok((answer, maps.into_log()?))
    }

    /// Shrinks a lifted map, and checks it against the curve.
    pub fn finish(
        self,
        rows: IntegerMatrix,
        curve: &Curve,
        control: &mut Control<'_>,
    ) -> Result<PlanarMap> {
        let rows = if self.shrinks { shrink(rows, self.degree, control)? } else { rows };
        self.verified(&rows, curve, control)
    }

    /// From a map of the smaller curve of a scaling to one of `curve`.
    pub fn restore(
        self,
        map: &PlanarMap,
        scaling: &Scaling,
        curve: &Curve,
        control: &mut Control<'_>,
    ) -> Result<PlanarMap> {
        let rows = scaling.restore(map.rows()?)?;
        let rows = if self.shrinks { shrink_in_place(rows, self.degree, control)? } else { rows };
        self.verified(&rows, curve, control)
    }

    fn verified(
        self,
        rows: &IntegerMatrix,
        curve: &Curve,
        control: &mut Control<'_>,
    ) -> Result<PlanarMap> {
        let map = PlanarMap::from_rows(rows, self.degree)?;
        if (self.verify)(&map, curve, control)? { Ok(map) } else { Err(misled()) }
    }
}

pub(super) fn are_proportional(field: &Field, a: &[u64], b: &[u64]) -> bool {
    let Some(at) = a.iter().zip(b).position(|(&a, &b)| a != 0 && b != 0) else { return false };
    a.iter().zip(b).all(|(&x, &y)| field.mul(x, b[at]) == field.mul(y, a[at]))
}
