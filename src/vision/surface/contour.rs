//! The contour of an opaque surface in a camera, with its hidden parts.

use super::domain::Domain;
use super::grid::Grid;
use super::mesh::{Mesh, POINTS_PER_REPORT};
use super::occlusion::{Occluders, ProjectedVertex};
use super::rim::{SurfacePoint, Triangulation};
use super::shape::Surface;
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::camera::{Camera, Projection};
use crate::vision::numeric::{Segment, Vec2, Vec3, Vec4};

/// A fold grazes its own surface. So its visibility is tested at this fraction of the picture's
/// size outside it, which is more than the mesh errs by,
const CLEARANCE: f64 = 3e-4;
/// and triangles within this many steps of the grid do not count.
const OWN_STEPS: f64 = 3.0;

/// A stretch of a surface's contour that is all visible or all hidden.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stroke {
    /// A polyline in the camera's pixels, with its lens's distortion. A closed one repeats its
    /// first point.
    pub pixels: Buffer<[f64; 2]>,
    /// Whether it is a patch's border. Otherwise it is a fold.
    pub is_border: bool,
    /// Whether another part of the surface lies before it.
    pub is_hidden: bool,
}

/// The camera, with the sign of its matrix chosen so that all of a surface has a positive depth.
struct FacingCamera {
    projection: Projection,
    /// For an affine camera, the direction that it looks in.
    direction: Option<Vec3>,
}

impl FacingCamera {
    fn new(camera: &Camera, samples: &[SurfacePoint]) -> Result<Self> {
        let sees_all =
            |projection: &Projection| samples.iter().all(|t| projection.image(t.point)[2] > 0.0);
        let Some(projection) = camera.facing(samples[0].point.affine()).filter(sees_all) else {
            return Err(error!(InvalidInput, "a part of the surface lies behind the camera"));
        };
        let [right, down, depth] = projection.left.0;
        Ok(Self { projection, direction: (depth == Vec3::ZERO).then(|| right.cross(down)) })
    }

    fn project(&self, point: Vec4, source: Vec3) -> ProjectedVertex {
        let image = self.projection.image(point);
        let nearness =
            self.direction.map_or(point[3] / image[2], |direction| -direction.dot(point.affine()));
        ProjectedVertex { pixel: image.affine(), nearness, source }
    }
}

impl Surface {
    /// The folds and borders that a camera has of this surface, were it opaque. An affine camera is
    /// taken to look along the cross product of its first two rows.
    pub fn contour(&self, camera: &Camera, control: &mut Control<'_>) -> Result<Buffer<Stroke>> {
        let domain = self.domain();
        let steps = Grid::steps_for(domain, Mesh::DEFAULT_TRIANGLES);
        let triangulation = Triangulation::new(domain, Grid::new(domain, steps)?)?;
        let (points, mut samples) = (&triangulation.grid.points, Buffer::new());
        for some in points.chunks(POINTS_PER_REPORT) {
            control.report(Stage::Tracing, samples.len(), points.len())?;
            samples.extend_from_slice(&self.sample(some)?)?;
        }
        let viewer = FacingCamera::new(camera, &samples)?;
        let vertices =
            Buffer::collect(samples.iter().zip(points).map(|(t, &p)| viewer.project(t.point, p)))?;
        let occluders = Occluders::new(&vertices, &triangulation.grid.triangles)?;
        let mut strokes = Buffer::new();
        for (done, arc) in triangulation.rim(&samples, &viewer.projection)?.iter().enumerate() {
            if done % POINTS_PER_REPORT == 0 {
                control.report(Stage::Tracing, done, 0)?;
            }
            let [start, end] = arc.source;
            let sources = [start, start.lerp(end, 0.5), end].map(|point| domain.normalize(point));
            let exact = self.sample(&sources)?;
            let [from, middle, to] = [0, 1, 2].map(|k| viewer.project(exact[k].point, sources[k]));
            let beyond =
                Segment::new(from.pixel, to.pixel).outward * (CLEARANCE * occluders.size());
            let is_other_part = |source: Vec3| {
                let source =
                    if domain == Domain::Plane { source.facing(middle.source) } else { source };
                (source - middle.source).norm() * steps as f64 > OWN_STEPS * domain.side()
            };
            let is_hidden = occluders
                .hide(&ProjectedVertex { pixel: middle.pixel + beyond, ..middle }, is_other_part);
            let ends = [from, to].map(|end| camera.distort(end.pixel.0));
            extend(&mut strokes, ends, arc.is_border, is_hidden)?;
        }
        join(&mut strokes, occluders.size())?;
        Ok(strokes)
    }
}

/// Adds a step to the last stroke if it continues that, in either direction.
fn extend(
    strokes: &mut Buffer<Stroke>,
    [from, to]: [[f64; 2]; 2],
    is_border: bool,
    is_hidden: bool,
) -> Fallible<()> {
    if from == to {
        return Ok(());
    }
    let alike = strokes.last_mut().filter(|s| (s.is_border, s.is_hidden) == (is_border, is_hidden));
    match alike {
        Some(stroke) if stroke.pixels.last() == Some(&from) => stroke.pixels.push(to),
        Some(stroke) if stroke.pixels[0] == to => stroke.pixels.insert(0, from),
        _ => {
            strokes.push(Stroke { pixels: Buffer::from_slice(&[from, to])?, is_border, is_hidden })
        }
    }
}

/// Joins the strokes that were split where a closed curve began, or at the plane's seam.
fn join(strokes: &mut Buffer<Stroke>, size: f64) -> Fallible<()> {
    /// The two sides of the seam agree to this fraction of the picture's size.
    const SAME_POINT: f64 = 1e-9;
    let mut i = 0;
    while i < strokes.len() {
        let Stroke { ref pixels, is_border, is_hidden } = strokes[i];
        let end = Vec2::from(pixels[pixels.len() - 1]);
        let continues = |other: &Stroke| {
            (other.is_border, other.is_hidden) == (is_border, is_hidden)
                && (Vec2::from(other.pixels[0]) - end).norm() <= SAME_POINT * size
        };
        match (0..strokes.len()).find(|&j| j != i && continues(&strokes[j])) {
            Some(j) => {
                let next = strokes.remove(j);
                i -= usize::from(j < i);
                strokes[i].pixels.extend_from_slice(&next.pixels[1..])?;
            }
            None => i += 1,
        }
    }
    Ok(())
}
