//! All views in units that do not depend on the user's.
//!
//! The object about fills the unit ball, and a unit is about [`UNIT`] *nominal pixels* in each
//! picture. So every length of the fit is a fraction of the object's size.

use super::outline::Outline;
use super::silhouette::{Normalization, Silhouette};
use super::view::View;
use crate::control::{Control, Stage};
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::camera::{Camera, Projection};
use crate::vision::numeric::{Mat3, Vec2, Vec3, Vec4, mean, sqrt};
use crate::vision::surface::{Basis, Domain, Grid, Surface};

/// Nominal pixels for each unit: those of an object that nearly fills 1000 × 1000 pixels.
pub(crate) const UNIT: f64 = 425.0;
/// The object's size in nominal pixels.
pub(crate) const SIZE: f64 = 2.0 * UNIT;

/// Lines of sight less than this many radians apart are one: about a degree.
const SAME_DIRECTION: f64 = 0.02;
/// Cameras this fraction of their distance from the origin apart stand in one place.
const SAME_PLACE: f64 = 1e-11;
/// In units. A camera nearer than this to the middle stands within the object's own depth.
const NEAREST_CAMERA: f64 = 0.5;
/// An estimate of the noise is raised to this many pixels. Accurate tracers have correlated errors,
/// which third differences do not show.
const MIN_ESTIMATED_NOISE: f64 = 0.25;
/// The same for whole pixels, whose rounding errs alike all along a straight run.
const MIN_TRACED_NOISE: f64 = 0.4;
/// In nominal pixels. The grids that locate folds are no more accurate.
const MIN_NOISE: f64 = 0.05;
/// In nominal pixels. Cameras are rounded to this, so that other units or another origin give the
/// very same numbers: a search would blow up the difference in their last digits.
const ROUNDING: f64 = 1.0 / 1024.0;

/// In nominal pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    /// The standard deviation, as given or estimated.
    pub level: f64,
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
}

fn in_view(index: usize) -> impl Fn(Error) -> Error {
    move |cause| Error::new(cause.status(), format_args!("view {index} (counted from 0): {cause}"))
}

