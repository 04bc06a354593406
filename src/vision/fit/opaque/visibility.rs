//! Which parts of the fitted curves are seen, and which points lie on those.

use super::validate::score::{Candidate, REACH, STEP};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::grid::Grid;
use crate::vision::edges::normalization::Normalization;
use crate::vision::numeric::Vec2;

/// A curve within the outline is seen where so many samples in a row have an edge.
const SEEN_SAMPLES: usize = 3;

/// For each sample, whether it is on the outline or in a stretch that has an edge.
pub fn seen_samples(best: &Candidate) -> Fallible<Buffer<bool>> {
    let stretches = best.samples.chunk_by(|a, b| b.0.joined && a.1.is_some() == b.1.is_some());
    Buffer::collect(stretches.flat_map(|stretch| {
        stretch.iter().map(|(sample, found)| {
            sample.is_outline() || found.is_some() && stretch.len() >= SEEN_SAMPLES
        })
    }))
}

/// For each point near a seen curve, its offset from that.
pub fn offsets(
    best: &Candidate,
    is_seen: &[bool],
    points: impl Iterator<Item = Vec2>,
) -> Fallible<Buffer<Option<f64>>> {
    let grid = Grid::new(&Buffer::collect(best.samples.iter().map(|(sample, _)| sample.image))?)?;
    Buffer::collect(points.map(|point| {
        let mut nearest = (f64::INFINITY, None);
        grid.around(point, STEP, |offset, number| {
            if is_seen[number] && offset.norm_squared() < nearest.0 {
                nearest = (offset.norm_squared(), Some(offset.dot(best.samples[number].0.normal)));
            }
        });
        nearest.1.filter(|offset| offset.abs() <= REACH)
    }))
}

/// The chords whose ends are both seen, or all the others, joined up.
pub fn polylines(
    best: &Candidate,
    is_seen: &[bool],
    wanted: bool,
    normalization: &Normalization,
) -> Fallible<Buffer<Buffer<[f64; 2]>>> {
    let pixel = |i: usize| (best.samples[i].0.image * normalization.scale + normalization.centre).0;
    let (mut lines, mut continues) = (Buffer::<Buffer<[f64; 2]>>::new(), false);
    for i in 1..best.samples.len() {
        let taken = best.samples[i].0.joined && (is_seen[i - 1] && is_seen[i]) == wanted;
        match lines.last_mut().filter(|_| continues) {
            Some(line) if taken => line.push(pixel(i))?,
            None if taken => lines.push(Buffer::from_slice(&[pixel(i - 1), pixel(i)])?)?,
            _ => {}
        }
        continues = taken;
    }
    Ok(lines)
}
