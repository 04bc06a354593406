//! How far the best map may be from the truth, although it fits.

use super::evidence::Candidate;
use super::prior::{Changes, Prior, lattice};
use super::sketch::{Mark, Motion};
use crate::contour::model::{GAUGE, Model, VARIABLES};
use crate::memory::{Buffer, Fallible};
use crate::numeric::{Cholesky, Dense, Planar, axpy, dot, sqrt, square};

/// The variance of the mean offset of one pixel of edge, were errors independent. They are not:
/// shading and the grid shift whole stretches, so this is far more than rounding explains.
const EDGE_VARIANCE: f64 = 1.0;

/// What an edge within the outline counts for. It may be a crease or a shadow beside the curve.
const WITHIN: f64 = 0.2;

fn posterior(candidate: &Candidate, prior: &Prior, within: f64) -> Fallible<Option<Changes>> {
    let model = &candidate.model;
    let (mut matrix, mut motion) = (prior.equations(model)?.matrix, Motion::new(model)?);
    for (mark, found) in &candidate.marks {
        let Some(found) = found else { continue };
        let weight = mark.length * square(found.trust) * if mark.is_outline() { 1.0 } else { within };
        matrix.add_square(weight / EDGE_VARIANCE, motion.of_mark(mark, mark.normal));
    }
    Cholesky::new(&matrix, 0.0)?.map(|factor| Changes::from_precision(&factor, model.size())).transpose()
}

/// The changes that the edges on the outline leave open.
pub fn given_outline(candidate: &Candidate, prior: &Prior) -> Fallible<Option<Changes>> {
    posterior(candidate, prior, 0.0)
}

/// The expected RMS error in pixels: for a patch of its points, and else of the whole fold.
pub fn expected_error(candidate: &Candidate, prior: &Prior, is_patch: bool) -> Fallible<f64> {
    let Some(changes) = posterior(candidate, prior, WITHIN)? else { return Ok(f64::INFINITY) };
    if is_patch {
        return error_of_points(&candidate.model, &changes);
    }
    error_of_curves(&candidate.model, candidate.marks.iter().map(|pair| &pair.0), &changes)
}

fn error_of_curves<'a>(model: &Model, marks: impl Iterator<Item = &'a Mark>, changes: &Changes) -> Fallible<f64> {
    let (mut motion, mut sum, mut length) = (Motion::new(model)?, 0.0, 0.0);
    for mark in marks {
        let row = motion.of_mark(mark, mark.normal);
        sum += mark.length * changes.0.rows().map(|change| square(dot(change, row))).sum::<f64>();
        length += mark.length;
    }
    Ok(sqrt(sum / length))
}

/// Apart from what a substitution in the source would undo.
fn error_of_points(model: &Model, changes: &Changes) -> Fallible<f64> {
    let (mut motion, mut rows) = (Motion::new(model)?, Dense::new(model.size()));
    let mut gauge = Dense::new(GAUGE - 1);
    for source in lattice(true) {
        let jet = model.jet(source);
        for axis in [[1.0, 0.0], [0.0, 1.0]].map(Planar::from) {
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
