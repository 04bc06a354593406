//! The visual hull: the space that every outline allows.

use super::motion::PoseDelta;
use super::scene::{Scene, UNIT};
use super::silhouette::Silhouette;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::camera::Projection;
use crate::vision::numeric::{Mat3, Vec2, Vec3, mean, sort_by, spread, uniform};

/// Random points that are tried. Enough hit even the thin hull of a patch in many views.
const TRIES: usize = 3000;
/// The best of them are kept, even if none lies within the hull.
const LEAST_POINTS: usize = 150;
/// In nominal pixels: how far outside an outline a point still counts as inside.
const SLACK: f64 = 4.0;
/// In units: how far before and behind the middle the object can reach.
const REACH: f64 = 1.3;
/// Views that a point is held against. More would hardly thin the hull.
const MOST_VIEWS: usize = 16;
/// Rays of each view that are tested for a contradiction.
const RAYS: usize = 100;
/// A point that moves a unit moves by less than this many nominal pixels in any view.
const FASTEST: f64 = 2.0 * UNIT;

/// The point of a pixel's ray that is nearest to the middle of the object, and the ray's direction.
fn ray(camera: &Projection, pixel: Vec2) -> (Vec3, Vec3) {
    let [first, second] = camera.ray_planes(pixel);
    let along = first.head().cross(second.head()).unit();
    let planes = Mat3([first.head(), second.head(), along]);
    (planes.inverse().apply([-first[3], -second[3], 0.0].into()), along)
}

fn others(scene: &Scene, own: usize) -> impl Iterator<Item = usize> + Clone {
    spread(scene.views.len(), MOST_VIEWS).filter(move |&other| other != own)
}

/// How far a camera has a point outside a view's outline, in nominal pixels.
fn excess(view: &Silhouette, camera: &Projection, point: Vec3) -> f64 {
    view.excess(camera.image(point.extended(1.0)).affine(), &mut 0).map_or(0.0, Vec2::norm)
}

/// The ray of each point of an outline grazes the object, so it must meet the hull. This is the
/// largest share of one view's rays that miss it by more than `slack` nominal pixels.
pub(super) fn contradiction(
    scene: &Scene,
    motions: &[PoseDelta],
    slack: f64,
    control: &mut Control<'_>,
) -> Result<f64> {
    let cameras = Buffer::collect(
        scene.views.iter().zip(motions).map(|(view, motion)| motion.apply(&view.projection)),
    )?;
    let mut worst = 0.0f64;
    for (own, view) in scene.views.iter().enumerate() {
        control.report(Stage::Verification, own, scene.views.len())?;
        let misses = |target: usize| {
            let ((middle, along), mut distance) =
                (ray(&cameras[own], view.targets[target].position), -REACH);
            while distance < REACH {
                let point = middle + along * distance;
                let mut excesses = others(scene, own)
                    .map(|other| excess(&scene.views[other], &cameras[other], point));
                let Some(excess) = excesses.find(|&excess| excess > slack) else { return 0.0 };
                distance += excess / FASTEST;
            }
            1.0
        };
        worst = worst.max(mean(spread(view.targets.len(), RAYS).map(misses)));
    }
    Ok(worst)
}

/// Points on the hull's surface: on the ray of one outline's point, and within the other outlines.
pub(super) fn points(scene: &Scene, control: &mut Control<'_>) -> Result<Buffer<Vec3>> {
    let mut tried = Buffer::with_capacity(TRIES)?;
    control.report(Stage::Search, 0, 0)?;
    for own in (0..scene.views.len()).cycle().take(TRIES) {
        let (view, random) = (&scene.views[own], control.random());
        let Some(target) = view.targets.get(random.below(view.targets.len() as u64) as usize)
        else {
            continue;
        };
        let (middle, along) = ray(&view.projection, target.position);
        let point = middle + along * uniform(random, -REACH, REACH);
        let views = others(scene, own).map(|other| &scene.views[other]);
        let outside = views.map(|view| excess(view, &view.projection, point)).fold(SLACK, f64::max);
        tried.push((outside, point))?;
    }
    sort_by(&mut tried, |trial| trial.0)?;
    let inside = tried.partition_point(|entry| entry.0 <= SLACK);
    Ok(Buffer::collect(tried.iter().take(inside.max(LEAST_POINTS)).map(|entry| entry.1))?)
}
