//! Accepts the best map, warns of it, or refuses it.

use super::evidence::{Candidate, Ranking};
use crate::error::{Result, error};
use crate::memory::Fallible;
use crate::poly::form::monomial_count;
use crate::vision::fit::Warning;
use crate::vision::numeric::{Dense, Quadratic, Vec2, forms, mean, sqrt, square};

/// What a map must show, by how it was come by. A search has tried far more than tracking has, and
/// so needs more. The limits separate right from wrong maps in renderings.
pub struct Standard {
    /// The least share of the outline with an edge, and with trusted edge.
    support: f64,
    trusted: f64,
    /// The score for each pixel of outline below which there is no fit, and a doubtful one.
    least_score: f64,
    doubtful_score: f64,
    /// The expected error in pixels that often hides one of 3, and that means another object.
    doubtful_error: f64,
    most_error: f64,
    /// Whether an outline that is a conic is refused.
    refuses_conics: bool,
}

impl Standard {
    const TRACKED_CLOSED: Self = Self {
        support: 0.55,
        trusted: 0.42,
        least_score: 0.3,
        doubtful_score: 0.5,
        doubtful_error: 1.25,
        most_error: f64::INFINITY,
        refuses_conics: false,
    };
    const TRACKED_PATCH: Self = Self { doubtful_error: 1.35, ..Self::TRACKED_CLOSED };
    const FOUND_CLOSED: Self = Self {
        support: 0.65,
        trusted: 0.55,
        least_score: 0.5,
        doubtful_score: 0.66,
        doubtful_error: 1.25,
        most_error: 3.5,
        refuses_conics: true,
    };
    /// The search takes every long edge for the patch's own, so nearly all must fit.
    const FOUND_PATCH: Self = Self {
        support: 0.85,
        trusted: 0.7,
        doubtful_error: 2.0,
        most_error: 4.0,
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
const ENOUGH_WITHIN: f64 = 80.0;

/// With less support than this, the rest of the outline is a guess.
const DOUBTFUL_SUPPORT: f64 = 0.7;

/// A rival counts if its curves are this many pixels away and its score this close.
const DISTANT: f64 = 2.5;
const CLOSE_SCORE: f64 = 15.0;

/// If edges of this share of the outline's length leave it, it is another shape's.
const MOST_DEPARTURES: f64 = 0.25;

pub fn judge(
    best: &Candidate,
    ranking: &Ranking,
    error: f64,
    standard: &Standard,
) -> Result<Option<Warning>> {
    let score = best.score / best.outline;
    let shows = best.support >= standard.support
        && best.trusted >= standard.trusted
        && score >= standard.least_score
        && best.outline >= SHORTEST_OUTLINE;
    let within = best.marks.iter().filter(|(mark, found)| !mark.is_outline() && found.is_some());
    let within = within.map(|(mark, _)| mark.length).sum::<f64>();
    let rivals = ranking.candidates.iter().filter(|rival| rival.distance(best) > DISTANT);
    let lead = best.score - rivals.map(|rival| rival.score).fold(f64::NEG_INFINITY, f64::max);
    if shows
        && standard.refuses_conics
        && within < ENOUGH_WITHIN
        && distance_from_conic(best)? < CONIC
    {
        return Err(error!(
            NoFit,
            "no fit: the best outline is a circle or another conic, which determines no map"
        ));
    }
    if !shows || error > standard.most_error || best.departures > MOST_DEPARTURES * best.outline {
        return Err(error!(
            NoFit,
            "no fit: no such surface shows among the edges. The best outline has an edge along {:.0}% \
             of its length, and one that stands out from clutter along {:.0}%; its expected error is {error:.1} px",
            100.0 * best.support,
            100.0 * best.trusted
        ));
    }
    let doubts = [
        (best.support < DOUBTFUL_SUPPORT, Warning::Unseen),
        (score < standard.doubtful_score, Warning::Unexplained),
        (lead < CLOSE_SCORE, Warning::Rival),
        (error.is_nan() || error > standard.doubtful_error, Warning::Loose),
    ];
    Ok(doubts.into_iter().find(|doubt| doubt.0).map(|doubt| doubt.1))
}

/// The RMS distance, to first order, of the supported outline from the conic that fits it.
fn distance_from_conic(candidate: &Candidate) -> Fallible<f64> {
    let marks = candidate.marks.iter().filter(|(mark, found)| mark.is_outline() && found.is_some());
    let centre = Vec2::from([0, 1].map(|a| mean(marks.clone().map(|(mark, _)| mark.image[a]))));
    let unit = candidate.outline / core::f64::consts::TAU;
    let points = marks.map(|(mark, _)| (mark.image - centre) * (1.0 / unit));
    let mut rows = Dense::new(monomial_count(2));
    points
        .clone()
        .try_for_each(|point| rows.push(forms::basis_values(2, point.homogeneous().0)?))?;
    let kernel = rows.kernel(1)?;
    let conic = Quadratic::from(core::array::from_fn(|i| kernel[0][i])).matrix();
    Ok(unit * sqrt(mean(points.map(|point| square(conic.distance_from_conic(point))))))
}
