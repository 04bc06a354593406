//! How far the best map may be from the truth, although it fits.

use super::evidence::Candidate;
use super::prior::{Changes, Prior, lattice};
use super::refine::Match;
use super::sketch::Mark;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Cholesky, Dense, Vec2, axpy, dot, mean, sqrt, square};
use crate::vision::real_map::evaluator::{GAUGE, MapEvaluator, VARIABLES};
use crate::vision::real_map::jacobian::MapJacobian;

/// The variance of the mean offset of one pixel of edge, were errors independent, in squared
/// misfits, and at least. They are not: shading and the grid shift whole stretches.
const CORRELATION: f64 = 40.0;
const LEAST_VARIANCE: f64 = 1.0;

/// An outline that has no edge for so many marks has faded out. Its edge may lie well inside it
/// over this many pixels on each side.
const GAP_MARKS: usize = 5;
const BESIDE_GAP: f64 = 50.0;

/// What an edge within the outline counts for. It may be a crease or a shadow beside the curve.
const WITHIN: f64 = 0.2;

/// The curves within the outline count for at least this share of it, however small they seem.
const LEAST_WITHIN: f64 = 0.1;

/// A map that is more squared standard deviations from the prior than this shows the prior to be
/// too narrow, and so the error.
const USUAL_SURPRISE: f64 = 25.0;

/// Edges that leave the outline show that some on it are not its own. The error grows by this many
/// times their share of its length.
const DEPARTURES: f64 = 4.0;

fn posterior(candidate: &Candidate, prior: &Prior, within: f64) -> Fallible<Option<Changes>> {
    let model = &candidate.model;
    let (mut matrix, mut motion) = (prior.equations(model)?.matrix, MapJacobian::new(model)?);
    let variance = (CORRELATION * square(candidate.misfit)).max(LEAST_VARIANCE);
    let is_bare = |(mark, found): &(Mark, Option<Match>)| mark.is_outline() && found.is_none();
    let gaps = candidate.marks.split(|pair| !is_bare(pair)).filter(|gap| gap.len() >= GAP_MARKS);
    let ends = Buffer::collect(gaps.flat_map(|gap| [gap[0].0.image, gap[gap.len() - 1].0.image]))?;
    for (mark, found) in &candidate.marks {
        let Some(found) = found else { continue };
        let weight =
            mark.length * found.trust * found.pull * if mark.is_outline() { 1.0 } else { within };
        let firmness = ends
            .iter()
            .map(|&end| (end - mark.image).norm_squared() / square(BESIDE_GAP))
            .fold(1.0, f64::min);
        matrix.add_square(weight * firmness / variance, motion.of_mark(mark, mark.normal));
    }
    Cholesky::new(&matrix, 0.0)?
        .map(|factor| Changes::from_precision(&factor, model.size()))
        .transpose()
}

/// The changes that the edges on the outline leave open.
pub fn given_outline(candidate: &Candidate, prior: &Prior) -> Fallible<Option<Changes>> {
    posterior(candidate, prior, 0.0)
}

/// The expected RMS error in pixels: for a patch of its points, and else of the whole fold.
pub fn expected_error(candidate: &Candidate, prior: &Prior, is_patch: bool) -> Fallible<f64> {
    let Some(changes) = posterior(candidate, prior, WITHIN)? else { return Ok(f64::INFINITY) };
    let of_fold = error_of_fold(candidate, &changes)?;
    let error = if is_patch { error_of_points(&candidate.model, &changes)? } else { of_fold };
    let strain = sqrt(candidate.surprise / USUAL_SURPRISE).max(1.0);
    Ok(error * strain * (1.0 + DEPARTURES * candidate.departures / candidate.outline))
}

fn error_of_fold(candidate: &Candidate, changes: &Changes) -> Fallible<f64> {
    let mut motion = MapJacobian::new(&candidate.model)?;
    let [(within, inner), (outline, outer)] = [false, true].map(|is_outline| {
        let marks = candidate
            .marks
            .iter()
            .map(|pair| &pair.0)
            .filter(|mark| mark.side.is_none() && mark.is_outline() == is_outline);
        let variances = marks.clone().map(|mark| {
            let row = motion.of_mark(mark, mark.normal);
            changes.0.rows().map(|change| square(dot(change, row))).sum::<f64>()
        });
        (marks.map(|mark| mark.length).sum::<f64>(), mean(variances))
    });
    let within = within.max(LEAST_WITHIN * outline);
    Ok(sqrt((within * inner + outline * outer) / (within + outline)))
}

/// Apart from what a substitution in the source would undo.
fn error_of_points(model: &MapEvaluator, changes: &Changes) -> Fallible<f64> {
    let (mut motion, mut rows) = (MapJacobian::new(model)?, Dense::new(model.size()));
    let mut gauge = Dense::new(GAUGE - 1);
    for source in lattice(true) {
        let jet = model.jet(source);
        for axis in [[1.0, 0.0], [0.0, 1.0]].map(Vec2::from) {
            let line = jet.value.affine().line(axis) * (1.0 / jet.value[2]);
            rows.push(motion.of_line(source, line).iter().copied())?;
            // The last entry of a substitution is left out, as scaling all of them moves nothing.
            let slope = jet.jacobian.combine(line);
            gauge.push((0..GAUGE - 1).map(|k| slope[k / VARIABLES] * source[k % VARIABLES]))?;
        }
    }
    let mut gauge = gauge.transpose()?;
    gauge.orthonormalize();
    let mut sum = 0.0;
    for change in changes.0.rows() {
        let mut moves = Buffer::collect(rows.rows().map(|row| dot(row, change)))?;
        for direction in gauge.rows() {
            let along = dot(&moves, direction);
            axpy(&mut moves, -along, direction);
        }
        sum += dot(&moves, &moves);
    }
    Ok(sqrt(sum / lattice(true).count() as f64))
}
