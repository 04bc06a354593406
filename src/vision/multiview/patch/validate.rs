//! Tests whether a surface leaves only noise in its residuals, and decides on refusals and
//! warnings.

use super::refine::{Pass, PriorKind, run_pass};
use crate::error::Result;
use crate::vision::multiview::input::{Noise, SIZE, Scene};
use crate::vision::multiview::refine::{
    Estimate, Evaluation, Matches, Refiner, SurfaceFamily, rms,
};
use crate::vision::multiview::summary::{Warnings, check_rms};
use crate::vision::numeric::{mean, sqrt, square};

/// The length of the moving average that shows correlated residuals. On white noise its deviation
/// is a quarter of a noise level.
const WINDOW: usize = 15;
/// Limits in noise levels: on the RMS of the correlated part, which chance keeps below a tenth,
const CORRELATED_LEVELS: f64 = 0.3;
/// the largest mean of a window, five times its deviation,
const LOCAL_LEVELS: f64 = 1.3;
/// the RMS of all residuals, which allows for an estimated level,
const RMS_LEVELS: f64 = 1.25;
/// and how far the rim may leave the outline beyond the margin.
const OUTSIDE_LEVELS: f64 = 4.0;
/// Masks blunt corners, by about this many times as much as noise would move a window.
const BLUNTING: f64 = 2.0;
/// Masks lose slivers thinner than a pixel. So their rim may be outside for this fraction of its
/// length.
const LOST_SLIVERS: f64 = 0.05;

// These three are fractions of the object's size.
/// A patch or a closed surface is warned of from this predicted error on,
const MAX_PREDICTED_ERROR: f64 = 0.0025;
/// or when another that fits as well is this far away.
const MAX_RIVAL_DISTANCE: f64 = 0.005;
/// It is refused from this RMS on, or from this many noise levels if that is more.
const REFUSED_RMS: f64 = 0.0025;
const REFUSED_LEVELS: f64 = 4.0;

/// A surface after the last pass.
pub(super) struct Candidate {
    pub family: SurfaceFamily,
    pub fit: Evaluation,
    /// Whether it leaves nothing but noise.
    pub is_valid: bool,
    /// The variance that white noise would need to move the surface as much as these residuals can.
    pub variance: f64,
}

impl Candidate {
    pub fn polish(
        refiner: &mut Refiner<'_, '_>,
        family: SurfaceFamily,
        start: &Estimate,
    ) -> Result<Option<Self>> {
        let noise = refiner.scene.noise;
        let fit = run_pass(refiner, family, start, &Pass::fine(family, noise.level))?;
        Ok(fit.map(|fit| Self::new(family, fit, &noise)))
    }

    /// The same patch, with the parts that no outline constrains bent like the rest. The search
    /// cannot use this prior, since costs under it do not compare.
    pub fn refit_with_adaptive_prior(self, refiner: &mut Refiner<'_, '_>) -> Result<Self> {
        let noise = refiner.scene.noise;
        let pass = Pass {
            prior: PriorKind::Adaptive(self.variance),
            ..Pass::fine(self.family, noise.level)
        };
        let fit = run_pass(refiner, self.family, &self.fit.estimate, &pass)?;
        Ok(fit
            .map(|fit| Self::new(self.family, fit, &noise))
            .filter(|refitted| refitted.is_valid)
            .unwrap_or(self))
    }

    fn new(family: SurfaceFamily, fit: Evaluation, noise: &Noise) -> Self {
        let views = fit.matches.iter();
        let windows = views.clone().flat_map(|view| view.on_outline().windows(WINDOW));
        let means = windows.map(|window| mean(window.iter().map(|residual| residual.value)));
        let (total, window_variance) = (rms(&fit.matches), mean(means.clone().map(square)));
        let correlated = window_variance - square(total) / WINDOW as f64;
        // What the noise level has beyond its white part is an allowance for correlated errors.
        let allowance = (square(noise.level) - square(noise.white)).max(0.0);
        let local = LOCAL_LEVELS * noise.level + 2.0 * sqrt(allowance);
        let outside = views.clone().flat_map(Matches::outside);
        let outside =
            outside.filter(|residual| residual.value.abs() > OUTSIDE_LEVELS * noise.level);
        let points: usize = views.map(|view| view.on_outline().len()).sum();
        let (blunting, slivers) =
            if noise.is_traced { (BLUNTING, LOST_SLIVERS) } else { (1.0, 0.0) };
        let is_valid = total <= RMS_LEVELS * noise.level
            && correlated <= square(CORRELATED_LEVELS * noise.level) + allowance
            && means.clone().all(|mean| mean.abs() <= blunting * local)
            && outside.clone().map(|residual| residual.weight).sum::<f64>()
                <= slivers * points as f64;
        Self {
            family,
            is_valid,
            variance: square(noise.level).max(WINDOW as f64 * window_variance),
            fit,
        }
    }

    /// Refuses a surface that misses the outlines by far more than their noise.
    pub fn check(&self, scene: &Scene) -> Result<()> {
        let limit = (REFUSED_RMS * SIZE).max(REFUSED_LEVELS * scene.noise.level);
        check_rms(scene, self.family, &self.fit.matches, limit)
    }

    /// The error and the distance are fractions of the object's size.
    pub fn warnings(
        &self,
        predicted_error: f64,
        rival_distance: f64,
        lacks_third_view: bool,
    ) -> Warnings {
        Warnings {
            underdetermined: predicted_error > MAX_PREDICTED_ERROR || predicted_error.is_nan(),
            ambiguous: rival_distance > MAX_RIVAL_DISTANCE || lacks_third_view,
            misfit: !self.is_valid,
            ..Warnings::default()
        }
    }
}
