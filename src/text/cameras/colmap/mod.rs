//! Cameras from a COLMAP model. Its file of images has each pose from the world to the camera, even
//! in a rig, so the files of rigs and frames are not needed.

mod binary;
mod models;
mod text;

use super::calibration::{Calibration, in_file};
use crate::error::{Result, Status, error};
use crate::memory::{Buffer, Text};
use crate::text::decode::decode;

/// The text of a file, or nothing if it is binary.
fn as_text<'a>(bytes: &'a [u8], store: &'a mut Text) -> Result<Option<&'a str>> {
    // A binary file starts with a count in 8 bytes, and no text has four NULs at that place.
    if bytes.get(4..8) == Some(&[0; 4]) {
        return Ok(None);
    }
    match decode(bytes, store) {
        Err(error) if error.status() == Status::Syntax && bytes.contains(&0) => Ok(None),
        text => text.map(Some),
    }
}

pub fn read(cameras: &[u8], images: &[u8]) -> Result<Buffer<Calibration>> {
    let (mut camera_store, mut image_store) = (Text::new(), Text::new());
    let texts = (
        as_text(cameras, &mut camera_store).map_err(in_file("cameras.txt"))?,
        as_text(images, &mut image_store).map_err(in_file("images.txt"))?,
    );
    match texts {
        (Some(cameras), Some(images)) => text::read(cameras, images),
        (None, None) => binary::read(cameras, images),
        _ => Err(error!(
            Syntax,
            "of the cameras and the images, one is binary, and one text or empty"
        )),
    }
}
