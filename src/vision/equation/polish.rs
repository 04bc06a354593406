//! Least squares on the condition that an equation vanish on the image of the ramification curve.

use super::points::Equation;
use super::probes::{Probe, Prober, linear_system};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::least_squares::{Damping, Problem, Step, Stopping, minimise};
use crate::vision::numeric::{Dense, Mat3, TINY, dot, mean, quantile, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;

/// The start is mostly close and the weakest direction may be very weak, so damping begins at
/// nothing. It takes three rises to reach the size of the matrix.
const DAMPING: Damping =
    Damping { first: 1e-16, fall: 1e-5, rise: 1e5, least: 1e-16, heavy: 1.0, most: 1e-2 };
/// Each good step doubles the digits. Residuals of a few 10⁻¹⁷ are those of exact coefficients.
const STOPPING: Stopping =
    Stopping { steps: 16, least_promise: 1e-3, least_gain: 1e-3, rounding: 3e-18 };

/// A misfit is that of this share of the probes. The rest lie near singular points.
const SHARE: f64 = 0.9;
/// A map matches an equation with a smaller residual: four correct digits,
const SMALL_RESIDUAL: f64 = 1e-4;
/// and a smaller distance, in radians: about a pixel.
const SMALL_DISTANCE: f64 = 1e-3;
/// No other attempt can improve much on a residual below this.
const ROUNDING: f64 = 1e-14;
/// The least squared effect that a unit change of a generic map has on the distances.
const LEAST_EFFECT: f64 = 1e-14;

/// How well an equation vanishes on a map's branching curve: see [`Probe`].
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

struct Polisher<'a, 'b> {
    prober: Prober<'a>,
    control: &'a mut Control<'b>,
}

struct Probed {
    model: MapEvaluator,
    probes: Buffer<Probe>,
    /// The geometric mean of the residuals, which needs no scale and ignores outliers.
    cost: f64,
}

/// The system whose last column holds the values, and the cost that goes with them.
struct Linear {
    system: Dense,
    cost: f64,
}

impl Polisher<'_, '_> {
    fn evaluate(&mut self, model: MapEvaluator) -> Result<Option<Probed>> {
        self.control.report(Stage::Refinement, 0, 0)?;
        let Some(probes) = self.prober.probe(&model)? else { return Ok(None) };
        // A value that happens to round to zero must not decide the mean.
        let logarithm = |probe: &Probe| libm::log(probe.residual() + STOPPING.rounding);
        let cost = libm::exp(mean(probes.iter().map(logarithm)));
        Ok(Some(Probed { model, probes, cost }))
    }
}

impl Problem for Polisher<'_, '_> {
    type Point = Probed;
    type Linear = Linear;

    fn cost(&self, point: &Probed) -> f64 {
        point.cost
    }

    fn linearise(&mut self, Probed { model, probes, cost }: &Probed) -> Result<Linear> {
        let system = linear_system(model, probes, 1, |probe| [probe.at.value].into_iter())?;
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
        let promise = cost * (1.0 - sqrt(after / (before + TINY)));
        Ok(Some(Step { change: Buffer::from_slice(&solution[..size])?, promise, damping }))
    }

    fn advance(&mut self, point: &Probed, _: &Linear, step: &Step) -> Result<Option<Probed>> {
        self.evaluate(point.model.stepped(&step.change, true)?)
    }
}

/// The best map near `model`, whose target `to_curve` takes to that of the equation.
pub(super) fn polish(
    equation: &Equation,
    model: MapEvaluator,
    to_curve: &Mat3,
    control: &mut Control<'_>,
) -> Result<Option<(MapEvaluator, Misfit)>> {
    let prober = Prober::new(equation, *to_curve, control.random())?;
    let mut polisher = Polisher { prober, control };
    let Some(start) = polisher.evaluate(model)? else { return Ok(None) };
    let Probed { model, probes, .. } = minimise(&mut polisher, start, &DAMPING, &STOPPING)?;
    let misfit = Misfit {
        residual: quantile(probes.iter().map(Probe::residual), SHARE)?,
        distance: quantile(probes.iter().map(Probe::distance), SHARE)?,
        generic: is_determined(&model, &probes)?,
    };
    Ok(Some((model, misfit)))
}

/// Whether no change of the map keeps its branching curve, but for changes of the source.
fn is_determined(model: &MapEvaluator, probes: &[Probe]) -> Fallible<bool> {
    let matrix = linear_system(model, probes, 0, |_| [].into_iter())?;
    let weakest = matrix.kernel(1)?;
    Ok(matrix.rows().map(|row| square(dot(row, &weakest[0]))).sum::<f64>() > LEAST_EFFECT)
}
