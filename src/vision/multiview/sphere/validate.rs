//! Tests an everyday object for self-intersection, misfit, and outlines that contradict each other.

use super::coarse_to_fine::fit_levels;
use super::refine::{Level, sphere_family};
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::{SIZE, Scene, visual_hull};
use crate::vision::multiview::refine::{Matches, Refiner};
use crate::vision::multiview::summary::{Warnings, check_rms};
use crate::vision::numeric::median;
use crate::vision::surface::{Domain, Grid, Mesh, combine, self_intersects};

/// An everyday object is warned of from this RMS on, as a fraction of its size. Fruit and compact
/// figures stay below it, and thin limbs do not.
const MISFIT_RMS: f64 = 0.005;
/// From this on it is refused.
const REFUSED_RMS: f64 = 0.02;
/// And it is warned of when some normal is about 60° from all that the outlines can show.
const MAX_UNOBSERVED_SINE: f64 = 0.87;
/// A hole or a part of this fraction of the silhouette is no speck. It is some 8% of the size across.
const MAX_IGNORED_AREA: f64 = 0.006;
/// Outlines contradict each other when this fraction of one's rays misses the others by this
/// fraction of the size. The masks of real photographs miss by up to two thirds of that.
const MAX_MISSED_RAYS: f64 = 0.04;
const RAY_TOLERANCE: f64 = 0.015;
/// An occluder cuts a dent that the other views may well allow. It is suspected when the dent is
/// this many times as deep as those of the other views, which real figures stay below,
const DENT_RATIO: f64 = 4.0;
/// and this fraction of the size.
const MIN_DENT: f64 = 0.03;
/// Dents are measured against a surface of this degree, which can have no grooves.
const DENT_DEGREE: usize = 2;

/// In nominal pixels: the RMS from which a surface is a misfit.
pub(super) fn misfit_rms(noise_level: f64) -> f64 {
    (MISFIT_RMS * SIZE).max(2.0 * noise_level)
}

/// Refuses a surface that misses the outlines by far.
pub(super) fn check(scene: &Scene, level: &Level) -> Result<()> {
    let limit = (REFUSED_RMS * SIZE).max(misfit_rms(scene.noise.level));
    check_rms(scene, sphere_family(level.degree), &level.matches, limit)
}

/// The last level whose mesh, as users get it, does not intersect itself.
pub(super) fn last_embedded(
    mut levels: Buffer<Level>,
    control: &mut Control<'_>,
) -> Result<Option<Level>> {
    while let Some(level) = levels.pop() {
        if !mesh_self_intersects(&level, control)? {
            return Ok(Some(level));
        }
    }
    Ok(None)
}

fn mesh_self_intersects(level: &Level, control: &mut Control<'_>) -> Result<bool> {
    let grid = Grid::new(Domain::Sphere, Grid::steps_for(Domain::Sphere, Mesh::DEFAULT_TRIANGLES))?;
    let (basis, coefficients) =
        (sphere_family(level.degree).basis()?, &level.estimate.coefficients);
    let mut values = Buffer::filled(basis.len(), 0.0)?;
    let points = Buffer::collect(grid.points.iter().map(|point| {
        basis.values(point.0, &mut values);
        combine(coefficients, &values).head()
    }))?;
    self_intersects(&points, &grid.triangles, control)
}

/// Without `known_dents`, a surface is fitted to measure them.
pub(super) fn warnings(
    refiner: &mut Refiner<'_, '_>,
    level: &Level,
    known_dents: Option<Buffer<f64>>,
    predicted_error: f64,
) -> Result<Warnings> {
    let scene = refiner.scene;
    let dents = match known_dents {
        Some(dents) => dents,
        None => {
            let stiff = fit_levels(refiner, &scene.all_views()?, Some(DENT_DEGREE), true)?.pop();
            stiff.as_ref().map(dent_depths).transpose()?.unwrap_or_default()
        }
    };
    let is_dented = has_outlying_dent(&dents)?;
    let views = scene.views.iter().zip(&level.estimate.pose_deltas);
    let cameras =
        Buffer::collect(views.map(|(view, pose_delta)| pose_delta.apply(&view.projection)))?;
    let missed =
        visual_hull::missed_ray_fraction(scene, &cameras, RAY_TOLERANCE * SIZE, refiner.control)?;
    Ok(Warnings {
        underdetermined: !predicted_error.is_finite()
            || scene.unobserved_sine()? > MAX_UNOBSERVED_SINE,
        ambiguous: false,
        // A large noise level that the caller gives must not excuse a limb that was missed.
        misfit: level.rms() > misfit_rms(scene.noise.level.min(scene.noise.estimated)),
        ignored_parts: scene.largest_left_out > MAX_IGNORED_AREA,
        contradictory: is_dented || missed > MAX_MISSED_RAYS,
    })
}

/// The depths of the dents, if one of these levels has the degree to measure them.
pub(super) fn known_dents(levels: &[Level]) -> Fallible<Option<Buffer<f64>>> {
    levels.iter().find(|level| level.degree == DENT_DEGREE).map(dent_depths).transpose()
}

/// For each view, how far its outline lies inside the surface's.
fn dent_depths(level: &Level) -> Fallible<Buffer<f64>> {
    let deepest =
        |view: &Matches| view.on_outline().iter().map(|point| -point.value).fold(0.0, f64::max);
    Buffer::collect(level.matches.iter().map(deepest))
}

fn has_outlying_dent(dents: &[f64]) -> Result<bool> {
    let deepest = dents.iter().copied().fold(0.0, f64::max);
    let usual = median(dents.iter().copied().filter(|&dent| dent < deepest))?;
    Ok(deepest > (DENT_RATIO * usual).max(MIN_DENT * SIZE))
}
