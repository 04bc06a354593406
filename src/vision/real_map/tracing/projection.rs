//! Newton's method for many points of the ramification curve at once, one in each lane.
//!
//! Each step moves a point across the curve onto it and, if it has a target, along the curve until
//! its image is nearest to that. The few that do not converge are left to the safeguarded steps of
//! [`Fold`].

use super::fold::{Fold, MAX_NEWTON_STEP, MAX_SLIDE_STEP, MIN_SECANT};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::lanes::{self, Kernel, Lanes, Triple};
use crate::vision::numeric::{TINY, Vec2, Vec3};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::simd::SimdEvaluator;

/// Nearly all points converge in two or three steps, and one slow point holds up its neighbours.
const STEPS: usize = 7;

/// Over a shorter step, the secant does not measure the second derivative along the curve.
const MIN_STEP: f64 = 1e-9;

/// The square of how near the curve is near enough. Across the contour, the image is off by about
/// this.
const ON_CURVE: f64 = 1e-12;

/// As [`Fold::near`] for each start.
pub(crate) fn folds_near(map: &MapEvaluator, starts: &[Vec3]) -> Fallible<Buffer<Option<Fold>>> {
    lanes::run(Projection { map, starts, targets: None, precision: ON_CURVE })
}

/// The same followed by [`Fold::slide`], with a target for each start. The last step is taken to
/// first order only, which leaves the images off by about `precision`.
pub(crate) fn foot_points(
    map: &MapEvaluator,
    starts: &[Vec3],
    targets: &[Vec2],
    precision: f64,
) -> Fallible<Buffer<Option<Fold>>> {
    lanes::run(Projection { map, starts, targets: Some(targets), precision })
}

struct Projection<'a> {
    map: &'a MapEvaluator,
    starts: &'a [Vec3],
    targets: Option<&'a [Vec2]>,
    /// A point has converged when the square of its next move is below this.
    precision: f64,
}

impl Kernel for Projection<'_> {
    type Output = Fallible<Buffer<Option<Fold>>>;

    #[inline(always)]
    fn run<S: Lanes, D: Lanes>(self) -> Self::Output {
        let map = SimdEvaluator::<D>::new(self.map)?;
        let mut folds = Buffer::filled(self.starts.len(), None)?;
        for (i, group) in folds.chunks_mut(D::COUNT).enumerate() {
            let (mut starts, mut targets) = (Triple::splat(Vec3::ZERO), [D::splat(0.0); 2]);
            for lane in 0..D::COUNT {
                let which = i * D::COUNT + lane.min(group.len() - 1);
                let target = self.targets.map_or(Vec2::ZERO, |all| all[which]);
                starts.set(lane, self.starts[which]);
                targets[0].set(lane, target[0]);
                targets[1].set(lane, target[1]);
            }
            let (nearby, converged) = self.project_to_fold(&map, starts, targets);
            let normals = nearby.normals();
            for (lane, fold) in group.iter_mut().enumerate() {
                *fold = Some(nearby.fold(normals, lane));
                if converged >> lane & 1 == 0 {
                    *fold = self.scalar_fallback(i * D::COUNT + lane);
                }
            }
        }
        Ok(folds)
    }
}

impl Projection<'_> {
    #[inline(never)]
    fn scalar_fallback(&self, which: usize) -> Option<Fold> {
        let fold = Fold::near(self.map, self.starts[which])?;
        Some(self.targets.map_or(fold, |targets| fold.slide(self.map, targets[which])))
    }

    /// The last points, with a bit for each lane that has converged.
    #[inline(always)]
    fn project_to_fold<D: Lanes>(
        &self,
        map: &SimdEvaluator<D>,
        starts: Triple<D>,
        targets: [D; 2],
    ) -> (NearFold<D>, u32) {
        let (zero, all) = (D::splat(0.0), (1 << D::COUNT) - 1);
        let (mut points, mut step, mut descent, mut steps) = (starts.unit(), zero, zero, 0);
        loop {
            let mut here = NearFold::new(map, points);
            let [by_x, by_y] = here.velocity;
            let (speed, mut squared_move) =
                (by_x.mul_add(by_x, by_y * by_y), here.offset * here.offset);
            if self.targets.is_some() {
                let (drift, before) = (here.drift(), descent);
                let gap =
                    [targets[0] - here.image[0] - drift[0], targets[1] - here.image[1] - drift[1]];
                descent = gap[0].mul_add(by_x, gap[1] * by_y);
                // There is no secant before a step, or after one that is all rounding.
                let secant =
                    D::splat(MIN_STEP).if_below(step.max(-step), (before - descent) / step, zero);
                let second_derivative =
                    (speed * D::splat(MIN_SECANT)).if_below(secant, secant, speed);
                step = (descent / (second_derivative + D::splat(TINY))).clamped(MAX_SLIDE_STEP);
                here.image = [
                    by_x.mul_add(step, here.image[0] + drift[0]),
                    by_y.mul_add(step, here.image[1] + drift[1]),
                ];
                let along = (speed + D::splat(1.0)) * step * step;
                squared_move =
                    drift[0].mul_add(drift[0], drift[1].mul_add(drift[1], along + squared_move));
            }
            let back = -here.offset.clamped(MAX_NEWTON_STEP);
            points = here.source.plus(back, here.across).plus(step, here.tangent).unit();
            let is_finite = speed.lanes_below(D::splat(f64::INFINITY));
            let converged = squared_move.lanes_below(D::splat(self.precision)) & is_finite;
            steps += 1;
            if converged == all || steps == STEPS {
                return (NearFold { source: points, ..here }, converged);
            }
        }
    }
}

