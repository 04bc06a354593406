//! Tests whether the views agree with each other and with the ground, and what they leave unseen.
//!
//! The ray of each point of an outline grazes the object, so it must meet the other views' hull. A ray
//! that misses it sets its own view against the one that blocks it.

use super::init::Scene;
use super::matching::descend;
use super::solid::Solid;
use crate::control::{Interruptible, WorkCounter};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::unobserved_sine;
use crate::vision::multiview::summary::Warnings;
use crate::vision::numeric::{TINY, Vec3, argmin, mean, median, sqrt, square};

/// In units: rays that miss by less are not held against any view. The masks of real photographs
/// seldom miss by more.
const TOLERANCE: f64 = 0.03;
/// A view contradicts the others if the rays that it sets against them are this fraction of the rays
/// of one view,
const MIN_CONFLICT: f64 = 0.04;
/// and this many times as many as those of a usual view among the others.
const CONFLICT_RATIO: f64 = 5.0;
/// One view in so many may be left out, and one at least, as long as so many are kept.
const VIEWS_PER_OUTLIER: usize = 6;
const MIN_KEPT: usize = 3;
/// A ray is a flaw of its mask if it misses by this many times the mean, and by this many units.
const OUTLIER_RATIO: f64 = 10.0;
const MIN_OUTLIER: f64 = 0.04;
/// In units: from this mean miss of all views, or of one that is kept, the views are refused. Real
/// photographs stay below a quarter of the first, and cameras in the wrong order give thrice as much.
const REFUSED_MISS: f64 = 0.02;
const REFUSED_VIEW_MISS: f64 = 0.035;
/// In units: a surface is a misfit from this mean miss on, or this RMS distance from the outlines.
const MISFIT_MISS: f64 = 0.007;
const MISFIT_RMS: f64 = 0.015;
/// It is underdetermined when some normal is about 60° from all that the outlines can show.
const MAX_UNOBSERVED_SINE: f64 = 0.87;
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
    let weight = count as f64 / scene.rays.len().max(1) as f64;
    let count_without = |conflicts: &mut [f64], views: &[usize]| {
        conflicts.fill(0.0);
        for ray in scene.rays.iter().filter(|ray| ray.miss > tolerance) {
            if !views.contains(&ray.view) && !views.contains(&ray.blocker) {
                conflicts[ray.view] += weight;
                conflicts[ray.blocker] += weight;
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
    let of_views =
        scene.rays.chunk_by(|a, b| a.view == b.view).filter(|rays| scene.trusts(rays[0].view));
    let worst = of_views.map(|rays| mean(rays.iter().map(|ray| ray.miss))).fold(0.0, f64::max);
    if all > REFUSED_MISS.max(scene.noise) || worst > REFUSED_VIEW_MISS.max(2.0 * scene.noise) {
        return Err(error!(
            NoFit,
            "the views contradict each other: their outlines miss the other views' by up to {:.1}% of the size. \
             Check that each view has its own camera, in the same order. Cameras that are a little off can be refined",
            50.0 * worst
        ));
    }
    if mean(scene.trusted_rays().map(|ray| f64::from(!{ *ray }.clip(scene.ground)))) > MAX_BURIED {
        return Err(error!(
            InvalidInput,
            "the object lies below the ground: it must be where Ax + By + Cz + D ≥ 0, so check the signs"
        ));
    }
    let max_miss = (OUTLIER_RATIO * all).max(MIN_OUTLIER).max(tolerance(scene));
    let kept = misses.filter(|&miss| miss <= max_miss);
    Ok(Agreement {
        max_miss,
        mean_miss: mean(kept.clone()),
        rms_miss: sqrt(mean(kept.map(square))),
    })
}

/// Moves all rays' places to the surface, and gives each view's RMS distance from it, in units.
pub(super) fn misfits(
    scene: &mut Scene,
    solid: &Solid<'_>,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<f64>> {
    let mut misfits = Buffer::filled(scene.cones.len(), 0.0)?;
    for rays in scene.rays.chunk_by_mut(|a, b| a.view == b.view) {
        let mut sum = 0.0;
        for ray in &mut *rays {
            descend(solid.field, ray, counter)?;
            sum += square(solid.distance(ray.point()));
        }
        misfits[rays[0].view] = sqrt(sum / rays.len() as f64);
    }
    Ok(misfits)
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
        let fraction = -nearest.dot(towards) / (towards.norm_squared() + TINY);
        nearest = nearest + towards * fraction.clamp(0.0, 1.0);
    }
    let side = nearest.unit();
    let is_covered = scene.ground.is_some_and(|ground| -ground.head().dot(side) > COVERED_COSINE);
    (farthest_behind(side)?.0 > UNSEEN_SINE && !is_covered).then_some(side)
}

/// `misfit` is the RMS distance of the outlines from a surface with this finest cell.
pub(super) fn warnings(
    scene: &Scene,
    agreement: &Agreement,
    misfit: f64,
    cell: f64,
) -> Fallible<Warnings> {
    let sights = scene.trusted.iter().map(|&view| scene.cones[view].camera.centre().head().unit());
    Ok(Warnings {
        underdetermined: unobserved_sine(sights)? > MAX_UNOBSERVED_SINE,
        misfit: misfit > MISFIT_RMS.max(2.0 * scene.noise).max(0.5 * cell)
            || agreement.mean_miss > MISFIT_MISS.max(scene.noise).max(0.1 * cell),

        ..Warnings::default()
    })
}
