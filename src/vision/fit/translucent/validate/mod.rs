//! Validates a refined map: does it explain the samples to within their noise, and nothing more?

pub mod degenerate;
pub mod warnings;

use super::matching::foot_points::Segment;
use super::matching::{MatchedMap, Pass};
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::normalization::PIXEL;
use crate::vision::edges::prepare::PreparedSamples;
use crate::vision::numeric::{Vec2, bounding_box, mean, sort_by, sqrt, square};
use crate::vision::real_map::evaluator::unknowns;

/// Samples within this many noise levels of the contour are inliers.
pub const INLIER_LEVELS: f64 = 4.0;

/// The least noise level, which rounding in the fit itself stays below.
pub const MIN_NOISE: f64 = 1e-7;

/// The true noise may be this many times what the chains show.
pub const NOISE_MARGIN: f64 = 1.3;

/// The RMS may pass the noise level by this factor, and by so many of its standard errors.
const RMS_MARGIN: f64 = 1.05;
const RMS_STANDARD_ERRORS: f64 = 4.5;

/// The autocovariance of the residuals may be this fraction of the variance, and so many standard
/// errors more. Within `WHITE_STANDARD_ERRORS` alone they count as white noise.
const COVARIANCE_MARGIN: f64 = 0.05;
const COVARIANCE_STANDARD_ERRORS: f64 = 3.0;
const WHITE_STANDARD_ERRORS: f64 = 2.0;

/// Errors that the grid explains count as plain noise up to this many noise levels.
const QUANTIZATION_LEVELS: f64 = 2.0;

/// Residuals are compared with so many neighbours, as if there were about `STEPS` in all.
const LAGS: usize = 4;
const STEPS: usize = 400;

/// A map must explain the majority, and more samples than it could interpolate.
const MIN_INLIERS: f64 = 0.5;
const INLIERS_PER_UNKNOWN: f64 = 1.5;

/// With this fraction of inliers, no stretch can be missed.
const ALL_INLIERS: f64 = 0.995;

/// The fraction of the chains that chance leaves aside, and the most that may be clutter.
const MISSED_BY_CHANCE: f64 = 0.015;
const MAX_CLUTTER: f64 = 0.3;

/// Fewer chained points in a row are no stretch.
const MIN_STRETCH: usize = 3;

/// The centre of a group of samples lies off a bend by this fraction of the spacing.
const CENTRE_OFFSET: f64 = 0.03;

/// Along a thin feature, a detector errs by this fraction of what it does at the tip.
const BLURRED: f64 = 0.3;

/// The coverage from which a contour is all there.
pub const FULL_COVERAGE: f64 = 0.985;

/// What full coverage is worth in the score, so that a spare branch loses a near tie.
const COVERAGE_REWARD: f64 = 0.3;

/// A gap counts as covered up to this many mean spacings, within these bounds.
const GAP_SPACINGS: f64 = 5.0;
const SHORTEST_GAP: f64 = 40.0 * PIXEL;
const LONGEST_GAP: f64 = 200.0 * PIXEL;

/// Outliers are neighbours within this many spacings, and at least this distance.
const CLUSTER_SPACINGS: f64 = 2.5;
const CLUSTER_RADIUS: f64 = 10.0 * PIXEL;

/// A cluster is unusual if chance would give fewer than this many like it.
const MAX_FALSE_ALARMS: f64 = 0.2;

/// With more outliers than this fraction, their clusters tell nothing.
const MAX_OUTLIERS: f64 = 1.0 / 3.0;

/// What is known of the noise before fitting.
#[derive(Clone, Copy)]
pub enum Noise {
    Given(f64),
    /// From local parabolas, whose own error adds to it.
    Estimated(f64),
}

impl Noise {
    pub fn level(self) -> f64 {
        let (Self::Given(level) | Self::Estimated(level)) = self;
        level.max(MIN_NOISE)
    }
}

/// How well a map explains the samples, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    Rejected,
    /// It meets the noise level, but a better map may well exist.
    Acceptable,
    /// What it leaves is plain noise.
    Clean,
    /// Moreover its contour has no branch that the samples lack.
    Complete,
}

