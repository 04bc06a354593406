//! Traces the real ramification curve by marching squares on three faces of a cube, which
//! together cover the projective plane.

use super::fold::Fold;
use super::model::Model;
use crate::control::Pulse;
use crate::memory::{Buffer, Fallible};
use crate::numeric::{Vec3, axpy, forms};
use crate::poly::Form;
use core::array::from_fn;

/// How often an arc between two grid lines may be halved.
const MAX_HALVINGS: usize = 30;

/// The most points that halving adds to one such arc.
const MAX_ADDED: usize = 1 << 14;

/// Halving stops once all paths together have this many points.
pub(super) const MAX_POINTS: usize = 1 << 18;

/// A middle lies within this share of the squared length of its arc from both ends. A true one has
/// a quarter, and more than this is no progress.
const MIDDLE_REACH: f64 = 0.8;
/// An arc with a smaller squared length is all rounding error.
const SHORTEST: f64 = 1e-15;
/// The squared cosine of 0.08 rad. Over a wider angle, the sag is no longer that of a parabola.
const WIDE_ANGLE: f64 = 0.9936;

/// The work of finding a point of the curve, for each coefficient of the map.
pub(super) const FOLD_WORK: usize = 16;

/// A path along the ramification curve. A whole component ends where it began, or opposite.
pub(super) type Path = Buffer<Fold>;

/// Where the curve crosses an edge of the grid. Crossings 2i and 2i + 1 share a cell.
#[derive(Clone, Copy)]
struct Crossing {
    /// Names the edge and its opposite, whichever face they are seen from.
    edge: u64,
    point: Vec3,
}

/// The components of the curve, found on a grid of `cells` squares a side. Arcs are halved
/// while `too_long` holds for their ends.
pub(super) fn trace(
    model: &Model,
    cells: usize,
    too_long: impl Fn(&Fold, &Fold) -> bool,
) -> Fallible<Buffer<Path>> {
    trace_with(model, cells, too_long, &mut Pulse::none())
}

/// As [`trace`], which `pulse` can cancel.
pub(super) fn trace_with(
    model: &Model,
    cells: usize,
    too_long: impl Fn(&Fold, &Fold) -> bool,
    pulse: &mut Pulse<'_>,
) -> Fallible<Buffer<Path>> {
    let determinant = forms::jacobian_determinant(model.forms())?;
    let mut crossings = Buffer::new();
    for face in 0..3 {
        march(&determinant, face, cells, &mut crossings)?;
        pulse.beat(cells * cells * determinant.degree())?;
    }
    let mut paths = Buffer::new();
    let mut path = Path::new();
    let mut pending = Buffer::new();
    let mut room = MAX_POINTS;
    for (point, last) in link(&crossings)? {
        let previous = path.last().map_or(point, |fold| fold.source);
        if let Some(fold) = Fold::near(model, point.facing(previous)) {
            pending.push(fold)?;
            let limit = room.min(path.len() + MAX_ADDED);
            while let Some(&next) = pending.last() {
                pulse.beat(FOLD_WORK * model.size())?;
                let halve = pending.len() <= MAX_HALVINGS && path.len() < limit;
                let middle = path.last().filter(|from| halve && too_long(from, &next));
                match middle.and_then(|from| midpoint(model, from, &next)) {
                    Some(middle) => pending.push(middle)?,
                    None => path.push(pending.pop().unwrap_or(next))?,
                }
            }
        }
        if last {
            orient(&mut path);
            room = room.saturating_sub(path.len());
            paths.push(core::mem::take(&mut path))?;
        }
    }
    Ok(paths)
}

/// The middle of an arc, unless Newton's method leaves it, as it can where two branches nearly meet.
fn midpoint(model: &Model, a: &Fold, b: &Fold) -> Option<Fold> {
    let limit = MIDDLE_REACH * (a.source - b.source).norm_squared();
    let inside = |m: &Fold| [a, b].iter().all(|end| (m.source - end.source).norm_squared() < limit);
    Fold::near(model, a.source + b.source).filter(|middle| limit > SHORTEST && inside(middle))
}

/// Turns each tangent the way that the path runs.
fn orient(path: &mut [Fold]) {
    for i in 0..path.len() {
        let (before, after) = (i.saturating_sub(1), (i + 1).min(path.len() - 1));
        path[i] = path[i].heading(path[after].source - path[before].source);
    }
}

