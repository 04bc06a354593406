//! Least squares on the condition that an equation vanish on the image of the ramification curve.

use super::points::Equation;
use super::residuals::{BranchSample, BranchSampler, linear_system};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::least_squares::{Damping, Problem, Step, Stopping, minimise};
use crate::vision::numeric::{Dense, Mat3, TINY, dot, mean, quantile, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;

/// The start is mostly close and the weakest direction may be very weak, so damping begins at
/// nothing. It takes three rises to reach the size of the matrix.
const DAMPING: Damping =
    Damping { initial: 1e-16, decrease: 1e-5, increase: 1e5, min: 1e-16, heavy: 1.0, max: 1e-2 };
/// Each good step doubles the digits. Residuals of a few 10⁻¹⁷ are those of exact coefficients.
const STOPPING: Stopping =
    Stopping { steps: 16, min_predicted_decrease: 1e-3, min_decrease: 1e-3, rounding: 3e-18 };

/// A misfit is this quantile over the samples. The rest lie near singular points.
const QUANTILE: f64 = 0.9;
/// A map matches an equation with a smaller residual: four correct digits,
const SMALL_RESIDUAL: f64 = 1e-4;
/// and a smaller distance, in radians: about a pixel.
const SMALL_DISTANCE: f64 = 1e-3;
/// No other attempt can improve much on a residual below this.
const ROUNDING: f64 = 1e-14;
/// The least squared effect that a unit change of a generic map has on the distances.
const MIN_EFFECT: f64 = 1e-14;

/// How well an equation vanishes on a map's branching curve: see [`BranchSample`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Misfit {
    pub residual: f64,
    distance: f64,
    /// Whether the points determine the map. A map onto one point of the curve has no misfit.
    generic: bool,
}

impl Misfit {
    pub fn is_small(&self) -> bool {
        self.generic && self.residual < SMALL_RESIDUAL && self.distance < SMALL_DISTANCE
    }

    pub fn is_rounding(&self) -> bool {
        self.is_small() && self.residual < ROUNDING
    }
}

struct Refinement<'a, 'b> {
    sampler: BranchSampler<'a>,
    control: &'a mut Control<'b>,
}

struct Iterate {
    map: MapEvaluator,
    samples: Buffer<BranchSample>,
    /// The geometric mean of the residuals, which needs no scale and ignores outliers.
    cost: f64,
}

/// The system whose last column holds the values, and the cost that goes with them.
struct Linear {
    system: Dense,
    cost: f64,
}

impl Refinement<'_, '_> {
    fn evaluate(&mut self, map: MapEvaluator) -> Result<Option<Iterate>> {
        self.control.report(Stage::Refinement, 0, 0)?;
        let Some(samples) = self.sampler.sample(&map)? else { return Ok(None) };
        // A value that happens to round to zero must not decide the mean.
        let logarithm = |sample: &BranchSample| libm::log(sample.residual() + STOPPING.rounding);
        let cost = libm::exp(mean(samples.iter().map(logarithm)));
        Ok(Some(Iterate { map, samples, cost }))
    }
}

impl Problem for Refinement<'_, '_> {
    type Point = Iterate;
    type Linear = Linear;

    fn cost(&self, point: &Iterate) -> f64 {
        point.cost
    }

    fn linearise(&mut self, Iterate { map, samples, cost }: &Iterate) -> Result<Linear> {
        let system = linear_system(map, samples, 1, &|sample, _| sample.at.value)?;
        Ok(Linear { system, cost: *cost })
    }

    /// By QR, since normal equations would lose the weakest directions.
    fn solve(&mut self, Linear { system, cost }: &Linear, damping: f64) -> Result<Option<Step>> {
        let (height, size) = (system.height(), system.width() - 1);
        let damped = Dense::from_fn(height + size, size + 1, |i, j| match i.checked_sub(height) {
            None => system[i][j],
            Some(unknown) => f64::from(unknown == j) * sqrt(damping),
        })?;
        let solution = &damped.pivoted_qr_solve(size, size)?[0];
        let before: f64 = system.rows().map(|row| square(row[size])).sum();
        let after: f64 = system.rows().map(|row| square(dot(row, solution))).sum();
        let predicted_decrease = cost * (1.0 - sqrt(after / (before + TINY)));
        Ok(Some(Step {
            change: Buffer::from_slice(&solution[..size])?,
            predicted_decrease,
            damping,
        }))
    }

    fn advance(&mut self, point: &Iterate, _: &Linear, step: &Step) -> Result<Option<Iterate>> {
        self.evaluate(point.map.stepped(&step.change, true)?)
    }
}

/// The best map near `map`, whose target `to_curve` takes to that of the equation.
pub(super) fn refine(
    equation: &Equation,
    map: MapEvaluator,
    to_curve: &Mat3,
    control: &mut Control<'_>,
) -> Result<Option<(MapEvaluator, Misfit)>> {
    let sampler = BranchSampler::new(equation, *to_curve, control.random())?;
    let mut refinement = Refinement { sampler, control };
    let Some(start) = refinement.evaluate(map)? else { return Ok(None) };
    let Iterate { map, samples, .. } = minimise(&mut refinement, start, &DAMPING, &STOPPING)?;
    let misfit = Misfit {
        residual: quantile(samples.iter().map(BranchSample::residual), QUANTILE)?,
        distance: quantile(samples.iter().map(BranchSample::distance), QUANTILE)?,
        generic: is_determined(&map, &samples)?,
    };
    Ok(Some((map, misfit)))
}

/// Whether no change of the map keeps its branching curve, but for changes of the source.
fn is_determined(map: &MapEvaluator, samples: &[BranchSample]) -> Fallible<bool> {
    let matrix = linear_system(map, samples, 0, &|sample, _| sample.at.value)?;
    let weakest = matrix.kernel(1)?;
    Ok(matrix.rows().map(|row| square(dot(row, &weakest[0]))).sum::<f64>() > MIN_EFFECT)
}
