//! Edge flips, which widen angles and turn edges along creases and ridges.

use super::change::Change;
use super::{FAIR, Remesher, quality};
use crate::control::Interruptible;

impl Remesher<'_> {
    pub(super) fn flip_edges(&mut self) -> Interruptible<()> {
        for edge in 0..self.mesh.edge_limit() {
            self.counter.add(40)?;
            if self.mesh.is_first_half(edge) {
                self.try_flip(edge)?;
            }
        }
        Ok(())
    }

    fn try_flip(&mut self, edge: u32) -> Interruptible<()> {
        let (mesh, twin) = (&self.mesh, self.mesh.twin(edge));
        let (a, b, c, d) =
            (mesh.from(edge), mesh.to(edge), mesh.opposite(edge), mesh.opposite(twin));
        let worse = |first, second| quality(mesh.place(first)).min(quality(mesh.place(second)));
        let (old, new) = (worse([a, b, c], [b, a, d]), worse([a, d, c], [b, c, d]));
        let gains = if old.min(new) < FAIR {
            new > old
        } else {
            self.cost(c, d) * old < self.cost(a, b) * new
        };
        if gains && !mesh.are_joined(c, d) {
            let mut change = Change::default();
            change.replace(edge / 3, [a, d, c]);
            change.replace(twin / 3, [b, c, d]);
            if self.admit(&change, c, mesh.point(c))? {
                self.mesh.flip(edge);
            }
        }
        Ok(())
    }
}
