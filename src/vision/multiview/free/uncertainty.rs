//! Predicts the error of a mesh from the room that the outlines leave it.

use super::hull::DISTANCE_WORK;
use super::init::Scene;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::vision::numeric::{spread, sqrt, square};
use crate::vision::surface::Mesh;

/// Points of the mesh that are measured.
const SAMPLES: usize = 2000;

/// The RMS distance from the true surface, as a fraction of the diameter. `misfit` is the RMS
/// distance from the outlines' rays. Both it and the mesh are in units.
pub(super) fn predicted_error(
    scene: &Scene,
    mesh: &Mesh,
    misfit: f64,
    control: &mut Control<'_>,
) -> Result<f64> {
    control.report(Stage::Verification, 0, 0)?;
    let (mut depth, mut total) = (0.0, f64::MIN_POSITIVE);
    for triangle in spread(mesh.triangles.len(), SAMPLES).map(|i| mesh.triangles[i]) {
        control.work().add(DISTANCE_WORK * scene.trusted.len())?;
        let [a, b, c] = triangle
            .map(|corner| crate::vision::numeric::Vec3::from(mesh.vertices[corner as usize]));
        let area = (b - a).cross(c - a).norm();
        let below = scene.ground.map_or(f64::MIN, |ground| -ground.dot(a.extended(1.0)));
        depth += area * square(scene.hull().distance(a, 1.0).max(below));
        total += area;
    }
    Ok(0.5 * sqrt(depth / total + square(misfit) + square(scene.noise)))
}
