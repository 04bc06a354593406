//! A function on space as a uniform cubic B-spline. The surface is its zero set.

use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::numeric::Vec3;
use core::array::from_fn;

/// Rows of nodes are whole blocks of this many, which vector instructions take at once.
pub(super) const BLOCK: usize = 8;
/// Cells around the box that a grid must hold.
const MARGIN: usize = 6;
/// About the nanoseconds that the value at one point takes.
pub(super) const VALUE_WORK: usize = 40;

/// Four weights or coefficients in a row.
pub(super) type Quad = [f32; 4];

/// Lengths are in cells, and values are negative inside.
pub(super) struct Field {
    /// The place of the first node, and the distance between nodes, in units.
    pub origin: Vec3,
    pub cell: f64,
    /// Nodes along each axis. The first runs fastest.
    pub size: [usize; 3],
    pub coefficients: Buffer<f32>,
}

/// The weights of the four nodes around a place, which is `t` past the second.
#[inline(always)]
pub(super) fn basis(t: f32) -> Quad {
    const SIXTH: f32 = 1.0 / 6.0;
    const POWERS: [Quad; 4] = [
        [SIXTH, 4.0 * SIXTH, SIXTH, 0.0],
        [-0.5, 0.0, 0.5, 0.0],
        [0.5, -1.0, 0.5, 0.0],
        [-SIXTH, 0.5, -0.5, SIXTH],
    ];
    scaled_sum(POWERS[0], t, scaled_sum(POWERS[1], t, scaled_sum(POWERS[2], t, POWERS[3])))
}

fn slopes(t: f32) -> Quad {
    [-0.5 * (1.0 - t) * (1.0 - t), t * (1.5 * t - 2.0), 0.5 + t * (1.0 - 1.5 * t), 0.5 * t * t]
}

/// `a + factor * b`
#[inline(always)]
pub(super) fn scaled_sum(a: Quad, factor: f32, b: Quad) -> Quad {
    [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]]
}

#[inline(always)]
pub(super) fn dot(a: Quad, b: Quad) -> f32 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

#[inline(always)]
pub(super) fn quad(values: &[f32], first: usize) -> Quad {
    let four = &values[first..first + 4];
    [four[0], four[1], four[2], four[3]]
}

impl Field {
    /// A grid about a box, with no coefficients yet.
    fn around([low, high]: [Vec3; 2], cell: f64) -> Self {
        let mut size: [usize; 3] =
            from_fn(|a| ((high[a] - low[a]) / cell) as usize + 2 * MARGIN + 2);
        let origin = from_fn(|a| 0.5 * (low[a] + high[a] - (size[a] - 1) as f64 * cell)).into();
        size[0] = size[0].next_multiple_of(BLOCK);
        Self { origin, cell, size, coefficients: Buffer::new() }
    }

    /// How many nodes such a grid has.
    pub fn nodes_around(bounds: [Vec3; 2], cell: f64) -> f64 {
        Self::around(bounds, cell).size.iter().map(|&count| count as f64).product()
    }

    /// With a function's values, which are in units, for its coefficients.
    pub fn sampled(
        bounds: [Vec3; 2],
        cell: f64,
        function: &mut dyn FnMut(Vec3) -> Interruptible<f64>,
    ) -> Interruptible<Self> {
        let mut field = Self::around(bounds, cell);
        let nodes = 0..field.size.iter().product();
        let values = nodes
            .map(|i| function(field.position(field.node(i))).map(|value| (value / cell) as f32));
        field.coefficients = Buffer::try_collect(values)?;
        Ok(field)
    }

    /// Nearly the same function on a finer grid. Along each axis in turn, a coefficient is the value
    /// less a sixth of the second derivative, which is exact for cubics.
    pub fn refined(
        &self,
        bounds: [Vec3; 2],
        cell: f64,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let (mut field, mut size, ratio) =
            (Self::around(bounds, cell), self.size, cell / self.cell);
        for axis in 0..3 {
            let source = if axis == 0 { &self.coefficients } else { &field.coefficients };
            let stencils = Buffer::collect((0..field.size[axis]).map(|i| {
                let (first, t) = self.locate_along(axis, field.origin[axis] + i as f64 * cell);
                let second = [1.0 - t, 3.0 * t - 2.0, 1.0 - 3.0 * t, t];
                let weights = scaled_sum(basis(t), (-ratio * ratio / 6.0) as f32, second);
                (
                    first,
                    if axis == 0 { weights.map(|weight| weight / ratio as f32) } else { weights },
                )
            }))?;
            let run: usize = size[..axis].iter().product();
            let mut target = Buffer::filled(source.len() / size[axis] * stencils.len(), 0.0)?;
            let slabs = source.chunks_exact(run * size[axis]);
            for (from, to) in slabs.zip(target.chunks_exact_mut(run * stencils.len())) {
                for (&(first, weights), to) in stencils.iter().zip(to.chunks_exact_mut(run)) {
                    if let [only] = to {
                        *only = dot(weights, quad(from, first));
                        continue;
                    }
                    counter.add(2 * run)?;
                    let [a, b, c, d] = from_fn(|k| &from[(first + k) * run..][..run]);
                    for (i, value) in to[..run].iter_mut().enumerate() {
                        *value = dot(weights, [a[i], b[i], c[i], d[i]]);
                    }
                }
            }
            (field.coefficients, size[axis]) = (target, stencils.len());
        }
        Ok(field)
    }

