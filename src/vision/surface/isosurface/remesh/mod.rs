//! Brings a mesh to a number of well-shaped triangles that lie close to a field's zero set.
//!
//! Each round collapses the edges that matter least to the shape, splits those that matter most,
//! flips edges, and fits the vertices to the field. The topology never changes.

mod change;
mod collapse;
mod fit;
mod flip;
mod quadric;
mod repair;
mod split;

use super::ScalarGrid;
use super::box_tree::BoxTree;
use super::half_edges::{HalfEdges, area_normal};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{TINY, Vec3};
use crate::vision::surface::mesh::label_parts;
use quadric::Quadric;

/// The [`quality`] of a triangle with an angle of 10.5°, below which it is a sliver.
const SLIVER: f64 = 0.0332;
/// A count is near enough if it differs from the target by one part in so many.
const TOLERANCE: usize = 50;
/// Rounds go on while more than one triangle in so many is a sliver.
const TRIANGLES_PER_SLIVER: usize = 100;
/// Enough to go from the fewest triangles to the most, and then to remove slivers.
const MAX_ROUNDS: usize = 32;
/// A round leaves at least one triangle in so many, so that vertices stay near the zero set.
const MAX_REDUCTION: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Intersections {
    /// Only the result is tested. That is quick, but the repair can fail.
    Repaired,
    /// Each change is tested.
    Prevented,
}

struct Remesher<'a> {
    mesh: HalfEdges,
    grid: &'a ScalarGrid<'a>,
    counter: &'a WorkCounter<'a>,
    /// For each vertex, how the error grows as it moves.
    quadrics: Buffer<Quadric>,
    /// The connected part of each vertex, and six times the volume of each part.
    parts: Buffer<u32>,
    volumes: Buffer<f64>,
    /// The triangles' boxes, once they are needed, and whether each change is tested against them.
    tree: Option<BoxTree>,
    is_guarded: bool,
}

/// A compact mesh of at least `target` triangles, and as few more as can be reached, or
/// none if its intersections could not be repaired.
pub fn remesh(
    mesh: HalfEdges,
    grid: &ScalarGrid<'_>,
    target: usize,
    intersections: Intersections,
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<HalfEdges>> {
    if mesh.triangles.is_empty() {
        return Ok(Some(mesh));
    }
    let (parts, part_count) = label_parts(mesh.points.len(), &mesh.triangles)?;
    let mut volumes = Buffer::filled(part_count, 0.0)?;
    for &corners in &mesh.triangles {
        let points = mesh.place(corners);
        volumes[parts[corners[0] as usize] as usize] += area_normal(points).dot(points[0]);
    }
    let is_guarded = intersections == Intersections::Prevented;
    let tree = is_guarded.then(|| BoxTree::new(&mesh, counter)).transpose()?;
    let quadrics = Buffer::new();
    let mut remesher = Remesher { mesh, grid, counter, quadrics, parts, volumes, tree, is_guarded };
    remesher.run(target)?;
    Ok((is_guarded || remesher.repair()?).then_some(remesher.mesh))
}

impl Remesher<'_> {
    fn run(&mut self, target: usize) -> Interruptible<()> {
        for round in 0..MAX_ROUNDS {
            let before = self.mesh.triangle_count();
            // Marching cubes leaves slivers and blunts creases, which only collapses mend.
            let goal = if round == 0 && 10 * target > 7 * before { before / 2 } else { target };
            self.measure_quadrics()?;
            self.collapse_to(goal.max(before / MAX_REDUCTION))?;
            self.collapse_slivers()?;
            self.compact()?;
            if round > 1 {
                self.split_slivers()?;
            }
            // Before the first fit, splits would crowd at the dents that the grid has made.
            let is_near = |count: usize| count.abs_diff(target) <= target / TOLERANCE + 1;
            if round > 0 || is_near(self.mesh.triangle_count()) {
                self.split_to(target)?;
            }
            if self.is_guarded {
                self.tree = Some(BoxTree::new(&self.mesh, self.counter)?);
            }
            self.flip_edges()?;
            self.fit_vertices(true)?;
            self.fit_vertices(false)?;
            let count = self.mesh.triangle_count();
            if count >= target && (is_near(count) || count >= before) && self.has_few_slivers()? {
                break;
            }
        }
        Ok(())
    }

    fn compact(&mut self) -> Fallible<()> {
        self.mesh.drop_removed_vertices(&mut self.parts);
        self.mesh.drop_removed_vertices(&mut self.quadrics);
        self.mesh.compact()
    }

    fn has_few_slivers(&self) -> Interruptible<bool> {
        let (count, mut slivers) = (self.mesh.triangles.len(), 0);
        for triangle in 0..count as u32 {
            self.counter.add(20)?;
            slivers += usize::from(self.is_sliver(triangle));
        }
        Ok(slivers * TRIANGLES_PER_SLIVER <= count)
    }

    fn is_sliver(&self, triangle: u32) -> bool {
        quality(self.mesh.corners(triangle)) < SLIVER
    }

    fn vector(&self, edge: u32) -> Vec3 {
        self.mesh.point(self.mesh.to(edge)) - self.mesh.point(self.mesh.from(edge))
    }

    /// A triangle's half-edges from the shortest to the longest.
    fn sides_by_length(&self, triangle: u32) -> [u32; 3] {
        let mut sides = [0, 1, 2].map(|k| 3 * triangle + k);
        for (i, j) in [(0, 1), (1, 2), (0, 1)] {
            if self.vector(sides[i]).norm_squared() > self.vector(sides[j]).norm_squared() {
                sides.swap(i, j);
            }
        }
        sides
    }
}

/// The squared sine of a triangle's least angle.
#[inline]
fn quality([a, b, c]: [Vec3; 3]) -> f64 {
    let (u, v, w) = ((b - a).norm_squared(), (c - a).norm_squared(), (c - b).norm_squared());
    let larger = |x: f64, y: f64| if x > y { x } else { y };
    area_normal([a, b, c]).norm_squared() / (larger(larger(u * v, v * w), w * u) + TINY)
}
