//! Fits each vertex to the zero set's tangent planes at its triangles' centroids, after Ohtake and
//! Belyaev. Where those planes differ, the vertex goes to the crease between them.
//!
//! The mean of a quadratic over a triangle is 3/4 of its value at the centroid and 1/4 of its mean
//! at the corners. So without smoothing the tangent plane at the vertex gets a quarter of the
//! weight, and the triangles lie as much outside the zero set as inside.

use super::super::FIELD_WORK;
use super::Remesher;
use super::change::Change;
use super::quadric::Quadric;
use crate::control::Interruptible;
use crate::memory::Buffer;
use crate::vision::numeric::{TINY, Vec3, sqrt};

/// The cosine between the field's normal and the mesh's below which the field describes another
/// sheet, or one that the mesh has left out.
const AGREEMENT: f64 = 0.3;
/// The fraction of the way to the mean of its neighbours that smoothing moves a vertex.
const SMOOTHING: f64 = 0.5;
/// A pass may move the smallest triangles by this many cells, and others by half their size.
const MIN_REACH: f64 = 0.1;

#[derive(Clone, Copy)]
struct Plane {
    normal: Vec3,
    offset: f64,
    weight: f64,
}

impl Remesher<'_> {
    /// Smoothing moves the vertices along the surface too, and is less exact. The mesh must be
    /// compact.
    pub(super) fn fit_vertices(&mut self, smooths: bool) -> Interruptible<()> {
        let mut planes = Buffer::with_capacity(self.mesh.triangles.len())?;
        for triangle in 0..self.mesh.triangles.len() as u32 {
            self.counter.add(FIELD_WORK)?;
            let ([a, b, c], normal) =
                (self.mesh.corners(triangle), self.mesh.area_normal(triangle));
            planes.push(self.tangent_plane((a + b + c) * (1.0 / 3.0), normal, normal.norm()))?;
        }
        for vertex in 0..self.mesh.points.len() as u32 {
            self.fit_vertex(vertex, &planes, smooths)?;
        }
        Ok(())
    }

    fn fit_vertex(&mut self, vertex: u32, planes: &[Plane], smooths: bool) -> Interruptible<()> {
        let (mesh, point) = (&self.mesh, self.mesh.point(vertex));
        let (mut quadric, mut slope) = (Quadric::ZERO, Vec3::ZERO);
        let mut add = |Plane { normal, offset, weight }: Plane| {
            quadric = quadric + Quadric::of_plane(normal, weight);
            slope = slope + normal * (weight * (offset - normal.dot(point)));
        };
        let (mut normal, mut weight) = (Vec3::ZERO, 0.0);
        for edge in mesh.around(vertex) {
            let plane = planes[edge as usize / 3];
            add(plane);
            (normal, weight) = (normal + plane.normal * plane.weight, weight + plane.weight);
        }
        let drift = if smooths {
            let (normal, drift) = (normal.unit(), mesh.mean_of_neighbours(vertex) - point);
            (drift - normal * normal.dot(drift)) * SMOOTHING
        } else {
            add(self.tangent_plane(point, normal, weight / 3.0));
            Vec3::ZERO
        };
        let step = drift + quadric.solve(slope - quadric.slope(drift));
        if !self.try_move(vertex, point + step)? {
            self.try_move(vertex, point + step * 0.4)?;
        }
        Ok(())
    }

    pub(super) fn try_move(&mut self, vertex: u32, point: Vec3) -> Interruptible<bool> {
        let (mesh, mut change) = (&self.mesh, Change::default());
        let is_listed = mesh
            .around(vertex)
            .all(|edge| change.replace(edge / 3, mesh.triangles[edge as usize / 3]));
        Ok(is_listed && self.admit(&change, vertex, point)?)
    }

    /// The zero set's tangent plane near a point of the mesh, by one step of Newton's method, or
    /// else the mesh's own. The weight is about the square of the triangles' size.
    fn tangent_plane(&self, point: Vec3, facing: Vec3, weight: f64) -> Plane {
        let (value, gradient) = self.grid.sample(point);
        let scale = 1.0 / (gradient.norm() + TINY);
        let (normal, distance, size) = (gradient * scale, value * scale, sqrt(weight));
        if normal.dot(facing) > AGREEMENT * facing.norm() && distance.abs() < size.max(1.0) {
            // Newton's step overshoots where the field is flat, as within a thin plate.
            let reach = (0.5 * size).max(MIN_REACH);
            let offset = normal.dot(point) - distance.min(reach).max(-reach);
            return Plane { normal, offset, weight };
        }
        Plane { normal: facing.unit(), offset: facing.unit().dot(point), weight }
    }
}
