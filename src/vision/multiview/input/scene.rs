//! All views in units that do not depend on the user's.
//!
//! The object about fills the unit ball, and a unit is about [`UNIT`] *nominal pixels* in each
//! picture. So every length of the fit is a fraction of the object's size.

use super::outline::{Outline, bounding_circle, white_variance};
use super::placement::{Placement, SAME_DIRECTION, UNIT, in_view};
use super::silhouette::Silhouette;
use super::view::View;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Vec3, Vec4, sqrt};
use crate::vision::surface::{Basis, Domain, Grid, Surface};

/// The object's size in nominal pixels.
pub(crate) const SIZE: f64 = 2.0 * UNIT;

/// An estimate of the noise is raised to this many pixels. Accurate tracers have correlated errors,
/// which third differences do not show.
const MIN_ESTIMATED_NOISE: f64 = 0.25;
/// The same for whole pixels, whose rounding errs alike all along a straight run.
const MIN_TRACED_NOISE: f64 = 0.4;
/// In nominal pixels. The grids that locate folds are no more accurate.
const MIN_NOISE: f64 = 0.05;
/// In nominal pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    /// The standard deviation, as given or estimated.
    pub level: f64,
    /// The estimate, whatever was given.
    pub estimated: f64,
    /// That of the white (uncorrelated) part.
    pub white: f64,
    /// Whether the outlines follow the pixels of masks, which blunt corners and lose slivers.
    pub is_traced: bool,
}

pub(crate) struct Scene {
    pub views: Buffer<Silhouette>,
    /// The middle of the object and the length of a unit, in the user's world.
    pub centre: Vec3,
    pub radius: f64,
    /// Nominal pixels for each real one.
    pub zoom: f64,
    pub noise: Noise,
    /// The number of outlines that do not count.
    pub left_out: usize,
    /// The greatest area of one of them or of a hole, as a fraction of its view's main outline.
    pub largest_left_out: f64,
}

impl Scene {
    pub fn new(views: &[&View], sigma: Option<f64>, control: &mut Control<'_>) -> Result<Self> {
        let outlines = Buffer::try_collect(views.iter().enumerate().map(|(i, view)| {
            control.report(Stage::Search, i, views.len())?;
            Outline::new(view, control).map_err(in_view(i))
        }))?;
        let circles =
            Buffer::collect(outlines.iter().map(|outline| bounding_circle(outline.points())))?;
        let placement = Placement::new(views, &circles, &|_| true)?;
        let Placement { centre, radius, zoom: factor, .. } = placement;
        let (mut silhouettes, mut variance) = (Buffer::new(), 0.0);
        for (i, (view, outline)) in views.iter().zip(&outlines).enumerate() {
            control.report(Stage::Search, i, views.len())?;
            let (projection, normalization) = placement.cameras[i];
            silhouettes.push(Silhouette::new(view, outline, projection, normalization)?)?;
            variance += white_variance(&outline.polygons)? / views.len() as f64;
        }
        let is_traced = outlines.iter().any(|outline| outline.is_traced);
        let estimate =
            sqrt(variance).max(if is_traced { MIN_TRACED_NOISE } else { MIN_ESTIMATED_NOISE });
        let level = (sigma.unwrap_or(estimate) * factor).max(MIN_NOISE);
        Ok(Self {
            views: silhouettes,
            centre,
            radius,
            zoom: factor,
            noise: Noise {
                level,
                estimated: estimate * factor,
                white: sqrt(variance) * factor,
                is_traced,
            },
            left_out: outlines.iter().map(|outline| outline.left_out).sum(),
            largest_left_out: outlines.iter().map(|o| o.largest_left_out).fold(0.0, f64::max),
        })
    }

    /// The views as a list, of which a fit may also take a part.
    pub fn all_views(&self) -> Fallible<Buffer<&Silhouette>> {
        Buffer::collect(&self.views)
    }

    /// From each camera towards the object, up to sign.
    fn view_directions(&self) -> impl Iterator<Item = Vec3> + Clone {
        self.views.iter().map(|view| view.projection.centre().head().unit())
    }

    /// Whether three cameras look at the object from different places.
    pub fn has_three_viewpoints(&self) -> bool {
        let centre = |view: &Silhouette| {
            let centre = view.projection.centre();
            centre.head().unit() * if centre[3] < 0.0 { -1.0 } else { 1.0 }
        };
        let mut places: heapless::Vec<Vec3, 2> = heapless::Vec::new();
        self.views.iter().map(centre).any(|place| {
            places.iter().all(|&known| (known - place).norm() > SAME_DIRECTION)
                && places.push(place).is_err()
        })
    }

    pub fn unobserved_sine(&self) -> Fallible<f64> {
        unobserved_sine(self.view_directions())
    }

    /// A surface's coefficients in the scene's units.
    pub fn to_scene_units(&self, surface: &Surface) -> Fallible<Buffer<Vec4>> {
        let points = surface.homogeneous_coefficients().iter();
        let moved = |point: &Vec4| {
            ((point.head() - self.centre * point[3]) * (1.0 / self.radius)).extended(point[3])
        };
        Buffer::collect(points.map(moved))
    }

    /// The surface in the user's world.
    pub fn to_world(&self, basis: Basis, coefficients: &[Vec4]) -> Result<Surface> {
        let moved =
            |point: &Vec4| (point.head() * self.radius + self.centre * point[3]).extended(point[3]);
        Surface::new(basis, Buffer::collect(coefficients.iter().map(moved))?)
    }
}

/// An outline shows only the tangent planes that hold its line of sight. This is the sine of
/// the largest angle between any normal and the nearest one that a view can observe.
pub(crate) fn unobserved_sine(sights: impl Iterator<Item = Vec3> + Clone) -> Fallible<f64> {
    /// The normals are then about 4° apart.
    const STEPS: usize = 24;
    let miss = |normal: &Vec3| {
        sights.clone().map(|direction| direction.dot(*normal).abs()).fold(1.0, f64::min)
    };
    Ok(Grid::points(Domain::Plane, STEPS)?.iter().map(miss).fold(0.0, f64::max))
}
