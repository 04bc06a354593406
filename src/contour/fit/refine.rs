//! Levenberg–Marquardt on the distances from samples to the contour, under a Cauchy loss.

use super::effort::Effort;
use super::outline::{Foot, Outline};
use crate::contour::fold::{Determinant, Fold};
use crate::contour::model::Model;
use crate::contour::prepare::{PIXEL, Target};
use crate::control::Stage;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::numeric::forms::{self, monomial_values, product_index, variable};
use crate::numeric::{Cholesky, Dense, Planar, axpy, dot, sqrt, square};
use crate::poly::form::monomials;

/// The squared distance that a sample with no foot counts for.
const FAR: f64 = 4.0;

/// One pass of refinement.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    /// The distance that a right angle between normals is worth when samples are matched.
    pub normal_weight: f64,
    /// Samples much further off than this lose their pull.
    pub scale: f64,
    /// The relative gain below which the pass ends.
    pub tolerance: f64,
    pub iterations: usize,
}

impl Pass {
    /// Draws in a contour that is tens of pixels off.
    pub const FAR: Self =
        Self { normal_weight: 50.0 * PIXEL, scale: 20.0 * PIXEL, tolerance: 0.02, iterations: 25 };
    /// Draws in a contour that is a few pixels off.
    pub const NEAR: Self = Self { normal_weight: 15.0 * PIXEL, scale: 5.0 * PIXEL, ..Self::FAR };

    pub fn fine(scale: f64) -> Self {
        Self { normal_weight: 0.0, scale, tolerance: 1e-3, iterations: 25 }
    }

    pub fn loss(&self, squared: f64) -> f64 {
        square(self.scale) * libm::log1p(squared.min(FAR) / square(self.scale))
    }
}

/// A model of length 1 with the foot of each target.
pub(super) struct Matched {
    pub model: Model,
    pub feet: Buffer<Option<Foot>>,
    /// The middle and length of each segment that the feet refer to.
    pub segments: Buffer<(Planar, f64)>,
    pub cost: f64,
}

impl Matched {
    pub fn new(
        model: Model,
        targets: &[Target],
        pass: &Pass,
        effort: &mut Effort<'_, '_>,
    ) -> Result<Self> {
        let outline = Outline::new(&model, (0.2 * pass.scale).clamp(0.3 * PIXEL, 2.0 * PIXEL))?;
        effort.spend(
            Stage::Refinement,
            (targets.len() + outline.segments.len() / 2) * model.size() / 20,
        )?;
        let feet =
            Buffer::collect(targets.iter().map(|target| outline.foot(target, pass.normal_weight)))?;
        let segments = Buffer::collect(outline.segments.iter().map(|segment| {
            let [a, b] = segment.ends.each_ref().map(|end| end.image);
            (a.towards(b, 0.5), (b - a).norm())
        }))?;
        let mut matched = Self { model, feet, segments, cost: 0.0 };
        matched.cost = matched.squared_distances(targets).map(|squared| pass.loss(squared)).sum();
        Ok(matched)
    }

    pub fn squared_distances<'a>(
        &'a self,
        targets: &'a [Target],
    ) -> impl Iterator<Item = f64> + Clone + 'a {
        let distance = |(foot, target): (&Option<Foot>, &Target)| {
            foot.as_ref().map_or(FAR, |foot| foot.fold.distance_squared(target.position))
        };
        self.feet.iter().zip(targets).map(distance)
    }

    /// The weighted normal matrix (its lower triangle) and right-hand side.
    pub fn normal_equations(
        &self,
        targets: &[Target],
        scale: f64,
    ) -> Fallible<(Dense, Buffer<f64>)> {
        let size = self.model.size();
        let (mut matrix, mut right) = (Dense::zero(size, size)?, Buffer::filled(size, 0.0)?);
        let mut derivative = Derivative::new(&self.model)?;
        for (foot, target) in self.feet.iter().zip(targets) {
            let Some(Foot { fold, .. }) = foot else { continue };
            let residual = derivative.update(fold, target.position);
            let weight = 1.0 / (1.0 + fold.distance_squared(target.position) / square(scale));
            matrix.add_square(weight, &derivative.row);
            axpy(&mut right, weight * residual, &derivative.row);
        }
        Ok((matrix, right))
    }
}

