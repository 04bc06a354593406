//! What a fit of a mesh gives its caller.

use crate::memory::Buffer;
use crate::vision::camera::Camera;
use crate::vision::multiview::summary::Warnings;
use crate::vision::surface::Mesh;

/// A closed mesh that explains the outlines of some views.
#[derive(Debug)]
#[non_exhaustive]
pub struct MeshFit {
    /// In the cameras' world. It is closed, and its normals point outwards.
    pub mesh: Mesh,
    /// The mesh's volume, in the world's units.
    pub volume: f64,
    /// Its area, in the world's units.
    pub area: f64,
    /// The number of its separate parts.
    pub parts: usize,
    /// The number of their handles: the sum of their genera.
    pub handles: usize,
    /// For each view its camera, corrected if that was asked for.
    pub cameras: Buffer<Camera>,
    /// For each view, the RMS distance of its outline from the surface's contour, in pixels.
    pub view_rms: Buffer<f64>,
    /// The same over all views that were not left out. It is no measure of the mesh's error.
    pub rms: f64,
    /// About the object's diameter, in the world's units.
    pub diameter: f64,
    /// The width of the finest cell, in the world's units. Thinner parts may be lost.
    pub cell: f64,
    /// An estimate of the RMS distance from the true surface, as a fraction of the diameter, if it was
    /// asked for. It is finite, and it knows nothing of hollows.
    pub predicted_error: Option<f64>,
    /// The view that contradicts the others most, counted from 0, if one does. It is left out of the
    /// fit if three others remain.
    pub contradicting_view: Option<usize>,
    /// The unit direction of a side of the object that no view sees and no ground covers.
    pub unseen_side: Option<[f64; 3]>,
    /// Reasons to doubt the mesh.
    pub warnings: Warnings,
}
