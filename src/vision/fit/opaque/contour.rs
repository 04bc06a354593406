//! Evenly spaced samples of the curves that a map draws: its fold and, for a patch, its sides.
//!
//! One picture does not tell which sheet is in front. But the outline is in front of nothing, so
//! it must show, while a curve within it may or may not.

use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Mat3, TINY, Vec2, Vec3};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::jacobian::MapJacobian;
use crate::vision::real_map::tracing::fold::Fold;
use crate::vision::real_map::tracing::paths::trace;
use crate::vision::real_map::tracing::projection::folds_near;

/// Squares along each face of the tracing grid, for each degree. One is added, which keeps the
/// sides of the triangle off the grid.
const CELLS_PER_DEGREE: usize = 6;

/// The fold is traced in chords of at most this many steps, and a side in so many chords.
const CHORD_STEPS: f64 = 3.0;
const SIDE_CHORDS: usize = 16;

/// A map that draws more than this many pixels of curve has diverged.
const LONGEST: f64 = 20_000.0;

/// Chords stray from their curves by about this many pixels. A sample no deeper is on the outline.
const OUTLINE_INSET: f64 = 0.15;

/// An edge detector sees one edge where a curve runs this close within the outline.
const MERGED_INSET: f64 = 2.0;

/// The way out is sought along the normal, and at this tangent of an angle to each side of it.
const SLANT: f64 = 1.2;

/// Samples in one bounding disc.
const BLOCK: usize = 10;

/// A point of the fold or of a side.
#[derive(Clone, Copy)]
pub struct ContourSample {
    pub source: Vec3,
    /// For a side, its direction in the source.
    pub side: Option<Vec3>,
    pub image: Vec2,
    /// A unit vector. On the outline it points out.
    pub normal: Vec2,
    /// The last form at `source`.
    denominator: f64,
    /// The length of curve that it stands for.
    pub length: f64,
    /// How far within the outline it lies.
    inset: f64,
    /// Whether it follows the sample before it on one curve.
    pub joined: bool,
}

impl ContourSample {
    fn new(source: Vec3, side: Option<Vec3>, value: Vec3, normal: Vec2) -> Option<Self> {
        let (image, denominator) = (value.affine(), value[2]);
        let sample = Self {
            source,
            side,
            image,
            normal,
            denominator,
            length: 0.0,
            inset: 0.0,
            joined: false,
        };
        image.is_finite().then_some(sample)
    }

    /// The samples near some source points: on the side with the given direction, or else on the
    /// fold.
    fn near(map: &MapEvaluator, places: &[(Vec3, Option<Vec3>)]) -> Fallible<Buffer<Option<Self>>> {
        let of_fold = places.iter().filter(|(_, side)| side.is_none()).map(|place| place.0);
        let mut folds = folds_near(map, &Buffer::collect(of_fold)?)?.into_iter();
        Buffer::collect(places.iter().map(|&(source, side)| {
            let Some(direction) = side else {
                let fold = folds.next()??;
                return Self::new(fold.source, None, fold.value, fold.normal);
            };
            let jet = map.jet(source);
            let line = jet.value.cross(jet.jacobian.apply(direction));
            Self::new(source, side, jet.value, Vec2::from([line[0], line[1]]).unit())
        }))
    }

    /// The same samples of a map nearby.
    pub fn moved_to(samples: &[Self], map: &MapEvaluator) -> Fallible<Buffer<Option<Self>>> {
        let mut moved = Self::near(
            map,
            &Buffer::collect(samples.iter().map(|sample| (sample.source, sample.side)))?,
        )?;
        for (new, old) in moved.iter_mut().zip(samples) {
            if let Some(new) = new {
                (new.length, new.inset, new.joined) = (old.length, old.inset, old.joined);
                new.normal = new.normal.facing(old.normal);
            }
        }
        Ok(moved)
    }

    pub fn is_outline(&self) -> bool {
        self.inset <= OUTLINE_INSET
    }

    /// Whether it can have an edge of its own.
    pub fn is_resolvable(&self) -> bool {
        self.is_outline() || self.inset > MERGED_INSET
    }
}

impl MapJacobian {
    /// The derivative of a sample's image along `direction`. For the normal it is also that of the
    /// fold, since the fold's own drift in the source moves the image along the curve.
    #[inline]
    pub fn of_sample(&mut self, sample: &ContourSample, direction: Vec2) -> &[f64] {
        self.of_line(sample.source, sample.image.line(direction) * (1.0 / sample.denominator))
    }
}

