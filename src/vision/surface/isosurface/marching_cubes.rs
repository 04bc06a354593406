//! Marching cubes, after Lorensen and Cline, with Nielson and Hamann's asymptotic decider.
//!
//! The zero set meets a cube's faces in disjoint loops, and each loop is filled with a fan. A cube
//! is convex, so a fan does not intersect itself. Nor does it meet another: of two loops in a cube,
//! one cuts off a single corner, or a diagonal plane lies between them.

use super::half_edges::HalfEdges;
use super::{FIELD_WORK, ScalarGrid};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Vec3, Vector};
use core::array::from_fn;

/// The corners of each face, counterclockwise from outside. Bit k of a corner is its coordinate k.
const FACES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
/// Vertices stay this far from the nodes, so that no triangle vanishes and no two sheets touch.
const NODE_CLEARANCE: f64 = 0.02;

/// A closed, outward mesh that does not intersect itself.
pub fn marching_cubes(
    grid: &ScalarGrid<'_>,
    counter: &WorkCounter<'_>,
) -> Interruptible<HalfEdges> {
    let [width, height, depth] = grid.size;
    let nodes = width.checked_mul(height).and_then(|layer| layer.checked_mul(depth));
    if nodes.is_none_or(|nodes| nodes == 0 || nodes > grid.values.len()) {
        return HalfEdges::new(Buffer::new(), Buffer::new(), counter);
    }
    let layer = width * height;
    // Room for a ball that fills the grid.
    let expected = 2 * (layer + (width + height) * depth);
    let mut cubes = Cubes {
        grid,
        points: Buffer::with_capacity(expected)?,
        triangles: Buffer::with_capacity(2 * expected)?,
        on_edges: Buffer::filled(2 * layer, [0; 3])?,
    };
    // For each node of a layer: whether it is inside in bit 0, and the node above it in bit 4.
    let mut columns = Buffer::filled(layer, 0u8)?;
    let mut cases = Buffer::filled(width - 1, 0u8)?;
    for z in 0..depth - 1 {
        let has_inner_above = u8::from(z + 2 < depth);
        for y in 1..height - 1 {
            let above = &grid.values[(z + 1) * layer + y * width..][..width - 1];
            for (column, &value) in columns[y * width..].iter_mut().zip(above).skip(1) {
                *column = *column >> 4 | (u8::from(value < 0.0) & has_inner_above) << 4;
            }
        }
        for y in 0..height - 1 {
            let [a, b, c, d] =
                [0, 1, width, width + 1].map(|step| &columns[y * width + step..][..cases.len()]);
            let mut any = 0;
            for (x, case) in cases.iter_mut().enumerate() {
                *case = a[x] | b[x] << 1 | c[x] << 2 | d[x] << 3;
                any |= *case;
            }
            counter.add(width)?;
            if any == 0 {
                continue;
            }
            for (x, &case) in cases.iter().enumerate() {
                if case != 0 && case != u8::MAX {
                    counter.add(3 * FIELD_WORK)?;
                    cubes.fill([x, y, z], case)?;
                }
            }
        }
    }
    HalfEdges::new(cubes.points, cubes.triangles, counter)
}

struct Cubes<'a> {
    grid: &'a ScalarGrid<'a>,
    points: Buffer<Vec3>,
    triangles: Buffer<[u32; 3]>,
    /// The vertex on the edge along each axis from each node, for an even and an odd layer.
    on_edges: Buffer<[u32; 3]>,
}

/// A cube's edge between two corners, as 8 times its axis plus its lower corner.
fn edge_between(a: usize, b: usize) -> usize {
    8 * ((a ^ b) >> 1) + (a & b)
}

