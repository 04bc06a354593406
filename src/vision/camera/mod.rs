//! Calibrated cameras.
//!
//! Pixels follow OpenCV: x runs to the right and y down, and the centre of the top left pixel is
//! (0, 0).

mod lens;
mod projection;

pub use lens::Distortion;
pub(crate) use projection::Projection;

use crate::error::{Result, error};
use crate::vision::numeric::{Mat3, Vec2, Vec3};
use lens::Lens;

/// Rows that span less than this volume, once they have length 1, count as dependent. The longest
/// lenses, with the principal point far outside the image, stay above 10⁻⁶.
const DEPENDENT: f64 = 1e-10;

/// How far RRᵀ may be from the identity. A rotation printed with three decimals passes.
const ORTHOGONAL: f64 = 5e-3;

/// Beyond this, products of three entries could overflow.
const MAX_ENTRY: f64 = 1e100;

/// A pinhole or affine camera, with the distortion of its lens if it has any.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    projection: Projection,
    lens: Option<Lens>,
    /// Whether the depth is known to be positive in front. A bare matrix may have either sign.
    knows_front: bool,
}

/// Where a camera stands: it has the point x of the world at R·x + t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    rotation: Mat3,
    translation: Vec3,
}

impl Pose {
    /// At the origin, looking along z.
    pub const IDENTITY: Self = Self { rotation: Mat3::IDENTITY, translation: Vec3::ZERO };

    /// From R by rows, and t.
    pub fn new(rotation: [[f64; 3]; 3], translation: [f64; 3]) -> Result<Self> {
        check_entries(rotation.as_flattened().iter().chain(&translation))?;
        let rotation = Mat3(rotation.map(Vec3::from));
        let defect = rotation * rotation.transpose() + Mat3::IDENTITY.scaled(-1.0);
        if defect.0.iter().any(|row| row.norm() > ORTHOGONAL) || rotation.determinant() < 0.0 {
            return Err(error!(InvalidInput, "the camera's R is not a rotation matrix"));
        }
        Ok(Self { rotation, translation: translation.into() })
    }

    /// From OpenCV's `rvec`, the axis times the angle in radians, and `tvec`.
    pub fn from_rotation_vector(rotation: [f64; 3], translation: [f64; 3]) -> Result<Self> {
        Self::new(Mat3::rotation(rotation.into()).0.map(|row| row.0), translation)
    }

    /// The pose that undoes this one, for files that go from the camera to the world.
    pub(crate) fn inverse(&self) -> Self {
        let rotation = self.rotation.inverse();
        Self { rotation, translation: -rotation.apply(self.translation) }
    }

    /// Whether the two rotations are the same but for rounding.
    pub(crate) fn is_turned_as(&self, other: &Self) -> bool {
        (0..3).all(|i| (self.rotation.0[i] - other.rotation.0[i]).norm() <= ORTHOGONAL)
    }
}

fn check_entries<'a>(mut entries: impl Iterator<Item = &'a f64>) -> Result<()> {
    if entries.all(|entry| entry.abs() <= MAX_ENTRY) {
        return Ok(());
    }
    Err(error!(InvalidInput, "the camera's numbers must be finite and at most {MAX_ENTRY:e}"))
}

impl Camera {
    /// From a 3 × 4 matrix of any scale and either sign. With a last row (0, 0, 0, w) it is affine.
    pub fn from_matrix(matrix: [[f64; 4]; 3]) -> Result<Self> {
        check_entries(matrix.as_flattened().iter())?;
        let projection = Projection::new(matrix);
        let [first, second, third] = projection.left.0.map(Vec3::unit);
        let volume = if third == Vec3::ZERO && projection.shift[2] != 0.0 {
            first.cross(second).norm()
        } else {
            first.cross(second).dot(third).abs()
        };
        if volume < DEPENDENT {
            return Err(error!(
                InvalidInput,
                "the camera is singular: the rows of its left 3 × 3 block are dependent"
            ));
        }
        Ok(Self { projection, lens: None, knows_front: false })
    }

