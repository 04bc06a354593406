//! What a camera file says of one picture.

use crate::camera::Camera;
use crate::memory::Text;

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
}

impl Calibration {
    pub(super) fn new(camera: Camera, has_pose: bool) -> Self {
        Self { camera, has_pose, frame: None, name: Text::new() }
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
