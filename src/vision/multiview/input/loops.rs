//! All the parts, holes and occluders of one view, without specks and without the lens's distortion.

use super::outline::{
    Polygon, area, bounding_circle, frame_sides, main_outline, sides, signed_area, undistorted,
    white_variance,
};
use super::region::crosses_row_beside;
use super::view::{OutlinePoint, View};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::Vec2;

/// A part or a hole with less than this fraction of the largest part's area is a flaw of the mask.
/// It is about three cells wide at the default resolution.
const MIN_LOOP: f64 = 0.0015;
/// Only parts from this fraction of that area on tell where the object is.
const MIN_PLACED: f64 = 0.03;
/// About the nanoseconds that testing a point against a side takes.
const CROSSING_WORK: usize = 4;

pub(crate) struct Loops {
    /// The object lies within an odd number of these,
    pub object: Buffer<Polygon>,
    /// and may go on within an odd number of these.
    pub occluders: Buffer<Polygon>,
    /// The points of both on the left, top, right and bottom side of the frame.
    pub cuts: [Buffer<Vec2>; 4],
    /// Whether stretches are hidden by something whose shape is not known.
    pub has_marks: bool,
    /// A circle about the object: its centre and its radius.
    pub circle: (Vec2, f64),
    /// The object's area, and the variance of the white part of the noise, in squared pixels.
    pub area: f64,
    pub variance: f64,
}

impl Loops {
    pub fn new(view: &View, control: &mut Control<'_>) -> Result<Self> {
        let least = MIN_LOOP * area(main_outline(view)?);
        let outlines =
            Buffer::collect(view.outlines.iter().filter(|points| area(points) >= least))?;
        let (mut object, mut occluders) = (Buffer::new(), Buffer::new());
        for (i, points) in outlines.iter().enumerate() {
            // A mask tells its holes apart. The caller's outlines do so only by their nesting.
            let mut is_hole = false;
            for (_, other) in outlines.iter().enumerate().filter(|other| other.0 != i) {
                control.counter(Stage::Search).add(CROSSING_WORK * other.len())?;
                is_hole ^= view.holes.is_empty() && surrounds(other, points);
            }
            object.push(Polygon::around(points, view.frame, is_hole)?)?;
        }
        for points in view.holes.iter().filter(|points| area(points) >= least) {
            object.push(Polygon::around(points, view.frame, true)?)?;
        }
        for points in &view.occluders {
            occluders.push(Polygon::around(points, view.frame, false)?)?;
        }

        let (mut cuts, mut has_marks) = ([const { Buffer::new() }; 4], false);
        for point in object.iter_mut().chain(&mut occluders).flat_map(|polygon| &mut polygon.0) {
            let on_frame =
                view.frame.map_or([false; 4], |frame| frame_sides(point.position, frame));
            has_marks |= point.hidden && !on_frame.contains(&true) && !view.has_occluder();
            point.position = undistorted(view, point.position, control)?;
            for (cut, _) in cuts.iter_mut().zip(on_frame).filter(|side| side.1) {
                cut.push(point.position)?;
            }
        }
        let largest = object.iter().map(|polygon| area(&polygon.0)).fold(0.0, f64::max);
        let large = object.iter().filter(|polygon| area(&polygon.0) >= MIN_PLACED * largest);
        Ok(Self {
            circle: bounding_circle(large.flat_map(|polygon| &polygon.0)),
            area: object.iter().map(|polygon| signed_area(&polygon.0)).sum::<f64>().abs(),
            variance: white_variance(&object)?,
            object,
            occluders,
            cuts,
            has_marks,
        })
    }
}

/// Loops do not cross, but a hole's border may touch its part's. So most of a few points decide.
fn surrounds(outer: &[OutlinePoint], inner: &[OutlinePoint]) -> bool {
    let is_inside = |point: &&OutlinePoint| {
        let crosses = |side: [OutlinePoint; 2]| {
            crosses_row_beside(side.map(|end| end.position), point.position)
        };
        sides(outer).fold(false, |inside, side| inside ^ crosses(side))
    };
    inner.iter().step_by(inner.len().div_ceil(3).max(1)).filter(is_inside).count() >= 2
}