pub struct ValidatedMap {
    pub matched: MatchedMap,
    pub quality: Quality,
    /// The noise level that the map was held to.
    pub level: f64,
    /// Of the inliers.
    pub rms: f64,
    pub inlier_fraction: f64,
    /// The RMS of the part of the residuals that neighbours share.
    pub bias: f64,
    /// The fraction of the chained samples that lie in stretches away from the contour.
    pub missed: f64,
    /// The working samples that are outliers, but lie too close together for chance.
    pub clustered_outliers: Buffer<usize>,
    /// The fraction of the contour among the samples that has samples on it.
    pub coverage: f64,
    /// Less is better. A negative log-likelihood for each sample, up to a constant.
    pub score: f64,
}

/// An inlier, with the parameter of its foot point along the contour.
struct Residual {
    parameter: f64,
    position: Vec2,
    offset: Vec2,
}

impl ValidatedMap {
    pub fn new(
        matched: MatchedMap,
        data: &PreparedSamples,
        noise: Noise,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (targets, unknowns) = (&data.working, unknowns(matched.map.degree()) as f64);
        let squared = matched.squared_distances(targets);
        let dof_correction = |count: usize| sqrt(count as f64 / (count as f64 - unknowns).max(1.0));
        let level = match noise {
            Noise::Given(_) => noise.level(),
            Noise::Estimated(_) => {
                let own = matched.deviation(targets)? * dof_correction(targets.len());
                // Errors that neighbours share do not show along the chains.
                own.clamp(MIN_NOISE, (NOISE_MARGIN * noise.level()).max(data.bias))
            }
        };
        let threshold = INLIER_LEVELS * level;
        let residuals = matched.feet.iter().zip(targets).filter_map(|(foot, target)| {
            let (foot, position) = (foot.as_ref()?, target.position);
            Some(Residual {
                parameter: foot.parameter,
                position,
                offset: position - foot.fold.image,
            })
        });
        let mut inliers = Buffer::collect(residuals.filter(|r| r.offset.norm() <= threshold))?;
        sort_by(&mut inliers, |residual| residual.parameter)?;
        let count = inliers.len().max(1) as f64;
        let rms = sqrt(mean(inliers.iter().map(|r| r.offset.norm_squared())));
        let covariance = autocovariance(&inliers);
        let inlier_fraction = count / targets.len() as f64;
        let coverage = coverage(&matched, &inliers)?;
        let missed = if inlier_fraction < ALL_INLIERS {
            missed(&matched, data, threshold, control)?
        } else {
            0.0
        };
        let clustered_outliers = clustered_outliers(&matched, data, threshold)?;
        let loss = Pass::fine(INLIER_LEVELS * noise.level());
        let score = 0.5 * libm::log(mean(squared.map(|s| loss.loss(s))) + square(MIN_NOISE))
            - COVERAGE_REWARD * coverage;

        // A better map may exist while the correlated errors dwarf the others.
        let allowed_covariance = square(data.bias);
        let white_covariance = allowed_covariance.min(square(QUANTIZATION_LEVELS * noise.level()));
        let standard_error = 1.0 / sqrt(LAGS as f64 * count);
        let meets_noise = rms * dof_correction(inliers.len())
            <= level * (RMS_MARGIN + RMS_STANDARD_ERRORS * standard_error)
            && covariance
                <= (COVARIANCE_MARGIN + COVARIANCE_STANDARD_ERRORS * standard_error)
                    * square(level)
                    + 2.0 * allowed_covariance
            && inlier_fraction >= MIN_INLIERS
            && count >= INLIERS_PER_UNKNOWN * unknowns;
        let is_white = covariance
            <= WHITE_STANDARD_ERRORS * standard_error * square(rms.max(MIN_NOISE))
                + white_covariance
            && clustered_outliers.is_empty();
        // Curves that the map leaves aside are clutter only if its own contour is all there.
        let quality = match (meets_noise, missed <= MISSED_BY_CHANCE, coverage >= FULL_COVERAGE) {
            (false, ..) => Quality::Rejected,
            (_, false, complete) if !complete || missed > MAX_CLUTTER => Quality::Rejected,
            (_, true, true) if is_white => Quality::Complete,
            (_, true, false) if is_white => Quality::Clean,
            _ => Quality::Acceptable,
        };
        let bias = sqrt(covariance.max(0.0));
        Ok(Self {
            matched,
            quality,
            level,
            rms,
            inlier_fraction,
            bias,
            missed,
            clustered_outliers,
            coverage,
            score,
        })
    }
}

