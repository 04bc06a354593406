//! Cleans the outlines of one view: which are used, where they are hidden, and how noisy they are.

use super::region::Region;
use super::view::{OutlinePoint, View};
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::chain_code::{is_run, run_length};
use crate::vision::numeric::{Segment, Vec2, bounding_box, median, robust_deviation, spread, sqrt};

/// Where the frame cuts the object, tracers put the points within this many pixels of the centre of
/// the picture's outermost pixel.
const FRAME_MARGIN: f64 = 2.0;
/// A side this many times the usual step long stands for a stretch that was left out,
const GAP_STEPS: f64 = 10.0;
/// unless the outline has fewer points than this: then it is a polygon, and its sides are meant.
const POLYGON_POINTS: usize = 60;
/// The sides of such a polygon are subdivided to about this many points in all.
const POLYGON_SAMPLES: f64 = 240.0;
/// The most points that filling in a tracer's straight runs may add.
const MAX_FILLED: f64 = 1e6;
/// An outline this many times longer than its box's diagonal is no curve but a scatter.
const SCATTERED: f64 = 20.0;
/// The least diagonal of an outline, in pixels.
const MIN_SIZE: f64 = 4.0;
/// Fewer visible points than this tell nothing of a view.
const MIN_POINTS: usize = 8;
/// A part that an occluder or the frame cut off counts from this fraction of the main part's area
/// on.
const MIN_PART: f64 = 0.01;
/// The main outline is thinned to this many points to test what lies inside it.
const COARSE_POINTS: usize = 1000;
/// About the nanoseconds that undoing a lens takes for one point.
const UNDISTORTION_WORK: usize = 500;
/// Noise is measured between points this many pixels apart, where a tracer's errors are
/// independent.
const NOISE_SPACING: f64 = 4.0;

/// A closed polygon with the object on its left.
pub(crate) struct Polygon(pub Buffer<OutlinePoint>);

/// The outlines of a view that are used, without the lens's distortion.
pub(super) struct Outline {
    pub polygons: Buffer<Polygon>,
    /// The number of outlines that do not count.
    pub left_out: usize,
    /// The greatest area among those and a mask's holes, as a fraction of the main outline's.
    pub largest_left_out: f64,
    /// Whether it follows the pixels of a mask.
    pub is_traced: bool,
    /// Whether the frame cuts the object.
    pub is_cut: bool,
    /// Whether anything else hides a part of it.
    pub is_occluded: bool,
}

