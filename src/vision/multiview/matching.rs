//! Holds a surface's rim against one outline. No visibility is needed, only two rules:
//! each point of the outline lies on some fold or border, and none of those leaves the outline.

use super::silhouette::{Silhouette, Target};
use crate::memory::{Buffer, Fallible};
use crate::vision::camera::Projection;
use crate::vision::numeric::{Segment, Segments, Vec2, Vec3, Vec4, spread, square};
use crate::vision::surface::{Arc, Basis, SurfacePoint, Table, combine};

/// Normals whose cosine is above this agree: noisy outlines and coarse grids err by that much.
const AGREEING_COSINE: f64 = 0.5;
/// A foot that is less than this many nominal pixels along the rim from its place is good enough.
const SLIDE: f64 = 1.0;
/// A part of the surface this near to a camera's plane, as a share of the object's depth, is absurd.
const LEAST_DEPTH: f64 = 0.05;
/// No view is matched by fewer points, if it has as many.
const LEAST_TARGETS: usize = 24;

/// How outlines are matched, in nominal pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    /// The distance between the points that are used.
    pub spacing: f64,
    /// What a rim with the surface on its wrong side counts for.
    pub wrong_side: f64,
    /// How far the rim may leave the outline at no cost.
    pub margin: f64,
}

/// How far a point of the surface must move across the picture.
#[derive(Clone, Copy)]
pub(super) struct Residual {
    pub shortfall: f64,
    /// The derivative of that move by the homogeneous point.
    pub gradient: Vec4,
    pub point: Vec4,
    /// What the loss is taken of: the shortfall squared, and the cost of a wrong side.
    pub squared: f64,
    /// How many points of the outline it counts for.
    pub weight: f64,
}

/// The residuals of one view.
pub(super) struct Matches {
    /// Those of the outline's points in their order, then those of the rim outside it.
    residuals: Buffer<Residual>,
    points: usize,
    /// The basis at the source of each residual.
    values: Buffer<f64>,
}

/// A surface, with its tangent planes on a table's grid.
pub(super) struct Sampled<'a> {
    pub table: &'a Table,
    pub coefficients: &'a [Vec4],
    pub touches: &'a [SurfacePoint],
}

impl Matches {
    /// `None` unless the camera sees all of the surface, and it has a rim.
    pub fn new(
        surface: &Sampled<'_>,
        view: &Silhouette,
        camera: &Projection,
        rules: &Rules,
    ) -> Fallible<Option<Self>> {
        let arcs = surface.table.tiling.rim(surface.touches, camera)?;
        let mut is_in_front = !arcs.is_empty();
        let chords = Segments::new(arcs.iter().map(|arc| {
            let [from, to] = [camera.image(arc.ends[0]), camera.image(arc.ends[1])];
            is_in_front &=
                from[2] > LEAST_DEPTH * arc.ends[0][3] && to[2] > LEAST_DEPTH * arc.ends[1][3];
            Segment::new(from.affine(), to.affine())
        }))?;
        if !is_in_front {
            return Ok(None);
        }
        let points =
            ((view.length / rules.spacing) as usize).max(LEAST_TARGETS).min(view.targets.len());
        let (basis, room) = (&surface.table.basis, points + points / 2);
        let matches = Self {
            residuals: Buffer::with_capacity(room)?,
            points,
            values: Buffer::with_capacity(room * basis.len())?,
        };
        let mut matcher = Matcher { matches, basis, coefficients: surface.coefficients, camera };
        let mut nearest = 0;
        for target in spread(view.targets.len(), points).map(|i| &view.targets[i]) {
            let wrong_side = |chord: &Segment| {
                square(
                    rules.wrong_side
                        * (AGREEING_COSINE - target.outward.dot(chord.outward)).max(0.0),
                )
            };
            nearest = chords.nearest(target.position, nearest, wrong_side);
            let chord = &chords.all()[nearest];
            matcher.add_point(target, &arcs[nearest], chord, wrong_side(chord))?;
        }
        let (points_per_length, mut hint) = (points as f64 / view.length.max(rules.spacing), 0);
        for (arc, chord) in arcs.iter().zip(chords.all()) {
            let middle = chord.from + chord.along * 0.5;
            let Some(excess) = view.excess(middle, &mut hint) else { continue };
            if excess.norm_squared() > square(rules.margin) {
                let allowed = middle - excess + excess.unit() * rules.margin;
                matcher.add_excess(
                    arc,
                    allowed,
                    excess.unit(),
                    points_per_length / chord.inverse_length,
                )?;
            }
        }
        Ok(Some(matcher.matches))
    }

    pub fn of_points(&self) -> &[Residual] {
        &self.residuals[..self.points]
    }

    pub fn outside(&self) -> &[Residual] {
        &self.residuals[self.points..]
    }

    pub fn all(&self) -> &[Residual] {
        &self.residuals
    }

    /// Each residual with the `count` values of the basis at its source.
    pub fn with_values(&self, count: usize) -> impl Iterator<Item = (&Residual, &[f64])> {
        self.residuals.iter().zip(self.values.chunks_exact(count))
    }
}

struct Matcher<'a> {
    matches: Matches,
    basis: &'a Basis,
    coefficients: &'a [Vec4],
    camera: &'a Projection,
}

impl Matcher<'_> {
    /// The exact point of the surface a share of the way along an arc, and its image. The basis
    /// there is kept for the next residual.
    #[inline]
    fn foot(&mut self, arc: &Arc, share: f64) -> Fallible<(Vec4, Vec3)> {
        let (count, values) = (self.coefficients.len(), &mut self.matches.values);
        let start = self.matches.residuals.len() * count;
        values.resize(start + count, 0.0)?;
        let source = self.basis.domain.settle(arc.source[0].lerp(arc.source[1], share));
        self.basis.values(source.0, &mut values[start..]);
        let point = combine(self.coefficients, &values[start..]);
        Ok((point, self.camera.image(point)))
    }

    /// The foot is held fixed in the derivative: sliding along the rim, or with the fold, moves its
    /// image only along the outline.
    #[inline]
    fn residual(&self, (point, image): (Vec4, Vec3), direction: Vec2, shortfall: f64) -> Residual {
        let gradient = self.camera.plane(image.affine().line(direction)) * (1.0 / image[2]);
        Residual { shortfall, gradient, point, squared: square(shortfall), weight: 1.0 }
    }

    #[inline]
    fn add_point(
        &mut self,
        target: &Target,
        arc: &Arc,
        chord: &Segment,
        wrong_side: f64,
    ) -> Fallible<()> {
        let share = chord.offset(target.position).1;
        let mut foot = self.foot(arc, share)?;
        let mut offset = target.position - foot.1.affine();
        let slid = (share + chord.share_of(offset)).clamp(0.0, 1.0);
        if (slid - share).abs() > SLIDE * chord.inverse_length {
            foot = self.foot(arc, slid)?;
            offset = target.position - foot.1.affine();
        }
        let is_beyond_end = slid == 0.0 || slid == 1.0;
        let direction =
            if is_beyond_end { offset.unit().facing(chord.outward) } else { chord.outward };
        let residual = self.residual(foot, direction, direction.dot(offset));
        self.matches.residuals.push(Residual { squared: residual.squared + wrong_side, ..residual })
    }

    #[inline]
    fn add_excess(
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