    /// From a node to the next along the second and the third axis.
    #[inline(always)]
    pub fn strides(&self) -> [usize; 2] {
        [self.size[0], self.size[0] * self.size[1]]
    }

    #[inline]
    pub fn node(&self, index: usize) -> [usize; 3] {
        let row = index / self.size[0];
        [index % self.size[0], row % self.size[1], row / self.size[1]]
    }

    #[inline]
    pub fn position(&self, [x, y, z]: [usize; 3]) -> Vec3 {
        self.origin + Vec3::from([x as f64, y as f64, z as f64]) * self.cell
    }

    #[inline(always)]
    fn locate_along(&self, axis: usize, coordinate: f64) -> (usize, f32) {
        let (place, last) =
            (((coordinate - self.origin[axis]) / self.cell) as f32, self.size[axis] as f32 - 2.01);
        let place = if place > 1.0 { if place < last { place } else { last } } else { 1.0 };
        let whole = place as i32;
        (whole as usize - 1, place - whole as f32)
    }

    /// The first of the 4 × 4 × 4 nodes that count at a point, and the point's place in its cell.
    #[inline(always)]
    pub fn locate(&self, point: Vec3) -> (usize, [f32; 3]) {
        let (x, y, z) = (
            self.locate_along(0, point[0]),
            self.locate_along(1, point[1]),
            self.locate_along(2, point[2]),
        );
        (x.0 + self.size[0] * (y.0 + self.size[1] * z.0), [x.1, y.1, z.1])
    }

    /// The sixteen rows from a node on, summed with weights along the second and the third axis.
    /// Where it is inlined, the compiler makes no vectors of it.
    #[inline(never)]
    fn blend(&self, first: usize, y: Quad, z: Quad) -> Quad {
        let ([row, slab], mut sum) = (self.strides(), [0.0; 4]);
        for (k, weight) in z.into_iter().enumerate() {
            let rows = &self.coefficients[first + k * slab..][..3 * row + 4];
            let near = scaled_sum(scaled_sum([0.0; 4], y[0], quad(rows, 0)), y[1], quad(rows, row));
            let all =
                scaled_sum(scaled_sum(near, y[2], quad(rows, 2 * row)), y[3], quad(rows, 3 * row));
            sum = scaled_sum(sum, weight, all);
        }
        sum
    }

    pub fn value(&self, point: Vec3) -> f64 {
        let (first, [x, y, z]) = self.locate(point);
        dot(basis(x), self.blend(first, basis(y), basis(z))).into()
    }

    /// The value, and its gradient by a length in cells.
    pub fn value_and_gradient(&self, point: Vec3) -> (f64, Vec3) {
        let (first, [x, y, z]) = self.locate(point);
        let (weights, [in_y, in_z]) = (basis(x), [basis(y), basis(z)]);
        let row = self.blend(first, in_y, in_z);
        let gradient = [
            dot(slopes(x), row),
            dot(weights, self.blend(first, slopes(y), in_z)),
            dot(weights, self.blend(first, in_y, slopes(z))),
        ];
        (dot(weights, row).into(), gradient.map(f64::from).into())
    }

    /// The values at the nodes. Far from the surface and on the outer layer the coefficients stand
    /// for them.
    pub fn node_values(&self, counter: &WorkCounter<'_>) -> Interruptible<Buffer<f32>> {
        /// A node whose coefficient is this far from 0 is far from the surface.
        const FAR: f32 = 2.0;
        let ([row, slab], weights) = (self.strides(), basis(0.0));
        let mut values = self.coefficients.try_clone()?;
        for (index, values) in values.chunks_exact_mut(row).enumerate() {
            let [_, y, z] = self.node(index * row);
            if !((1..self.size[1] - 2).contains(&y) && (1..self.size[2] - 2).contains(&z)) {
                continue;
            }
            counter.add(row * VALUE_WORK / 4)?;
            for (x, value) in
                values[1..row - 2].iter_mut().enumerate().filter(|node| node.1.abs() < FAR)
            {
                *value = dot(weights, self.blend(index * row + x - row - slab, weights, weights));
            }
        }
        Ok(values)
    }
}
