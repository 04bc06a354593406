//! Points of the ramification curve, where the map folds the source over, and moves along it.

use crate::vision::numeric::{Mat3, TINY, Vec2, Vec3, sqrt};
use crate::vision::real_map::evaluator::{Jet, MapEvaluator};

/// Newton's method needs about three steps from a tracing grid; more mean that it diverges.
const NEWTON_STEPS: usize = 10;

/// The longest such step in radians, so that it does not leap to another branch.
pub(crate) const MAX_NEWTON_STEP: f64 = 0.1;

/// How near the curve is near enough. Across the contour, the image is off by the square of this.
const ON_CURVE: f64 = 1e-8;

/// The most steps of [`Fold::slide`], its longest step in radians, and the factor that shortens a
/// step after it has failed.
const SLIDE_STEPS: usize = 14;
pub(crate) const MAX_SLIDE_STEP: f64 = 0.05;
const SLIDE_BACKTRACKING: f64 = 0.3;

/// A secant estimate of the second derivative below this fraction of the squared speed would
/// overshoot.
pub(crate) const MIN_SECANT: f64 = 0.2;

/// A slide ends before a step that gains less than this fraction of the squared distance, or than
/// rounding does.
const SLIDE_GAIN: f64 = 1e-4;
const ROUNDING: f64 = 1e-26;

/// A point of the ramification curve with its image on the contour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fold {
    /// A unit vector.
    pub source: Vec3,
    /// The unit tangent of the ramification curve.
    pub tangent: Vec3,
    /// The image in homogeneous coordinates.
    pub value: Vec3,
    pub image: Vec2,
    /// How the image moves as the source follows `tangent`. It vanishes at a cusp.
    pub velocity: Vec2,
    /// The unit normal of the contour, of either sign.
    pub normal: Vec2,
}

/// The Jacobian determinant near a unit point.
pub(crate) struct Determinant {
    pub value: f64,
    /// Tangent to the sphere.
    pub gradient: Vec3,
    pub cofactors: Mat3,
}

impl Determinant {
    #[inline]
    pub fn new(jet: &Jet, point: Vec3) -> Self {
        let cofactors = jet.jacobian.cofactors();
        let term = |k: usize| jet.hessian(k).apply(cofactors.0[k]);
        let full = term(0) + term(1) + term(2);
        let value = cofactors.0[0].dot(jet.jacobian.0[0]);
        Self { value, gradient: full - point * full.dot(point), cofactors }
    }
}

impl Fold {
    /// The point that Newton's method reaches from `start`.
    pub fn near(map: &MapEvaluator, start: Vec3) -> Option<Self> {
        let mut source = start.unit();
        for _ in 0..NEWTON_STEPS {
            let jet = map.jet(source);
            let Determinant { value, gradient, .. } = Determinant::new(&jet, source);
            let inverse_slope = 1.0 / sqrt(gradient.norm_squared() + TINY);
            let (offset, across) = (value * inverse_slope, gradient * inverse_slope);
            if offset.abs() < ON_CURVE {
                return Self::new(source, source.cross(across), jet.value, &jet.jacobian);
            }
            source = (source - across * offset.clamp(-MAX_NEWTON_STEP, MAX_NEWTON_STEP)).unit();
        }
        None
    }

    #[inline]
    fn new(source: Vec3, tangent: Vec3, value: Vec3, jacobian: &Mat3) -> Option<Self> {
        let image = value.affine();
        let gradient = |k: usize| jacobian.0[k] - jacobian.0[2] * image[k];
        let (dx, dy) = (gradient(0), gradient(1));
        let velocity = Vec2::from([dx.dot(tangent), dy.dot(tangent)]) * (1.0 / value[2]);
        // The differential has rank one, so its rows are parallel, also at a cusp.
        let longer = if dx.norm_squared() > dy.norm_squared() { dx } else { dy };
        let normal = Vec2::from([-dy.dot(longer), dx.dot(longer)]).unit();
        velocity.is_finite().then_some(Self { source, tangent, value, image, velocity, normal })
    }

    /// The point between this one and a near one whose source has the same sign.
    pub fn between(&self, map: &MapEvaluator, other: &Self, fraction: f64) -> Option<Self> {
        Some(Self::near(map, self.source.lerp(other.source, fraction))?.oriented(self.tangent))
    }

    /// The point that lies `step` radians further on.
    pub fn advanced(&self, map: &MapEvaluator, step: f64) -> Option<Self> {
        Some(Self::near(map, self.source + self.tangent * step)?.oriented(self.tangent))
    }

    /// This point with its tangent on the side of `direction`.
    #[inline]
    pub fn oriented(self, direction: Vec3) -> Self {
        if self.tangent.dot(direction) >= 0.0 {
            return self;
        }
        Self { tangent: -self.tangent, velocity: -self.velocity, ..self }
    }

    #[inline]
    pub fn distance_squared(&self, target: Vec2) -> f64 {
        (target - self.image).norm_squared()
    }

    /// Slides along the curve to where the image is locally nearest to `target`.
    pub fn slide(mut self, map: &MapEvaluator, target: Vec2) -> Self {
        let (mut max_step, mut last) = (MAX_SLIDE_STEP, None);
        for _ in 0..SLIDE_STEPS {
            let (speed, distance) =
                (self.velocity.norm_squared() + TINY, self.distance_squared(target));
            let descent = (target - self.image).dot(self.velocity);
            // Unlike Gauss–Newton, the secant includes the curvature, which matters far from the
            // curve and at cusps.
            let secant = last.map(|(step, before): (f64, f64)| (before - descent) / step);
            let second_derivative =
                secant.filter(|&secant| secant > MIN_SECANT * speed).unwrap_or(speed);
            let step = (descent / second_derivative).clamp(-max_step, max_step);
            if step * descent < SLIDE_GAIN * distance + ROUNDING {
                break;
            }
            match self.advanced(map, step).filter(|next| next.distance_squared(target) < distance) {
                Some(next) => (self, last) = (next, Some((step, descent))),
                None => max_step = SLIDE_BACKTRACKING * step.abs(),
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::differences::assert_gradient;

    #[test]
    fn the_determinant_and_the_image_move_as_claimed() {
        let random = &mut Random::new(1);
        for degree in 2..6 {
            let map = MapEvaluator::random(degree, random);
            let starts = core::iter::repeat_with(|| Vec3::random_unit(random));
            let fold = starts.into_iter().find_map(|start| Fold::near(&map, start)).unwrap();
            let at = |point: Vec3| Determinant::new(&map.jet(point), point);
            assert_gradient(&at(fold.source).gradient.0, |step| {
                at((fold.source + [step[0], step[1], step[2]].into()).unit()).value
            });
            for axis in 0..2 {
                let image = |step: &[f64]| fold.advanced(&map, step[0]).unwrap().image[axis];
                assert_gradient(&[fold.velocity[axis]], image);
            }
            assert!(fold.normal.dot(fold.velocity.unit()).abs() < 1e-6);
        }
    }
}
