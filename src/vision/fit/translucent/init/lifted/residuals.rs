//! The residuals of a group of correspondences, with their derivatives.

use super::correspondence::{Frames, Sources};
use crate::vision::numeric::lanes::{Lanes, Matrix, Triple};
use crate::vision::numeric::{Loss, Vec3, sqrt, square};
use crate::vision::real_map::simd::SimdEvaluator;

/// Weights of the condition that the map folds, and of the condition that it does not vanish,
/// beside the position's weight of 1. Tangents are noisier than points, but they tell the sheets
/// apart, so that a lighter `FOLD` finds maps more slowly.
const RELAXED_FOLD: f64 = 0.3;
const RELAXED_DEPTH: f64 = 0.11;
pub const FOLD: f64 = 0.42;

/// The damping of a source that moves alone: at first, and after a step that fails.
const SOURCE_DAMPING: f64 = 1e-3;
const SOURCE_DAMPING_FACTOR: f64 = 10.0;
const SOURCE_DAMPING_INCREMENT: f64 = 0.1;

/// Two of position, two of folding, and for the relaxed cost one of depth.
pub(super) const RESIDUALS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Cost {
    /// l·F, m·F, lᵀJ and q·F − 1: linear in the map, so that the map needs no start.
    Relaxed,
    /// l·F/|F|, m·F/|F| and lᵀJ/√(|mᵀJ|² + (q·F)²), which do not reward a small map.
    Normalized(Loss),
}

impl Cost {
    pub(super) fn loss(self) -> Loss {
        match self {
            Self::Relaxed => Loss::Squared,
            Self::Normalized(loss) => loss,
        }
    }

    pub(super) fn residual_count(self) -> usize {
        if self == Self::Relaxed { RESIDUALS } else { RESIDUALS - 1 }
    }
}

/// The residuals, a change of them, or weights for them.
#[derive(Clone, Copy)]
pub(super) struct Residuals<V>(pub [V; RESIDUALS]);

impl<V: Lanes> Residuals<V> {
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> V {
        let mut sum = self.0[0] * other.0[0];
        for k in 1..RESIDUALS {
            sum = self.0[k].mul_add(other.0[k], sum);
        }
        sum
    }

    #[inline(always)]
    pub fn plus(mut self, factor: V, other: &Self) -> Self {
        for k in 0..RESIDUALS {
            self.0[k] = factor.mul_add(other.0[k], self.0[k]);
        }
        self
    }
}

/// The part of a map's jet that the residuals depend on; or a change of that, or weights for it.
#[derive(Clone, Copy)]
pub(super) struct LocalJet<V> {
    /// l·F, which is the offset along the normal, and its derivatives in the two directions of the
    /// source.
    pub normal: Triple<V>,
    /// The same of m·F, the offset along the tangent.
    pub tangential: Triple<V>,
    /// q·F.
    pub depth: V,
}

impl<V: Lanes> LocalJet<V> {
    /// From the value and the two derivatives of each form.
    #[inline(always)]
    pub fn of_forms(frames: &Frames<V>, forms: &Matrix<V>) -> Self {
        let [tangent, across, point] = frames.0;
        let depth = forms.combine(point).0[0];
        Self { normal: forms.combine(tangent), tangential: forms.combine(across), depth }
    }

    /// As weights, those that it puts on the value and the two derivatives of one form.
    #[inline(always)]
    pub fn on_form(&self, frames: &Frames<V>, form: usize) -> Triple<V> {
        let [tangent, across, point] = &frames.0;
        let mut weights = (self.normal * tangent.0[form]).plus(across.0[form], self.tangential);
        weights.0[0] = self.depth.mul_add(point.0[form], weights.0[0]);
        weights
    }

    #[inline(always)]
    fn value(&self) -> Triple<V> {
        Triple([self.normal.0[0], self.tangential.0[0], self.depth])
    }
}

/// The residuals as a function of a [`LocalJet`], to first order.
#[derive(Clone, Copy)]
pub(super) struct ResidualModel<V> {
    pub residuals: Residuals<V>,
    /// The factors of l·F, m·F and q·F, and that of the derivatives of l·F.
    value_gains: Triple<V>,
    fold_gain: V,
    /// The derivatives of the logarithms of those factors.
    value_gain_by_value: Triple<V>,
    fold_gain_by_tangential: Triple<V>,
    fold_gain_by_depth: V,
}

