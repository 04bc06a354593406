//! Removes the few intersections that remeshing leaves, at folds and between near sheets.
//!
//! A guarded change passes only if its triangles meet no others, so it removes intersections and
//! makes none. A tangle that no single change removes is first made smaller by unguarded ones.

use super::super::box_tree::{Bounds, BoxTree};
use super::super::separation::{are_apart, suspects};
use super::Remesher;
use crate::control::Interruptible;
use crate::vision::numeric::sqrt;

/// More attempts seldom help.
const ATTEMPTS: usize = 12;
/// With more suspects than one in so many triangles, repairs would spoil the shape.
const TRIANGLES_PER_SUSPECT: usize = 30;
/// Moves along the normal, as fractions of a triangle's size.
const OFFSETS: [f64; 6] = [0.03, -0.03, 0.1, -0.1, 0.3, -0.3];

impl Remesher<'_> {
    /// Says whether the mesh is now sure not to intersect itself, and still compact and well
    /// shaped.
    pub(super) fn repair(&mut self) -> Interruptible<bool> {
        let count = self.mesh.triangle_count();
        let tree = BoxTree::new(&self.mesh, self.counter)?;
        // Of any two triangles that may intersect, at least one is always in this list.
        let mut suspects = suspects(&self.mesh, &tree, self.counter)?;
        if suspects.is_empty() {
            return Ok(true);
        }
        self.tree = Some(tree);
        for _ in 0..ATTEMPTS {
            if suspects.is_empty() || suspects.len() * TRIANGLES_PER_SUSPECT > count {
                break;
            }
            for k in 0..suspects.len() {
                self.is_guarded = true;
                if self.is_suspect(suspects[k]) && !self.try_to_free(suspects[k])? {
                    self.is_guarded = false;
                    if let Some(vertex) = self.try_to_shrink(suspects[k])? {
                        suspects.extend(self.mesh.around(vertex).map(|edge| edge / 3))?;
                    }
                }
            }
            suspects.sort_unstable();
            suspects.dedup_by(|a, b| a == b);
            suspects.retain(|&triangle| self.is_suspect(triangle));
        }
        if !suspects.is_empty() {
            return Ok(false);
        }
        self.compact()?;
        self.split_to(count)?;
        self.has_few_slivers()
    }

    fn is_suspect(&self, triangle: u32) -> bool {
        let mesh = &self.mesh;
        let meets = |other: u32, _: &Bounds| {
            let [own, others] = [triangle, other].map(|t| mesh.triangles[t as usize]);
            other != triangle && !are_apart(mesh, own, others)
        };
        let meets_any = |tree: &BoxTree| tree.any_near(&Bounds::of(mesh.corners(triangle)), meets);
        !mesh.is_removed(3 * triangle) && self.tree.as_ref().is_some_and(meets_any)
    }

    /// Tries the changes in the order of the harm that they do.
    fn try_to_free(&mut self, triangle: u32) -> Interruptible<bool> {
        let size = sqrt(self.mesh.area_normal(triangle).norm());
        for offset in OFFSETS {
            for vertex in self.mesh.triangles[triangle as usize] {
                let step = self.mesh.vertex_normal(vertex) * (offset * size);
                if self.try_move(vertex, self.mesh.point(vertex) + step)? {
                    return Ok(true);
                }
            }
        }
        for edge in self.sides_by_length(triangle) {
            if self.try_flip(edge)? {
                return Ok(true);
            }
        }
        Ok(self.try_to_shrink(triangle)?.is_some())
    }

    /// Collapses a side or smooths a corner, and gives the vertex that has moved.
    fn try_to_shrink(&mut self, triangle: u32) -> Interruptible<Option<u32>> {
        for edge in self.sides_by_length(triangle) {
            let vertex = self.mesh.from(edge);
            if self.try_collapse(edge)?
                || self.try_move(vertex, self.mesh.mean_of_neighbours(vertex))?
            {
                return Ok(Some(vertex));
            }
        }
        Ok(None)
    }
}
