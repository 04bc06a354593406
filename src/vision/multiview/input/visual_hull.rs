//! The visual hull: the space that every outline allows.

use super::placement::UNIT;
use super::scene::Scene;
use super::silhouette::Silhouette;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::camera::Projection;
use crate::vision::numeric::{Vec2, Vec3, mean, sort_by, spread, uniform};

/// Random points that are tried. Enough hit even the thin hull of a patch in many views.
const SAMPLES: usize = 3000;
/// The best of them are kept, even if none lies within the hull.
const MIN_POINTS: usize = 150;
/// In nominal pixels: how far outside an outline a point still counts as inside.
const TOLERANCE: f64 = 4.0;
/// In units: how far before and behind the middle the object can reach.
const HALF_DEPTH: f64 = 1.3;
/// Views that a point is tested against. More would hardly thin the hull.
const MAX_VIEWS: usize = 16;
/// Rays of each view that are tested for a contradiction.
const RAYS: usize = 100;
/// A point that moves a unit moves by less than this many nominal pixels in any view, divided by its
/// depth there if that is below 1.
const MAX_PIXELS_PER_UNIT: f64 = 2.0 * UNIT;
/// In units: the shortest step along a ray, which carries it past another camera.
const MIN_STEP: f64 = 0.005;

fn others(scene: &Scene, own: usize) -> impl Iterator<Item = usize> + Clone {
    spread(scene.views.len(), MAX_VIEWS).filter(move |&other| other != own)
}

/// How far the image of a point lies outside a view's outline, in nominal pixels.
fn distance_outside(view: &Silhouette, camera: &Projection, point: Vec3) -> f64 {
    view.offset_outside(camera.image(point.extended(1.0)).affine(), &mut 0).map_or(0.0, Vec2::norm)
}

/// The ray of each point of an outline grazes the object, so it must meet the hull. This is the
/// largest fraction of one view's rays that miss it by more than `tolerance` nominal pixels.
pub(crate) fn missed_ray_fraction(
    scene: &Scene,
    cameras: &[Projection],
    tolerance: f64,
    control: &mut Control<'_>,
) -> Result<f64> {
    let mut worst = 0.0f64;
    for (own, view) in scene.views.iter().enumerate() {
        control.report(Stage::Verification, own, scene.views.len())?;
        let misses = |target: usize| {
            let ((middle, along), mut distance) =
                (cameras[own].ray(view.targets[target].position), -HALF_DEPTH);
            while distance < HALF_DEPTH {
                let point = middle + along * distance;
                let excess = |other: usize| {
                    let excess = distance_outside(&scene.views[other], &cameras[other], point);
                    (excess > tolerance)
                        .then(|| excess * cameras[other].depth(point).clamp(0.0, 1.0))
                };
                let Some(excess) = others(scene, own).find_map(excess) else { return 0.0 };
                distance += (excess / MAX_PIXELS_PER_UNIT).max(MIN_STEP);
            }
            1.0
        };
        worst = worst.max(mean(spread(view.targets.len(), RAYS).map(misses)));
    }
    Ok(worst)
}

/// Points on the hull's surface: on the ray of one outline's point, and within the other outlines.
pub(crate) fn sample_points(scene: &Scene, control: &mut Control<'_>) -> Result<Buffer<Vec3>> {
    let mut samples = Buffer::with_capacity(SAMPLES)?;
    control.report(Stage::Search, 0, 0)?;
    for own in (0..scene.views.len()).cycle().take(SAMPLES) {
        let (view, random) = (&scene.views[own], control.random());
        let Some(target) = view.targets.get(random.below(view.targets.len() as u64) as usize)
        else {
            continue;
        };
        let (middle, along) = view.projection.ray(target.position);
        let point = middle + along * uniform(random, -HALF_DEPTH, HALF_DEPTH);
        let views = others(scene, own).map(|other| &scene.views[other]);
        let outside = views
            .map(|view| distance_outside(view, &view.projection, point))
            .fold(TOLERANCE, f64::max);
        samples.push((outside, point))?;
    }
    sort_by(&mut samples, |trial| trial.0)?;
    let inside = samples.partition_point(|entry| entry.0 <= TOLERANCE);
    Ok(Buffer::collect(samples.iter().take(inside.max(MIN_POINTS)).map(|entry| entry.1))?)
}
