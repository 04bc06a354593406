//! A surface as triangles.

use super::domain::Domain;
use super::grid::Grid;
use super::shape::Surface;
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::Vec3;

/// Points between two reports of progress: about a millisecond at the highest degree.
pub(super) const POINTS_PER_REPORT: usize = 256;

/// Triangles that approximate a surface.
#[derive(Debug)]
#[non_exhaustive]
pub struct Mesh {
    /// Points of the surface.
    pub vertices: Buffer<[f64; 3]>,
    /// The unit normal at each vertex. There are none on the plane, whose surfaces have one side.
    pub normals: Buffer<[f64; 3]>,
    /// Indices of vertices, counterclockwise about the normals.
    pub triangles: Buffer<[u32; 3]>,
}

impl Mesh {
    /// With this many triangles, their flatness errs by about 0.01% of a smooth surface's size.
    pub const DEFAULT_TRIANGLES: usize = 20_000;
    /// The most triangles that can be asked for.
    pub const MAX_TRIANGLES: usize = 1_000_000;
}

impl Surface {
    /// A mesh of at least this many triangles. On the plane and the sphere it is closed.
    pub fn mesh(&self, triangles: usize, control: &mut Control<'_>) -> Result<Mesh> {
        if !(1..=Mesh::MAX_TRIANGLES).contains(&triangles) {
            let most = Mesh::MAX_TRIANGLES;
            return Err(error!(InvalidInput, "a mesh has 1 to {most} triangles, not {triangles}"));
        }
        // With fewer steps, the plane's seam would join a triangle to itself.
        let least = if self.domain() == Domain::Plane { 2 } else { 1 };
        let steps = Grid::steps_for(self.domain(), triangles).max(least);
        let mut grid = Grid::new_with(self.domain(), steps, control.counter(Stage::Tracing))?;
        if self.domain() == Domain::Plane {
            close_seam(&mut grid)?;
        }
        let count = grid.points.len();
        let (mut vertices, mut normals) = (Buffer::with_capacity(count)?, Buffer::new());
        for points in grid.points.chunks(POINTS_PER_REPORT) {
            control.report(Stage::Tracing, vertices.len(), count)?;
            for (sample, &point) in self.sample(points)?.iter().zip(points) {
                vertices.push(sample.point.affine().0)?;
                if self.domain() != Domain::Plane {
                    normals.push(self.normal_near(point, sample.normal())?.0)?;
                }
            }
        }
        Ok(Mesh { vertices, normals, triangles: grid.triangles })
    }

    /// Where a patch's border has collapsed to a point, the normal is the limit from inside.
    fn normal_near(&self, point: Vec3, normal: Vec3) -> Fallible<Vec3> {
        /// The fraction of the way to the middle. It turns the normal by about as much.
        const INWARDS: f64 = 1e-6;
        let is_on_border = point.0[..2].contains(&1.0) || point.0.contains(&0.0);
        if !(self.domain().is_patch() && is_on_border) {
            return Ok(normal.unit());
        }
        let middle = self.domain().normalize([0.5; 3].into());
        Ok(self.sample(&[point.lerp(middle, INWARDS)])?[0].normal().unit())
    }
}

/// Joins opposite points of the equator, which are one point of the projective plane.
fn close_seam(grid: &mut Grid) -> Fallible<()> {
    let seam = Buffer::collect((0..grid.points.len()).filter(|&i| grid.points[i][2] == 0.0))?;
    let (mut renamed, mut kept) = (Buffer::with_capacity(grid.points.len())?, Buffer::new());
    for (i, &point) in grid.points.iter().enumerate() {
        // The points are sorted, so the seam read backwards is its own opposite.
        match seam.binary_search(&i).ok().map(|rank| seam[seam.len() - 1 - rank]) {
            Some(opposite) if opposite < i => renamed.push(renamed[opposite])?,
            _ => {
                renamed.push(kept.len() as u32)?;
                kept.push(point)?;
            }
        }
    }
    grid.triangles.iter_mut().flatten().for_each(|corner| *corner = renamed[*corner as usize]);
    grid.points = kept;
    Ok(())
}
