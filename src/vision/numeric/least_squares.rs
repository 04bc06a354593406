//! The Levenberg–Marquardt loop that every fit shares.
//!
//! It minimises a sum of losses of residuals r(x) by steps δ with (JᵀWJ + λD)δ = −JᵀWr, where J is
//! the derivative of r and W holds the weights of the loss (Marquardt, 1963). The damping λ falls
//! after a step that lowers the cost, and rises after one that does not.

use super::{Cholesky, Dense, axpy, dot};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};

/// With heavy damping, the threshold on the predicted decrease is lowered by this factor: the
/// damping may hide the decrease along a flat valley.
const HEAVY_DAMPING_FACTOR: f64 = 0.1;

/// What is to be minimised. Its methods may report progress, and so cancel the solver.
pub trait Problem {
    /// A value of the unknowns, with whatever evaluating them gave.
    type Point;
    /// The residuals and their derivatives at a point; most often [`NormalEquations`].
    type Linear;

    fn cost(&self, point: &Self::Point) -> f64;

    fn linearise(&mut self, point: &Self::Point) -> Result<Self::Linear>;

    /// The damped step, unless its equations are singular.
    fn solve(&mut self, linear: &Self::Linear, damping: f64) -> Result<Option<Step>>;

    /// The point after a step, unless that is not allowed.
    fn advance(
        &mut self,
        point: &Self::Point,
        linear: &Self::Linear,
        step: &Step,
    ) -> Result<Option<Self::Point>>;
}

/// A change of the unknowns.
pub struct Step {
    pub change: Buffer<f64>,
    /// What the cost would fall by if the residuals were linear.
    pub predicted_decrease: f64,
    /// The damping that it was solved with.
    pub damping: f64,
}

/// How the damping moves, in the units of the normal matrix.
#[derive(Clone, Copy, Debug)]
pub struct Damping {
    pub initial: f64,
    /// The factor after a step that lowers the cost.
    pub decrease: f64,
    /// The factor after any other.
    pub increase: f64,
    /// It never falls below this, which holds directions that the residuals do not see.
    pub min: f64,
    /// Above this, a small predicted decrease may be the damping's fault.
    pub heavy: f64,
    /// A failed step with more than this ends the search.
    pub max: f64,
}

/// When the solver stops.
#[derive(Clone, Copy, Debug)]
pub struct Stopping {
    /// The most steps to try, accepted or not.
    pub steps: usize,
    /// It stops before a step whose predicted decrease is less than this fraction of the cost.
    pub min_predicted_decrease: f64,
    /// It stops after a step that lowers the cost by less than this fraction.
    pub min_decrease: f64,
    /// A predicted decrease so small that rounding errors could cause it.
    pub rounding: f64,
}

/// The point of least cost on the way down from `start`.
pub fn minimise<P: Problem>(
    problem: &mut P,
    start: P::Point,
    schedule: &Damping,
    stopping: &Stopping,
) -> Result<P::Point> {
    let (mut current, mut damping, mut cached) = (start, schedule.initial, None);
    for _ in 0..stopping.steps {
        let linear = match cached.take() {
            Some(linear) => linear,
            None => problem.linearise(&current)?,
        };
        if let Some(step) = problem.solve(&linear, damping)? {
            let cost = problem.cost(&current);
            let threshold = stopping.min_predicted_decrease * cost + stopping.rounding;
            if step.predicted_decrease
                < if damping > schedule.heavy {
                    HEAVY_DAMPING_FACTOR * threshold
                } else {
                    threshold
                }
            {
                break;
            }
            let trial = problem.advance(&current, &linear, &step)?;
            if let Some(better) = trial.filter(|trial| problem.cost(trial) < cost) {
                (current, damping) = (better, (schedule.decrease * damping).max(schedule.min));
                if cost - problem.cost(&current) < stopping.min_decrease * cost {
                    break;
                }
                continue;
            }
            if step.predicted_decrease < threshold || damping > schedule.max {
                break;
            }
        }
        (damping, cached) = (schedule.increase * damping, Some(linear));
    }
    Ok(current)
}

/// JᵀWJ and −JᵀWr.
pub struct NormalEquations {
    /// Only the lower triangle means anything.
    pub matrix: Dense,
    pub rhs: Buffer<f64>,
}

impl NormalEquations {
    pub fn zero(unknowns: usize) -> Fallible<Self> {
        Ok(Self { matrix: Dense::zero(unknowns, unknowns)?, rhs: Buffer::filled(unknowns, 0.0)? })
    }

