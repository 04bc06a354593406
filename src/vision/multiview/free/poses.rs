//! Corrects the cameras' poses, so that the ray of each point of an outline meets the other cones.
//!
//! This is the silhouette coherence of Hernández, Schmitt and Cipolla, and needs no surface. A ray
//! that misses the hull comes nearest to it where one cone's distance is least or two cones' are
//! equal, so its miss depends on two or three poses. Gauss–Newton steps minimise the squared misses.

use super::hull::{Hull, MAX_MISS, Ray};
use super::init::Scene;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::multiview::refine::{POSE_DOF, PosePrior};
use crate::vision::numeric::{Loss, Vec3, axpy, dot, median, square};

const ITERATIONS: usize = 12;
/// Steps of conjugate gradients in each.
const STEPS: usize = 60;
/// How far a pose is expected to be off: a degree, which also moves the object by this many units.
const ROTATION_DEVIATION: f64 = 0.017;
const TRANSLATION_DEVIATION: f64 = 0.05;
/// Misses of this many times the usual one lose their influence.
const CAUCHY_SCALE: f64 = 3.0;
/// Neighbouring rays err alike, so their deviation counts this many times.
const CORRELATION: f64 = 3.0;
/// About the nanoseconds that a step takes for a miss.
const MISS_WORK: usize = 50;

/// A miss with its derivatives by the poses of three views, all divided by its deviation.
struct Miss {
    value: f64,
    views: [usize; 3],
    derivatives: [[f64; POSE_DOF]; 3],
}

impl Miss {
    fn new(hull: Hull<'_>, ray: &Ray) -> Option<Self> {
        /// They narrow two cells to a hundredth of one.
        const TRISECTIONS: usize = 13;
        let mut first = 0;
        let mut farthest = |place: f64| {
            (hull.farthest(ray.at(place), MAX_MISS, ray.view, &mut first), hull.views[first])
        };
        let [mut from, mut to] = [ray.place - hull.cell, ray.place + hull.cell];
        for _ in 0..TRISECTIONS {
            let third = (to - from) / 3.0;
            if farthest(from + third).0 < farthest(to - third).0 {
                to -= third
            } else {
                from += third
            }
        }
        let (place, views) = (0.5 * (from + to), [farthest(from).1, farthest(to).1]);
        let (value, point) = (farthest(place).0, ray.at(place));
        // The two cones share the miss so that moving along the ray does not change it.
        let gradients = views.map(|view| hull.cones[view].gradient(point));
        let [falling, rising] = gradients.map(|gradient| gradient.dot(ray.along));
        let share = if falling < 0.0 && rising > 0.0 { rising / (rising - falling) } else { 0.5 };
        let [before, after] = [gradients[0] * share, gradients[1] * (1.0 - share)];
        let by_pose = |view: usize, gradient: Vec3| {
            hull.cones[view].pose.derivative(point.extended(1.0), gradient.extended(0.0))
        };
        (value > 0.0).then(|| Self {
            value,
            views: [views[0], views[1], ray.view],
            derivatives: [
                by_pose(views[0], before),
                by_pose(views[1], after),
                by_pose(ray.view, -(before + after)),
            ],
        })
    }

    fn dot(&self, poses: &[f64]) -> f64 {
        (0..3).map(|k| dot(&self.derivatives[k], &poses[POSE_DOF * self.views[k]..])).sum()
    }

    fn add_to(&self, poses: &mut [f64], factor: f64) {
        for (view, derivative) in self.views.iter().zip(&self.derivatives) {
            axpy(&mut poses[POSE_DOF * view..], factor, derivative);
        }
    }
}

pub(super) fn refine(scene: &mut Scene, control: &mut Control<'_>) -> Result<()> {
    let prior = PosePrior {
        rotation: 1.0 / square(ROTATION_DEVIATION),
        translation: 1.0 / square(TRANSLATION_DEVIATION),
    };
    let (mut misses, unknowns) = (Buffer::new(), POSE_DOF * scene.cones.len());
    let mut memory = Buffer::filled(4 * unknowns, 0.0)?;
    for iteration in 0..ITERATIONS {
        control.report(Stage::Search, iteration, ITERATIONS)?;
        misses.clear();
        for ray in scene.trusted_rays().filter(|ray| ray.miss > 0.0 && ray.miss < MAX_MISS) {
            control.work().add(MISS_WORK * 8 * scene.trusted.len())?;
            misses.extend(Miss::new(scene.hull(), ray))?;
        }
        let usual = median(misses.iter().map(|miss| miss.value))?.max(scene.noise);
        let weight = |miss: &Miss| {
            Loss::Cauchy(CAUCHY_SCALE * usual).weight(square(miss.value))
                / square(CORRELATION * usual)
        };

        memory.fill(0.0);
        let mut rest = &mut memory[..];
        let [step, residual, direction, product] =
            [(); 4].map(|()| rest.split_off_mut(..unknowns).unwrap_or_default());
        for (i, entry) in residual.iter_mut().enumerate() {
            *entry = -prior.weight(i % POSE_DOF) * scene.cones[i / POSE_DOF].pose.0[i % POSE_DOF];
        }
        misses.iter().for_each(|miss| miss.add_to(residual, -weight(miss) * miss.value));
        let mut before = f64::INFINITY;
        for _ in 0..STEPS {
            control.work().add(MISS_WORK * misses.len())?;
            let squared = dot(residual, residual);
            if !squared.is_normal() {
                break;
            }
            for i in 0..unknowns {
                direction[i] = residual[i] + squared / before * direction[i];
                product[i] = prior.weight(i % POSE_DOF) * direction[i];
            }
            misses.iter().for_each(|miss| miss.add_to(product, weight(miss) * miss.dot(direction)));
            let length = squared / dot(direction, product);
            axpy(step, length, direction);
            axpy(residual, -length, product);
            before = squared;
        }
        for (cone, step) in scene.cones.iter_mut().zip(step.chunks_exact(POSE_DOF)) {
            cone.set_pose(cone.pose.stepped(step));
        }
        scene.trace(control)?;
    }
    Ok(())
}