impl<V: Lanes> ResidualModel<V> {
    /// Along the source point itself, lᵀJ is d·l·F by Euler's relation. So that part of the folding
    /// only adds to the weight of l·F, and the normalized cost leaves it out.
    #[inline(always)]
    fn new(local: &LocalJet<V>, degree: usize, cost: Cost) -> Self {
        let (value, zero, degree) = (local.value(), V::splat(0.0), degree as f64);
        let mut model = Self {
            residuals: Residuals([zero; RESIDUALS]),
            value_gains: Triple::splat(Vec3::ZERO),
            fold_gain: V::splat(RELAXED_FOLD),
            value_gain_by_value: Triple::splat(Vec3::ZERO),
            fold_gain_by_tangential: Triple::splat(Vec3::ZERO),
            fold_gain_by_depth: zero,
        };
        if cost == Cost::Relaxed {
            let normal = sqrt(1.0 + square(RELAXED_FOLD * degree));
            model.value_gains = Triple::splat([normal, 1.0, RELAXED_DEPTH].into());
        } else {
            let mut speed = local.tangential;
            speed.0[0] = speed.0[0] * V::splat(square(degree));
            let shrink = value.dot(value).inverse_sqrt();
            let stretch =
                local.depth.mul_add(local.depth, speed.dot(local.tangential)).inverse_sqrt();
            model.value_gains = Triple([shrink, shrink, zero]);
            model.fold_gain = stretch * V::splat(FOLD);
            model.value_gain_by_value = value * -(shrink * shrink);
            model.fold_gain_by_tangential = speed * -(stretch * stretch);
            model.fold_gain_by_depth = local.depth * -(stretch * stretch);
        }
        model.residuals = model.scaled(&LocalJet { depth: local.depth - V::splat(1.0), ..*local });
        model
    }

    #[inline(always)]
    fn scaled(&self, local: &LocalJet<V>) -> Residuals<V> {
        let ([normal, tangential, depth], [_, first, second]) =
            (self.value_gains.0, local.normal.0);
        Residuals([
            normal * local.normal.0[0],
            tangential * local.tangential.0[0],
            self.fold_gain * first,
            self.fold_gain * second,
            depth * local.depth,
        ])
    }

    /// The change of the residuals.
    #[inline(always)]
    pub fn change(&self, change: &LocalJet<V>) -> Residuals<V> {
        let value_growth = self.value_gain_by_value.dot(change.value());
        let fold_growth = self
            .fold_gain_by_depth
            .mul_add(change.depth, self.fold_gain_by_tangential.dot(change.tangential));
        let mut total = self.scaled(change);
        for k in 0..RESIDUALS - 1 {
            let growth = if k < 2 { value_growth } else { fold_growth };
            total.0[k] = self.residuals.0[k].mul_add(growth, total.0[k]);
        }
        total
    }

    /// The transpose of [`Self::change`]: the gradient of a combination of the residuals.
    #[inline(always)]
    pub fn pull_back(&self, weights: &Residuals<V>) -> LocalJet<V> {
        let ([normal, tangential, first, second, depth], residuals) =
            (weights.0, &self.residuals.0);
        let value_growth = residuals[0].mul_add(normal, residuals[1] * tangential);
        let fold_growth = residuals[2].mul_add(first, residuals[3] * second);
        let (gains, zero) = (self.value_gains.0, V::splat(0.0));
        let Triple([normal, tangential, depth]) =
            Triple([gains[0] * normal, gains[1] * tangential, gains[2] * depth])
                .plus(value_growth, self.value_gain_by_value);
        LocalJet {
            normal: Triple([normal, self.fold_gain * first, self.fold_gain * second]),
            tangential: Triple([tangential, zero, zero])
                .plus(fold_growth, self.fold_gain_by_tangential),
            depth: self.fold_gain_by_depth.mul_add(fold_growth, depth),
        }
    }
}

