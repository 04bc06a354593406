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

    pub(crate) fn check_triangles(triangles: usize) -> Result<()> {
        if !(1..=Self::MAX_TRIANGLES).contains(&triangles) {
            let most = Self::MAX_TRIANGLES;
            return Err(error!(InvalidInput, "a mesh has 1 to {most} triangles, not {triangles}"));
        }
        Ok(())
    }

    /// The volume that a closed mesh encloses. It is negative if the triangles face inwards.
    pub fn volume(&self) -> f64 {
        // The origin may be far, and would then cost digits.
        let apex = self.vertices.first().map_or(Vec3::ZERO, |&point| point.into());
        self.corners().map(|[a, b, c]| (b - a).cross(c - a).dot(a - apex)).sum::<f64>() / 6.0
    }

    /// The area of all triangles.
    pub fn area(&self) -> f64 {
        self.corners().map(|[a, b, c]| (b - a).cross(c - a).norm()).sum::<f64>() / 2.0
    }

    /// The numbers of connected parts and of handles of a closed, oriented mesh.
    pub(crate) fn topology(&self) -> Fallible<(usize, usize)> {
        let (_, parts) = label_parts(self.vertices.len(), &self.triangles)?;
        // Euler's formula, with three edges to two triangles: V - F / 2 = 2 (parts - handles).
        let twice = (2 * parts + self.triangles.len() / 2).saturating_sub(self.vertices.len());
        Ok((parts, twice / 2))
    }

    pub(crate) fn corners(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.triangles.iter().map(|corners| corners.map(|i| self.vertices[i as usize].into()))
    }
}

/// The number of each vertex's connected part, and how many there are, by union and find.
pub(super) fn label_parts(
    vertices: usize,
    triangles: &[[u32; 3]],
) -> Fallible<(Buffer<u32>, usize)> {
    // No vertex comes before its parent.
    let mut parents = Buffer::collect(0..vertices as u32)?;
    for corners in triangles {
        let roots = corners.map(|mut vertex| {
            while parents[vertex as usize] != vertex {
                parents[vertex as usize] = parents[parents[vertex as usize] as usize];
                vertex = parents[vertex as usize];
            }
            vertex
        });
        for root in roots {
            parents[root as usize] = roots[0].min(roots[1]).min(roots[2]);
        }
    }
    let (mut labels, mut count) = (parents, 0);
    for vertex in 0..vertices {
        let parent = labels[vertex] as usize;
        labels[vertex] = if parent == vertex { count } else { labels[parent] };
        count += u32::from(parent == vertex);
    }
    Ok((labels, count as usize))
}

impl Surface {
    /// A mesh of at least this many triangles. On the plane and the sphere it is closed.
    pub fn mesh(&self, triangles: usize, control: &mut Control<'_>) -> Result<Mesh> {
        Mesh::check_triangles(triangles)?;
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
