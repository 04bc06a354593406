//! The contour of a map in pixels, cut to a window.

use super::features;
use super::fold::Fold;
use super::model::Model;
use super::trace::{MAX_POINTS, sag, spans_wide_angle, trace_with};
use crate::control::Pulse;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::numeric::{Mat3, Planar, Vec3, quantile, spread};

/// In the target of a well-conditioned model, a point farther out is at infinity but for rounding.
const FARTHEST: f64 = 1e9;
/// The finest tolerance, as a share of the window. The sag of shorter arcs is rounding error.
const FINEST: f64 = 1e-8;
/// A ray to infinity is followed for this many times the way across the window.
const RAY_LENGTH: f64 = 1e3;
/// A path whose ends are closer than this angle is closed.
const CLOSED: f64 = 1e-7;
/// An overview weighs this many points of the contour, and more for each cusp or node, so that
/// those do not decide it alone.
const OVERVIEW_POINTS: usize = 40;
const POINTS_PER_MARK: usize = 4;
/// It reaches this many times the median distance of those points: branches that run to infinity
/// are cut, but a contour that stays near is shown whole.
const OVERVIEW_REACH: f64 = 4.0;
/// Its margin, as a share of its size.
const OVERVIEW_MARGIN: f64 = 0.1;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    min: [f64; 2],
    max: [f64; 2],
}

impl Window {
    /// The rectangle between the corner with the least coordinates and that with the greatest.
    pub fn new(min: [f64; 2], max: [f64; 2]) -> Result<Self> {
        if !(0..2).all(|a| min[a] < max[a] && (max[a] - min[a]).is_finite()) {
            return Err(error!(
                InvalidInput,
                "the window from {min:?} to {max:?} is empty or not finite"
            ));
        }
        Ok(Self { min, max })
    }

    /// The corner with the least coordinates.
    pub fn min(&self) -> [f64; 2] {
        self.min
    }

    /// The corner with the greatest coordinates.
    pub fn max(&self) -> [f64; 2] {
        self.max
    }

    /// Whether a point lies inside or on the border.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        (0..2).all(|a| (self.min[a]..=self.max[a]).contains(&point[a]))
    }

    /// The shares of the way from `a` to `b` between which it lies within `margin` of the window.
    fn clip(&self, a: Planar, b: Planar, margin: f64) -> Option<(f64, f64)> {
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            let walls = [self.min[axis] - margin, self.max[axis] + margin];
            let [low, high] = walls.map(|wall| (wall - a[axis]) / (b[axis] - a[axis]));
            (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
        }
        (enter < leave).then_some((enter, leave))
    }
}

/// A well-conditioned model of a map, with the affine change from its target to pixels.
pub(super) struct Atlas {
    pub model: Model,
    pub to_pixels: Mat3,
}

impl Atlas {
    fn pixel(&self, image: Planar) -> Planar {
        self.to_pixels.apply(image.homogeneous()).affine()
    }

    /// A pixel in the target of the model, as a unit vector.
    pub fn enter(&self, pixel: Planar) -> Vec3 {
        let [[a, b, c], [_, d, e], _] = self.to_pixels.0.map(|row| row.0);
        let y = (pixel[1] - e) / d;
        let x = (pixel[0] - c - b * y) / a;
        (Vec3::from([x, y, 1.0]) * (1.0 / x.abs().max(y.abs()).max(1.0))).unit()
    }

    /// The pixels of those points that are not at infinity, sorted.
    pub fn pixels(&self, points: &[Fold]) -> Fallible<Buffer<[f64; 2]>> {
        let finite = points.iter().filter(|fold| fold.image.norm() < FARTHEST);
        // Huge coefficients can carry a pixel beyond the range of a double.
        let pixels = finite.map(|fold| self.pixel(fold.image)).filter(|pixel| pixel.is_finite());
        let mut pixels = Buffer::collect(pixels.map(|pixel| pixel.0))?;
        pixels.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        Ok(pixels)
    }

