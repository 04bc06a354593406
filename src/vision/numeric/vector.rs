//! Vectors of two to four numbers, and 3×3 matrices.

use super::{TINY, gaussian, sqrt};
use crate::control::Random;
use core::array::from_fn;
use core::ops::{Add, Index, IndexMut, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector<const N: usize>(pub [f64; N]);

/// A point or a direction in the image.
pub type Vec2 = Vector<2>;
/// A point or a line in homogeneous coordinates.
pub type Vec3 = Vector<3>;
/// A point or a plane of space in homogeneous coordinates.
pub type Vec4 = Vector<4>;

impl<const N: usize> Vector<N> {
    pub const ZERO: Self = Self([0.0; N]);

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        (1..N).fold(self[0] * other[0], |sum, i| sum + self[i] * other[i])
    }

    #[inline]
    pub fn norm_squared(self) -> f64 {
        self.dot(self)
    }

    #[inline]
    pub fn norm(self) -> f64 {
        sqrt(self.norm_squared())
    }

    /// The vector of length 1 in this direction. Zero stays zero.
    #[inline]
    pub fn unit(self) -> Self {
        self * (1.0 / sqrt(self.norm_squared() + TINY))
    }

    /// This vector or its opposite, whichever is nearer to `other`.
    #[inline]
    pub fn facing(self, other: Self) -> Self {
        if self.dot(other) < 0.0 { -self } else { self }
    }

    /// The point a `fraction` of the way to `other`.
    #[inline]
    pub fn lerp(self, other: Self, fraction: f64) -> Self {
        self + (other - self) * fraction
    }

    pub fn is_finite(self) -> bool {
        self.0.iter().all(|x| x.is_finite())
    }

    pub fn random_unit(random: &mut Random) -> Self {
        Self(from_fn(|_| gaussian(random))).unit()
    }
}

impl Vec2 {
    #[inline]
    pub fn cross(self, other: Self) -> f64 {
        self[0] * other[1] - self[1] * other[0]
    }

    #[inline]
    pub fn perpendicular(self) -> Self {
        Self([-self[1], self[0]])
    }

    #[inline]
    pub fn homogeneous(self) -> Vec3 {
        Vector([self[0], self[1], 1.0])
    }

    /// The line through this point with the given normal.
    #[inline]
    pub fn line(self, normal: Self) -> Vec3 {
        Vector([normal[0], normal[1], -normal.dot(self)])
    }
}

impl Vec3 {
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    /// Two vectors that make an orthonormal basis with this unit vector.
    #[inline]
    pub fn tangents(self) -> [Self; 2] {
        let first = self.cross(Mat3::IDENTITY.0[usize::from(self[0].abs() >= 0.6)]).unit();
        [first, self.cross(first)]
    }

    #[inline]
    pub fn affine(self) -> Vec2 {
        Vector([self[0] / self[2], self[1] / self[2]])
    }

    #[inline]
    pub fn extended(self, last: f64) -> Vec4 {
        Vector([self[0], self[1], self[2], last])
    }
}

impl Vec4 {
    #[inline]
    pub fn head(self) -> Vec3 {
        Vector([self[0], self[1], self[2]])
    }

    #[inline]
    pub fn affine(self) -> Vec3 {
        self.head() * (1.0 / self[3])
    }
}

impl<const N: usize> From<[f64; N]> for Vector<N> {
    #[inline]
    fn from(entries: [f64; N]) -> Self {
        Self(entries)
    }
}

impl<const N: usize> Index<usize> for Vector<N> {
    type Output = f64;
    #[inline]
    fn index(&self, index: usize) -> &f64 {
        &self.0[index]
    }
}

impl<const N: usize> IndexMut<usize> for Vector<N> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut f64 {
        &mut self.0[index]
    }
}

impl<const N: usize> Add for Vector<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self[i] + other[i]))
    }
}

impl<const N: usize> Sub for Vector<N> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|i| self[i] - other[i]))
    }
}

impl<const N: usize> Neg for Vector<N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const N: usize> Mul<f64> for Vector<N> {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|i| self[i] * factor))
    }
}

/// A matrix by rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mat3(pub [Vec3; 3]);

impl Mat3 {
    pub const ZERO: Self = Self([Vec3::ZERO; 3]);
    pub const IDENTITY: Self = Self::diagonal([1.0; 3]);

    pub const fn diagonal([a, b, c]: [f64; 3]) -> Self {
        Self([Vector([a, 0.0, 0.0]), Vector([0.0, b, 0.0]), Vector([0.0, 0.0, c])])
    }

    #[inline]
    pub fn from_fn(mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        Self(from_fn(|i| Vector(from_fn(|j| entry(i, j)))))
    }

