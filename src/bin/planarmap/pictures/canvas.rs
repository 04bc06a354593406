//! An opaque picture to draw on, and its PNG.

use crate::failure::Failure;
use planarmap::Status;
use tiny_skia::{Color, Paint, Path, PathBuilder, Pixmap};

/// A white picture.
pub fn blank([width, height]: [u32; 2]) -> Result<Pixmap, Failure> {
    let too_large = || Failure::new(Status::LimitExceeded, "the picture is too large to draw on");
    let mut canvas = Pixmap::new(width, height).ok_or_else(too_large)?;
    canvas.fill(Color::WHITE);
    Ok(canvas)
}

pub fn paint([red, green, blue]: [u8; 3]) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

/// The path along some lines, unless there is nothing to draw.
pub fn polylines<'a>(lines: impl IntoIterator<Item = &'a [[f64; 2]]>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for line in lines {
        for (i, [x, y]) in line.iter().map(|point| point.map(|x| x as f32)).enumerate() {
            if i == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
        }
    }
    path.finish()
}

pub fn encode_png(canvas: Pixmap) -> Result<Vec<u8>, Failure> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, canvas.width(), canvas.height());
    encoder.set_color(png::ColorType::Rgb);
    // The opacities are dropped in place, since a picture can be most of the memory in use.
    let mut bytes = canvas.take();
    let count = bytes.len() / 4;
    (0..count).for_each(|pixel| bytes.copy_within(4 * pixel..4 * pixel + 3, 3 * pixel));
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&bytes[..3 * count])?;
        writer.finish()
    });
    written.map_err(|error| {
        Failure::new(Status::Internal, format_args!("cannot encode the picture: {error}"))
    })?;
    Ok(file)
}
