//! Draws the curves of a map onto the nearest edges, under a prior and Tukey's loss.

use super::edgels::{Edgel, Edgels};
use super::prior::{Prior, is_bounded};
use super::sketch::{Mark, sketch};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::least_squares::{
    Damping, NormalEquations, Problem, Step, Stopping, minimise,
};
use crate::vision::numeric::{Gram, Loss, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::jacobian::MapJacobian;

/// In units of the diagonal of the normal matrix. The prior does most of the holding.
pub const DAMPING: Damping =
    Damping { first: 1e-9, fall: 0.1, rise: 1e5, least: 1e-9, heavy: f64::INFINITY, most: 1e-5 };

/// A step that promises less than this, in squared standard deviations, is not worth its time.
const LEAST_PROMISE: f64 = 0.3;

/// One step of effort handles one mark for this many coefficients.
const COEFFICIENTS_PER_STEP: usize = 40;

/// The edges of a picture, and what kind of surface is sought among them.
pub struct Scene<'a, 'b> {
    pub edgels: &'a Edgels,
    pub is_patch: bool,
    pub control: &'a mut Control<'b>,
}

impl Scene<'_, '_> {
    pub fn sketch(&mut self, model: &MapEvaluator, step: f64) -> Result<Buffer<Mark>> {
        if !is_bounded(model, self.is_patch) {
            return Ok(Buffer::new());
        }
        let marks = sketch(model, self.is_patch, step)?;
        self.spend(model, marks.len())?;
        Ok(marks)
    }

    pub fn spend(&mut self, model: &MapEvaluator, marks: usize) -> Result<()> {
        self.control.add_steps(Stage::Refinement, 1 + marks * model.size() / COEFFICIENTS_PER_STEP)
    }
}

/// One pass of refinement, over which the marks keep their places in the source.
#[derive(Clone, Copy)]
pub struct Pass {
    /// Edges further off than this many pixels have no pull.
    pub reach: f64,
    /// The spacing of the marks.
    pub step: f64,
    /// The weight of the curves within the outline. From afar they are likely to catch a crease.
    pub within: f64,
    /// The variance of the mean offset of one pixel of edge, were errors independent.
    pub variance: f64,
    pub steps: usize,
}

impl Pass {
    /// An edge is taken to be off by about the reach.
    const fn reaching(reach: f64, step: f64, within: f64, steps: usize) -> Self {
        Self { reach, step, within, variance: reach * reach, steps }
    }

    pub const FAR: Self = Self::reaching(7.0, 10.0, 0.3, 3);
    pub const NEAR: Self = Self::reaching(3.5, 8.0, 0.3, 3);
    pub const CLOSE: Self = Self::reaching(1.8, 6.0, 1.0, 3);
    pub const FINE: Self = Self::reaching(1.0, 3.0, 1.0, 4);

    pub const fn of_outline(self) -> Self {
        Self { within: 0.0, ..self }
    }

    fn weight(&self, mark: &Mark) -> f64 {
        mark.length / self.variance * if mark.is_outline() { 1.0 } else { self.within }
    }
}

/// The edgel that a mark has found.
#[derive(Clone, Copy)]
pub struct Match {
    pub number: usize,
    /// Along the mark's normal.
    pub offset: f64,
    pub trust: f64,
    /// Its weight in a fit.
    pub pull: f64,
}

impl Match {
    #[inline]
    pub fn find(mark: &Mark, edgels: &Edgels, reach: f64) -> Option<Self> {
        let (number, offset) =
            mark.is_distinct().then(|| edgels.nearest(mark.image, mark.normal, reach))??;
        let edgel = &edgels.all[number];
        let trust = trust(mark, edgel);
        (offset.abs() < reach).then_some(Self {
            number,
            offset,
            trust,
            pull: trust * edgel.firmness,
        })
    }
}

#[inline]
pub fn trust(mark: &Mark, edgel: &Edgel) -> f64 {
    if mark.is_outline() { edgel.trust_as_outline(mark.normal) } else { edgel.trust_within() }
}

struct Matched {
    model: MapEvaluator,
    marks: Buffer<(Mark, Option<Match>)>,
    cost: f64,
}

struct Refinement<'a, 'b, 'd> {
    scene: &'a mut Scene<'b, 'd>,
    prior: &'a Prior,
    pass: &'a Pass,
}

impl Refinement<'_, '_, '_> {
    fn matched(&self, model: MapEvaluator, marks: &[Mark]) -> Fallible<Matched> {
        let (loss, reach) = (Loss::Tukey(self.pass.reach), self.pass.reach);
        let marks = Buffer::collect(
            marks.iter().map(|mark| (*mark, Match::find(mark, self.scene.edgels, reach))),
        )?;
        // A mark with no edge costs the most, and a doubtful edge takes off only a part of that.
        let most = loss.cost(square(reach));
        let gains = marks.iter().filter_map(|(mark, found)| {
            found.map(|found| {
                self.pass.weight(mark) * found.pull * (most - loss.cost(square(found.offset)))
            })
        });
        Ok(Matched { cost: self.prior.cost(&model)? - gains.sum::<f64>(), model, marks })
    }
}

impl Problem for Refinement<'_, '_, '_> {
    type Point = Matched;
    type Linear = NormalEquations;

    fn cost(&self, matched: &Matched) -> f64 {
        matched.cost
    }

    fn linearise(&mut self, Matched { model, marks, .. }: &Matched) -> Result<NormalEquations> {
        self.scene.spend(model, marks.len())?;
        let (mut rows, mut motion) = (Gram::zero(model.size() + 1)?, MapJacobian::new(model)?);
        for (mark, found) in marks {
            let Some(Match { offset, pull, .. }) = *found else { continue };
            let weight =
                self.pass.weight(mark) * pull * Loss::Tukey(self.pass.reach).weight(square(offset));
            let root = sqrt(weight);
            rows.add_equation(motion.of_mark(mark, mark.normal * root), root * offset);
        }
        let mut equations = rows.normal_equations()?;
        equations.add_all(&self.prior.equations(model)?);
        Ok(equations)
    }

    fn solve(&mut self, equations: &NormalEquations, damping: f64) -> Result<Option<Step>> {
        Ok(equations.scaled_step(damping, &|i| equations.matrix[i][i])?)
    }

    fn advance(
        &mut self,
        from: &Matched,
        _: &NormalEquations,
        step: &Step,
    ) -> Result<Option<Matched>> {
        let model = from.model.stepped(&step.change, false)?;
        if !is_bounded(&model, self.scene.is_patch) {
            return Ok(None);
        }
        let before = Buffer::collect(from.marks.iter().map(|(mark, _)| *mark))?;
        let marks = Buffer::collect(Mark::under(&before, &model)?.iter().flatten().copied())?;
        Ok(Some(self.matched(model, &marks)?))
    }
}

pub fn refine(
    mut model: MapEvaluator,
    prior: &Prior,
    passes: &[Pass],
    scene: &mut Scene<'_, '_>,
) -> Result<MapEvaluator> {
    for pass in passes {
        let mut marks = scene.sketch(&model, pass.step)?;
        marks.retain(|mark| mark.is_distinct() && pass.weight(mark) > 0.0);
        let mut problem = Refinement { scene, prior, pass };
        let start = problem.matched(model, &marks)?;
        let stopping = Stopping {
            steps: pass.steps,
            least_promise: 0.0,
            least_gain: 0.0,
            rounding: LEAST_PROMISE,
        };
        model = minimise(&mut problem, start, &DAMPING, &stopping)?.model;
    }
    Ok(model)
}