    /// The symmetric matrix of a quadratic form.
    #[inline]
    pub fn of_quadratic([ss, st, su, tt, tu, uu]: [f64; 6]) -> Self {
        let (st, su, tu) = (0.5 * st, 0.5 * su, 0.5 * tu);
        Self([Vector([ss, st, su]), Vector([st, tt, tu]), Vector([su, tu, uu])])
    }

    /// To first order, how far a point lies from the conic with this symmetric matrix.
    #[inline]
    pub fn distance_from_conic(&self, point: Vec2) -> f64 {
        let half_gradient = self.apply(point.homogeneous());
        let [x, y, _] = half_gradient.0;
        0.5 * half_gradient.dot(point.homogeneous()).abs() / sqrt(x * x + y * y + TINY)
    }

    /// The rotation about this vector by its length in radians, by Rodrigues' formula.
    pub fn rotation(vector: Vec3) -> Self {
        let (axis, (sine, cosine)) = (vector.unit(), libm::sincos(vector.norm()));
        let across = Self(Self::IDENTITY.0.map(|row| row.cross(axis)));
        Self::IDENTITY.scaled(cosine)
            + across.scaled(sine)
            + Self::outer(axis * (1.0 - cosine), axis)
    }

    #[inline]
    pub fn outer(column: Vec3, row: Vec3) -> Self {
        Self([row * column[0], row * column[1], row * column[2]])
    }

    #[inline]
    pub fn apply(&self, v: Vec3) -> Vec3 {
        Vector([self.0[0].dot(v), self.0[1].dot(v), self.0[2].dot(v)])
    }

    /// The combination of the rows with these weights: the transpose applied to them.
    #[inline]
    pub fn combine(&self, weights: Vec3) -> Vec3 {
        self.0[0] * weights[0] + self.0[1] * weights[1] + self.0[2] * weights[2]
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(|i, j| self.0[j][i])
    }

    #[inline]
    pub fn scaled(&self, factor: f64) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }

    #[inline]
    pub fn cofactors(&self) -> Self {
        let [a, b, c] = self.0;
        Self([b.cross(c), c.cross(a), a.cross(b)])
    }

    pub fn determinant(&self) -> f64 {
        self.0[0].dot(self.0[1].cross(self.0[2]))
    }

    pub fn inverse(&self) -> Self {
        self.cofactors().transpose().scaled(1.0 / self.determinant())
    }

    pub fn trace(&self) -> f64 {
        self.0[0][0] + self.0[1][1] + self.0[2][2]
    }

    /// A power of a positive semidefinite matrix, scaled first to mean eigenvalue 1.
    /// Eigenvalues below `floor` count as `floor`.
    pub fn power(&self, exponent: f64, floor: f64) -> Self {
        /// Five of Jacobi's sweeps, which converge quadratically, and an entry that they leave.
        const ROTATIONS: usize = 15;
        const ROUNDING: f64 = 1e-17;
        let (mut matrix, mut axes) = (self.scaled(3.0 / (self.trace() + TINY)), Self::IDENTITY);
        for (i, j) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(ROTATIONS) {
            let (off, gap) = (matrix.0[i][j], 0.5 * (matrix.0[j][j] - matrix.0[i][i]));
            if off.abs() > ROUNDING {
                let tangent = off / (gap + sqrt(gap * gap + off * off).copysign(gap));
                let cosine = 1.0 / sqrt(1.0 + tangent * tangent);
                let mut givens = Self::IDENTITY;
                (givens.0[i][i], givens.0[j][j]) = (cosine, cosine);
                (givens.0[i][j], givens.0[j][i]) = (-tangent * cosine, tangent * cosine);
                (matrix, axes) = (givens * matrix * givens.transpose(), givens * axes);
            }
        }
        let powers = from_fn(|i| libm::pow(matrix.0[i][i].max(floor), exponent));
        axes.transpose() * Self::diagonal(powers) * axes
    }
}

impl Add for Mat3 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1], self.0[2] + other.0[2]])
    }
}

impl Mul for Mat3 {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0.map(|row| other.combine(row)))
    }
}

/// A matrix that spreads the directions of `vectors` evenly over the sphere. Each item is a
/// group that shares one length, such as the real and imaginary part of a complex vector.
pub fn isotropic_transform<const N: usize>(
    vectors: impl Iterator<Item = [Vec3; N]> + Clone,
    rounds: usize,
) -> Mat3 {
    /// Keeps the matrix finite for vectors in one plane.
    const MIN_VARIANCE: f64 = 1e-8;
    (0..rounds).fold(Mat3::IDENTITY, |transform, _| {
        let covariance = vectors.clone().fold(Mat3::ZERO, |sum, group| {
            let group = group.map(|v| transform.apply(v));
            let outer = group.iter().fold(Mat3::ZERO, |sum, &v| sum + Mat3::outer(v, v));
            sum + outer.scaled(1.0 / (outer.trace() + TINY))
        });
        covariance.power(-0.5, MIN_VARIANCE) * transform
    })
}
