//! All the cameras of a file or a model.

use super::camera::pm_camera;
use crate::control::Stage;
use crate::error::{Result, error};
use crate::ffi::boundary::create;
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{array, bytes, required};
use crate::ffi::status::pm_status;
use crate::memory::{Buffer, Text};
use crate::text::{Calibration, read_cameras, read_cameras_for, read_colmap, read_poses};
use alloc::boxed::Box;
use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;

/// The cameras of a calibration or a model in its order, each with what it says of the picture.
pub struct pm_cameras(
    /// Each name and each mask's path ends with NUL.
    Buffer<Calibration>,
);

/// Runs a reader under the options.
///
/// # Safety
/// `options` is NULL or initialised.
unsafe fn read_with(
    options: *const pm_options,
    read: &dyn Fn() -> Result<Buffer<Calibration>>,
) -> Result<pm_cameras> {
    let work = |control: &mut crate::Control<'_>| {
        control.report(Stage::Reading, 0, 0)?;
        let mut cameras = read()?;
        for camera in &mut cameras {
            camera.name.push_str("\0")?;
            camera.mask.push_str("\0")?;
        }
        Ok(pm_cameras(cameras))
    };
    // SAFETY: promised by the caller.
    unsafe { with_options(options, work) }
}

/// Reads all the cameras of a text: matrices, a calibration of OpenCV or ROS, a transforms.json, or
/// Middlebury's _par.txt. `width` and `height` are both 0, or the size of the pictures, which only
/// a file that gives an angle of view and no size uses. The callback runs once, at the start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_cameras_parse(
    text: *const c_char,
    length: usize,
    width: u32,
    height: u32,
    options: *const pm_options,
    cameras: Option<&mut MaybeUninit<Box<pm_cameras>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and options.
    create(cameras, "cameras", || unsafe {
        let text = bytes(text, length, "text")?;
        read_with(options, &|| match [width, height] {
            [0, 0] => read_cameras(text),
            frame => read_cameras_for(text, frame),
        })
    })
}

/// Reads a COLMAP model from the contents of cameras.bin and images.bin, or of cameras.txt and
/// images.txt. The sizes are in bytes. The callback runs once, at the start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_cameras_parse_colmap(
    camera_file: *const c_void,
    camera_size: usize,
    image_file: *const c_void,
    image_size: usize,
    options: *const pm_options,
    cameras: Option<&mut MaybeUninit<Box<pm_cameras>>>,
) -> pm_status {
    // SAFETY: the caller gives arrays of these sizes, and NULL or initialised options.
    create(cameras, "cameras", || unsafe {
        let camera_file = array(camera_file.cast(), camera_size, "camera_file")?;
        let image_file = array(image_file.cast(), image_size, "image_file")?;
        read_with(options, &|| read_colmap(camera_file, image_file))
    })
}

/// Reads a list of poses, as matrices with R and t or as a TUM trajectory, and gives each the
/// `intrinsics`: the text of K, or of a calibration without a pose. The callback runs once, at the
/// start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_cameras_parse_poses(
    poses: *const c_char,
    poses_length: usize,
    intrinsics: *const c_char,
    intrinsics_length: usize,
    options: *const pm_options,
    cameras: Option<&mut MaybeUninit<Box<pm_cameras>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and options.
    create(cameras, "cameras", || unsafe {
        let poses = bytes(poses, poses_length, "poses")?;
        let intrinsics = bytes(intrinsics, intrinsics_length, "intrinsics")?;
        read_with(options, &|| read_poses(poses, intrinsics))
    })
}

/// Frees the cameras.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_free(cameras: Option<Box<pm_cameras>>) {
    drop(cameras);
}

/// The number of cameras. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_count(cameras: Option<&pm_cameras>) -> usize {
    cameras.map_or(0, |cameras| cameras.0.len())
}

fn calibration(cameras: Option<&pm_cameras>, index: usize) -> Option<&Calibration> {
    cameras?.0.get(index)
}

/// Gives a copy of one camera.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_camera(
    cameras: Option<&pm_cameras>,
    index: usize,
    camera: Option<&mut MaybeUninit<Box<pm_camera>>>,
) -> pm_status {
    create(camera, "camera", || {
        let found = required(cameras, "cameras")?.0.get(index);
        let found = found.ok_or_else(|| error!(InvalidInput, "there is no camera {index}"))?;
        Ok(pm_camera(found.camera))
    })
}

fn string(text: Option<&Text>) -> *const c_char {
    text.map_or("\0", Text::as_str).as_ptr().cast()
}

/// The name of a camera's picture, valid until the cameras are freed. Empty if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_name(cameras: Option<&pm_cameras>, index: usize) -> *const c_char {
    string(calibration(cameras, index).map(|found| &found.name))
}

/// The path of that picture's mask, valid until the cameras are freed. Empty if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_mask(cameras: Option<&pm_cameras>, index: usize) -> *const c_char {
    string(calibration(cameras, index).map(|found| &found.mask))
}

/// The width of a camera's picture, or 0 if it is not known.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_width(cameras: Option<&pm_cameras>, index: usize) -> u32 {
    calibration(cameras, index).and_then(|found| found.frame).map_or(0, |frame| frame[0])
}

/// The height of a camera's picture, or 0 if it is not known.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_height(cameras: Option<&pm_cameras>, index: usize) -> u32 {
    calibration(cameras, index).and_then(|found| found.frame).map_or(0, |frame| frame[1])
}

/// Whether the file says where a camera stands. If not, it is at the origin and looks along z.
#[unsafe(no_mangle)]
pub extern "C" fn pm_cameras_has_pose(cameras: Option<&pm_cameras>, index: usize) -> bool {
    calibration(cameras, index).is_some_and(|found| found.has_pose)
}
