//! Judges a refined map: does it explain the samples to within their noise, and nothing more?

use super::matched::{Matched, Pass};
use super::outline::Segment;
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::{Data, PIXEL};
use crate::vision::numeric::{Vec2, bounding_box, mean, sort_by, sqrt, square};
use crate::vision::real_map::evaluator::unknowns;

/// Samples within this many noise levels of the contour are inliers.
pub(super) const INLIER_LEVELS: f64 = 4.0;

/// The least noise level, which rounding in the fit itself stays below.
pub(super) const MIN_NOISE: f64 = 1e-7;

/// The true noise may be this many times what the chains show.
pub(super) const NOISE_MARGIN: f64 = 1.3;

/// The RMS may pass the noise level by this factor, and by so many of its standard errors.
const RMS_MARGIN: f64 = 1.05;
const RMS_CHANCES: f64 = 4.5;

/// Neighbouring residuals may share this much of the variance, and so many standard errors more.
/// Within `WHITE_CHANCES` alone they count as independent.
const SHARED_MARGIN: f64 = 0.05;
const SHARED_CHANCES: f64 = 3.0;
const WHITE_CHANCES: f64 = 2.0;

/// Errors that the grid explains count as plain noise up to this many noise levels.
const SHARED_LEVELS: f64 = 2.0;

/// Residuals are compared with so many neighbours, as if there were about `STEPS` in all.
const LAGS: usize = 4;
const STEPS: usize = 400;

/// A map must explain the majority, and more samples than it could meet by force.
const LEAST_INLIERS: f64 = 0.5;
const INLIERS_PER_UNKNOWN: f64 = 1.5;

/// With this share of inliers, no stretch can be missed.
const ALL_INLIERS: f64 = 0.995;

/// The share of the chains that chance leaves aside, and the most that may be clutter.
const MISSED_BY_CHANCE: f64 = 0.015;
const MOST_CLUTTER: f64 = 0.3;

/// Fewer chained points in a row are no stretch.
const LEAST_STRETCH: usize = 3;

/// The centre of a group of samples lies off a bend by this share of the spacing.
const CENTRE_OFFSET: f64 = 0.03;

/// Along a thin feature, a detector errs by this share of what it does at the tip.
const BLURRED: f64 = 0.3;

/// The coverage from which a contour is all there.
pub(super) const FULL_COVERAGE: f64 = 0.985;

/// What full coverage is worth in the score, so that a spare branch loses a near tie.
const COVERAGE_REWARD: f64 = 0.3;

/// A gap counts as covered up to this many mean spacings, within these bounds.
const GAP_SPACINGS: f64 = 5.0;
const SHORTEST_GAP: f64 = 40.0 * PIXEL;
const LONGEST_GAP: f64 = 200.0 * PIXEL;

/// Outliers are neighbours within this many spacings, and at least this distance.
const STRAY_SPACINGS: f64 = 2.5;
const STRAY_RADIUS: f64 = 10.0 * PIXEL;

/// A cluster is unusual if chance would give fewer than this many like it.
const UNUSUAL: f64 = 0.2;

/// With more outliers than this share, their clusters tell nothing.
const MOST_STRAYS: f64 = 1.0 / 3.0;

/// What is known of the noise before fitting.
#[derive(Clone, Copy)]
pub(super) enum Noise {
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

/// How far a map can be believed, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Rejected,
    /// It meets the noise level, but a better map may well exist.
    Acceptable,
    /// What it leaves is plain noise.
    Clean,
    /// Moreover its contour has no branch that the samples lack.
    Complete,
}

pub(super) struct Assessment {
    pub matched: Matched,
    pub verdict: Verdict,
    /// The noise level that the map was held to.
    pub level: f64,
    /// Of the inliers.
    pub rms: f64,
    pub inlier_share: f64,
    /// The RMS of the part of the residuals that neighbours share.
    pub bias: f64,
    /// The share of the chained samples that lie in stretches away from the contour.
    pub missed: f64,
    /// The working samples that are outliers, but lie too close together for chance.
    pub strays: Buffer<usize>,
    /// The share of the contour among the samples that has samples on it.
    pub coverage: f64,
    /// Less is better. A negative log-likelihood for each sample, up to a constant.
    pub score: f64,
}

/// An inlier, by its place along the contour.
struct Residual {
    place: f64,
    position: Vec2,
    offset: Vec2,
}

