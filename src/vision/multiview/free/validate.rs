//! Tests whether the views agree with each other and with the ground, and what they leave unseen.
//!
//! The ray of each point of an outline grazes the object, so it must meet the other views' hull. A ray
//! that misses it sets its own view against the one that blocks it.

use super::hull::{MAX_MISS, Ray};
use super::init::Scene;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Vec3, argmin, mean, median, sqrt, square};

/// In units: rays that miss by less are not held against any view. It is 1% of the diameter.
const TOLERANCE: f64 = 0.02;
/// A view contradicts the others if the rays that it sets against them are this fraction of the rays
/// of one view,
const MIN_CONFLICT: f64 = 0.03;
/// and this many times as many as those of a usual view among the others.
const CONFLICT_RATIO: f64 = 5.0;
/// One view in so many may be left out, and one in four or more.
const VIEWS_PER_OUTLIER: usize = 8;
const MIN_KEPT: usize = 3;
/// A ray is a flaw of its mask if it misses by this many times the mean, and by this many units.
const OUTLIER_RATIO: f64 = 10.0;
const MIN_OUTLIER: f64 = 0.04;
/// In units: from this mean miss on, views are refused.
const REFUSED_MISS: f64 = 0.02;
/// The ground is refused if this fraction of the rays can meet the object only below it.
const MAX_BURIED: f64 = 0.5;
/// A side is unseen if all views look at it from behind by an angle of this sine, which is 5°.
const UNSEEN_SINE: f64 = 0.087;
/// The ground covers a side whose direction is within an angle of this cosine of its own, 45°.
const COVERED_COSINE: f64 = 0.7;

/// How well the trusted views agree, in units.
pub(super) struct Agreement {
    /// Rays that miss by more are left out.
    pub max_miss: f64,
    /// Of the others.
    pub mean_miss: f64,
    pub rms_miss: f64,
}

fn tolerance(scene: &Scene) -> f64 {
    TOLERANCE.max(3.0 * scene.noise).max(0.5 * scene.cell)
}

/// The views that contradict the others, the worst first.
pub(super) fn contradicting_views(scene: &Scene) -> Fallible<Buffer<usize>> {
    let (count, tolerance) = (scene.cones.len(), tolerance(scene));
    let (mut found, mut conflicts) = (Buffer::new(), Buffer::filled(count, 0.0)?);
    let share = count as f64 / scene.rays.len().max(1) as f64;
    let count_without = |conflicts: &mut [f64], views: &[usize]| {
        conflicts.fill(0.0);
        for ray in scene.rays.iter().filter(|ray| ray.miss > tolerance) {
            if !views.contains(&ray.view) && !views.contains(&ray.blocker) {
                conflicts[ray.view] += share;
                conflicts[ray.blocker] += share;
            }
        }
    };
    count_without(&mut conflicts, &found);
    // Of two views, neither can be blamed.
    while count > 2 && found.len() < (count / VIEWS_PER_OUTLIER).max(1) {
        let Some((least, worst)) = argmin(conflicts.iter().map(|&conflict| -conflict).zip(0..))
        else {
            break;
        };
        found.push(worst)?;
        count_without(&mut conflicts, &found);
        let usual =
            median((0..count).filter(|view| !found.contains(view)).map(|view| conflicts[view]))?;
        if -least < MIN_CONFLICT.max(CONFLICT_RATIO * usual) {
            found.pop();
            break;
        }
    }
    Ok(found)
}

/// The views without those, if enough are left.
pub(super) fn views_without(count: usize, outliers: &[usize]) -> Fallible<Option<Buffer<usize>>> {
    let can_do_without = !outliers.is_empty() && count - outliers.len() >= MIN_KEPT;
    can_do_without
        .then(|| Buffer::collect((0..count).filter(|view| !outliers.contains(view))))
        .transpose()
}

/// Refuses views that show no one object.
pub(super) fn check(scene: &Scene) -> Result<Agreement> {
    let misses = scene.trusted_rays().map(|ray| ray.miss);
    if misses.clone().next().is_none() {
        return Err(error!(InvalidInput, "all of the outlines are hidden, or lie on the frames"));
    }
    let all = mean(misses.clone());
    if all > REFUSED_MISS.max(scene.noise).min(0.5 * MAX_MISS) {
        return Err(error!(
            NoFit,
            "the views contradict each other: their outlines miss the other views' by {:.1}% of the size on average. \
             Check that each view has its own camera, in the same order",
            50.0 * all
        ));
    }
    if let Some(ground) = scene.ground {
        let is_buried = |ray: &Ray| f64::from(!{ *ray }.clip(ground));
        if mean(scene.trusted_rays().map(is_buried)) > MAX_BURIED {
            return Err(error!(
                InvalidInput,
                "the object lies below the ground: it must be where Ax + By + Cz + D ≥ 0, so check the signs"
            ));
        }
    }
    let max_miss = (OUTLIER_RATIO * all).max(MIN_OUTLIER).max(tolerance(scene));
    let kept = misses.filter(|&miss| miss <= max_miss);
    Ok(Agreement {
        max_miss,
        mean_miss: mean(kept.clone()),
        rms_miss: sqrt(mean(kept.map(square))),
    })
}

/// The direction of a side that faces away from every camera, unless the ground covers it.
pub(super) fn unseen_side(scene: &Scene) -> Option<Vec3> {
    /// Gilbert's algorithm comes within a degree or so in this many steps.
    const STEPS: usize = 200;
    let sights = scene.trusted.iter().map(|&view| {
        let camera = &scene.cones[view].camera;
        let [right, down] = camera.jacobian(Vec3::ZERO);
        right.cross(down).unit().facing(camera.left.0[2])
    });
    // The point nearest to the origin in the convex hull of the lines of sight.
    let mut nearest = sights.clone().next()?;
    let farthest_behind =
        |direction: Vec3| argmin(sights.clone().map(|sight| (sight.dot(direction), sight)));
    for _ in 0..STEPS {
        let towards = farthest_behind(nearest)?.1 - nearest;
        nearest =
            nearest + towards * (-nearest.dot(towards) / towards.norm_squared()).max(0.0).min(1.0);
    }
    let side = nearest.unit();
    let is_covered = scene.ground.is_some_and(|ground| -ground.head().dot(side) > COVERED_COSINE);
    (farthest_behind(side)?.0 > UNSEEN_SINE && !is_covered).then_some(side)
}
