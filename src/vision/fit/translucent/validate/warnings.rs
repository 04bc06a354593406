//! Chooses the warning for a map that meets the noise level.

use super::{FULL_COVERAGE, INLIER_LEVELS, Quality, ValidatedMap};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::normalization::PIXEL;
use crate::vision::edges::prepare::PreparedSamples;
use crate::vision::fit::Warning;
use crate::vision::fit::translucent::matching::foot_points::Segment;
use crate::vision::numeric::{Dense, Loss, Mat3, Vec3, median, sort_by, spread, sqrt, square};
use crate::vision::real_map::evaluator::GAUGE;
use crate::vision::real_map::tracing::fold::Fold;

/// A predicted error from which on a map is not determined. For a map with a flaw, such as contour
/// with no samples or residuals that are not plain noise, the prediction means much less.
const WARNING_ERROR: f64 = 0.08;
const WARNING_ERROR_IF_FLAWED: f64 = 0.02;

/// Where two quadratic maps are about to merge, their error is the root of what the contour's is.
const WARNING_ERROR_IF_QUADRATIC: f64 = 0.03;

/// In tracking, part of a known contour may well be hidden; but with less seen than this, the rest
/// is a guess. A map found with no start needs full coverage.
const WARNING_COVERAGE: f64 = 0.7;

/// Samples end where the next on the contour is this many spacings away, and at least so far.
const GAP_SPACINGS: f64 = 6.0;
const SHORTEST_GAP: f64 = 40.0 * PIXEL;

/// Two branches that end together make a corner if their normals differ by this sine. At less,
/// they may leave the image on their way to a cusp.
const CORNER_SINE: f64 = 0.25;

/// Branches also leave an image side by side by chance, but few among many.
const MIN_CORNERS: usize = 2;
const ENDS_PER_CORNER: usize = 4;

/// Fewer outliers in a cluster are no piece of a curve.
const MIN_CLUSTER: usize = 5;

/// Maps are compared at so many samples, in so many rounds of reweighting.
const COMPARED: usize = 60;
const ROUNDS: usize = 4;

/// Maps are distant if no substitution brings the sources of most samples within this sine.
const DISTANT: f64 = 0.05;

/// A rival fits as well if its log-likelihood over all samples is at most this much lower.
const MIN_LOG_LIKELIHOOD_RATIO: f64 = 8.0;

pub fn warning(
    best: &ValidatedMap,
    rivals: &[ValidatedMap],
    predicted_error: f64,
    data: &PreparedSamples,
    is_tracked: bool,
) -> Fallible<Option<Warning>> {
    let gap = (GAP_SPACINGS * data.spacing).max(SHORTEST_GAP);
    let ends = ends(best, data, gap)?;
    let meet = |a: &Fold, b: &Fold| {
        (a.image - b.image).norm() < data.spacing.max(0.5 * SHORTEST_GAP)
            && a.normal.cross(b.normal).abs() > CORNER_SINE
    };
    let corners =
        (0..ends.len()).filter(|&i| ends[..i].iter().any(|other| meet(&ends[i], other))).count();
    let mut margin = f64::INFINITY;
    for rival in rivals {
        if distance(best, rival)? > DISTANT {
            margin = margin.min((rival.score - best.score) * data.working.len() as f64);
        }
    }
    let warning_error = match (best.quality, best.matched.map.degree()) {
        (Quality::Complete, 2) => WARNING_ERROR_IF_QUADRATIC,
        (Quality::Complete, _) => WARNING_ERROR,
        _ => WARNING_ERROR_IF_FLAWED,
    };
    let checks = [
        (corners >= MIN_CORNERS && ENDS_PER_CORNER * corners >= ends.len(), Warning::Corners),
        (
            best.coverage < if is_tracked { WARNING_COVERAGE } else { FULL_COVERAGE },
            Warning::Unseen,
        ),
        (predicted_error > warning_error, Warning::Loose),
        (best.clustered_outliers.len() >= MIN_CLUSTER, Warning::Unexplained),
        (margin < MIN_LOG_LIKELIHOOD_RATIO, Warning::Rival),
    ];
    Ok(checks.into_iter().find(|check| check.0).map(|check| check.1))
}

/// The places where the contour goes on, but the samples do not.
fn ends(best: &ValidatedMap, data: &PreparedSamples, gap: f64) -> Fallible<Buffer<Fold>> {
    let matched = &best.matched;
    let feet = matched.feet.iter().zip(matched.squared_distances(&data.working));
    let mut feet = Buffer::collect(feet.filter_map(|(foot, squared)| {
        foot.filter(|_| squared <= square(INLIER_LEVELS * best.level))
    }))?;
    sort_by(&mut feet, |foot| foot.parameter)?;
    let stretches = feet.chunk_by(|a, b| {
        let between =
            matched.segments.iter().take(b.parameter as usize).skip(a.parameter as usize + 1);
        (a.fold.image - b.fold.image).norm().max(between.map(|segment| segment.length).sum()) < gap
    });
    // A branch that crosses a gap leaves a few feet in it.
    let long = stretches.filter(|stretch| {
        stretch.iter().any(|foot| (foot.fold.image - stretch[0].fold.image).norm() > 0.5 * gap)
    });
    // A closed curve is traced from anywhere, which makes two ends that are none.
    let segments = &matched.segments;
    let ends = long.flat_map(|stretch| {
        let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
        let before = goes_on(segments[..=first.parameter as usize].iter().rev(), gap);
        let after = goes_on(segments[last.parameter as usize..].iter(), gap);
        [before.then_some(first.fold), after.then_some(last.fold)]
    });
    Buffer::collect(ends.flatten())
}

/// Whether segments hang together for this length past the first.
fn goes_on<'a>(segments: impl Iterator<Item = &'a Segment> + Clone, length: f64) -> bool {
    let pairs = segments.clone().zip(segments.skip(1));
    let mut joined = pairs.take_while(|(a, b)| (a.middle - b.middle).norm() <= a.length + b.length);
    let mut travelled = 0.0;
    joined.any(|(_, next)| {
        travelled += next.length;
        travelled >= length
    })
}

/// Maps that differ only in their source coordinates give each sample sources p and Mp, for one
/// matrix M. This is the median sine of the angle that the best M leaves.
fn distance(a: &ValidatedMap, b: &ValidatedMap) -> Fallible<f64> {
    let feet = spread(a.matched.feet.len(), COMPARED)
        .filter_map(|i| a.matched.feet[i].zip(b.matched.feet[i]));
    let pairs = Buffer::collect(feet.map(|(from, to)| (from.fold.source, to.fold.source)))?;
    let (mut sines, mut typical) = (Buffer::filled(pairs.len(), 0.0)?, 1.0);
    for _ in 0..ROUNDS {
        let mut rows = Dense::new(GAUGE);
        for (&(from, to), &sine) in pairs.iter().zip(&sines) {
            let weight = sqrt(Loss::Cauchy(typical + f64::EPSILON).weight(square(sine)));
            for across in to.tangents() {
                rows.push(
                    Mat3::outer(across * weight, from).0.into_iter().flat_map(|row: Vec3| row.0),
                )?;
            }
        }
        let kernel = rows.kernel(1)?;
        let matrix = Mat3::from_fn(|i, j| kernel[0][3 * i + j]);
        sines = Buffer::collect(
            pairs.iter().map(|&(from, to)| matrix.apply(from).unit().cross(to).norm()),
        )?;
        typical = median(sines.iter().copied())?;
    }
    Ok(typical)
}
