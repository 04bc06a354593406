//! A view as the fit sees it: in the scene's own units, with a bounded number of points.

use super::outline::{Loop, Outline, is_on_frame};
use super::region::Region;
use super::view::{OutlinePoint, View};
use crate::memory::{Buffer, Fallible};
use crate::vision::camera::{Camera, Projection};
use crate::vision::numeric::{Segment, Segments, Vec2, spread};

/// More points than this add little to a fit, and cost time in every step.
const MOST_POINTS: usize = 600;
/// Normals come from chords that reach this many nominal pixels to each side, and two points at least.
const NORMAL_REACH: f64 = 10.0;
/// An occluder's own shape is not known, so it gets a wide berth. The frame's is, and needs only a
/// margin for rounding.
const OCCLUDER_SHADOW: f64 = 2.0;
const FRAME_SHADOW: f64 = 1.01;

/// A visible point of an outline.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub position: Vec2,
    pub outward: Vec2,
}

/// The change from a picture's pixels to nominal ones.
#[derive(Clone, Copy)]
pub(super) struct Zoom {
    pub centre: Vec2,
    pub factor: f64,
}

pub(super) struct Silhouette {
    /// From the scene's units to nominal pixels, with depth 1 at the origin.
    pub projection: Projection,
    /// In order along the outline.
    pub targets: Buffer<Target>,
    /// The length of the visible outline.
    pub length: f64,
    region: Region,
    /// The sides of the region beyond which the object may go on.
    open: Segments,
    /// A point may lie beyond them unless they are this many times as far away as the outline.
    shadow: f64,
    /// The frame, if it cuts the object, with what leads back to its pixels.
    cut: Option<([u32; 2], Camera, Zoom)>,
}

impl Silhouette {
    pub fn new(
        view: &View,
        outline: &Outline,
        projection: Projection,
        zoom: Zoom,
    ) -> Fallible<Self> {
        let total = outline.points().count();
        let (mut targets, mut sides) = (Buffer::new(), Buffer::new());
        for closed in &outline.loops {
            let count = (closed.0.len() * MOST_POINTS).div_ceil(total).max(3);
            add_loop(closed, count, zoom, &mut targets, &mut sides)?;
        }
        let ends = sides.iter().map(|side| side.map(|end| end.position));
        let of_kind = |is_open: bool| {
            let chosen =
                sides.iter().filter(move |[from, to]| (from.hidden || to.hidden) == is_open);
            chosen.map(|[from, to]| Segment::new(from.position, to.position))
        };
        Ok(Self {
            projection,
            targets,
            length: of_kind(false).map(|side| side.along.norm()).sum(),
            region: Region::new(ends)?,
            open: Segments::new(of_kind(true))?,
            shadow: if outline.is_occluded { OCCLUDER_SHADOW } else { FRAME_SHADOW },
            cut: view.frame.filter(|_| outline.is_cut).map(|frame| (frame, view.camera, zoom)),
        })
    }

    /// The way from the outline to a point where the object is known not to be. `hint` carries the
    /// place along the outline from one call to the next.
    #[inline]
    pub fn excess(&self, point: Vec2, hint: &mut usize) -> Option<Vec2> {
        let (side, offset) = self.region.beyond(point, *hint)?;
        *hint = side;
        let is_out_of_sight = |(frame, camera, zoom): &([u32; 2], Camera, Zoom)| {
            is_on_frame(
                camera.distort((zoom.centre + point * (1.0 / zoom.factor)).0).into(),
                *frame,
            )
        };
        let may_be_hidden = !self.open.all().is_empty() && {
            let nearest = &self.open.all()[self.open.nearest(point, 0, |_| 0.0)];
            nearest.offset(point).0.norm() <= self.shadow * offset.norm()
        };
        (!may_be_hidden && !self.cut.as_ref().is_some_and(is_out_of_sight)).then_some(offset)
    }

    /// The points of the hidden stretches.
    pub fn hidden_points(&self) -> impl Iterator<Item = Vec2> + Clone {
        self.open.all().iter().map(|side| side.from)
    }
}

/// Adds `count` evenly spread points of a loop, and the sides between them.
fn add_loop(
    closed: &Loop,
    count: usize,
    zoom: Zoom,
    targets: &mut Buffer<Target>,
    sides: &mut Buffer<[OutlinePoint; 2]>,
) -> Fallible<()> {
    let step = zoom.factor * closed.length() / closed.0.len() as f64;
    let reach = ((NORMAL_REACH / step) as usize).max(2);
    let nominal = |i: usize| OutlinePoint {
        position: (closed.0[i].position - zoom.centre) * zoom.factor,
        ..closed.0[i]
    };
    let chosen = Buffer::collect(spread(closed.0.len(), count))?;
    for (&i, &next) in chosen.iter().zip(chosen.iter().cycle().skip(1)) {
        let (from, mut to) = (nominal(i), nominal(next));
        let skipped = (next + closed.0.len() - i) % closed.0.len();
        to.hidden |= (i..i + skipped).any(|k| closed.0[k % closed.0.len()].hidden);
        sides.push([from, to])?;
        if !from.hidden {
            targets.push(Target { position: from.position, outward: closed.outward(i, reach) })?;
        }
    }
    Ok(())
}
