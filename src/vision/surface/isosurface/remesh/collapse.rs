//! Edge collapses. Passes over all edges under a rising threshold stand in for a priority queue.

use super::Remesher;
use super::change::Change;
use crate::control::Interruptible;
use crate::vision::numeric::TINY;

/// The largest fraction of the edges that a pass tries, while passes make headway.
const MAX_FRACTION: f64 = 0.3;

impl Remesher<'_> {
    /// Collapses the cheapest edges until `goal` triangles are left, or no edge can go.
    pub(super) fn collapse_to(&mut self, goal: usize) -> Interruptible<()> {
        // The fraction of the edges that are cheap, but cannot be collapsed.
        let mut stuck = 0.0;
        while self.mesh.triangle_count() > goal + 1 {
            let before = self.mesh.triangle_count();
            let excess = (before - goal) as f64 / before as f64;
            let fraction = stuck + (excess + 0.01).min(MAX_FRACTION);
            let threshold = if fraction < 1.0 { self.cost_quantile(fraction)? } else { f64::MAX };
            let mut refused = 0;
            for edge in 0..self.mesh.edge_limit() {
                self.counter.add(10)?;
                if self.mesh.is_first_half(edge) && self.edge_cost(edge) <= threshold {
                    refused += usize::from(!self.try_collapse(edge)?);
                    if self.mesh.triangle_count() <= goal + 1 {
                        return Ok(());
                    }
                }
            }
            let after = self.mesh.triangle_count();
            if after == before && fraction >= 1.0 {
                break;
            }
            let is_slow = ((before - after) as f64) < 0.1 * (fraction - stuck) * before as f64;
            stuck = if is_slow { 2.0 * fraction } else { refused as f64 / (1.5 * after as f64) };
        }
        Ok(())
    }

    pub(super) fn collapse_slivers(&mut self) -> Interruptible<()> {
        for triangle in 0..self.mesh.triangles.len() as u32 {
            self.counter.add(20)?;
            if !self.mesh.is_removed(3 * triangle) && self.is_sliver(triangle) {
                self.try_collapse(self.sides_by_length(triangle)[0])?;
            }
        }
        Ok(())
    }

    pub(super) fn try_collapse(&mut self, edge: u32) -> Interruptible<bool> {
        let (a, b) = (self.mesh.from(edge), self.mesh.to(edge));
        let mut change = Change::default();
        if !self.plan_collapse(edge, &mut change) {
            return Ok(false);
        }
        let (first, second) = (self.quadrics[a as usize], self.quadrics[b as usize]);
        let (from, to, (error_a, error_b)) =
            (self.mesh.point(a), self.mesh.point(b), self.errors(a, b));
        let between = from.lerp(to, error_b / (error_a + error_b + TINY));
        let slope = first.slope(from - between) + second.slope(to - between);
        if !self.admit(&change, a, between + (first + second).solve(slope))? {
            return Ok(false);
        }
        self.quadrics[a as usize] = first + second;
        self.mesh.collapse(edge);
        Ok(true)
    }

    /// Lists the triangles that change, and says whether the topology stays: the link condition.
    fn plan_collapse(&self, edge: u32, change: &mut Change) -> bool {
        let (mesh, twin) = (&self.mesh, self.mesh.twin(edge));
        let kept = mesh.from(edge);
        for side in [edge, twin] {
            let known = change.new.len();
            for spoke in mesh.between(side) {
                let (left, right) = (mesh.to(spoke), mesh.opposite(spoke));
                let is_shared = change.new[..known].iter().any(|corners| corners[1] == left);
                if is_shared || !change.replace(spoke / 3, [kept, left, right]) {
                    return false;
                }
            }
        }
        // A tetrahedron would leave two triangles.
        change.new.len() > 2 && change.old.extend_from_slice(&[edge / 3, twin / 3]).is_ok()
    }
}
