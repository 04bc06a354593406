//! A bounding volume hierarchy over a mesh's triangles: a complete binary tree of boxes.

use super::half_edges::HalfEdges;
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::numeric::Vec3;
use core::array::from_fn;

/// A box along the axes. The fourth coordinate only fills a vector register.
#[derive(Clone, Copy, PartialEq)]
pub struct Bounds {
    low: [f32; 4],
    high: [f32; 4],
}

impl Bounds {
    pub const EMPTY: Self = Self { low: [f32::MAX; 4], high: [f32::MIN; 4] };

    #[inline]
    pub fn of(corners: [Vec3; 3]) -> Self {
        /// More than the rounding to single precision, and than the clearance between triangles.
        const MARGIN: f32 = 1e-3;
        let [a, b, c] = corners.map(|p| {
            let point = [p[0] as f32, p[1] as f32, p[2] as f32, 0.0];
            Self { low: point.map(|x| x - MARGIN), high: point.map(|x| x + MARGIN) }
        });
        a.union(b).union(c)
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            low: from_fn(|k| if self.low[k] < other.low[k] { self.low[k] } else { other.low[k] }),
            high: from_fn(
                |k| if self.high[k] > other.high[k] { self.high[k] } else { other.high[k] },
            ),
        }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (0..4).fold(true, |all, k| {
            all & (self.low[k] <= other.high[k]) & (other.low[k] <= self.high[k])
        })
    }
}

/// A triangle, and the sum of its corners.
type Leaf = (u32, [f32; 3]);

pub struct BoxTree {
    /// The root is node 1, and node i has the children 2i and 2i + 1. The second half are leaves.
    nodes: Buffer<Bounds>,
    leaves: Buffer<Leaf>,
    node_of_triangle: Buffer<u32>,
}

impl BoxTree {
    /// The mesh must be compact.
    pub fn new(mesh: &HalfEdges, counter: &WorkCounter<'_>) -> Interruptible<Self> {
        let count = mesh.triangles.len();
        let mut leaves = Buffer::collect((0..count as u32).map(|triangle| {
            let [a, b, c] = mesh.corners(triangle);
            (triangle, (a + b + c).0.map(|x| x as f32))
        }))?;
        let width = count.next_power_of_two();
        for level in 0..width.ilog2() {
            for group in leaves.chunks_mut(width >> level) {
                counter.add(10 * group.len())?;
                partition(group, width >> (level + 1));
            }
        }
        let mut nodes = Buffer::filled(2 * width, Bounds::EMPTY)?;
        let mut node_of_triangle = Buffer::filled(count, 0)?;
        for (node, &(triangle, _)) in (width..).zip(&leaves) {
            counter.add(50)?;
            nodes[node] = Bounds::of(mesh.corners(triangle));
            node_of_triangle[triangle as usize] = node as u32;
        }
        for node in (1..width).rev() {
            nodes[node] = nodes[2 * node].union(nodes[2 * node + 1]);
        }
        Ok(Self { nodes, leaves, node_of_triangle })
    }

    /// Gives a triangle a new box.
    pub fn refit(&mut self, triangle: u32, mut bounds: Bounds) {
        let mut node = self.node_of_triangle[triangle as usize] as usize;
        while node > 0 && self.nodes[node] != bounds {
            self.nodes[node] = bounds;
            (bounds, node) = (bounds.union(self.nodes[node ^ 1]), node / 2);
        }
    }

    fn triangle_at(&self, node: usize) -> Option<u32> {
        node.checked_sub(self.nodes.len() / 2).map(|leaf| self.leaves[leaf].0)
    }

    /// Whether `test` holds for a triangle whose box meets `bounds`.
    pub fn any_near(&self, bounds: &Bounds, mut test: impl FnMut(u32, &Bounds) -> bool) -> bool {
        let mut node = 1;
        loop {
            if self.nodes[node].meets(bounds) {
                match self.triangle_at(node) {
                    Some(triangle) if test(triangle, &self.nodes[node]) => return true,
                    Some(_) => {}
                    None => {
                        node *= 2;
                        continue;
                    }
                }
            }
            // Up to the first left child, and on to its sibling.
            node = (node + 1) >> node.trailing_ones();
            if node == 1 {
                return false;
            }
        }
    }

    /// Visits each two triangles whose boxes meet.
    pub fn for_each_pair(
        &self,
        mut visit: impl FnMut(usize, usize),
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        // Pairs of nodes on one level. Each level leaves at most three of them waiting.
        let mut stack = [(0, 0); 4 * u32::BITS as usize];
        for parent in 1..self.nodes.len() / 2 {
            stack[0] = (2 * parent, 2 * parent + 1);
            let mut len = usize::from(self.nodes[2 * parent].meets(&self.nodes[2 * parent + 1]));
            while len > 0 {
                counter.add(30)?;
                len -= 1;
                let (a, b) = stack[len];
                if let (Some(first), Some(second)) = (self.triangle_at(a), self.triangle_at(b)) {
                    visit(first as usize, second as usize);
                    continue;
                }
                for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    stack[len] = (2 * a + i, 2 * b + j);
                    len += usize::from(self.nodes[2 * a + i].meets(&self.nodes[2 * b + j]));
                }
            }
        }
        Ok(())
    }
}

/// Puts first the `count` leaves that are lowest along the axis on which they spread most.
fn partition(leaves: &mut [Leaf], count: usize) {
    /// So many leaves show the spread well enough.
    const SAMPLES: usize = 16;
    if count >= leaves.len() || count == 1 {
        return;
    }
    let samples = leaves.iter().step_by(leaves.len().div_ceil(SAMPLES));
    let Bounds { low, high } = samples.fold(Bounds::EMPTY, |bounds, &(_, [x, y, z])| {
        bounds.union(Bounds { low: [x, y, z, 0.0], high: [x, y, z, 0.0] })
    });
    let spread = |k: usize| high[k] - low[k];
    let axis = (1..3).fold(0, |best, k| if spread(k) > spread(best) { k } else { best });
    // Coordinates in the grid are positive, so their bits order as they do.
    leaves.select_nth_unstable_by_key(count, |leaf| leaf.1[axis].to_bits());
}
