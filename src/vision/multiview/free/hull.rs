//! The visual hull as the largest of the cones' distances, and where a ray passes through it.

use super::cone::{Cone, MIN_DEPTH};
use crate::control::{Interruptible, WorkCounter};
use crate::vision::numeric::{TINY, Vec2, Vec3, Vec4};

/// In units: how far before and behind the middle a ray is followed.
const HALF_DEPTH: f64 = 1.8;
/// In units. A ray that misses the hull by more counts as missing it by this much.
pub(super) const MAX_MISS: f64 = 1.0;
/// In cells: a ray may touch the object wherever it is this near to its least distance from the hull.
const NEAR: f64 = 0.35;
/// In cells. A view that puts a point this much too far away spares asking the others.
const LONG_STEP: f64 = 6.0;
/// In cells. Larger misses are measured only roughly.
const EXACT_MISS: f64 = 3.0;
/// A step is this fraction of the distance, which chamfers and perspective overstate.
const SAFE_STEP: f64 = 0.85;
/// About the nanoseconds that one cone's distance takes.
pub(super) const DISTANCE_WORK: usize = 12;

/// The line of sight through a point of a view.
#[derive(Clone, Copy)]
pub(super) struct Ray {
    pub view: usize,
    pub sample: Vec2,
    /// Its point nearest to the middle, and its unit direction.
    pub origin: Vec3,
    pub along: Vec3,
    /// Between these places it lies in the other views' hull, or nearest to that.
    pub span: [f64; 2],
    /// How far it stays from that hull, and the view that keeps it so far.
    pub miss: f64,
    pub blocker: usize,
    /// The place where it is taken to meet the object.
    pub place: f64,
}

impl Ray {
    /// A ray that is not traced yet.
    pub fn new(cones: &[Cone], view: usize, sample: Vec2) -> Self {
        let camera = &cones[view].camera;
        let (origin, along) = camera.ray(sample);
        let along = along.facing(camera.left.0[2]);
        let front = (MIN_DEPTH - camera.depth(origin)) / (camera.left.0[2].dot(along) + TINY);
        let span = [front.clamp(-HALF_DEPTH, HALF_DEPTH), HALF_DEPTH];
        Self { view, sample, origin, along, span, miss: 0.0, blocker: view, place: 0.0 }
    }

    #[inline(always)]
    pub fn at(&self, place: f64) -> Vec3 {
        self.origin + self.along * place
    }

    pub fn point(&self) -> Vec3 {
        self.at(self.place)
    }

    /// Keeps the part of the span that lies above the ground, and tells whether there is any.
    pub fn clip(&mut self, ground: Option<Vec4>) -> bool {
        let Some(plane) = ground else { return true };
        let heights = self.span.map(|place| plane.dot(self.at(place).extended(1.0)));
        let [from, to] = self.span;
        if let Some(below) = (0..2).find(|&end| heights[end] < 0.0 && heights[1 - end] >= 0.0) {
            self.span[below] = from + (to - from) * heights[0] / (heights[0] - heights[1]);
        }
        heights[0].max(heights[1]) >= 0.0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Hull<'a> {
    pub cones: &'a [Cone],
    /// The views that carve it.
    pub views: &'a [usize],
    /// The finest cell, in units.
    pub cell: f64,
}

impl Hull<'_> {
    /// The distance, or a lower bound on it that is above `enough`.
    pub fn distance(&self, point: Vec3, enough: f64) -> f64 {
        self.farthest(point, enough, usize::MAX, &mut 0)
    }

    /// The same without one view. The search starts at the position `first` among the views, and
    /// leaves there that of the farthest cone, which is likely to be the farthest from the next point.
    #[inline]
    pub fn farthest(&self, point: Vec3, enough: f64, without: usize, first: &mut usize) -> f64 {
        let (mut largest, mut i) = (-MAX_MISS, *first);
        for _ in self.views {
            if self.views[i] != without {
                let distance = self.cones[self.views[i]].distance(point);
                if distance > largest {
                    (largest, *first) = (distance, i);
                    if distance > enough {
                        break;
                    }
                }
            }
            i = if i + 1 < self.views.len() { i + 1 } else { 0 };
        }
        largest
    }

    /// Finds a new ray's miss, the place of that, and its span, by sphere tracing (Hart).
    pub fn trace(&self, ray: &mut Ray, counter: &WorkCounter<'_>) -> Interruptible<()> {
        let ([start, end], cell, line) = (ray.span, self.cell, *ray);
        let (mut first, mut steps) = (0, 0);
        let mut distance = |place: f64, level: f64| {
            steps += 1;
            let found =
                self.farthest(line.at(place), level + LONG_STEP * cell, line.view, &mut first);
            (found, self.views[first])
        };

        // Up to `entry` the ray stays too far from the hull, if it meets that later.
        let (mut place, mut entry) = (start, end);
        ray.miss = MAX_MISS;
        while place < end && ray.miss > 0.0 {
            let (found, blocker) = distance(place, ray.miss);
            if found < ray.miss {
                (ray.miss, ray.place, ray.blocker) = (found.max(0.0), place, blocker);
            }
            if found <= NEAR * cell {
                entry = entry.min(place);
            }
            place += (SAFE_STEP * found - ray.miss.min(EXACT_MISS * cell) - NEAR * cell).max(cell);
        }

        let level = ray.miss + NEAR * cell;
        let mut enter = |mut place: f64, direction: f64| {
            while (ray.place - place) * direction > 0.0 {
                let excess = distance(place, level).0 - level;
                if excess <= 0.0 {
                    return place;
                }
                place += direction * (SAFE_STEP * excess).max(cell);
            }
            ray.place
        };
        let from = if ray.miss > 0.0 { enter(start, 1.0) } else { entry };
        ray.span = [from, enter(end, -1.0)];
        counter.add(steps * self.views.len() * DISTANCE_WORK)
    }
}
