//! Fitting with an unknown source point for each sample. Unlike the distance to the contour,
//! these costs are smooth and defined for every map, so they can start from far away.
//!
//! A sample with the point q and the tangent line l asks of its source point p that F(p) be a
//! multiple of q, and that the map fold there along l: lᵀJ(p) = 0. The search only needs to know
//! which basin it is in, so the anchors are handled in single precision, a group at a time.

mod anchor;
mod reduced;
mod residuals;
mod sheets;
#[cfg(test)]
mod tests;

pub(super) use anchor::{Anchor, Frame};
pub(super) use residuals::Cost;
pub(super) use sheets::Grid;

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::lanes::{self, Kernel, Lanes, Triple};
use crate::vision::numeric::least_squares::{
    self, Damping, NormalEquations, Problem, Step, Stopping,
};
use crate::vision::numeric::{Columns, axpy, dot, normalize};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::simd::SimdEvaluator;
use anchor::{Frames, Sources, side_by_side};
use reduced::{Basis, Group};
use residuals::{Linearised, polish};

/// The weight of the squared coefficients in the relaxed cost. It stands in for damping there.
const RIDGE: f64 = 1.5e-3;

/// For each anchor. The search is far from any minimum most of the time, so it starts damped. The
/// least damping outweighs the rounding of single precision.
const DAMPING: Damping =
    Damping { first: 1e-3, fall: 0.4, rise: 8.0, least: 1e-6, heavy: f64::INFINITY, most: 1e3 };

/// After a hop, bolder first steps of the sources mostly fail.
const RELAXED_DAMPING: Damping = Damping { first: 0.04, ..DAMPING };

/// With a smaller gain, the basin is known. The relaxed cost often crawls before it falls.
const LEAST_GAIN: f64 = 0.03;
const LEAST_RELAXED_GAIN: f64 = 0.01;

/// One step of effort handles one anchor for this many coefficients.
const COEFFICIENTS_PER_STEP: usize = 120;

struct Lifted<'a, 'b, V> {
    cost: Cost,
    basis: Basis,
    count: usize,
    frames: Buffer<Frames<V>>,
    columns: Columns<V>,
    control: &'a mut Control<'b>,
}

/// A map by its weighted coordinates, and sources whose errors are those under it.
struct Placement<V> {
    coordinates: Buffer<f64>,
    model: SimdEvaluator<V>,
    sources: Buffer<Sources<V>>,
    total: f64,
}

/// A placement to first order.
struct Linear<V> {
    groups: Buffer<Linearised<V>>,
    /// The basis at each group in turn.
    basis: Buffer<Triple<V>>,
    coordinates: Buffer<f64>,
}

impl<'a, 'b, V: Lanes> Lifted<'a, 'b, V> {
    /// The problem, and the placement that it starts from.
    #[inline(always)]
    fn new(
        model: &MapEvaluator,
        anchors: &[Anchor],
        cost: Cost,
        control: &'a mut Control<'b>,
    ) -> Fallible<(Self, Placement<V>)> {
        let (groups, wide) = (anchors.len().div_ceil(V::COUNT), SimdEvaluator::new(model)?);
        let (mut frames, mut sources) =
            (Buffer::with_capacity(groups)?, Buffer::with_capacity(groups)?);
        for group in anchors.chunks(V::COUNT) {
            let (group, points) = side_by_side(group);
            sources.push(Linearised::new(&wide, &group, &points, cost).sources)?;
            frames.push(group)?;
        }
        let problem = Self {
            cost,
            basis: Basis::new(model.degree())?,
            count: anchors.len(),
            frames,
            columns: Columns::zero(model.size(), groups * cost.residual_count())?,
            control,
        };
        let start = problem.placement(Buffer::collect(model.coordinates())?, wide, sources);
        Ok((problem, start))
    }

    fn placement(
        &self,
        coordinates: Buffer<f64>,
        model: SimdEvaluator<V>,
        sources: Buffer<Sources<V>>,
    ) -> Placement<V> {
        let ridge = if self.cost == Cost::Relaxed { RIDGE } else { 0.0 };
        let loss = |i: usize| self.cost.loss().cost(sources[i / V::COUNT].errors.get(i % V::COUNT));
        let total =
            ridge * dot(&coordinates, &coordinates) + (0..self.count).map(loss).sum::<f64>();
        Placement { coordinates, model, sources, total }
    }

    fn equations(&mut self, linear: &Linear<V>, damping: f64) -> Fallible<NormalEquations> {
        let (rows, loss) = (self.cost.residual_count(), self.cost.loss());
        V::compiled(
            #[inline(always)]
            || {
                for (i, frames) in self.frames.iter().enumerate() {
                    let (group, mut weight) = (linear.group(i, frames), V::splat(0.0));
                    for lane in 0..V::COUNT.min(self.count - i * V::COUNT) {
                        weight.set(lane, loss.weight(group.linear.sources.errors.get(lane)));
                    }
                    let rows = i * rows..(i + 1) * rows;
                    group.write(rows, weight.sqrt(), V::splat(damping), &mut self.columns);
                }
                self.columns.normal_equations()
            },
        )
    }
}

