//! The least-squares problem of every domain: the residuals of all outlines under a robust loss,
//! with a prior.

use super::bending::{LocalFrame, Smoothness, area_fractions};
use super::estimate::Estimate;
use super::family::SurfaceFamily;
use super::matching::{MatchOptions, Matches, SampledSurface};
use super::pose::{CameraBlock, POSE_DOF, PosePrior};
use super::prior::Prior;
use super::regularizer::Regularizer;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::{Silhouette, UNIT};
use crate::vision::numeric::least_squares::{
    Damping, NormalEquations, Problem, Step, Stopping, minimise,
};
use crate::vision::numeric::{Gram, Loss, mean, sqrt, square};
use crate::vision::surface::{BasisTable, Domain, Jet, SurfacePoint};

/// An estimate with its cost, and the matches and samples that the cost was computed from.
pub(crate) struct Evaluation {
    pub estimate: Estimate,
    pub cost: f64,
    /// One for each view.
    pub matches: Buffer<Matches>,
    pub jets: Buffer<Jet>,
    pub samples: Buffer<SurfacePoint>,
}

/// What is minimised.
pub(crate) struct Objective<'a> {
    pub views: Buffer<&'a Silhouette>,
    pub family: SurfaceFamily,
    /// Along a side of the grid on which the rim is located.
    pub grid_steps: usize,
    pub matching: MatchOptions,
    pub loss: Loss,
    pub prior: Prior,
    /// With this, each view counts by its mean rather than by its sum, since an everyday object's
    /// residuals come from its shape and not from noise. The table must have second derivatives.
    pub smoothness: Option<Smoothness>,
    /// Without this the cameras are fixed.
    pub pose_prior: Option<PosePrior>,
}

/// The normal equations of the surface, and the block of each camera that moves.
pub(crate) struct Linearization {
    surface: NormalEquations,
    cameras: Buffer<CameraBlock>,
}

/// An objective as a problem for the solver.
pub(crate) struct Refinement<'a, 'b> {
    objective: Objective<'a>,
    table: &'a BasisTable,
    control: &'a mut Control<'b>,
    /// The quadrature weights of the grid's points, if there is smoothness.
    area_weights: Buffer<f64>,
}

impl<'a, 'b> Refinement<'a, 'b> {
    pub fn new(
        objective: Objective<'a>,
        table: &'a BasisTable,
        control: &'a mut Control<'b>,
    ) -> Fallible<Self> {
        let area_weights = match objective.smoothness {
            Some(_) => area_fractions(&table.triangulation.grid)?,
            None => Buffer::new(),
        };
        Ok(Self { objective, table, control, area_weights })
    }

    /// `None` if the start cannot be [evaluated](Self::evaluate).
    pub fn run(
        &mut self,
        start: Estimate,
        damping: &Damping,
        stopping: &Stopping,
    ) -> Result<Option<Evaluation>> {
        self.evaluate(start, None)?
            .map(|start| minimise(self, start, damping, stopping))
            .transpose()
    }

    fn view_weight(&self, matches: &Matches) -> f64 {
        match self.objective.smoothness {
            Some(_) => 1.0 / (matches.on_outline().len() * self.objective.views.len()) as f64,
            None => 1.0,
        }
    }

    /// `None` if the surface is unbounded or reaches a camera, or if an everyday object has turned
    /// a normal by a right angle since `before`.
    pub fn evaluate(
        &mut self,
        estimate: Estimate,
        before: Option<&[SurfacePoint]>,
    ) -> Result<Option<Evaluation>> {
        let Objective { views, matching, loss, prior, smoothness, pose_prior, .. } =
            &self.objective;
        let table = self.table;
        let coefficients = &estimate.coefficients;
        let jets = table.sample(coefficients)?;
        let samples =
            Buffer::collect(jets.iter().map(|jet| SurfacePoint::new(jet[0], jet[1], jet[2])))?;
        let is_flipped = |before: &[SurfacePoint]| {
            before.iter().zip(&samples).any(|(a, b)| a.normal().dot(b.normal()) <= 0.0)
        };
        if !samples.iter().all(|sample| sample.point[3] > 0.0)
            || smoothness.and(before).is_some_and(is_flipped)
        {
            return Ok(None);
        }
        let (mut cost, mut all) = (prior.cost(coefficients), Buffer::with_capacity(views.len())?);
        if let Some(weights) = smoothness {
            cost += jets
                .iter()
                .zip(&self.area_weights)
                .map(|(jet, &area_weight)| LocalFrame::new(jet).cost(weights, area_weight))
                .sum::<f64>();
        }
        let surface = SampledSurface { table, coefficients, samples: &samples };
        for (view, pose_delta) in views.iter().zip(&estimate.pose_deltas) {
            self.control.report(Stage::Refinement, all.len(), views.len())?;
            let Some(matches) =
                Matches::new(&surface, view, &pose_delta.apply(&view.projection), matching)?
            else {
                return Ok(None);
            };
            let losses =
                matches.all().iter().map(|residual| residual.weight * loss.cost(residual.squared));
            cost += self.view_weight(&matches) * losses.sum::<f64>();
            cost += pose_prior.map_or(0.0, |pose_prior| pose_prior.cost(pose_delta));
            all.push(matches)?;
        }
        Ok(cost.is_finite().then_some(Evaluation { estimate, cost, matches: all, jets, samples }))
    }
}

