//! An equation at random complex points of a map's branching curve, and its derivative by the map.
//!
//! Where the map folds, moving the source point moves its image along the curve only. So the
//! derivative is that at a fixed source point.

use super::points::{Equation, Value, push_complex, random_line};
use crate::control::Random;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::forms::{self, evaluate};
use crate::vision::numeric::{
    Complex, ComplexPoint, Dense, Loss, Mat3, TINY, median, sqrt, square, zeros,
};
use crate::vision::real_map::evaluator::MapEvaluator;

/// Lines of the source. Each gives 3(d − 1) points: over ten for each unknown.
const LINES: usize = 40;
/// In units of the usual error. Points near the singular ones are far off.
const LOSS: Loss = Loss::Cauchy(2.0);

/// The equation at the image of a point of the ramification curve.
pub(super) struct BranchSample {
    source: ComplexPoint,
    /// In the coordinates of the equation.
    pub image: ComplexPoint,
    /// Its gradient is in the coordinates of the map.
    pub at: Value,
    /// The change of the value for a move of one radian.
    slope: f64,
}

impl BranchSample {
    /// The value relative to the size of the terms.
    pub fn residual(&self) -> f64 {
        self.at.value.abs() / self.at.size
    }

    /// The distance to the curve in radians. A badly scaled equation is small far from its curve.
    pub fn distance(&self) -> f64 {
        self.at.value.abs() / self.slope
    }

    /// The derivative of the value by the weighted coordinates of a map of `degree`.
    pub fn derivative(&self, degree: usize) -> Fallible<Buffer<Complex>> {
        let values = forms::basis_values(degree, self.source.0)?;
        let entry = |x: usize| self.at.gradient.0[x / values.len()] * values[x % values.len()];
        Buffer::collect((0..3 * values.len()).map(entry))
    }
}

/// The lines of the source on which ramification curves are sampled. `to_curve` takes their target
/// to that of the equation.
pub(super) struct BranchSampler<'a> {
    equation: &'a Equation,
    to_curve: Mat3,
    lines: Buffer<[ComplexPoint; 2]>,
}

impl<'a> BranchSampler<'a> {
    pub fn new(equation: &'a Equation, to_curve: Mat3, random: &mut Random) -> Fallible<Self> {
        let lines = Buffer::collect((0..LINES).map(|_| random_line(random)))?;
        Ok(Self { equation, to_curve, lines })
    }

    /// `None` if the map is so degenerate that a point is missing.
    pub fn sample(&self, map: &MapEvaluator) -> Fallible<Option<Buffer<BranchSample>>> {
        let ramification = forms::jacobian_determinant(map.forms())?;
        let mut samples = Buffer::new();
        for &line in &self.lines {
            samples.extend(zeros::on_line(&ramification, line)?.iter().map(|&source| {
                let local = ComplexPoint(map.forms().each_ref().map(|f| evaluate(f, source.0)));
                let image = local.transformed(&self.to_curve);
                let mut at = self.equation.at(image);
                at.gradient = at.gradient.transformed(&self.to_curve.transpose());
                BranchSample { source, image, slope: at.gradient.norm() * local.norm() + TINY, at }
            }))?;
        }
        Ok(Some(samples).filter(|samples| samples.len() == LINES * ramification.degree()))
    }
}

/// The weight of each sample, in units that make a weighted value about a distance. Errors come
/// from the coefficients of the equation and from those of the map.
pub(super) fn weights(samples: &[BranchSample]) -> Fallible<Buffer<f64>> {
    let usual_residual = median(samples.iter().map(BranchSample::residual))?;
    let usual_distance = median(samples.iter().map(BranchSample::distance))?;
    Buffer::collect(samples.iter().map(|BranchSample { at, slope, .. }| {
        let error = libm::hypot(at.size * usual_residual, slope * usual_distance) + TINY;
        sqrt(LOSS.weight(square(at.value.abs() / error))) * usual_distance / error
    }))
}

/// Two weighted rows for each sample: its derivative, and then the `count` entries that `value`
/// gives. Further rows hold the source coordinates still.
pub(super) fn linear_system(
    map: &MapEvaluator,
    samples: &[BranchSample],
    count: usize,
    value: &dyn Fn(&BranchSample, usize) -> Complex,
) -> Fallible<Dense> {
    let mut system = Dense::new(map.size() + count);
    for (sample, weight) in samples.iter().zip(weights(samples)?) {
        let mut row = sample.derivative(map.degree())?;
        row.extend((0..count).map(|k| value(sample, k)))?;
        push_complex(&mut system, row.iter().map(|&entry| entry * weight))?;
    }
    for direction in map.gauge()?.rows() {
        system.push(direction.iter().copied())?;
    }
    Ok(system)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::form::{Form, triple};
    use crate::vision::numeric::differences::assert_gradient;

    #[test]
    fn the_derivative_allows_for_the_moving_ramification_curve() {
        // The map s² + tu, t² + su, u² + st, and its branching curve.
        let term = |k: usize, e: [usize; 3]| e[k] == 2 || e[k] == 0 && !e.contains(&2);
        let given = triple(|k| Form::from_fn(2, |e| f64::from(term(k, e)))).unwrap();
        let curve = Form::from_fn(6, |mut e| {
            e.sort_unstable();
            match e {
                [0, 0, 6] => 27.0,
                [0, 3, 3] => 446.0,
                [1, 1, 4] => -450.0,
                [2, 2, 2] => -85.0,
                _ => 0.0,
            }
        });
        let (map, equation) =
            (MapEvaluator::new(given).unwrap(), Equation::new(&curve.unwrap()).unwrap());
        let to_curve = equation.unscaling.inverse();
        let sampler = BranchSampler::new(&equation, to_curve, &mut Random::new(1)).unwrap();
        let samples = |map: &MapEvaluator| sampler.sample(map).unwrap().unwrap();
        for sample in &samples(&map)[..3] {
            assert!(sample.residual() < 1e-13, "{}", sample.residual());
            for part in [|z: Complex| z.re, |z: Complex| z.im] {
                let derivative = sample.derivative(2).unwrap();
                let gradient = Buffer::collect(derivative.into_iter().map(part)).unwrap();
                assert_gradient(&gradient, |change| {
                    let moved = samples(&map.stepped(change, false).unwrap());
                    let apart = |other: &BranchSample| other.source.cross(sample.source).norm();
                    let same = moved.iter().min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap();
                    part(same.at.value)
                });
            }
        }
    }
}
