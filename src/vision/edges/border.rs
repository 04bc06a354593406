//! Finds the samples that follow the border of the image, as the contour of a cut mask does.

use super::samples::Sample;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{median, sort_by};

/// Fewer points on one line are chance.
const SHORTEST_RUN: usize = 8;

/// The row next to the outermost reaches this many of its spacings inwards.
const NEXT_ROW: f64 = 1.25;

/// Where a curve touches the outermost row of pixels, the next row has at least √2 − 1 times as
/// many of its points. Where it is cut, that row has next to none.
const CUT: f64 = 0.3;

/// For each sample, whether it lies on a side of their bounding box that cuts the curves off.
pub fn on_border(samples: &[Sample]) -> Fallible<Buffer<bool>> {
    let mut on_border = Buffer::filled(samples.len(), false)?;
    for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
        let depth = |sample: &Sample| sign * sample.position[axis];
        let side = samples.iter().map(depth).fold(f64::INFINITY, f64::min);
        let row = |within: &dyn Fn(f64) -> bool| -> Fallible<Buffer<f64>> {
            let inside = samples.iter().filter(|sample| within(depth(sample) - side));
            let mut places = Buffer::collect(inside.map(|sample| sample.position[1 - axis]))?;
            sort_by(&mut places, |&place| place)?;
            places.dedup_by(|a, b| a == b);
            Ok(places)
        };
        let outermost = row(&|inset| inset == 0.0)?;
        if outermost.len() < SHORTEST_RUN || samples.iter().all(|sample| depth(sample) == side) {
            continue;
        }
        let spacing = median(outermost.windows(2).map(|pair| pair[1] - pair[0]))?;
        let next = row(&|inset| inset > 0.0 && inset <= NEXT_ROW * spacing)?;
        // Curves that merely end at the side have no more points there than in the next row.
        let in_line =
            outermost.windows(2).filter(|pair| pair[1] - pair[0] <= NEXT_ROW * spacing).count();
        if (next.len() as f64) < CUT * in_line as f64 {
            on_border.iter_mut().zip(samples).for_each(|(on, sample)| *on |= depth(sample) == side);
        }
    }
    Ok(on_border)
}
