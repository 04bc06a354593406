//! Brings points into working pixels, in which edge points are about 1 apart and err by a fraction
//! of that. Edgels and the opaque estimator measure every length in those.

use crate::memory::{Buffer, Fallible};
use crate::vision::edges::chain_code::{is_run, run_length};
use crate::vision::edges::normalization::Normalization;
use crate::vision::edges::samples::Sample;
use crate::vision::numeric::{Vec2, median, quantile, spread, sqrt};

/// A larger picture, or a start of larger RMS radius, is scaled down to this many working pixels:
/// its edges are no sharper for their number.
const WIDEST: f64 = 800.0;
const LARGEST_RADIUS: f64 = 160.0;

/// Points that span less than this are not in pixels, and are scaled up.
const NARROWEST: f64 = 20.0;

/// The extent ignores this fraction of the points on each side, of so many.
const TRIMMED: f64 = 0.005;
const EXTENT_PROBES: usize = 1000;

/// Points may be this far from their nearest neighbours, as measured at so many, and this noisy.
const MAX_SPACING: f64 = 1.25;
const SPACING_PROBES: usize = 9;
const MAX_NOISE: f64 = 0.5;

/// Straight stretches are filled in up to this many points in all.
const MAX_FILLED: f64 = 4e6;

/// The positions, with the straight stretches filled in that a chain code gives by their ends.
pub fn positions(samples: &[Sample]) -> Fallible<Buffer<Vec2>> {
    let step = |pair: &[Sample]| match pair[0].piece == pair[1].piece {
        true => Vec2::from(pair[1].position) - pair[0].position.into(),
        false => Vec2::ZERO,
    };
    let mut points = Buffer::collect(samples.iter().map(|sample| Vec2::from(sample.position)))?;
    let steps = samples.windows(2).map(step);
    if steps.clone().all(is_run) && steps.map(run_length).sum::<f64>() < MAX_FILLED {
        for pair in samples.windows(2) {
            let (from, count) = (Vec2::from(pair[0].position), run_length(step(pair)));
            points.extend((1..count as usize).map(|i| from + step(pair) * (i as f64 / count)))?;
        }
    }
    Ok(points)
}

/// The working pixels for some points, their noise if known, and the start if there is one.
pub fn normalization(
    points: &[Vec2],
    sigma: f64,
    start: Option<(Vec2, f64)>,
) -> Fallible<Normalization> {
    let (mut centre, mut extent) = (Vec2::ZERO, 0.0f64);
    for axis in 0..2 {
        let values = spread(points.len(), EXTENT_PROBES).map(|i| points[i][axis]);
        let (low, high) = (quantile(values.clone(), TRIMMED)?, quantile(values, 1.0 - TRIMMED)?);
        (centre[axis], extent) = (0.5 * (low + high), extent.max(high - low));
    }
    let spacing = median(spread(points.len(), SPACING_PROBES).map(|i| {
        let gaps = points.iter().map(|&other| (other - points[i]).norm_squared());
        let nearest = gaps
            .fold(extent * extent, |least, gap| if gap > 0.0 && gap < least { gap } else { least });
        sqrt(nearest)
    }))?;
    let (centre, by_size) = start
        .map_or((centre, extent / WIDEST), |(centre, radius)| (centre, radius / LARGEST_RADIUS));
    let least = if extent < NARROWEST { f64::MIN_POSITIVE } else { 1.0 };
    // Diagonal neighbours are as near as pixels can be.
    let by_spacing = if least == 1.0 && spacing <= core::f64::consts::SQRT_2 {
        0.0
    } else {
        spacing / MAX_SPACING
    };
    Ok(Normalization { centre, scale: by_size.max(by_spacing).max(sigma / MAX_NOISE).max(least) })
}
