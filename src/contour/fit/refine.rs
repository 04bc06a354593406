//! Minimises the distances from samples to the contour, under a Cauchy loss.

use super::outline::{Foot, Outline};
use crate::contour::effort::Effort;
use crate::contour::fold::{Determinant, Fold};
use crate::contour::model::{FORMS, Model, VARIABLES};
use crate::contour::prepare::{PIXEL, Target};
use crate::control::Stage;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::numeric::forms::{self, monomial_values, product_index, variable};
use crate::numeric::least_squares::{Damping, NormalEquations, Problem, Step, Stopping, minimise};
use crate::numeric::{Loss, Planar, sqrt, square};
use crate::poly::form::monomials;

/// The squared distance that a sample with no foot counts for.
const FAR: f64 = 4.0;

/// The contour is traced to within this share of a pass's scale, and within these bounds. Feet
/// are then slid onto the curve itself, so this only decides which branch they find.
const TRACING_SHARE: f64 = 0.2;
pub(super) const FINEST_TRACING: f64 = 0.3 * PIXEL;
const COARSEST_TRACING: f64 = 2.0 * PIXEL;

/// One step of effort matches one sample for this many coefficients.
const COEFFICIENTS_PER_STEP: usize = 20;

/// A foot is a cusp's tip if less than this share of the squared offset lies along the normal,
/// and the offset is more than rounding.
const ALONG_NORMAL: f64 = 0.9;
const LEAST_SQUARED_OFFSET: f64 = 1e-18;

/// For each sample. Its least value also holds the directions that only move the source.
const DAMPING: Damping =
    Damping { first: 1e-3, fall: 0.1, rise: 10.0, least: 1e-13, heavy: 2e-6, most: f64::INFINITY };

/// A good start needs less damping at first: this share of the typical residual.
const DAMPING_PER_RESIDUAL: f64 = 0.1;

/// The squared distance that rounding leaves at each sample.
const ROUNDING: f64 = 1e-28;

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
    /// Draws in a contour that is a tenth of the image off.
    pub const VERY_FAR: Self =
        Self { normal_weight: 150.0 * PIXEL, scale: 60.0 * PIXEL, ..Self::FAR };
    /// Draws in a contour that is a few pixels off.
    pub const NEAR: Self = Self { normal_weight: 15.0 * PIXEL, scale: 5.0 * PIXEL, ..Self::FAR };

    pub fn fine(scale: f64) -> Self {
        Self { normal_weight: 0.0, scale, tolerance: 1e-3, iterations: 25 }
    }

    pub fn loss(&self, squared: f64) -> f64 {
        Loss::Cauchy(self.scale).cost(squared.min(FAR))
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
        let tolerance = (TRACING_SHARE * pass.scale).clamp(FINEST_TRACING, COARSEST_TRACING);
        let outline = Outline::new(&model, tolerance)?;
        effort.spend(
            Stage::Refinement,
            (targets.len() + outline.segments.len() / 2) * model.size() / COEFFICIENTS_PER_STEP,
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

    /// The normal equations under a Cauchy loss of this scale.
    pub fn normal_equations(&self, targets: &[Target], scale: f64) -> Fallible<NormalEquations> {
        let mut equations = NormalEquations::zero(self.model.size())?;
        let mut derivative = Derivative::new(&self.model)?;
        for (foot, target) in self.feet.iter().zip(targets) {
            let Some(Foot { fold, .. }) = foot else { continue };
            let residual = derivative.update(fold, target.position);
            let weight = Loss::Cauchy(scale).weight(fold.distance_squared(target.position));
            equations.add(weight, &derivative.row, residual);
        }
        Ok(equations)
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
        let beyond_cusp = square(fold.normal.dot(offset)) < ALONG_NORMAL * offset.norm_squared()
            && offset.norm_squared() > LEAST_SQUARED_OFFSET;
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
                for a in 0..VARIABLES {
                    let place = product_index(e, variable(a));
                    let partial = shift * value * self.weights[place] * (e[a] + 1) as f64;
                    (0..FORMS)
                        .for_each(|k| self.row[k * count + place] += cofactors.0[k][a] * partial);
                }
            }
        }
        direction.dot(offset)
    }
}

