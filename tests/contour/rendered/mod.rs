//! Rendered scenes with a known map, and how far a fitted map is from it. The tests and the
//! benchmark share them.
//!
//! A scene is a folder. `image.png` is the picture, `edges.csv` its edges by OpenCV, `true.map` the
//! map and `start.map` one to track from. `truth.json` has, under `curves`, points of the `visible`
//! and of the `whole` fold, and for a patch of its `boundary`.

use crate::scene::distance_to_segment;
use planarmap::contour::{RealMap, Samples, Window};
use planarmap::text::{ReadOptions, Reals, read_map, read_points};
use std::path::PathBuf;

const SIZE: [f64; 2] = [640.0, 480.0];

pub struct Rendered(pub PathBuf);

/// RMS errors in pixels.
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    /// From the visible fold to the fitted contour.
    pub visible: f64,
    /// The same from the whole fold of a closed surface. For a patch, between the images of its
    /// points, after the best substitution.
    pub whole: f64,
    is_patch: bool,
}

impl Errors {
    pub fn is_recovered(&self) -> bool {
        self.visible <= 1.0 && self.whole <= if self.is_patch { 3.0 } else { 2.0 }
    }

    pub fn is_wrong(&self) -> bool {
        self.visible.max(self.whole) > 3.0
    }
}

impl Rendered {
    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.join(name))
            .unwrap_or_else(|error| panic!("{:?}, {name}: {error}", self.0))
    }

    pub fn map(&self, name: &str) -> RealMap {
        RealMap::new(read_map(&self.read(name), Reals, &ReadOptions::default()).unwrap().value)
            .unwrap()
    }

    pub fn edges(&self) -> Samples {
        let points = read_points(&self.read("edges.csv")).unwrap();
        let rows =
            Vec::from_iter(points.positions.iter().zip(points.pieces.as_ref().unwrap().iter()));
        let mut samples = Samples::new();
        for piece in rows.chunk_by(|a, b| a.1 == b.1) {
            samples.add_piece(piece.iter().map(|row| *row.0)).unwrap();
        }
        samples
    }

    pub fn errors(&self, map: &RealMap) -> Errors {
        let truth: serde_json::Value = serde_json::from_slice(&self.read("truth.json")).unwrap();
        let window = Window::new(SIZE.map(|side| -side), SIZE.map(|side| 2.0 * side)).unwrap();
        let contour = map.contour(&window, 0.03).unwrap();
        let from = |name: &str| {
            let points: Vec<[f64; 2]> =
                serde_json::from_value(truth["curves"][name].clone()).unwrap();
            rms(points
                .into_iter()
                .filter(|point| (0..2).all(|a| (0.0..SIZE[a]).contains(&point[a])))
                .map(|point| {
                    let near = |least: f64, ends: &[[f64; 2]]| {
                        (0..2).all(|a| {
                            (ends[0][a].min(ends[1][a]) - least
                                ..=ends[0][a].max(ends[1][a]) + least)
                                .contains(&point[a])
                        })
                    };
                    contour.iter().flat_map(|line| line.windows(2)).fold(
                        f64::INFINITY,
                        |least, ends| {
                            if near(least, ends) {
                                least.min(distance_to_segment(point, ends[0], ends[1]))
                            } else {
                                least
                            }
                        },
                    )
                }))
        };
        let is_patch = !truth["curves"]["boundary"].is_null();
        let whole = if is_patch { patch_error(map, &self.map("true.map")) } else { from("whole") };
        Errors { visible: from("visible"), whole, is_patch }
    }
}

fn rms(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), x| (sum + x * x, count + 1.0));
    (sum / count).sqrt()
}

/// Gauss–Newton on the substitution, from each order of the corners, with numerical derivatives.
fn patch_error(map: &RealMap, truth: &RealMap) -> f64 {
    let rows = (1..=6).flat_map(|i| (0..=6).map(move |j| [f64::from(i) / 6.0, f64::from(j) / 6.0]));
    let sources = Vec::from_iter(rows.map(|[a, b]| [1.0 - a, a * (1.0 - b), a * b]));
    let residuals = |matrix: &[f64; 9]| {
        Vec::from_iter(sources.iter().flat_map(|&source| {
            let moved = [0, 1, 2].map(|i| (0..3).map(|j| matrix[3 * i + j] * source[j]).sum());
            let (here, there) =
                (map.evaluate(moved).unwrap_or([1e9; 2]), truth.evaluate(source).unwrap());
            [here[0] - there[0], here[1] - there[1]]
        }))
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut least = f64::INFINITY;
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let mut matrix: [f64; 9] = std::array::from_fn(|k| f64::from(order[k / 3] == k % 3));
        for _ in 0..12 {
            let here = residuals(&matrix);
            least = least.min(dot(&here, &here));
            let slopes: [Vec<f64>; 9] = std::array::from_fn(|k| {
                let mut nudged = matrix;
                nudged[k] += 1e-6;
                residuals(&nudged).iter().zip(&here).map(|(a, b)| (a - b) * 1e6).collect()
            });
            let mut system: [[f64; 10]; 9] = std::array::from_fn(|i| {
                std::array::from_fn(|j| dot(&slopes[i], slopes.get(j).unwrap_or(&here)))
            });
            (0..9).for_each(|i| system[i][i] += dot(&here, &here) + 1.0);
            for (i, j) in (0..9).flat_map(|i| (0..9).map(move |j| (i, j))).filter(|(i, j)| i != j) {
                let factor = system[j][i] / system[i][i];
                system[j] = std::array::from_fn(|k| system[j][k] - factor * system[i][k]);
            }
            (0..9).for_each(|i| matrix[i] -= system[i][9] / system[i][i]);
        }
    }
    (least / sources.len() as f64).sqrt()
}
