//! What a fit gives its caller.

use super::judge::rms;
use super::matching::Matches;
use super::model::SurfaceFamily;
use super::refine::Estimate;
use super::scene::{SIZE, Scene};
use super::view::View;
use crate::error::{Error, Result, error};
use crate::memory::Buffer;
use crate::vision::camera::Camera;
use crate::vision::surface::Surface;

/// Reasons to doubt a surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warnings {
    /// The views leave parts of the surface loose.
    pub underdetermined: bool,
    /// Quite another surface fits as well.
    pub ambiguous: bool,
    /// The surface misses the outlines by more than it should.
    pub misfit: bool,
    /// One outline has a dent or a bulge that the others do not bear out.
    pub contradictory: bool,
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
                 a camera may be off, or an outline may be cut or hidden without a mark",
            ),
            (
                self.contradictory,
                "one outline has a dent or a bulge that the others do not bear out: \
                 check the masks for an unmarked occluder, and the cameras",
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
    /// An estimate of the RMS distance from the true surface, as a share of the diameter. It can be
    /// infinite, and it knows nothing of hollows.
    pub predicted_error: f64,
    /// The number of outlines that did not count: holes, specks and other objects.
    pub outlines_left_out: usize,
    /// Whether it was found from the start, rather than afresh.
    pub followed: bool,
    /// Reasons to doubt it.
    pub warnings: Warnings,
}

/// The end of a fit, in the scene's units.
pub(super) struct Outcome<'a> {
    pub model: SurfaceFamily,
    pub estimate: &'a Estimate,
    pub matches: &'a [Matches],
    /// As a share of the size.
    pub predicted_error: f64,
    pub warnings: Warnings,
    pub followed: bool,
}

pub(super) fn nothing_near() -> Error {
    error!(NoFit, "no surface comes near the outlines: check that each view has its own camera")
}

/// Refuses a surface whose RMS passes `limit` nominal pixels, and names the view that it misses most.
pub(super) fn check_rms(
    scene: &Scene,
    model: SurfaceFamily,
    matches: &[Matches],
    limit: f64,
) -> Result<()> {
    let all = rms(matches.iter().flat_map(Matches::of_points));
    let each = matches.iter().map(|view| rms(view.of_points().iter())).enumerate();
    match each.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((index, worst)) if all > limit || all.is_nan() => Err(error!(
            NoFit,
            "no surface on the {} fits: the best misses the outlines by {:.1} px ({:.1}% of the size), and view {index} \
             (counted from 0) by {:.1} px. Check each view's camera, the domain and degree, and the marks on hidden stretches",
            model.domain.name(),
            all / scene.zoom,
            100.0 * all / SIZE,
            worst / scene.zoom
        )),
        _ => Ok(()),
    }
}

impl Outcome<'_> {
    pub fn summarise(&self, scene: &Scene, views: &[&View]) -> Result<SurfaceFit> {
        let cameras = views.iter().zip(&self.estimate.motions);
        let cameras = cameras
            .map(|(view, motion)| motion.apply_in_world(&view.camera, scene.centre, scene.radius));
        Ok(SurfaceFit {
            surface: scene.leave(self.model.basis()?, &self.estimate.coefficients)?,
            cameras: Buffer::collect(cameras)?,
            view_rms: Buffer::collect(
                self.matches.iter().map(|view| rms(view.of_points().iter()) / scene.zoom),
            )?,
            rms: rms(self.matches.iter().flat_map(Matches::of_points)) / scene.zoom,
            sigma: scene.noise.level / scene.zoom,
            diameter: 2.0 * scene.radius,
            predicted_error: self.predicted_error,
            outlines_left_out: scene.left_out,
            followed: self.followed,
            warnings: self.warnings,
        })
    }
}
