//! Tangents and smoothed positions along chains, from local parabolas.

use super::parabola::{ENOUGH_POINTS, Parabola};
use super::{Chain, OrientedPoint};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::normalization::PIXEL;
use crate::vision::numeric::{TINY, median};

/// A parabola reaches about this far to each side, through so many points: enough to average the
/// noise, and short enough to follow a bend.
const HALF_SPAN: f64 = 24.0 * PIXEL;
const MIN_HALF_WINDOW: usize = 3;
const MAX_HALF_WINDOW: usize = 8;

/// A parabola with more than this multiple of the usual misfit, and this misfit, spans a cusp.
const MISFIT_FACTOR: f64 = 2.5;
const HARMLESS_MISFIT: f64 = 0.3 * PIXEL;

/// A point this many tolerated misfits off its parabola is an outlier.
const OUTLIER_FACTOR: f64 = 1.5;

/// A given normal is believed if its cosine with the fitted one is above this.
const AGREEMENT: f64 = 0.97;

/// A point of a chain whose tangent can be trusted.
#[derive(Clone, Copy, Debug)]
pub struct ChainPoint {
    pub target: OrientedPoint,
    pub chain: usize,
}

/// The parabola around each point of a chain, through `half` neighbours on each side.
fn parabolas(
    points: &[OrientedPoint],
    chain: &[usize],
    half: usize,
) -> Fallible<Buffer<Option<Parabola>>> {
    let width = chain.len().min(2 * half + 1);
    let positions = Buffer::collect(chain.iter().map(|&i| points[i].position))?;
    Buffer::collect((0..chain.len()).map(|k| {
        let first = k.saturating_sub(half).min(chain.len() - width);
        Parabola::through(&positions[first..][..width], positions[k])
    }))
}

/// The chained points with their normals, and for each point the parabola around it, if it has a
/// good one.
pub(super) fn smooth(
    points: &[OrientedPoint],
    chains: &[Chain],
    spacing: f64,
) -> Fallible<(Buffer<ChainPoint>, Buffer<Option<Parabola>>)> {
    let half = ((HALF_SPAN / (spacing + TINY)) as usize).clamp(MIN_HALF_WINDOW, MAX_HALF_WINDOW);
    let first = Buffer::try_collect(chains.iter().map(|chain| parabolas(points, chain, half)))?;
    let usual = median(first.iter().flatten().flatten().map(|parabola| parabola.misfit))?;
    let tolerance = (MISFIT_FACTOR * usual).max(HARMLESS_MISFIT);
    let mut chained = Buffer::new();
    let mut around = Buffer::filled(points.len(), None)?;
    for (number, (chain, first)) in chains.iter().zip(first).enumerate() {
        // One outlier spoils the parabolas of all its neighbours, so it is removed first.
        let offset = |k: usize| {
            first[k].map_or(f64::INFINITY, |parabola| parabola.distance(points[chain[k]].position))
        };
        let is_outlier = |k: usize| {
            offset(k) > OUTLIER_FACTOR * tolerance
                && (k.saturating_sub(1)..chain.len().min(k + 2)).all(|j| offset(j) <= offset(k))
        };
        let kept = Buffer::collect((0..chain.len()).filter(|&k| !is_outlier(k)).map(|k| chain[k]))?;
        let parabolas =
            if kept.len() == chain.len() { first } else { parabolas(points, &kept, half)? };
        for (&i, parabola) in kept.iter().zip(parabolas) {
            let OrientedPoint { position, normal: given } = points[i];
            let Some(parabola) = parabola
                .filter(|parabola| parabola.misfit <= tolerance && kept.len() >= ENOUGH_POINTS)
            else {
                continue;
            };
            let fitted = parabola.tangent(position).perpendicular();
            // A given normal refines the fitted one, most where that is one-sided.
            let weight = if fitted.dot(given).abs() > AGREEMENT { parabola.leverage } else { 0.0 };
            let normal = fitted.lerp(given.facing(fitted), weight).unit();
            chained
                .push(ChainPoint { target: OrientedPoint { position, normal }, chain: number })?;
            around[i] = Some(parabola);
        }
    }
    Ok((chained, around))
}
