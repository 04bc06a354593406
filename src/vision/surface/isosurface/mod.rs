//! The zero set of a field as a closed mesh that does not intersect itself.
//!
//! Marching cubes gives such a mesh, and remeshing gives it the wanted number of well-shaped
//! triangles. Remeshing seldom makes triangles intersect, so only its result is tested, and
//! repaired. If that fails, it starts again and tests each change before making it. Lengths are in
//! cells throughout.

mod box_tree;
mod half_edges;
mod marching_cubes;
mod remesh;
mod separation;
#[cfg(test)]
mod tests;

use super::mesh::Mesh;
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::numeric::{Vec3, Vector};
use core::array::from_fn;
use half_edges::HalfEdges;
use marching_cubes::marching_cubes;
use remesh::{Intersections, remesh};

/// About the nanoseconds that one value of the field takes.
const FIELD_WORK: usize = 150;

/// A field that is negative inside a solid.
pub(crate) struct ScalarGrid<'a> {
    /// The number of nodes along each axis. In `values`, x runs fastest.
    pub size: [usize; 3],
    /// The place of the first node.
    pub origin: Vec3,
    /// The distance between nodes.
    pub cell: f64,
    /// The field at the nodes, which decides the topology. Zero and the outer layer are outside.
    /// Nodes on one side are sure to be joined only if they are neighbours along an axis.
    pub values: &'a [f32],
    /// The value at a point of the grid, and its derivatives by that point's coordinates.
    pub field: &'a dyn Fn(Vec3) -> (f64, Vec3),
}

impl ScalarGrid<'_> {
    /// The value and the gradient at a point, with lengths in cells from the first node.
    fn sample(&self, point: Vec3) -> (f64, Vec3) {
        let within = Vector(from_fn(|k| point[k].max(0.0).min(self.size[k] as f64 - 1.0)));
        let (value, gradient) = (self.field)(self.origin + within * self.cell);
        (value, gradient * self.cell)
    }
}

/// A mesh of the zero set, which is empty if no node is inside. It has as many triangles as are
/// asked for, or up to 2% more, unless its topology or their shapes need more.
pub(crate) fn mesh(
    grid: &ScalarGrid<'_>,
    triangles: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Mesh> {
    let target = triangles.min(Mesh::MAX_TRIANGLES);
    let mut intersections = Intersections::Repaired;
    let surface = loop {
        match remesh(marching_cubes(grid, counter)?, grid, target, intersections, counter)? {
            Some(surface) => break surface,
            None => intersections = Intersections::Prevented,
        }
    };
    let mut normals = Buffer::with_capacity(surface.points.len())?;
    for vertex in 0..surface.points.len() as u32 {
        counter.add(2 * FIELD_WORK)?;
        normals.push(normal(&surface, vertex, grid).0)?;
    }
    let vertices =
        Buffer::collect(surface.points.iter().map(|&p| (grid.origin + p * grid.cell).0))?;
    Ok(Mesh { vertices, normals, triangles: surface.triangles })
}

/// The field's normal, or the triangles' own on a crease and where the field disagrees with them.
fn normal(surface: &HalfEdges, vertex: u32, grid: &ScalarGrid<'_>) -> Vec3 {
    /// The cosine of 25°.
    const AGREEMENT: f64 = 0.9;
    let own = surface.vertex_normal(vertex);
    let of_field = grid.sample(surface.point(vertex)).1.unit();
    if of_field.dot(own) > AGREEMENT { of_field } else { own }
}
