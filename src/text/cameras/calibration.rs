//! What a camera file says of one picture.

use crate::camera::{Camera, Pose};
use crate::error::{Error, Result, error};
use crate::memory::Text;
use crate::vision::numeric::{Vec4, sqrt};

/// A quaternion printed with three decimals has a length this near to 1.
const UNIT_LENGTH: f64 = 5e-3;

/// A camera as a file gives it, in OpenCV's pixels.
#[derive(Debug)]
#[non_exhaustive]
pub struct Calibration {
    /// The camera. Without a pose it stands at the origin and looks along z.
    pub camera: Camera,
    /// Whether the file says where the camera stands.
    pub has_pose: bool,
    /// The width and height of the picture, if the file gives them.
    pub frame: Option<[u32; 2]>,
    /// The name of the picture, or nothing.
    pub name: Text,
    /// The path of the picture's mask, or nothing.
    pub mask: Text,
}

impl Calibration {
    pub(super) fn new(camera: Camera, has_pose: bool) -> Self {
        Self { camera, has_pose, frame: None, name: Text::new(), mask: Text::new() }
    }
}

/// The rows of a matrix whose entries are given row after row.
pub(super) fn rows<const WIDTH: usize>(entries: &[f64]) -> [[f64; WIDTH]; 3] {
    core::array::from_fn(|i| core::array::from_fn(|j| entries[i * WIDTH + j]))
}

/// A width and a height, if both are whole and positive.
pub(super) fn frame(sides: [f64; 2]) -> Option<[u32; 2]> {
    let whole = sides.map(|side| side as u32);
    (whole.map(f64::from) == sides && !whole.contains(&0)).then_some(whole)
}

/// K from a program that counts from the picture's corner, and so has the centre of the top left
/// pixel at (0.5, 0.5).
pub(super) fn from_corner([fx, fy]: [f64; 2], [cx, cy]: [f64; 2]) -> [[f64; 3]; 3] {
    [[fx, 0.0, cx - 0.5], [0.0, fy, cy - 0.5], [0.0, 0.0, 1.0]]
}

/// The pose [R t].
pub(super) fn pose_of_matrix(matrix: [[f64; 4]; 3]) -> Result<Pose> {
    Pose::new(matrix.map(|[a, b, c, _]| [a, b, c]), matrix.map(|row| row[3]))
}

pub(super) fn pose_of_quaternion([w, x, y, z]: [f64; 4], translation: [f64; 3]) -> Result<Pose> {
    if (Vec4::from([w, x, y, z]).norm() - 1.0).abs() <= UNIT_LENGTH {
        let sine = sqrt(x * x + y * y + z * z);
        let stretch = if sine > 0.0 { 2.0 * libm::atan2(sine, w) / sine } else { 0.0 };
        return Pose::from_rotation_vector([x, y, z].map(|c| c * stretch), translation);
    }
    Err(error!(Syntax, "the quaternion's length is not 1"))
}

/// An error with the name of its file before it.
pub(super) fn in_file(name: &'static str) -> impl Fn(Error) -> Error {
    move |error| Error::new(error.status(), format_args!("{name}: {error}"))
}
