//! The map of a translucent surface, whose whole contour shows, from samples that mostly lie on it.
//!
//! [`init`] gives starts, [`matching`] finds the foot point of each sample, [`refine`] minimises the
//! distances to those, [`validate`] accepts or rejects the result, and [`uncertainty`] predicts its
//! error. [`strategy`] decides which start to try next, and when to stop.

mod init;
mod matching;
mod refine;
mod strategy;
mod uncertainty;
mod validate;

use super::options::FitOptions;
use super::result::{Fit, in_pixels};
use super::siblings::siblings;
use super::warning::Warning;
use crate::control::{Control, Stage};
use crate::error::{Error, Result, error};
use crate::memory::Buffer;
use crate::vision::edges::normalization::PIXEL;
use crate::vision::edges::prepare::{OrientedPoint, PreparedSamples};
use crate::vision::edges::quantization::Quantization;
use crate::vision::edges::samples::Sample;
use crate::vision::numeric::{Vec2, mean, sqrt, square};
use crate::vision::real_map::evaluator::unknowns;
use matching::Pass;
use strategy::Fitter;
use uncertainty::Uncertainty;
use validate::degenerate::LineOrConic;
use validate::{INLIER_LEVELS, Noise, Quality, ValidatedMap};

/// Fewer points for each unknown leave too little to validate a fit.
const POINTS_PER_UNKNOWN: usize = 2;
/// The noise that is assumed of points that form no chains.
const UNKNOWN_NOISE: f64 = 2.0 * PIXEL;
/// Samples that are classified between two reports of progress, and for one step of effort.
const REPORT_EVERY: usize = 1000;
const SAMPLES_PER_STEP: usize = 4;

/// Fits a map to samples that are free of lens distortion.
pub fn fit(
    samples: &[Sample],
    quantization: Quantization,
    options: &FitOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Fit> {
    let degree = options.degree;
    let data = PreparedSamples::new(samples, quantization)?;
    let needed = POINTS_PER_UNKNOWN * unknowns(degree);
    if data.working.len() < needed {
        return Err(error!(
            InvalidInput,
            "too few points: a map of degree {degree} needs at least {needed} distinct points, \
             and the {} given hold {}",
            samples.len(),
            data.working.len()
        ));
    }
    let noise = match options.sigma.filter(|&sigma| sigma > 0.0) {
        Some(sigma) => Noise::Given(sigma / data.normalization.scale),
        None => Noise::Estimated(data.noise.unwrap_or(UNKNOWN_NOISE)),
    };
    let degenerate = LineOrConic::find(&data, noise.level())?;
    if let Some(curve) = degenerate.as_ref().filter(|curve| curve.is_line() || degree > 2) {
        return Err(curve.refusal());
    }
    let mut fitter = Fitter::new(&data, noise, degree, control)?;
    match options.start {
        Some(start) => fitter.track(&start.evaluator_in(&data.normalization.to_units())?)?,
        None if data.noise.is_some() => fitter.find()?,
        None => {}
    }
    // A search can stop anywhere along a flat direction of the cost, but tracking stops near the
    // answer.
    let is_flat = !fitter.follows_start && fitter.minimise_along_profile()?;
    let accepted = fitter.best.as_ref().filter(|best| best.quality > Quality::Rejected);
    if let Some(curve) = &degenerate {
        let beats = |best: &ValidatedMap| {
            curve.is_beaten_by(best.matched.squared_distances(&data.working), &data, noise.level())
        };
        if !accepted.is_some_and(beats) {
            return Err(curve.refusal());
        }
    }
    let Some(best) = accepted else {
        return Err(no_fit(fitter.best.as_ref(), &data, degree, fitter.control.work().effort()));
    };

    // One contour may determine one of its quadratic maps far less well than another.
    let (map, normalization, control) =
        (&best.matched.map, &data.normalization, &mut *fitter.control);
    let (siblings, uncertainty) = (siblings(map)?, Uncertainty::new(best, &data));
    let mut predicted_error = uncertainty.predicted_error(&best.matched)?;
    for sibling in &siblings {
        predicted_error = predicted_error
            .max(uncertainty.predicted_error(&uncertainty.matched(sibling, control)?)?);
    }
    let flaw = validate::warnings::warning(
        best,
        &fitter.rivals,
        predicted_error,
        &data,
        fitter.follows_start,
    )?;
    let warning = degenerate.map(|_| Warning::Conic).or(flaw).or(is_flat.then_some(Warning::Rival));
    let distances = inlier_distances(best, samples, &data, control)?;
    Ok(Fit {
        maps: in_pixels(map, &siblings, normalization, options)?,
        inliers: Buffer::collect(distances.iter().map(Option::is_some))?,
        rms: sqrt(mean(distances.iter().flatten().copied())) * normalization.scale,
        sigma: best.level * normalization.scale,
        predicted_error,
        coverage: best.coverage,
        effort: control.work().effort(),
        underdetermined: warning.is_some(),
        warning,
        predicted_pixels: 0.0,
        seen: Buffer::new(),
        hidden: Buffer::new(),
    })
}

fn no_fit(
    best: Option<&ValidatedMap>,
    data: &PreparedSamples,
    degree: usize,
    effort: u64,
) -> Error {
    let Some(best) = best else {
        return error!(
            NoFit,
            "no fit: the points do not lie along curves, or are too sparse to follow any"
        );
    };
    let [level, rms, bias] =
        [best.level, best.rms, best.bias].map(|x| x * data.normalization.scale);
    error!(
        NoFit,
        "no map of degree {degree} fits to within the noise of {level:.3} px after an effort of {effort}: \
         the best has {:.0}% inliers with an RMS of {rms:.3} px, of which {bias:.3} px is systematic, \
         and misses {:.0}% of the curves",
        100.0 * best.inlier_fraction,
        100.0 * best.missed
    )
}

/// For each sample within the noise of the contour, its squared distance.
fn inlier_distances(
    best: &ValidatedMap,
    samples: &[Sample],
    data: &PreparedSamples,
    control: &mut Control<'_>,
) -> Result<Buffer<Option<f64>>> {
    let threshold = INLIER_LEVELS * best.level;
    let inlier = |squared: f64| Some(squared).filter(|&s| s <= square(threshold));
    if samples.len() == data.working.len() {
        return Ok(Buffer::collect(best.matched.squared_distances(&data.working).map(inlier))?);
    }
    let pass = Pass::fine(threshold);
    let contour = pass.trace(&best.matched.map)?;
    let mut distances = Buffer::with_capacity(samples.len())?;
    for chunk in samples.chunks(REPORT_EVERY) {
        control.add_steps(Stage::Refinement, chunk.len() / SAMPLES_PER_STEP)?;
        let positions = chunk.iter().map(|sample| data.normalization.normalize(sample.position));
        let targets = Buffer::collect(
            positions.map(|position| OrientedPoint { position, normal: Vec2::ZERO }),
        )?;
        for (foot, target) in contour.feet(&targets, 0.0, pass.precision())?.iter().zip(&targets) {
            distances
                .push(foot.and_then(|foot| inlier(foot.fold.distance_squared(target.position))))?;
        }
    }
    Ok(distances)
}