    pub fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { matrix: self.matrix.try_clone()?, rhs: self.rhs.try_clone()? })
    }

    /// From the products of weighted equations with themselves. Each is a row that begins with the
    /// entries of the unknowns, and has its residual at the place `last`.
    pub fn from_products(products: &Dense, unknowns: usize, last: usize) -> Fallible<Self> {
        let mut matrix = Dense::zero(unknowns, unknowns)?;
        (0..unknowns).for_each(|i| matrix[i][..=i].copy_from_slice(&products[i][..=i]));
        Ok(Self { matrix, rhs: Buffer::from_slice(&products[last][..unknowns])? })
    }

    /// Adds the equation `row`·δ = `residual`, where the residual is the observed value minus the
    /// predicted one.
    #[inline]
    pub fn add(&mut self, weight: f64, row: &[f64], residual: f64) {
        self.matrix.add_square(weight, row);
        axpy(&mut self.rhs, weight * residual, row);
    }

    /// Adds the equations of another set for the same unknowns.
    pub fn add_all(&mut self, other: &Self) {
        for (i, row) in other.matrix.rows().enumerate() {
            axpy(&mut self.matrix[i][..=i], 1.0, row);
        }
        axpy(&mut self.rhs, 1.0, &other.rhs);
    }

    /// The step with the same damping on every unknown.
    pub fn step(&self, damping: f64) -> Fallible<Option<Step>> {
        self.scaled_step(damping, &|_| 1.0)
    }

    /// The step with `scale(i)` times the damping on unknown i.
    pub fn scaled_step(
        &self,
        damping: f64,
        scale: &dyn Fn(usize) -> f64,
    ) -> Fallible<Option<Step>> {
        let Some(factor) = Cholesky::shifted(&self.matrix, &|i| damping * scale(i))? else {
            return Ok(None);
        };
        let mut change = self.rhs.try_clone()?;
        factor.solve(&mut change);
        let scaled_norm: f64 = change.iter().enumerate().map(|(i, x)| scale(i) * x * x).sum();
        let predicted_decrease = dot(&change, &self.rhs) + damping * scaled_norm;
        Ok(Some(Step { change, predicted_decrease, damping }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vision::numeric::{Loss, square};

    /// Rosenbrock's valley, whose residuals vanish at (1, 1), with a wall at x = `wall`.
    struct Valley {
        wall: f64,
    }

    fn residuals([x, y]: [f64; 2]) -> [f64; 2] {
        [10.0 * (y - x * x), 1.0 - x]
    }

    impl Problem for Valley {
        type Point = [f64; 2];
        type Linear = NormalEquations;

        fn cost(&self, &point: &[f64; 2]) -> f64 {
            residuals(point).map(|r| Loss::Squared.cost(square(r))).iter().sum()
        }

        fn linearise(&mut self, &point: &[f64; 2]) -> Result<NormalEquations> {
            let mut equations = NormalEquations::zero(2)?;
            for (row, r) in [[-20.0 * point[0], 10.0], [-1.0, 0.0]].iter().zip(residuals(point)) {
                equations.add(1.0, row, -r);
            }
            Ok(equations)
        }

        fn solve(&mut self, linear: &NormalEquations, damping: f64) -> Result<Option<Step>> {
            Ok(linear.step(damping)?)
        }

        fn advance(
            &mut self,
            &[x, y]: &[f64; 2],
            _: &NormalEquations,
            step: &Step,
        ) -> Result<Option<[f64; 2]>> {
            Ok(Some([x + step.change[0], y + step.change[1]]).filter(|next| next[0] < self.wall))
        }
    }

    fn descend(wall: f64) -> [f64; 2] {
        let damping = Damping {
            initial: 1e-3,
            decrease: 0.3,
            increase: 4.0,
            min: 1e-12,
            heavy: 1.0,
            max: 1e9,
        };
        let stopping = Stopping {
            steps: 200,
            min_predicted_decrease: 1e-9,
            min_decrease: 0.0,
            rounding: 1e-28,
        };
        minimise(&mut Valley { wall }, [-1.2, 1.0], &damping, &stopping).unwrap()
    }

    #[test]
    fn follows_a_curved_valley_to_its_end() {
        let [x, y] = descend(f64::INFINITY);
        assert!((x - 1.0).abs() + (y - 1.0).abs() < 1e-10, "{x} {y}");
    }

    #[test]
    fn never_takes_a_refused_step() {
        let [x, _] = descend(0.5);
        assert!((0.45..0.5).contains(&x), "{x}");
    }
}
