//! An everyday object: a ball that gains spherical harmonics a few degrees at a time.
//!
//! Nothing here is random. Each degree is stiffer than the next, so the surface takes the large
//! shapes first and stays smooth where no outline holds it.

use super::bending::Smoothness;
use super::judge::rms;
use super::matching::{Matches, Rules};
use super::model::SurfaceFamily;
use super::motion::Mounting;
use super::prior::Prior;
use super::refine::{Estimate, Evaluation, Objective, Refinement};
use super::scene::{SIZE, Scene, UNIT};
use super::silhouette::Silhouette;
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::least_squares::{Damping, Stopping};
use crate::vision::numeric::{Loss, Mat3, Vec4, mean, spread, sqrt, square};
use crate::vision::surface::{Domain, Grid, Mesh, Table, combine, crosses_itself};

/// The degrees that are climbed. Beyond the last, errors fall by 1% and times double.
const DEGREES: [usize; 8] = [1, 2, 3, 4, 6, 8, 10, 12];
/// In units. The first ball lies within most objects' outlines.
const FIRST_RADIUS: f64 = 0.6;
/// In nominal pixels: about how far that ball is from the outlines.
const FIRST_RMS: f64 = 0.2 * UNIT;
/// In nominal pixels: how far an object is taken to move between frames.
const MOVED_RMS: f64 = 0.02 * UNIT;
/// Without a degree, the climb ends once the outlines are met to within this, beyond their noise.
const ENOUGH: f64 = 5e-4 * SIZE;

// The weights are those at the last degree, against the mean square of the residuals in units.
// They were chosen on scans and photographs by the error in views that the fit did not see.
const BENDING: f64 = 2.5e-6;
const HIGH_HARMONICS: f64 = 1e-7;
const PINCHING: f64 = 1e-2;
const MOUNTING: Mounting = Mounting { turn: 1e-3 * UNIT * UNIT, shift: 1e-4 * UNIT * UNIT };
/// Lower degrees are stiffer, by this power of their ratio to the last.
const STIFFNESS_POWER: f64 = 4.5;
/// Pinching starts at this share of the first ellipsoid's shortest half axis.
const LEAST_STRETCH: f64 = 0.2;
/// A degree whose surface crosses itself is tried again this much stiffer, and then skipped.
const STIFFENINGS: [f64; 3] = [1.0, 4.0, 16.0];
/// Cameras move from this degree on. Before, they would make up for the missing shape.
const FIRST_FREE_CAMERAS: usize = 4;
/// A surface of this degree can have no grooves.
const STIFF_DEGREE: usize = 2;
/// The error is estimated by fits up to this degree, each without one of at most this many views.
const TRIAL_DEGREE: usize = 6;
const TRIALS: usize = 4;

/// Points of the grid for each harmonic, and in all. With half as many, creases hide between them.
const GRID_DENSITY: usize = 20;
const LEAST_GRID: usize = 500;
/// The points of each outline that a degree uses: several for each wave that it can make.
const FIRST_POINTS: usize = 40;
const POINTS_PER_DEGREE: usize = 12;
/// In RMS distances of the degree before: the loss's scale, and the cost of a wrong side.
const LOSS_SCALE: f64 = 5.0;
const WRONG_SIDE: f64 = 2.0;
/// In nominal pixels. No real mask is more accurate.
const LEAST_LEVEL: f64 = 0.5;
/// Relative to the Laplacian, so that high harmonics move last.
const DAMPING: Damping =
    Damping { first: 1e-3, fall: 0.25, rise: 8.0, least: 1e-5, heavy: 0.0, most: 10.0 };
/// Twice the steps lower the error by 3% only. The ball has far to go, and its steps are cheap.
const STOPPING: Stopping =
    Stopping { steps: 10, least_promise: 0.02, least_gain: 0.002, rounding: 0.0 };
const FIRST_STEPS: usize = 24;

/// A degree that was reached.
pub(super) struct Rung {
    pub degree: usize,
    pub estimate: Estimate,
    /// For each view.
    pub matches: Buffer<Matches>,
}

impl Rung {
    pub fn rms(&self) -> f64 {
        rms(self.matches.iter().flat_map(Matches::of_points))
    }

    /// For each view, how far its outline lies inside this surface.
    fn dents(&self) -> Fallible<Buffer<f64>> {
        let deepest = |view: &Matches| {
            view.of_points().iter().map(|point| -point.shortfall).fold(0.0, f64::max)
        };
        Buffer::collect(self.matches.iter().map(deepest))
    }
}

pub(super) struct Climber<'a, 'b> {
    scene: &'a Scene,
    control: &'a mut Control<'b>,
    refines_cameras: bool,
    /// Those of the low degrees serve the trials too.
    tables: Buffer<Table>,
    /// What [`Self::dents`] gives, if a climb has passed that degree.
    stiff_dents: Option<Buffer<f64>>,
}

fn model(degree: usize) -> SurfaceFamily {
    SurfaceFamily::new(Domain::Sphere, degree, false)
}

