//! Finds the nearest of many segments that mostly follow one another.

use super::{TINY, Vec2};
use crate::memory::{Buffer, Fallible};

/// Segments that share a bounding box. Fewer means more boxes to test, and more means fewer that
/// can be skipped.
const SEGMENTS_PER_BOX: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: Vec2,
    pub along: Vec2,
    /// The unit normal on its right, where `along.perpendicular()` is its left.
    pub outward: Vec2,
    pub inverse_length: f64,
}

impl Segment {
    #[inline]
    pub fn new(from: Vec2, to: Vec2) -> Self {
        let along = to - from;
        let inverse_length = 1.0 / (along.norm() + super::sqrt(TINY));
        Self { from, along, outward: along.perpendicular() * -inverse_length, inverse_length }
    }

    /// How far along its line a step leads, as a fraction of the segment.
    #[inline]
    pub fn fraction_of(&self, step: Vec2) -> f64 {
        step.dot(self.along) * self.inverse_length * self.inverse_length
    }

    /// From the nearest point of the segment to `point`, and that point's fraction of the way.
    #[inline]
    pub fn offset(&self, point: Vec2) -> (Vec2, f64) {
        let fraction = self.fraction_of(point - self.from).clamp(0.0, 1.0);
        (point - self.from - self.along * fraction, fraction)
    }
}

#[derive(Clone, Copy, Debug)]
struct Bounds {
    centre: Vec2,
    half: Vec2,
}

impl Bounds {
    #[inline]
    fn distance_squared(&self, point: Vec2) -> f64 {
        let beyond = |a: usize| {
            let excess = (point[a] - self.centre[a]).abs() - self.half[a];
            0.5 * (excess + excess.abs())
        };
        Vec2::from([beyond(0), beyond(1)]).norm_squared()
    }
}

/// The corners of the least box around some points.
pub fn bounding_box(points: impl Iterator<Item = Vec2>) -> [Vec2; 2] {
    let empty = [[f64::INFINITY; 2].into(), [f64::NEG_INFINITY; 2].into()];
    points.fold(empty, |[low, high]: [Vec2; 2], point| {
        [
            [low[0].min(point[0]), low[1].min(point[1])].into(),
            [high[0].max(point[0]), high[1].max(point[1])].into(),
        ]
    })
}

#[derive(Debug)]
pub struct Segments {
    segments: Buffer<Segment>,
    bounds: Buffer<Bounds>,
}

impl Segments {
    pub fn new(segments: impl Iterator<Item = Segment>) -> Fallible<Self> {
        let segments = Buffer::collect(segments)?;
        let bounds = Buffer::collect(segments.chunks(SEGMENTS_PER_BOX).map(|run| {
            let [low, high] = bounding_box(run.iter().flat_map(|s| [s.from, s.from + s.along]));
            Bounds { centre: low.lerp(high, 0.5), half: (high - low) * 0.5 }
        }))?;
        Ok(Self { segments, bounds })
    }

    pub fn all(&self) -> &[Segment] {
        &self.segments
    }

    /// The segment with the least squared distance plus `penalty`, which is not negative. There
    /// is one at least. The search is quickest when it lies near `hint`.
    #[inline]
    pub fn nearest(&self, point: Vec2, hint: usize, penalty: impl Fn(&Segment) -> f64) -> usize {
        let mut best = (f64::INFINITY, hint);
        let search = |run: usize, best: &mut (f64, usize)| {
            for (i, segment) in
                self.segments[run * SEGMENTS_PER_BOX..].iter().take(SEGMENTS_PER_BOX).enumerate()
            {
                let cost = segment.offset(point).0.norm_squared() + penalty(segment);
                *best = if cost < best.0 { (cost, run * SEGMENTS_PER_BOX + i) } else { *best };
            }
        };
        search(hint / SEGMENTS_PER_BOX, &mut best);
        for (run, bounds) in self.bounds.iter().enumerate() {
            if bounds.distance_squared(point) < best.0 && run != hint / SEGMENTS_PER_BOX {
                search(run, &mut best);
            }
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::argmin;

    #[test]
    fn finds_what_trying_all_finds() {
        let random = &mut Random::new(2);
        let mut at = Vec2::ZERO;
        let walk = (0..100).map(|_| {
            let from = at;
            at = at + Vec2::random_unit(random);
            Segment::new(from, at)
        });
        let segments = Segments::new(walk).unwrap();
        let penalty = |segment: &Segment| segment.outward[0].abs();
        for hint in 0..100 {
            let point = Vec2::random_unit(random) * (0.1 * hint as f64);
            let cost =
                |segment: &Segment| segment.offset(point).0.norm_squared() + penalty(segment);
            let least = argmin(segments.all().iter().map(|segment| (cost(segment), ()))).unwrap().0;
            assert_eq!(cost(&segments.all()[segments.nearest(point, hint, penalty)]), least);
        }
    }
}
