//! A closed manifold mesh whose edges can be collapsed, split and flipped.
//!
//! The half-edge 3t + k leads from corner k of triangle t to its next corner.

use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::Vec3;

/// In place of an index, for what has been removed.
const NONE: u32 = u32::MAX;

pub struct HalfEdges {
    pub points: Buffer<Vec3>,
    pub triangles: Buffer<[u32; 3]>,
    /// For each half-edge, the one that runs against it.
    twins: Buffer<u32>,
    /// For each vertex, a half-edge that leaves it.
    leaving: Buffer<u32>,
    /// The triangles that have been removed, but still have their places.
    removed: usize,
}

pub fn next(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

pub fn previous(edge: u32) -> u32 {
    if edge.is_multiple_of(3) { edge + 2 } else { edge - 1 }
}

/// A triangle's normal, with twice its area as length.
#[inline]
pub fn area_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

impl HalfEdges {
    /// The triangles must form a closed, oriented manifold that uses all the points.
    pub fn new(
        points: Buffer<Vec3>,
        triangles: Buffer<[u32; 3]>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let starts = triangles.as_flattened();
        // Linked lists of the half-edges that leave each vertex.
        let mut leaving = Buffer::filled(points.len(), NONE)?;
        let mut links = Buffer::filled(starts.len(), NONE)?;
        let mut twins = Buffer::filled(starts.len(), NONE)?;
        for (edge, &from) in (0..).zip(starts) {
            counter.add(20)?;
            let mut other = leaving[starts[next(edge) as usize] as usize];
            while other != NONE && starts[next(other) as usize] != from {
                other = links[other as usize];
            }
            if other != NONE {
                (twins[edge as usize], twins[other as usize]) = (other, edge);
            }
            links[edge as usize] = core::mem::replace(&mut leaving[from as usize], edge);
        }
        Ok(Self { points, triangles, twins, leaving, removed: 0 })
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len() - self.removed
    }

    /// One more than the last half-edge.
    pub fn edge_limit(&self) -> u32 {
        self.twins.len() as u32
    }

    pub fn is_removed(&self, edge: u32) -> bool {
        self.twin(edge) == NONE
    }

    /// Holds for one half of each edge that has not been removed.
    pub fn is_first_half(&self, edge: u32) -> bool {
        self.twin(edge) < edge
    }

    pub fn twin(&self, edge: u32) -> u32 {
        self.twins[edge as usize]
    }

    pub fn from(&self, edge: u32) -> u32 {
        self.triangles.as_flattened()[edge as usize]
    }

    pub fn to(&self, edge: u32) -> u32 {
        self.from(next(edge))
    }

    pub fn opposite(&self, edge: u32) -> u32 {
        self.from(previous(edge))
    }

    pub fn point(&self, vertex: u32) -> Vec3 {
        self.points[vertex as usize]
    }

    #[inline]
    pub fn place(&self, [a, b, c]: [u32; 3]) -> [Vec3; 3] {
        [self.point(a), self.point(b), self.point(c)]
    }

    #[inline]
    pub fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.place(self.triangles[triangle as usize])
    }

    #[inline]
    pub fn area_normal(&self, triangle: u32) -> Vec3 {
        area_normal(self.corners(triangle))
    }

    /// The half-edges that leave a vertex.
    pub fn around(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let first = self.leaving[vertex as usize];
        core::iter::successors(Some(first), move |&edge| {
            Some(self.twin(previous(edge))).filter(|&edge| edge != first)
        })
    }

    /// The half-edges that leave an edge's start, but for those in the edge's two triangles.
    pub fn between(&self, edge: u32) -> impl Iterator<Item = u32> {
        let (mut spoke, last) = (edge, next(self.twin(edge)));
        core::iter::from_fn(move || {
            spoke = self.twin(previous(spoke));
            (spoke != last).then_some(spoke)
        })
    }

    /// The unit normal, with the triangles weighted by area.
    pub fn vertex_normal(&self, vertex: u32) -> Vec3 {
        self.around(vertex).fold(Vec3::ZERO, |sum, edge| sum + self.area_normal(edge / 3)).unit()
    }

    pub fn mean_of_neighbours(&self, vertex: u32) -> Vec3 {
        let add = |(sum, count), edge| (sum + self.point(self.to(edge)), count + 1.0);
        let (sum, count): (Vec3, f64) = self.around(vertex).fold((Vec3::ZERO, 0.0), add);
        sum * (1.0 / count)
    }

    pub fn are_joined(&self, a: u32, b: u32) -> bool {
        self.around(a).any(|edge| self.to(edge) == b)
    }

    fn join(&mut self, edge: u32, twin: u32) {
        (self.twins[edge as usize], self.twins[twin as usize]) = (twin, edge);
    }

    fn set_start(&mut self, edge: u32, vertex: u32) {
        self.triangles.as_flattened_mut()[edge as usize] = vertex;
        self.leaving[vertex as usize] = edge;
    }

    /// Merges an edge's end into its start. The two may share only the two opposite neighbours.
    pub fn collapse(&mut self, edge: u32) {
        let (kept, gone, twin) = (self.from(edge), self.to(edge), self.twin(edge));
        let mut spoke = self.twin(previous(twin));
        while spoke != twin {
            self.set_start(spoke, kept);
            spoke = self.twin(previous(spoke));
        }
        for side in [edge, twin] {
            let (inwards, outwards) = (self.twin(next(side)), self.twin(previous(side)));
            self.join(inwards, outwards);
            self.set_start(inwards, self.from(inwards));
            self.set_start(outwards, kept);
            self.twins[(side - side % 3) as usize..][..3].fill(NONE);
        }
        self.leaving[gone as usize] = NONE;
        self.removed += 2;
    }

    /// Replaces an edge by the one between its opposite vertices, which must not be joined yet.
    /// In each triangle, the opposite vertex of the other takes the place of the edge's end.
    pub fn flip(&mut self, edge: u32) {
        let twin = self.twin(edge);
        let sides = [(edge, twin), (twin, edge)]
            .map(|(side, other)| (side, self.opposite(other), self.twin(next(other))));
        for (side, vertex, outer) in sides {
            self.set_start(next(side), vertex);
            self.set_start(side, self.from(side));
            self.join(side, outer);
        }
        self.join(next(edge), next(twin));
    }

    /// Adds a vertex at the middle of an edge.
    pub fn split(&mut self, edge: u32) -> Fallible<()> {
        let (middle, twin, added) = (self.points.len() as u32, self.twin(edge), self.edge_limit());
        self.points.push(self.point(self.from(edge)).lerp(self.point(self.to(edge)), 0.5))?;
        self.leaving.push(NONE)?;
        self.twins.extend_from_slice(&[NONE; 6])?;
        for (side, new) in [(edge, added), (twin, added + 3)] {
            let (end, outer) = (self.to(side), self.twin(next(side)));
            self.triangles.push([middle, end, self.opposite(side)])?;
            self.set_start(next(side), middle);
            self.set_start(new + 1, end);
            self.join(new + 1, outer);
            self.join(new + 2, next(side));
        }
        self.join(edge, added + 3);
        self.join(twin, added);
        Ok(())
    }

    /// Of an item for each vertex, keeps those whose vertices have not been removed.
    pub fn drop_removed_vertices<T>(&self, items: &mut Buffer<T>) {
        let mut leaving = self.leaving.iter();
        items.retain(|_| leaving.next() != Some(&NONE));
    }

    /// Closes the gaps that collapses have left, and keeps the order.
    pub fn compact(&mut self) -> Fallible<()> {
        if self.removed == 0 {
            return Ok(());
        }
        let ranks = |items: &[u32], step: usize| {
            Buffer::collect(items.iter().step_by(step).scan(0, |kept: &mut u32, &item| {
                *kept += u32::from(item != NONE);
                Some(kept.wrapping_sub(1))
            }))
        };
        let (vertices, triangles) = (ranks(&self.leaving, 1)?, ranks(&self.twins, 3)?);
        let renamed = |edge: u32| 3 * triangles[edge as usize / 3] + edge % 3;
        for (old, &new) in vertices.iter().enumerate() {
            if self.leaving[old] != NONE {
                self.leaving[new as usize] = renamed(self.leaving[old]);
                self.points[new as usize] = self.points[old];
            }
        }
        for (old, &new) in triangles.iter().enumerate() {
            if self.twins[3 * old] != NONE {
                self.triangles[new as usize] = self.triangles[old].map(|v| vertices[v as usize]);
                for k in 0..3 {
                    self.twins[3 * new as usize + k] = renamed(self.twins[3 * old + k]);
                }
            }
        }
        let vertex_count = self.points.len() - self.removed / 2;
        self.points.truncate(vertex_count);
        self.leaving.truncate(vertex_count);

        self.twins.truncate(3 * self.triangle_count());
        self.triangles.truncate(self.triangle_count());
        self.removed = 0;
        Ok(())
    }
}
