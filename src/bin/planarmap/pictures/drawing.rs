//! A picture as shapes, which become SVG elements or pixels.

pub type Point = [f64; 2];
pub type Colour = [u8; 3];

/// The size of the font, in pixels.
pub const TEXT_SIZE: f64 = 14.0;

pub enum Shape {
    /// Polygons with hard edges, so that neighbours meet without a seam.
    Area {
        polygons: Vec<Vec<Point>>,
        colour: Colour,
    },
    Lines {
        lines: Vec<Vec<Point>>,
        width: f64,
        colour: Colour,
    },
    Dots {
        centres: Vec<Point>,
        radius: f64,
        colour: Colour,
    },
    /// Words and numbers of our own, never the user's, from a point of the baseline.
    Text {
        start: Point,
        text: String,
        colour: Colour,
    },
}

/// Shapes on white, each with the place of its origin. Later ones cover earlier ones.
#[derive(Default)]
pub struct Drawing {
    pub size: [usize; 2],
    pub shapes: Vec<(Point, Shape)>,
}

impl Drawing {
    pub fn add(&mut self, origin: Point, shapes: impl IntoIterator<Item = Shape>) {
        self.shapes.extend(shapes.into_iter().map(|shape| (origin, shape)));
    }
}

fn distance_to_segment(point: Point, from: Point, to: Point) -> f64 {
    let ([ux, uy], [vx, vy]) =
        ([to[0] - from[0], to[1] - from[1]], [point[0] - from[0], point[1] - from[1]]);
    let fraction = ((ux * vx + uy * vy) / (ux * ux + uy * uy + 1e-30)).clamp(0.0, 1.0);
    (vx - fraction * ux).hypot(vy - fraction * uy)
}

/// A polyline without the points that it stays within `tolerance` of anyway.
pub fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = line.first().copied().into_iter().collect();
    let mut start = 0;
    while start + 1 < line.len() {
        let straight = |end: &usize| {
            line[start..*end]
                .iter()
                .all(|&point| distance_to_segment(point, line[start], line[*end]) <= tolerance)
        };
        start = (start + 2..line.len()).take(200).take_while(straight).last().unwrap_or(start + 1);
        kept.push(line[start]);
    }
    kept
}