impl Assessment {
    pub fn new(
        matched: Matched,
        data: &Data,
        noise: Noise,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (targets, unknowns) = (&data.working, unknowns(matched.model.degree()) as f64);
        let squared = matched.squared_distances(targets);
        let freedom = |count: usize| sqrt(count as f64 / (count as f64 - unknowns).max(1.0));
        let level = match noise {
            Noise::Given(_) => noise.level(),
            Noise::Estimated(_) => {
                let own = matched.deviation(targets)? * freedom(targets.len());
                // Errors that neighbours share do not show along the chains.
                own.clamp(MIN_NOISE, (NOISE_MARGIN * noise.level()).max(data.bias))
            }
        };
        let reach = INLIER_LEVELS * level;
        let residuals = matched.feet.iter().zip(targets).filter_map(|(foot, target)| {
            let (foot, position) = (foot.as_ref()?, target.position);
            Some(Residual { place: foot.place, position, offset: position - foot.fold.image })
        });
        let mut inliers = Buffer::collect(residuals.filter(|r| r.offset.norm() <= reach))?;
        sort_by(&mut inliers, |residual| residual.place)?;
        let count = inliers.len().max(1) as f64;
        let rms = sqrt(mean(inliers.iter().map(|r| r.offset.norm_squared())));
        let shared = shared_variance(&inliers);
        let inlier_share = count / targets.len() as f64;
        let coverage = coverage(&matched, &inliers)?;
        let missed =
            if inlier_share < ALL_INLIERS { missed(&matched, data, reach, control)? } else { 0.0 };
        let strays = strays(&matched, data, reach)?;
        let loss = Pass::fine(INLIER_LEVELS * noise.level());
        let score = 0.5 * libm::log(mean(squared.map(|s| loss.loss(s))) + square(MIN_NOISE))
            - COVERAGE_REWARD * coverage;

        // A better map may exist while the shared errors dwarf the others.
        let excused = square(data.bias);
        let plain = excused.min(square(SHARED_LEVELS * noise.level()));
        let chance = 1.0 / sqrt(LAGS as f64 * count);
        let meets_noise = rms * freedom(inliers.len())
            <= level * (RMS_MARGIN + RMS_CHANCES * chance)
            && shared <= (SHARED_MARGIN + SHARED_CHANCES * chance) * square(level) + 2.0 * excused
            && inlier_share >= LEAST_INLIERS
            && count >= INLIERS_PER_UNKNOWN * unknowns;
        let white = shared <= WHITE_CHANCES * chance * square(rms.max(MIN_NOISE)) + plain
            && strays.is_empty();
        // Curves that the map leaves aside are clutter only if its own contour is all there.
        let verdict = match (meets_noise, missed <= MISSED_BY_CHANCE, coverage >= FULL_COVERAGE) {
            (false, ..) => Verdict::Rejected,
            (_, false, complete) if !complete || missed > MOST_CLUTTER => Verdict::Rejected,
            (_, true, true) if white => Verdict::Complete,
            (_, true, false) if white => Verdict::Clean,
            _ => Verdict::Acceptable,
        };
        let bias = sqrt(shared.max(0.0));
        Ok(Self {
            matched,
            verdict,
            level,
            rms,
            inlier_share,
            bias,
            missed,
            strays,
            coverage,
            score,
        })
    }
}

/// The covariance of residuals that lie a few steps apart.
fn shared_variance(inliers: &[Residual]) -> f64 {
    let stride = (inliers.len() / STEPS).max(1);
    let pairs = (1..=LAGS).flat_map(|lag| inliers.iter().zip(inliers.iter().skip(lag * stride)));
    mean(pairs.map(|(a, b)| a.offset.dot(b.offset)))
}

fn coverage(matched: &Matched, inliers: &[Residual]) -> Fallible<f64> {
    let [low, high] = bounding_box(inliers.iter().map(|r| r.position));
    let mut total = 0.0;
    let spans = Buffer::collect(matched.segments.iter().map(|&Segment { middle, length }| {
        let inside = (0..2).all(|a| (low[a]..=high[a]).contains(&middle[a]));
        let span = (total, if inside { length } else { 0.0 });
        total += span.1;
        span
    }))?;
    let along = |r: &Residual| {
        let (start, length) = spans[r.place as usize];
        start + length * (r.place - libm::floor(r.place))
    };
    let marks = [0.0].into_iter().chain(inliers.iter().map(along)).chain([total]);
    let allowance =
        (GAP_SPACINGS * total / inliers.len().max(1) as f64).clamp(SHORTEST_GAP, LONGEST_GAP);
    let gaps = marks.clone().zip(marks.skip(1)).map(|(from, to)| (to - from - allowance).max(0.0));
    Ok(if total > 0.0 { 1.0 - gaps.sum::<f64>() / total } else { 0.0 })
}

fn missed(matched: &Matched, data: &Data, reach: f64, control: &mut Control<'_>) -> Result<f64> {
    let targets = Buffer::collect(data.guide.iter().map(|point| point.target))?;
    let guide = Matched::new(matched.model.try_clone()?, &targets, &Pass::fine(reach), control)?;
    let limit = square(reach.max(CENTRE_OFFSET * data.spacing).max(BLURRED * data.blur));
    let away = Buffer::collect(guide.squared_distances(&targets).map(|squared| squared > limit))?;
    let stretches = away.chunk_by(|a, b| a == b).filter(|run| run[0] && run.len() >= LEAST_STRETCH);
    Ok(stretches.map(<[bool]>::len).sum::<usize>() as f64 / away.len().max(1) as f64)
}

fn strays(matched: &Matched, data: &Data, reach: f64) -> Fallible<Buffer<usize>> {
    let limit = square(reach.max(data.blur));
    let distances = matched.squared_distances(&data.working).enumerate();
    let mut outliers = Buffer::collect(distances.filter(|d| d.1 > limit).map(|d| d.0))?;
    if outliers.len() as f64 > MOST_STRAYS * data.working.len() as f64 {
        outliers.clear();
    }
    // How many neighbours outliers that are scattered over the image would seldom have.
    let radius = (STRAY_SPACINGS * data.spacing).max(STRAY_RADIUS);
    let usual = outliers.len() as f64 * square(radius);
    let mut expected = outliers.len() as f64;
    let unusual = (1..outliers.len()).find(|&k| {
        expected *= usual / k as f64;
        expected < UNUSUAL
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
