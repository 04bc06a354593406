//! Reads a file with one camera.

use crate::failure::Failure;
use crate::input;
use planarmap::text::{self, Calibration};
use std::path::Path;

/// The first camera in a file. Those of one OpenCV calibration all have the same lens.
pub fn read(path: &Path) -> Result<Calibration, Failure> {
    Ok(input::parse(path, text::read_cameras)?.swap_remove(0))
}

/// The one camera in a file, which must have a pose.
pub fn read_with_pose(path: &Path) -> Result<Calibration, Failure> {
    let camera = input::parse(path, text::read_camera)?;
    check_pose(&camera, path)?;
    Ok(camera)
}

pub fn check_pose(camera: &Calibration, path: &Path) -> Result<(), Failure> {
    if camera.has_pose {
        return Ok(());
    }
    let message = "it does not say where the camera stands: add `R` or `rvec`, and `t`";
    Err(Failure::usage(message).context(path.display()))
}
