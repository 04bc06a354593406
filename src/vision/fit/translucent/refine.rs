//! Minimises the distances from samples to the contour, under a Cauchy loss.

use super::matching::foot_points::Foot;
use super::matching::{MatchedMap, Pass};
use crate::control::Control;
use crate::error::Result;
use crate::memory::Fallible;
use crate::poly::form::{monomial_count, monomial_index, monomials};
use crate::vision::edges::prepare::OrientedPoint;
use crate::vision::numeric::forms::{self, monomial_values};
use crate::vision::numeric::least_squares::{
    Damping, NormalEquations, Problem, Step, Stopping, minimise,
};
use crate::vision::numeric::{Gram, Loss, Vec2, Vec3, sqrt, square};
use crate::vision::real_map::evaluator::{MAX_DEGREE, MapEvaluator, VARIABLES};
use crate::vision::real_map::jacobian::MapJacobian;
use crate::vision::real_map::tracing::fold::{Determinant, Fold};

/// A foot is a cusp's tip if less than this fraction of the squared offset lies along the normal,
/// and the offset is more than rounding.
const ALONG_NORMAL: f64 = 0.9;
const MIN_SQUARED_OFFSET: f64 = 1e-18;

/// For each sample. Its least value also holds the directions that only move the source.
const DAMPING: Damping = Damping {
    initial: 1e-3,
    decrease: 0.1,
    increase: 10.0,
    min: 1e-13,
    heavy: 2e-6,
    max: f64::INFINITY,
};

/// A good start needs less damping at first: this fraction of the typical residual.
const DAMPING_PER_RESIDUAL: f64 = 0.1;

/// The squared distance that rounding leaves at each sample.
const ROUNDING: f64 = 1e-28;

/// A fresh trace that takes this fraction off the cost has found nearer branches for some feet. A
/// pass descends at most so often.
const MISSED_BRANCH: f64 = 0.002;
const ROUNDS: usize = 4;

/// The normal equations under a Cauchy loss of this scale.
pub fn normal_equations(
    matched: &MatchedMap,
    targets: &[OrientedPoint],
    scale: f64,
) -> Fallible<NormalEquations> {
    let map = &matched.map;
    let (mut rows, mut jacobian) = (Gram::zero(map.size() + 1)?, MapJacobian::new(map)?);
    for (foot, target) in matched.feet.iter().zip(targets) {
        let Some(Foot { fold, .. }) = foot else { continue };
        let root = sqrt(Loss::Cauchy(scale).weight(fold.distance_squared(target.position)));
        let (row, distance) = equation(map, &mut jacobian, fold, target.position, root);
        rows.add_equation(row, distance);
    }
    rows.normal_equations()
}

/// How the contour moves towards a target as the weighted coordinates of the map change, and how
/// far it has to go. Both are multiplied by `factor`.
fn equation<'a>(
    map: &MapEvaluator,
    jacobian: &'a mut MapJacobian,
    fold: &Fold,
    target: Vec2,
    factor: f64,
) -> (&'a [f64], f64) {
    let offset = target - fold.image;
    let beyond_cusp = square(fold.normal.dot(offset)) < ALONG_NORMAL * offset.norm_squared()
        && offset.norm_squared() > MIN_SQUARED_OFFSET;
    let direction = if beyond_cusp { offset.unit() } else { fold.normal } * factor;
    let line = fold.image.line(direction) * (1.0 / fold.value[2]);
    let row = jacobian.of_line(fold.source, line);
    if beyond_cusp {
        add_drift(map, fold, line, row);
    }
    (row, direction.dot(offset))
}

/// A cusp also moves across `line` because the ramification curve moves in the source.
fn add_drift(map: &MapEvaluator, cusp: &Fold, line: Vec3, row: &mut [f64]) {
    let (jet, degree) = (map.jet(cusp.source), map.degree());
    let Determinant { gradient, cofactors, .. } = Determinant::new(&jet, cusp.source);
    let shift = -jet.jacobian.combine(line).dot(gradient) / gradient.norm_squared();
    let mut values = [0.0; monomial_count(MAX_DEGREE - 1)];
    monomial_values(degree - 1, cusp.source.0, &mut values);
    for (lower, value) in monomials(degree - 1).zip(values) {
        for variable in 0..VARIABLES {
            let mut exponents = lower;
            exponents[variable] += 1;
            let partial = shift * value * forms::weight(exponents) * exponents[variable] as f64;
            for (part, cofactors) in row.chunks_exact_mut(monomial_count(degree)).zip(cofactors.0) {
                part[monomial_index(exponents)] += cofactors[variable] * partial;
            }
        }
    }
}

struct Refinement<'a, 'b> {
    targets: &'a [OrientedPoint],
    pass: &'a Pass,
    fixed: Option<&'a [f64]>,
    control: &'a mut Control<'b>,
}

impl Problem for Refinement<'_, '_> {
    type Point = MatchedMap;
    type Linear = NormalEquations;

    fn cost(&self, matched: &MatchedMap) -> f64 {
        matched.cost
    }

