//! The residuals of one sample and its source point, with their derivatives.

use crate::contour::model::{JACOBIAN_ENTRIES, Jet, Model, VARIABLES};
use crate::numeric::{Loss, Mat3, TINY, Vec3, sqrt, square};

/// Weights of the condition that the map folds, and of the condition that it does not vanish,
/// beside the position's weight of 1. Tangents are noisier than points.
const RELAXED_FOLD: f64 = 0.3;
const RELAXED_DEPTH: f64 = 0.2;
pub const FOLD: f64 = 0.15;

/// The damping of a source that moves alone: at first, and after a step that fails.
const POLISH_DAMPING: f64 = 1e-3;
const POLISH_RISE: f64 = 10.0;
const POLISH_SETBACK: f64 = 0.1;

/// A sample as three orthonormal vectors.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The tangent line l.
    pub tangent: Vec3,
    /// The line m that crosses it at the sample.
    pub across: Vec3,
    /// The point q where they meet.
    pub point: Vec3,
}

/// A sample, and the source point that should map to it.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub frame: Frame,
    pub source: Vec3,
    /// The sum of the squared residuals.
    pub error: f64,
}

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
}

/// The six residuals of an anchor, a change of them, or weights for them.
#[derive(Clone, Copy)]
pub(super) struct Residuals {
    pub position: Vec3,
    pub fold: Vec3,
}

impl Residuals {
    #[inline]
    pub fn dot(&self, other: &Self) -> f64 {
        self.position.dot(other.position) + self.fold.dot(other.fold)
    }

    #[inline]
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        Self {
            position: self.position + other.position * factor,
            fold: self.fold + other.fold * factor,
        }
    }

    #[inline]
    fn scaled(&self, factor: f64) -> Self {
        Self { position: self.position * factor, fold: self.fold * factor }
    }
}

/// The residuals of one anchor, with what their derivatives need.
#[derive(Clone, Copy)]
struct Local {
    residuals: Residuals,
    /// The derivative of the position residuals by F.
    position_by_value: Mat3,
    /// The fold residuals are this times lᵀJ.
    gain: f64,
    /// The derivatives of the logarithm of `gain` by mᵀJ and by F.
    gain_by_across: Vec3,
    gain_by_value: Vec3,
}

impl Local {
    #[inline(always)]
    fn new(frame: &Frame, jet: &Jet, cost: Cost) -> Self {
        let Frame { tangent, across, point } = *frame;
        let [aside, ahead, depth] = Mat3([tangent, across, point]).apply(jet.value).0;
        let unfolded = jet.jacobian.combine(tangent);
        if cost == Cost::Relaxed {
            let position = [aside, ahead, RELAXED_DEPTH * (depth - 1.0)].into();
            return Self {
                residuals: Residuals { position, fold: unfolded * RELAXED_FOLD },
                position_by_value: Mat3([tangent, across, point * RELAXED_DEPTH]),
                gain: RELAXED_FOLD,
                gain_by_across: Vec3::ZERO,
                gain_by_value: Vec3::ZERO,
            };
        }
        let speed = jet.jacobian.combine(across);
        let inverse = 1.0 / (jet.value.norm_squared() + TINY);
        let stretch = 1.0 / (speed.norm_squared() + square(depth) + TINY);
        let (shrink, gain) = (sqrt(inverse), FOLD * sqrt(stretch));
        let row = |line: Vec3, offset: f64| (line - jet.value * (offset * inverse)) * shrink;
        let position = [aside * shrink, ahead * shrink, 0.0].into();
        Self {
            residuals: Residuals { position, fold: unfolded * gain },
            position_by_value: Mat3([row(tangent, aside), row(across, ahead), Vec3::ZERO]),
            gain,
            gain_by_across: speed * -stretch,
            gain_by_value: point * (-stretch * depth),
        }
    }

    /// The change of the residuals for changes of F, lᵀJ and mᵀJ.
    #[inline]
    fn change(&self, value: Vec3, unfolded: Vec3, speed: Vec3) -> Residuals {
        let growth = self.gain_by_across.dot(speed) + self.gain_by_value.dot(value);
        Residuals {
            position: self.position_by_value.apply(value),
            fold: unfolded * self.gain + self.residuals.fold * growth,
        }
    }
}

/// An anchor linearised in the map and in its source point.
#[derive(Clone, Copy)]
pub(super) struct Linearised {
    pub anchor: Anchor,
    local: Local,
    /// Two directions in which the source can move.
    directions: [Vec3; 2],
    /// The derivatives of the residuals along them.
    slopes: [Residuals; 2],
}

impl Linearised {
    #[inline]
    pub fn new(model: &Model, anchor: &Anchor, cost: Cost) -> Self {
        let (jet, frame) = (model.jet(anchor.source), &anchor.frame);
        let (local, directions) = (Local::new(frame, &jet, cost), anchor.source.tangents());
        let (unfolded, speed) = (jet.hessian_along(frame.tangent), jet.hessian_along(frame.across));
        let slope = |way: Vec3| {
            local.change(jet.jacobian.apply(way), unfolded.apply(way), speed.apply(way))
        };
        let anchor = Anchor { error: local.residuals.dot(&local.residuals), ..*anchor };
        Self { anchor, local, directions, slopes: [slope(directions[0]), slope(directions[1])] }
    }