/// A group of correspondences, linearised in the map and in their source points.
#[derive(Clone, Copy)]
pub struct Linearised<V> {
    pub sources: Sources<V>,
    pub(super) model: ResidualModel<V>,
    /// Two directions in which a source can move.
    pub(super) directions: [Triple<V>; 2],
    /// The derivatives of the residuals along them.
    pub(super) slopes: [Residuals<V>; 2],
}

impl<V: Lanes> Linearised<V> {
    #[inline(never)]
    pub fn new(map: &SimdEvaluator<V>, frames: &Frames<V>, points: &Triple<V>, cost: Cost) -> Self {
        V::compiled(
            #[inline(always)]
            || {
                let (jet, directions) = (map.jet(*points), points.tangents());
                let value = frames.apply(jet.value);
                let first = frames.apply(jet.jacobian.apply(directions[0]));
                let second = frames.apply(jet.jacobian.apply(directions[1]));
                let model =
                    ResidualModel::new(&from_columns([value, first, second]), map.degree, cost);

                // A direction turns towards the centre as the source follows it over the sphere.
                let turning = V::splat(-(map.degree as f64));
                let jacobian_derivative = jet.jacobian_derivative(directions[0]);
                let by_first =
                    frames.apply(jacobian_derivative.apply(directions[0])).plus(turning, value);
                let mixed = frames.apply(jacobian_derivative.apply(directions[1]));
                let jacobian_derivative = jet.jacobian_derivative(directions[1]);
                let by_second =
                    frames.apply(jacobian_derivative.apply(directions[1])).plus(turning, value);
                let slopes = [
                    model.change(&from_columns([first, by_first, mixed])),
                    model.change(&from_columns([second, mixed, by_second])),
                ];
                let errors = model.residuals.dot(&model.residuals);
                Self { sources: Sources { points: *points, errors }, model, directions, slopes }
            },
        )
    }

    /// The source points after a Gauss–Newton step against `residuals`.
    #[inline(always)]
    pub(super) fn stepped(&self, residuals: &Residuals<V>, damping: V) -> Triple<V> {
        let [first, second] = &self.slopes;
        let diagonal = [first.dot(first) + damping, second.dot(second) + damping];
        let (mixed, gradient) = (first.dot(second), [first.dot(residuals), second.dot(residuals)]);
        let inverse = V::splat(1.0) / diagonal[0];
        let shear = mixed * inverse;
        let along_second =
            (shear * gradient[0] - gradient[1]) / (diagonal[1] - shear * mixed).max(damping);
        let along_first = -gradient[0] * inverse - shear * along_second;
        let points = self.sources.points.plus(along_first, self.directions[0]);
        points.plus(along_second, self.directions[1]).unit()
    }
}

/// From the value and the two derivatives, each as seen by l, m and q.
#[inline(always)]
fn from_columns<V: Lanes>([value, first, second]: [Triple<V>; 3]) -> LocalJet<V> {
    LocalJet {
        normal: Triple([value.0[0], first.0[0], second.0[0]]),
        tangential: Triple([value.0[1], first.0[1], second.0[1]]),
        depth: value.0[2],
    }
}

/// Moves the sources alone, by up to `steps` steps.
#[inline(always)]
pub fn refine_sources<V: Lanes>(
    map: &SimdEvaluator<V>,
    frames: &Frames<V>,
    mut points: Triple<V>,
    cost: Cost,
    steps: usize,
) -> Sources<V> {
    let (mut damping, mut errors) = (V::splat(SOURCE_DAMPING), V::splat(f64::INFINITY));
    for _ in 0..steps {
        let linear = Linearised::new(map, frames, &points, cost);
        let before = linear.sources.errors;
        let moved = linear.stepped(&linear.model.residuals, damping + before);
        let after = Linearised::new(map, frames, &moved, cost).sources.errors;
        (points, errors) =
            (moved.if_below(after, before, points), after.if_below(before, after, before));
        let raised =
            damping.mul_add(V::splat(SOURCE_DAMPING_FACTOR), V::splat(SOURCE_DAMPING_INCREMENT));
        damping = after.if_below(before, damping, raised);
    }
    Sources { points, errors }
}