/// Samples about `step` pixels apart, curve after curve. There are none if the map has diverged.
pub fn sample_contour(
    map: &MapEvaluator,
    is_patch: bool,
    step: f64,
) -> Fallible<Buffer<ContourSample>> {
    let mut samples = Buffer::new();
    let mut curves = folds(map, is_patch, step)?;
    for corner in (0..3).filter(|_| is_patch) {
        let [from, to] = [corner, (corner + 1) % 3].map(|k| Mat3::IDENTITY.0[k]);
        let sources = (0..=SIDE_CHORDS).map(|i| from.lerp(to, i as f64 / SIDE_CHORDS as f64));
        let points = Buffer::collect(sources.map(|p| (p, map.jet(p).value.affine())))?;
        curves.push(Curve { side: Some(to - from), points })?;
    }
    if curves.iter().map(Curve::length).sum::<f64>() < LONGEST {
        curves.iter().try_for_each(|curve| curve.add_samples(map, step, &mut samples))?;
    }
    find_outline(&mut samples)?;
    Ok(samples)
}

/// A polyline of source points with their images.
struct Curve {
    side: Option<Vec3>,
    points: Buffer<(Vec3, Vec2)>,
}

impl Curve {
    fn chords(&self) -> impl Iterator<Item = f64> {
        self.points.windows(2).map(|pair| (pair[1].1 - pair[0].1).norm())
    }

    fn length(&self) -> f64 {
        self.chords().sum()
    }

    /// Adds samples at both ends and evenly between.
    fn add_samples(
        &self,
        map: &MapEvaluator,
        step: f64,
        samples: &mut Buffer<ContourSample>,
    ) -> Fallible<()> {
        let (first, length) = (samples.len(), self.length());
        let count = (length / step) as usize + 1;
        let (mut places, mut travelled) = (Buffer::with_capacity(count + 1)?, 0.0);
        for (i, chord) in self.chords().enumerate() {
            let ahead = |placed: usize| length * placed as f64 / count as f64 - travelled;
            while places.len() <= count
                && (ahead(places.len()) <= chord || i + 2 == self.points.len())
            {
                let fraction = (ahead(places.len()) / (chord + TINY)).min(1.0);
                let source = self.points[i].0.lerp(self.points[i + 1].0, fraction);
                places.push((source, self.side))?;
            }
            travelled += chord;
        }
        samples.extend(ContourSample::near(map, &places)?.iter().flatten().copied())?;
        for i in first + 1..samples.len() {
            let half = 0.5 * (samples[i].image - samples[i - 1].image).norm().min(2.0 * step);
            samples[i - 1].length += half;
            (samples[i].length, samples[i].joined) = (half, true);
        }
        Ok(())
    }
}

/// The pieces of the fold that lie in the domain.
fn folds(map: &MapEvaluator, is_patch: bool, step: f64) -> Fallible<Buffer<Curve>> {
    let margin = |fold: &Fold| match is_patch {
        true => fold.source.facing([1.0; 3].into()).0.into_iter().fold(1.0, f64::min),
        false => 1.0,
    };
    let too_long = |a: &Fold, b: &Fold| {
        let chord = (a.image - b.image).norm();
        margin(a).max(margin(b)) >= 0.0 && (CHORD_STEPS * step..LONGEST).contains(&chord)
    };
    let mut curves = Buffer::new();
    for path in &trace(map, CELLS_PER_DEGREE * map.degree() + 1, &too_long)? {
        let mut points = Buffer::new();
        for (i, fold) in path.iter().enumerate() {
            let (before, inside) = (&path[i.saturating_sub(1)], margin(fold) >= 0.0);
            if inside != (margin(before) >= 0.0) {
                let fraction = margin(before) / (margin(before) - margin(fold));
                let border = before.source.lerp(fold.source, fraction);
                points.push((border, map.jet(border).value.affine()))?;
            }
            if inside {
                points.push((fold.source, fold.image))?;
            }
            if (!inside || i + 1 == path.len()) && !points.is_empty() {
                curves.push(Curve { side: None, points: core::mem::take(&mut points) })?;
            }
        }
    }
    Ok(curves)
}

