//! The contour of a model near the samples, and the nearest point on it to each sample.

use crate::contour::fold::Fold;
use crate::contour::model::Model;
use crate::contour::prepare::{PIXEL, Target};
use crate::contour::trace::{sag, spans_wide_angle, trace};
use crate::memory::{Buffer, Fallible};
use crate::numeric::{Planar, sqrt, square};

/// Squares along each face of the tracing grid.
const CELLS: usize = 40;

/// Segments in one bounding disc.
const BLOCK: usize = 12;

/// No sample that could be matched lies further from the centre, squared.
const VIEW: f64 = 25.0;

/// Within this squared distance of the centre, where the samples are, the tolerance holds.
const AMONG_SAMPLES: f64 = 4.0;

/// The sag of a segment is an estimate, which this makes a bound.
const SAG_MARGIN: f64 = 1.5;

/// Keeps a chord of no length from dividing by zero.
const LEAST_SQUARED_CHORD: f64 = 1e-30;

/// Among segments whose lower bounds are all zero, this prefers the nearest.
const TIE_BREAK: f64 = 1e-6;

/// Keeps the place of a foot within its segment.
const LAST_SHARE: f64 = 0.999;

/// The contour between two neighbouring points.
pub(super) struct Segment {
    pub ends: [Fold; 2],
    /// How far the contour may stray from the chord.
    slack: f64,
}

pub(super) struct Outline<'a> {
    model: &'a Model,
    /// In their order along the contour.
    pub segments: Buffer<Segment>,
    /// The centre and radius of each block of segments.
    discs: Buffer<(Planar, f64)>,
}

/// Where a sample meets the contour.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub fold: Fold,
    /// The number of the segment, plus the share of it that lies before the foot.
    pub place: f64,
}

impl<'a> Outline<'a> {
    /// Follows the contour to within `tolerance` where it can be seen.
    pub fn new(model: &'a Model, tolerance: f64) -> Fallible<Self> {
        let in_view = |a: &Fold, b: &Fold, limit: f64| {
            a.image.norm_squared().min(b.image.norm_squared()) < limit
        };
        let too_long = |a: &Fold, b: &Fold| {
            spans_wide_angle(a, b) || in_view(a, b, AMONG_SAMPLES) && sag(a, b) > tolerance
        };
        let paths = trace(model, CELLS, too_long)?;
        let pairs = paths.iter().flat_map(|path| path.windows(2)).map(|pair| [pair[0], pair[1]]);
        let visible = pairs.filter(|[a, b]| a.value[2] * b.value[2] > 0.0 && in_view(a, b, VIEW));
        let segments = Buffer::collect(
            visible.map(|ends| Segment { ends, slack: SAG_MARGIN * sag(&ends[0], &ends[1]) }),
        )?;
        let discs = Buffer::collect(segments.chunks(BLOCK).map(|block| {
            let centre = block[block.len() / 2].ends[0].image;
            let reach = |s: &Segment| {
                sqrt(s.ends[0].distance_squared(centre).max(s.ends[1].distance_squared(centre)))
                    + s.slack
            };
            (centre, block.iter().map(reach).fold(0.0, f64::max))
        }))?;
        Ok(Self { model, segments, discs })
    }

    /// Among the points where the distance to `target` is locally least, the one that minimises
    /// distance² + (`weight` · sine of the angle between the normals)².
    pub fn foot(&self, target: &Target, weight: f64) -> Option<Foot> {
        let point = target.position;
        let penalty = |distance: f64, normal: Planar| {
            square(distance) + square(weight * normal.cross(target.normal))
        };
        // The best three by a lower bound, as two branches can be closer than chords tell apart.
        let mut shortlist = [(f64::INFINITY, 0usize, 0.0); 3];
        let mut bound = f64::INFINITY;
        let gap =
            |(centre, radius): &(Planar, f64)| (point - *centre).norm_squared() - square(*radius);
        let nearest = (0..self.discs.len()).fold((f64::INFINITY, 0), |best, i| {
            let gap = gap(&self.discs[i]);
            if gap < best.0 { (gap, i) } else { best }
        });
        for block in (nearest.1..self.discs.len()).chain(0..nearest.1) {
            let (centre, radius) = self.discs[block];
            if (point - centre).norm_squared() > square(radius + bound) {
                continue;
            }
            for (i, segment) in self.segments.iter().enumerate().skip(block * BLOCK).take(BLOCK) {
                let [a, b] = &segment.ends;
                let (before, after) =
                    ((point - a.image).dot(a.velocity), (point - b.image).dot(b.velocity));
                // Next to a cusp a minimum and a maximum can share a segment.
                if !(before >= 0.0 && after <= 0.0 || a.velocity.dot(b.velocity) < 0.0) {
                    continue;
                }
                let chord = b.image - a.image;
                let share = ((point - a.image).dot(chord)
                    / (chord.norm_squared() + LEAST_SQUARED_CHORD))
                    .clamp(0.0, 1.0);
                let distance = (point - a.image - chord * share).norm();
                let normal = a.normal.towards(b.normal.facing(a.normal), share);
                bound = bound.min(sqrt(penalty(distance + segment.slack, normal)));
                let least = penalty((distance - segment.slack).max(0.0), normal)
                    + TIE_BREAK * square(distance);
                if least < shortlist[2].0 {
                    shortlist[2] = (least, i, share);
                    shortlist.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                }
            }
        }
        let mut best: (f64, Option<Foot>) = (square(bound + PIXEL), None);
        for (least, i, share) in shortlist {
            if least >= best.0 {
                break;
            }
            let [a, b] = &self.segments[i].ends;
            let at_cusp = a.velocity.dot(b.velocity) < 0.0;
            let starts = if at_cusp {
                [Some(*a), Some(*b)]
            } else {
                [a.between(self.model, b, share).or(Some(*a)), None]
            };
            for fold in starts.into_iter().flatten().map(|start| start.slide(self.model, point)) {
                let cost = penalty(sqrt(fold.distance_squared(point)), fold.normal);
                if cost < best.0 || best.1.is_none() {
                    best = (cost, Some(Foot { fold, place: i as f64 + share.min(LAST_SHARE) }));
                }
            }
        }
        best.1
    }
}
