//! Brings points and a start into working pixels, in which edge points are about 1 apart and
//! err by a fraction of that. Every length in this module's siblings is in those.

use super::prior::{is_bounded, lattice, spread_of};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::triple;
use crate::vision::edges::prepare::Frame;
use crate::vision::edges::samples::Sample;
use crate::vision::numeric::{Mat3, Vec2, forms, mean, median, quantile, spread, sqrt};
use crate::vision::real_map::RealMap;
use crate::vision::real_map::evaluator::MapEvaluator;

/// A larger picture, or a start of larger RMS radius, is scaled down to this many working pixels:
/// its edges are no sharper for their number.
const WIDEST: f64 = 800.0;
const LARGEST_RADIUS: f64 = 160.0;

/// Points that span less than this are not in pixels, and are scaled up.
const NARROWEST: f64 = 20.0;

/// The extent ignores this share of the points on each side, of so many.
const TRIMMED: f64 = 0.005;
const EXTENT_PROBES: usize = 1000;

/// Points may be this far from their nearest neighbours, as measured at so many, and this noisy.
const MOST_SPACING: f64 = 1.25;
const SPACING_PROBES: usize = 9;
const MOST_NOISE: f64 = 0.5;

/// Straight stretches are filled in up to this many points in all.
const MOST_FILLED: f64 = 4e6;

/// Corner weights that differ by more than this factor come from a scaling of the variables, not
/// from depth.
const UNEVEN_WEIGHTS: f64 = 2.0;

/// The positions, with the straight stretches filled in that a chain code gives by their ends.
pub fn positions(samples: &[Sample]) -> Fallible<Buffer<Vec2>> {
    let step = |pair: &[Sample]| match pair[0].piece == pair[1].piece {
        true => Vec2::from(pair[1].position) - pair[0].position.into(),
        false => Vec2::ZERO,
    };
    let count = |step: Vec2| step[0].abs().max(step[1].abs());
    let is_coded = |step: Vec2| {
        count(step) == f64::from(count(step) as u32)
            && step.0.iter().all(|x| *x == 0.0 || x.abs() == count(step))
    };
    let mut points = Buffer::collect(samples.iter().map(|sample| Vec2::from(sample.position)))?;
    let steps = samples.windows(2).map(step);
    if steps.clone().all(is_coded) && steps.map(count).sum::<f64>() < MOST_FILLED {
        for pair in samples.windows(2) {
            let (from, count) = (Vec2::from(pair[0].position), count(step(pair)));
            points.extend((1..count as usize).map(|i| from + step(pair) * (i as f64 / count)))?;
        }
    }
    Ok(points)
}

/// The working pixels for some points, their noise if known, and the start if there is one.
pub fn frame(points: &[Vec2], sigma: f64, start: Option<(Vec2, f64)>) -> Fallible<Frame> {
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
        spacing / MOST_SPACING
    };
    Ok(Frame { centre, scale: by_size.max(by_spacing).max(sigma / MOST_NOISE).max(least) })
}

/// The start in source coordinates in which its last form is about 1 all over the domain, as the
/// prior wants it, with the centre and RMS radius of its image.
pub fn start(map: &RealMap, is_patch: bool) -> Result<(MapEvaluator, (Vec2, f64))> {
    let largest =
        map.forms()[2].coefficients().iter().fold(f64::MIN_POSITIVE, |most, c| most.max(c.abs()));
    let model = MapEvaluator::new(triple(|k| map.forms()[k].map(|c| c / largest))?)?;
    let last = &model.forms()[2];
    let substitution =
        if is_patch {
            let weights = Mat3::IDENTITY.0.map(|corner| forms::evaluate(last, corner.0).abs());
            let uneven = weights.iter().any(|a| weights.iter().any(|b| *a > UNEVEN_WEIGHTS * b));
            Mat3::diagonal(weights.map(|weight| {
                if uneven { libm::pow(weight, -1.0 / map.degree() as f64) } else { 1.0 }
            }))
        } else {
            *MapEvaluator::new(triple(|_| last.try_clone())?)?.balanced()?.source()
        };
    let model = model.substituted(&substitution)?;
    let usual = mean(lattice(is_patch).map(|point| forms::evaluate(&model.forms()[2], point.0)));
    let model = model.transformed(&Mat3::IDENTITY.scaled(1.0 / usual))?;
    let (centre, radius) = spread_of(&model, is_patch);
    if !(is_bounded(&model, is_patch) && radius > 0.0 && radius.is_finite()) {
        return Err(error!(
            InvalidInput,
            "the starting map is no picture of a bounded surface: its third form must not vanish {}",
            if is_patch { "where s, t, u ≥ 0" } else { "anywhere" }
        ));
    }
    Ok((model, (centre, radius)))
}
