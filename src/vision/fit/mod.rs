//! From samples of a contour to the map.

mod assess;
mod chords;
mod course;
mod degenerate;
mod doubt;
mod lifted;
mod matched;
mod opaque;
mod options;
mod outline;
mod quadratic;
mod refine;
mod search;
mod strategy;
mod valley;
mod warning;

pub use options::FitOptions;
pub use warning::Warning;

use crate::control::{Control, Stage};
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::Samples;
use crate::vision::edges::prepare::{Data, Frame, PIXEL, Quantization, Target, on_frame};
use crate::vision::edges::samples::Sample;
use crate::vision::numeric::{Mat3, Vec2, Vec3, mean, sqrt, square};
use crate::vision::real_map::RealMap;
use crate::vision::real_map::evaluator::{MapEvaluator, unknowns};
use crate::vision::surface::Domain;
use assess::{Assessment, INLIER_LEVELS, Noise, Verdict};
use degenerate::SimpleCurve;
use matched::Pass;
use strategy::Fitter;
use valley::Valley;

/// Steps in one unit of effort. A step is about one evaluation of a cubic map for one sample.
const STEPS_PER_UNIT: u64 = 1000;

/// Fewer points for each unknown leave too little to judge a fit by.
const POINTS_PER_UNKNOWN: usize = 2;

/// The noise that is assumed of points that form no chains.
const UNKNOWN_NOISE: f64 = 2.0 * PIXEL;

/// Samples that are classified between two reports of progress, and for one step of effort.
const REPORT_EVERY: usize = 1000;
const SAMPLES_PER_STEP: usize = 4;

/// Maps whose contour meets the samples to within their noise.
///
/// For an opaque surface the inliers are the samples within 1.2 pixels of its seen curves, `coverage`
/// is the share of its outline that has an edge, and `predicted_error` is relative to the RMS radius
/// of its image. A closed one of degree 2 has the two bounded maps, and a patch has one.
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
    /// Why, exactly when `underdetermined` is set.
    pub warning: Option<Warning>,
    /// For an opaque surface, the expected RMS error in pixels: of its whole fold, or of all points
    /// of a patch. Otherwise 0.
    pub predicted_pixels: f64,
    /// For an opaque surface, the parts of its fold and sides that are on its outline or have an
    /// edge, as polylines among the samples, with any lens distortion. Otherwise there are none.
    pub seen: Buffer<Buffer<[f64; 2]>>,
    /// The other parts, which are hidden or too faint to show.
    pub hidden: Buffer<Buffer<[f64; 2]>>,
}

/// Fits a map to samples of its contour.
///
/// Fails with [`NoFit`](crate::Status::NoFit) unless the map meets the noise level, and with
/// [`GuessNeeded`](crate::Status::GuessNeeded) without a start for a degree above 3, or above 2
/// for an opaque surface.
pub fn fit(samples: &Samples, options: &FitOptions<'_>, control: &mut Control<'_>) -> Result<Fit> {
    options.check()?;
    control.work().set_limit(options.effort_limit(), STEPS_PER_UNIT);
    let camera = options.camera.filter(|camera| camera.has_distortion());
    let on_frame = on_frame(&samples.points)?;
    let (mut points, mut kept) = (Buffer::with_capacity(samples.len())?, Buffer::new());
    for (sample, &on_frame) in samples.points.iter().zip(&on_frame) {
        let point =
            camera.map_or(Some(*sample), |camera| sample.undistorted(camera)).filter(|_| !on_frame);
        kept.push(point.is_some())?;
        points.extend(point)?;
    }
    let mut found = match options.opaque {
        Some(domain) => fit_opaque(&points, domain == Domain::Triangle, options, control)?,
        None => fit_translucent(&points, Quantization::of(&samples.points), options, control)?,
    };
    let mut inliers = found.inliers.iter();
    kept.iter_mut().for_each(|kept| *kept = *kept && inliers.next() == Some(&true));
    found.inliers = kept;
    if let Some(camera) = camera {
        let lines = found.seen.iter_mut().chain(found.hidden.iter_mut());
        lines.flat_map(|line| line.iter_mut()).for_each(|pixel| *pixel = camera.distort(*pixel));
    }
    Ok(found)
}

/// The other real maps with the contour of this one.
fn siblings(model: &MapEvaluator) -> Fallible<Buffer<MapEvaluator>> {
    if model.degree() == 2 { quadratic::siblings(&model.balanced()?) } else { Ok(Buffer::new()) }
}

