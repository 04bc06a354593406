//! Synthetic scenes with a known answer: a random map seen by a camera that is aimed at its
//! contour, in an image 1000 pixels square. The tests and the benchmark share them.

#[cfg(feature = "rational")]
pub mod curve;
pub mod map;

use map::{M3, Map, V3, cross, direction, dot, gaussian, length, plus, unit};
use planarmap::contour::{RealMap, Samples};
use planarmap::control::Random;
use std::collections::BTreeMap;
use std::sync::Mutex;

pub const SIZE: f64 = 1000.0;

/// From pixels to coordinates in which the image spans −1 to 1.
pub const TO_UNITS: M3 = [[1.0, 0.0, -0.5 * SIZE], [0.0, 1.0, -0.5 * SIZE], [0.0, 0.0, 0.5 * SIZE]];

pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let rank = (share * values.len() as f64) as usize;
    values.get(rank).or(values.last()).copied().unwrap_or(f64::NAN)
}

pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

pub fn distance_to_segment(q: [f64; 2], a: [f64; 2], b: [f64; 2]) -> f64 {
    let (u, v) = ([b[0] - a[0], b[1] - a[1]], [q[0] - a[0], q[1] - a[1]]);
    let share =
        ((u[0] * v[0] + u[1] * v[1]) / (u[0] * u[0] + u[1] * u[1] + 1e-300)).clamp(0.0, 1.0);
    distance(v, u.map(|x| x * share))
}

#[derive(Clone)]
pub struct Scene {
    /// The true map, to pixels.
    pub map: Map,
    /// The true map to the rays of the camera, in which random changes have no favoured direction.
    rays: Map,
    camera: M3,
    /// The visible pieces: source points, each with the length in pixels up to it.
    pieces: Vec<Vec<(V3, f64)>>,
}

/// How samples are spoilt.
#[derive(Clone, Copy)]
pub struct Sampling {
    pub count: usize,
    /// The noise of each coordinate, in pixels.
    pub sigma: f64,
    /// The share of the samples that are replaced by random pixels.
    pub outliers: f64,
    pub shuffled: bool,
    /// Whether to give normals, with 2° of noise for each pixel of `sigma`.
    pub normals: bool,
}

impl Sampling {
    pub fn new(sigma: f64) -> Self {
        Self { count: 400, sigma, outliers: 0.0, shuffled: false, normals: false }
    }
}

/// Points with their normals, by pieces.
pub type Pieces = Vec<Vec<([f64; 2], [f64; 2])>>;

pub fn samples(pieces: &Pieces) -> Samples {
    let mut samples = Samples::new();
    pieces.iter().for_each(|piece| samples.add_piece_with_normals(piece.iter().copied()).unwrap());
    samples
}

/// How far a fitted map is from the truth.
#[derive(Debug)]
pub struct Score {
    /// The RMS distance in pixels from the visible true contour to the fitted one.
    pub contour: f64,
    /// The relative error of the coefficients, apart from a change of source coordinates.
    pub map: f64,
}

impl Scene {
    /// Making a scene takes longer than most fits, so each is made once.
    pub fn new(degree: usize, seed: u64) -> Self {
        static MADE: Mutex<BTreeMap<(usize, u64), Scene>> = Mutex::new(BTreeMap::new());
        MADE.lock()
            .unwrap()
            .entry((degree, seed))
            .or_insert_with(|| Self::make(degree, seed))
            .clone()
    }

    fn make(degree: usize, seed: u64) -> Self {
        let random = &mut Random::new(Random::new(seed).bits() ^ degree as u64);
        let (rays, loops) = loop {
            let rays = Map::random(degree, random).balanced();
            let loops = rays.loops(0.003);
            if loops.iter().map(Vec::len).sum::<usize>() > 300 {
                break (rays, loops);
            }
        };
        let camera = aim(&rays, &loops, random);
        let map = rays.followed_by(&camera);
        let inside = |p: &V3| map.pixel(*p).iter().all(|x| (0.0..SIZE).contains(x));
        let mut pieces = Vec::new();
        for mut path in loops {
            // Begin a loop outside the image, so that no visible piece is cut in two.
            let (start, side) = (
                path.iter().position(|p| !inside(p)).unwrap_or(0),
                dot(path[0], path[path.len() - 1]),
            );
            path.extend(
                path[1..=start.max(1)]
                    .iter()
                    .take(start)
                    .map(|&p| plus([0.0; 3], side, p))
                    .collect::<Vec<_>>(),
            );
            for run in path[start..].split(|p| !inside(p)).filter(|run| run.len() > 1) {
                let (mut along, mut last) = (0.0, map.pixel(run[0]));
                pieces.push(Vec::from_iter(run.iter().map(|&p| {
                    along += distance(std::mem::replace(&mut last, map.pixel(p)), last);
                    (p, along)
                })));
            }
        }
        let mut scene = Self { map, rays, camera, pieces };
        let least = 3.0 / 400.0 * scene.length();
        scene.pieces.retain(|piece| piece[piece.len() - 1].1 >= least);
        scene
    }

    /// The length of the visible contour in pixels.
    pub fn length(&self) -> f64 {
        self.pieces.iter().map(|piece| piece[piece.len() - 1].1).sum()
    }

