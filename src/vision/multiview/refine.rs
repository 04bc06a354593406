//! The one refinement that serves every domain: Levenberg–Marquardt on the residuals of all
//! outlines, under a Cauchy loss, with a prior.

use super::bending::{Local, Smoothness, area_shares};
use super::matching::{Matches, Rules, Sampled};
use super::motion::{CameraRows, FREEDOMS, Mounting, PoseDelta};
use super::prior::Prior;
use super::scene::UNIT;
use super::silhouette::Silhouette;
use super::strains::Strained;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::least_squares::{
    Damping, NormalEquations, Problem, Step, Stopping, minimise,
};
use crate::vision::numeric::{Gram, Loss, Vec4, mean, sqrt, square};
use crate::vision::surface::{Domain, Jet, SurfacePoint, Table};

/// A surface in the scene's units, and the corrections of the cameras.
pub(super) struct Estimate {
    pub coefficients: Buffer<Vec4>,
    /// One for each view.
    pub motions: Buffer<PoseDelta>,
}

impl Estimate {
    pub fn new(coefficients: Buffer<Vec4>, views: usize) -> Fallible<Self> {
        Ok(Self { coefficients, motions: Buffer::filled(views, PoseDelta::NONE)? })
    }

    /// Another surface in the same cameras.
    pub fn with(&self, coefficients: Buffer<Vec4>) -> Fallible<Self> {
        Ok(Self { coefficients, motions: self.motions.try_clone()? })
    }

    pub fn try_clone(&self) -> Fallible<Self> {
        self.with(self.coefficients.try_clone()?)
    }
}

/// An estimate with all that its cost was made of.
pub(super) struct Evaluation {
    pub estimate: Estimate,
    pub cost: f64,
    /// One for each view.
    pub matches: Buffer<Matches>,
    pub jets: Buffer<Jet>,
    pub touches: Buffer<SurfacePoint>,
}

/// What is minimised.
pub(super) struct Objective<'a> {
    pub views: &'a [&'a Silhouette],
    pub table: &'a Table,
    pub rules: Rules,
    pub loss: Loss,
    /// The coordinates that move: 3, or 4 with W.
    pub free: usize,
    pub prior: Prior,
    /// With this, each view counts by its mean rather than by its sum, since an everyday object
    /// errs by its shape and not by noise. The table has second derivatives.
    pub smoothness: Option<Smoothness>,
    /// Without this the cameras are fixed.
    pub mounting: Option<Mounting>,
}

/// The normal equations of the surface, and the rows of each camera that moves.
pub(super) struct Linear {
    surface: NormalEquations,
    cameras: Buffer<CameraRows>,
}

pub(super) struct Refinement<'a, 'b> {
    objective: &'a Objective<'a>,
    control: &'a mut Control<'b>,
    /// Of the grid's points, if there is smoothness.
    shares: Buffer<f64>,
}

impl<'a, 'b> Refinement<'a, 'b> {
    pub fn new(objective: &'a Objective<'a>, control: &'a mut Control<'b>) -> Fallible<Self> {
        let shares = match objective.smoothness {
            Some(_) => area_shares(&objective.table.tiling.grid)?,
            None => Buffer::new(),
        };
        Ok(Self { objective, control, shares })
    }

    /// `None` if the start is absurd.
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
            Some(_) => 1.0 / (matches.of_points().len() * self.objective.views.len()) as f64,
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
        let Objective { views, table, rules, loss, prior, smoothness, mounting, .. } =
            self.objective;
        let coefficients = &estimate.coefficients;
        let jets = table.sample(coefficients)?;
        let touches =
            Buffer::collect(jets.iter().map(|jet| SurfacePoint::new(jet[0], jet[1], jet[2])))?;
        let turned = |before: &[SurfacePoint]| {
            before.iter().zip(&touches).any(|(a, b)| a.normal().dot(b.normal()) <= 0.0)
        };
        if !touches.iter().all(|touch| touch.point[3] > 0.0)
            || smoothness.and(before).is_some_and(turned)
        {
            return Ok(None);
        }
        let (mut cost, mut all) = (prior.cost(coefficients), Buffer::with_capacity(views.len())?);
        if let Some(weights) = smoothness {
            cost += jets
                .iter()
                .zip(&self.shares)
                .map(|(jet, &share)| Local::new(jet).cost(weights, share))
                .sum::<f64>();
        }
        let surface = Sampled { table, coefficients, touches: &touches };
        for (view, motion) in views.iter().zip(&estimate.motions) {
            self.control.report(Stage::Refinement, all.len(), views.len())?;
            let Some(matches) =
                Matches::new(&surface, view, &motion.apply(&view.projection), rules)?
            else {
                return Ok(None);
            };
            let losses =
                matches.all().iter().map(|residual| residual.weight * loss.cost(residual.squared));
            cost += self.view_weight(&matches) * losses.sum::<f64>();
            cost += mounting.map_or(0.0, |mounting| mounting.cost(motion));
            all.push(matches)?;
        }
        Ok(cost.is_finite().then_some(Evaluation { estimate, cost, matches: all, jets, touches }))
    }
}