impl Linearization {
    /// The right-hand side of all unknowns.
    #[cfg(test)]
    pub fn rhs(&self) -> alloc::vec::Vec<f64> {
        let cameras = self.cameras.iter().flat_map(|camera| &camera.own.rhs);
        self.surface.rhs.iter().chain(cameras).copied().collect()
    }

    /// The Schur complement: the surface's equations with the cameras eliminated. `None` if a
    /// camera's block is singular.
    pub fn reduced(&self) -> Fallible<Option<NormalEquations>> {
        let mut surface = self.surface.try_clone()?;
        for camera in &self.cameras {
            if camera.eliminate(&mut surface, 0.0)?.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(surface))
    }
}

impl Problem for Refinement<'_, '_> {
    type Point = Evaluation;
    type Linear = Linearization;

    fn cost(&self, point: &Evaluation) -> f64 {
        point.cost
    }

    fn linearise(&mut self, point: &Evaluation) -> Result<Linearization> {
        let Objective { family, loss, prior, pose_prior, .. } = &self.objective;
        let (table, free) = (self.table, family.free_coordinates());
        let (count, estimate) = (table.basis.len(), &point.estimate);
        let unknowns = free * count;
        // A row holds the derivatives by the surface and by its own camera, and the residual.
        let last = unknowns + pose_prior.map_or(0, |_| POSE_DOF);
        let (mut gram, mut row) = (Gram::zero(last + 1)?, Buffer::filled(last + 1, 0.0)?);
        let mut cameras = Buffer::new();
        for (done, (matches, pose_delta)) in
            point.matches.iter().zip(&estimate.pose_deltas).enumerate()
        {
            self.control.report(Stage::Refinement, done, point.matches.len())?;
            let view_weight = self.view_weight(matches);
            for (residual, values) in matches.with_values(count) {
                let sqrt_weight =
                    sqrt(view_weight * residual.weight * loss.weight(residual.squared));
                let gradient = residual.gradient * sqrt_weight;
                for (part, slope) in row[..unknowns].chunks_exact_mut(count).zip(gradient.0) {
                    part.iter_mut().zip(values).for_each(|(entry, value)| *entry = slope * value);
                }
                if pose_prior.is_some() {
                    row[unknowns..last]
                        .copy_from_slice(&pose_delta.derivative(residual.point, gradient));
                }
                row[last] = sqrt_weight * residual.value;
                gram.add(&row);
            }
            if let Some(pose_prior) = pose_prior {
                cameras.push(CameraBlock::take(gram.sum(), unknowns, pose_delta, pose_prior)?)?;
            }
        }
        if let Some(weights) = &self.objective.smoothness {
            let regularizer =
                Regularizer { table, weights, jets: &point.jets, area_weights: &self.area_weights };
            regularizer.add_to(&mut gram, &mut row, self.control)?;
        }
        let mut surface = NormalEquations::from_products(gram.sum(), unknowns, last)?;
        prior.add_to(&mut surface, &estimate.coefficients, free);
        Ok(Linearization { surface, cameras })
    }

    /// The damping is relative to the mean of the diagonal, and on the sphere to the Laplacian.
    fn solve(&mut self, linear: &Linearization, damping: f64) -> Result<Option<Step>> {
        let (basis, matrix) = (&self.table.basis, &linear.surface.matrix);
        let mean_diagonal = mean((0..matrix.width()).map(|i| matrix[i][i]));
        let damping_scale = |i: usize| match basis.domain {
            Domain::Sphere => {
                let band = (i % basis.len()).isqrt();
                square(UNIT) * (1 + band * (band + 1)) as f64
            }
            _ => mean_diagonal,
        };
        if linear.cameras.is_empty() {
            return Ok(linear.surface.scaled_step(damping, &damping_scale)?);
        }
        let (mut surface, mut eliminated) = (linear.surface.try_clone()?, Buffer::new());
        for camera in &linear.cameras {
            self.control.report(Stage::Refinement, eliminated.len(), linear.cameras.len())?;
            let Some(part) = camera.eliminate(&mut surface, damping * mean_diagonal)? else {
                return Ok(None);
            };
            eliminated.push(part)?;
        }
        let Some(mut step) = surface.scaled_step(damping, &damping_scale)? else { return Ok(None) };
        for (camera, part) in linear.cameras.iter().zip(&eliminated) {
            let change = camera.step(part, &step.change)?;
            step.change.extend_from_slice(&change)?;
            step.predicted_decrease += part.predicted_decrease;
        }
        Ok(Some(step))
    }

    fn advance(
        &mut self,
        point: &Evaluation,
        _: &Linearization,
        step: &Step,
    ) -> Result<Option<Evaluation>> {
        let mut estimate = point.estimate.try_clone()?;
        let count = estimate.coefficients.len();
        let (of_surface, of_cameras) =
            step.change.split_at(self.objective.family.free_coordinates() * count);
        for (c, part) in of_surface.chunks_exact(count).enumerate() {
            estimate
                .coefficients
                .iter_mut()
                .zip(part)
                .for_each(|(point, change)| point[c] += change);
        }
        for (pose_delta, change) in
            estimate.pose_deltas.iter_mut().zip(of_cameras.chunks_exact(POSE_DOF))
        {
            *pose_delta = pose_delta.stepped(change);
        }
        self.evaluate(estimate, Some(&point.samples))
    }
}
