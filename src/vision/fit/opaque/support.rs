//! A closed surface of degree 2 by the support function of its outline.
//!
//! With its last form as the identity, the map is (pᵀAp, pᵀBp)/pᵀp. The tangents of its contour
//! with the normal n lie at the eigenvalues h of n₀A + n₁B. The largest draws the convex outline,
//! the middle one a curve with three cusps within it. So each tangent satisfies the dual cubic
//! h³ + k₁(n)h² + k₂(n)h + k₃(n) = 0, which is linear in the nine coefficients of the forms kᵢ.

use crate::control::Random;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::eigenvalue_fit::{Eigenvalue, EigenvalueFit, Unknowns};
use crate::vision::numeric::least_squares::{Damping, NormalEquations, Stopping};
use crate::vision::numeric::{Quadratic, Vec2, cubic_root, gaussian, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use core::array::from_fn;
use core::f64::consts::PI;

pub const UNKNOWNS: usize = 9;

/// For each coefficient, the powers of n₀ and n₁ that it multiplies. With h they make degree 3.
const POWERS: [[usize; 2]; UNKNOWNS] =
    [[1, 0], [0, 1], [2, 0], [1, 1], [0, 2], [3, 0], [2, 1], [1, 2], [0, 3]];

/// The weight of touching at the right point, beside that of having the tangent. Directions are
/// noisy, and an error of one moves the tangent only to second order.
const CONTACT: f64 = 0.03;

/// The matrices are fitted to the roots at this many normals, from a random start of this size.
const NORMALS: usize = 12;
const FIRST_ENTRIES: f64 = 0.3;
const DAMPING: Damping =
    Damping { initial: 1e-2, decrease: 0.3, increase: 10.0, min: 1e-5, heavy: 1.0, max: 1e3 };
const STOPPING: Stopping =
    Stopping { steps: 15, min_predicted_decrease: 0.01, min_decrease: 0.0, rounding: 1e-6 };

/// A unit normal, with the monomials of [`POWERS`] and their derivatives by its angle.
pub struct Direction {
    pub normal: Vec2,
    values: [f64; UNKNOWNS],
    slopes: [f64; UNKNOWNS],
}

impl Direction {
    pub fn new(normal: Vec2) -> Self {
        let [across, down] = normal.0.map(|x| [1.0, x, x * x, x * x * x]);
        let slope = |[i, j]: [usize; 2]| {
            j as f64 * normal[0] * across[i] * down[j.saturating_sub(1)]
                - i as f64 * normal[1] * across[i.saturating_sub(1)] * down[j]
        };
        Self { normal, values: POWERS.map(|[i, j]| across[i] * down[j]), slopes: POWERS.map(slope) }
    }

    pub fn at(angle: f64) -> Self {
        Self::new([libm::cos(angle), libm::sin(angle)].into())
    }
}

/// Adds that the cubic has the tangent at `point`, and touches it there.
pub fn add_tangent(equations: &mut NormalEquations, weight: f64, point: Vec2, normal: Vec2) {
    let (direction, height, along) =
        (Direction::new(normal), normal.dot(point), normal.cross(point));
    let powers = [1.0, height, square(height)];
    let rates = [0.0, along, 2.0 * height * along];
    let rest = |k: usize| 3 - POWERS[k][0] - POWERS[k][1];
    let value: [f64; UNKNOWNS] = from_fn(|k| direction.values[k] * powers[rest(k)]);
    let slope: [f64; UNKNOWNS] =
        from_fn(|k| direction.slopes[k] * powers[rest(k)] + direction.values[k] * rates[rest(k)]);
    equations.add(weight, &value, -height * powers[2]);
    equations.add(weight * square(CONTACT), &slope, -3.0 * powers[2] * along);
}

#[derive(Clone, Copy)]
pub struct DualCubic(pub [f64; UNKNOWNS]);

impl DualCubic {
    fn forms(&self, monomials: &[f64; UNKNOWNS]) -> [f64; 3] {
        [0..2, 2..5, 5..UNKNOWNS].map(|terms| terms.map(|k| self.0[k] * monomials[k]).sum())
    }

    /// The point of the outline that has this outward normal.
    pub fn outline(&self, direction: &Direction) -> Vec2 {
        let (forms, slopes) = (self.forms(&direction.values), self.forms(&direction.slopes));
        let height = cubic_root(forms, 0);
        let by_angle = (slopes[0] * height + slopes[1]) * height + slopes[2];
        let by_height = (3.0 * height + 2.0 * forms[0]) * height + forms[1];
        direction.normal * height - direction.normal.perpendicular() * (by_angle / by_height)
    }

    /// A bounded map with about this contour. Noise can leave a cubic that has none exactly.
    pub fn map(&self, random: &mut Random) -> Result<MapEvaluator> {
        let targets: [_; 3 * NORMALS] = from_fn(|i| {
            let (direction, rank) = (Direction::at(PI * (i / 3) as f64 / NORMALS as f64), i % 3);
            let value = cubic_root(self.forms(&direction.values), rank);
            Eigenvalue {
                normal: [direction.normal[0], direction.normal[1], 0.0].into(),
                rank,
                value,
            }
        });
        let start =
            Buffer::collect((0..2 * IDENTITY.len()).map(|_| FIRST_ENTRIES * gaussian(random)))?;
        let mut fit = EigenvalueFit { targets: &targets, unknowns: Unknowns::Planar };
        let entries = fit.run(start, &DAMPING, &STOPPING)?.entries;
        let coordinates = Buffer::collect(entries.into_iter().chain(IDENTITY))?;
        Ok(MapEvaluator::from_coordinates(2, &coordinates)?)
    }
}

/// The weighted coordinates of pᵀp.
const IDENTITY: [f64; 6] = Quadratic::UNIT_FORM.0;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vision::numeric::differences::assert_gradient;

    #[test]
    fn monomials_turn_as_claimed() {
        for k in 0..UNKNOWNS {
            assert_gradient(&[Direction::at(0.7).slopes[k]], |step| {
                Direction::at(0.7 + step[0]).values[k]
            });
        }
    }

    #[test]
    fn an_outline_gives_its_cubic_back() {
        // The Roman surface from above: h = 2 cos(arccos(q cos 3θ)/3), a rounded triangle.
        let planted = DualCubic([0.0, 0.0, -3.0, 0.0, -3.0, -1.0, 0.0, 3.0, 0.0]);
        let mut equations = NormalEquations::zero(UNKNOWNS).unwrap();
        for direction in (0..7).map(|i| Direction::at(0.8 * f64::from(i))) {
            add_tangent(&mut equations, 1.0, planted.outline(&direction), direction.normal);
        }
        let found = equations.step(0.0).unwrap().unwrap().change;
        assert!(found.iter().zip(planted.0).all(|(a, b)| (a - b).abs() < 1e-6), "{found:?}");
    }
}
