//! A 3 × 4 matrix as a map from space to the image.

use crate::vision::numeric::{Mat3, Vec2, Vec3, Vec4};
use core::array::from_fn;

/// The map x ↦ `left`·x + `shift`, to homogeneous pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Projection {
    pub left: Mat3,
    pub shift: Vec3,
}

impl Projection {
    pub fn new(matrix: [[f64; 4]; 3]) -> Self {
        Self { left: Mat3::from_fn(|i, j| matrix[i][j]), shift: matrix.map(|row| row[3]).into() }
    }

    pub fn matrix(&self) -> [[f64; 4]; 3] {
        from_fn(|i| self.left.0[i].extended(self.shift[i]).0)
    }

    #[inline]
    pub fn image(&self, point: Vec4) -> Vec3 {
        self.left.apply(point.head()) + self.shift * point[3]
    }

    /// Positive in front, once the matrix faces the scene.
    #[inline]
    pub fn depth(&self, point: Vec3) -> f64 {
        self.left.0[2].dot(point) + self.shift[2]
    }

    /// The plane that a line of the image is the picture of.
    #[inline]
    pub fn plane(&self, line: Vec3) -> Vec4 {
        self.left.combine(line).extended(self.shift.dot(line))
    }

    /// The point that has no image, at infinity for an affine camera. Its sign follows the
    /// matrix's.
    pub fn centre(&self) -> Vec4 {
        (-self.left.cofactors().combine(self.shift)).extended(self.left.determinant())
    }

    /// The derivatives by the point of the two coordinates of its pixel.
    pub fn jacobian(&self, point: Vec3) -> [Vec3; 2] {
        let image = self.image(point.extended(1.0));
        [0, 1].map(|a| (self.left.0[a] - self.left.0[2] * (image[a] / image[2])) * (1.0 / image[2]))
    }

    /// The two planes that meet in the ray of a pixel, with unit normals.
    pub fn ray_planes(&self, pixel: Vec2) -> [Vec4; 2] {
        [[1.0, 0.0], [0.0, 1.0]].map(|normal| {
            let plane = self.plane(pixel.line(normal.into()));
            plane * (1.0 / plane.head().norm())
        })
    }

    /// The point of a pixel's ray that is nearest to the origin, and the ray's direction.
    pub fn ray(&self, pixel: Vec2) -> (Vec3, Vec3) {
        let [first, second] = self.ray_planes(pixel);
        let along = first.head().cross(second.head()).unit();
        let planes = Mat3([first.head(), second.head(), along]);
        (planes.inverse().apply([-first[3], -second[3], 0.0].into()), along)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { left: self.left.scaled(factor), shift: self.shift * factor }
    }

    /// The camera that sees x where this one sees `linear`·x + `offset`.
    pub fn after(&self, linear: &Mat3, offset: Vec3) -> Self {
        Self { left: self.left * *linear, shift: self.shift + self.left.apply(offset) }
    }

    /// This camera followed by a change of the image's coordinates.
    pub fn then(&self, change: &Mat3) -> Self {
        Self { left: *change * self.left, shift: change.apply(self.shift) }
    }
}