    fn linearise(&mut self, matched: &MatchedMap) -> Result<NormalEquations> {
        let mut equations = normal_equations(matched, self.targets, self.pass.scale)?;
        if let Some(direction) = self.fixed {
            equations.add(self.targets.len() as f64, direction, 0.0);
        }
        Ok(equations)
    }

    fn solve(&mut self, equations: &NormalEquations, damping: f64) -> Result<Option<Step>> {
        Ok(equations.step(damping)?)
    }

    fn advance(
        &mut self,
        from: &MatchedMap,
        _: &NormalEquations,
        step: &Step,
    ) -> Result<Option<MatchedMap>> {
        let map = from.map.stepped(&step.change, true)?;
        // The predicted decrease of a step is the sum of the squares of what it moves the contour
        // by.
        let shift = sqrt(step.predicted_decrease / self.targets.len() as f64);
        from.moved(map, shift, self.targets, self.pass, self.control).map(Some)
    }
}

/// Refines a map of length 1.
pub fn refine(
    map: MapEvaluator,
    targets: &[OrientedPoint],
    pass: &Pass,
    control: &mut Control<'_>,
) -> Result<MatchedMap> {
    refine_constrained(map, targets, pass, None, control)
}

/// The same, at right angles to a unit vector of weighted coordinates if one is `fixed`. A thorough
/// pass ends with a fresh trace, and goes on if that shows the feet to have missed a nearer branch.
pub fn refine_constrained(
    map: MapEvaluator,
    targets: &[OrientedPoint],
    pass: &Pass,
    fixed: Option<&[f64]>,
    control: &mut Control<'_>,
) -> Result<MatchedMap> {
    let mut matched = MatchedMap::new(map, targets, pass, control)?;
    let problem = &mut Refinement { targets, pass, fixed, control };
    for _ in 0..ROUNDS {
        matched = descend(problem, matched)?;
        if !pass.is_thorough {
            break;
        }
        let followed = matched.cost;
        matched = matched.traced(targets, pass, problem.control)?;
        if matched.cost >= (1.0 - MISSED_BRANCH) * followed {
            break;
        }
    }
    Ok(matched)
}

fn descend(problem: &mut Refinement<'_, '_>, start: MatchedMap) -> Result<MatchedMap> {
    let (pass, count) = (problem.pass, problem.targets.len() as f64);
    let first = DAMPING_PER_RESIDUAL * sqrt(start.cost / count);
    let damping = Damping {
        initial: first.clamp(DAMPING.increase * DAMPING.min, DAMPING.initial) * count,
        min: DAMPING.min * count,
        heavy: DAMPING.heavy * count,
        ..DAMPING
    };
    let stopping = Stopping {
        steps: pass.iterations,
        min_predicted_decrease: pass.tolerance,
        min_decrease: 0.0,
        rounding: ROUNDING * count,
    };
    minimise(problem, start, &damping, &stopping)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Random, WorkCounter};
    use crate::vision::numeric::differences::assert_gradient_within;
    use crate::vision::real_map::tracing::paths::on_grid;
    use crate::vision::real_map::tracing::singularities;

    /// Holds the derivative at `fold` to the distance from `target` to the foot that `find` gives.
    fn check(map: &MapEvaluator, fold: &Fold, target: Vec2, find: impl Fn(&MapEvaluator) -> Fold) {
        let jacobian = &mut MapJacobian::new(map).unwrap();
        let (row, distance) = equation(map, jacobian, fold, target, 1.0);
        assert_gradient_within(2e-3, row, |step| {
            -distance.signum()
                * sqrt(find(&map.stepped(step, false).unwrap()).distance_squared(target))
        });
    }

    #[test]
    fn distances_follow_the_map_beside_the_contour_and_beyond_a_cusp() {
        let counter = &WorkCounter::unobserved();
        for degree in [2, 3] {
            let map = MapEvaluator::random(degree, &mut Random::new(4));
            let paths = singularities::paths(
                &map,
                &on_grid(&map, singularities::CELLS, counter).unwrap(),
                counter,
            );
            let cusps = singularities::cusps(&map, &paths.unwrap(), counter).unwrap();
            let cusp =
                cusps.iter().min_by(|a, b| a.image.norm().total_cmp(&b.image.norm())).unwrap();
            let beside = cusp.advanced(&map, 0.1).unwrap();
            let target = beside.image + beside.normal * 1e-3;
            check(&map, &beside, target, |moved| {
                Fold::near(moved, beside.source).unwrap().slide(moved, target)
            });
            let beyond = cusp.image + (cusp.image - beside.image).unit() * 0.05;
            check(&map, cusp, beyond, |moved| {
                let along = |step: f64| cusp.advanced(moved, step).unwrap();
                let descent = |fold: &Fold| (beyond - fold.image).dot(fold.velocity);
                let [before, after] = [-1e-4, 1e-4].map(|step| descent(&along(step)));
                along(1e-4 * (before + after) / (before - after))
            });
        }
    }
}
