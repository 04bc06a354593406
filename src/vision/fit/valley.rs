//! How loosely the samples hold a map.
//!
//! The normal matrix predicts the error to first order. But its weakest direction is often the
//! start of a curved valley that flattens out, so a doubtful one is also followed.

use super::assess::{Assessment, INLIER_LEVELS};
use super::matched::{Matched, Pass};
use super::refine::{normal_equations, refine_across};
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::Data;
use crate::vision::numeric::{Cholesky, dot, normalize, scale, sqrt, square};
use crate::vision::real_map::evaluator::{GAUGE, MapEvaluator};

/// Errors that neighbours share do not average out beyond about this many samples.
const INDEPENDENT_STRETCHES: f64 = 100.0;

/// A map this far away, relative to its coefficients, is another map. It is reached in so many
/// strides, each followed by a short refinement.
const DISTANT: f64 = 0.1;
const STRIDES: usize = 3;
const STRIDE_STEPS: usize = 12;

/// It fits as well if it costs less than this many variances more, as the true map does 99 times in 100.
const AS_WELL: f64 = 6.6;

/// Inverse iteration finds a weak direction, if not the weakest, in this many rounds.
const ROUNDS: usize = 5;

/// A map that costs this many variances less is better: the refinement had stalled in a bend.
const BETTER: f64 = 1.0;

/// What lies along a valley.
#[derive(Default)]
pub(super) struct Survey {
    /// Whether it leads to a distant map that fits as well.
    pub is_long: bool,
    pub better: Option<MapEvaluator>,
}

/// The noise of a fit, and the samples that hold it.
pub(super) struct Valley<'a> {
    data: &'a Data,
    pass: Pass,
    variance: f64,
}

impl<'a> Valley<'a> {
    pub fn new(fit: &Assessment, data: &'a Data) -> Self {
        let shared = square(fit.bias) * data.working.len() as f64 / INDEPENDENT_STRETCHES;
        let pass = Pass { iterations: STRIDE_STEPS, ..Pass::fine(INLIER_LEVELS * fit.level) };
        Self { data, pass, variance: square(fit.level) + shared }
    }

    pub fn matched(&self, model: &MapEvaluator, control: &mut Control<'_>) -> Result<Matched> {
        Matched::new(model.try_clone()?, &self.data.working, &self.pass, control)
    }

    fn stiffness(&self) -> f64 {
        self.data.working.len() as f64
    }

    /// The normal matrix, with the changes of the source coordinates held.
    fn factor(&self, matched: &Matched) -> Fallible<Option<Cholesky>> {
        let mut matrix = normal_equations(matched, &self.data.working, self.pass.scale)?.matrix;
        matched.model.gauge()?.rows().for_each(|way| matrix.add_square(self.stiffness(), way));
        Cholesky::new(&matrix, 0.0)
    }

    /// The expected error of the coefficients relative to their length, apart from changes of the
    /// source coordinates: the noise times the root of the trace of the inverse normal matrix.
    pub fn predicted_error(&self, matched: &Matched) -> Fallible<f64> {
        let Some(factor) = self.factor(matched)? else { return Ok(f64::INFINITY) };
        let mut column = Buffer::filled(matched.model.size(), 0.0)?;
        let mut trace = -(GAUGE as f64) / self.stiffness();
        for i in 0..column.len() {
            column.fill(0.0);
            column[i] = 1.0;
            factor.forward(&mut column);
            trace += dot(&column, &column);
        }
        Ok(sqrt(self.variance * trace.max(0.0)))
    }

    pub fn survey(&self, model: &MapEvaluator, control: &mut Control<'_>) -> Result<Survey> {
        let (mut survey, mut least) = (Survey::default(), f64::INFINITY);
        'sides: for side in [1.0, -1.0] {
            let mut here = self.matched(model, control)?;
            let limit = here.cost + AS_WELL * self.variance;
            least = least.min(here.cost - BETTER * self.variance);
            // Any start will do that no weak direction is at right angles to.
            let mut way =
                Buffer::collect((0..model.size()).map(|i| side * libm::cos(square(i as f64))))?;
            for _ in 0..STRIDES {
                let Some(factor) = self.factor(&here)? else { break };
                for _ in 0..ROUNDS {
                    factor.solve(&mut way);
                    normalize(&mut way);
                }
                let mut stride = way.try_clone()?;
                scale(&mut stride, DISTANT / STRIDES as f64);
                let ahead = here.model.stepped(&stride, true)?;
                here = refine_across(ahead, &self.data.working, &self.pass, Some(&way), control)?;
                if here.cost > limit {
                    continue 'sides;
                } else if here.cost < least {
                    (least, survey.better) = (here.cost, Some(here.model.try_clone()?));
                }
            }
            survey.is_long = true;
        }
        Ok(survey)
    }
}
