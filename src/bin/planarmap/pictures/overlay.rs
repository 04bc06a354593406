//! Draws a fit on the picture that it came from.

use super::canvas;
use super::decode::Picture;
use crate::failure::Failure;
use planarmap::camera::Camera;
use planarmap::contour::{Fit, Window};
use planarmap::memory::Buffer;
use tiny_skia::{Pixmap, Stroke, StrokeDash, Transform};

const VISIBLE: [u8; 3] = [255, 200, 0];
const HIDDEN: [u8; 3] = [0, 200, 255];

/// Lines are this fraction of the picture's longer side wide, and at least a pixel.
const RELATIVE_LINE_WIDTH: f32 = 1.0 / 400.0;

/// A dash and a gap, in line widths.
const DASHES: [f32; 2] = [4.0, 3.0];

/// A translucent contour is traced to this many pixels. A lens bends long chords, so they are cut
/// into pieces of this length, and may show what lies this fraction of the picture beyond it.
const TOLERANCE: f64 = 0.1;
const MAX_CHORD: f64 = 8.0;
const LENS_MARGIN: f64 = 0.25;

/// The picture as PNG, with the visible curves solid and the hidden ones dashed.
pub fn png(picture: &Picture, found: &Fit, camera: Option<&Camera>) -> Result<Vec<u8>, Failure> {
    let mut canvas = canvas::blank(picture.size)?;
    for (pixel, colour) in
        canvas.data_mut().chunks_exact_mut(4).zip(picture.bytes(3).chunks_exact(3))
    {
        pixel[..3].copy_from_slice(colour);
    }
    if found.seen.is_empty() {
        draw(&mut canvas, &whole_contour(picture, found, camera)?, VISIBLE, false);
    }
    draw(&mut canvas, &found.hidden, HIDDEN, true);
    draw(&mut canvas, &found.seen, VISIBLE, false);
    canvas::encode_png(canvas)
}

fn whole_contour(
    picture: &Picture,
    found: &Fit,
    camera: Option<&Camera>,
) -> planarmap::Result<Buffer<Buffer<[f64; 2]>>> {
    let size = picture.size.map(f64::from);
    let window = Window::new(
        size.map(|side| -LENS_MARGIN * side),
        size.map(|side| (1.0 + LENS_MARGIN) * side),
    )?;
    let lines = found.maps[0].contour(&window, TOLERANCE)?;
    let Some(camera) = camera else { return Ok(lines) };
    let pieces = |ends: &[[f64; 2]]| {
        let [from, to] = [ends[0], ends[1]];
        let count = ((to[0] - from[0]).hypot(to[1] - from[1]) / MAX_CHORD).ceil().max(1.0);
        (0..=count as usize).map(move |i| {
            camera.distort([0, 1].map(|a| from[a] + (to[a] - from[a]) * i as f64 / count))
        })
    };
    Ok(Buffer::try_collect(
        lines.iter().map(|line| Buffer::collect(line.windows(2).flat_map(pieces))),
    )?)
}

fn draw(canvas: &mut Pixmap, lines: &[Buffer<[f64; 2]>], colour: [u8; 3], dashed: bool) {
    let Some(path) = canvas::polylines(lines.iter().map(|line| &line[..])) else { return };
    let width = (RELATIVE_LINE_WIDTH * canvas.width().max(canvas.height()) as f32).max(1.0);
    let dash =
        StrokeDash::new(DASHES.map(|length| length * width).to_vec(), 0.0).filter(|_| dashed);
    let stroke = Stroke { width, dash, ..Stroke::default() };
    // The canvas has whole numbers at the corners of pixels, not at their centres.
    let to_corners = Transform::from_translate(0.5, 0.5);
    canvas.stroke_path(&path, &canvas::paint(colour), &stroke, to_corners, None);
}
