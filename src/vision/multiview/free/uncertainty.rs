//! Predicts the error of a mesh from the room that the outlines leave it.
//!
//! The true surface lies within the hull and touches the same rays as the mesh. So the two differ by
//! about as much as the mesh differs from the hull, unless the object has hollows.

use super::hull::{DISTANCE_WORK, MAX_MISS};
use super::init::Scene;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::vision::numeric::{TINY, sqrt, square};
use crate::vision::surface::Mesh;

/// From this predicted error on, the surface is underdetermined. Four views of a whole object give half
/// as much at most, and a frame that cuts it in every view can give twice as much.
pub(super) const MAX_ERROR: f64 = 0.05;
/// About so many triangles are measured.
const SAMPLES: usize = 2000;
/// In cells: the RMS of the detail that the finest grid cannot follow.
const LOST_DETAIL: f64 = 0.1;

/// The RMS distance from the true surface, as a fraction of the diameter. The mesh, its RMS distance
/// from the outlines and the finest cell are in units.
pub(super) fn predicted_error(
    scene: &Scene,
    mesh: &Mesh,
    misfit: f64,
    cell: f64,
    control: &mut Control<'_>,
) -> Result<f64> {
    control.report(Stage::Verification, 0, 0)?;
    let (mut sum, mut total) = (0.0, TINY);
    for [a, b, c] in mesh.corners().step_by(mesh.triangles.len() / SAMPLES + 1) {
        control.work().add(DISTANCE_WORK * scene.trusted.len())?;
        let (middle, area) = ((a + b + c) * (1.0 / 3.0), (b - a).cross(c - a).norm());
        let below = scene.ground.map_or(f64::MIN, |ground| -ground.dot(middle.extended(1.0)));
        sum += area * square(scene.hull().distance(middle, MAX_MISS).max(below));
        total += area;
    }
    let variance = sum / total + square(misfit) + square(scene.noise) + square(LOST_DETAIL * cell);
    Ok((0.5 * sqrt(variance)).min(1.0))
}
