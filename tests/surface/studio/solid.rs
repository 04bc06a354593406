//! Triangle meshes, and the distance between two.

use planarmap::Control;
use planarmap::control::Random;
use planarmap::surface::{Mesh, Surface};
use std::array::from_fn;

pub type Point = [f64; 3];

pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn length(a: Point) -> f64 {
    dot(a, a).sqrt()
}

#[derive(Clone)]
pub struct Solid {
    pub points: Vec<Point>,
    pub triangles: Vec<[usize; 3]>,
}

/// Points on each side that a distance is the mean of.
const SAMPLES: usize = 600;
/// Triangles that share a bounding ball.
const RUN: usize = 32;

impl Solid {
    /// The image of the unit square, on a grid of `steps` × `steps` cells.
    pub fn from_fn(steps: usize, point: impl Fn(f64, f64) -> Point) -> Self {
        let (side, share) = (steps + 1, |i: usize| i as f64 / steps as f64);
        let corners = (0..steps * steps).map(|cell| cell / steps * side + cell % steps);
        Self {
            points: (0..side * side).map(|i| point(share(i / side), share(i % side))).collect(),
            triangles: corners
                .flat_map(|c| [[c, c + side, c + side + 1], [c, c + side + 1, c + 1]])
                .collect(),
        }
    }

    pub fn of(surface: &Surface) -> Self {
        Self::of_mesh(&surface.mesh(Mesh::DEFAULT_TRIANGLES, &mut Control::default()).unwrap())
    }

    pub fn of_mesh(mesh: &Mesh) -> Self {
        let triangles = mesh.triangles.iter().map(|corners| corners.map(|i| i as usize));
        Self { points: mesh.vertices.to_vec(), triangles: triangles.collect() }
    }

    pub fn moved(&self, motion: impl Fn(Point) -> Point) -> Self {
        Self { points: self.points.iter().map(|&point| motion(point)).collect(), ..self.clone() }
    }

    /// Centred, and scaled into the unit ball.
    pub fn fitted(&self) -> Self {
        let (centre, radius) = ball(self.points.iter().copied());
        self.moved(|point| minus(point, centre).map(|x| x / radius))
    }

    fn corners(&self, &[a, b, c]: &[usize; 3]) -> [Point; 3] {
        [self.points[a], self.points[b], self.points[c]]
    }

    /// Points spread evenly by area.
    fn scatter(&self) -> Vec<Point> {
        let (random, mut total) = (&mut Random::new(0), 0.0);
        let areas = self.triangles.iter().map(|triangle| {
            let [a, b, c] = self.corners(triangle);
            total += length(cross(minus(b, a), minus(c, a)));
            total
        });
        let areas: Vec<f64> = areas.collect();
        let point = |i: usize| {
            let at = (i as f64 + random.unit()) / SAMPLES as f64 * total;
            let [a, b, c] = self.corners(&self.triangles[areas.partition_point(|&area| area < at)]);
            let (outer, along) = (random.unit().sqrt(), random.unit());
            from_fn(|k| a[k] + outer * (b[k] - a[k] + along * (c[k] - b[k])))
        };
        (0..SAMPLES).map(point).collect()
    }

    fn mean_squared_distance(&self, points: &[Point]) -> f64 {
        let each: Vec<_> =
            self.triangles.iter().map(|t| ball(self.corners(t).into_iter())).collect();
        let of_run = |run: &[[usize; 3]]| ball(run.iter().flatten().map(|&i| self.points[i]));
        let runs: Vec<_> = self.triangles.chunks(RUN).map(of_run).collect();
        let distance = |point: Point| {
            let gap = |&(centre, radius): &(Point, f64)| length(minus(point, centre)) - radius;
            let mut best =
                runs.iter().map(|run| gap(run) + 2.0 * run.1).fold(f64::INFINITY, f64::min);
            for (first, run) in (0..).step_by(RUN).zip(&runs) {
                let count = if gap(run) < best { RUN } else { 0 };
                for (ball, triangle) in
                    each[first..].iter().zip(&self.triangles[first..]).take(count)
                {
                    if gap(ball) < best {
                        best = best.min(to_triangle(point, self.corners(triangle)));
                    }
                }
            }
            best
        };
        points.iter().map(|&point| distance(point).powi(2)).sum::<f64>() / points.len() as f64
    }

    /// The RMS distance both ways, as a share of 2, the size of what fits the unit ball.
    pub fn error(&self, other: &Self) -> f64 {
        let squares = self.mean_squared_distance(&other.scatter())
            + other.mean_squared_distance(&self.scatter());
        (squares / 2.0).sqrt() / 2.0
    }
}

fn ball(points: impl Iterator<Item = Point> + Clone) -> (Point, f64) {
    let centre = from_fn(|k| {
        let values = points.clone().map(|point| point[k]);
        (values.clone().fold(f64::INFINITY, f64::min) + values.fold(f64::NEG_INFINITY, f64::max))
            / 2.0
    });
    (centre, points.map(|point| length(minus(point, centre))).fold(0.0, f64::max))
}

fn to_triangle(point: Point, [a, b, c]: [Point; 3]) -> f64 {
    let normal = cross(minus(b, a), minus(c, a));
    let (mut is_above, mut to_side) = (true, f64::INFINITY);
    for (from, to) in [(a, b), (b, c), (c, a)] {
        let (offset, side) = (minus(point, from), minus(to, from));
        is_above &= dot(cross(side, offset), normal) > 0.0;
        let share = (dot(offset, side) / (dot(side, side) + 1e-300)).clamp(0.0, 1.0);
        to_side =
            to_side.min(length(minus(offset, [side[0] * share, side[1] * share, side[2] * share])));
    }
    if is_above { dot(minus(point, a), normal).abs() / length(normal) } else { to_side }
}
