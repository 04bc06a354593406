//! Traces the real ramification curve: first where it crosses a grid, and then as finely as needed.

use super::fold::Fold;
use super::marching_squares::components;
use super::projection::folds_near;
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::forms;
use crate::vision::real_map::evaluator::MapEvaluator;

/// How often an arc between two grid lines may be halved.
const MAX_HALVINGS: usize = 30;

/// The most points that halving adds to one such arc.
const MAX_ADDED: usize = 1 << 14;

/// Halving stops once all paths together have this many points.
pub(crate) const MAX_POINTS: usize = 1 << 18;

/// A midpoint's squared distance from each end is below this fraction of the arc's squared length.
/// A true midpoint has a quarter, and one beyond this limit makes no progress.
const MAX_MIDPOINT_DISTANCE: f64 = 0.8;
/// An arc with a smaller squared length is all rounding error.
const SHORTEST: f64 = 1e-15;
/// The squared cosine of 0.08 rad. Over a wider angle, the sag is no longer that of a parabola.
const WIDE_ANGLE: f64 = 0.9936;

/// The work of finding a point of the curve, for each coefficient of the map.
pub(crate) const FOLD_WORK: usize = 16;

/// So many points are found between two additions to the work counter.
const BATCH: usize = 256;

/// A path along the ramification curve. A whole component ends where it began, or opposite.
pub(crate) type Path = Buffer<Fold>;

/// Tells from its ends whether an arc must be halved.
pub(crate) type TooLong<'a> = &'a dyn Fn(&Fold, &Fold) -> bool;

/// The components of the curve, found on a grid of `cells` squares a side.
pub(crate) fn trace(
    map: &MapEvaluator,
    cells: usize,
    too_long: TooLong<'_>,
) -> Fallible<Buffer<Path>> {
    unobserved(|counter| subdivide(map, &on_grid(map, cells, counter)?, too_long, counter))
}

/// The points where each component crosses such a grid.
pub(crate) fn on_grid(
    map: &MapEvaluator,
    cells: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Path>> {
    let mut paths = Buffer::new();
    for points in &components(&forms::jacobian_determinant(map.forms())?, cells, counter)? {
        let mut path = Path::with_capacity(points.len())?;
        for batch in points.chunks(BATCH) {
            counter.add(batch.len() * FOLD_WORK * map.size())?;
            path.extend(folds_near(map, batch)?.iter().flatten().copied())?;
        }
        paths.push(path)?;
    }
    Ok(paths)
}

/// The same paths with arcs halved until none is too long, and with tangents that point ahead.
pub(crate) fn subdivide(
    map: &MapEvaluator,
    coarse: &[Path],
    too_long: TooLong<'_>,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Path>> {
    let (mut paths, mut pending, mut remaining) = (Buffer::new(), Buffer::new(), MAX_POINTS);
    for folds in coarse {
        let mut path = Path::with_capacity(2 * folds.len())?;
        for fold in folds {
            let limit = remaining.min(path.len() + MAX_ADDED);
            loop {
                counter.add(FOLD_WORK * map.size())?;
                let next = pending.last().unwrap_or(fold);
                let halve = pending.len() < MAX_HALVINGS && path.len() < limit;
                let from = path.last().filter(|from| halve && too_long(from, next));
                if let Some(middle) = from.and_then(|from| midpoint(map, from, next)) {
                    pending.push(middle)?;
                    continue;
                }
                path.push(*next)?;
                if pending.pop().is_none() {
                    break;
                }
            }
        }
        orient(&mut path);
        remaining = remaining.saturating_sub(path.len());
        paths.push(path)?;
    }
    Ok(paths)
}

/// The middle of an arc, unless Newton's method leaves it, as it can where two branches nearly meet.
fn midpoint(map: &MapEvaluator, a: &Fold, b: &Fold) -> Option<Fold> {
    let limit = MAX_MIDPOINT_DISTANCE * (a.source - b.source).norm_squared();
    let inside = |m: &Fold| [a, b].iter().all(|end| (m.source - end.source).norm_squared() < limit);
    Fold::near(map, a.source + b.source).filter(|middle| limit > SHORTEST && inside(middle))
}

/// Turns each tangent the way that the path runs.
fn orient(path: &mut [Fold]) {
    for i in 0..path.len() {
        let (before, after) = (i.saturating_sub(1), (i + 1).min(path.len() - 1));
        path[i] = path[i].oriented(path[after].source - path[before].source);
    }
}

/// About how far the contour strays from the chord between two near points.
pub(crate) fn sag(a: &Fold, b: &Fold) -> f64 {
    let chord = (b.image - a.image).norm();
    let ahead = |end: &Fold| end.velocity * end.tangent.dot(b.source - a.source).signum();
    let (from, to) = (ahead(a), ahead(b));
    if from.dot(to) < 0.0 {
        // A cusp lies between, and its tip sticks out.
        return 0.25 * (from.norm() + to.norm()) * (b.source - a.source).norm();
    }
    let bend = |end: &Fold| end.normal.dot(b.image - a.image).abs();
    0.25 * bend(a).max(bend(b)).min(chord)
}

/// Whether the images are a [`WIDE_ANGLE`] apart as seen from the origin. Near a point that
/// is almost a base point, a tiny arc of the source crosses the whole image.
pub(crate) fn spans_wide_angle(a: &Fold, b: &Fold) -> bool {
    let product = a.value.dot(b.value);
    product < 0.0
        || product * product < WIDE_ANGLE * a.value.norm_squared() * b.value.norm_squared()
}

/// Whether the images lie on one side of the line at infinity.
pub(crate) fn stays_finite(a: &Fold, b: &Fold) -> bool {
    a.value[2] * b.value[2] > 0.0
}
