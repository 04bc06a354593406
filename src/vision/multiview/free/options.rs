//! What mesh to fit.

use crate::error::{Result, error};
use crate::vision::multiview::options::check_sigma;
use crate::vision::surface::Mesh;

/// What [`fit_mesh`](super::fit_mesh) looks for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MeshOptions {
    /// About how many triangles the mesh has.
    pub triangles: usize,
    /// About how many of the finest cells lie across a mask. The time grows as its square. No cell
    /// is smaller than a pixel and a half.
    pub resolution: usize,
    /// The plane that the object stands on: the object lies where Ax + By + Cz + D ≥ 0.
    pub ground: Option<[f64; 4]>,
    /// The standard deviation of each coordinate of a point, in pixels. By default, or if it is
    /// zero, it is estimated.
    pub sigma: Option<f64>,
    /// Whether to correct cameras whose poses are up to about a degree off.
    pub refine_cameras: bool,
    /// Whether to estimate the mesh's error.
    pub predict_error: bool,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            triangles: Mesh::DEFAULT_TRIANGLES,
            resolution: 70,
            ground: None,
            sigma: None,
            refine_cameras: false,
            predict_error: true,
        }
    }
}

impl MeshOptions {
    /// The least resolution.
    pub const MIN_RESOLUTION: usize = 4;
    /// The greatest resolution.
    pub const MAX_RESOLUTION: usize = 256;

    /// For video: coarse, with few triangles and no estimate of the error.
    pub fn quick() -> Self {
        Self { triangles: 2000, resolution: 22, predict_error: false, ..Self::default() }
    }

    pub(super) fn check(&self) -> Result<()> {
        let (Self { resolution, .. }, least, most) =
            (self, Self::MIN_RESOLUTION, Self::MAX_RESOLUTION);
        let is_plane =
            |plane: [f64; 4]| plane.iter().all(|c| c.is_finite()) && plane[..3] != [0.0; 3];
        Mesh::check_triangles(self.triangles)?;
        if !(least..=most).contains(resolution) {
            Err(error!(InvalidInput, "the resolution is {least} to {most}, not {resolution}"))
        } else if !self.ground.is_none_or(is_plane) {
            Err(error!(
                InvalidInput,
                "the ground is no plane: A, B, C and D must be finite, and A, B and C not all 0"
            ))
        } else {
            check_sigma(self.sigma)
        }
    }
}