/// Gives each sample its inset: the shortest distance, along a few rays, to beyond the last curve.
fn find_outline(samples: &mut [ContourSample]) -> Fallible<()> {
    let blocks =
        Buffer::collect((0..samples.len()).step_by(BLOCK).map(|first| Block::new(samples, first)))?;
    for i in 0..samples.len() {
        let normal = samples[i].normal;
        let mut best = (f64::INFINITY, normal);
        for slant in [0.0, SLANT, -SLANT] {
            let direction = (normal + normal.perpendicular() * slant).unit();
            let [behind, ahead] = last_crossings(samples, &blocks, i, direction);
            let inset = behind.min(ahead) * direction.dot(normal);
            // A slanting ray can show that a sample in a concavity is on the outline, but it
            // measures no inset.
            if slant == 0.0 || inset <= OUTLINE_INSET {
                best = (inset, if ahead <= behind { normal } else { -normal });
            }
            if best.0 <= MERGED_INSET {
                break;
            }
        }
        (samples[i].inset, samples[i].normal) = best;
    }
    Ok(())
}

/// A disc around the chords that end at the samples from `first` on.
struct Block {
    first: usize,
    centre: Vec2,
    radius: f64,
}

impl Block {
    fn new(samples: &[ContourSample], first: usize) -> Self {
        let own = &samples[first.saturating_sub(1)..samples.len().min(first + BLOCK)];
        let centre = own[own.len() / 2].image;
        let radius = own.iter().map(|sample| (sample.image - centre).norm()).fold(0.0, f64::max);
        Self { first, centre, radius }
    }
}

/// How far the line through sample `own` goes to its last crossing with a curve, against
/// `direction` and along it.
fn last_crossings(
    samples: &[ContourSample],
    blocks: &[Block],
    own: usize,
    direction: Vec2,
) -> [f64; 2] {
    let (origin, mut last) = (samples[own].image, [0.0f64; 2]);
    let aside = |point: Vec2| direction.cross(point - origin);
    for block in blocks.iter().filter(|block| aside(block.centre).abs() <= block.radius) {
        for i in block.first.max(1)..samples.len().min(block.first + BLOCK) {
            let (from, to) = (samples[i - 1].image, samples[i].image);
            if aside(from) * aside(to) < 0.0 && samples[i].joined {
                let crossing = from.lerp(to, aside(from) / (aside(from) - aside(to)));
                let along = direction.dot(crossing - origin);
                last = [last[0].max(-along), last[1].max(along)];
            }
        }
    }
    last
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vision::fit::opaque::init::multistart::map_of_net;
    use crate::vision::numeric::differences::assert_gradient;

    /// A triangle whose middle of one side is pulled across it, which folds it over.
    fn folded() -> MapEvaluator {
        let net = [
            [0.0, 0.0],
            [100.0, 260.0],
            [40.0, 90.0],
            [200.0, 0.0],
            [160.0, 100.0],
            [100.0, 170.0],
        ];
        map_of_net(&net.map(Vec2::from)).unwrap()
    }

    #[test]
    fn folds_and_sides_move_as_claimed() {
        let map = folded();
        let (samples, mut jacobian) =
            (sample_contour(&map, true, 30.0).unwrap(), MapJacobian::new(&map).unwrap());
        assert!(
            samples.iter().any(|sample| sample.side.is_none())
                && samples.iter().any(|sample| sample.side.is_some())
        );
        for sample in &samples {
            assert_gradient(jacobian.of_sample(sample, sample.normal), |step| {
                ContourSample::moved_to(&[*sample], &map.stepped(step, false).unwrap()).unwrap()[0]
                    .unwrap()
                    .image
                    .dot(sample.normal)
            });
        }
    }

    #[test]
    fn the_outline_is_where_the_image_ends() {
        let map = folded();
        let sources = crate::poly::form::monomials(150)
            .map(|steps| Vec3::from(steps.map(|step| step as f64)));
        let images =
            alloc::vec::Vec::from_iter(sources.map(|source| map.jet(source).value.affine()));
        let is_covered = |point: Vec2| images.iter().any(|&image| (image - point).norm() < 2.5);
        let samples = sample_contour(&map, true, 5.0).unwrap();
        let (outline, deep) = (
            samples.iter().filter(|sample| sample.is_outline()),
            samples.iter().filter(|sample| sample.inset > 10.0),
        );
        let misplaced =
            outline.clone().filter(|sample| is_covered(sample.image + sample.normal * 3.0)).count();
        assert!(outline.count() > 20 * misplaced.max(1) && deep.clone().count() > 5, "{misplaced}");
        assert!(deep.into_iter().all(|sample| {
            [3.0, -3.0].iter().all(|&side| is_covered(sample.image + sample.normal * side))
        }));
    }
}