pub(super) fn sides(points: &[OutlinePoint]) -> impl Iterator<Item = [OutlinePoint; 2]> + Clone {
    points.iter().zip(points.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

fn side_lengths(points: &[OutlinePoint]) -> impl Iterator<Item = f64> + Clone {
    sides(points).map(|[from, to]| (to.position - from.position).norm())
}

pub(super) fn area(points: &[OutlinePoint]) -> f64 {
    signed_area(points).abs()
}

pub(super) fn signed_area(points: &[OutlinePoint]) -> f64 {
    let origin = points.first().map_or(Vec2::ZERO, |point| point.position);
    0.5 * sides(points).map(|[a, b]| (a.position - origin).cross(b.position - origin)).sum::<f64>()
}

/// Whether a pixel lies on the left, top, right and bottom side of the frame.
pub(super) fn frame_sides(pixel: Vec2, frame: [u32; 2]) -> [bool; 4] {
    let [right, bottom] = [0, 1].map(|a| pixel[a] >= f64::from(frame[a]) - 1.0 - FRAME_MARGIN);
    [pixel[0] <= FRAME_MARGIN, pixel[1] <= FRAME_MARGIN, right, bottom]
}

pub(super) fn is_on_frame(pixel: Vec2, frame: [u32; 2]) -> bool {
    frame_sides(pixel, frame).contains(&true)
}

/// The pixel without the lens's distortion.
pub(super) fn undistorted(view: &View, pixel: Vec2, control: &mut Control<'_>) -> Result<Vec2> {
    control.counter(Stage::Search).add(UNDISTORTION_WORK)?;
    let [x, y] = pixel.0;
    let undistorted = view.camera.undistort([x, y]).map(Vec2::from);
    undistorted.ok_or_else(|| {
        error!(InvalidInput, "its lens cannot be undone at the pixel ({x:.1}, {y:.1})")
    })
}

/// Whether each step runs along a row, a column or a diagonal of whole pixels.
fn follows_pixels(points: &[OutlinePoint]) -> bool {
    sides(points).all(|[from, to]| {
        from.position.0.iter().all(|&c| c == libm::round(c)) && is_run(to.position - from.position)
    })
}

impl Polygon {
    fn new(given: &[OutlinePoint], frame: Option<[u32; 2]>) -> Result<Self> {
        Self::around(given, frame, false)
    }

    /// The border of a part of the object, or of a hole in it.
    pub(super) fn around(
        given: &[OutlinePoint],
        frame: Option<[u32; 2]>,
        is_hole: bool,
    ) -> Result<Self> {
        let mut points = Buffer::from_slice(given)?;
        if (signed_area(&points) < 0.0) != is_hole {
            points.reverse();
        }
        points.dedup_by(|next, kept| next.position == kept.position);
        if points.len() > 1 && points[0].position == points[points.len() - 1].position {
            points.pop();
        }
        let (is_traced, length) = (follows_pixels(&points), side_lengths(&points).sum::<f64>());
        let mut polygon = if is_traced && length <= MAX_FILLED {
            Self::subdivided(&points, &run_length, false)?
        } else if points.len() < POLYGON_POINTS {
            Self::subdivided(&points, &|step| step.norm() / length * POLYGON_SAMPLES, false)?
        } else {
            let gap = GAP_STEPS * median(side_lengths(&points))?;
            Self::subdivided(&points, &|step| if step.norm() > gap { 2.0 } else { 1.0 }, true)?
        };
        for point in &mut polygon.0 {
            point.hidden |= frame.is_some_and(|frame| is_on_frame(point.position, frame));
        }
        if is_traced {
            polygon.move_to_the_masks_edge()?;
        }
        Ok(polygon)
    }

    /// Cuts each side into as many pieces as `parts` gives for its vector.
    fn subdivided(
        points: &[OutlinePoint],
        parts: &dyn Fn(Vec2) -> f64,
        hide_new: bool,
    ) -> Fallible<Self> {
        let subdivided = sides(points).flat_map(|[from, to]| {
            let parts = libm::ceil(parts(to.position - from.position)).max(1.0);
            (0..parts as usize).map(move |part| OutlinePoint {
                position: from.position.lerp(to.position, part as f64 / parts),
                hidden: from.hidden && (part == 0 || to.hidden) || (part > 0 && hide_new),
            })
        });
        Buffer::collect(subdivided).map(Self)
    }

    /// A tracer gives the centres of a mask's outermost pixels. On average the edge lies half a
    /// pixel beyond them, along the axis that is nearer to the normal.
    fn move_to_the_masks_edge(&mut self) -> Fallible<()> {
        /// Steps to each side that average out the stairs.
        const HALF_WINDOW: usize = 3;
        let normals = Buffer::collect((0..self.0.len()).map(|i| self.outward(i, HALF_WINDOW)))?;
        for (point, normal) in self.0.iter_mut().zip(normals) {
            point.position = point.position + normal * (0.5 * normal[0].abs().max(normal[1].abs()));
        }
        Ok(())
    }

    fn at(&self, index: usize) -> &OutlinePoint {
        &self.0[index % self.0.len()]
    }

    /// The outward normal of the chord from `half_window` points before this one to as many after
    /// it.
    pub fn outward(&self, index: usize, half_window: usize) -> Vec2 {
        let half_window = half_window.min(self.0.len() / 3);
        Segment::new(
            self.at(index + self.0.len() - half_window).position,
            self.at(index + half_window).position,
        )
        .outward
    }

    pub fn length(&self) -> f64 {
        side_lengths(&self.0).sum()
    }

    /// Third differences across the curve, scaled to the noise of one point. They vanish on a
    /// parabola.
    fn third_differences(&self) -> impl Iterator<Item = f64> + Clone {
        /// The root of 1² + 3² + 3² + 1².
        const GAIN: f64 = 4.472_135_954_999_58;
        let lag = libm::ceil(NOISE_SPACING * self.0.len() as f64 / self.length()) as usize;
        let lag = lag.min(self.0.len()).max(1);
        (0..self.0.len()).filter_map(move |i| {
            let run = [0, 1, 2, 3].map(|k| self.at(i + k * lag));
            let [a, b, c, d] = run.map(|point| point.position);
            let across = Segment::new(a, d).outward.dot((c - b) * 3.0);
            run.iter().all(|point| !point.hidden).then_some(across.abs() / GAIN)
        })
    }
}

impl Outline {
    pub fn new(view: &View, control: &mut Control<'_>) -> Result<Self> {
        let main = main_outline(view)?;
        let mut polygons = Buffer::collect([Polygon::new(main, view.frame)?])?;
        let coarse = Buffer::collect(spread(main.len(), COARSE_POINTS).map(|i| main[i]))?;
        let inside = Region::new(&Buffer::collect(
            sides(&coarse).map(|side| side.map(|end| end.position)),
        )?)?;
        let mut largest_left_out = view.holes.iter().map(|hole| area(hole)).fold(0.0, f64::max);
        for other in view.outlines.iter().filter(|&other| !core::ptr::eq(&**other, main)) {
            if area(other) >= MIN_PART * area(main)
                && !other.iter().any(|p| inside.contains(p.position))
            {
                let part = Polygon::new(other, view.frame)?;
                if part.0.iter().any(|point| point.hidden) {
                    polygons.push(part)?;
                    continue;
                }
            }
            largest_left_out = largest_left_out.max(area(other));
        }
        let (mut is_cut, mut is_occluded) = (false, false);
        for point in polygons.iter_mut().flat_map(|polygon| &mut polygon.0) {
            let on_frame = view.frame.is_some_and(|frame| is_on_frame(point.position, frame));
            (is_cut, is_occluded) =
                (is_cut || on_frame, is_occluded || (point.hidden && !on_frame));
            point.position = undistorted(view, point.position, control)?;
        }
        // Marching squares puts a binary mask's edge halfway between pixels.
        let is_traced =
            main.iter().flat_map(|point| point.position.0).all(|c| 2.0 * c == libm::round(2.0 * c));
        let left_out = view.outlines.len() - polygons.len();
        let outline = Self {
            polygons,
            left_out,
            largest_left_out: largest_left_out / area(main),
            is_traced,
            is_cut,
            is_occluded,
        };
        if outline.points().filter(|point| !point.hidden).count() < MIN_POINTS {
            return Err(error!(InvalidInput, "all of its outline is hidden, or lies on the frame"));
        }
        Ok(outline)
    }

    pub fn points(&self) -> impl Iterator<Item = &OutlinePoint> + Clone {
        self.polygons.iter().flat_map(|polygon| &polygon.0)
    }
}

/// The variance of the white (uncorrelated) part of the noise, in squared pixels.
pub(super) fn white_variance(polygons: &[Polygon]) -> Fallible<f64> {
    let sizes = Buffer::collect(polygons.iter().flat_map(Polygon::third_differences))?;
    let deviation = robust_deviation(&sizes)?;
    Ok(deviation * deviation)
}

/// The centre of the bounding box, and the radius about it that holds the outline.
pub(super) fn bounding_circle<'a>(
    points: impl Iterator<Item = &'a OutlinePoint> + Clone,
) -> (Vec2, f64) {
    let [low, high] = bounding_box(points.clone().map(|point| point.position));
    let centre = low.lerp(high, 0.5);
    let squared = points.map(|point| (point.position - centre).norm_squared());
    (centre, sqrt(squared.fold(0.0, f64::max)))
}

/// The outline of the greatest area, if it is one.
pub(super) fn main_outline(view: &View) -> Result<&[OutlinePoint]> {
    let main = view.outlines.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
    let Some(main) = main.filter(|points| !points.is_empty()) else {
        return Err(error!(InvalidInput, "it has no outline: the mask is empty"));
    };
    check_main(main, view.frame)?;
    Ok(main)
}

fn check_main(points: &[OutlinePoint], frame: Option<[u32; 2]>) -> Result<()> {
    let [low, high] = bounding_box(points.iter().map(|point| point.position));
    let size = (high - low).norm();
    let sticks_out = |frame: &[u32; 2]| {
        (0..2).any(|a| low[a] < -1.0 - FRAME_MARGIN || high[a] > f64::from(frame[a]) + FRAME_MARGIN)
    };
    // Dense noisy points make a long outline too, but their steps are short.
    let is_scattered = side_lengths(points).sum::<f64>() > SCATTERED * size
        && median(side_lengths(points))? > size / SCATTERED;
    if points.len() < 3 || size < MIN_SIZE {
        Err(error!(
            InvalidInput,
            "its outline is too small: {} points within {size:.1} px",
            points.len()
        ))
    } else if is_scattered {
        Err(error!(InvalidInput, "the points of its outline are not in their order along it"))
    } else if let Some([width, height]) = frame.filter(sticks_out) {
        Err(error!(InvalidInput, "its outline leaves the frame of {width} × {height} pixels"))
    } else {
        Ok(())
    }
}
