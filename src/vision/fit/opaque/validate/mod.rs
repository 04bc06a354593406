//! Accepts the best map, warns of it, or refuses it.

pub mod ranking;
pub mod score;

use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::fit::{Warning, conic};
use crate::vision::numeric::{Vec2, mean, sqrt, square};
use ranking::Ranking;
use score::Candidate;

/// What a map must show, by whether it was tracked or searched for. A search has tried far more
/// than tracking has, and so needs more. The limits separate right from wrong maps in renderings.
pub struct Thresholds {
    /// The least fraction of the outline with an edge, and the same weighted by confidence.
    support: f64,
    weighted_support: f64,
    /// The score for each pixel of outline below which there is no fit, and below which there is a
    /// warning.
    min_score: f64,
    warning_score: f64,
    /// The expected error in pixels that brings a warning, as the true one is then often 3, and the
    /// one that means another object.
    warning_error: f64,
    max_error: f64,
    /// Whether an outline that is a conic is refused.
    refuses_conics: bool,
}

impl Thresholds {
    const TRACKED_CLOSED: Self = Self {
        support: 0.55,
        weighted_support: 0.42,
        min_score: 0.3,
        warning_score: 0.5,
        warning_error: 1.25,
        max_error: f64::INFINITY,
        refuses_conics: false,
    };
    const TRACKED_PATCH: Self = Self { warning_error: 1.35, ..Self::TRACKED_CLOSED };
    const FOUND_CLOSED: Self = Self {
        support: 0.65,
        weighted_support: 0.55,
        min_score: 0.5,
        warning_score: 0.66,
        warning_error: 1.25,
        max_error: 3.5,
        refuses_conics: true,
    };
    /// The search takes every long edge for the patch's own, so nearly all must fit.
    const FOUND_PATCH: Self = Self {
        support: 0.85,
        weighted_support: 0.7,
        warning_error: 2.0,
        max_error: 4.0,
        ..Self::FOUND_CLOSED
    };

    pub fn of(is_tracked: bool, is_patch: bool) -> Self {
        match (is_tracked, is_patch) {
            (true, false) => Self::TRACKED_CLOSED,
            (true, true) => Self::TRACKED_PATCH,
            (false, false) => Self::FOUND_CLOSED,
            (false, true) => Self::FOUND_PATCH,
        }
    }
}

/// A shorter outline, in pixels, is met by chance.
const SHORTEST_OUTLINE: f64 = 250.0;

/// An outline within this many pixels RMS of a conic is a plate or a ball, unless so much of the
/// curve within it shows.
const CONIC: f64 = 0.8;
const ENOUGH_INTERIOR: f64 = 80.0;

/// With less support than this, the rest of the outline is a guess.
const WARNING_SUPPORT: f64 = 0.7;

/// A rival counts if its curves are this many pixels away and its score this close.
const DISTANT: f64 = 2.5;
const CLOSE_SCORE: f64 = 15.0;

/// If edges of this fraction of the outline's length leave it, it is another shape's.
const MAX_DEPARTURES: f64 = 0.25;

pub fn validate(
    best: &Candidate,
    ranking: &Ranking,
    error: f64,
    thresholds: &Thresholds,
) -> Result<Option<Warning>> {
    let score = best.score / best.outline;
    let is_supported = best.support >= thresholds.support
        && best.weighted_support >= thresholds.weighted_support
        && score >= thresholds.min_score
        && best.outline >= SHORTEST_OUTLINE;
    let interior =
        best.samples.iter().filter(|(sample, found)| !sample.is_outline() && found.is_some());
    let interior = interior.map(|(sample, _)| sample.length).sum::<f64>();
    let rivals = ranking.candidates.iter().filter(|rival| rival.distance(best) > DISTANT);
    let margin = best.score - rivals.map(|rival| rival.score).fold(f64::NEG_INFINITY, f64::max);
    if is_supported
        && thresholds.refuses_conics
        && interior < ENOUGH_INTERIOR
        && distance_from_conic(best)? < CONIC
    {
        return Err(error!(
            NoFit,
            "no fit: the best outline is a circle or another conic, which determines no map"
        ));
    }
    if !is_supported
        || error > thresholds.max_error
        || best.departures > MAX_DEPARTURES * best.outline
    {
        return Err(error!(
            NoFit,
            "no fit: no such surface shows among the edges. The best outline has an edge along {:.0}% \
             of its length, and one that stands out from clutter along {:.0}%; its expected error is {error:.1} px",
            100.0 * best.support,
            100.0 * best.weighted_support
        ));
    }
    let checks = [
        (best.support < WARNING_SUPPORT, Warning::Unseen),
        (score < thresholds.warning_score, Warning::Unexplained),
        (margin < CLOSE_SCORE, Warning::Rival),
        (error.is_nan() || error > thresholds.warning_error, Warning::Loose),
    ];
    Ok(checks.into_iter().find(|check| check.0).map(|check| check.1))
}

/// The RMS distance, to first order, of the supported outline from the conic that fits it.
fn distance_from_conic(candidate: &Candidate) -> Fallible<f64> {
    let samples =
        candidate.samples.iter().filter(|(sample, found)| sample.is_outline() && found.is_some());
    let centre =
        Vec2::from([0, 1].map(|a| mean(samples.clone().map(|(sample, _)| sample.image[a]))));
    let unit = candidate.outline / core::f64::consts::TAU;
    let points =
        Buffer::collect(samples.map(|(sample, _)| (sample.image - centre) * (1.0 / unit)))?;
    let matrix = conic::fit(&points, &Buffer::filled(points.len(), 1.0)?, 2)?;
    Ok(unit * sqrt(mean(points.iter().map(|&point| square(matrix.distance_from_conic(point))))))
}
