//! The mask that a mesh casts in a camera, and its exact outline.

use super::solid::{Point, Solid};

pub type Pixel = [f64; 2];
pub type Matrix = [[f64; 4]; 3];

/// The eight neighbours of a pixel, in their order around it.
const AROUND: [[i32; 2]; 8] =
    [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

pub fn project(camera: &Matrix, point: Point) -> Pixel {
    let [x, y, w] =
        camera.map(|row| row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3]);
    [x / w, y / w]
}

pub fn distance(a: Pixel, b: Pixel) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

pub fn nearest_on(point: Pixel, [a, b]: [Pixel; 2]) -> Pixel {
    let (x, y) = (b[0] - a[0], b[1] - a[1]);
    let share = (((point[0] - a[0]) * x + (point[1] - a[1]) * y) / (x * x + y * y + 1e-300))
        .clamp(0.0, 1.0);
    [a[0] + share * x, a[1] + share * y]
}

/// The pixels whose centres a mesh covers.
pub struct Shadow {
    pub frame: [i32; 2],
    pub covered: Vec<bool>,
    /// The mesh's sides along which the number of sheets changes.
    creases: Vec<[Pixel; 2]>,
}

impl Shadow {
    pub fn new(solid: &Solid, camera: &Matrix, frame: [i32; 2]) -> Self {
        let pixels: Vec<Pixel> = solid.points.iter().map(|&point| project(camera, point)).collect();
        // With all triangles turned one way, a side between two sheets comes once in each direction.
        let mut leaving = vec![Vec::new(); pixels.len()];
        for &[i, j, k] in &solid.triangles {
            let ([a, b], [c, d], [e, f]) = (pixels[i], pixels[j], pixels[k]);
            let [j, k] = if (c - a) * (f - b) > (d - b) * (e - a) { [j, k] } else { [k, j] };
            for (from, to) in [(i, j), (j, k), (k, i)] {
                match leaving[to].iter().position(|&end| end == from) {
                    Some(back) => drop(leaving[to].swap_remove(back)),
                    None => leaving[from].push(to),
                }
            }
        }
        let sides = leaving
            .iter()
            .enumerate()
            .flat_map(|(from, ends)| ends.iter().map(move |&to| [from, to]));
        let creases: Vec<_> = sides.map(|side| side.map(|i| pixels[i])).collect();
        let [width, height] = frame.map(|side| side as usize);
        let mut steps = vec![0i32; (width + 1) * height];
        for &[a, b] in &creases {
            for row in a[1].min(b[1]).ceil() as usize..(a[1].max(b[1]).ceil() as usize).min(height)
            {
                let column = a[0] + (row as f64 - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
                steps[row * (width + 1) + (column.ceil() as usize).min(width)] +=
                    if b[1] > a[1] { 1 } else { -1 };
            }
        }
        let mut covered = Vec::with_capacity(width * height);
        for row in steps.chunks(width + 1) {
            let mut sheets = 0;
            covered.extend(row[..width].iter().map(|step| {
                sheets += step;
                sheets != 0
            }));
        }
        Self { frame, covered, creases }
    }

    fn index(&self, [x, y]: [i32; 2]) -> Option<usize> {
        ((0..self.frame[0]).contains(&x) && (0..self.frame[1]).contains(&y))
            .then(|| (y * self.frame[0] + x) as usize)
    }

    fn is_covered(&self, pixel: [i32; 2]) -> bool {
        self.index(pixel).is_some_and(|i| self.covered[i])
    }

    /// The outermost pixels of the longest part, in order, as `cv::findContours` gives them.
    pub fn traced(&self) -> Vec<[i32; 2]> {
        // A sliver may have broken into specks, so several rows are tried.
        let first_in =
            |y: i32| (0..self.frame[0]).map(|x| [x, y]).find(|&pixel| self.is_covered(pixel));
        let starts = (0..self.frame[1]).step_by(37).filter_map(first_in);
        starts.map(|start| self.trace_from(start)).max_by_key(Vec::len).unwrap_or_default()
    }

    fn trace_from(&self, start: [i32; 2]) -> Vec<[i32; 2]> {
        let (mut path, mut at, mut free, mut first_step) = (Vec::new(), start, 4, None);
        loop {
            let beside = |way: usize| [at[0] + AROUND[way][0], at[1] + AROUND[way][1]];
            let way =
                (1..=8).map(|turn| (free + turn) % 8).find(|&way| self.is_covered(beside(way)));
            let Some(way) = way.filter(|&way| first_step != Some((at, way))) else { return path };
            first_step.get_or_insert((at, way));
            path.push(at);
            (at, free) = (beside(way), (way + 6 - way % 2) % 8);
        }
    }

    /// Points of the outer edge about `spacing` pixels apart, exact but where the frame cuts it.
    pub fn outline(mut self, spacing: f64) -> Vec<Pixel> {
        // A rim of pixels keeps slivers whole, and lies outside, so the nearest crease is the outermost.
        for [a, b] in self.creases.clone() {
            let count = distance(a, b).ceil() + 1.0;
            for step in 0..count as usize {
                let [x, y] =
                    [0, 1].map(|k| (a[k] + (b[k] - a[k]) * step as f64 / count).floor() as i32);
                for near in [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]] {
                    if let Some(i) = self.index(near) {
                        self.covered[i] = true;
                    }
                }
            }
        }
        let path: Vec<Pixel> = self.traced().iter().map(|pixel| pixel.map(f64::from)).collect();
        let (mut points, mut due) = (Vec::new(), 0.0);
        for pair in path.windows(2) {
            let step = distance(pair[0], pair[1]);
            while due < step {
                let at = [0, 1].map(|k| pair[0][k] + (pair[1][k] - pair[0][k]) * due / step);
                let near = self
                    .creases
                    .iter()
                    .map(|&crease| nearest_on(at, crease))
                    .map(|foot| (distance(foot, at), foot));
                points.push(
                    near.fold((2.0, at), |best, other| if other.0 < best.0 { other } else { best })
                        .1,
                );
                due += spacing;
            }
            due -= step;
        }
        points
    }
}
