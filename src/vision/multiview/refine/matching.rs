//! Matches a surface's rim with one outline. No visibility is needed, only two rules: each point of
//! the outline lies on some fold or border, and none of those leaves the outline.

use crate::memory::{Buffer, Fallible};
use crate::vision::camera::Projection;
use crate::vision::multiview::input::{Silhouette, Target};
use crate::vision::numeric::{Segment, Segments, Vec2, Vec3, Vec4, mean, spread, sqrt, square};
use crate::vision::surface::{Arc, Basis, BasisTable, SurfacePoint, combine};

/// Normals whose cosine is above this agree: noisy outlines and coarse grids err by that much.
const AGREEING_COSINE: f64 = 0.5;
/// A foot point is evaluated again if it would slide more than this many nominal pixels along the
/// rim.
const MAX_SLIDE: f64 = 1.0;
/// A surface is rejected if a part comes this near to a camera's plane, as a fraction of the
/// object's depth.
const MIN_DEPTH: f64 = 0.05;
/// No view is matched by fewer points, if it has as many.
const MIN_TARGETS: usize = 24;

/// How outlines are matched, in nominal pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MatchOptions {
    /// The distance between the points that are used.
    pub spacing: f64,
    /// The penalty, as a distance, for a match whose rim has the surface on the wrong side.
    pub side_penalty: f64,
    /// How far the rim may leave the outline at no cost.
    pub margin: f64,
}

/// The misfit of one point of the rim.
#[derive(Clone, Copy)]
pub(crate) struct Residual {
    /// How far the point must move in the picture, along the normal of the match.
    pub value: f64,
    /// The derivative of that move by the homogeneous point.
    pub gradient: Vec4,
    pub point: Vec4,
    /// The argument of the loss: the value squared, plus the penalty for a wrong side.
    pub squared: f64,
    /// How many points of the outline it counts for.
    pub weight: f64,
}

/// The residuals of one view.
pub(crate) struct Matches {
    /// Those of the outline's points in their order, then those of the rim outside it.
    residuals: Buffer<Residual>,
    points: usize,
    /// The basis at the source of each residual.
    values: Buffer<f64>,
}

/// A surface, with its tangent planes on a table's grid.
pub(crate) struct SampledSurface<'a> {
    pub table: &'a BasisTable,
    pub coefficients: &'a [Vec4],
    pub samples: &'a [SurfacePoint],
}

impl Matches {
    /// `None` unless the camera sees all of the surface, and it has a rim.
    pub fn new(
        surface: &SampledSurface<'_>,
        view: &Silhouette,
        camera: &Projection,
        matching: &MatchOptions,
    ) -> Fallible<Option<Self>> {
        let arcs = surface.table.triangulation.rim(surface.samples, camera)?;
        let mut is_in_front = !arcs.is_empty();
        let chords = Segments::new(arcs.iter().map(|arc| {
            let [from, to] = [camera.image(arc.ends[0]), camera.image(arc.ends[1])];
            is_in_front &=
                from[2] > MIN_DEPTH * arc.ends[0][3] && to[2] > MIN_DEPTH * arc.ends[1][3];
            Segment::new(from.affine(), to.affine())
        }))?;
        if !is_in_front {
            return Ok(None);
        }
        let points =
            ((view.length / matching.spacing) as usize).max(MIN_TARGETS).min(view.targets.len());
        let (basis, capacity) = (&surface.table.basis, points + points / 2);
        let matches = Self {
            residuals: Buffer::with_capacity(capacity)?,
            points,
            values: Buffer::with_capacity(capacity * basis.len())?,
        };
        let mut matcher = Matcher { matches, basis, coefficients: surface.coefficients, camera };
        let mut nearest = 0;
        for target in spread(view.targets.len(), points).map(|i| &view.targets[i]) {
            let side_penalty = |chord: &Segment| {
                square(
                    matching.side_penalty
                        * (AGREEING_COSINE - target.outward.dot(chord.outward)).max(0.0),
                )
            };
            nearest = chords.nearest(target.position, nearest, side_penalty);
            let chord = &chords.all()[nearest];
            matcher.add_point(target, &arcs[nearest], chord, side_penalty(chord))?;
        }
        let (points_per_length, mut hint) = (points as f64 / view.length.max(matching.spacing), 0);
        for (arc, chord) in arcs.iter().zip(chords.all()) {
            let middle = chord.from + chord.along * 0.5;
            let Some(excess) = view.offset_outside(middle, &mut hint) else { continue };
            if excess.norm_squared() > square(matching.margin) {
                let allowed = middle - excess + excess.unit() * matching.margin;
                matcher.add_outside(
                    arc,
                    allowed,
                    excess.unit(),
                    points_per_length / chord.inverse_length,
                )?;
            }
        }
        Ok(Some(matcher.matches))
    }

