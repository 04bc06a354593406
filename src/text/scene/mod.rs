//! Files of cameras, surfaces and meshes. docs/cameras.md and docs/surfaces.md give their formats.

mod calibration;
mod colmap;
mod matrices;
mod mesh;
mod numbers;
mod opencv;
mod storage;
mod surface;

pub use calibration::Calibration;
pub use mesh::{MeshFormat, print_mesh};
pub use surface::{print_surface, read_surface};

use super::decode::decode;
use crate::error::{Result, error};
use crate::memory::{Buffer, Text};

/// Reads one or more 3 × 4 matrices, or a calibration file of OpenCV with a camera for each pose.
pub fn read_cameras(bytes: &[u8]) -> Result<Buffer<Calibration>> {
    let mut store = Text::new();
    let text = numbers::decode_short(bytes, &mut store)?;
    match opencv::File::new(text)? {
        Some(file) => file.read(),
        None => matrices::read(text),
    }
}

/// Reads exactly one camera, in a format of [`read_cameras`].
pub fn read_camera(bytes: &[u8]) -> Result<Calibration> {
    let mut cameras = read_cameras(bytes)?;
    let count = cameras.len();
    let only = cameras.pop().filter(|_| count == 1);
    only.ok_or_else(|| error!(InvalidInput, "the text holds {count} cameras, and one is needed"))
}

/// Reads cameras.txt and images.txt of COLMAP's text model, and gives a named camera for each image.
pub fn read_colmap(cameras: &[u8], images: &[u8]) -> Result<Buffer<Calibration>> {
    let (mut camera_store, mut image_store) = (Text::new(), Text::new());
    colmap::read(
        decode(cameras, &mut camera_store).map_err(colmap::in_file("cameras.txt"))?,
        decode(images, &mut image_store).map_err(colmap::in_file("images.txt"))?,
    )
}