/// What a [`Fold`] holds, for points that are only near the curve.
struct NearFold<D> {
    source: Triple<D>,
    /// How far the source lies from the curve, in the unit direction `across`.
    offset: D,
    across: Triple<D>,
    tangent: Triple<D>,
    value: Triple<D>,
    image: [D; 2],
    /// The gradient of each coordinate of the image.
    gradients: [Triple<D>; 2],
    velocity: [D; 2],
}

impl<D: Lanes> NearFold<D> {
    #[inline(always)]
    fn new(map: &SimdEvaluator<D>, source: Triple<D>) -> Self {
        let jet = map.jet(source);
        let ([a, b, c], one) = (jet.jacobian.0, D::splat(1.0));
        let cofactors = [b.cross(c), c.cross(a), a.cross(b)];
        let mut full = jet.hessians[0].apply(cofactors[0]);
        full = full.plus(one, jet.hessians[1].apply(cofactors[1]));
        full = full.plus(one, jet.hessians[2].apply(cofactors[2]));
        let gradient = full.plus(-full.dot(source), source);
        let inverse_slope = gradient.dot(gradient).inverse_sqrt();
        let (offset, across) = (cofactors[0].dot(a) * inverse_slope, gradient * inverse_slope);

        let (tangent, shrink) = (source.cross(across), one / jet.value.0[2]);
        let image = [jet.value.0[0] * shrink, jet.value.0[1] * shrink];
        let gradients = [a.plus(-image[0], c) * shrink, b.plus(-image[1], c) * shrink];
        let velocity = [gradients[0].dot(tangent), gradients[1].dot(tangent)];
        Self { source, offset, across, tangent, value: jet.value, image, gradients, velocity }
    }

    /// How the image moves as the source goes onto the curve.
    #[inline(always)]
    fn drift(&self) -> [D; 2] {
        let back = self.across * -self.offset;
        [self.gradients[0].dot(back), self.gradients[1].dot(back)]
    }

    #[inline(always)]
    fn normals(&self) -> [D; 2] {
        let [by_x, by_y] = self.gradients;
        let longer = by_y.if_below(by_x.dot(by_x), by_y.dot(by_y), by_x);
        let [x, y, _] = Triple([-by_y.dot(longer), by_x.dot(longer), D::splat(0.0)]).unit().0;
        [x, y]
    }

    #[inline(always)]
    fn fold(&self, normals: [D; 2], lane: usize) -> Fold {
        Fold {
            source: self.source.get(lane),
            tangent: self.tangent.get(lane),
            value: self.value.get(lane),
            image: [self.image[0].get(lane), self.image[1].get(lane)].into(),
            velocity: [self.velocity[0].get(lane), self.velocity[1].get(lane)].into(),
            normal: [normals[0].get(lane), normals[1].get(lane)].into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use alloc::vec::Vec;

    #[test]
    fn finds_the_points_that_targets_were_planted_beside() {
        let random = &mut Random::new(1);
        for degree in 2..6 {
            let map = MapEvaluator::random(degree, random);
            let folds = (0..200).filter_map(|_| Fold::near(&map, Vec3::random_unit(random)));
            let plain = |fold: &Fold| fold.image.norm() < 2.0 && fold.velocity.norm() > 0.5;
            let folds = Vec::from_iter(folds.filter(plain));
            assert!(folds.len() > 10);
            let starts = Vec::from_iter(
                folds.iter().map(|fold| fold.source + Vec3::random_unit(random) * 1e-3),
            );
            let targets = Vec::from_iter(folds.iter().map(|fold| fold.image + fold.normal * 1e-4));
            let near = folds_near(&map, &starts).unwrap();
            let feet = foot_points(&map, &starts, &targets, 1e-9).unwrap();
            for (i, planted) in folds.iter().enumerate() {
                let (wide, single) = (near[i].unwrap(), Fold::near(&map, starts[i]).unwrap());
                assert!((wide.velocity - single.velocity).norm() < 1e-3 * single.velocity.norm());
                assert!((wide.source - single.source).norm() < 1e-7);
                let foot = feet[i].unwrap();
                assert!((foot.image - planted.image).norm() < 3e-6);
                assert!(foot.normal.cross(planted.normal).abs() < 1e-3);
            }
        }
    }
}
