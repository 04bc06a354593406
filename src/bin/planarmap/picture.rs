//! Tells and decodes PNG and JPEG files.

use crate::failure::Failure;
use image::{DynamicImage, ImageError, ImageFormat, ImageReader, Limits};
use planarmap::Status;
use std::io::Cursor;

/// Whether the bytes start as a PNG or a JPEG does.
pub fn is_picture(bytes: &[u8]) -> bool {
    matches!(image::guess_format(bytes), Ok(ImageFormat::Png | ImageFormat::Jpeg))
}

/// The pixels as they are stored, within `memory_limit` bytes. A JPEG's orientation tag is not
/// applied, since a calibration belongs to the sensor.
pub fn decode(bytes: &[u8], memory_limit: usize) -> Result<DynamicImage, Failure> {
    let mut limits = Limits::default();
    limits.max_alloc = limits.max_alloc.map(|most| most.min(memory_limit as u64));
    let decoded = image::guess_format(bytes).and_then(|format| {
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        reader.limits(limits);
        reader.decode()
    });
    decoded.map_err(|error| match error {
        ImageError::Limits(_) => {
            Failure::new(Status::LimitExceeded, "the picture needs more memory than the limit")
        }
        other => Failure::usage(format_args!("cannot decode the picture: {other}")),
    })
}
