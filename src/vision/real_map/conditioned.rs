//! A map in well-conditioned coordinates, and its contour in pixels.

use super::evaluator::MapEvaluator;
use super::window::Window;
use crate::control::{Interruptible, WorkCounter};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, triple};
use crate::vision::numeric::forms::{self, inner};
use crate::vision::numeric::{Mat3, Vec2, Vec3, median, sort_by, spread, sqrt};
use crate::vision::real_map::tracing::fold::Fold;
use crate::vision::real_map::tracing::paths::{
    MAX_POINTS, Path, on_grid, sag, spans_wide_angle, stays_finite, subdivide,
};
use crate::vision::real_map::tracing::singularities;

/// The least size that a form is divided by, which keeps squares of the quotient finite.
const SMALLEST_FORM: f64 = 1e-150;
/// Rounds of orthogonalising the target and balancing the source, each of which disturbs the other.
const ROUNDS: usize = 4;
/// A form with a smaller fraction outside the span of the others lies in it but for rounding.
const DEPENDENT: f64 = 1e-14;
/// For forms of length 1, a Jacobian with only smaller coefficients is zero but for rounding.
const FLAT: f64 = 1e-13;
/// In the target of a well-conditioned map, a point farther out is at infinity but for rounding.
const FARTHEST: f64 = 1e9;
/// The finest tolerance, as a fraction of the window. The sag of shorter arcs is rounding error.
const FINEST: f64 = 1e-8;
/// A ray to infinity is followed for this many times the way across the window.
const RAY_LENGTH: f64 = 1e3;
/// A path whose ends are closer than this angle is closed.
const CLOSED: f64 = 1e-7;
/// An overview is chosen from this many points of the contour, and more for each cusp or node, so
/// that those do not decide it alone.
const OVERVIEW_POINTS: usize = 40;
const POINTS_PER_SINGULARITY: usize = 4;
/// It reaches this many times the median distance of those points: branches that run to infinity
/// are cut, but a contour that stays near is shown whole.
const OVERVIEW_REACH: f64 = 4.0;
/// Its margin, as a fraction of its size.
const OVERVIEW_MARGIN: f64 = 0.1;

type Pixels = Buffer<[f64; 2]>;

/// A map in well-conditioned coordinates, with the affine change from its target to pixels.
pub(crate) struct ConditionedMap {
    pub evaluator: MapEvaluator,
    to_pixels: Mat3,
    cached: Option<CachedContour>,
}

/// What a prepared map keeps of its contour.
struct CachedContour {
    /// The ramification curve where it crosses the tracing grid.
    coarse: Buffer<Path>,
    cusps: Pixels,
    nodes: Pixels,
    /// Those and some more points of the contour, which an overview should show.
    landmarks: Pixels,
}

impl ConditionedMap {
    pub fn new(given: &[Form<f64>; 3]) -> Result<Self> {
        let size = |form: &Form<f64>| {
            form.coefficients().iter().fold(SMALLEST_FORM, |m: f64, c| m.max(c.abs()))
        };
        let sizes = given.each_ref().map(size);
        let mut to_pixels = Mat3::diagonal(sizes);
        let mut map = MapEvaluator::new(triple(|k| given[k].map(|c| c / sizes[k]))?)?.balanced()?;
        for _ in 0..ROUNDS {
            // Gram–Schmidt from the denominator on keeps the line at infinity where it is.
            let (mut rest, mut back) = (triple(|k| map.forms()[k].try_clone())?, Mat3::ZERO);
            for k in (0..3).rev() {
                for j in k + 1..3 {
                    back.0[k][j] = inner(&rest[k], &rest[j]);
                    rest[k] = forms::sum(&rest[k], -back.0[k][j], &rest[j])?;
                }
                back.0[k][k] = sqrt(inner(&rest[k], &rest[k]));
                if back.0[k][k].is_nan() || back.0[k][k] <= DEPENDENT * forms::norm(&map.forms()[k])
                {
                    return Err(error!(
                        InvalidInput,
                        "the map is degenerate: its three forms are linearly dependent"
                    ));
                }
                rest[k] = rest[k].map(|c| c / back.0[k][k])?;
            }
            (map, to_pixels) = (map.transformed(&back.inverse())?.balanced()?, to_pixels * back);
        }
        let map = map.in_general_position()?;
        if forms::jacobian_determinant(map.forms())?.coefficients().iter().all(|c| c.abs() < FLAT) {
            return Err(error!(InvalidInput, "the map is degenerate: its image is a curve"));
        }
        Ok(Self {
            evaluator: map,
            to_pixels: to_pixels.scaled(1.0 / to_pixels.0[2][2]),
            cached: None,
        })
    }