impl Scene {
    pub fn new(views: &[&View], sigma: Option<f64>, control: &mut Control<'_>) -> Result<Self> {
        let outlines = Buffer::try_collect(views.iter().enumerate().map(|(i, view)| {
            control.report(Stage::Search, i, views.len())?;
            Outline::new(view, control).map_err(in_view(i))
        }))?;
        let circles = Buffer::collect(outlines.iter().map(Outline::bounding_circle))?;
        let centre = triangulate(views.iter().map(|view| &view.camera).zip(&circles))?;
        let cameras = facing_cameras(views, centre)?;
        let scales = cameras.iter().map(|camera| pixels_per_length(camera, centre));
        let radius =
            circles.iter().zip(scales.clone()).map(|(c, scale)| c.1 / scale).fold(0.0, f64::max);
        let factor = libm::exp2(round_to(libm::log2(UNIT / (radius * mean(scales))), ROUNDING));
        let (mut silhouettes, mut variance) = (Buffer::new(), 0.0);
        for (i, ((view, outline), camera)) in views.iter().zip(&outlines).zip(&cameras).enumerate()
        {
            control.report(Stage::Search, i, views.len())?;
            let normalization = Normalization { centre: circles[i].0, factor };
            let [x, y] = (normalization.centre * -factor).0;
            let to_nominal =
                Mat3([[factor, 0.0, x].into(), [0.0, factor, y].into(), [0.0, 0.0, 1.0].into()]);
            let projection =
                rounded(camera.after(&Mat3::diagonal([radius; 3]), centre).then(&to_nominal));
            if projection.left.0[2].norm() * NEAREST_CAMERA > 1.0 {
                return Err(in_view(i)(error!(
                    InvalidInput,
                    "the camera stands where the other views put the object: check the cameras"
                )));
            }
            silhouettes.push(Silhouette::new(view, outline, projection, normalization)?)?;
            variance += outline.white_variance()? / views.len() as f64;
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
            noise: Noise { level, white: sqrt(variance) * factor, is_traced },
            left_out: outlines.iter().map(|outline| outline.left_out).sum(),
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

    /// An outline shows only the tangent planes that hold its line of sight. This is the sine of
    /// the largest angle between any normal and the nearest one that a view can observe.
    pub fn unobserved_sine(&self) -> Fallible<f64> {
        /// The normals are then about 4° apart.
        const STEPS: usize = 24;
        let miss = |normal: &Vec3| {
            self.view_directions().map(|direction| direction.dot(*normal).abs()).fold(1.0, f64::min)
        };
        Ok(Grid::points(Domain::Plane, STEPS)?.iter().map(miss).fold(0.0, f64::max))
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

fn round_to(value: f64, step: f64) -> f64 {
    libm::round(value / step) * step
}

fn rounded(projection: Projection) -> Projection {
    let [x, y, depth] = projection.matrix();
    let round = |row: [f64; 4], step: f64| row.map(|entry| round_to(entry, step));
    Projection::new([round(x, ROUNDING), round(y, ROUNDING), round(depth, ROUNDING / UNIT)])
}

/// The point nearest to the rays through the middles of the outlines.
fn triangulate<'a>(rays: impl Iterator<Item = (&'a Camera, &'a (Vec2, f64))>) -> Result<Vec3> {
    let (mut matrix, mut rhs, mut first_direction, mut widest) =
        (Mat3::ZERO, Vec3::ZERO, None, 0.0f64);
    for (camera, &(middle, _)) in rays {
        let planes = camera.projection().ray_planes(middle);
        for plane in planes {
            matrix = matrix + Mat3::outer(plane.head(), plane.head());
            rhs = rhs - plane.head() * plane[3];
        }
        let direction = planes[0].head().cross(planes[1].head()).unit();
        widest = widest.max(direction.cross(*first_direction.get_or_insert(direction)).norm());
    }
    if widest < SAME_DIRECTION {
        return Err(one_viewpoint_error());
    }
    Ok(matrix.inverse().apply(rhs))
}

fn one_viewpoint_error() -> Error {
    error!(
        Ambiguous,
        "ambiguous: all views look along one line, so nothing shows the depth. \
         At least two views from different sides are needed"
    )
}

/// The cameras with depth 1 at the object.
fn facing_cameras(views: &[&View], centre: Vec3) -> Result<Buffer<Projection>> {
    let places = views.iter().map(|view| view.camera.projection().centre()).filter(|c| c[3] != 0.0);
    let places = Buffer::collect(places.map(Vec4::affine))?;
    // Rays from one place meet in that place, and only rounding parts them.
    let is_one_place =
        |first: &Vec3| places.iter().all(|&p| (p - *first).norm() <= SAME_PLACE * first.norm());
    if places.len() == views.len() && places.first().is_some_and(is_one_place) {
        return Err(error!(
            Ambiguous,
            "ambiguous: all cameras stand in one place, so nothing shows the depth"
        ));
    }
    let behind = |i| {
        in_view(i)(error!(InvalidInput, "the object lies behind the camera: check the cameras"))
    };
    let facing = views
        .iter()
        .enumerate()
        .map(|(i, view)| view.camera.facing(centre).ok_or_else(|| behind(i)));
    let cameras = Buffer::try_collect(facing)?;
    // A matrix's sign is free, but that of its determinant is not once it faces the object. It is
    // negative in all views of a mirrored world, and in one alone if that looks away.
    let count =
        |sign: f64| cameras.iter().filter(|camera| sign * camera.left.determinant() > 0.0).count();
    let rare = if count(-1.0) <= count(1.0) { -1.0 } else { 1.0 };
    match cameras.iter().position(|camera| rare * camera.left.determinant() > 0.0) {
        Some(index) => Err(behind(index)),
        None => Ok(cameras),
    }
}

fn pixels_per_length(camera: &Projection, point: Vec3) -> f64 {
    let [by_x, by_y] = camera.jacobian(point);
    sqrt(by_x.cross(by_y).norm())
}
