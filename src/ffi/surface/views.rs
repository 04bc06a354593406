//! The views of one object.

use super::camera::pm_camera;
use crate::contour::views::{Mask, View};
use crate::error::{Error, error};
use crate::ffi::boundary::{create, guard};
use crate::ffi::contour::samples::{pairs, pm_coordinate_type};
use crate::ffi::options::{pm_options, with_options};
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
/// is not 0 where something else hides the object. For a mesh all outlines count, and one inside
/// another is a hole. For a surface the outline of the greatest area is the object's; another counts
/// only if it lies apart and is cut off by the frame or an occluder.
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

/// Adds a view with a copy of the camera, and the outlines, holes and occluders of a mask. The mask
/// has a byte for each pixel, its rows begin `stride` bytes apart (or `width`, for 0), and it is not
/// kept. From 128 on a pixel belongs to the object, and patches of middle grey (90 to 165) mark what
/// hides it. If no pixel is brighter than that grey, as in a mask of 0 and 1, all but 0 are the object.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_views_add_mask(
    views: Option<&mut pm_views>,
    camera: Option<&pm_camera>,
    pixels: *const u8,
    width: u32,
    height: u32,
    stride: usize,
    options: *const pm_options,
) -> pm_status {
    guard(|| {
        let (views, camera) = (required(views, "views")?, required(camera, "camera")?.0);
        let stride = if stride == 0 { width as usize } else { stride };
        // SAFETY: the caller gives rows of this layout, and NULL or initialised options.
        let view = unsafe {
            let pixels = array(pixels, Mask::byte_count(width, height, stride)?, "pixels")?;
            let mask = Mask::new(pixels, width, height, stride)?;
            with_options(options, |control| View::from_mask(camera, mask, control))?
        };
        Ok(views.0.push(view)?)
    })
}

/// Removes a view. Those after it move up.
#[unsafe(no_mangle)]
pub extern "C" fn pm_views_remove(views: Option<&mut pm_views>, index: usize) -> pm_status {
    guard(|| {
        let views = &mut required(views, "views")?.0;
        if index >= views.len() {
            return Err(no_view(index, views.len()));
        }
        views.remove(index);
        Ok(())
    })
}

/// Replaces a view by the one that was added last, which leaves the end of the list. All others keep
/// their numbers.
#[unsafe(no_mangle)]
pub extern "C" fn pm_views_replace(views: Option<&mut pm_views>, index: usize) -> pm_status {
    guard(|| {
        let views = &mut required(views, "views")?.0;
        let earlier = views.len().saturating_sub(1);
        if index >= earlier {
            return Err(error!(
                InvalidInput,
                "there is no view {index} among the {earlier} before the last: add the new view first"
            ));
        }
        views.swap_remove(index);
        Ok(())
    })
}

pub(super) fn no_view(index: usize, count: usize) -> Error {
    error!(InvalidInput, "there is no view {index} among {count}")
}