/// How the contour moves towards a sample as the weighted coordinates of the model change.
struct Derivative<'a> {
    model: &'a Model,
    weights: Buffer<f64>,
    values: Buffer<f64>,
    row: Buffer<f64>,
}

impl<'a> Derivative<'a> {
    fn new(model: &'a Model) -> Fallible<Self> {
        let weights = forms::weights(model.degree())?;
        Ok(Self {
            model,
            values: weights.try_clone()?,
            weights,
            row: Buffer::filled(model.size(), 0.0)?,
        })
    }

    /// Fills `row`, and returns the signed distance.
    fn update(&mut self, fold: &Fold, target: Planar) -> f64 {
        let (degree, count, offset) =
            (self.model.degree(), self.weights.len(), target - fold.image);
        let beyond_cusp = square(fold.normal.dot(offset)) < 0.9 * offset.norm_squared()
            && offset.norm_squared() > 1e-18;
        let direction = if beyond_cusp { offset.unit() } else { fold.normal };
        let line = fold.image.line(direction) * (1.0 / fold.value[2]);
        monomial_values(degree, fold.source.0, &mut self.values);
        for (k, part) in self.row.chunks_exact_mut(count).enumerate() {
            for ((entry, value), weight) in part.iter_mut().zip(&self.values).zip(&self.weights) {
                *entry = line[k] * value * weight;
            }
        }
        if beyond_cusp {
            // The cusp also moves because the ramification curve does.
            let jet = self.model.jet(fold.source);
            let Determinant { gradient, cofactors, .. } = Determinant::new(&jet, fold.source);
            let shift = -jet.jacobian.combine(line).dot(gradient) / gradient.norm_squared();
            monomial_values(degree - 1, fold.source.0, &mut self.values);
            for (e, value) in monomials(degree - 1).zip(&self.values) {
                for a in 0..3 {
                    let place = product_index(e, variable(a));
                    let partial = shift * value * self.weights[place] * (e[a] + 1) as f64;
                    (0..3).for_each(|k| self.row[k * count + place] += cofactors.0[k][a] * partial);
                }
            }
        }
        direction.dot(offset)
    }
}

/// Refines a model of length 1. Damping also holds the nine directions that only move the source.
pub(super) fn refine(
    model: Model,
    targets: &[Target],
    pass: &Pass,
    effort: &mut Effort<'_, '_>,
) -> Result<Matched> {
    let mut current = Matched::new(model, targets, pass, effort)?;
    let count = targets.len() as f64;
    let mut equations = current.normal_equations(targets, pass.scale)?;
    // A good start needs little damping, and the residual tells how good it is.
    let mut damping = (0.1 * sqrt(current.cost / count)).clamp(1e-12, 1e-3) * count;
    for _ in 0..pass.iterations {
        let (matrix, right) = &equations;
        let Some(factor) = Cholesky::new(matrix, damping)? else {
            damping *= 10.0;
            continue;
        };
        let mut step = right.try_clone()?;
        factor.solve(&mut step);
        let expected = dot(&step, right) + damping * dot(&step, &step);
        let enough = pass.tolerance * current.cost + 1e-28 * count;
        // Heavy damping may hide the gain along a flat valley.
        if expected < if damping > 2e-6 * count { 0.1 * enough } else { enough } {
            break;
        }
        let trial = Matched::new(current.model.stepped(&step, true)?, targets, pass, effort)?;
        if trial.cost < current.cost {
            damping = (0.1 * damping).max(1e-13 * count);
            current = trial;
            equations = current.normal_equations(targets, pass.scale)?;
        } else if expected < enough {
            break;
        } else {
            damping *= 10.0;
        }
    }
    Ok(current)
}
