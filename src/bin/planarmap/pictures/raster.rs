//! A drawing as PNG.

use super::canvas;
use super::drawing::{Colour, Drawing, Point, Shape};
use crate::failure::Failure;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use tiny_skia::{FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

/// The rows of a glyph that stand above its baseline.
const ASCENT: f64 = 12.0;

pub fn png(drawing: &Drawing) -> Result<Vec<u8>, Failure> {
    let mut canvas = canvas::blank(drawing.size.map(|side| side as u32))?;
    for (origin, shape) in &drawing.shapes {
        draw(&mut canvas, *origin, shape);
    }
    canvas::encode_png(canvas)
}

fn draw(canvas: &mut Pixmap, origin: Point, shape: &Shape) {
    let shift = Transform::from_translate(origin[0] as f32, origin[1] as f32);
    match shape {
        Shape::Area { polygons, colour } => {
            let paint = Paint { anti_alias: false, ..canvas::paint(*colour) };
            for path in polygons.iter().filter_map(|polygon| canvas::polylines([&polygon[..]])) {
                canvas.fill_path(&path, &paint, FillRule::EvenOdd, shift, None);
            }
        }
        Shape::Lines { lines, width, colour } => {
            let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
            let stroke = Stroke { width: *width as f32, line_cap, line_join, ..Stroke::default() };
            if let Some(path) = canvas::polylines(lines.iter().map(Vec::as_slice)) {
                canvas.stroke_path(&path, &canvas::paint(*colour), &stroke, shift, None);
            }
        }
        Shape::Dots { centres, radius, colour } => {
            let paint = canvas::paint(*colour);
            let dot =
                |&[x, y]: &Point| PathBuilder::from_circle(x as f32, y as f32, *radius as f32);
            for path in centres.iter().filter_map(dot) {
                canvas.fill_path(&path, &paint, FillRule::Winding, shift, None);
            }
        }
        Shape::Text { start, text, colour } => {
            let corner = [origin[0] + start[0], origin[1] + start[1] - ASCENT];
            write(canvas, corner.map(|x| x as usize), text, *colour);
        }
    }
}

/// Sets a text in Noto Sans Mono, from its upper left corner. A character that the font lacks shows
/// as a question mark.
fn write(canvas: &mut Pixmap, [mut left, top]: [usize; 2], text: &str, colour: Colour) {
    let glyph = |character| get_raster(character, FontWeight::Regular, RasterHeight::Size16);
    let row_bytes = 4 * canvas.width() as usize;
    for glyph in text.chars().filter_map(|character| glyph(character).or_else(|| glyph('?'))) {
        let rows = canvas.data_mut().chunks_exact_mut(row_bytes).skip(top);
        for (row, coverages) in rows.zip(glyph.rows()) {
            for (pixel, &coverage) in row.chunks_exact_mut(4).skip(left).zip(coverages) {
                for (old, new) in pixel.iter_mut().zip(colour) {
                    let alpha = f32::from(coverage) / 255.0;
                    *old = (f32::from(*old) * (1.0 - alpha) + f32::from(new) * alpha).round() as u8;
                }
            }
        }
        left += glyph.width();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    #[test]
    fn every_character_has_a_shape_of_its_own() {
        let picture = |character: char| {
            let mut canvas = super::canvas::blank([16, 16]).unwrap();
            super::write(&mut canvas, [0, 0], &character.to_string(), [0; 3]);
            canvas.take()
        };
        let shapes: BTreeSet<_> = (' '..='~').map(picture).collect();
        assert_eq!(shapes.len(), (' '..='~').count());
        assert_eq!(picture('𝑥'), picture('?'));
    }
}
