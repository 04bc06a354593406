//! Fits the curves of a map to the nearest edges, under a prior and Tukey's loss.

use super::contour::ContourSample;
use super::matching::{Match, Scene};
use super::prior::{Prior, is_bounded};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::least_squares::{
    Damping, NormalEquations, Problem, Step, Stopping, minimise,
};
use crate::vision::numeric::{Gram, Loss, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::jacobian::MapJacobian;

/// In units of the diagonal of the normal matrix. The prior does most of the regularising.
pub const DAMPING: Damping = Damping {
    initial: 1e-9,
    decrease: 0.1,
    increase: 1e5,
    min: 1e-9,
    heavy: f64::INFINITY,
    max: 1e-5,
};

/// A step whose predicted decrease is less than this, in squared standard deviations, is not worth
/// its time.
const MIN_PREDICTED_DECREASE: f64 = 0.3;

/// One pass of refinement, over which the samples keep their places in the source.
#[derive(Clone, Copy)]
pub struct Pass {
    /// Edges further off than this many pixels have no weight.
    pub reach: f64,
    /// The spacing of the samples.
    pub step: f64,
    /// The weight of the curves within the outline. From afar they are likely to catch a crease.
    pub interior: f64,
    /// The variance of the mean offset of one pixel of edge, were errors independent.
    pub variance: f64,
    pub steps: usize,
}

impl Pass {
    /// An edge is taken to be off by about the reach.
    const fn reaching(reach: f64, step: f64, interior: f64, steps: usize) -> Self {
        Self { reach, step, interior, variance: reach * reach, steps }
    }

    pub const FAR: Self = Self::reaching(7.0, 10.0, 0.3, 3);
    pub const NEAR: Self = Self::reaching(3.5, 8.0, 0.3, 3);
    pub const CLOSE: Self = Self::reaching(1.8, 6.0, 1.0, 3);
    pub const FINE: Self = Self::reaching(1.0, 3.0, 1.0, 4);

    pub const fn of_outline(self) -> Self {
        Self { interior: 0.0, ..self }
    }

    fn weight(&self, sample: &ContourSample) -> f64 {
        sample.length / self.variance * if sample.is_outline() { 1.0 } else { self.interior }
    }
}

struct MatchedMap {
    map: MapEvaluator,
    samples: Buffer<(ContourSample, Option<Match>)>,
    cost: f64,
}

struct Refinement<'a, 'b, 'd> {
    scene: &'a mut Scene<'b, 'd>,
    prior: &'a Prior,
    pass: &'a Pass,
}

impl Refinement<'_, '_, '_> {
    fn matched(&self, map: MapEvaluator, samples: &[ContourSample]) -> Fallible<MatchedMap> {
        let (loss, reach) = (Loss::Tukey(self.pass.reach), self.pass.reach);
        let samples = Buffer::collect(
            samples.iter().map(|sample| (*sample, Match::find(sample, self.scene.edgels, reach))),
        )?;
        // A sample with no edge costs the most, and an edge of low confidence takes off only a part
        // of that.
        let most = loss.cost(square(reach));
        let gains = samples.iter().filter_map(|(sample, found)| {
            found.map(|found| {
                self.pass.weight(sample)
                    * found.edge_weight
                    * (most - loss.cost(square(found.offset)))
            })
        });
        Ok(MatchedMap {
            cost: self.prior.mahalanobis_squared(&map)? - gains.sum::<f64>(),
            map,
            samples,
        })
    }
}

impl Problem for Refinement<'_, '_, '_> {
    type Point = MatchedMap;
    type Linear = NormalEquations;

    fn cost(&self, matched: &MatchedMap) -> f64 {
        matched.cost
    }

    fn linearise(
        &mut self,
        MatchedMap { map, samples, .. }: &MatchedMap,
    ) -> Result<NormalEquations> {
        self.scene.add_steps(map, samples.len())?;
        let (mut rows, mut jacobian) = (Gram::zero(map.size() + 1)?, MapJacobian::new(map)?);
        for (sample, found) in samples {
            let Some(Match { offset, edge_weight, .. }) = *found else { continue };
            let weight = self.pass.weight(sample)
                * edge_weight
                * Loss::Tukey(self.pass.reach).weight(square(offset));
            let root = sqrt(weight);
            rows.add_equation(jacobian.of_sample(sample, sample.normal * root), root * offset);
        }
        let mut equations = rows.normal_equations()?;
        equations.add_all(&self.prior.equations(map)?);
        Ok(equations)
    }

    fn solve(&mut self, equations: &NormalEquations, damping: f64) -> Result<Option<Step>> {
        Ok(equations.scaled_step(damping, &|i| equations.matrix[i][i])?)
    }

    fn advance(
        &mut self,
        from: &MatchedMap,
        _: &NormalEquations,
        step: &Step,
    ) -> Result<Option<MatchedMap>> {
        let map = from.map.stepped(&step.change, false)?;
        if !is_bounded(&map, self.scene.is_patch) {
            return Ok(None);
        }
        let before = Buffer::collect(from.samples.iter().map(|(sample, _)| *sample))?;
        let samples =
            Buffer::collect(ContourSample::moved_to(&before, &map)?.iter().flatten().copied())?;
        Ok(Some(self.matched(map, &samples)?))
    }
}

pub fn refine(
    mut map: MapEvaluator,
    prior: &Prior,
    passes: &[Pass],
    scene: &mut Scene<'_, '_>,
) -> Result<MapEvaluator> {
    for pass in passes {
        let mut samples = scene.sample_contour(&map, pass.step)?;
        samples.retain(|sample| sample.is_resolvable() && pass.weight(sample) > 0.0);
        let mut problem = Refinement { scene, prior, pass };
        let start = problem.matched(map, &samples)?;
        let stopping = Stopping {
            steps: pass.steps,
            min_predicted_decrease: 0.0,
            min_decrease: 0.0,
            rounding: MIN_PREDICTED_DECREASE,
        };
        map = minimise(&mut problem, start, &DAMPING, &stopping)?.map;
    }
    Ok(map)
}