    /// The same map, with the work cached that its queries have in common.
    pub fn prepared(self, counter: &WorkCounter<'_>) -> Interruptible<Self> {
        Ok(Self { cached: Some(self.trace_contour(counter)?), ..self })
    }

    fn coarse(&self, counter: &WorkCounter<'_>) -> Interruptible<Buffer<Path>> {
        on_grid(&self.evaluator, singularities::CELLS, counter)
    }

    fn trace_contour(&self, counter: &WorkCounter<'_>) -> Interruptible<CachedContour> {
        let coarse = self.coarse(counter)?;
        let paths = singularities::paths(&self.evaluator, &coarse, counter)?;
        let mut landmarks = singularities::cusps(&self.evaluator, &paths, counter)?;
        let (cusps, nodes) =
            (self.pixels(&landmarks)?, singularities::nodes(&self.evaluator, &paths, counter)?);
        landmarks.extend_from_slice(&nodes)?;
        let count = OVERVIEW_POINTS + POINTS_PER_SINGULARITY * landmarks.len();
        let all = Buffer::collect(paths.iter().flatten())?;
        landmarks.extend(spread(all.len(), count).map(|i| *all[i]))?;
        Ok(CachedContour {
            coarse,
            cusps,
            nodes: self.pixels(&nodes)?,
            landmarks: self.pixels(&landmarks)?,
        })
    }

    pub fn cusps(&self, counter: &WorkCounter<'_>) -> Interruptible<Pixels> {
        if let Some(cached) = &self.cached {
            return Ok(cached.cusps.try_clone()?);
        }
        let paths = singularities::paths(&self.evaluator, &self.coarse(counter)?, counter)?;
        Ok(self.pixels(&singularities::cusps(&self.evaluator, &paths, counter)?)?)
    }

    pub fn nodes(&self, counter: &WorkCounter<'_>) -> Interruptible<Pixels> {
        if let Some(cached) = &self.cached {
            return Ok(cached.nodes.try_clone()?);
        }
        let paths = singularities::paths(&self.evaluator, &self.coarse(counter)?, counter)?;
        Ok(self.pixels(&singularities::nodes(&self.evaluator, &paths, counter)?)?)
    }

    fn pixel(&self, image: Vec2) -> Vec2 {
        self.to_pixels.apply(image.homogeneous()).affine()
    }

    /// A pixel in the target of the map, as a unit vector.
    pub fn to_target(&self, pixel: Vec2) -> Vec3 {
        let [[a, b, c], [_, d, e], _] = self.to_pixels.0.map(|row| row.0);
        let y = (pixel[1] - e) / d;
        let x = (pixel[0] - c - b * y) / a;
        (Vec3::from([x, y, 1.0]) * (1.0 / x.abs().max(y.abs()).max(1.0))).unit()
    }

    /// The pixels of those points that are not at infinity, sorted.
    fn pixels(&self, points: &[Fold]) -> Fallible<Pixels> {
        let finite = points.iter().filter(|fold| fold.image.norm() < FARTHEST);
        // Huge coefficients can carry a pixel beyond the range of a double.
        let pixels = finite.map(|fold| self.pixel(fold.image)).filter(|pixel| pixel.is_finite());
        let mut pixels = Buffer::collect(pixels.map(|pixel| pixel.0))?;
        for axis in [1, 0] {
            sort_by(&mut pixels, |pixel| pixel[axis])?;
        }
        Ok(pixels)
    }

