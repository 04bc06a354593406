//! The posterior covariance of a map, and the error that it predicts.

use super::contour::ContourSample;
use super::matching::Match;
use super::prior::{CovarianceFactor, Prior, lattice};
use super::validate::score::Candidate;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Covariance, Dense, Vec2, axpy, dot, mean, sqrt, square};
use crate::vision::real_map::evaluator::{GAUGE, MapEvaluator, VARIABLES};
use crate::vision::real_map::jacobian::MapJacobian;

/// The variance of the mean offset of one pixel of edge, were errors independent, in squared
/// misfits, and at least. They are not: shading and the grid shift whole stretches.
const CORRELATION: f64 = 40.0;
const MIN_VARIANCE: f64 = 1.0;

/// An outline that has no edge for so many samples has faded out. Its edge may lie well inside it
/// over this many pixels on each side.
const GAP_SAMPLES: usize = 5;
const BESIDE_GAP: f64 = 50.0;

/// What an edge within the outline counts for. It may be a crease or a shadow beside the curve.
const INTERIOR_WEIGHT: f64 = 0.2;

/// The curves within the outline count for at least this fraction of it, however small they seem.
const MIN_INTERIOR: f64 = 0.1;

/// A map with a larger squared Mahalanobis distance from the prior shows that the prior is too
/// narrow, and so the error too small.
const USUAL_MAHALANOBIS_SQUARED: f64 = 25.0;

/// Edges that leave the outline show that some on it are not its own. The error grows by this many
/// times their fraction of its length.
const DEPARTURES: f64 = 4.0;

fn posterior(
    candidate: &Candidate,
    prior: &Prior,
    interior: f64,
) -> Fallible<Option<CovarianceFactor>> {
    let map = &candidate.map;
    let (mut matrix, mut jacobian) = (prior.equations(map)?.matrix, MapJacobian::new(map)?);
    let variance = (CORRELATION * square(candidate.misfit)).max(MIN_VARIANCE);
    let is_unsupported =
        |(sample, found): &(ContourSample, Option<Match>)| sample.is_outline() && found.is_none();
    let gaps = candidate
        .samples
        .split(|pair| !is_unsupported(pair))
        .filter(|gap| gap.len() >= GAP_SAMPLES);
    let ends = Buffer::collect(gaps.flat_map(|gap| [gap[0].0.image, gap[gap.len() - 1].0.image]))?;
    for (sample, found) in &candidate.samples {
        let Some(found) = found else { continue };
        let weight = sample.length
            * found.confidence
            * found.edge_weight
            * if sample.is_outline() { 1.0 } else { interior };
        let gap_weight = ends
            .iter()
            .map(|&end| (end - sample.image).norm_squared() / square(BESIDE_GAP))
            .fold(1.0, f64::min);
        matrix
            .add_square(weight * gap_weight / variance, jacobian.of_sample(sample, sample.normal));
    }
    Covariance::new(&matrix, 0.0)?
        .map(|covariance| Ok(CovarianceFactor(covariance.responses()?.transpose()?)))
        .transpose()
}

/// The posterior covariance, given only the edges on the outline.
pub fn given_outline(candidate: &Candidate, prior: &Prior) -> Fallible<Option<CovarianceFactor>> {
    posterior(candidate, prior, 0.0)
}

/// The expected RMS error in pixels: for a patch of its points, and else of the whole fold.
pub fn expected_error(candidate: &Candidate, prior: &Prior, is_patch: bool) -> Fallible<f64> {
    let Some(modes) = posterior(candidate, prior, INTERIOR_WEIGHT)? else {
        return Ok(f64::INFINITY);
    };
    let of_fold = error_of_fold(candidate, &modes)?;
    let error = if is_patch { error_of_points(&candidate.map, &modes)? } else { of_fold };
    let inflation = sqrt(candidate.mahalanobis_squared / USUAL_MAHALANOBIS_SQUARED).max(1.0);
    Ok(error * inflation * (1.0 + DEPARTURES * candidate.departures / candidate.outline))
}

fn error_of_fold(candidate: &Candidate, modes: &CovarianceFactor) -> Fallible<f64> {
    let mut jacobian = MapJacobian::new(&candidate.map)?;
    let [(interior, inner), (outline, outer)] = [false, true].map(|is_outline| {
        let samples = candidate
            .samples
            .iter()
            .map(|pair| &pair.0)
            .filter(|sample| sample.side.is_none() && sample.is_outline() == is_outline);
        let variances = samples.clone().map(|sample| {
            let row = jacobian.of_sample(sample, sample.normal);
            modes.0.rows().map(|mode| square(dot(mode, row))).sum::<f64>()
        });
        (samples.map(|sample| sample.length).sum::<f64>(), mean(variances))
    });
    let interior = interior.max(MIN_INTERIOR * outline);
    Ok(sqrt((interior * inner + outline * outer) / (interior + outline)))
}

/// Apart from what a substitution in the source would undo.
fn error_of_points(map: &MapEvaluator, modes: &CovarianceFactor) -> Fallible<f64> {
    let (mut jacobian, mut rows) = (MapJacobian::new(map)?, Dense::new(map.size()));
    let mut gauge = Dense::new(GAUGE - 1);
    for source in lattice(true) {
        let jet = map.jet(source);
        for axis in [[1.0, 0.0], [0.0, 1.0]].map(Vec2::from) {
            let line = jet.value.affine().line(axis) * (1.0 / jet.value[2]);
            rows.push(jacobian.of_line(source, line).iter().copied())?;
            // The last entry of a substitution is left out, as scaling all of them moves nothing.
            let slope = jet.jacobian.combine(line);
            gauge.push((0..GAUGE - 1).map(|k| slope[k / VARIABLES] * source[k % VARIABLES]))?;
        }
    }
    let mut gauge = gauge.transpose()?;
    gauge.orthonormalize();
    let mut sum = 0.0;
    for mode in modes.0.rows() {
        let mut moves = Buffer::collect(rows.rows().map(|row| dot(row, mode)))?;
        for direction in gauge.rows() {
            let along = dot(&moves, direction);
            axpy(&mut moves, -along, direction);
        }
        sum += dot(&moves, &moves);
    }
    Ok(sqrt(sum / lattice(true).count() as f64))
}