/// The covariance of residuals that lie a few steps apart.
fn autocovariance(inliers: &[Residual]) -> f64 {
    let stride = (inliers.len() / STEPS).max(1);
    let pairs = (1..=LAGS).flat_map(|lag| inliers.iter().zip(inliers.iter().skip(lag * stride)));
    mean(pairs.map(|(a, b)| a.offset.dot(b.offset)))
}

fn coverage(matched: &MatchedMap, inliers: &[Residual]) -> Fallible<f64> {
    let [low, high] = bounding_box(inliers.iter().map(|r| r.position));
    let mut total = 0.0;
    let spans = Buffer::collect(matched.segments.iter().map(|&Segment { middle, length }| {
        let inside = (0..2).all(|a| (low[a]..=high[a]).contains(&middle[a]));
        let span = (total, if inside { length } else { 0.0 });
        total += span.1;
        span
    }))?;
    let along = |r: &Residual| {
        let (start, length) = spans[r.parameter as usize];
        start + length * (r.parameter - libm::floor(r.parameter))
    };
    let lengths = [0.0].into_iter().chain(inliers.iter().map(along)).chain([total]);
    let allowance =
        (GAP_SPACINGS * total / inliers.len().max(1) as f64).clamp(SHORTEST_GAP, LONGEST_GAP);
    let gaps =
        lengths.clone().zip(lengths.skip(1)).map(|(from, to)| (to - from - allowance).max(0.0));
    Ok(if total > 0.0 { 1.0 - gaps.sum::<f64>() / total } else { 0.0 })
}

fn missed(
    matched: &MatchedMap,
    data: &PreparedSamples,
    threshold: f64,
    control: &mut Control<'_>,
) -> Result<f64> {
    let targets = Buffer::collect(data.chained.iter().map(|point| point.target))?;
    let chained =
        MatchedMap::new(matched.map.try_clone()?, &targets, &Pass::fine(threshold), control)?;
    let limit = square(threshold.max(CENTRE_OFFSET * data.spacing).max(BLURRED * data.blur));
    let away = Buffer::collect(chained.squared_distances(&targets).map(|squared| squared > limit))?;
    let stretches = away.chunk_by(|a, b| a == b).filter(|run| run[0] && run.len() >= MIN_STRETCH);
    Ok(stretches.map(<[bool]>::len).sum::<usize>() as f64 / away.len().max(1) as f64)
}

fn clustered_outliers(
    matched: &MatchedMap,
    data: &PreparedSamples,
    threshold: f64,
) -> Fallible<Buffer<usize>> {
    let limit = square(threshold.max(data.blur));
    let distances = matched.squared_distances(&data.working).enumerate();
    let mut outliers = Buffer::collect(distances.filter(|d| d.1 > limit).map(|d| d.0))?;
    if outliers.len() as f64 > MAX_OUTLIERS * data.working.len() as f64 {
        outliers.clear();
    }
    // How many neighbours outliers that are scattered over the image would seldom have.
    let radius = (CLUSTER_SPACINGS * data.spacing).max(CLUSTER_RADIUS);
    let usual = outliers.len() as f64 * square(radius);
    let mut expected = outliers.len() as f64;
    let unusual = (1..outliers.len()).find(|&k| {
        expected *= usual / k as f64;
        expected < MAX_FALSE_ALARMS
    });
    let position = |i: usize| data.working[i].position;
    let neighbours = |i: usize| {
        outliers
            .iter()
            .filter(|&&j| (position(i) - position(j)).norm_squared() < square(radius))
            .count()
            - 1
    };
    Buffer::collect(
        outliers.iter().copied().filter(|&i| unusual.is_some_and(|k| neighbours(i) >= k)),
    )
}
