//! The real cusps and nodes of a contour, found along its traced components and then polished.

use super::fold::Fold;
use super::paths::{FOLD_WORK, Path, subdivide};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::numeric::{Mat3, Vec3, sort_by, square};
use crate::vision::real_map::evaluator::MapEvaluator;

/// Squares along each face of the tracing grid. Ovals of the ramification curve smaller than a
/// square, about 0.005 rad, can be missed.
pub(crate) const CELLS: usize = 400;

/// Along one step the image moves, and its tangent line turns, by at most these angles. Chords then
/// cross where arcs do.
const LONGEST_MOVE: f64 = 0.01;
const LARGEST_TURN: f64 = 0.03;
/// Halvings of a step that reach the rounding of a cusp's position.
const BISECTIONS: usize = 40;
/// Source points that are closer than this angle are one: beside a cusp, two run together.
const SAME_SOURCE: f64 = 1e-4;
/// Newton's steps for a node. Many are cut to the longest, which keeps each point on its branch.
const NEWTON_STEPS: usize = 40;
const LONGEST_STEP: f64 = 0.01;
/// After a shorter step, the error is at rounding level.
const LAST_STEP: f64 = 1e-7;
/// The work of comparing two chords.
const CHORD_WORK: usize = 8;

/// The components, in steps short enough that chords cross where arcs do.
pub(crate) fn paths(
    map: &MapEvaluator,
    coarse: &[Path],
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Path>> {
    let too_long = |a: &Fold, b: &Fold| {
        let moved = (a.value.unit() - b.value.unit()).norm_squared();
        moved > square(LONGEST_MOVE) || line(a).cross(line(b)).norm_squared() > square(LARGEST_TURN)
    };
    subdivide(map, coarse, &too_long, counter)
}

/// The unit tangent line of the contour.
fn line(fold: &Fold) -> Vec3 {
    fold.image.line(fold.normal).unit()
}

/// The velocity of the image on the unit sphere, which is finite at infinity too.
fn velocity_on_sphere(map: &MapEvaluator, fold: &Fold) -> Vec3 {
    let (direction, change) =
        (fold.value.unit(), map.jet(fold.source).jacobian.apply(fold.tangent));
    (change - direction * change.dot(direction)) * (1.0 / fold.value.norm())
}

/// The points where the image turns back.
pub(crate) fn cusps(
    map: &MapEvaluator,
    paths: &[Path],
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Fold>> {
    let mut cusps = Buffer::new();
    for pair in paths.iter().flat_map(|path| path.windows(2)) {
        let (a, b) = (&pair[0], &pair[1]);
        counter.add(FOLD_WORK * map.size())?;
        let ahead = velocity_on_sphere(map, a);
        let turned = |fold: &Fold| velocity_on_sphere(map, fold).dot(ahead) < 0.0;
        if a.tangent.dot(b.tangent) > 0.0 && turned(b) {
            let (mut low, mut high, mut cusp) = (0.0, 1.0, *a);
            counter.add(BISECTIONS * FOLD_WORK * map.size())?;
            for _ in 0..BISECTIONS {
                let fraction = 0.5 * (low + high);
                cusp = a.between(map, b, fraction).unwrap_or(cusp);
                *(if turned(&cusp) { &mut high } else { &mut low }) = fraction;
            }
            cusps.push(cusp)?;
        }
    }
    Ok(cusps)
}

/// A step of a path, with its images on the unit sphere.
struct Chord<'a> {
    ends: &'a [Fold],
    images: [Vec3; 2],
    length: f64,
}

impl<'a> Chord<'a> {
    fn new(ends: &'a [Fold]) -> Self {
        let images = [ends[0].value.unit(), ends[1].value.unit()];
        Self { ends, images, length: (images[1] - images[0]).norm() }
    }

    /// Opposite images are one point, so chords are swept by the size of one coordinate.
    fn least_key(&self) -> f64 {
        self.images[0][0].abs() - self.length
    }

    fn most_key(&self) -> f64 {
        self.images[0][0].abs() + self.length
    }

    fn at(&self, map: &MapEvaluator, fraction: f64) -> Option<Fold> {
        self.ends[0].between(map, &self.ends[1], fraction)
    }
}

/// The points where two branches cross, each on one of its branches.
pub(crate) fn nodes(
    map: &MapEvaluator,
    paths: &[Path],
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Fold>> {
    let mut chords =
        Buffer::collect(paths.iter().flat_map(|path| path.windows(2)).map(Chord::new))?;
    counter.add(WorkCounter::PERIOD)?;
    sort_by(&mut chords, Chord::least_key)?;
    let mut found: Buffer<[Fold; 2]> = Buffer::new();
    for (i, first) in chords.iter().enumerate() {
        for second in
            chords[i + 1..].iter().take_while(|other| other.least_key() <= first.most_key())
        {
            counter.add(CHORD_WORK)?;
            let ([a, b], [c, d]) = (first.images, second.images);
            if a.cross(c).norm_squared() > square(first.length + second.length) {
                continue;
            }
            let fraction = |line: Vec3, from: Vec3, to: Vec3| {
                Some(line.dot(from) / line.dot(from - to)).filter(|s| (0.0..=1.0).contains(s))
            };
            let (Some(s), Some(t)) = (fraction(c.cross(d), a, b), fraction(a.cross(b), c, d))
            else {
                continue;
            };
            counter.add(NEWTON_STEPS * FOLD_WORK * map.size() + CHORD_WORK * found.len())?;
            let starts = first.at(map, s).zip(second.at(map, t));
            let Some(node) = starts.and_then(|(p, q)| polish(map, [p, q])) else { continue };
            if !found.iter().any(|old| node.iter().all(|p| old.iter().any(|q| coincide(p, q)))) {
                found.push(node)?;
            }
        }
    }
    Ok(Buffer::collect(found.iter().map(|node| node[0]))?)
}

fn coincide(a: &Fold, b: &Fold) -> bool {
    a.source.cross(b.source).norm() < SAME_SOURCE
}

/// Newton's method for two distinct points with one image. Chords also cross beside a cusp,
/// but there the two points run together.
fn polish(map: &MapEvaluator, [mut a, mut b]: [Fold; 2]) -> Option<[Fold; 2]> {
    for _ in 0..NEWTON_STEPS {
        let (from, to) = (a.value.unit(), b.value.unit());
        let side = from.dot(to).signum();
        let columns =
            Mat3([velocity_on_sphere(map, &a), velocity_on_sphere(map, &b) * -side, from]);
        let [s, t, _] = columns.inverse().combine(to * side - from).0;
        if coincide(&a, &b) || !(s.is_finite() && t.is_finite()) {
            return None;
        }
        (a, b) = (
            a.advanced(map, s.clamp(-LONGEST_STEP, LONGEST_STEP))?,
            b.advanced(map, t.clamp(-LONGEST_STEP, LONGEST_STEP))?,
        );
        if s.abs().max(t.abs()) < LAST_STEP {
            return Some([a, b]);
        }
    }
    None
}
