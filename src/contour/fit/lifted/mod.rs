//! Fitting with an unknown source point for each sample. Unlike the distance to the contour,
//! these costs are smooth and defined for every map, so they can start from far away.
//!
//! A sample with the point q and the tangent line l asks of its source point p that F(p) be a
//! multiple of q, and that the map fold there along l: lᵀJ(p) = 0.

mod anchor;
mod reduced;

pub(super) use anchor::{Anchor, Cost, FOLD, Frame};

use crate::contour::effort::Effort;
use crate::contour::model::Model;
use crate::control::Stage;
use crate::error::Result;
use crate::memory::Buffer;
use crate::numeric::least_squares::{self, Damping, Problem, Step, Stopping};
use crate::numeric::{axpy, square};
use anchor::Linearised;
use reduced::Reduced;

/// The weight of the squared coefficients in the relaxed cost. It stands in for damping there.
const RIDGE: f64 = 1e-3;

/// For each anchor. The search is far from any minimum most of the time, so it starts damped.
const DAMPING: Damping =
    Damping { first: 1e-3, fall: 0.2, rise: 8.0, least: 1e-9, heavy: f64::INFINITY, most: 1e3 };

/// The search only needs to know which basin it is in.
const LEAST_GAIN: f64 = 0.01;

/// One step of effort handles one anchor for this many coefficients.
const COEFFICIENTS_PER_STEP: usize = 30;

struct Lifted<'a, 'b, 'c> {
    cost: Cost,
    effort: &'a mut Effort<'b, 'c>,
}

/// A map, and anchors whose errors are those under it.
struct Placement {
    model: Model,
    anchors: Buffer<Anchor>,
    total: f64,
}

/// A placement to first order.
struct Linear {
    anchors: Buffer<Linearised>,
    degree: usize,
    coordinates: Buffer<f64>,
}

impl Lifted<'_, '_, '_> {
    fn is_relaxed(&self) -> bool {
        self.cost == Cost::Relaxed
    }

    fn placement(&self, model: Model, anchors: Buffer<Anchor>) -> Placement {
        let ridge = if self.is_relaxed() { RIDGE * square(model.norm()) } else { 0.0 };
        let losses = anchors.iter().map(|anchor| self.cost.loss().cost(anchor.error));
        Placement { total: ridge + losses.sum::<f64>(), model, anchors }
    }
}

impl Problem for Lifted<'_, '_, '_> {
    type Point = Placement;
    type Linear = Linear;

    fn cost(&self, placement: &Placement) -> f64 {
        placement.total
    }

    fn linearise(&mut self, Placement { model, anchors, .. }: &Placement) -> Result<Linear> {
        let linearised = anchors.iter().map(|anchor| Linearised::new(model, anchor, self.cost));
        Ok(Linear {
            anchors: Buffer::collect(linearised)?,
            degree: model.degree(),
            coordinates: Buffer::collect(model.coordinates())?,
        })
    }

    fn solve(&mut self, linear: &Linear, damping: f64) -> Result<Option<Step>> {
        let count = linear.anchors.len();
        self.effort
            .spend(Stage::Search, count * linear.coordinates.len() / COEFFICIENTS_PER_STEP)?;
        let mut reduced = Reduced::new(linear.degree)?;
        linear.anchors.iter().for_each(|anchor| reduced.add(anchor, self.cost.loss(), damping));
        let mut equations = reduced.assemble()?;
        let step = if self.is_relaxed() {
            axpy(&mut equations.right, -RIDGE, &linear.coordinates);
            equations.step(RIDGE)?
        } else {
            equations.step(damping * count.max(1) as f64)?
        };
        // The sources gain too, which the reduced equations do not know: every step is tried.
        Ok(step.map(|step| Step { promise: f64::INFINITY, damping, ..step }))
    }

    fn advance(
        &mut self,
        from: &Placement,
        linear: &Linear,
        step: &Step,
    ) -> Result<Option<Placement>> {
        let model = from.model.stepped(&step.change, !self.is_relaxed())?;
        let change = Model::from_coordinates(linear.degree, &step.change)?;
        let anchors = Buffer::collect(linear.anchors.iter().map(|linearised| {
            let mut anchor = linearised.following(&change, step.damping);
            anchor.polish(&model, self.cost, 1);
            anchor
        }))?;
        Ok(Some(self.placement(model, anchors)))
    }
}

/// Minimises over the map and the sources, in at most `steps` steps. Returns the mean cost.
pub(super) fn minimise(
    model: &mut Model,
    anchors: &mut [Anchor],
    cost: Cost,
    steps: usize,
    effort: &mut Effort<'_, '_>,
) -> Result<f64> {
    let mut problem = Lifted { cost, effort };
    let measured = |anchor: &Anchor| Anchor { error: anchor.error_under(model, cost), ..*anchor };
    let start =
        problem.placement(model.try_clone()?, Buffer::collect(anchors.iter().map(measured))?);
    let stopping = Stopping { steps, least_promise: 0.0, least_gain: LEAST_GAIN, rounding: 0.0 };
    let end = least_squares::minimise(&mut problem, start, &DAMPING, &stopping)?;
    *model = end.model;
    anchors.copy_from_slice(&end.anchors);
    Ok(end.total / anchors.len().max(1) as f64)
}