/// The maps in pixels, the first in the source coordinates of the start if there is one.
fn in_pixels(
    model: &MapEvaluator,
    siblings: &[MapEvaluator],
    frame: &Frame,
    options: &FitOptions<'_>,
) -> Result<Buffer<RealMap>> {
    let source = if options.start.is_some() { model.source().inverse() } else { Mat3::IDENTITY };
    let first = model.substituted(&source)?;
    Buffer::try_collect(
        [&first]
            .into_iter()
            .chain(siblings)
            .map(|model| RealMap::from_model(model, &frame.to_pixels())),
    )
}

fn fit_opaque(
    points: &[Sample],
    is_patch: bool,
    options: &FitOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Fit> {
    let sigma = options.sigma.unwrap_or(0.0);
    let found = opaque::fit(points, is_patch, options.start, sigma, control)?;
    // A quadratic form keeps its sign if its matrix is definite.
    let mut others = if is_patch { Buffer::new() } else { siblings(&found.model)? };
    others.retain(|model| {
        let matrix = model.jet(Vec3::ZERO).hessian(2);
        matrix.cofactors().trace() > 0.0 && matrix.trace() * matrix.determinant() > 0.0
    });
    Ok(Fit {
        maps: in_pixels(&found.model, &others, &found.frame, options)?,
        inliers: found.inliers,
        rms: found.rms,
        sigma: if sigma > 0.0 { sigma } else { found.rms },
        predicted_error: found.expected_error / found.frame.scale,
        coverage: found.support,
        effort: control.work().effort(),
        underdetermined: found.warning.is_some(),
        warning: found.warning,
        predicted_pixels: found.expected_error,
        seen: found.seen,
        hidden: found.hidden,
    })
}

fn fit_translucent(
    samples: &[Sample],
    grain: Quantization,
    options: &FitOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Fit> {
    let degree = options.degree;
    let data = Data::new(samples, grain)?;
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
    let mut fitter = Fitter::new(&data, noise, degree, control)?;
    match options.start {
        Some(start) => fitter.track(&start.model_in(&data.frame.to_units())?)?,
        None if data.noise.is_some() => fitter.find()?,
        None => {}
    }
    // A search enters a valley anywhere, but tracking enters it near the answer.
    let is_long = !fitter.follows_start && fitter.descend()?;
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
        return Err(no_fit(fitter.best.as_ref(), &data, degree, fitter.control.work().effort()));
    };

    // One contour may hold one of its quadratic maps far more loosely than another.
    let (model, frame, control) = (&best.matched.model, &data.frame, &mut *fitter.control);
    let (siblings, valley) = (siblings(model)?, Valley::new(best, &data));
    let mut predicted_error = valley.predicted_error(&best.matched)?;
    for sibling in &siblings {
        predicted_error =
            predicted_error.max(valley.predicted_error(&valley.matched(sibling, control)?)?);
    }
    let doubt = doubt::warning(best, &fitter.rivals, predicted_error, &data, fitter.follows_start)?;
    let warning = simple.map(|_| Warning::Conic).or(doubt).or(is_long.then_some(Warning::Rival));
    let distances = inlier_distances(best, samples, &data, control)?;
    Ok(Fit {
        maps: in_pixels(model, &siblings, frame, options)?,
        inliers: Buffer::collect(distances.iter().map(Option::is_some))?,
        rms: sqrt(mean(distances.iter().flatten().copied())) * frame.scale,
        sigma: best.level * frame.scale,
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

/// For each sample within the noise of the contour, its squared distance.
fn inlier_distances(
    best: &Assessment,
    samples: &[Sample],
    data: &Data,
    control: &mut Control<'_>,
) -> Result<Buffer<Option<f64>>> {
    let reach = INLIER_LEVELS * best.level;
    let inlier = |squared: f64| Some(squared).filter(|&s| s <= square(reach));
    if samples.len() == data.working.len() {
        return Ok(Buffer::collect(best.matched.squared_distances(&data.working).map(inlier))?);
    }
    let pass = Pass::fine(reach);
    let outline = pass.outline(&best.matched.model)?;
    let mut distances = Buffer::with_capacity(samples.len())?;
    for chunk in samples.chunks(REPORT_EVERY) {
        control.add_steps(Stage::Refinement, chunk.len() / SAMPLES_PER_STEP)?;
        let positions = chunk.iter().map(|sample| data.frame.enter(sample.position));
        let targets =
            Buffer::collect(positions.map(|position| Target { position, normal: Vec2::ZERO }))?;
        for (foot, target) in outline.feet(&targets, 0.0, pass.precision())?.iter().zip(&targets) {
            distances
                .push(foot.and_then(|foot| inlier(foot.fold.distance_squared(target.position))))?;
        }
    }
    Ok(distances)
}
