//! From a map to its branching curve, and the check of a map against a curve.

use super::PlanarMap;
use super::lines;
use super::norm::{Norm, base_point};
use crate::control::{Control, Stage};
use crate::curve::{Curve, Invariants};
use crate::error::{Result, error};
use crate::poly::form::monomial_count;

/// Below this degree, expanding the determinant measures quicker.
const LEAST_DEGREE_BY_LINES: usize = 6;

/// How a map was shown to branch along a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verification {
    /// The two equations were compared in full.
    Exact,
    /// The two equations agree at random points. Different ones would have passed with a
    /// probability below 2^-[`Self::ERROR_BITS`].
    Sampled {
        /// How many points were compared.
        points: usize,
    },
    /// The curves agree on random lines, with the same bound. This is for maps that are not generic.
    OnLines {
        /// How many lines were compared.
        lines: usize,
    },
}

impl Verification {
    /// The bound on the error of [`Self::Sampled`].
    pub const ERROR_BITS: u32 = 70;
}

impl PlanarMap {
    /// The image of the ramification curve, with multiplicities: a curve of degree 3d(d - 1)
    /// whose first coefficient is 1. The map need not be generic.
    pub fn branching_curve(&self, control: &mut Control<'_>) -> Result<Curve> {
        control.report(Stage::Branching, 0, 0)?;
        let by_lines = match self.degree() {
            LEAST_DEGREE_BY_LINES.. => lines::branching_equation(self, control)?,
            _ => None,
        };
        let mut equation = match by_lines {
            Some(equation) => equation,
            None => {
                let norm = Norm::new(self, control.counter(Stage::Branching))?;
                norm.ok_or_else(base_point)?.expand(Stage::Branching, control)?
            }
        };
        if equation.is_zero() {
            return Err(error!(InvalidInput, "the map is inseparable: its Jacobian is zero"));
        }
        equation.scale(&self.field, self.field.inv(equation.lead()));
        Curve::new(self.field, equation)
    }

    /// Checks that the branching curve is `curve`, by a route that shares no stage with
    /// reconstruction. `None`, which is certain, means that it is not.
    pub fn verify(&self, curve: &Curve, control: &mut Control<'_>) -> Result<Option<Verification>> {
        let (field, equation, n) = (&self.field, curve.equation(), curve.degree());
        if curve.field() != field {
            return Err(error!(InvalidInput, "the map and the curve are over different fields"));
        }
        control.report(Stage::Verification, 0, 0)?;
        if n != Invariants::of_map_degree(self.degree())?.curve_degree {
            return Ok(None);
        }
        let norm = Norm::new(self, control.counter(Stage::Verification))?;
        let Some(norm) = norm else { return Ok(None) };
        let Some(points) = points_needed(field.prime(), n) else {
            let branching = norm.expand(Stage::Verification, control)?;
            return Ok(branching.ratio(field, equation).map(|_| Verification::Exact));
        };
        // The first point off the curve fixes the constant factor. Past it, a difference of
        // degree n vanishes at a random point with probability at most n / p.
        let (mut ratio, mut agreed) = (None, 0);
        while agreed < points {
            control.report(Stage::Verification, agreed, points)?;
            let [x, y] = [0; 2].map(|_| field.random(control.random()));
            let (found, given) = (norm.at(x, y)?, equation.evaluate(field, [x, y, 1])?);
            match ratio {
                Some(ratio) if found == field.mul(ratio, given) => agreed += 1,
                None if (found == 0) == (given == 0) => {
                    ratio = (given != 0).then(|| field.div(found, given))
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(Verification::Sampled { points }))
    }
}

/// The least k with (n / p)^k below the bound, unless a full comparison costs no more.
pub(crate) fn points_needed(prime: u64, n: usize) -> Option<usize> {
    const FRACTION: u32 = 16;
    let gain = (u128::from(prime) << FRACTION) / n as u128;
    let mut odds = 1u128 << FRACTION;
    (1..monomial_count(n)).find(|_| {
        odds = odds.saturating_mul(gain) >> FRACTION;
        odds >> FRACTION > 1 << Verification::ERROR_BITS
    })
}