    /// From OpenCV's camera matrix K by rows, its distortion coefficients, and a pose.
    pub fn new(intrinsics: [[f64; 3]; 3], distortion: Distortion<'_>, pose: Pose) -> Result<Self> {
        check_entries(intrinsics.as_flattened().iter())?;
        if intrinsics[1][0] != 0.0 || intrinsics[2] != [0.0, 0.0, 1.0] {
            return Err(error!(
                InvalidInput,
                "the camera matrix K must have the rows (fx, skew, cx), (0, fy, cy) and (0, 0, 1): \
                 is it transposed?"
            ));
        }
        let intrinsics = Mat3(intrinsics.map(Vec3::from));
        let placed = Projection { left: pose.rotation, shift: pose.translation };
        let pinhole = Self::from_matrix(placed.then(&intrinsics).matrix())?;
        Ok(Self { lens: Lens::new(intrinsics, distortion)?, knows_front: true, ..pinhole })
    }

    /// The 3 × 4 matrix, which gives pixels without distortion.
    pub fn matrix(&self) -> [[f64; 4]; 3] {
        self.projection.matrix()
    }

    /// Whether the lens distorts.
    pub fn has_distortion(&self) -> bool {
        self.lens.is_some()
    }

    /// The pixel of a point, unless that is at infinity or the point is known to lie behind.
    pub fn project(&self, point: [f64; 3]) -> Option<[f64; 2]> {
        let image = self.projection.image(Vec3::from(point).extended(1.0));
        let pixel = self.distort(image.affine().0);
        (Vec2::from(pixel).is_finite() && (image[2] > 0.0 || !self.knows_front)).then_some(pixel)
    }

    /// Where the lens puts a pixel of [`matrix`](Self::matrix).
    pub fn distort(&self, pixel: [f64; 2]) -> [f64; 2] {
        self.lens.as_ref().map_or(pixel, |lens| lens.distort(pixel.into()).0)
    }

    /// The pixel of [`matrix`](Self::matrix) that the lens puts here, if there is one.
    pub fn undistort(&self, pixel: [f64; 2]) -> Option<[f64; 2]> {
        self.lens.as_ref().map_or(Some(pixel), |lens| Some(lens.undistort(pixel.into())?.0))
    }

    /// The camera of the same picture, scaled from one width and height to another. The picture's
    /// edges stay its edges, as with `cv::resize`, so the pixel x goes to (x + ½)·scale − ½.
    pub fn resized(&self, from: [u32; 2], to: [u32; 2]) -> Result<Self> {
        if from.contains(&0) || to.contains(&0) {
            return Err(error!(InvalidInput, "a picture's width and height must be positive"));
        }
        let [x, y] = [0, 1].map(|axis| f64::from(to[axis]) / f64::from(from[axis]));
        let rows = [[x, 0.0, (x - 1.0) / 2.0], [0.0, y, (y - 1.0) / 2.0], [0.0, 0.0, 1.0]];
        let change = Mat3(rows.map(Vec3::from));
        let projection = self.projection.then(&change);
        check_entries(projection.matrix().as_flattened().iter())?;
        Ok(Self { projection, lens: self.lens.map(|lens| lens.then(&change)), ..*self })
    }

    /// This camera, which stands at the origin, moved to a pose.
    pub(crate) fn at(&self, pose: &Pose) -> Result<Self> {
        let moved = self.after(&pose.rotation, pose.translation);
        Self::from_matrix(moved.matrix()).and(Ok(moved))
    }

    pub(crate) fn projection(&self) -> &Projection {
        &self.projection
    }

    /// The matrix with depth 1 at `point`, unless that point is known to lie behind.
    pub(crate) fn facing(&self, point: Vec3) -> Option<Projection> {
        let depth = self.projection.depth(point);
        let in_front = depth > 0.0 || (depth < 0.0 && !self.knows_front);
        in_front.then(|| self.projection.scaled(1.0 / depth))
    }

    /// The camera that sees x where this one sees `rotation`·x + `offset`.
    pub(crate) fn after(&self, rotation: &Mat3, offset: Vec3) -> Self {
        Self { projection: self.projection.after(rotation, offset), ..*self }
    }
}
