//! From the outlines of an opaque object in several calibrated views to its surface.
//!
//! The surface is moved until, in every view, each point of the outline lies on one of its folds or
//! borders, and none of those leaves the outline. docs/surfaces.md gives the method and its limits.
//! [`fit_surface`] gives a formula, and [`fit_mesh`] a mesh of an object of any shape.

// `input` prepares the views. `free`, `patch` and `sphere` are the estimators, each with the steps
// `init`, `refine`, `validate` and `uncertainty`. `refine` matches and minimises for the last two.
mod free;
mod input;
mod options;
mod patch;
mod real_map;
mod refine;
mod sphere;
mod summary;

pub use crate::vision::edges::mask::Mask;
pub use free::{MeshFit, MeshOptions, fit_mesh};
pub use input::View;
pub use options::{SurfaceOptions, Weights};
pub use summary::{SurfaceFit, Warnings};

use crate::control::Control;
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::vision::surface::Domain;
use core::borrow::Borrow;
use input::Scene;
use refine::Refiner;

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
    fit_views(&Buffer::collect(views.iter().map(Borrow::borrow))?, options, control)
}

/// The body of [`fit_surface`]. It is not generic, so it is compiled once.
fn fit_views(
    views: &[&View],
    options: &SurfaceOptions<'_>,
    control: &mut Control<'_>,
) -> Result<SurfaceFit> {
    if views.is_empty() {
        return Err(error!(InvalidInput, "there are no views"));
    }
    let scene = Scene::new(views, options.sigma.filter(|&sigma| sigma > 0.0), control)?;
    let refiner = &mut Refiner::new(&scene, options.refine_cameras, control);
    let solution = match options.domain {
        Domain::Sphere => sphere::fit(refiner, options)?,
        _ => patch::fit(refiner, options)?,
    };
    solution.summarise(&scene, views)
}
