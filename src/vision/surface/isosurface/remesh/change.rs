//! The test that each collapse, flip and move of a vertex has to pass.

use super::super::box_tree::{Bounds, BoxTree};
use super::super::half_edges::area_normal;
use super::super::separation::are_apart;
use super::{Remesher, quality};
use crate::control::Interruptible;
use crate::vision::numeric::{Vec3, square};

/// The most triangles that one change replaces.
const MAX_TRIANGLES: usize = 32;
/// The [`quality`] of a triangle with an angle of 11.5°. No change makes one that is worse, unless
/// it replaces one that is worse still.
const MIN_QUALITY: f64 = 0.04;
/// The cosine of the angle by which a triangle may turn: about 70°.
const MAX_TURN: f64 = 0.35;
/// It may turn further if this cosine with the mean normal shows that it unfolds: about 45°.
const UNFOLDED: f64 = 0.7;

/// Triangles that are to be replaced by others with the same border.
#[derive(Default)]
pub struct Change {
    /// Those beyond the number of new ones are removed.
    pub old: heapless::Vec<u32, MAX_TRIANGLES>,
    pub new: heapless::Vec<[u32; 3], MAX_TRIANGLES>,
}

impl Change {
    /// Gives a triangle new corners, unless the change is too large.
    #[inline]
    pub fn replace(&mut self, triangle: u32, corners: [u32; 3]) -> bool {
        self.old.push(triangle).is_ok() && self.new.push(corners).is_ok()
    }
}

/// Whether the cosine of the angle between two vectors exceeds a positive bound.
#[inline]
fn agree(a: Vec3, b: Vec3, cosine: f64) -> bool {
    a.dot(b) * a.dot(b).abs() > square(cosine) * a.norm_squared() * b.norm_squared()
}

impl Remesher<'_> {
    /// Tests a change in which `vertex` goes to `point`. If it passes, the vertex has moved, and
    /// the caller must connect the new triangles.
    pub(super) fn admit(
        &mut self,
        change: &Change,
        vertex: u32,
        point: Vec3,
    ) -> Interruptible<bool> {
        self.counter.add(if self.is_guarded { 5000 } else { 500 })?;
        let part = self.parts[vertex as usize] as usize;
        let Some(volume) = self.volume_after(change, vertex, point) else { return Ok(false) };
        let start = core::mem::replace(&mut self.mesh.points[vertex as usize], point);
        if self.is_guarded
            && self.tree.as_ref().is_some_and(|tree| self.may_intersect(change, tree))
        {
            self.mesh.points[vertex as usize] = start;
            return Ok(false);
        }
        self.volumes[part] = volume;
        if let Some(tree) = &mut self.tree {
            for (k, &triangle) in change.old.iter().enumerate() {
                let bounds = change.new.get(k).map(|&corners| Bounds::of(self.mesh.place(corners)));
                tree.refit(triangle, bounds.unwrap_or(Bounds::EMPTY));
            }
        }
        Ok(true)
    }

    /// Six times the part's new volume, unless triangles would fold over or lose their shape.
    fn volume_after(&self, change: &Change, vertex: u32, point: Vec3) -> Option<f64> {
        let mesh = &self.mesh;
        let before = self.volumes[self.parts[vertex as usize] as usize];
        let (mut volume, mut worst) = (before, MIN_QUALITY);
        for (k, &triangle) in change.old.iter().enumerate() {
            let old = mesh.corners(triangle);
            let old_normal = area_normal(old);
            // The new triangles all have a corner at the point, so they add no volume about it.
            volume -= old_normal.dot(old[0] - point);
            let Some(&[a, b, c]) = change.new.get(k) else { continue };
            let moved = |corner: u32| if corner == vertex { point } else { mesh.point(corner) };
            let new = [moved(a), moved(b), moved(c)];
            let normal = area_normal(new);
            let mean = || change.old.iter().fold(Vec3::ZERO, |sum, &t| sum + mesh.area_normal(t));
            if !agree(normal, old_normal, MAX_TURN) && !agree(normal, mean(), UNFOLDED) {
                return None;
            }
            let quality = quality(new);
            if quality < worst {
                worst = quality;
            }
        }
        let keeps_shape =
            worst >= MIN_QUALITY || change.old.iter().any(|&t| quality(mesh.corners(t)) < worst);
        // A small, flat part could otherwise turn inside out.
        (keeps_shape && volume / before > 0.5).then_some(volume)
    }

    fn may_intersect(&self, change: &Change, tree: &BoxTree) -> bool {
        let (mesh, new) = (&self.mesh, &change.new);
        let mut boxes = [Bounds::EMPTY; MAX_TRIANGLES];
        for (k, &corners) in new.iter().enumerate() {
            boxes[k] = Bounds::of(mesh.place(corners));
            if new[..k].iter().any(|&other| !are_apart(mesh, corners, other)) {
                return true;
            }
        }
        let whole = boxes[..new.len()].iter().fold(Bounds::EMPTY, |whole, &own| whole.union(own));
        tree.any_near(&whole, |triangle, bounds| {
            let other = mesh.triangles[triangle as usize];
            let meets = |k: usize| boxes[k].meets(bounds) && !are_apart(mesh, new[k], other);
            !change.old.contains(&triangle) && (0..new.len()).any(meets)
        })
    }
}