impl<V> Linear<V> {
    #[inline(always)]
    fn group<'a>(&'a self, i: usize, frames: &'a Frames<V>) -> Group<'a, V> {
        let count = self.basis.len() / self.groups.len();
        Group { frames, linear: &self.groups[i], basis: &self.basis[i * count..][..count] }
    }
}

impl<V: Lanes> Problem for Lifted<'_, '_, V> {
    type Point = Placement<V>;
    type Linear = Linear<V>;

    fn cost(&self, placement: &Placement<V>) -> f64 {
        placement.total
    }

    fn linearise(&mut self, at: &Placement<V>) -> Result<Linear<V>> {
        let mut groups = Buffer::with_capacity(self.frames.len())?;
        let mut basis = Buffer::with_capacity(self.frames.len() * self.basis.len())?;
        for (frames, sources) in self.frames.iter().zip(&at.sources) {
            let group = Linearised::new(&at.model, frames, &sources.points, self.cost);
            V::compiled(
                #[inline(always)]
                || self.basis.evaluate(&group, &mut basis),
            )?;
            groups.push(group)?;
        }
        Ok(Linear { groups, basis, coordinates: at.coordinates.try_clone()? })
    }

    fn solve(&mut self, linear: &Linear<V>, damping: f64) -> Result<Option<Step>> {
        let work = self.count * linear.coordinates.len() / COEFFICIENTS_PER_STEP;
        self.control.add_steps(Stage::Search, work.max(1))?;
        let mut equations = self.equations(linear, damping)?;
        let step = if self.cost == Cost::Relaxed {
            axpy(&mut equations.right, -RIDGE, &linear.coordinates);
            equations.step(RIDGE)?
        } else {
            equations.step(damping * self.count.max(1) as f64)?
        };
        // The sources gain too, which the reduced equations do not know: every step is tried.
        Ok(step.map(|step| Step { promise: f64::INFINITY, damping, ..step }))
    }

    fn advance(
        &mut self,
        from: &Placement<V>,
        linear: &Linear<V>,
        step: &Step,
    ) -> Result<Option<Placement<V>>> {
        let mut coordinates = from.coordinates.try_clone()?;
        axpy(&mut coordinates, 1.0, &step.change);
        if self.cost != Cost::Relaxed {
            normalize(&mut coordinates);
        }
        let mut sources = Buffer::with_capacity(self.frames.len())?;
        let model = V::compiled(
            #[inline(always)]
            || -> Fallible<_> {
                let model = self.basis.model(&coordinates)?;
                for (i, frames) in self.frames.iter().enumerate() {
                    let points =
                        linear.group(i, frames).following(&step.change, V::splat(step.damping));
                    sources.push(polish(&model, frames, points, self.cost, 1))?;
                }
                Ok(model)
            },
        )?;
        Ok(Some(self.placement(coordinates, model, sources)))
    }
}

struct Minimise<'a, 'b> {
    model: &'a mut MapEvaluator,
    anchors: &'a mut [Anchor],
    cost: Cost,
    steps: usize,
    control: &'a mut Control<'b>,
}

impl Kernel for Minimise<'_, '_> {
    type Output = Result<f64>;

    #[inline(always)]
    fn run<S: Lanes, D: Lanes>(self) -> Result<f64> {
        let Self { model, anchors, cost, steps, control } = self;
        let (mut problem, start) = Lifted::<S>::new(model, anchors, cost, control)?;
        let (damping, least_gain) = match cost {
            Cost::Relaxed => (RELAXED_DAMPING, LEAST_RELAXED_GAIN),
            Cost::Normalized(_) => (DAMPING, LEAST_GAIN),
        };
        let stopping = Stopping { steps, least_promise: 0.0, least_gain, rounding: 0.0 };
        let mut end = least_squares::minimise(&mut problem, start, &damping, &stopping)?;
        normalize(&mut end.coordinates);
        *model = model.with_coordinates(&end.coordinates)?;
        for (sources, group) in end.sources.iter().zip(anchors.chunks_mut(S::COUNT)) {
            sources.write_to(group);
        }
        Ok(end.total / anchors.len().max(1) as f64)
    }
}

/// Minimises over the map and the sources, in at most `steps` steps, and scales the map to length 1.
/// Returns the mean cost.
pub(super) fn minimise(
    model: &mut MapEvaluator,
    anchors: &mut [Anchor],
    cost: Cost,
    steps: usize,
    control: &mut Control<'_>,
) -> Result<f64> {
    lanes::run(Minimise { model, anchors, cost, steps, control })
}