    pub fn polylines(
        &self,
        window: &Window,
        tolerance: f64,
        pulse: &mut Pulse<'_>,
    ) -> Result<Buffer<Buffer<[f64; 2]>>> {
        let [[a, b, _], [_, d, _], _] = self.to_pixels.0.map(|row| row.0);
        let magnification = Vec3::from([a, b, d]).norm();
        let size = (Planar::from(window.max) - window.min.into()).norm();
        let tolerance = tolerance.max(FINEST * size);
        let finite = |a: &Fold, b: &Fold| a.value[2] * b.value[2] > 0.0;
        let too_long = |a: &Fold, b: &Fold| {
            let [from, to] = [a, b].map(|end| self.pixel(end.image));
            let stray = magnification * sag(a, b);
            spans_wide_angle(a, b)
                || if finite(a, b) {
                    stray > tolerance && window.clip(from, to, 2.0 * stray).is_some()
                } else {
                    // The arc runs out to infinity along two rays, which may cross the window.
                    let far = RAY_LENGTH * (size + (from - window.min.into()).norm())
                        / (from - to).norm();
                    [(from, to), (to, from)].iter().any(|&(end, other)| {
                        window.clip(end, end.towards(other, -far), size).is_some()
                    })
                }
        };
        let paths = trace_with(&self.model, features::CELLS, too_long, pulse)?;
        if paths.iter().map(|path| path.len()).sum::<usize>() >= MAX_POINTS {
            return Err(error!(
                LimitExceeded,
                "the contour needs more than the limit of {MAX_POINTS} points: raise the tolerance"
            ));
        }
        let mut polylines: Buffer<Buffer<[f64; 2]>> = Buffer::new();
        for path in &paths {
            let (first, mut continues) = (polylines.len(), false);
            for pair in path.windows(2) {
                let [from, to] = [0, 1].map(|k| self.pixel(pair[k].image));
                let is_drawable = finite(&pair[0], &pair[1]) && (to - from).is_finite();
                let inside = window.clip(from, to, 0.0).filter(|_| is_drawable);
                if let Some((enter, leave)) = inside {
                    let at = |share: f64| {
                        [0, 1]
                            .map(|a| from.towards(to, share)[a].clamp(window.min[a], window.max[a]))
                    };
                    match polylines.last_mut().filter(|_| continues) {
                        Some(polyline) => polyline.push(at(leave))?,
                        None => polylines.push(Buffer::from_slice(&[at(enter), at(leave)])?)?,
                    }
                }
                continues = inside.is_some_and(|(_, leave)| leave == 1.0);
            }
            // A component begins and ends anywhere: mend that cut.
            if continues && path[0].source.cross(path[path.len() - 1].source).norm() < CLOSED {
                let head = if polylines.len() > first + 1 {
                    polylines.remove(first)
                } else {
                    Buffer::from_slice(&polylines[first][..1])?
                };
                if let Some(tail) = polylines.last_mut() {
                    tail.pop();
                    tail.extend_from_slice(&head)?;
                }
            }
        }
        Ok(polylines)
    }

    pub fn overview(&self, pulse: &mut Pulse<'_>) -> Result<Window> {
        let paths = features::paths_with(&self.model, pulse)?;
        let mut marks = features::cusps_with(&self.model, &paths, pulse)?;
        marks.extend_from_slice(&features::nodes(&self.model, &paths, pulse)?)?;
        let count = OVERVIEW_POINTS + POINTS_PER_MARK * marks.len();
        let all = Buffer::collect(paths.iter().flatten())?;
        marks.extend(spread(all.len(), count).map(|i| *all[i]))?;
        let points = self.pixels(&marks)?;
        let middle = |axis: usize| quantile(points.iter().map(|point| point[axis]), 0.5);
        let centre = if points.is_empty() {
            self.pixel(Planar::ZERO)
        } else {
            [middle(0)?, middle(1)?].into()
        };
        let distance = |point: &[f64; 2]| (Planar::from(*point) - centre).norm();
        let reach = OVERVIEW_REACH * quantile(points.iter().map(distance), 0.5)?;
        let (mut min, mut max) = (centre.0, centre.0);
        for point in points.iter().filter(|point| distance(point) <= reach) {
            (min, max) =
                ([0, 1].map(|a| min[a].min(point[a])), [0, 1].map(|a| max[a].max(point[a])));
        }
        let size = (max[0] - min[0]).max(max[1] - min[1]);
        let margin = if size > 0.0 { OVERVIEW_MARGIN * size } else { self.to_pixels.0[0][0].abs() };
        Window::new(min.map(|x| x - margin), max.map(|x| x + margin))
    }
}
