//! The energies that keep an everyday object smooth where no outline constrains it.
//!
//! - Bending: ∫(κ₁ − κ₂)² dA / 4π, which is 0 for a ball and does not depend on the parametrisation.
//! - Pinching: the mean of max(0, log(τ/s))², where s = |X₁ × X₂| / √(|X₁|² + |X₂|²) is about the
//!   least stretch of the parametrisation. It keeps the surface from folding over.

use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{TINY, Vec3, scale, sqrt};
use crate::vision::surface::{Grid, Jet};

/// The weights of the two terms, and the stretch τ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smoothness {
    pub bending: f64,
    pub pinching: f64,
    pub min_stretch: f64,
}

/// A residual at one point, with its gradients by the five derivatives of X there.
pub(crate) struct EnergyResidual {
    pub value: f64,
    pub gradients: [Vec3; 5],
}

/// Quadrature weights: each point's fraction of the sphere's area.
pub(crate) fn area_fractions(grid: &Grid) -> Fallible<Buffer<f64>> {
    let mut fractions = Buffer::filled(grid.points.len(), 0.0)?;
    for corners in &grid.triangles {
        let [a, b, c] = corners.map(|i| grid.points[i as usize]);
        corners.iter().for_each(|&i| fractions[i as usize] += (b - a).cross(c - a).norm());
    }
    let total: f64 = fractions.iter().sum();
    scale(&mut fractions, 1.0 / total);
    Ok(fractions)
}

/// The surface near a point, in source directions whose images are orthonormal.
pub(crate) struct LocalFrame {
    /// The two tangents and the normal.
    frame: [Vec3; 3],
    /// The new directions are a·∂₁ and b·∂₁ + c·∂₂.
    change: [f64; 3],
    /// The second derivatives 11, 12 and 22 in the frame.
    second: [Vec3; 3],
    partials: [Vec3; 2],
    area: f64,
}

impl LocalFrame {
    /// For a surface with W = 1.
    pub fn new(jet: &Jet) -> Self {
        let [_, first, second, aa, ab, bb] = jet.map(|order| order.head());
        let (area, length) = (first.cross(second).norm() + TINY, first.norm() + TINY);
        let (along, normal) = (first * (1.0 / length), first.cross(second) * (1.0 / area));
        let frame = [along, normal.cross(along), normal];
        let [a, b, c] = [1.0 / length, -second.dot(along) / area, length / area];
        let transformed = [
            aa * (a * a),
            aa * (a * b) + ab * (a * c),
            aa * (b * b) + ab * (2.0 * b * c) + bb * (c * c),
        ];
        let in_frame = transformed.map(|vector| frame.map(|axis| axis.dot(vector)).into());
        Self { frame, change: [a, b, c], second: in_frame, partials: [first, second], area }
    }

    /// κ₁₁ − κ₂₂ and 2κ₁₂, whose squares add up to (κ₁ − κ₂)².
    fn traceless_curvature(&self) -> [f64; 2] {
        let [k11, k12, k22] = self.second.map(|vector| vector[2]);
        [k11 - k22, 2.0 * k12]
    }

    fn metric_trace(&self) -> f64 {
        self.partials[0].norm_squared() + self.partials[1].norm_squared()
    }

    fn pinch(&self, weights: &Smoothness) -> f64 {
        let ratio = weights.min_stretch * sqrt(self.metric_trace()) / self.area;
        if ratio > 1.0 { libm::log(ratio) } else { 0.0 }
    }

    pub fn cost(&self, weights: &Smoothness, area_weight: f64) -> f64 {
        let ([difference, twist], pinch) = (self.traceless_curvature(), self.pinch(weights));
        let bending = self.area * (difference * difference + twist * twist);
        area_weight * (weights.bending * bending + weights.pinching * pinch * pinch)
    }

