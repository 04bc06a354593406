//! Fitting with an unknown source point for each sample. Unlike the distance to the contour,
//! these costs are smooth and defined for every map, so they can start from far away.
//!
//! A sample with the point q and the tangent line l asks of its source point p that F(p) be a
//! multiple of q, and that the map fold there along l: lᵀJ(p) = 0. The search only needs to know
//! which basin it is in, so the correspondences are handled in single precision, a group at a time.

mod correspondence;
mod grid_search;
mod residuals;
mod schur_complement;
#[cfg(test)]
mod tests;

pub use correspondence::{Correspondence, Frame};
pub use grid_search::HemisphereGrid;
pub use residuals::Cost;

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
use correspondence::{Frames, Sources, pack_lanes};
use residuals::{Linearised, refine_sources};
use schur_complement::{Basis, Group};

/// The weight of the squared coefficients in the relaxed cost. It stands in for damping there.
const RIDGE: f64 = 1.5e-3;

/// For each correspondence. The search is far from any minimum most of the time, so it starts
/// damped. The least damping outweighs the rounding of single precision.
const DAMPING: Damping = Damping {
    initial: 1e-3,
    decrease: 0.4,
    increase: 8.0,
    min: 1e-6,
    heavy: f64::INFINITY,
    max: 1e3,
};

/// After a hop, less damped first steps of the sources mostly fail.
const RELAXED_DAMPING: Damping = Damping { initial: 0.04, ..DAMPING };

/// With a smaller gain, the basin is known. The relaxed cost often crawls before it falls.
const MIN_GAIN: f64 = 0.03;
const MIN_RELAXED_GAIN: f64 = 0.01;

/// One step of effort handles one correspondence for this many coefficients.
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
struct Iterate<V> {
    coordinates: Buffer<f64>,
    map: SimdEvaluator<V>,
    sources: Buffer<Sources<V>>,
    total: f64,
}

/// The linearisation at an iterate.
struct Linear<V> {
    groups: Buffer<Linearised<V>>,
    /// The basis at each group in turn.
    basis: Buffer<Triple<V>>,
    coordinates: Buffer<f64>,
}

impl<'a, 'b, V: Lanes> Lifted<'a, 'b, V> {
    /// The problem, and the iterate that it starts from.
    #[inline(always)]
    fn new(
        map: &MapEvaluator,
        correspondences: &[Correspondence],
        cost: Cost,
        control: &'a mut Control<'b>,
    ) -> Fallible<(Self, Iterate<V>)> {
        let (groups, wide) = (correspondences.len().div_ceil(V::COUNT), SimdEvaluator::new(map)?);
        let (mut frames, mut sources) =
            (Buffer::with_capacity(groups)?, Buffer::with_capacity(groups)?);
        for group in correspondences.chunks(V::COUNT) {
            let (group, points) = pack_lanes(group);
            sources.push(Linearised::new(&wide, &group, &points, cost).sources)?;
            frames.push(group)?;
        }
        let problem = Self {
            cost,
            basis: Basis::new(map.degree())?,
            count: correspondences.len(),
            frames,
            columns: Columns::zero(map.size(), groups * cost.residual_count())?,
            control,
        };
        let start = problem.iterate(Buffer::collect(map.coordinates())?, wide, sources);
        Ok((problem, start))
    }

    fn iterate(
        &self,
        coordinates: Buffer<f64>,
        map: SimdEvaluator<V>,
        sources: Buffer<Sources<V>>,
    ) -> Iterate<V> {
        let ridge = if self.cost == Cost::Relaxed { RIDGE } else { 0.0 };
        let loss = |i: usize| self.cost.loss().cost(sources[i / V::COUNT].errors.get(i % V::COUNT));
        let total =
            ridge * dot(&coordinates, &coordinates) + (0..self.count).map(loss).sum::<f64>();
        Iterate { coordinates, map, sources, total }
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
    type Point = Iterate<V>;
    type Linear = Linear<V>;

    fn cost(&self, iterate: &Iterate<V>) -> f64 {
        iterate.total
    }

    fn linearise(&mut self, at: &Iterate<V>) -> Result<Linear<V>> {
        let mut groups = Buffer::with_capacity(self.frames.len())?;
        let mut basis = Buffer::with_capacity(self.frames.len() * self.basis.len())?;
        for (frames, sources) in self.frames.iter().zip(&at.sources) {
            let group = Linearised::new(&at.map, frames, &sources.points, self.cost);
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
            axpy(&mut equations.rhs, -RIDGE, &linear.coordinates);
            equations.step(RIDGE)?
        } else {
            equations.step(damping * self.count.max(1) as f64)?
        };
        // The sources gain too, which the reduced equations do not know: every step is tried.
        Ok(step.map(|step| Step { predicted_decrease: f64::INFINITY, damping, ..step }))
    }

    fn advance(
        &mut self,
        from: &Iterate<V>,
        linear: &Linear<V>,
        step: &Step,
    ) -> Result<Option<Iterate<V>>> {
        let mut coordinates = from.coordinates.try_clone()?;
        axpy(&mut coordinates, 1.0, &step.change);
        if self.cost != Cost::Relaxed {
            normalize(&mut coordinates);
        }
        let mut sources = Buffer::with_capacity(self.frames.len())?;
        let map = V::compiled(
            #[inline(always)]
            || -> Fallible<_> {
                let map = self.basis.evaluator(&coordinates)?;
                for (i, frames) in self.frames.iter().enumerate() {
                    let points = linear
                        .group(i, frames)
                        .back_substitute(&step.change, V::splat(step.damping));
                    sources.push(refine_sources(&map, frames, points, self.cost, 1))?;
                }
                Ok(map)
            },
        )?;
        Ok(Some(self.iterate(coordinates, map, sources)))
    }
}

struct Minimise<'a, 'b> {
    map: &'a mut MapEvaluator,
    correspondences: &'a mut [Correspondence],
    cost: Cost,
    steps: usize,
    control: &'a mut Control<'b>,
}

impl Kernel for Minimise<'_, '_> {
    type Output = Result<f64>;

    #[inline(always)]
    fn run<S: Lanes, D: Lanes>(self) -> Result<f64> {
        let Self { map, correspondences, cost, steps, control } = self;
        let (mut problem, start) = Lifted::<S>::new(map, correspondences, cost, control)?;
        let (damping, min_decrease) = match cost {
            Cost::Relaxed => (RELAXED_DAMPING, MIN_RELAXED_GAIN),
            Cost::Normalized(_) => (DAMPING, MIN_GAIN),
        };
        let stopping = Stopping { steps, min_predicted_decrease: 0.0, min_decrease, rounding: 0.0 };
        let mut end = least_squares::minimise(&mut problem, start, &damping, &stopping)?;
        normalize(&mut end.coordinates);
        *map = map.with_coordinates(&end.coordinates)?;
        for (sources, group) in end.sources.iter().zip(correspondences.chunks_mut(S::COUNT)) {
            sources.write_to(group);
        }
        Ok(end.total / correspondences.len().max(1) as f64)
    }
}

/// Minimises over the map and the sources, in at most `steps` steps, and scales the map to length 1.
/// Returns the mean cost.
pub fn minimise(
    map: &mut MapEvaluator,
    correspondences: &mut [Correspondence],
    cost: Cost,
    steps: usize,
    control: &mut Control<'_>,
) -> Result<f64> {
    lanes::run(Minimise { map, correspondences, cost, steps, control })
}
