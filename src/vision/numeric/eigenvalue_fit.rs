//! Fits symmetric 3 × 3 matrices Qᵢ so that the eigenvalues of Σ nᵢQᵢ take given values.
//!
//! A closed surface of degree 2 with W = s² + t² + u² has such eigenvalues as its support function,
//! in a picture as in space. They are smooth in the matrices, so the fit needs no good start.

use super::least_squares::{Damping, NormalEquations, Problem, Step, Stopping, minimise};
use super::{Quadratic, Vec3, Vector, square};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use core::array::from_fn;

/// The coefficients of a quadratic form.
const COEFFICIENTS: usize = Quadratic::UNIT_FORM.0.len();

/// Asks that an eigenvalue in the direction `normal` be `value`.
pub struct Eigenvalue {
    pub normal: Vec3,
    /// 0 for the largest.
    pub rank: usize,
    pub value: f64,
}

/// How the matrices' entries are listed.
#[derive(Clone, Copy)]
pub enum Unknowns {
    /// Two matrices, one after the other, as the coordinates of a map.
    Planar,
    /// Three matrices, a vector for each entry, as the coefficients of a surface.
    Spatial,
}

impl Unknowns {
    /// The matrix and the entry of an unknown.
    fn place(self, unknown: usize) -> (usize, usize) {
        match self {
            Self::Planar => (unknown / COEFFICIENTS, unknown % COEFFICIENTS),
            Self::Spatial => (unknown % 3, unknown / 3),
        }
    }
}

pub struct EigenvalueFit<'a> {
    pub targets: &'a [Eigenvalue],
    pub unknowns: Unknowns,
}

/// The matrices, and how well they fit.
pub struct Pencil {
    pub entries: Buffer<f64>,
    pub cost: f64,
    equations: NormalEquations,
}

impl EigenvalueFit<'_> {
    /// Levenberg–Marquardt from these entries.
    pub fn run(
        &mut self,
        start: Buffer<f64>,
        damping: &Damping,
        stopping: &Stopping,
    ) -> Result<Pencil> {
        let start = self.evaluate(start)?;
        minimise(self, start, damping, stopping)
    }

    fn evaluate(&self, entries: Buffer<f64>) -> Fallible<Pencil> {
        let mut by_entry = [Vec3::ZERO; COEFFICIENTS];
        for (unknown, &value) in entries.iter().enumerate() {
            let (matrix, entry) = self.unknowns.place(unknown);
            by_entry[entry][matrix] = value;
        }
        let (mut cost, mut equations) = (0.0, NormalEquations::zero(entries.len())?);
        let row = &mut [0.0; 3 * COEFFICIENTS][..entries.len()];
        for target in self.targets {
            let form = Vector(from_fn(|entry| by_entry[entry].dot(target.normal)));
            let (value, gradient) = Quadratic::eigenvalue(form, target.rank);
            for (unknown, derivative) in row.iter_mut().enumerate() {
                let (matrix, entry) = self.unknowns.place(unknown);
                *derivative = target.normal[matrix] * gradient[entry];
            }
            equations.add(1.0, row, target.value - value);
            cost += square(target.value - value);
        }
        Ok(Pencil { entries, cost, equations })
    }
}

impl Problem for EigenvalueFit<'_> {
    type Point = Pencil;
    type Linear = NormalEquations;

    fn cost(&self, pencil: &Pencil) -> f64 {
        pencil.cost
    }

    fn linearise(&mut self, pencil: &Pencil) -> Result<NormalEquations> {
        Ok(pencil.equations.try_clone()?)
    }

    fn solve(&mut self, equations: &NormalEquations, damping: f64) -> Result<Option<Step>> {
        Ok(equations.step(damping)?)
    }

    fn advance(
        &mut self,
        from: &Pencil,
        _: &NormalEquations,
        step: &Step,
    ) -> Result<Option<Pencil>> {
        let entries = from.entries.iter().zip(&step.change).map(|(entry, change)| entry + change);
        Ok(Some(self.evaluate(Buffer::collect(entries)?)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::differences::assert_gradient;
    use crate::vision::numeric::gaussian;

    #[test]
    fn the_normal_equations_have_the_gradient_of_the_cost() {
        let random = &mut Random::new(1);
        for (unknowns, count) in [(Unknowns::Planar, 12), (Unknowns::Spatial, 18)] {
            let target =
                |i| Eigenvalue { normal: Vec3::random_unit(random), rank: i % 3, value: 0.2 };
            let fit = EigenvalueFit { targets: &from_fn::<_, 20, _>(target), unknowns };
            let entries = Buffer::collect((0..count).map(|_| gaussian(random))).unwrap();
            let at = |step: &[f64]| {
                let moved = entries.iter().zip(step).map(|(entry, step)| entry + step);
                fit.evaluate(Buffer::collect(moved).unwrap()).unwrap()
            };
            assert_gradient(&at(&[0.0; 18]).equations.rhs, |step| -0.5 * at(step).cost);
        }
    }
}
