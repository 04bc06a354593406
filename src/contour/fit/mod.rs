//! From samples of a contour to the map.

mod assess;
mod degenerate;
mod effort;
mod lifted;
mod outline;
mod quadratic;
mod refine;
mod search;
mod sheets;
mod strategy;

use super::model::{MAX_DEGREE, Model, unknowns};
use super::prepare::{Data, PIXEL, Target};
use super::{RealMap, Samples};
use crate::control::{Control, Stage};
use crate::error::{Error, Result, error};
use crate::memory::Buffer;
use crate::numeric::{Planar, mean, sqrt};

use assess::{Assessment, INLIER_LEVELS, Noise, Verdict};
use degenerate::SimpleCurve;
use effort::Effort;
use outline::Outline;
use refine::FINEST_TRACING;
use strategy::Fitter;

/// The default limits of effort: for a search in degree 3, and for everything else.
const SEARCH_EFFORT: u64 = 7000;
const SHORT_EFFORT: u64 = 400;

/// A predicted error from which on a map counts as not determined.
const DOUBTFUL_ERROR: f64 = 0.05;

/// With less of the contour seen than this, the rest is a guess.
const DOUBTFUL_COVERAGE: f64 = 0.7;

/// Fewer points for each unknown leave too little to judge a fit by.
const POINTS_PER_UNKNOWN: usize = 2;

/// The noise that is assumed of points that form no chains.
const UNKNOWN_NOISE: f64 = 2.0 * PIXEL;

/// Samples that are classified between two reports of progress.
const REPORT_EVERY: usize = 1000;

/// What to fit, and how hard to try.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FitOptions<'a> {
    /// The degree of the map.
    pub degree: usize,
    /// The standard deviation of each coordinate of a sample, in pixels. By default it is estimated.
    pub sigma: Option<f64>,
    /// A map to track from, such as that of the previous frame. Degrees above 3 need one.
    pub start: Option<&'a RealMap>,
    /// The effort after which no new attempt begins. A unit is about a millisecond of a desktop
    /// processor. The default is 7000 for degree 3 without a start, and else 400.
    pub max_effort: Option<u64>,
}

impl<'a> FitOptions<'a> {
    /// Fits a map of this degree with no guess.
    pub fn new(degree: usize) -> Self {
        Self { degree, sigma: None, start: None, max_effort: None }
    }

    /// Tracks from `start`.
    pub fn tracking(start: &'a RealMap) -> Self {
        Self { start: Some(start), ..Self::new(start.degree()) }
    }

    /// The same with a known noise level in pixels. Zero has it estimated.
    #[must_use]
    pub fn with_sigma(self, sigma: f64) -> Self {
        Self { sigma: Some(sigma), ..self }
    }

    fn check(&self) -> Result<()> {
        let degree = self.degree;
        if !(2..=MAX_DEGREE).contains(&degree) {
            return Err(error!(
                InvalidInput,
                "the degree must be from 2 to {MAX_DEGREE}, not {degree}"
            ));
        }
        if let Some(sigma) = self.sigma.filter(|sigma| !(0.0..f64::INFINITY).contains(sigma)) {
            return Err(error!(
                InvalidInput,
                "sigma must be finite and not negative, but is {sigma}"
            ));
        }
        match self.start.map(RealMap::degree) {
            Some(other) if other != degree => {
                Err(error!(InvalidInput, "the starting map has degree {other}, not {degree}"))
            }
            None if degree > 3 => Err(error!(
                GuessNeeded,
                "a guess is needed: fitting a map of degree {degree} needs a starting map, \
                 such as that of the previous frame. Only degrees 2 and 3 need none"
            )),
            _ => Ok(()),
        }
    }
}

/// Maps whose contour meets the samples to within their noise.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fit {
    /// One map, or for degree 2 one or three that share the contour. When tracking, the first is
    /// the one that continues the start, in source coordinates close to the start's.
    pub maps: Buffer<RealMap>,
    /// For each sample in the order given, whether it lies within four noise levels of the contour.
    pub inliers: Buffer<bool>,
    /// The RMS distance of the inliers from the contour, in pixels.
    pub rms: f64,
    /// The noise level in pixels, as given or estimated.
    pub sigma: f64,
    /// The expected error of the coefficients relative to their length, in well-conditioned
    /// coordinates. It cannot know of a distant map that fits too.
    pub predicted_error: f64,
    /// The share of the contour, within the bounding box of the inliers, that has samples on it.
    pub coverage: f64,
    /// The work done, in the units of [`FitOptions::max_effort`].
    pub effort: u64,
    /// A warning that the samples do not determine the map: quite another one may fit as well.
    pub underdetermined: bool,
}

