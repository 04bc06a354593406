//! From the outlines of an opaque object in several calibrated views to its surface.
//!
//! The surface is moved until, in every view, each point of the outline lies on one of its folds or
//! borders, and none of those leaves the outline. docs/surfaces.md gives the method and its limits.

mod algebraic;
mod bending;
mod choose;
mod closed;
mod hull;
mod judge;
mod map;
mod matching;
mod model;
mod motion;
mod object;
mod options;
mod outline;
mod patch;
mod prior;
mod refine;
mod region;
mod scene;
mod search;
mod silhouette;
mod sphere;
mod start;
mod strains;
mod summary;
mod support;
#[cfg(test)]
mod tests;
mod view;
mod workshop;

pub use options::{SurfaceOptions, Weights};
pub use summary::{SurfaceFit, Warnings};
pub use view::View;

use crate::control::Control;
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::vision::surface::Domain;
use core::borrow::Borrow;
use scene::Scene;

/// Fits a surface to the outlines of two or more views.
///
/// Fails with [`NoFit`](crate::Status::NoFit) if no surface comes near the outlines, and with
/// [`Ambiguous`](crate::Status::Ambiguous) if the views cannot determine one. Lesser doubts are
/// [`Warnings`].
pub fn fit_surface(
    views: &[impl Borrow<View>],
    options: &SurfaceOptions<'_>,
    control: &mut Control<'_>,
) -> Result<SurfaceFit> {
    options.check()?;
    let views = Buffer::collect(views.iter().map(Borrow::borrow))?;
    if views.is_empty() {
        return Err(error!(InvalidInput, "there are no views"));
    }
    let scene = Scene::new(&views, options.sigma.filter(|&sigma| sigma > 0.0), control)?;
    match options.domain {
        Domain::Sphere => object::fit(&scene, &views, options, control),
        _ => algebraic::fit(&scene, &views, options, control),
    }
}
