//! A view as the fit sees it: in the scene's own units, with a bounded number of points.

use super::outline::{Outline, Polygon, is_on_frame};
use super::placement::Normalization;
use super::region::Region;
use super::view::{OutlinePoint, View};
use crate::memory::{Buffer, Fallible};
use crate::vision::camera::{Camera, Projection};
use crate::vision::numeric::{Segment, Segments, Vec2, spread};

/// More points than this add little to a fit, and cost time in every step.
const MAX_POINTS: usize = 600;
/// Normals come from chords that reach this many nominal pixels to each side, and two points at
/// least.
const NORMAL_HALF_WINDOW: f64 = 10.0;
/// Values of `hidden_ratio`. An occluder's shape is not known, so it gets a wide margin. The
/// frame's is known, and needs only a margin for rounding.
const OCCLUDER_RATIO: f64 = 2.0;
const FRAME_RATIO: f64 = 1.01;

/// A visible point of an outline.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub position: Vec2,
    pub outward: Vec2,
}

pub(crate) struct Silhouette {
    /// From the scene's units to nominal pixels, with depth 1 at the origin.
    pub projection: Projection,
    /// In order along the outline.
    pub targets: Buffer<Target>,
    /// The length of the visible outline.
    pub length: f64,
    region: Region,
    /// The sides of the region beyond which the object may go on.
    hidden_sides: Segments,
    /// A point outside the region may be hidden, unless it is more than this many times as far from
    /// the hidden sides as from the whole outline.
    hidden_ratio: f64,
    /// The frame, if it cuts the object, with what leads back to its pixels.
    cutting_frame: Option<([u32; 2], Camera, Normalization)>,
}

impl Silhouette {
    pub(super) fn new(
        view: &View,
        outline: &Outline,
        projection: Projection,
        normalization: Normalization,
    ) -> Fallible<Self> {
        let total = outline.points().count();
        let (mut targets, mut sides) = (Buffer::new(), Buffer::new());
        for polygon in &outline.polygons {
            let count = (polygon.0.len() * MAX_POINTS).div_ceil(total).max(3);
            add_polygon(polygon, count, normalization, &mut targets, &mut sides)?;
        }
        let ends = sides.iter().map(|side| side.map(|end| end.position));
        let of_kind = |is_hidden: bool| {
            let chosen =
                sides.iter().filter(move |[from, to]| (from.hidden || to.hidden) == is_hidden);
            chosen.map(|[from, to]| Segment::new(from.position, to.position))
        };
        Ok(Self {
            projection,
            targets,
            length: of_kind(false).map(|side| side.along.norm()).sum(),
            region: Region::new(&Buffer::collect(ends)?)?,
            hidden_sides: Segments::new(of_kind(true))?,
            hidden_ratio: if outline.is_occluded { OCCLUDER_RATIO } else { FRAME_RATIO },
            cutting_frame: view
                .frame
                .filter(|_| outline.is_cut)
                .map(|frame| (frame, view.camera, normalization)),
        })
    }

    /// The vector from the outline to a point, if the object is known not to be at that point.
    /// `hint` carries the nearest side from one call to the next.
    #[inline]
    pub fn offset_outside(&self, point: Vec2, hint: &mut usize) -> Option<Vec2> {
        let (side, offset) = self.region.nearest_side_if_outside(point, *hint)?;
        *hint = side;
        let is_out_of_sight =
            |(frame, camera, normalization): &([u32; 2], Camera, Normalization)| {
                is_on_frame(
                    camera
                        .distort((normalization.centre + point * (1.0 / normalization.factor)).0)
                        .into(),
                    *frame,
                )
            };
        let may_be_hidden = !self.hidden_sides.all().is_empty() && {
            let nearest = &self.hidden_sides.all()[self.hidden_sides.nearest(point, 0, |_| 0.0)];
            nearest.offset(point).0.norm() <= self.hidden_ratio * offset.norm()
        };
        (!may_be_hidden && !self.cutting_frame.as_ref().is_some_and(is_out_of_sight))
            .then_some(offset)
    }

    /// The points of the hidden stretches.
    pub fn hidden_points(&self) -> impl Iterator<Item = Vec2> + Clone {
        self.hidden_sides.all().iter().map(|side| side.from)
    }
}

/// Adds `count` evenly spread points of a polygon, and the sides between them.
fn add_polygon(
    polygon: &Polygon,
    count: usize,
    normalization: Normalization,
    targets: &mut Buffer<Target>,
    sides: &mut Buffer<[OutlinePoint; 2]>,
) -> Fallible<()> {
    let step = normalization.factor * polygon.length() / polygon.0.len() as f64;
    let half_window = ((NORMAL_HALF_WINDOW / step) as usize).max(2);
    let nominal = |i: usize| OutlinePoint {
        position: normalization.apply(polygon.0[i].position),
        ..polygon.0[i]
    };
    let chosen = Buffer::collect(spread(polygon.0.len(), count))?;
    for (&i, &next) in chosen.iter().zip(chosen.iter().cycle().skip(1)) {
        let (from, mut to) = (nominal(i), nominal(next));
        let skipped = (next + polygon.0.len() - i) % polygon.0.len();
        to.hidden |= (i..i + skipped).any(|k| polygon.0[k % polygon.0.len()].hidden);
        sides.push([from, to])?;
        if !from.hidden {
            targets.push(Target {
                position: from.position,
                outward: polygon.outward(i, half_window),
            })?;
        }
    }
    Ok(())
}
