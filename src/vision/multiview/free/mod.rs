//! The estimator for objects of any shape. The surface is the zero set of a cubic B-spline that bends
//! little, touches the ray of each point of each outline, and stays within the visual hull. Handles,
//! limbs and parts need no code of their own. docs/mesh-figures.md gives the method.

// The steps: `init` draws the rays, `validate` tests them, `poses` corrects the cameras, `refine` fits
// the `field`, `solid` makes the mesh, and `uncertainty` predicts its error.
mod band;
mod components;
mod cone;
mod distance_image;
mod field;
mod hull;
mod init;
mod matching;
mod options;
mod poses;
mod refine;
mod solid;
mod solver;
mod summary;
#[cfg(test)]
mod tests;
mod uncertainty;
mod validate;

pub use options::MeshOptions;
pub use summary::MeshFit;

use super::input::{Loops, Placement, View, in_view};

use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::vision::numeric::{Vec3, mean, sqrt, square};
use core::borrow::Borrow;
use init::Scene;
use solid::Solid;

/// Fits a closed mesh, with any parts and handles, to the outlines of two or more views.
///
/// Fails with [`NoFit`](crate::Status::NoFit) if the views contradict each other, and with
/// [`Ambiguous`](crate::Status::Ambiguous) if they cannot show the depth. Lesser doubts are
/// [`Warnings`](super::Warnings).
pub fn fit_mesh(
    views: &[impl Borrow<View>],
    options: &MeshOptions,
    control: &mut Control<'_>,
) -> Result<MeshFit> {
    fit_views(&Buffer::collect(views.iter().map(Borrow::borrow))?, options, control)
}

/// The body of [`fit_mesh`]. It is not generic, so it is compiled once.
fn fit_views(views: &[&View], options: &MeshOptions, control: &mut Control<'_>) -> Result<MeshFit> {
    options.check()?;
    let (mut scene, contradicting_view) = consistent_scene(views, options, control)?;
    let agreement = validate::check(&scene)?;
    let field = refine::fit(&scene, &agreement, control)?;
    let solid = Solid::new(&field, scene.ground);

    let misfits = validate::misfits(&mut scene, &solid, control.counter(Stage::Verification))?;
    let misfit = sqrt(mean(scene.trusted.iter().map(|&view| square(misfits[view]))));
    let mut mesh =
        solid.mesh(&mut scene.trusted_rays().map(|ray| ray.point()), options.triangles, control)?;
    let predicted_error = options
        .predict_error
        .then(|| uncertainty::predicted_error(&scene, &mesh, misfit, field.cell, control))
        .transpose()?;
    let mut warnings = validate::warnings(&scene, &agreement, misfit, field.cell)?;
    warnings.contradictory = contradicting_view.is_some();
    warnings.underdetermined |= predicted_error.is_some_and(|error| error > uncertainty::MAX_ERROR);

    let Placement { centre, radius, .. } = scene.placement;
    let ((parts, handles), volume, area) = (mesh.topology()?, mesh.volume(), mesh.area());
    for vertex in &mut mesh.vertices {
        *vertex = (Vec3::from(*vertex) * radius + centre).0;
    }
    let view_rms =
        Buffer::collect((0..views.len()).map(|view| scene.in_pixels(view, misfits[view])))?;
    let cameras = views.iter().zip(&scene.cones);
    Ok(MeshFit {
        mesh,
        volume: volume * radius * radius * radius,
        area: area * radius * radius,
        parts,
        handles,
        cameras: Buffer::collect(
            cameras.map(|(view, cone)| cone.pose.apply_in_world(&view.camera, centre, radius)),
        )?,
        rms: sqrt(mean(scene.trusted.iter().map(|&view| square(view_rms[view])))),
        view_rms,
        diameter: 2.0 * radius,
        cell: field.cell * radius,
        predicted_error,
        contradicting_view,
        unseen_side: validate::unseen_side(&scene).map(|side| side.0),
        warnings,
    })
}

/// The scene of the views that agree, and the view that contradicts them most.
fn consistent_scene(
    views: &[&View],
    options: &MeshOptions,
    control: &mut Control<'_>,
) -> Result<(Scene, Option<usize>)> {
    if views.is_empty() {
        return Err(error!(InvalidInput, "there are no views"));
    }
    let loops = Buffer::try_collect(views.iter().enumerate().map(|(i, view)| {
        control.report(Stage::Search, i, views.len())?;
        Loops::new(view, control).map_err(in_view(i))
    }))?;
    let mut scene_of = |trusted| -> Result<Scene> {
        let mut scene = Scene::new(views, &loops, trusted, options, control)?;
        if options.refine_cameras {
            poses::refine(&mut scene, control)?;
        }
        Ok(scene)
    };
    let mut scene = scene_of(Buffer::collect(0..views.len())?)?;
    let outliers = validate::contradicting_views(&scene)?;
    if let Some(trusted) = validate::views_without(views.len(), &outliers)? {
        drop(scene);
        scene = scene_of(trusted)?;
    }
    Ok((scene, outliers.first().copied()))
}
