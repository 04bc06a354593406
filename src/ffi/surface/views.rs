//! The views of one object.

use super::camera::pm_camera;
use crate::contour::views::View;
use crate::error::error;
use crate::ffi::boundary::{create, guard};
use crate::ffi::contour::samples::{pairs, pm_coordinate_type};
use crate::ffi::pointer::{array, required};
use crate::ffi::status::pm_status;
use crate::memory::Buffer;
use alloc::boxed::Box;
use core::ffi::c_void;
use core::mem::MaybeUninit;

/// Cameras, each with the outline that it has of one object.
pub struct pm_views(pub(super) Buffer<View>);

/// Makes an empty list of views.
#[unsafe(no_mangle)]
pub extern "C" fn pm_views_new(views: Option<&mut MaybeUninit<Box<pm_views>>>) -> pm_status {
    create(views, "views", || Ok(pm_views(Buffer::new())))
}

/// Frees a list of views.
#[unsafe(no_mangle)]
pub extern "C" fn pm_views_free(views: Option<Box<pm_views>>) {
    drop(views);
}

/// The number of views. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_views_count(views: Option<&pm_views>) -> usize {
    views.map_or(0, |views| views.0.len())
}

/// Adds a view with a copy of the camera, and no outline yet. With the picture's width and height,
/// stretches along its frame are no outline; both are 0 if they are not known.
#[unsafe(no_mangle)]
pub extern "C" fn pm_views_add(
    views: Option<&mut pm_views>,
    camera: Option<&pm_camera>,
    width: u32,
    height: u32,
) -> pm_status {
    guard(|| {
        let (views, mut view) =
            (required(views, "views")?, View::new(required(camera, "camera")?.0));
        if (width, height) != (0, 0) {
            view.set_frame(width, height)?;
        }
        Ok(views.0.push(view)?)
    })
}

/// Copies a closed outline into the view that was added last, as `cv::findContours` gives one. The
/// points are laid out as for `pm_samples_add`. `hidden` is NULL, or has a byte for each point that
/// is not 0 where something else hides the object. The outline of the greatest area is the object's;
/// another counts only if it lies apart and is cut off by the frame or an occluder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_views_add_outline(
    views: Option<&mut pm_views>,
    points: *const c_void,
    point_type: pm_coordinate_type,
    count: usize,
    stride: usize,
    hidden: *const u8,
) -> pm_status {
    guard(|| {
        let views = required(views, "views")?;
        // SAFETY: the caller gives arrays of these layouts.
        let (points, marks) = unsafe {
            let points = pairs(points, point_type, stride, count, "points")?;
            (points, if hidden.is_null() { &[] } else { array(hidden, count, "hidden")? })
        };
        let Some(view) = views.0.last_mut() else {
            return Err(error!(InvalidInput, "there is no view yet: call pm_views_add first"));
        };
        let is_hidden = marks.iter().map(|&mark| mark != 0).chain(core::iter::repeat(false));
        view.add_marked_outline(points.into_iter().zip(is_hidden))
    })
}
