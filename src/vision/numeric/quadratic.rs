//! The eigenvalues of a quadratic form in three variables, in closed form.

use super::{Mat3, Vector, sqrt};
use core::f64::consts::{SQRT_2, TAU};

/// Keeps the roots apart where a cubic has a triple one.
const MIN_SPREAD: f64 = 1e-12;

/// The roots of h³ + k₁h² + k₂h + k₃ by Viète's formula: the largest for `which` = 0, then the
/// smallest and the middle one. Two complex roots count as their nearest double root.
pub fn cubic_root([k1, k2, k3]: [f64; 3], which: usize) -> f64 {
    let radius = sqrt((k1 * k1 / 9.0 - k2 / 3.0).max(MIN_SPREAD));
    let cosine = (k1 * k2 / 6.0 - k1 * k1 * k1 / 27.0 - k3 / 2.0) / (radius * radius * radius);
    let factor = match which {
        0 if cosine > 1.0 => libm::cosh(libm::acosh(cosine) / 3.0),
        _ => libm::cos((libm::acos(cosine.clamp(-1.0, 1.0)) + TAU * which as f64) / 3.0),
    };
    2.0 * radius * factor - k1 / 3.0
}

/// A quadratic form by its weighted coordinates: those of s², √2·st, √2·su, t², √2·tu and u².
pub type Quadratic = Vector<6>;

impl Quadratic {
    /// s² + t² + u².
    pub const UNIT_FORM: Self = Self([1.0, 0.0, 0.0, 1.0, 0.0, 1.0]);

    pub fn matrix(self) -> Mat3 {
        let [ss, st, su, tt, tu, uu] = self.0;
        Mat3::of_quadratic([ss, SQRT_2 * st, SQRT_2 * su, tt, SQRT_2 * tu, uu])
    }

    /// An eigenvalue, in the order of [`cubic_root`], and its derivative by the coordinates. That
    /// is the value of each weighted monomial at the unit eigenvector.
    pub fn eigenvalue(self, which: usize) -> (f64, Self) {
        let matrix = self.matrix();
        let characteristic = [-matrix.trace(), matrix.cofactors().trace(), -matrix.determinant()];
        let value = cubic_root(characteristic, which);
        // The cofactors at an eigenvalue are a multiple of vvᵀ for its eigenvector v.
        let Mat3([Vector([ss, st, su]), Vector([_, tt, tu]), Vector([_, _, uu])]) =
            (matrix + Mat3::IDENTITY.scaled(-value)).cofactors();
        let monomials = Self([ss, SQRT_2 * st, SQRT_2 * su, tt, SQRT_2 * tu, uu]);
        (value, monomials.unit().facing(Self::UNIT_FORM))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::Vec3;

    #[test]
    fn finds_planted_eigenvalues_with_their_vectors() {
        let axes = Mat3::rotation(Vec3::random_unit(&mut Random::new(1))).0;
        let squares = axes.map(|Vector([s, t, u])| {
            Vector([s * s, SQRT_2 * s * t, SQRT_2 * s * u, t * t, SQRT_2 * t * u, u * u])
        });
        let planted = [2.0, -1.5, 0.25];
        let form = squares[0] * planted[0] + squares[1] * planted[1] + squares[2] * planted[2];
        for which in 0..3 {
            let (value, monomials) = form.eigenvalue(which);
            assert!((value - planted[which]).abs() + (monomials - squares[which]).norm() < 1e-12);
        }
    }
}
