//! Edge points from arrays of any layout.

use crate::contour::Samples;
use crate::error::{Result, error};
use crate::ffi::boundary::{create, guard};
use crate::ffi::pointer::{array, required};
use crate::ffi::status::pm_status;
use crate::memory::Buffer;
use alloc::boxed::Box;
use core::ffi::c_void;
use core::mem::MaybeUninit;

/// The type of the coordinates in an array of points.
pub type pm_coordinate_type = i32;

/// `int32_t`, as in `cv::Point`.
pub const PM_COORDINATE_INT32: pm_coordinate_type = 1;
/// `float`, as in `cv::Point2f`.
pub const PM_COORDINATE_FLOAT: pm_coordinate_type = 2;
/// `double`, as in `cv::Point2d`.
pub const PM_COORDINATE_DOUBLE: pm_coordinate_type = 3;

/// Points on a contour, in pixels, in any number of pieces. The points of a piece may be in their
/// order along the contour or in none, may repeat, and may include outliers.
pub struct pm_samples(pub(super) Samples);

/// Copies pairs of numbers, which need not be aligned.
///
/// # Safety
/// Unless NULL, `data` points to `count` pairs of that type, `stride` bytes apart.
pub(in crate::ffi) unsafe fn pairs(
    data: *const c_void,
    kind: pm_coordinate_type,
    stride: usize,
    count: usize,
    name: &str,
) -> Result<Buffer<[f64; 2]>> {
    type Reader = fn(&[u8]) -> Option<f64>;
    let (size, number): (usize, Reader) = match kind {
        PM_COORDINATE_INT32 => (4, |bytes| Some(i32::from_ne_bytes(*bytes.first_chunk()?).into())),
        PM_COORDINATE_FLOAT => (4, |bytes| Some(f32::from_ne_bytes(*bytes.first_chunk()?).into())),
        PM_COORDINATE_DOUBLE => (8, |bytes| Some(f64::from_ne_bytes(*bytes.first_chunk()?))),
        _ => {
            return Err(error!(
                InvalidInput,
                "the type {kind} of `{name}` is no PM_COORDINATE_ constant"
            ));
        }
    };
    let stride = if stride == 0 { 2 * size } else { stride };
    if stride < 2 * size {
        return Err(error!(
            InvalidInput,
            "the stride of `{name}` is {stride} bytes, but one point takes {}",
            2 * size
        ));
    } else if count > isize::MAX as usize / stride {
        return Err(error!(
            InvalidInput,
            "wrong length: no array `{name}` can have {count} elements"
        ));
    }
    required((count == 0 || !data.is_null()).then_some(()), name)?;
    Buffer::try_collect((0..count).map(|i| {
        // SAFETY: promised by the caller. The bytes between the pairs are never touched.
        let bytes =
            unsafe { array::<u8>(data.wrapping_byte_add(i * stride).cast(), 2 * size, name) }?;
        Ok([bytes, &bytes[size..]].map(|bytes| number(bytes).unwrap_or(f64::NAN)))
    }))
}

/// Makes an empty set of samples.
#[unsafe(no_mangle)]
pub extern "C" fn pm_samples_new(samples: Option<&mut MaybeUninit<Box<pm_samples>>>) -> pm_status {
    create(samples, "samples", || Ok(pm_samples(Samples::new())))
}

/// Frees a set of samples.
#[unsafe(no_mangle)]
pub extern "C" fn pm_samples_free(samples: Option<Box<pm_samples>>) {
    drop(samples);
}

/// The number of points in all pieces. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_samples_count(samples: Option<&pm_samples>) -> usize {
    samples.map_or(0, |samples| samples.0.len())
}

/// Copies a piece of `count` points. Each is an x followed by its y, and `stride` is the number of
/// bytes from one x to the next, or 0 if nothing lies between. An empty piece may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_samples_add(
    samples: Option<&mut pm_samples>,
    points: *const c_void,
    point_type: pm_coordinate_type,
    count: usize,
    stride: usize,
) -> pm_status {
    guard(|| {
        let samples = &mut required(samples, "samples")?.0;
        // SAFETY: the caller gives an array of this layout.
        samples.add_piece(unsafe { pairs(points, point_type, stride, count, "points") }?)
    })
}

/// As `pm_samples_add`, with a normal of any length and sign for each point, such as the image
/// gradient. A zero normal counts as unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_samples_add_with_normals(
    samples: Option<&mut pm_samples>,
    points: *const c_void,
    point_type: pm_coordinate_type,
    count: usize,
    stride: usize,
    normals: *const c_void,
    normal_type: pm_coordinate_type,
    normal_stride: usize,
) -> pm_status {
    guard(|| {
        let samples = &mut required(samples, "samples")?.0;
        // SAFETY: the caller gives arrays of these layouts.
        let (points, normals) = unsafe {
            (
                pairs(points, point_type, stride, count, "points")?,
                pairs(normals, normal_type, normal_stride, count, "normals")?,
            )
        };
        samples.add_piece_with_normals(points.into_iter().zip(normals))
    })
}