/// Fits a map to samples of its contour.
///
/// Fails with [`NoFit`](crate::Status::NoFit) unless the map meets the noise level, and with
/// [`GuessNeeded`](crate::Status::GuessNeeded) for a degree above 3 without a start.
pub fn fit(samples: &Samples, options: &FitOptions<'_>, control: &mut Control<'_>) -> Result<Fit> {
    options.check()?;
    let degree = options.degree;
    let data = Data::new(samples)?;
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
        Some(sigma) => Noise::Given(sigma / data.frame.scale),
        None => Noise::Estimated(data.noise.unwrap_or(UNKNOWN_NOISE)),
    };
    let simple = SimpleCurve::find(&data, noise.level())?;
    if let Some(curve) = simple.as_ref().filter(|curve| curve.is_line() || degree > 2) {
        return Err(curve.refusal());
    }
    let default = if degree == 3 && options.start.is_none() { SEARCH_EFFORT } else { SHORT_EFFORT };
    let mut fitter = Fitter::new(
        &data,
        noise,
        degree,
        Effort::new(control, options.max_effort.unwrap_or(default).max(1)),
    )?;
    match options.start {
        Some(start) => fitter.track(&start.model_in(&data.frame.to_units())?)?,
        None if data.noise.is_some() => fitter.find()?,
        None => {}
    }
    let accepted = fitter.best.as_ref().filter(|best| best.verdict > Verdict::Rejected);
    if let Some(curve) = &simple {
        let beats = |best: &Assessment| {
            curve.is_beaten_by(best.matched.squared_distances(&data.working), &data, noise.level())
        };
        if !accepted.is_some_and(beats) {
            return Err(curve.refusal());
        }
    }
    let Some(best) = accepted else {
        return Err(no_fit(fitter.best.as_ref(), &data, degree, fitter.effort.spent()));
    };
    let found = summarise(best, samples, &data, options, fitter.effort)?;
    Ok(Fit { underdetermined: found.underdetermined || simple.is_some(), ..found })
}

fn no_fit(best: Option<&Assessment>, data: &Data, degree: usize, effort: u64) -> Error {
    let Some(best) = best else {
        return error!(
            NoFit,
            "no fit: the points do not lie along curves, or are too sparse to follow any"
        );
    };
    let [level, rms, bias] = [best.level, best.rms, best.bias].map(|x| x * data.frame.scale);
    error!(
        NoFit,
        "no map of degree {degree} fits to within the noise of {level:.3} px after an effort of {effort}: \
         the best has {:.0}% inliers with an RMS of {rms:.3} px, of which {bias:.3} px is systematic, \
         and misses {:.0}% of the curves",
        100.0 * best.inlier_share,
        100.0 * best.missed
    )
}

fn summarise(
    best: &Assessment,
    samples: &Samples,
    data: &Data,
    options: &FitOptions<'_>,
    mut effort: Effort<'_, '_>,
) -> Result<Fit> {
    let (model, frame) = (&best.matched.model, &data.frame);
    let outline = Outline::new(model, FINEST_TRACING)?;
    let mut distances = Buffer::with_capacity(samples.len())?;
    for chunk in samples.points.chunks(REPORT_EVERY) {
        effort.spend(Stage::Refinement, chunk.len())?;
        distances.extend(chunk.iter().map(|sample| {
            let position = frame.enter(sample.position);
            let foot = outline.foot(&Target { position, normal: Planar::ZERO }, 0.0)?;
            Some(foot.fold.distance_squared(position))
                .filter(|&squared| sqrt(squared) <= INLIER_LEVELS * best.level)
        }))?;
    }
    let in_pixels = |model: &Model| RealMap::from_model(model, &frame.to_pixels());
    let first = match options.start {
        Some(_) => in_pixels(&model.substituted(&model.source().inverse())?),
        None => in_pixels(model),
    };
    let siblings =
        if options.degree == 2 { quadratic::siblings(&model.balanced()?)? } else { Buffer::new() };
    let predicted_error = best.predicted_error(data)?;
    Ok(Fit {
        maps: Buffer::try_collect([first].into_iter().chain(siblings.iter().map(in_pixels)))?,
        inliers: Buffer::collect(distances.iter().map(Option::is_some))?,
        rms: sqrt(mean(distances.iter().flatten().copied())) * frame.scale,
        sigma: best.level * frame.scale,
        predicted_error,
        coverage: best.coverage,
        effort: effort.spent(),
        underdetermined: predicted_error > DOUBTFUL_ERROR || best.coverage < DOUBTFUL_COVERAGE,
    })
}
