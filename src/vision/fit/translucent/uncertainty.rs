//! How well the samples determine a map.
//!
//! The normal matrix predicts the error to first order. But the cost often curves away from its
//! weakest direction and flattens out. So for a poorly determined map the cost is also profiled:
//! the map is moved along that direction, and refined in all others.

use super::matching::{MatchedMap, Pass};
use super::refine::{normal_equations, refine_constrained};
use super::validate::{INLIER_LEVELS, ValidatedMap};
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::PreparedSamples;
use crate::vision::numeric::{Covariance, normalize, scale, sqrt, square};
use crate::vision::real_map::evaluator::{GAUGE, MapEvaluator};

/// Errors that neighbours share do not average out beyond about this many samples.
const EFFECTIVE_SAMPLES: f64 = 100.0;

/// A map this far away, relative to its coefficients, is another map. It is reached in so many
/// steps, each followed by so many iterations of refinement.
const DISTANT: f64 = 0.1;
const PROFILE_STEPS: usize = 3;
const PROFILE_ITERATIONS: usize = 12;

/// It fits as well if it costs less than this many variances more: the 99% quantile of χ²(1).
const CHI_SQUARED_99: f64 = 6.6;

/// Inverse iteration finds a weak direction, if not the weakest, in this many rounds.
const ROUNDS: usize = 5;

/// A map that costs this many variances less is better: the refinement had stalled in a bend.
const MIN_IMPROVEMENT: f64 = 1.0;

/// What the profile of the cost along the weakest direction shows.
#[derive(Default)]
pub struct Profile {
    /// Whether it leads to a distant map that fits as well.
    pub is_flat: bool,
    pub better: Option<MapEvaluator>,
}

/// The noise of a fit, and the samples that determine it.
pub struct Uncertainty<'a> {
    data: &'a PreparedSamples,
    pass: Pass,
    variance: f64,
}

impl<'a> Uncertainty<'a> {
    pub fn new(fit: &ValidatedMap, data: &'a PreparedSamples) -> Self {
        let correlated = square(fit.bias) * data.working.len() as f64 / EFFECTIVE_SAMPLES;
        let pass = Pass { iterations: PROFILE_ITERATIONS, ..Pass::fine(INLIER_LEVELS * fit.level) };
        Self { data, pass, variance: square(fit.level) + correlated }
    }

    pub fn matched(&self, map: &MapEvaluator, control: &mut Control<'_>) -> Result<MatchedMap> {
        MatchedMap::new(map.try_clone()?, &self.data.working, &self.pass, control)
    }

    fn gauge_weight(&self) -> f64 {
        self.data.working.len() as f64
    }

    /// With the changes of the source coordinates fixed.
    fn covariance(&self, matched: &MatchedMap) -> Fallible<Option<Covariance>> {
        let mut matrix = normal_equations(matched, &self.data.working, self.pass.scale)?.matrix;
        matched
            .map
            .gauge()?
            .rows()
            .for_each(|direction| matrix.add_square(self.gauge_weight(), direction));
        Covariance::new(&matrix, 0.0)
    }

    /// The expected error of the coefficients relative to their length, apart from changes of the
    /// source coordinates: the noise times the root of the trace of the inverse normal matrix.
    pub fn predicted_error(&self, matched: &MatchedMap) -> Fallible<f64> {
        let Some(covariance) = self.covariance(matched)? else { return Ok(f64::INFINITY) };
        let of_gauge = GAUGE as f64 / self.gauge_weight();
        let trace = covariance.variances()?.iter().fold(-of_gauge, |sum, variance| sum + variance);
        Ok(sqrt(self.variance * trace.max(0.0)))
    }

    pub fn profile(&self, map: &MapEvaluator, control: &mut Control<'_>) -> Result<Profile> {
        let (mut profile, mut least) = (Profile::default(), f64::INFINITY);
        'sides: for side in [1.0, -1.0] {
            let mut here = self.matched(map, control)?;
            let limit = here.cost + CHI_SQUARED_99 * self.variance;
            least = least.min(here.cost - MIN_IMPROVEMENT * self.variance);
            // Inverse iteration can start from any vector with a part along a weak direction.
            let mut direction =
                Buffer::collect((0..map.size()).map(|i| side * libm::cos(square(i as f64))))?;
            for _ in 0..PROFILE_STEPS {
                let Some(covariance) = self.covariance(&here)? else { break };
                for _ in 0..ROUNDS {
                    covariance.apply(&mut direction);
                    normalize(&mut direction);
                }
                let mut step = direction.try_clone()?;
                scale(&mut step, DISTANT / PROFILE_STEPS as f64);
                let ahead = here.map.stepped(&step, true)?;
                here = refine_constrained(
                    ahead,
                    &self.data.working,
                    &self.pass,
                    Some(&direction),
                    control,
                )?;
                if here.cost > limit {
                    continue 'sides;
                } else if here.cost < least {
                    (least, profile.better) = (here.cost, Some(here.map.try_clone()?));
                }
            }
            profile.is_flat = true;
        }
        Ok(profile)
    }
}