    pub fn polylines(
        &self,
        window: &Window,
        tolerance: f64,
        counter: &WorkCounter<'_>,
    ) -> Result<Buffer<Pixels>> {
        let [[a, b, _], [_, d, _], _] = self.to_pixels.0.map(|row| row.0);
        let magnification = Vec3::from([a, b, d]).norm();
        let size = (Vec2::from(window.max()) - window.min().into()).norm();
        let tolerance = tolerance.max(FINEST * size);
        let too_long = |a: &Fold, b: &Fold| {
            let (from, to) = (self.pixel(a.image), self.pixel(b.image));
            let deviation = magnification * sag(a, b);
            spans_wide_angle(a, b)
                || if stays_finite(a, b) {
                    deviation > tolerance && window.clip(from, to, 2.0 * deviation).is_some()
                } else {
                    // The arc runs out to infinity along two rays, which may cross the window.
                    let far = RAY_LENGTH * (size + (from - window.min().into()).norm())
                        / (from - to).norm();
                    [(from, to), (to, from)].iter().any(|&(end, other)| {
                        window.clip(end, end.lerp(other, -far), size).is_some()
                    })
                }
        };
        let paths = match &self.cached {
            Some(cached) => subdivide(&self.evaluator, &cached.coarse, &too_long, counter)?,
            None => subdivide(&self.evaluator, &self.coarse(counter)?, &too_long, counter)?,
        };
        if paths.iter().map(|path| path.len()).sum::<usize>() >= MAX_POINTS {
            return Err(error!(
                LimitExceeded,
                "the contour needs more than the limit of {MAX_POINTS} points: raise the tolerance"
            ));
        }
        Ok(self.cut(&paths, window)?)
    }

    /// The parts of the images of some paths that lie within a window.
    fn cut(&self, paths: &[Path], window: &Window) -> Fallible<Buffer<Pixels>> {
        let mut polylines: Buffer<Pixels> = Buffer::new();
        for path in paths {
            let (first, mut continues) = (polylines.len(), false);
            for pair in path.windows(2) {
                let (from, to) = (self.pixel(pair[0].image), self.pixel(pair[1].image));
                let is_drawable = stays_finite(&pair[0], &pair[1]) && (to - from).is_finite();
                let inside = window.clip(from, to, 0.0).filter(|_| is_drawable);
                if let Some((enter, leave)) = inside {
                    let at = |fraction: f64| {
                        [0, 1].map(|a| {
                            from.lerp(to, fraction)[a].clamp(window.min()[a], window.max()[a])
                        })
                    };
                    match polylines.last_mut().filter(|_| continues) {
                        Some(polyline) => polyline.push(at(leave))?,
                        None => polylines.push(Buffer::from_slice(&[at(enter), at(leave)])?)?,
                    }
                }
                continues = inside.is_some_and(|(_, leave)| leave == 1.0);
            }
            // A component begins and ends anywhere: join its last polyline to its first.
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

    pub fn overview(&self, counter: &WorkCounter<'_>) -> Result<Window> {
        let points = match &self.cached {
            Some(cached) => cached.landmarks.try_clone()?,
            None => self.trace_contour(counter)?.landmarks,
        };
        let middle = |axis: usize| median(points.iter().map(|point| point[axis]));
        let centre = if points.is_empty() {
            self.pixel(Vec2::ZERO)
        } else {
            [middle(0)?, middle(1)?].into()
        };
        let distance = |point: &[f64; 2]| (Vec2::from(*point) - centre).norm();
        let reach = OVERVIEW_REACH * median(points.iter().map(distance))?;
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