    pub fn residuals(&self) -> &Residuals {
        &self.local.residuals
    }

    /// The gradient by J of a combination of the residuals, where F = J·`euler`.
    #[inline(always)]
    pub fn pull_back(&self, weights: &Residuals, euler: Vec3) -> [f64; JACOBIAN_ENTRIES] {
        let (local, frame) = (&self.local, &self.anchor.frame);
        let growth = local.residuals.fold.dot(weights.fold);
        let by_value =
            local.position_by_value.combine(weights.position) + local.gain_by_value * growth;
        let gradient = Mat3::outer(by_value, euler)
            + Mat3::outer(frame.tangent, weights.fold * local.gain)
            + Mat3::outer(frame.across, local.gain_by_across * growth);
        core::array::from_fn(|i| gradient.0[i / VARIABLES][i % VARIABLES])
    }

    /// The changes of the residuals that the source can absorb: a basis of the slopes that is
    /// orthonormal up to damping.
    #[inline]
    pub fn absorbed(&self, damping: f64) -> [Residuals; 2] {
        let [first, second] = &self.slopes;
        let first_size = first.dot(first) + damping;
        let shear = -first.dot(second) / first_size;
        let second_size = (second.dot(second) + damping + shear * first.dot(second)).max(damping);
        [
            first.scaled(1.0 / sqrt(first_size)),
            second.plus(shear, first).scaled(1.0 / sqrt(second_size)),
        ]
    }

    /// The anchor after a Gauss–Newton step of its source against `residuals`, by Cramer's rule.
    #[inline(always)]
    fn stepped(&self, residuals: &Residuals, damping: f64) -> Anchor {
        let [first, second] = &self.slopes;
        let diagonal = [first.dot(first) + damping, second.dot(second) + damping];
        let (mixed, pull) = (first.dot(second), [first.dot(residuals), second.dot(residuals)]);
        let source = self.anchor.source * (diagonal[0] * diagonal[1] - mixed * mixed)
            - self.directions[0] * (diagonal[1] * pull[0] - mixed * pull[1])
            - self.directions[1] * (diagonal[0] * pull[1] - mixed * pull[0]);
        Anchor { source: source.unit(), ..self.anchor }
    }

    /// The change of the residuals when `change` is added to the map.
    #[inline]
    fn shift(&self, change: &Model) -> Residuals {
        let (Jet { value, jacobian, .. }, frame) =
            (change.jet(self.anchor.source), &self.anchor.frame);
        self.local.change(value, jacobian.combine(frame.tangent), jacobian.combine(frame.across))
    }

    /// Where the source goes when `change` is added to the map.
    pub fn following(&self, change: &Model, damping: f64) -> Anchor {
        self.stepped(&self.residuals().plus(1.0, &self.shift(change)), damping)
    }
}

impl Anchor {
    pub fn error_under(&self, model: &Model, cost: Cost) -> f64 {
        let residuals = Local::new(&self.frame, &model.jet(self.source), cost).residuals;
        residuals.dot(&residuals)
    }

    /// Moves the source alone, by up to `steps` steps.
    pub fn polish(&mut self, model: &Model, cost: Cost, steps: usize) {
        let mut damping = POLISH_DAMPING;
        for _ in 0..steps {
            let linear = Linearised::new(model, self, cost);
            self.error = linear.anchor.error;
            let moved = linear.stepped(linear.residuals(), damping + self.error);
            let error = moved.error_under(model, cost);
            if error < self.error {
                *self = Self { error, ..moved };
            } else {
                damping = POLISH_RISE * damping + POLISH_SETBACK;
            }
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::control::Random;
    use crate::numeric::differences::assert_gradient;

    pub const COSTS: [Cost; 3] =
        [Cost::Relaxed, Cost::Normalized(Loss::Squared), Cost::Normalized(Loss::Cauchy(0.5))];

    pub fn random_anchor(random: &mut Random) -> Anchor {
        let point = Vec3::random_unit(random);
        let [tangent, across] = point.tangents();
        let frame = Frame { tangent, across, point };
        Anchor { frame, source: Vec3::random_unit(random), error: 0.0 }
    }

    #[test]
    fn residuals_follow_the_source_and_the_map() {
        let random = &mut Random::new(1);
        for (degree, cost) in (2..6).flat_map(|degree| COSTS.map(|cost| (degree, cost))) {
            let [model, change] = [(); 2].map(|()| Model::random(degree, random));
            let anchor = random_anchor(random);
            let [position, fold] = [(); 2].map(|()| Vec3::random_unit(random));
            let (probe, linear) =
                (Residuals { position, fold }, Linearised::new(&model, &anchor, cost));
            let slopes = [linear.slopes[0], linear.slopes[1], linear.shift(&change)];
            assert_gradient(&slopes.map(|slope| slope.dot(&probe)), |step| {
                let [first, second] = linear.directions;
                let source = (anchor.source + first * step[0] + second * step[1]).unit();
                let added = alloc::vec::Vec::from_iter(change.coordinates().map(|c| c * step[2]));
                let jet = model.stepped(&added, false).unwrap().jet(source);
                Local::new(&anchor.frame, &jet, cost).residuals.dot(&probe)
            });
        }
    }
}