/// The shortest half axis of the ellipsoid that the harmonics of degree 1 make.
fn thinnest(coefficients: &[Vec4]) -> f64 {
    let rows = Mat3([1, 2, 3].map(|i| coefficients[i].head()));
    // The least singular value is the inverse of the inverse's largest, which its norm nearly is.
    sqrt(3.0 / rows.inverse().0.iter().map(|row| row.norm_squared()).sum::<f64>())
}

impl<'a, 'b> Climber<'a, 'b> {
    pub fn new(scene: &'a Scene, refines_cameras: bool, control: &'a mut Control<'b>) -> Self {
        Self { scene, control, refines_cameras, tables: Buffer::new(), stiff_dents: None }
    }

    fn table(&mut self, degree: usize) -> Result<usize> {
        self.tables
            .retain(|table| table.basis.degree <= TRIAL_DEGREE || table.basis.degree == degree);
        if let Some(index) = self.tables.iter().position(|table| table.basis.degree == degree) {
            return Ok(index);
        }
        let points = (GRID_DENSITY * Domain::Sphere.coefficient_count(degree)).max(LEAST_GRID);
        let steps = Grid::steps_for(Domain::Sphere, 2 * points);
        self.tables.push(Table::new(model(degree).basis()?, steps, true)?)?;
        Ok(self.tables.len() - 1)
    }

    /// One run of the solver, from a surface that is about `off` nominal pixels from the outlines.
    fn refine(
        &mut self,
        views: &[&Silhouette],
        degree: usize,
        start: &Estimate,
        off: f64,
        stiffening: f64,
    ) -> Result<Option<Evaluation>> {
        let index = self.table(degree)?;
        let (table, mut start) = (&self.tables[index], start.try_clone()?);
        start.coefficients.resize(table.basis.len(), Vec4::ZERO)?;
        let last = DEGREES[DEGREES.len() - 1] as f64;
        let stiffness =
            square(UNIT) * stiffening * libm::pow(last / degree as f64, STIFFNESS_POWER);
        let harmonic = |i: usize| {
            let level = i.isqrt();
            stiffness
                * HIGH_HARMONICS
                * square((level * (level + 1)).saturating_sub(2) as f64 / 4.0)
        };
        let is_shaped = f64::from(degree > 1);
        let points = (FIRST_POINTS + POINTS_PER_DEGREE * degree) as f64;
        let objective = Objective {
            views,
            table,
            rules: Rules {
                spacing: mean(views.iter().map(|view| view.length)) / points,
                wrong_side: WRONG_SIDE * off,
                margin: 2.0 * self.scene.noise.level.max(LEAST_LEVEL),
            },
            loss: Loss::Cauchy(LOSS_SCALE * off.max(LEAST_LEVEL)),
            free: 3,
            prior: Prior::near(&model(degree).origin()?, harmonic)?,
            smoothness: Some(Smoothness {
                bending: is_shaped * stiffness * BENDING,
                pinching: is_shaped * square(UNIT) * PINCHING,
                least_stretch: LEAST_STRETCH * thinnest(&start.coefficients),
            }),
            mounting: (self.refines_cameras && degree >= FIRST_FREE_CAMERAS).then_some(MOUNTING),
        };
        let stopping =
            Stopping { steps: if degree == 1 { FIRST_STEPS } else { STOPPING.steps }, ..STOPPING };
        Refinement::new(&objective, self.control)?.run(start, &DAMPING, &stopping)
    }

    /// The surface of a degree, at the least stiffness at which it does not cross itself.
    fn step(
        &mut self,
        views: &[&Silhouette],
        degree: usize,
        start: &Estimate,
        off: f64,
    ) -> Result<Option<Rung>> {
        for stiffening in STIFFENINGS {
            let Some(end) = self.refine(views, degree, start, off, stiffening)? else { break };
            let points = Buffer::collect(end.touches.iter().map(|touch| touch.point.head()))?;
            let index = self.table(degree)?;
            if degree == 1
                || !crosses_itself(
                    &points,
                    &self.tables[index].tiling.grid.triangles,
                    self.control,
                )?
            {
                return Ok(Some(Rung { degree, estimate: end.estimate, matches: end.matches }));
            }
        }
        Ok(None)
    }

    /// The degrees that were reached, up to `top` or else until the outlines are met.
    fn climb(
        &mut self,
        views: &[&Silhouette],
        top: Option<usize>,
        is_trial: bool,
    ) -> Result<Buffer<Rung>> {
        let mut ball = model(1).origin()?;
        // The harmonics of degree 1 are √3 times y, z and x.
        (0..3).for_each(|axis| ball[[3, 1, 2][axis]][axis] = FIRST_RADIUS / sqrt(3.0));
        let (ball, mut rungs) = (Estimate::new(ball, views.len())?, Buffer::<Rung>::new());
        let below = DEGREES.into_iter().filter(|&degree| top.is_none_or(|top| degree < top));
        for degree in below.chain(top) {
            let (start, off) =
                rungs.last().map_or((&ball, FIRST_RMS), |last| (&last.estimate, last.rms()));
            if (top.is_none() || is_trial)
                && square(off) < square(ENOUGH) + square(self.scene.noise.white)
            {
                break;
            }
            let rung = self.step(views, degree, start, off)?;
            rungs.extend(rung)?;
        }
        Ok(rungs)
    }