    pub fn on_outline(&self) -> &[Residual] {
        &self.residuals[..self.points]
    }

    pub fn outside(&self) -> &[Residual] {
        &self.residuals[self.points..]
    }

    pub fn all(&self) -> &[Residual] {
        &self.residuals
    }

    /// The RMS distance of the outline's points from the rim.
    pub fn rms(&self) -> f64 {
        rms(core::slice::from_ref(self))
    }

    /// Each residual with the `count` values of the basis at its source.
    pub fn with_values(&self, count: usize) -> impl Iterator<Item = (&Residual, &[f64])> {
        self.residuals.iter().zip(self.values.chunks_exact(count))
    }
}

/// The RMS distance of the outlines' points from the rim, over all these views.
pub(crate) fn rms(views: &[Matches]) -> f64 {
    sqrt(mean(views.iter().flat_map(Matches::on_outline).map(|residual| square(residual.value))))
}

struct Matcher<'a> {
    matches: Matches,
    basis: &'a Basis,
    coefficients: &'a [Vec4],
    camera: &'a Projection,
}

impl Matcher<'_> {
    /// The exact point of the surface a fraction of the way along an arc, and its image. The basis
    /// there is kept for the next residual.
    #[inline]
    fn foot(&mut self, arc: &Arc, fraction: f64) -> Fallible<(Vec4, Vec3)> {
        let (count, values) = (self.coefficients.len(), &mut self.matches.values);
        let start = self.matches.residuals.len() * count;
        values.resize(start + count, 0.0)?;
        let source = self.basis.domain.normalize(arc.source[0].lerp(arc.source[1], fraction));
        self.basis.values(source.0, &mut values[start..]);
        let point = combine(self.coefficients, &values[start..]);
        Ok((point, self.camera.image(point)))
    }

    /// The foot is held fixed in the derivative: sliding along the rim, or with the fold, moves its
    /// image only along the outline.
    #[inline]
    fn residual(&self, (point, image): (Vec4, Vec3), direction: Vec2, value: f64) -> Residual {
        let gradient = self.camera.plane(image.affine().line(direction)) * (1.0 / image[2]);
        Residual { value, gradient, point, squared: square(value), weight: 1.0 }
    }

    #[inline]
    fn add_point(
        &mut self,
        target: &Target,
        arc: &Arc,
        chord: &Segment,
        side_penalty: f64,
    ) -> Fallible<()> {
        let fraction = chord.offset(target.position).1;
        let mut foot = self.foot(arc, fraction)?;
        let mut offset = target.position - foot.1.affine();
        let slid = (fraction + chord.fraction_of(offset)).clamp(0.0, 1.0);
        if (slid - fraction).abs() > MAX_SLIDE * chord.inverse_length {
            foot = self.foot(arc, slid)?;
            offset = target.position - foot.1.affine();
        }
        let is_beyond_end = slid == 0.0 || slid == 1.0;
        let direction =
            if is_beyond_end { offset.unit().facing(chord.outward) } else { chord.outward };
        let residual = self.residual(foot, direction, direction.dot(offset));
        self.matches
            .residuals
            .push(Residual { squared: residual.squared + side_penalty, ..residual })
    }

    #[inline]
    fn add_outside(
        &mut self,
        arc: &Arc,
        allowed: Vec2,
        direction: Vec2,
        weight: f64,
    ) -> Fallible<()> {
        let foot = self.foot(arc, 0.5)?;
        let residual = self.residual(foot, direction, direction.dot(allowed - foot.1.affine()));
        self.matches.residuals.push(Residual { weight, ..residual })
    }
}
