//! Runs passes of refinement on one scene, and keeps the tables that they share.

use super::matching::Rules;
use super::model::SurfaceFamily;
use super::motion::Mounting;
use super::prior::Prior;
use super::refine::{Estimate, Evaluation, Linear, Objective, Refinement};
use super::scene::Scene;
use super::silhouette::Silhouette;
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::least_squares::{Damping, Problem, Stopping};
use crate::vision::numeric::{Loss, square};
use crate::vision::surface::{Domain, Table};

/// Cameras that are "slightly off" are expected to be turned by this many radians: half a degree.
const EXPECTED_TURN: f64 = 0.01;
/// And shifted by this many units, which moves the picture about as far from four units away.
const EXPECTED_SHIFT: f64 = 0.04;
/// In nominal pixels. The outline's own polygon errs by less.
const MARGIN: f64 = 1.5;
/// A noisy polygon strays by up to this many noise levels.
const MARGIN_LEVELS: f64 = 3.0;
/// The loss spares residuals up to this many noise levels.
const LOSS_LEVELS: f64 = 4.0;
/// In units: how much the last pass lets a net bend, and a closed surface's coefficients move, for
/// the cost of one point that is a noise level off. That is just enough to settle what no outline sees.
const USUAL_BEND: f64 = 0.9;
const USUAL_MOVE: f64 = 0.5;
/// A step that gains this share of a pass's tolerance has met a kink of the cost, and ends the pass.
const STALLED: f64 = 0.05;
/// Relative to the mean of the normal matrix's diagonal. A step that fails with the most is lost.
const DAMPING: Damping =
    Damping { first: 1e-3, fall: 0.2, rise: 8.0, least: 1e-9, heavy: 1e-5, most: 0.3 };

/// What a pass pulls a surface towards, and how firmly.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pull {
    /// A flat patch.
    Flat(f64),
    /// A patch that bends about as the start does. It takes the variance of the noise.
    Alike(f64),
    /// The surface that the pass starts from.
    Start(f64),
}

/// One run of the solver. Lengths are in nominal pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    /// Along a side of the domain's grid.
    pub grid: usize,
    /// Between the points of the outlines that are used.
    pub spacing: f64,
    /// Of the Cauchy loss.
    pub scale: f64,
    pub wrong_side: f64,
    pub pull: Pull,
    pub steps: usize,
    /// The share of the cost that a step must promise.
    pub tolerance: f64,
    /// Cameras stay fixed until the surface is near, or they would follow it astray.
    pub frees_cameras: bool,
}

impl Pass {
    /// Every point, on a grid that locates folds well within the noise.
    pub fn fine(model: SurfaceFamily, noise: f64) -> Self {
        Self {
            grid: if model.domain == Domain::Square { 32 } else { 24 },
            spacing: 0.0,
            scale: LOSS_LEVELS * noise,
            wrong_side: LOSS_LEVELS * noise,
            pull: if model.domain.is_patch() {
                Pull::Flat(square(noise / USUAL_BEND))
            } else {
                Pull::Start(square(noise / USUAL_MOVE))
            },
            steps: 40,
            tolerance: 5e-4,
            frees_cameras: true,
        }
    }
}

pub(super) struct Workshop<'a, 'b> {
    pub scene: &'a Scene,
    pub control: &'a mut Control<'b>,
    views: Buffer<&'a Silhouette>,
    refines_cameras: bool,
    tables: Buffer<Table>,
}

impl<'a, 'b> Workshop<'a, 'b> {
    pub fn new(
        scene: &'a Scene,
        refines_cameras: bool,
        control: &'a mut Control<'b>,
    ) -> Fallible<Self> {
        Ok(Self {
            scene,
            control,
            views: Buffer::collect(&scene.views)?,
            refines_cameras,
            tables: Buffer::new(),
        })
    }

    fn table_index(&mut self, model: SurfaceFamily, steps: usize) -> Fallible<usize> {
        let is_it = |table: &Table| (table.basis.degree, table.steps) == (model.degree, steps);
        if !self.tables.iter().any(is_it) {
            self.tables.push(Table::new(model.basis()?, steps, false)?)?;
        }
        Ok(self.tables.iter().position(is_it).unwrap_or(0))
    }

    pub fn table(&mut self, model: SurfaceFamily, steps: usize) -> Fallible<&Table> {
        let index = self.table_index(model, steps)?;
        Ok(&self.tables[index])
    }

    pub fn refines_cameras(&self) -> bool {
        self.refines_cameras
    }

    fn with_refinement<T>(
        &mut self,
        model: SurfaceFamily,
        start: &Estimate,
        pass: &Pass,
        work: impl FnOnce(&mut Refinement<'_, 'b>) -> Result<T>,
    ) -> Result<T> {
        let (index, noise) = (self.table_index(model, pass.grid)?, self.scene.noise.level);
        let table = &self.tables[index];
        let mounting =
            Mounting { turn: square(noise / EXPECTED_TURN), shift: square(noise / EXPECTED_SHIFT) };
        let objective = Objective {
            views: &self.views,
            table,
            rules: Rules {
                spacing: pass.spacing,
                wrong_side: pass.wrong_side,
                margin: MARGIN.max(MARGIN_LEVELS * noise),
            },
            loss: Loss::Cauchy(pass.scale.max(LOSS_LEVELS * noise)),
            free: model.free(),
            prior: match pass.pull {
                Pull::Flat(stiffness) => Prior::flat(&table.basis, stiffness)?,
                Pull::Alike(variance) => Prior::like(&table.basis, &start.coefficients, variance)?,
                Pull::Start(stiffness) => Prior::near(&start.coefficients, |_| stiffness)?,
            },
            smoothness: None,
            mounting: (self.refines_cameras && pass.frees_cameras).then_some(mounting),
        };
        work(&mut Refinement::new(&objective, self.control)?)
    }

    /// `None` if the start is absurd.
    pub fn refine(
        &mut self,
        model: SurfaceFamily,
        start: &Estimate,
        pass: &Pass,
    ) -> Result<Option<Evaluation>> {
        let least_gain = STALLED * pass.tolerance;
        let stopping = Stopping {
            steps: pass.steps,
            least_promise: pass.tolerance,
            least_gain,
            rounding: 0.0,
        };
        self.with_refinement(model, start, pass, |refinement| {
            refinement.run(start.try_clone()?, &DAMPING, &stopping)
        })
    }

    /// Each pass starts where the one before ended.
    pub fn refine_through(
        &mut self,
        model: SurfaceFamily,
        start: &Estimate,
        passes: &[Pass],
    ) -> Result<Option<Evaluation>> {
        let mut reached: Option<Evaluation> = None;
        for pass in passes {
            reached =
                self.refine(model, reached.as_ref().map_or(start, |last| &last.estimate), pass)?;
            if reached.is_none() {
                break;
            }
        }
        Ok(reached)
    }

    /// The normal equations at the end of a pass.
    pub fn linearise(
        &mut self,
        model: SurfaceFamily,
        end: &Evaluation,
        pass: &Pass,
    ) -> Result<Linear> {
        self.with_refinement(model, &end.estimate, pass, |refinement| refinement.linearise(end))
    }
}