struct Refinement<'a, 'b, 'c> {
    targets: &'a [Target],
    pass: &'a Pass,
    held: Option<&'a [f64]>,
    effort: &'a mut Effort<'b, 'c>,
}

impl Problem for Refinement<'_, '_, '_> {
    type Point = Matched;
    type Linear = NormalEquations;

    fn cost(&self, matched: &Matched) -> f64 {
        matched.cost
    }

    fn linearise(&mut self, matched: &Matched) -> Result<NormalEquations> {
        let mut equations = matched.normal_equations(self.targets, self.pass.scale)?;
        if let Some(direction) = self.held {
            equations.add(self.targets.len() as f64, direction, 0.0);
        }
        Ok(equations)
    }

    fn solve(&mut self, equations: &NormalEquations, damping: f64) -> Result<Option<Step>> {
        Ok(equations.step(damping)?)
    }

    fn advance(
        &mut self,
        from: &Matched,
        _: &NormalEquations,
        step: &Step,
    ) -> Result<Option<Matched>> {
        let model = from.model.stepped(&step.change, true)?;
        Matched::new(model, self.targets, self.pass, self.effort).map(Some)
    }
}

/// Refines a model of length 1.
pub(super) fn refine(
    model: Model,
    targets: &[Target],
    pass: &Pass,
    effort: &mut Effort<'_, '_>,
) -> Result<Matched> {
    refine_across(model, targets, pass, None, effort)
}

/// The same, at right angles to a unit vector of weighted coordinates if one is `held`.
pub(super) fn refine_across(
    model: Model,
    targets: &[Target],
    pass: &Pass,
    held: Option<&[f64]>,
    effort: &mut Effort<'_, '_>,
) -> Result<Matched> {
    let (start, count) = (Matched::new(model, targets, pass, effort)?, targets.len() as f64);
    let first = DAMPING_PER_RESIDUAL * sqrt(start.cost / count);
    let damping = Damping {
        first: first.clamp(DAMPING.rise * DAMPING.least, DAMPING.first) * count,
        least: DAMPING.least * count,
        heavy: DAMPING.heavy * count,
        ..DAMPING
    };
    let stopping = Stopping {
        steps: pass.iterations,
        least_promise: pass.tolerance,
        least_gain: 0.0,
        rounding: ROUNDING * count,
    };
    minimise(&mut Refinement { targets, pass, held, effort }, start, &damping, &stopping)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contour::features;
    use crate::control::{Pulse, Random};
    use crate::numeric::differences::assert_gradient_within;

    /// Holds the derivative at `fold` to the distance from `target` to the foot that `find` gives.
    fn check(model: &Model, fold: &Fold, target: Planar, find: impl Fn(&Model) -> Fold) {
        let mut derivative = Derivative::new(model).unwrap();
        let side = derivative.update(fold, target).signum();
        assert_gradient_within(2e-3, &derivative.row, |step| {
            -side * sqrt(find(&model.stepped(step, false).unwrap()).distance_squared(target))
        });
    }

    #[test]
    fn distances_follow_the_map_beside_the_contour_and_beyond_a_cusp() {
        let pulse = &mut Pulse::none();
        for degree in [2, 3] {
            let model = Model::random(degree, &mut Random::new(4));
            let cusps =
                features::cusps_with(&model, &features::paths_with(&model, pulse).unwrap(), pulse)
                    .unwrap();
            let cusp =
                cusps.iter().min_by(|a, b| a.image.norm().total_cmp(&b.image.norm())).unwrap();
            let beside = cusp.advanced(&model, 0.1).unwrap();
            let target = beside.image + beside.normal * 1e-3;
            check(&model, &beside, target, |moved| {
                Fold::near(moved, beside.source).unwrap().slide(moved, target)
            });
            let beyond = cusp.image + (cusp.image - beside.image).unit() * 0.05;
            check(&model, cusp, beyond, |moved| {
                let along = |step: f64| cusp.advanced(moved, step).unwrap();
                let pull = |fold: &Fold| (beyond - fold.image).dot(fold.velocity);
                let [before, after] = [-1e-4, 1e-4].map(|step| pull(&along(step)));
                along(1e-4 * (before + after) / (before - after))
            });
        }
    }
}
