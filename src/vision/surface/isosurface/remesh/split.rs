//! Edge splits. They leave the shape as it is, so they need no test.

use super::super::half_edges::{next, previous};
use super::Remesher;
use crate::control::Interruptible;
use crate::vision::surface::mesh::Mesh;

/// The largest fraction of the edges that a pass tries.
const MAX_FRACTION: f64 = 0.3;
/// A round at most doubles the triangles, so that new vertices start near the zero set.
const MAX_GROWTH: usize = 2;

impl Remesher<'_> {
    /// Splits at the costliest edges, until there are `goal` triangles or enough for a round.
    pub(super) fn split_to(&mut self, goal: usize) -> Interruptible<()> {
        let goal = goal.min(MAX_GROWTH * self.mesh.triangle_count());
        while self.mesh.triangle_count() < goal {
            let before = self.mesh.triangle_count();
            let lack = (goal - before) as f64 / before as f64;
            let threshold = self.cost_quantile(1.0 - (lack / 4.0 + 0.005).min(MAX_FRACTION))?;
            for edge in 0..self.mesh.edge_limit() {
                self.counter.add(10)?;
                let is_due = self.mesh.triangle_count() < goal && self.mesh.is_first_half(edge);
                if is_due && self.edge_cost(edge) >= threshold {
                    self.split(self.longest_near(edge))?;
                }
            }
            if self.mesh.triangle_count() == before {
                self.split(self.longest_near(0))?;
            }
        }
        Ok(())
    }

    /// Shortens the slivers that could not be collapsed, as on a thin rod.
    pub(super) fn split_slivers(&mut self) -> Interruptible<()> {
        for triangle in 0..self.mesh.triangles.len() as u32 {
            self.counter.add(20)?;
            if self.is_sliver(triangle) && self.mesh.triangle_count() < 2 * Mesh::MAX_TRIANGLES {
                self.split(self.longest_near(self.sides_by_length(triangle)[2]))?;
            }
        }
        Ok(())
    }

    /// Goes on to a much longer edge of the two triangles while there is one, after Rivara: to
    /// split a short edge would make slivers.
    fn longest_near(&self, mut edge: u32) -> u32 {
        /// The ratio of squared lengths that counts as much longer.
        const LONGER: f64 = 2.0;
        loop {
            let (twin, least) = (self.mesh.twin(edge), LONGER * self.vector(edge).norm_squared());
            let sides = [next(edge), previous(edge), next(twin), previous(twin)];
            match sides.into_iter().find(|&side| self.vector(side).norm_squared() > least) {
                Some(side) => edge = side,
                None => return edge,
            }
        }
    }

    fn split(&mut self, edge: u32) -> Interruptible<()> {
        self.counter.add(200)?;
        let [a, b] = [self.mesh.from(edge), self.mesh.to(edge)].map(|vertex| vertex as usize);
        // The ends give up some of their area.
        let (first, second) = (self.quadrics[a], self.quadrics[b]);
        (self.quadrics[a], self.quadrics[b]) = (first * 0.75, second * 0.75);
        self.quadrics.push((first + second) * 0.25)?;
        self.parts.push(self.parts[a])?;
        Ok(self.mesh.split(edge)?)
    }
}