fn march(
    form: &Form<f64>,
    face: usize,
    cells: usize,
    crossings: &mut Buffer<Crossing>,
) -> Fallible<()> {
    let (degree, side) = (form.degree(), cells + 1);
    let ticks = Buffer::collect((0..side).map(|i| (2 * i) as f64 / cells as f64 - 1.0))?;
    let place = |local: [usize; 3]| from_fn::<_, 3, _>(|a| local[(a + 3 - face) % 3]);
    // The coefficient of each power of the row coordinate, at every column.
    let mut by_power = Buffer::filled((degree + 1) * side, 0.0)?;
    for (power, values) in by_power.chunks_exact_mut(side).enumerate() {
        for k in (0..=degree - power).rev() {
            let c = form[place([degree - power - k, power, k])];
            values.iter_mut().zip(&ticks).for_each(|(value, tick)| *value = *value * tick + c);
        }
    }
    let (mut above, mut below) = (Buffer::filled(side, 0.0)?, Buffer::filled(side, 0.0)?);
    for i in 0..side {
        core::mem::swap(&mut above, &mut below);
        below.fill(0.0);
        by_power.chunks_exact(side).fold(1.0, |power, values| {
            axpy(&mut below, power, values);
            power * ticks[i]
        });
        for j in (0..cells).filter(|_| i > 0) {
            let values = [above[j], below[j], below[j + 1], above[j + 1]];
            let positive = values.map(|value| value > 0.0);
            if positive == [positive[0]; 4] {
                continue;
            }
            let corners = [(i - 1, j), (i, j), (i, j + 1), (i - 1, j + 1)];
            let corners = corners.map(|(i, j)| place([cells, i, j]));
            // With four crossings, the corners of the sign that loses the centre are cut off.
            let first = usize::from((values.iter().sum::<f64>() > 0.0) != positive[0]);
            for (a, b) in (first..first + 4).map(|k| (k % 4, (k + 1) % 4)) {
                if positive[a] != positive[b] {
                    let [from, to] = [a, b].map(|k| Vec3::from(corners[k].map(|i| ticks[i])));
                    let point = from.towards(to, values[a] / (values[a] - values[b]));
                    crossings
                        .push(Crossing { edge: edge(corners[a], corners[b], cells), point })?;
                }
            }
        }
    }
    Ok(())
}

fn edge(a: [usize; 3], b: [usize; 3], cells: usize) -> u64 {
    let pack = |middle: [usize; 3]| middle.iter().fold(0, |key, &x| key << 20 | x as u64);
    pack(from_fn(|i| a[i] + b[i])).min(pack(from_fn(|i| 2 * cells - a[i] - b[i])))
}

/// The crossings in their order along each component, with a flag on the last of each.
fn link(crossings: &[Crossing]) -> Fallible<Buffer<(Vec3, bool)>> {
    let mut by_edge = Buffer::collect(crossings.iter().map(|c| c.edge).zip(0usize..))?;
    by_edge.sort_unstable();
    let mut twins = Buffer::filled(crossings.len(), None)?;
    for pair in by_edge.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        (twins[pair[0].1], twins[pair[1].1]) = (Some(pair[1].1), Some(pair[0].1));
    }
    let mut visited = Buffer::filled(crossings.len() / 2, false)?;
    let mut points = Buffer::with_capacity(visited.len() + 8)?;
    // Rounding can leave a component open at the border of a face: begin at such ends.
    let ends = (0..crossings.len()).filter(|&i| twins[i].is_none());
    for start in ends.chain(0..crossings.len()) {
        let mut entry = Some(start).filter(|start| !visited[start / 2]);
        if entry.is_some() {
            points.push((crossings[start].point, false))?;
        }
        while let Some(i) = entry {
            visited[i / 2] = true;
            entry = twins[i ^ 1].filter(|next| !visited[next / 2]);
            points.push((crossings[i ^ 1].point, entry.is_none()))?;
        }
    }
    Ok(points)
}

/// About how far the contour strays from the chord between two near points.
pub(super) fn sag(a: &Fold, b: &Fold) -> f64 {
    let chord = (b.image - a.image).norm();
    let [from, to] = [a, b].map(|end| end.heading(b.source - a.source).velocity);
    if from.dot(to) < 0.0 {
        // A cusp lies between, and its tip sticks out.
        return 0.25 * (from.norm() + to.norm()) * (b.source - a.source).norm();
    }
    let bend = [a, b].map(|end| end.normal.dot(b.image - a.image).abs());
    0.25 * bend[0].max(bend[1]).min(chord)
}

/// Whether the images are a [`WIDE_ANGLE`] apart as seen from the origin. Near a point that
/// is almost a base point, a tiny arc of the source crosses the whole image.
pub(super) fn spans_wide_angle(a: &Fold, b: &Fold) -> bool {
    let product = a.value.dot(b.value);
    product < 0.0
        || product * product < WIDE_ANGLE * a.value.norm_squared() * b.value.norm_squared()
}
