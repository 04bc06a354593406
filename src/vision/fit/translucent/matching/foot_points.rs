//! The contour of a map near the samples, and the nearest point on it to each sample.

use super::chords::{Candidate, Chord, candidates};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::OrientedPoint;
use crate::vision::numeric::{Vec2, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::tracing::fold::Fold;
use crate::vision::real_map::tracing::paths::{Path, sag, spans_wide_angle, stays_finite, trace};
use crate::vision::real_map::tracing::projection::foot_points;

/// No sample that could be matched lies further from the centre, squared.
const VIEW: f64 = 25.0;

/// Within this squared distance of the centre, where the samples are, the tolerance holds.
const AMONG_SAMPLES: f64 = 4.0;

/// Keeps the parameter of a foot point within its segment.
const LAST_FRACTION: f64 = 0.999;

pub struct TracedContour<'a> {
    map: &'a MapEvaluator,
    paths: Buffer<Path>,
}

/// The foot point of a sample on the contour.
#[derive(Clone, Copy)]
pub struct Foot {
    pub fold: Fold,
    /// The number of the segment, plus the fraction of it that lies before the foot.
    pub parameter: f64,
}

/// The contour between two neighbouring points.
#[derive(Clone, Copy)]
pub struct Segment {
    pub middle: Vec2,
    pub length: f64,
}

fn in_view(a: &Fold, b: &Fold, limit: f64) -> bool {
    a.image.norm_squared().min(b.image.norm_squared()) < limit
}

impl<'a> TracedContour<'a> {
    /// Follows the contour to within `tolerance` where it can be seen, from a grid of `cells`
    /// squares.
    pub fn new(map: &'a MapEvaluator, cells: usize, tolerance: f64) -> Fallible<Self> {
        let too_long = |a: &Fold, b: &Fold| {
            spans_wide_angle(a, b) || in_view(a, b, AMONG_SAMPLES) && sag(a, b) > tolerance
        };
        Ok(Self { map, paths: trace(map, cells, &too_long)? })
    }

    /// Those that can be seen, in their order along the contour.
    fn chords(&self) -> Fallible<Buffer<Chord<'_>>> {
        let mut chords = Buffer::with_capacity(self.paths.iter().map(|path| path.len()).sum())?;
        for path in &self.paths {
            for (from, to) in path.iter().zip(path.iter().skip(1)) {
                if stays_finite(from, to) && in_view(from, to, VIEW) {
                    chords.push(Chord { from, to })?;
                }
            }
        }
        Ok(chords)
    }

    pub fn segments(&self) -> Fallible<Buffer<Segment>> {
        Buffer::collect(self.chords()?.iter().map(|Chord { from, to }| Segment {
            middle: from.image.lerp(to.image, 0.5),
            length: (to.image - from.image).norm(),
        }))
    }

    /// For each target, among the points where the distance to it is locally least, the one that
    /// minimises distance² + (`weight` · sine of the angle between the normals)², to about
    /// `precision`.
    pub fn feet(
        &self,
        targets: &[OrientedPoint],
        weight: f64,
        precision: f64,
    ) -> Fallible<Buffer<Option<Foot>>> {
        let chords = self.chords()?;
        let mut plain = candidates(&chords, targets, weight)?;
        let mut feet = Buffer::filled(targets.len(), None)?;
        let mut offer = |candidate: &Candidate, fold: Fold| {
            let (target, foot) = (&targets[candidate.target], &mut feet[candidate.target]);
            let cost = |fold: &Fold| {
                fold.distance_squared(target.position)
                    + square(weight * fold.normal.cross(target.normal))
            };
            if foot.as_ref().is_none_or(|foot: &Foot| cost(&fold) < cost(&foot.fold)) {
                let parameter = candidate.chord as f64 + candidate.fraction.min(LAST_FRACTION);
                *foot = Some(Foot { fold, parameter });
            }
        };
        // Either side of a cusp may hold the foot, and only safeguarded steps stay on their side.
        for candidate in plain.iter().filter(|candidate| chords[candidate.chord].has_cusp()) {
            let Chord { from, to } = chords[candidate.chord];
            for end in [from, to] {
                offer(candidate, end.slide(self.map, targets[candidate.target].position));
            }
        }
        plain.retain(|candidate| !chords[candidate.chord].has_cusp());
        let starts = Buffer::collect(plain.iter().map(|candidate| {
            let Chord { from, to } = chords[candidate.chord];
            from.source.lerp(to.source, candidate.fraction)
        }))?;
        let positions =
            Buffer::collect(plain.iter().map(|candidate| targets[candidate.target].position))?;
        for (candidate, fold) in
            plain.iter().zip(&foot_points(self.map, &starts, &positions, precision)?)
        {
            offer(candidate, fold.unwrap_or(*chords[candidate.chord].from));
        }
        Ok(feet)
    }
}
