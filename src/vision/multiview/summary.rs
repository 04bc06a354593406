//! What a fit gives its caller.

use super::input::{SIZE, Scene, View};
use super::refine::{Estimate, Matches, SurfaceFamily, rms};
use crate::error::{Error, Result, error};
use crate::memory::Buffer;
use crate::vision::camera::Camera;
use crate::vision::surface::Surface;

/// Reasons to doubt a surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warnings {
    /// The views do not determine parts of the surface.
    pub underdetermined: bool,
    /// Quite another surface fits as well.
    pub ambiguous: bool,
    /// The surface misses the outlines by more than it should.
    pub misfit: bool,
    /// One outline has a dent or a bulge that the others do not bear out.
    pub contradictory: bool,
    /// The outlines have holes or further parts, which the sphere ignores.
    pub ignored_parts: bool,
}

impl Warnings {
    /// A sentence for each warning that holds.
    pub fn messages(self) -> impl Iterator<Item = &'static str> {
        let all = [
            (
                self.underdetermined,
                "the views do not determine the surface: add views from other sides",
            ),
            (self.ambiguous, "ambiguous: quite another surface fits as well; add a view"),
            (
                self.misfit,
                "the surface misses the outlines: the domain or degree may not suit the object, \
                 a camera may be off, or an outline may be cut or hidden without a mark; \
                 the domain free takes objects of any shape",
            ),
            (
                self.contradictory,
                "one outline has a dent or a bulge that the others do not bear out: \
                 check the masks for an unmarked occluder, and the cameras",
            ),
            (
                self.ignored_parts,
                "the outlines have holes or further parts, which the sphere ignores: \
                 the domain free takes them all",
            ),
        ];
        all.into_iter().filter(|entry| entry.0).map(|entry| entry.1)
    }

    /// Whether there is any.
    pub fn any(self) -> bool {
        self != Self::default()
    }
}

/// A surface that explains the outlines of some views.
#[derive(Debug)]
#[non_exhaustive]
pub struct SurfaceFit {
    /// In the cameras' world.
    pub surface: Surface,
    /// For each view its camera, corrected if that was asked for.
    pub cameras: Buffer<Camera>,
    /// For each view, the RMS distance of its outline from the surface's contour, in pixels.
    pub view_rms: Buffer<f64>,
    /// The same over all views. It is no measure of the surface's error.
    pub rms: f64,
    /// The noise level in pixels, as given or estimated.
    pub sigma: f64,
    /// About the object's diameter, in the world's units.
    pub diameter: f64,
    /// An estimate of the RMS distance from the true surface, as a fraction of the diameter. It can
    /// be infinite, and it knows nothing of hollows.
    pub predicted_error: f64,
    /// The number of outlines that did not count: holes, specks and other objects.
    pub outlines_left_out: usize,
    /// Whether it was found from the start, rather than afresh.
    pub followed: bool,
    /// Reasons to doubt it.
    pub warnings: Warnings,
}

/// What an estimator found, in the scene's units.
pub(super) struct Solution {
    pub family: SurfaceFamily,
    pub estimate: Estimate,
    pub matches: Buffer<Matches>,
    /// As a fraction of the size.
    pub predicted_error: f64,
    pub warnings: Warnings,
    pub followed: bool,
}

pub(super) fn no_fit_error() -> Error {
    error!(NoFit, "no surface comes near the outlines: check that each view has its own camera")
}

/// Refuses a surface whose RMS passes `limit` nominal pixels, and names the view that it misses
/// most.
pub(super) fn check_rms(
    scene: &Scene,
    family: SurfaceFamily,
    matches: &[Matches],
    limit: f64,
) -> Result<()> {
    let all = rms(matches);
    let each = matches.iter().map(Matches::rms).enumerate();
    match each.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((index, worst)) if all > limit || all.is_nan() => Err(error!(
            NoFit,
            "no surface on the {} fits: the best misses the outlines by {:.1} px ({:.1}% of the size), and view {index} \
             (counted from 0) by {:.1} px. Check each view's camera, the domain and degree, and the marks on hidden stretches",
            family.domain.name(),
            all / scene.zoom,
            100.0 * all / SIZE,
            worst / scene.zoom
        )),
        _ => Ok(()),
    }
}

impl Solution {
    pub fn summarise(&self, scene: &Scene, views: &[&View]) -> Result<SurfaceFit> {
        let cameras = views.iter().zip(&self.estimate.pose_deltas);
        let cameras = cameras.map(|(view, pose_delta)| {
            pose_delta.apply_in_world(&view.camera, scene.centre, scene.radius)
        });
        Ok(SurfaceFit {
            surface: scene.to_world(self.family.basis()?, &self.estimate.coefficients)?,
            cameras: Buffer::collect(cameras)?,
            view_rms: Buffer::collect(self.matches.iter().map(|view| view.rms() / scene.zoom))?,
            rms: rms(&self.matches) / scene.zoom,
            sigma: scene.noise.level / scene.zoom,
            diameter: 2.0 * scene.radius,
            predicted_error: self.predicted_error,
            outlines_left_out: scene.left_out,
            followed: self.followed,
            warnings: self.warnings,
        })
    }
}
