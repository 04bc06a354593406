//! Reads a file with one camera.

use crate::failure::Failure;
use crate::input;
use planarmap::text::{self, Calibration};
use std::path::Path;

/// A camera for its lens, which all those in the file must share.
pub fn read(path: &Path) -> Result<Calibration, Failure> {
    /// Different lenses move one of these pixels differently.
    const PROBES: [[f64; 2]; 3] = [[0.0, 0.0], [130.0, 70.0], [900.0, 1100.0]];
    let mut cameras = input::parse(path, text::read_cameras)?;
    let lens =
        |each: &Calibration| PROBES.map(|pixel| each.camera.distort(pixel).map(f64::to_bits));
    if cameras.iter().any(|other| lens(other) != lens(&cameras[0])) {
        let failure = Failure::usage("its cameras have different lenses: give a file with one");
        return Err(failure.context(path.to_string_lossy()));
    }
    Ok(cameras.swap_remove(0))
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
