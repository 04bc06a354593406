//! Garland and Heckbert's quadric error: the sum of squared distances from planes near a vertex.

use super::Remesher;
use crate::control::Interruptible;
use crate::memory::Buffer;
use crate::vision::numeric::{Mat3, TINY, Vec3, Vector, quantile, spread};
use core::ops::{Add, Mul};

/// The weight of distance along the planes in an edge's cost. It sizes triangles on flat parts.
const ISOTROPY: f64 = 3e-4;
/// The same in placing a vertex. Planes that differ by much less than its root make no crease.
const DAMPING: f64 = 0.01;

/// The quadratic part of the error about a vertex: the entries xx, yy, zz, xy, yz and zx.
#[derive(Clone, Copy)]
pub struct Quadric(Vector<6>);

impl Quadric {
    pub const ZERO: Self = Self(Vector::ZERO);

    /// The square of the product with `normal`, times a weight.
    #[inline]
    pub fn of_plane(normal: Vec3, weight: f64) -> Self {
        let [x, y, z] = normal.0;
        Self(Vector([x * x, y * y, z * z, x * y, y * z, z * x]) * weight)
    }

    #[inline]
    fn matrix(&self, along_planes: f64) -> Mat3 {
        let [xx, yy, zz, xy, yz, zx] = self.0.0;
        let extra = along_planes * (xx + yy + zz);
        Mat3([[xx + extra, xy, zx], [xy, yy + extra, yz], [zx, yz, zz + extra]].map(Vector))
    }

    /// Half the gradient of the error, after a step.
    #[inline]
    pub fn slope(&self, step: Vec3) -> Vec3 {
        self.matrix(0.0).apply(step)
    }

    #[inline]
    pub fn error(&self, step: Vec3) -> f64 {
        let ([xx, yy, zz, xy, yz, zx], [x, y, z]) = (self.0.0, step.0);
        let across = xx * (x * x)
            + yy * (y * y)
            + zz * (z * z)
            + 2.0 * (xy * (x * y) + yz * (y * z) + zx * (z * x));
        across + ISOTROPY * (xx + yy + zz) * step.norm_squared()
    }

    /// The damped step that has this slope.
    #[inline]
    pub fn solve(&self, slope: Vec3) -> Vec3 {
        let matrix = self.matrix(DAMPING);
        let cofactors = matrix.cofactors();
        cofactors.apply(slope) * (1.0 / cofactors.0[0].dot(matrix.0[0]))
    }
}

impl Add for Quadric {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Remesher<'_> {
    /// Gives each vertex the planes of its triangles, weighted by area. The mesh must be compact.
    pub(super) fn measure_quadrics(&mut self) -> Interruptible<()> {
        self.quadrics.clear();
        self.quadrics.resize(self.mesh.points.len(), Quadric::ZERO)?;
        for (triangle, corners) in (0..).zip(&self.mesh.triangles) {
            self.counter.add(30)?;
            let normal = self.mesh.area_normal(triangle);
            let plane = Quadric::of_plane(normal, 1.0 / (normal.norm() + TINY));
            for &corner in corners {
                self.quadrics[corner as usize] = self.quadrics[corner as usize] + plane;
            }
        }
        Ok(())
    }

    /// The error of moving each of two vertices to the other.
    #[inline(always)]
    pub(super) fn errors(&self, a: u32, b: u32) -> (f64, f64) {
        let step = self.mesh.point(b) - self.mesh.point(a);
        (self.quadrics[a as usize].error(step), self.quadrics[b as usize].error(step))
    }

    /// The error of merging two vertices at the best point between them.
    #[inline]
    pub(super) fn cost(&self, a: u32, b: u32) -> f64 {
        let (first, second) = self.errors(a, b);
        first * second / (first + second + TINY)
    }

    #[inline]
    pub(super) fn edge_cost(&self, edge: u32) -> f64 {
        self.cost(self.mesh.from(edge), self.mesh.to(edge))
    }

    /// About the cost that a fraction of the edges lie below.
    pub(super) fn cost_quantile(&self, fraction: f64) -> Interruptible<f64> {
        const SAMPLES: usize = 1000;
        let mut costs = Buffer::with_capacity(SAMPLES)?;
        let edges = spread(self.mesh.edge_limit() as usize, SAMPLES).map(|edge| edge as u32);
        costs.extend(edges.filter(|&e| !self.mesh.is_removed(e)).map(|e| self.edge_cost(e)))?;
        Ok(quantile(costs, fraction)?)
    }
}

impl Mul<f64> for Quadric {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }
}
