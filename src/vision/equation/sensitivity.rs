//! How far errors in the coefficients of an equation move its map.
//!
//! A small residual does not make a good map: far from the origin, every small contour has one. So
//! the coefficients are perturbed at random, each in proportion to itself, and the map follows to
//! first order. The perturbation is made as large as explains the residual that was seen.

use super::points::Equation;
use super::residuals::{BranchSampler, linear_system};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::forms::{evaluate, inner};
use crate::vision::numeric::{Dense, Mat3, TINY, dot, gaussian, mean, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::pencil::{dual_cubic, potentials};

/// Random perturbations. Their mean gives the error to within a factor of two.
const PERTURBATIONS: usize = 6;
/// The relative error of a coefficient that was rounded to double precision.
const ROUNDING: f64 = 0.5 * f64::EPSILON;
/// The number of maps must stay the same for this many times the estimated error.
const MARGIN: f64 = 10.0;
/// Rounds of whitening the target and balancing the source, each of which disturbs the other.
const ROUNDS: usize = 4;
/// A round stretches the target by at most the inverse square root of this.
const WHITENING_FLOOR: f64 = 1e-12;

pub(super) struct Sensitivity {
    /// The map in coordinates where its three forms are orthonormal, up to one factor. There a
    /// change of its coefficients is one relative to the size of the contour.
    map: MapEvaluator,
    /// Changes of its weighted coordinates that the equation cannot tell from none.
    changes: Dense,
}

impl Sensitivity {
    /// `to_curve` takes the target of `map` to that of the equation.
    pub fn new(
        equation: &Equation,
        map: &MapEvaluator,
        to_curve: &Mat3,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        control.report(Stage::Verification, 0, 0)?;
        let (mut map, mut to_curve) = (map.try_clone()?, *to_curve);
        for _ in 0..ROUNDS {
            let gram = Mat3::from_fn(|i, j| inner(&map.forms()[i], &map.forms()[j]));
            let transform = gram.power(-0.5, WHITENING_FLOOR);
            (map, to_curve) =
                (map.transformed(&transform)?.balanced()?, to_curve * transform.inverse());
        }
        let (size, random) = (map.size(), control.random());
        let Some(samples) = BranchSampler::new(equation, to_curve, random)?.sample(&map)? else {
            return Ok(Self { map, changes: Dense::from_fn(1, size, |_, _| f64::INFINITY)? });
        };
        let perturbations =
            (0..PERTURBATIONS).map(|_| equation.form().map(|c| c * gaussian(random)));
        let perturbations = Buffer::try_collect(perturbations)?;
        let system = linear_system(&map, &samples, 1 + PERTURBATIONS, &|sample, k| match k {
            0 => sample.at.value,
            _ => evaluate(&perturbations[k - 1], sample.image.0),
        })?;
        // Row 0 is the response to the equation itself, and each other row that to a perturbation.
        let responses = system.pivoted_qr_solve(size, size)?;
        let unexplained =
            |k: usize| system.rows().map(|row| square(dot(row, &responses[k]))).sum::<f64>();
        let expected = mean((1..=PERTURBATIONS).map(unexplained));
        let noise = sqrt(unexplained(0) / (expected + TINY)).max(ROUNDING);
        let changes = Dense::from_fn(PERTURBATIONS, size, |k, j| {
            responses[0][j] + noise * responses[k + 1][j]
        })?;
        Ok(Self { map, changes })
    }

    /// The expected relative error of the map.
    pub fn error(&self) -> f64 {
        sqrt(mean(self.changes.rows().map(|change| dot(change, change))))
    }

    /// For degree 2, whether all maps within the error share their contour with equally many real
    /// maps.
    pub fn is_count_stable(&self) -> Fallible<bool> {
        let count = |map: &MapEvaluator| Fallible::Ok(potentials(&dual_cubic(map.forms())?)?.len());
        let found = count(&self.map)?;
        for change in self.changes.rows() {
            for factor in [-MARGIN, MARGIN] {
                let change = Buffer::collect(change.iter().map(|x| factor * x))?;
                if count(&self.map.stepped(&change, true)?)? != found {
                    return Ok(false);
                }
            }
        }
        Ok(found % 2 == 1)
    }
}