    /// The residuals whose squares add up to the cost.
    pub fn residuals(
        &self,
        weights: &Smoothness,
        area_weight: f64,
    ) -> impl Iterator<Item = EnergyResidual> + use<> {
        let ([d11, d12, d22], [difference, twist]) = (self.second, self.traceless_curvature());
        let (k11, k22) = (d11[2], d22[2]);
        // A change of X tilts the normal, deforms the frame and changes the area. Each gradient is
        // in the frame, by the derivatives 1, 2, 11, 12 and 22.
        let of_difference = [
            [0.5 * difference - 2.0 * k11, 0.0, d22[0] - d11[0]],
            [0.0, 0.5 * difference + 2.0 * k22, d22[1] - d11[1]],
            [0.0, 0.0, 1.0],
            [0.0; 3],
            [0.0, 0.0, -1.0],
        ];
        let of_twist = [
            [-0.5 * twist, -(k11 + k22), -2.0 * d12[0]],
            [-(k11 + k22), -0.5 * twist, -2.0 * d12[1]],
            [0.0; 3],
            [0.0, 0.0, 2.0],
            [0.0; 3],
        ];
        let sqrt_weight = sqrt(weights.bending * area_weight * self.area);
        let bending = [
            self.bending_residual(sqrt_weight, difference, of_difference),
            self.bending_residual(sqrt_weight, twist, of_twist),
        ];
        bending.into_iter().chain(self.pinching_residual(weights, area_weight))
    }

    fn bending_residual(
        &self,
        sqrt_weight: f64,
        value: f64,
        in_frame: [[f64; 3]; 5],
    ) -> EnergyResidual {
        let ([along, across, normal], [a, b, c]) = (self.frame, self.change);
        let [g1, g2, g11, g12, g22] =
            in_frame.map(|[x, y, z]| (along * x + across * y + normal * z) * sqrt_weight);
        let gradients = [
            g1 * a + g2 * b,
            g2 * c,
            g11 * (a * a) + g12 * (a * b) + g22 * (b * b),
            g12 * (a * c) + g22 * (2.0 * b * c),
            g22 * (c * c),
        ];
        EnergyResidual { value: sqrt_weight * value, gradients }
    }

    fn pinching_residual(&self, weights: &Smoothness, area_weight: f64) -> Option<EnergyResidual> {
        let pinch = Some(self.pinch(weights)).filter(|&pinch| pinch > 0.0)?;
        let (sqrt_weight, [first, second], normal) =
            (sqrt(weights.pinching * area_weight), self.partials, self.frame[2]);
        let (by_trace, by_area) = (sqrt_weight / self.metric_trace(), sqrt_weight / self.area);
        let by_first = first * by_trace - second.cross(normal) * by_area;
        let by_second = second * by_trace - normal.cross(first) * by_area;
        Some(EnergyResidual {
            value: sqrt_weight * pinch,
            gradients: [by_first, by_second, Vec3::ZERO, Vec3::ZERO, Vec3::ZERO],
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::Vec4;
    use crate::vision::numeric::differences::assert_gradient;

    const WEIGHTS: Smoothness = Smoothness { bending: 0.7, pinching: 0.4, min_stretch: 2.0 };

    #[test]
    fn the_residuals_have_the_gradient_of_the_cost() {
        let random = &mut Random::new(3);
        for _ in 0..10 {
            let jet: Jet = core::array::from_fn(|_| Vec3::random_unit(random).extended(0.0));
            let mut gradient = [0.0; 15];
            for residual in LocalFrame::new(&jet).residuals(&WEIGHTS, 0.5) {
                (0..15).for_each(|i| {
                    gradient[i] += 2.0 * residual.value * residual.gradients[i / 3][i % 3]
                });
            }
            assert_gradient(&gradient, |step| {
                let mut moved = jet;
                (0..15).for_each(|i| moved[1 + i / 3][i % 3] += step[i]);
                LocalFrame::new(&moved).cost(&WEIGHTS, 0.5)
            });
        }
    }

    #[test]
    fn a_cylinder_bends_by_its_curvature_squared_however_it_is_parametrised() {
        // (2 cos a, 2 sin a, 3b + a) at 0.
        let [first, second, aa] =
            [[0.0, 2.0, 1.0, 0.0], [0.0, 0.0, 3.0, 0.0], [-2.0, 0.0, 0.0, 0.0]];
        let zero = Vec4::ZERO;
        let local = LocalFrame::new(&[zero, first.into(), second.into(), aa.into(), zero, zero]);
        let weights = Smoothness { bending: 1.0, pinching: 0.0, ..WEIGHTS };
        assert!((local.cost(&weights, 1.0) - 6.0 * 0.25).abs() < 1e-12);
    }
}
