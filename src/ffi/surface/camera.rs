//! Calibrated cameras.

use crate::camera::{Camera, Distortion, Pose};
use crate::error::{Result, error};
use crate::ffi::boundary::{create, guard};
use crate::ffi::pointer::{array, bytes, fill, output_array, required};
use crate::ffi::status::pm_status;
use crate::text::read_camera;
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// A camera, with the distortion of its lens if it has any. Pixels follow OpenCV: x runs to the
/// right and y down, and the centre of the top left pixel is (0, 0).
pub struct pm_camera(pub(in crate::ffi) Camera);

/// How distortion coefficients are meant.
pub type pm_lens = i32;

/// None, or OpenCV's k1, k2, p1, p2 and so on: 0, 4, 5, 8, 12 or 14 coefficients.
pub const PM_LENS_STANDARD: pm_lens = 1;
/// The 4 coefficients of `cv::fisheye`.
pub const PM_LENS_FISHEYE: pm_lens = 2;

/// Three rows of `WIDTH` numbers.
///
/// # Safety
/// Unless NULL, `data` points to that many.
unsafe fn rows<const WIDTH: usize>(data: *const f64, name: &str) -> Result<[[f64; WIDTH]; 3]> {
    // SAFETY: promised by the caller.
    let rows = unsafe { array(data, 3 * WIDTH, name) }?.as_chunks().0;
    Ok([rows[0], rows[1], rows[2]])
}

/// Makes a camera from the 12 entries of a 3 x 4 matrix of either sign, row after row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_camera_from_matrix(
    matrix: *const f64,
    camera: Option<&mut MaybeUninit<Box<pm_camera>>>,
) -> pm_status {
    create(camera, "camera", || {
        // SAFETY: the caller gives an array of this length.
        Camera::from_matrix(unsafe { rows(matrix, "matrix") }?).map(pm_camera)
    })
}

/// Makes a camera as OpenCV describes one: the 9 entries of K, row after row; the distortion
/// coefficients, which may be NULL if there are none; R as 9 entries or as the 3 of `rvec`; and
/// the 3 of t. The camera has the point x of the world at R x + t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_camera_new(
    intrinsics: *const f64,
    lens: pm_lens,
    distortion: *const f64,
    distortion_count: usize,
    rotation: *const f64,
    rotation_count: usize,
    translation: *const f64,
    camera: Option<&mut MaybeUninit<Box<pm_camera>>>,
) -> pm_status {
    create(camera, "camera", || {
        // SAFETY: the caller gives arrays of these lengths.
        let (intrinsics, coefficients, rotation, translation) = unsafe {
            (
                rows(intrinsics, "intrinsics")?,
                match distortion_count {
                    0 => &[],
                    count => array(distortion, count, "distortion")?,
                },
                array(rotation, rotation_count, "rotation")?,
                rows(translation, "translation")?.map(|[entry]| entry),
            )
        };
        let pose = match rotation.as_chunks() {
            (&[vector], []) => Pose::from_rotation_vector(vector, translation),
            (&[first, second, third], []) => Pose::new([first, second, third], translation),
            _ => Err(error!(
                InvalidInput,
                "wrong length: `rotation` must have 3 or 9 elements, not {rotation_count}"
            )),
        }?;
        let distortion = match lens {
            PM_LENS_STANDARD => Distortion::Standard(coefficients),
            PM_LENS_FISHEYE => Distortion::Fisheye(coefficients),
            _ => return Err(error!(InvalidInput, "the lens {lens} is no PM_LENS_ constant")),
        };
        Camera::new(intrinsics, distortion, pose).map(pm_camera)
    })
}

/// Reads a text that holds one camera, in a format of `pm_cameras_parse`. Without a pose there, it
/// stands at the origin and looks along z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_camera_parse(
    text: *const c_char,
    length: usize,
    camera: Option<&mut MaybeUninit<Box<pm_camera>>>,
) -> pm_status {
    create(camera, "camera", || {
        // SAFETY: the caller follows the conventions for text.
        Ok(pm_camera(read_camera(unsafe { bytes(text, length, "text") }?)?.camera))
    })
}

/// Makes the camera of the same picture, scaled to a new width and height as by `cv::resize`.
#[unsafe(no_mangle)]
pub extern "C" fn pm_camera_resize(
    camera: Option<&pm_camera>,
    width: u32,
    height: u32,
    new_width: u32,
    new_height: u32,
    resized: Option<&mut MaybeUninit<Box<pm_camera>>>,
) -> pm_status {
    create(resized, "resized", || {
        let camera = &required(camera, "camera")?.0;
        camera.resized([width, height], [new_width, new_height]).map(pm_camera)
    })
}

/// Frees a camera.
#[unsafe(no_mangle)]
pub extern "C" fn pm_camera_free(camera: Option<Box<pm_camera>>) {
    drop(camera);
}

/// Writes the 12 entries of the 3 x 4 matrix, which gives pixels without distortion.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_camera_matrix(
    camera: Option<&pm_camera>,
    matrix: *mut f64,
) -> pm_status {
    guard(|| {
        let rows = required(camera, "camera")?.0.matrix();
        // SAFETY: the caller gives an array of this length.
        fill(unsafe { output_array(matrix, 12, 12, "matrix") }?, rows.into_iter().flatten());
        Ok(())
    })
}

/// Writes the pixel that `find` gives for a camera.
///
/// # Safety
/// Unless NULL, `pixel` has room for 2 numbers.
unsafe fn give_pixel(
    camera: Option<&pm_camera>,
    pixel: *mut f64,
    find: impl FnOnce(&Camera) -> Option<[f64; 2]>,
) -> pm_status {
    guard(|| {
        let camera = &required(camera, "camera")?.0;
        // SAFETY: promised by the caller.
        let out = unsafe { output_array(pixel, 2, 2, "pixel") }?;
        let found = find(camera).filter(|found| found.iter().all(|x| x.is_finite()));
        fill(out, found.ok_or_else(|| error!(InvalidInput, "the camera does not see this point"))?);
        Ok(())
    })
}

/// Writes the 2 coordinates of a point's pixel, with the lens's distortion.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_camera_project(
    camera: Option<&pm_camera>,
    x: f64,
    y: f64,
    z: f64,
    pixel: *mut f64,
) -> pm_status {
    // SAFETY: the caller gives room for a pixel.
    unsafe { give_pixel(camera, pixel, |camera| camera.project([x, y, z])) }
}

/// Writes the 2 coordinates of where the lens puts a pixel of the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_camera_distort(
    camera: Option<&pm_camera>,
    x: f64,
    y: f64,
    pixel: *mut f64,
) -> pm_status {
    // SAFETY: the caller gives room for a pixel.
    unsafe { give_pixel(camera, pixel, |camera| Some(camera.distort([x, y]))) }
}

/// Writes the 2 coordinates of the pixel of the matrix that the lens puts at (x, y).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_camera_undistort(
    camera: Option<&pm_camera>,
    x: f64,
    y: f64,
    pixel: *mut f64,
) -> pm_status {
    // SAFETY: the caller gives room for a pixel.
    unsafe { give_pixel(camera, pixel, |camera| camera.undistort([x, y])) }
}
