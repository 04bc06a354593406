//! Edge flips, which widen angles and turn edges along creases and ridges.

use super::change::Change;
use super::{Remesher, quality};
use crate::control::Interruptible;

/// The [`quality`] of a triangle with an angle of 16°. Below it, only the angles count.
const FAIR: f64 = 0.076;

impl Remesher<'_> {
    pub(super) fn flip_edges(&mut self) -> Interruptible<()> {
        for edge in 0..self.mesh.edge_limit() {
            self.counter.add(40)?;
            if self.mesh.is_first_half(edge) && self.gains_by_flip(edge) {
                self.try_flip(edge)?;
            }
        }
        Ok(())
    }

    /// An edge's ends, and the vertices opposite it.
    #[inline]
    fn quadrilateral(&self, edge: u32) -> [u32; 4] {
        let mesh = &self.mesh;
        [mesh.from(edge), mesh.to(edge), mesh.opposite(edge), mesh.opposite(mesh.twin(edge))]
    }

    fn gains_by_flip(&self, edge: u32) -> bool {
        /// An edge whose squared length would grow by more is not worth a closer look.
        const MAX_GROWTH: f64 = 2.0;
        let [a, b, c, d] = self.quadrilateral(edge);
        let ([p, q, r], s) = (self.mesh.place([a, b, c]), self.mesh.point(d));
        if (s - r).norm_squared() > MAX_GROWTH * (q - p).norm_squared() {
            return false;
        }
        let old = quality([p, q, r]).min(quality([q, p, s]));
        let new = quality([p, s, r]).min(quality([q, r, s]));
        if old.min(new) < FAIR { new > old } else { self.cost(c, d) * old < self.cost(a, b) * new }
    }

    pub(super) fn try_flip(&mut self, edge: u32) -> Interruptible<bool> {
        let [a, b, c, d] = self.quadrilateral(edge);
        let mut change = Change::default();
        change.replace(edge / 3, [a, d, c]);
        change.replace(self.mesh.twin(edge) / 3, [b, c, d]);
        let passes = !self.mesh.are_joined(c, d) && self.admit(&change, c, self.mesh.point(c))?;
        if passes {
            self.mesh.flip(edge);
        }
        Ok(passes)
    }
}
