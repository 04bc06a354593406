//! Finds where the object is and how large, and checks that the cameras can see it there.

use super::view::View;
use crate::error::{Error, Result, error};
use crate::memory::Buffer;
use crate::vision::camera::{Camera, Projection};
use crate::vision::numeric::{Mat3, Vec2, Vec3, Vec4, mean, sqrt};

/// Nominal pixels for each unit: those of an object that nearly fills 1000 × 1000 pixels.
pub(crate) const UNIT: f64 = 425.0;

/// Lines of sight less than this many radians apart are one: about a degree.
pub(super) const SAME_DIRECTION: f64 = 0.02;
/// Cameras this fraction of their distance from the origin apart stand in one place.
const SAME_PLACE: f64 = 1e-11;
/// In units. A camera nearer than this to the middle stands within the object's own depth.
const NEAREST_CAMERA: f64 = 0.5;
/// In nominal pixels. Cameras are rounded to this, so that other units or another origin give the
/// very same numbers: a search would blow up the difference in their last digits.
const ROUNDING: f64 = 1.0 / 1024.0;

/// The change from a picture's pixels to nominal ones.
#[derive(Clone, Copy)]
pub(crate) struct Normalization {
    pub centre: Vec2,
    pub factor: f64,
}

impl Normalization {
    pub fn apply(&self, pixel: Vec2) -> Vec2 {
        (pixel - self.centre) * self.factor
    }
}

pub(crate) struct Placement {
    /// The middle of the object and the length of a unit, in the user's world.
    pub centre: Vec3,
    pub radius: f64,
    /// Nominal pixels for each real one.
    pub zoom: f64,
    /// For each view, the map from units to nominal pixels, with depth 1 at the origin.
    pub cameras: Buffer<(Projection, Normalization)>,
}

impl Placement {
    /// From a circle about each view's outline. Only the views that `counts` picks have a say.
    pub fn new(
        views: &[&View],
        circles: &[(Vec2, f64)],
        counts: &dyn Fn(usize) -> bool,
    ) -> Result<Self> {
        let counted = (0..views.len()).filter(|&i| counts(i));
        let centre = triangulate(counted.clone().map(|i| (&views[i].camera, &circles[i])))?;
        let cameras = facing_cameras(views, centre)?;
        let scale = |i: usize| pixels_per_length(&cameras[i], centre);
        let radius = counted.clone().map(|i| circles[i].1 / scale(i)).fold(0.0, f64::max);
        let factor =
            libm::exp2(round_to(libm::log2(UNIT / (radius * mean(counted.map(scale)))), ROUNDING));
        let cameras = cameras.iter().zip(circles).enumerate().map(|(i, (camera, circle))| {
            let normalization = Normalization { centre: circle.0, factor };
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
            Ok((projection, normalization))
        });
        Ok(Self { centre, radius, zoom: factor, cameras: Buffer::try_collect(cameras)? })
    }
}

pub(crate) fn in_view(index: usize) -> impl Fn(Error) -> Error {
    move |cause| Error::new(cause.status(), format_args!("view {index} (counted from 0): {cause}"))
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

pub(crate) fn pixels_per_length(camera: &Projection, point: Vec3) -> f64 {
    let [by_x, by_y] = camera.jacobian(point);
    sqrt(by_x.cross(by_y).norm())
}