    /// About `count` source points whose images are evenly spaced, by pieces.
    pub fn sources(&self, count: usize) -> Vec<Vec<V3>> {
        let spread = |piece: &Vec<(V3, f64)>| {
            let length = piece[piece.len() - 1].1;
            let share = (count as f64 * length / self.length()).round();
            let at = |k: usize| {
                let along = (k as f64 + 0.5) * length / share;
                let i = piece.partition_point(|point| point.1 < along);
                let ((a, from), (b, to)) = (piece[i - 1], piece[i]);
                self.rays.project(plus(a, (along - from) / (to - from), plus(b, -1.0, a))).0
            };
            (0..share as usize).map(at).collect()
        };
        self.pieces.iter().map(spread).collect()
    }

    pub fn sample(&self, how: Sampling, random: &mut Random) -> Pieces {
        let mut spoil = |&p: &V3| {
            let (mut pixel, [nx, ny]) = (self.map.pixel(p), self.map.normal(p));
            let mut angle = ny.atan2(nx) + (2.0 * how.sigma).to_radians() * gaussian(random);
            pixel.iter_mut().for_each(|x| *x += how.sigma * gaussian(random));
            if random.unit() < how.outliers {
                (pixel, angle) = (pixel.map(|_| SIZE * random.unit()), 7.0 * random.unit());
            }
            (pixel, if how.normals { [angle.cos(), angle.sin()] } else { [0.0; 2] })
        };
        let pieces: Pieces = self
            .sources(how.count)
            .iter()
            .map(|piece| piece.iter().map(&mut spoil).collect())
            .collect();
        if !how.shuffled {
            return pieces;
        }
        let mut all = pieces.concat();
        (1..all.len()).for_each(|i| all.swap(i, random.below(i as u64 + 1) as usize));
        vec![all]
    }

    /// The true map changed at random, so that its contour moves by `pixels` RMS to first order.
    pub fn moved(&self, pixels: f64, random: &mut Random) -> RealMap {
        let change = Map::random(self.map.degree(), random).followed_by(&self.camera);
        let sources = self.sources(200).concat();
        let shift = |&p: &V3| {
            let ([x, y], [nx, ny]) = (self.map.pixel(p), self.map.normal(p));
            (dot([nx, ny, -nx * x - ny * y], change.value(p)) / self.map.value(p)[2]).powi(2)
        };
        let rms = (sources.iter().map(shift).sum::<f64>() / sources.len() as f64).sqrt();
        self.map.plus(pixels / rms, &change).to_library()
    }

    /// The score of the best of some maps.
    pub fn score(&self, maps: &[RealMap]) -> Score {
        let scores = maps.iter().map(|map| self.score_one(&Map::from_library(map)));
        scores.min_by(|a, b| a.map.total_cmp(&b.map)).unwrap()
    }

    fn score_one(&self, candidate: &Map) -> Score {
        let in_units = candidate.followed_by(&TO_UNITS).balanced();
        let loops = in_units.loops(0.003);
        let pixel = |p: V3| in_units.pixel(p).map(|x| (x + 1.0) * 0.5 * SIZE);
        let chords = loops
            .iter()
            .flat_map(|path| path.windows(2))
            .map(|ends| (ends[0], pixel(ends[0]), pixel(ends[1])));
        let chords: Vec<_> = chords.filter(|chord| distance(chord.1, chord.2) < 50.0).collect();
        let (mut squares, mut pairs) = (0.0, Vec::new());
        for source in self.sources(300).concat() {
            let target = self.map.pixel(source);
            let gaps = chords.iter().map(|&(p, a, b)| (distance_to_segment(target, a, b), p));
            let (gap, nearest) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((SIZE, source));
            squares += gap * gap;
            pairs.push((source, nearest));
        }
        let map = in_units.error_against(&self.map.followed_by(&TO_UNITS), &pairs);
        Score { contour: (squares / pairs.len() as f64).sqrt(), map }
    }
}

/// A camera that sees about four fifths of the contour.
fn aim(rays: &Map, loops: &[Vec<V3>], random: &mut Random) -> M3 {
    let (mut spaced, mut travelled) = (Vec::new(), 0.0);
    for pair in loops.iter().flat_map(|path| path.windows(2)) {
        let [a, b] = [0, 1].map(|k| unit(rays.value(pair[k])));
        travelled += length(plus(a, -1.0, b));
        if travelled > 0.02 * spaced.len() as f64 {
            spaced.push(a);
        }
    }
    let clearance =
        |axis: V3| (quantile(spaced.iter().map(|&ray| dot(ray, axis).abs()), 0.15), axis);
    let axis = (0..300)
        .map(|_| clearance(direction(random)))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap()
        .1;
    let right = unit(cross(axis, direction(random)));
    let sides = [right, cross(axis, right)];
    let seen = |k: usize| spaced.iter().map(move |&ray| dot(ray, sides[k]) / dot(ray, axis));
    let centre = [0, 1].map(|k| 0.5 * (quantile(seen(k), 0.08) + quantile(seen(k), 0.92)));
    let reach = seen(0).zip(seen(1)).map(|(x, y)| (x - centre[0]).abs().max((y - centre[1]).abs()));
    let zoom = 0.45 * SIZE / quantile(reach, 0.8);
    let row = |k: usize| plus(plus([0.0; 3], zoom, sides[k]), 0.5 * SIZE - zoom * centre[k], axis);
    [row(0), row(1), axis]
}
