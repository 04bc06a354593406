//! A closed quadratic surface from the planes that touch it.
//!
//! With W = s² + t² + u², and X, Y, Z written as symmetric matrices Q, the surface reaches in the
//! direction n as far as the largest eigenvalue of n·Q. Each supporting line of an outline gives
//! one such plane. This is smooth in Q, so it needs no good start.

use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::Scene;
use crate::vision::numeric::least_squares::{
    Damping, NormalEquations, Problem, Step, Stopping, minimise,
};
use crate::vision::numeric::{Quadratic, Vec2, Vec3, Vec4, gaussian, spread, square};
use core::array::from_fn;
use core::f64::consts::TAU;

/// The coefficients of a quadratic form.
const COUNT: usize = 6;
/// Supporting lines of each outline. Its support function has only a few large harmonics.
const DIRECTIONS: usize = 24;
/// More views than this add nothing to a start.
const MAX_VIEWS: usize = 8;
/// In units: a start's coefficients are this large, so that it about fills the unit ball.
const START_SIZE: f64 = 0.4;

const DAMPING: Damping =
    Damping { first: 0.1, fall: 0.25, rise: 6.0, least: 1e-9, heavy: 1e-3, most: 1e3 };
const STOPPING: Stopping =
    Stopping { steps: 30, least_promise: 0.01, least_gain: 0.0, rounding: 1e-12 };

/// The supporting planes normal·x = support, with the object on their negative side.
pub(crate) struct SupportPlanes(Buffer<(Vec3, f64)>);

/// Each plane's residual, and the basis where the surface touches it.
pub(crate) struct Tangency {
    coefficients: [Vec3; COUNT],
    contacts: Buffer<(f64, [f64; COUNT])>,
}

impl SupportPlanes {
    pub fn new(scene: &Scene) -> Fallible<Self> {
        let mut planes = Buffer::new();
        for view in spread(scene.views.len(), MAX_VIEWS).map(|i| &scene.views[i]) {
            for turn in 0..DIRECTIONS {
                let (sine, cosine) = libm::sincos(TAU * turn as f64 / DIRECTIONS as f64);
                let normal = Vec2::from([cosine, sine]);
                let farthest = |most: f64, point: Vec2| most.max(point.dot(normal));
                let support =
                    view.targets.iter().map(|t| t.position).fold(f64::NEG_INFINITY, farthest);
                // The farthest of many noisy points lies about a noise level too far out.
                let line = normal.homogeneous().0;
                let plane =
                    view.projection.plane([line[0], line[1], scene.noise.white - support].into());
                if view.hidden_points().fold(f64::NEG_INFINITY, farthest) < support {
                    let length = plane.head().norm();
                    planes.push((plane.head() * (1.0 / length), -plane[3] / length))?;
                }
            }
        }
        Ok(Self(planes))
    }

    fn evaluate(&self, coefficients: [Vec3; COUNT]) -> Fallible<Tangency> {
        let contacts = Buffer::collect(self.0.iter().map(|&(normal, support)| {
            let form = Quadratic::from(coefficients.map(|coefficient| coefficient.dot(normal)));
            let (largest, values) = form.eigenvalue(0);
            (support - largest, values.0)
        }))?;
        Ok(Tangency { coefficients, contacts })
    }

    /// The best surface that this many random starts lead to, in the plane's basis.
    pub fn fit(&mut self, starts: usize, random: &mut Random) -> Result<Buffer<Vec4>> {
        let mut best = (f64::INFINITY, [Vec3::ZERO; COUNT]);
        for _ in 0..starts {
            let start =
                self.evaluate(from_fn(|_| Vec3::from(from_fn(|_| START_SIZE * gaussian(random)))))?;
            let fit = minimise(self, start, &DAMPING, &STOPPING)?;
            if self.cost(&fit) < best.0 {
                best = (self.cost(&fit), fit.coefficients);
            }
        }
        Ok(Buffer::collect(
            best.1.iter().zip(Quadratic::UNIT_FORM.0).map(|(point, weight)| point.extended(weight)),
        )?)
    }
}

impl Problem for SupportPlanes {
    type Point = Tangency;
    type Linear = NormalEquations;

    fn cost(&self, point: &Tangency) -> f64 {
        point.contacts.iter().map(|contact| square(contact.0)).sum()
    }

    fn linearise(&mut self, point: &Tangency) -> Result<NormalEquations> {
        let mut equations = NormalEquations::zero(3 * COUNT)?;
        for ((normal, _), (residual, values)) in self.0.iter().zip(&point.contacts) {
            let row: [f64; 3 * COUNT] = from_fn(|i| normal[i % 3] * values[i / 3]);
            equations.add(1.0, &row, *residual);
        }
        Ok(equations)
    }

    fn solve(&mut self, linear: &NormalEquations, damping: f64) -> Result<Option<Step>> {
        Ok(linear.step(damping)?)
    }

    fn advance(
        &mut self,
        point: &Tangency,
        _: &NormalEquations,
        step: &Step,
    ) -> Result<Option<Tangency>> {
        let changes = step.change.as_chunks::<3>().0;
        Ok(Some(self.evaluate(from_fn(|i| point.coefficients[i] + changes[i].into()))?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vision::numeric::differences::assert_gradient;

    #[test]
    fn the_normal_equations_have_the_gradient_of_the_cost() {
        let random = &mut Random::new(4);
        let mut supports = SupportPlanes(
            Buffer::collect((0..20).map(|_| (Vec3::random_unit(random), 1.0))).unwrap(),
        );
        let point = supports.evaluate(from_fn(|_| Vec3::random_unit(random))).unwrap();
        let linear = supports.linearise(&point).unwrap();
        assert_gradient(&linear.right, |change| {
            let step =
                Step { change: Buffer::from_slice(change).unwrap(), promise: 0.0, damping: 0.0 };
            let moved = supports.advance(&point, &linear, &step).unwrap().unwrap();
            -0.5 * supports.cost(&moved)
        });
    }
}