impl Linear {
    /// The right-hand side of all unknowns.
    #[cfg(test)]
    pub fn right(&self) -> alloc::vec::Vec<f64> {
        let cameras = self.cameras.iter().flat_map(|camera| &camera.own.right);
        self.surface.right.iter().chain(cameras).copied().collect()
    }

    /// The surface's equations with the cameras eliminated, if their own are regular.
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
    type Linear = Linear;

    fn cost(&self, point: &Evaluation) -> f64 {
        point.cost
    }

    fn linearise(&mut self, point: &Evaluation) -> Result<Linear> {
        let Objective { table, loss, free, prior, mounting, .. } = self.objective;
        let (count, estimate) = (table.basis.len(), &point.estimate);
        let unknowns = free * count;
        // A row holds the derivatives by the surface and by its own camera, and the shortfall.
        let last = unknowns + mounting.map_or(0, |_| FREEDOMS);
        let (mut gram, mut row) = (Gram::zero(last + 1)?, Buffer::filled(last + 1, 0.0)?);
        let mut cameras = Buffer::new();
        for (done, (matches, motion)) in point.matches.iter().zip(&estimate.motions).enumerate() {
            self.control.report(Stage::Refinement, done, point.matches.len())?;
            let view_weight = self.view_weight(matches);
            for (residual, values) in matches.with_values(count) {
                let root = sqrt(view_weight * residual.weight * loss.weight(residual.squared));
                let gradient = residual.gradient * root;
                for (part, slope) in row[..unknowns].chunks_exact_mut(count).zip(gradient.0) {
                    part.iter_mut().zip(values).for_each(|(entry, value)| *entry = slope * value);
                }
                if mounting.is_some() {
                    row[unknowns..last]
                        .copy_from_slice(&motion.derivative(residual.point, gradient));
                }
                row[last] = root * residual.shortfall;
                gram.add(&row);
            }
            if let Some(mounting) = mounting {
                cameras.push(CameraRows::take(gram.sum(), unknowns, motion, mounting)?)?;
            }
        }
        if let Some(weights) = &self.objective.smoothness {
            let strained = Strained { table, weights, jets: &point.jets, shares: &self.shares };
            strained.add_to(&mut gram, &mut row, self.control)?;
        }
        let mut surface = NormalEquations::from_products(gram.sum(), unknowns, last)?;
        prior.add_to(&mut surface, &estimate.coefficients, *free);
        Ok(Linear { surface, cameras })
    }

    /// The damping is relative to the mean of the diagonal, and on the sphere to the Laplacian.
    fn solve(&mut self, linear: &Linear, damping: f64) -> Result<Option<Step>> {
        let (basis, matrix) = (&self.objective.table.basis, &linear.surface.matrix);
        let usual = mean((0..matrix.width()).map(|i| matrix[i][i]));
        let stiffness = |i: usize| match basis.domain {
            Domain::Sphere => {
                let level = (i % basis.len()).isqrt();
                square(UNIT) * (1 + level * (level + 1)) as f64
            }
            _ => usual,
        };
        if linear.cameras.is_empty() {
            return Ok(linear.surface.scaled_step(damping, &stiffness)?);
        }
        let (mut surface, mut eliminated) = (linear.surface.try_clone()?, Buffer::new());
        for camera in &linear.cameras {
            self.control.report(Stage::Refinement, eliminated.len(), linear.cameras.len())?;
            let Some(part) = camera.eliminate(&mut surface, damping * usual)? else {
                return Ok(None);
            };
            eliminated.push(part)?;
        }
        let Some(mut step) = surface.scaled_step(damping, &stiffness)? else { return Ok(None) };
        for (camera, part) in linear.cameras.iter().zip(&eliminated) {
            let change = camera.step(part, &step.change)?;
            step.change.extend_from_slice(&change)?;
            step.promise += part.gain;
        }
        Ok(Some(step))
    }

    fn advance(
        &mut self,
        point: &Evaluation,
        _: &Linear,
        step: &Step,
    ) -> Result<Option<Evaluation>> {
        let mut estimate = point.estimate.try_clone()?;
        let count = estimate.coefficients.len();
        let (of_surface, of_cameras) = step.change.split_at(self.objective.free * count);
        for (c, part) in of_surface.chunks_exact(count).enumerate() {
            estimate
                .coefficients
                .iter_mut()
                .zip(part)
                .for_each(|(point, change)| point[c] += change);
        }
        for (motion, change) in estimate.motions.iter_mut().zip(of_cameras.chunks_exact(FREEDOMS)) {
            *motion = motion.stepped(change);
        }
        self.evaluate(estimate, Some(&point.touches))
    }
}
