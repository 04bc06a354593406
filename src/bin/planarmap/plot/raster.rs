//! A drawing as PNG.

use super::drawing::{Colour, Drawing, Point, Shape, crossings, distance_to_segment};
use super::font;
use crate::failure::Failure;
use planarmap::Status;

struct Canvas {
    size: [usize; 2],
    pixels: Vec<Colour>,
    /// How much of each pixel the shape in progress covers, and which pixels those are.
    coverage: Vec<u8>,
    touched: Vec<usize>,
    origin: Point,
}

pub fn png(drawing: &Drawing) -> Result<Vec<u8>, Failure> {
    let [width, height] = drawing.size;
    let (pixels, coverage) = (vec![[255; 3]; width * height], vec![0; width * height]);
    let mut canvas =
        Canvas { size: drawing.size, pixels, coverage, touched: Vec::new(), origin: [0.0; 2] };
    for (origin, shape) in &drawing.shapes {
        canvas.origin = *origin;
        canvas.draw(shape);
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(canvas.pixels.as_flattened())?;
        writer.finish()
    });
    written.map_err(|error| {
        Failure::new(Status::Internal, format_args!("cannot encode the picture: {error}"))
    })?;
    Ok(bytes)
}

impl Canvas {
    fn draw(&mut self, shape: &Shape) {
        let (Shape::Area { colour, .. }
        | Shape::Lines { colour, .. }
        | Shape::Dots { colour, .. }
        | Shape::Text { colour, .. }) = shape;
        match shape {
            Shape::Area { polygons, .. } => {
                polygons.iter().for_each(|polygon| self.fill(polygon, *colour))
            }
            Shape::Lines { lines, width, .. } => self.stroke(lines, *width),
            Shape::Dots { centres, radius, .. } => {
                centres.iter().for_each(|&centre| self.segment(centre, centre, *radius))
            }
            Shape::Text { start, text, .. } => self.stroke(&font::strokes(text, *start), 1.25),
        }
        for i in self.touched.drain(..) {
            let share = u32::from(std::mem::take(&mut self.coverage[i]));
            for (old, &new) in self.pixels[i].iter_mut().zip(colour) {
                *old =
                    ((u32::from(*old) * (255 - share) + u32::from(new) * share + 127) / 255) as u8;
            }
        }
    }

    fn place(&self, point: Point) -> Point {
        [self.origin[0] + point[0], self.origin[1] + point[1]]
    }

    fn cover(&mut self, x: usize, y: usize, share: f64) {
        let (i, level) = (y * self.size[0] + x, (255.0 * share) as u8);
        if x < self.size[0] && y < self.size[1] && level > self.coverage[i] {
            self.touched.extend((self.coverage[i] == 0).then_some(i));
            self.coverage[i] = level;
        }
    }

    /// An area has hard edges, so it needs no record of its coverage.
    fn fill(&mut self, polygon: &[Point], colour: Colour) {
        let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let mut hits: Vec<_> =
            edges.flat_map(|(&a, &b)| crossings(self.place(a), self.place(b))).collect();
        hits.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for [(y, left), (_, right)] in hits.as_chunks().0 {
            let [from, to] = [left, right].map(|x| (x.round() as usize).min(self.size[0]));
            if *y < self.size[1] {
                self.pixels[y * self.size[0]..][from..to.max(from)].fill(colour);
            }
        }
    }

    fn stroke(&mut self, lines: &[Vec<Point>], width: f64) {
        for pair in lines.iter().flat_map(|line| line.windows(2)) {
            self.segment(pair[0], pair[1], 0.5 * width);
        }
    }

    fn segment(&mut self, from: Point, to: Point, radius: f64) {
        let (from, to) = (self.place(from), self.place(to));
        let range = |a: usize| {
            (from[a].min(to[a]) - radius - 1.0) as usize
                ..=(from[a].max(to[a]) + radius + 1.0) as usize
        };
        for (x, y) in range(1).flat_map(|y| range(0).map(move |x| (x, y))) {
            self.cover(
                x,
                y,
                radius + 0.5 - distance_to_segment([x as f64 + 0.5, y as f64 + 0.5], from, to),
            );
        }
    }
}
