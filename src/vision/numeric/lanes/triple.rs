//! A vector of three numbers, or a 3×3 matrix, in each lane.

use super::Lanes;
use crate::vision::numeric::{Vec3, Vector};
use core::ops::Mul;

#[derive(Clone, Copy)]
pub struct Triple<V>(pub [V; 3]);

impl<V: Lanes> Triple<V> {
    #[inline(always)]
    pub fn splat(Vector([x, y, z]): Vec3) -> Self {
        Self([V::splat(x), V::splat(y), V::splat(z)])
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Vec3 {
        Vector([self.0[0].get(lane), self.0[1].get(lane), self.0[2].get(lane)])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, Vector([x, y, z]): Vec3) {
        self.0[0].set(lane, x);
        self.0[1].set(lane, y);
        self.0[2].set(lane, z);
    }

    #[inline(always)]
    pub fn dot(self, Self([x, y, z]): Self) -> V {
        self.0[2].mul_add(z, self.0[1].mul_add(y, self.0[0] * x))
    }

    #[inline(always)]
    pub fn cross(self, Self([x, y, z]): Self) -> Self {
        let [a, b, c] = self.0;
        Self([b.mul_add(z, -(c * y)), c.mul_add(x, -(a * z)), a.mul_add(y, -(b * x))])
    }

    /// `self + factor * other`
    #[inline(always)]
    pub fn plus(self, factor: V, Self([x, y, z]): Self) -> Self {
        let [a, b, c] = self.0;
        Self([factor.mul_add(x, a), factor.mul_add(y, b), factor.mul_add(z, c)])
    }

    #[inline(always)]
    pub fn unit(self) -> Self {
        self * self.dot(self).inverse_sqrt()
    }

    /// Two vectors that make an orthonormal basis with this unit vector: the images of the first
    /// two axes under the reflection that swaps it with the third, or with that one's opposite.
    #[inline(always)]
    pub fn tangents(self) -> [Self; 2] {
        let ([x, y, z], zero, one) = (self.0, V::splat(0.0), V::splat(1.0));
        let pole = z.if_below(zero, -one, one);
        let mirror = Self([x, y, z + pole]) * (-one / pole.mul_add(z, one));
        [Self([one, zero, zero]).plus(x, mirror), Self([zero, one, zero]).plus(y, mirror)]
    }

    /// This vector in the lanes where `a < b`, and `otherwise` in the others.
    #[inline(always)]
    pub fn if_below(self, a: V, b: V, Self([x, y, z]): Self) -> Self {
        Self([
            a.if_below(b, self.0[0], x),
            a.if_below(b, self.0[1], y),
            a.if_below(b, self.0[2], z),
        ])
    }
}

impl<V: Lanes> Mul<V> for Triple<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: V) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }
}

/// A matrix by rows.
#[derive(Clone, Copy)]
pub struct Matrix<V>(pub [Triple<V>; 3]);

impl<V: Lanes> Matrix<V> {
    #[inline(always)]
    pub fn apply(&self, vector: Triple<V>) -> Triple<V> {
        Triple([self.0[0].dot(vector), self.0[1].dot(vector), self.0[2].dot(vector)])
    }

    /// The combination of the rows with these weights.
    #[inline(always)]
    pub fn combine(&self, Triple([a, b, c]): Triple<V>) -> Triple<V> {
        (self.0[0] * a).plus(b, self.0[1]).plus(c, self.0[2])
    }
}
