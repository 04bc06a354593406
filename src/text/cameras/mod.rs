//! Files of cameras, with an adapter for each layout. docs/cameras.md gives the formats.

mod calibration;
mod colmap;
mod extrinsics;
mod keys;
mod lens;
mod matrices;
mod middlebury;
mod opencv;
mod poses;
mod ros;
mod sides;
mod transforms;
mod tree;
mod unread;

pub use calibration::Calibration;

use super::decode::decode;
use super::numbers::content_lines;
use crate::error::{Error, Result, Status, error};
use crate::memory::{Buffer, Text};
use keys::{INTRINSICS, PROJECTION, has_value};
use tree::Tree;

/// A `transforms.json` of this size has some 30,000 frames.
const MAX_BYTES: usize = 32 << 20;

/// Reads all the cameras of a text, in whichever layout: matrices, a calibration of OpenCV or ROS,
/// a `transforms.json`, or Middlebury's `_par.txt`.
pub fn read_cameras(bytes: &[u8]) -> Result<Buffer<Calibration>> {
    read(bytes, None)
}

/// As [`read_cameras`], with the width and height of the pictures for a file that
/// [needs them](needs_frame). Any other file is read as it stands.
pub fn read_cameras_for(bytes: &[u8], frame: [u32; 2]) -> Result<Buffer<Calibration>> {
    if frame.contains(&0) {
        return Err(error!(InvalidInput, "a picture's width and height must be positive"));
    }
    read(bytes, Some(frame))
}

/// Whether only [`read_cameras_for`] reads this file, because it gives an angle of view and not the
/// size of its pictures, as Blender's `transforms.json` does.
pub fn needs_frame(bytes: &[u8]) -> bool {
    read(bytes, None).is_err_and(|error| is_refusal(&error)) && read(bytes, Some([1, 1])).is_ok()
}

/// Reads exactly one camera, in a format of [`read_cameras`].
pub fn read_camera(bytes: &[u8]) -> Result<Calibration> {
    let mut cameras = read_cameras(bytes)?;
    let count = cameras.len();
    let only = cameras.pop().filter(|_| count == 1);
    only.ok_or_else(|| error!(InvalidInput, "the text holds {count} cameras, and one is needed"))
}

/// Reads the files `cameras` and `images` of a COLMAP model, in binary or as text, and gives a named
/// camera for each image.
pub fn read_colmap(cameras: &[u8], images: &[u8]) -> Result<Buffer<Calibration>> {
    colmap::read(cameras, images)
}

/// Reads a list of poses, and gives each the `intrinsics`: K, or a calibration without a pose.
///
/// The poses are matrices \[R t\] from the world to the camera, or the lines of a TUM trajectory.
/// A line that starts with a name in place of a time gives its camera that name.
pub fn read_poses(poses: &[u8], intrinsics: &[u8]) -> Result<Buffer<Calibration>> {
    let intrinsics = read_camera(intrinsics).map_err(calibration::in_file("the intrinsics"))?;
    poses::read(decode_cameras(poses, &mut Text::new())?, &intrinsics)
}

fn decode_cameras<'a>(bytes: &'a [u8], store: &'a mut Text) -> Result<&'a str> {
    if bytes.len() > MAX_BYTES {
        let limit = MAX_BYTES >> 20;
        return Err(error!(
            LimitExceeded,
            "the input passes the limit on a camera's file, {limit} MiB"
        ));
    }
    unread::binary_format(bytes).map_or_else(|| decode(bytes, store), Err)
}

/// Whether the text is at fault, and not the memory or a limit.
fn is_refusal(error: &Error) -> bool {
    matches!(error.status(), Status::Syntax | Status::InvalidInput)
}

fn read(bytes: &[u8], frame: Option<[u32; 2]>) -> Result<Buffer<Calibration>> {
    let mut store = Text::new();
    let text = decode_cameras(bytes, &mut store)?;
    let cameras = if let Some(count) = middlebury::declared_count(text) {
        middlebury::read(text, count)
    } else if let Some(xml) = tree::as_xml(text, &mut Text::new())? {
        opencv::read(Tree::of_xml(xml)?.root())
    } else if has_keys(text) {
        read_keyed(text, frame)
    } else {
        matrices::read(text)
    };
    cameras.map_err(|error| if is_refusal(&error) { explained(text, error) } else { error })
}

/// The refusal of a text, by the name of its format if that is known.
fn explained(text: &str, error: Error) -> Error {
    match unread::text_format(text) {
        Some(named) => named,
        None if poses::is_trajectory(text) && !has_keys(text) => {
            error!(Syntax, "this seems to be a list of poses as TUM has them, which needs K too")
        }
        None => error,
    }
}

fn has_keys(text: &str) -> bool {
    text.trim_start().starts_with(['{', '[']) && text.contains(':')
        || content_lines(text).any(|line| !line.starts_with('%') && line.contains(':'))
}

/// Reads YAML or JSON. Matrices with labels, such as `P2:`, look like it, and have spellings of
/// their own.
fn read_keyed(text: &str, frame: Option<[u32; 2]>) -> Result<Buffer<Calibration>> {
    let tree = Tree::of_yaml(text);
    let mut key_count = 0;
    match &tree {
        Ok(tree) => {
            if let Some(file) = transforms::find(tree.root()) {
                return transforms::read(file, frame);
            } else if has_value(tree.root(), INTRINSICS) {
                return opencv::read(tree.root());
            }
            key_count = tree.root().descendants().filter(|node| !node.key().is_empty()).count();
        }
        Err(error) if !is_refusal(error) => return Err(error.clone()),
        Err(_) => {}
    }
    let has_projection = tree.as_ref().is_ok_and(|tree| has_value(tree.root(), PROJECTION));
    match matrices::read(text) {
        // The other keys may give P a lens or a frame.
        Ok(cameras) if has_projection && cameras.len() == 1 && key_count > 1 => {}
        Err(error) if is_refusal(&error) && (has_projection || key_count != 1) => {}
        labelled => return labelled,
    }
    opencv::read(tree?.root())
}