    /// Whether the mesh that users get crosses itself.
    fn has_crossing(&mut self, rung: &Rung) -> Result<bool> {
        let grid =
            Grid::new(Domain::Sphere, Grid::steps_for(Domain::Sphere, Mesh::DEFAULT_TRIANGLES))?;
        let (basis, coefficients) = (model(rung.degree).basis()?, &rung.estimate.coefficients);
        let mut values = Buffer::filled(basis.len(), 0.0)?;
        let points = Buffer::collect(grid.points.iter().map(|point| {
            basis.values(point.0, &mut values);
            combine(coefficients, &values).head()
        }))?;
        crosses_itself(&points, &grid.triangles, self.control)
    }

    /// The last of the rungs that does not cross itself.
    fn highest(&mut self, mut rungs: Buffer<Rung>) -> Result<Option<Rung>> {
        while let Some(rung) = rungs.pop() {
            if !self.has_crossing(&rung)? {
                return Ok(Some(rung));
            }
        }
        Ok(None)
    }

    pub fn find(&mut self, degree: Option<usize>) -> Result<Option<Rung>> {
        let rungs = self.climb(&Buffer::collect(&self.scene.views)?, degree, false)?;
        self.stiff_dents =
            rungs.iter().find(|rung| rung.degree == STIFF_DEGREE).map(Rung::dents).transpose()?;
        self.highest(rungs)
    }

    /// The dents of a surface too stiff to have grooves.
    pub fn dents(&mut self) -> Result<Buffer<f64>> {
        if let Some(dents) = self.stiff_dents.take() {
            return Ok(dents);
        }
        let stiff =
            self.climb(&Buffer::collect(&self.scene.views)?, Some(STIFF_DEGREE), true)?.pop();
        Ok(stiff.as_ref().map(Rung::dents).transpose()?.unwrap_or_default())
    }

    /// The surface near the start that is nearest to the outlines.
    pub fn follow(&mut self, degree: usize, starts: &[Estimate]) -> Result<Option<Rung>> {
        let (views, mut nearest) = (Buffer::collect(&self.scene.views)?, None);
        for start in starts {
            let off = self.distance(&views, degree, start)?;
            if nearest.is_none_or(|(least, _)| off < least) {
                nearest = Some((off, start));
            }
        }
        let Some((off, start)) = nearest else { return Ok(None) };
        let Some(near) = self.step(&views, degree, start, off.max(MOVED_RMS))? else {
            return Ok(None);
        };
        let nearer = self.step(&views, degree, &near.estimate, near.rms())?;
        self.highest(Buffer::collect([near].into_iter().chain(nearer))?)
    }

    /// The RMS distance between some outlines and a surface's, in nominal pixels.
    fn distance(
        &mut self,
        views: &[&Silhouette],
        degree: usize,
        estimate: &Estimate,
    ) -> Result<f64> {
        /// In nominal pixels: a few hundred points for each view.
        const SPACING: f64 = 10.0;
        let index = self.table(degree)?;
        let objective = Objective {
            views,
            table: &self.tables[index],
            rules: Rules { spacing: SPACING, wrong_side: SPACING, margin: 0.0 },
            loss: Loss::Squared,
            free: 3,
            prior: Prior::near(&[], |_| 0.0)?,
            smoothness: None,
            mounting: None,
        };
        let end =
            Refinement::new(&objective, self.control)?.evaluate(estimate.try_clone()?, None)?;
        Ok(end.map_or(f64::INFINITY, |end| rms(end.matches.iter().flat_map(Matches::of_points))))
    }

    /// The RMS distance, in nominal pixels, by which fits without a view miss that view.
    pub fn unseen_error(&mut self, found: &Rung) -> Result<f64> {
        let (scene, mut squares) = (self.scene, Buffer::new());
        let top = found.degree.min(TRIAL_DEGREE);
        for left_out in spread(scene.views.len(), TRIALS) {
            let others =
                scene.views.iter().enumerate().filter(|view| view.0 != left_out).map(|view| view.1);
            let Some(trial) = self.climb(&Buffer::collect(others)?, Some(top), true)?.pop() else {
                return Ok(f64::INFINITY);
            };
            let motions = Buffer::from_slice(&found.estimate.motions[left_out..=left_out])?;
            let estimate = Estimate { motions, ..trial.estimate };
            squares.push(square(self.distance(
                &[&scene.views[left_out]],
                trial.degree,
                &estimate,
            )?))?;
        }
        Ok(sqrt(mean(squares.iter().copied())))
    }
}
