//! A closed quadratic surface from the planes that touch it.
//!
//! With W = s² + t² + u², and X, Y, Z written as symmetric matrices Q, the surface reaches in the
//! direction n as far as the largest eigenvalue of n·Q. Each supporting line of an outline gives
//! one such plane.

use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::Scene;
use crate::vision::numeric::eigenvalue_fit::{Eigenvalue, EigenvalueFit, Unknowns};
use crate::vision::numeric::least_squares::{Damping, Stopping};
use crate::vision::numeric::{Quadratic, Vec2, Vec3, Vec4, gaussian, spread};
use core::f64::consts::TAU;

/// The coefficients of a quadratic form.
const COUNT: usize = 6;
/// Supporting lines of each outline. Its support function has only a few large harmonics.
const DIRECTIONS: usize = 24;
/// More views than this add nothing to a start.
const MAX_VIEWS: usize = 8;
/// In units: a start's coefficients are this large, so that it about fills the unit ball.
const START_SIZE: f64 = 0.4;

const DAMPING: Damping =
    Damping { initial: 0.1, decrease: 0.25, increase: 6.0, min: 1e-9, heavy: 1e-3, max: 1e3 };
const STOPPING: Stopping =
    Stopping { steps: 30, min_predicted_decrease: 0.01, min_decrease: 0.0, rounding: 1e-12 };

/// The supporting planes normal·x = value, with the object on their negative side.
pub(crate) struct SupportPlanes(Buffer<Eigenvalue>);

impl SupportPlanes {
    pub fn new(scene: &Scene) -> Fallible<Self> {
        let mut planes = Buffer::new();
        for view in spread(scene.views.len(), MAX_VIEWS).map(|i| &scene.views[i]) {
            for turn in 0..DIRECTIONS {
                let (sine, cosine) = libm::sincos(TAU * turn as f64 / DIRECTIONS as f64);
                let normal = Vec2::from([cosine, sine]);
                let farthest = |most: f64, point: Vec2| most.max(point.dot(normal));
                let support =
                    view.targets.iter().map(|t| t.position).fold(f64::NEG_INFINITY, farthest);
                // The farthest of many noisy points lies about a noise level too far out.
                let line = normal.homogeneous().0;
                let plane =
                    view.projection.plane([line[0], line[1], scene.noise.white - support].into());
                if view.hidden_points().fold(f64::NEG_INFINITY, farthest) < support {
                    let length = plane.head().norm();
                    let (normal, value) = (plane.head() * (1.0 / length), -plane[3] / length);
                    planes.push(Eigenvalue { normal, rank: 0, value })?;
                }
            }
        }
        Ok(Self(planes))
    }

    /// The best surface that this many random starts lead to, in the plane's basis.
    pub fn fit(&self, starts: usize, random: &mut Random) -> Result<Buffer<Vec4>> {
        let mut problem = EigenvalueFit { targets: &self.0, unknowns: Unknowns::Spatial };
        let (mut least, mut best) = (f64::INFINITY, Buffer::filled(3 * COUNT, 0.0)?);
        for _ in 0..starts {
            let start = Buffer::collect((0..3 * COUNT).map(|_| START_SIZE * gaussian(random)))?;
            let fit = problem.run(start, &DAMPING, &STOPPING)?;
            if fit.cost < least {
                (least, best) = (fit.cost, fit.entries);
            }
        }
        let points = best.as_chunks().0.iter().zip(Quadratic::UNIT_FORM.0);
        Ok(Buffer::collect(points.map(|(&point, weight)| Vec3::from(point).extended(weight)))?)
    }
}