impl Cubes<'_> {
    /// Adds the triangles of a cube. The bits of `case` are its corners that are inside.
    fn fill(&mut self, cube: [usize; 3], case: u8) -> Fallible<()> {
        let [width, height, _] = self.grid.size;
        let node = |corner: usize| -> [usize; 3] { from_fn(|k| cube[k] + (corner >> k & 1)) };
        let is_inside = |corner: usize| case >> corner & 1 == 1;
        let size = |corner: usize| {
            let [x, y, z] = node(corner);
            f64::from(self.grid.values[(z * height + y) * width + x].abs().min(f32::MAX))
        };
        let slot = |edge: usize| {
            let [x, y, z] = node(edge % 8);
            (z % 2 * height + y) * width + x
        };
        // Earlier cubes have seen all edges but the three at the last corner.
        for (axis, corner) in [6, 5, 3].into_iter().enumerate() {
            if is_inside(corner) != is_inside(7) {
                self.on_edges[slot(corner)][axis] = self.points.len() as u32;
                self.points.push(root(self.grid, node(corner), axis))?;
            }
        }
        // For each edge that a loop passes: the next edge, and the face between them.
        let (mut next, mut unvisited) = ([(0, 0); 24], 0u32);
        for (face, corners) in FACES.iter().enumerate() {
            for k in 0..4 {
                let [a, b, c, d] = from_fn(|i| corners[(k + i) % 4]);
                if is_inside(a) || !is_inside(b) {
                    continue;
                }
                let joins_diagonal = is_inside(d) && size(b) * size(d) > size(a) * size(c);
                let exit = match (is_inside(c), is_inside(d)) {
                    (false, _) if !joins_diagonal => edge_between(b, c),
                    (true, false) => edge_between(c, d),
                    _ => edge_between(d, a),
                };
                next[edge_between(a, b)] = (exit as u8, face as u8);
                unvisited |= 1 << edge_between(a, b);
            }
        }
        while unvisited != 0 {
            let (mut vertices, mut len, mut faces) = ([0; 12], 0, 0u8);
            let mut edge = unvisited.trailing_zeros() as usize;
            while unvisited >> edge & 1 == 1 {
                unvisited ^= 1 << edge;
                vertices[len] = self.on_edges[slot(edge)][edge / 8];
                (len, faces) = (len + 1, faces | 1 << next[edge].1);
                edge = next[edge].0.into();
            }
            self.add_fan(&vertices[..len], len > faces.count_ones() as usize)?;
        }
        Ok(())
    }

    /// If a loop passes a face twice, a fan from one of its vertices could lie in that face.
    fn add_fan(&mut self, vertices: &[u32], needs_centre: bool) -> Fallible<()> {
        let (mut apex, mut rim) = (vertices[0], &vertices[1..]);
        if needs_centre {
            let sum = vertices.iter().fold(Vec3::ZERO, |sum, &v| sum + self.points[v as usize]);
            (apex, rim) = (self.points.len() as u32, vertices);
            self.points.push(sum * (1.0 / vertices.len() as f64))?;
            self.triangles.push([apex, rim[rim.len() - 1], rim[0]])?;
        }
        self.triangles.extend(rim.windows(2).map(|pair| [apex, pair[0], pair[1]]))
    }
}

/// The zero on the edge from a node: by linear interpolation where the field is nearly linear, and
/// else by Newton's method within a bracket, if that converges.
fn root(grid: &ScalarGrid<'_>, node: [usize; 3], axis: usize) -> Vec3 {
    /// The sum of the second differences over the first. Interpolation errs by a 16th of this.
    const NEARLY_LINEAR: f64 = 0.5;
    const MAX_STEPS: usize = 5;
    /// What remains after a step of this length is about its square.
    const LAST_STEP: f64 = 0.04;
    let strides = [1, grid.size[0], grid.size[0] * grid.size[1]];
    let index = node[0] + node[1] * strides[1] + node[2] * strides[2];
    let [before, from, to, after] = from_fn(|k| {
        let place = (index + k * strides[axis]).wrapping_sub(strides[axis]);
        grid.values.get(place).map_or(f64::NAN, |&value| value.into())
    });
    let (start, guess) = (Vector(node.map(|k| k as f64)), from / (from - to));
    let at = |fraction: f64| {
        let offset = if fraction.is_nan() { 0.5 } else { fraction };
        let mut point = start;
        point[axis] += offset.clamp(NODE_CLEARANCE, 1.0 - NODE_CLEARANCE);
        point
    };
    let bending = (before - 2.0 * from + to).abs() + (from - 2.0 * to + after).abs();
    if bending < NEARLY_LINEAR * (to - from).abs() {
        return at(guess);
    }
    let (mut low, mut high, mut point) = (0.0, 1.0, at(guess));
    for _ in 0..MAX_STEPS {
        let ((value, gradient), fraction) = (grid.sample(point), point[axis] - start[axis]);
        let step = -value / gradient[axis];
        if step.abs() < LAST_STEP {
            return at(fraction + step);
        }
        *(if (value < 0.0) == (from < to) { &mut low } else { &mut high }) = fraction;
        let is_bracketed = (low..=high).contains(&(fraction + step));
        point = at(if is_bracketed { fraction + step } else { 0.5 * (low + high) });
    }
    at(guess)
}
