//! The map of an opaque surface, from all the edge points of one picture.
//!
//! Most edges are clutter, creases and shading, and much of the contour is hidden. So matching goes
//! from the map's curves to the edges: its outline must find edges, and its other curves may.

mod contour;
mod init;
mod matching;
mod prior;
mod refine;
mod support;
mod uncertainty;
mod validate;
mod visibility;

use super::Warning;
use super::options::FitOptions;
use super::result::{Fit, in_pixels};
use super::siblings::siblings;
use crate::control::Control;
use crate::error::{Error, Result, error};
use crate::memory::Buffer;
use crate::vision::edges::edgels::{Edgels, input};
use crate::vision::edges::normalization::Normalization;
use crate::vision::edges::samples::Sample;
use crate::vision::numeric::{Vec3, bounding_box, mean, sqrt, square};
use crate::vision::real_map::RealMap;
use crate::vision::real_map::evaluator::MapEvaluator;
use init::{guided_ransac, multistart, start, tracking};
use matching::Scene;
use prior::{CovarianceFactor, Prior};
use refine::Pass;
use validate::Thresholds;
use validate::score::Candidate;
use visibility::{offsets, polylines, seen_samples};

/// Tracking looks at the edges within this many pixels of the box around the start.
const MARGIN: f64 = 70.0;

/// Points further from the centre than this many pixels are outliers.
const FURTHEST: f64 = 2000.0;

/// The spacing of the samples that size the prior.
const PRIOR_STEP: f64 = 10.0;

/// In the last pass, a pixel of edge has this many times its squared misfit as variance, since
/// neighbours err alike, and at least so much.
const CORRELATION: f64 = 12.0;
const MIN_VARIANCE: f64 = 0.2;

/// An accepted map with its diagnostics. Lengths are in the pixels of the samples.
struct Estimate {
    /// To the units of `normalization`, whose scale is the RMS radius of the image.
    map: MapEvaluator,
    normalization: Normalization,
    inliers: Buffer<bool>,
    rms: f64,
    expected_error: f64,
    support: f64,
    warning: Option<Warning>,
    seen: Buffer<Buffer<[f64; 2]>>,
    hidden: Buffer<Buffer<[f64; 2]>>,
}

fn no_edges() -> Error {
    error!(NoFit, "no fit: no such surface shows, as the points form too few smooth edges")
}

/// Fits a map to edge points that are free of lens distortion.
pub fn fit(
    points: &[Sample],
    is_patch: bool,
    options: &FitOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Fit> {
    let sigma = options.sigma.unwrap_or(0.0);
    let found = estimate(points, is_patch, options.start, sigma, control)?;
    // A quadratic form keeps its sign if its matrix is definite.
    let mut others = if is_patch { Buffer::new() } else { siblings(&found.map)? };
    others.retain(|map| {
        let matrix = map.jet(Vec3::ZERO).hessian(2);
        matrix.cofactors().trace() > 0.0 && matrix.trace() * matrix.determinant() > 0.0
    });
    Ok(Fit {
        maps: in_pixels(&found.map, &others, &found.normalization, options)?,
        inliers: found.inliers,
        rms: found.rms,
        sigma: if sigma > 0.0 { sigma } else { found.rms },
        predicted_error: found.expected_error / found.normalization.scale,
        coverage: found.support,
        effort: control.work().effort(),
        underdetermined: found.warning.is_some(),
        warning: found.warning,
        predicted_pixels: found.expected_error,
        seen: found.seen,
        hidden: found.hidden,
    })
}

/// With no start, the degree is 2. `sigma` is 0 if it is not known.
fn estimate(
    samples: &[Sample],
    is_patch: bool,
    start: Option<&RealMap>,
    sigma: f64,
    control: &mut Control<'_>,
) -> Result<Estimate> {
    let start = start.map(|map| start::normalized(map, is_patch)).transpose()?;
    let mut points = input::positions(samples)?;
    let normalization = input::normalization(&points, sigma, start.as_ref().map(|start| start.1))?;
    points.iter_mut().for_each(|point| *point = normalization.normalize(point.0));
    let to_units = normalization.to_units().scaled(1.0 / normalization.scale);
    let start = start.map(|(map, _)| map.transformed(&to_units)).transpose()?;
    let contour =
        start.as_ref().map(|map| contour::sample_contour(map, is_patch, PRIOR_STEP)).transpose()?;
    let [low, high] =
        contour.as_ref().map_or([-FURTHEST, FURTHEST].map(|x| [x; 2].into()), |contour| {
            bounding_box(contour.iter().map(|sample| sample.image))
        });
    points.retain(|point| (0..2).all(|a| (low[a] - MARGIN..high[a] + MARGIN).contains(&point[a])));

    let edgels = Edgels::new(&points, control)?;
    let scene = &mut Scene { edgels: &edgels, is_patch, control };
    let (ranking, prior) = match start.as_ref().zip(contour) {
        Some((start, contour)) => {
            let modes =
                CovarianceFactor::between_frames(start, is_patch, &contour, tracking::START_ERROR)?;
            let prior = Prior::new(start, modes)?.ok_or_else(no_edges)?;
            (tracking::track(start, &prior, scene)?, prior)
        }
        None => {
            let ranking =
                if is_patch { multistart::find(scene)? } else { guided_ransac::find(scene)? };
            let best = &ranking.best().ok_or_else(no_edges)?.map;
            let prior = if is_patch {
                multistart::weak_prior(best, &edgels)?
            } else {
                guided_ransac::weak_prior(best)?
            };
            (ranking, prior.ok_or_else(no_edges)?)
        }
    };
    let rough = ranking.best().ok_or_else(no_edges)?;
    let pass =
        Pass { variance: (CORRELATION * square(rough.misfit)).max(MIN_VARIANCE), ..Pass::FINE };
    let best = Candidate::new(
        refine::refine(rough.map.try_clone()?, &prior, &[pass], scene)?,
        &prior,
        scene,
    )?;
    let error = uncertainty::expected_error(&best, &prior, is_patch)?;
    let warning =
        validate::validate(&best, &ranking, error, &Thresholds::of(start.is_some(), is_patch))?;

    let is_seen = seen_samples(&best)?;
    let offsets = offsets(
        &best,
        &is_seen,
        samples.iter().map(|sample| normalization.normalize(sample.position)),
    )?;
    let [hidden, seen] =
        [false, true].map(|wanted| polylines(&best, &is_seen, wanted, &normalization));
    let (centre, radius) = prior::centre_and_radius(&best.map, is_patch);
    Ok(Estimate {
        inliers: Buffer::collect(offsets.iter().map(Option::is_some))?,
        rms: normalization.scale * sqrt(mean(offsets.iter().flatten().copied().map(square))),
        expected_error: normalization.scale * error,
        support: best.support,
        seen: seen?,
        hidden: hidden?,
        map: best.map.transformed(&Normalization { centre, scale: radius }.to_units())?,
        normalization: Normalization {
            centre: normalization.centre + centre * normalization.scale,
            scale: normalization.scale * radius,
        },
        warning,
    })
}
