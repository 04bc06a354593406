//! Tangents and smoothed positions along chains, from local parabolas.

use super::{Chain, PIXEL, Target};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Mat3, TINY, Vec2, Vec3, mean, median, sqrt, square};

/// Fewer points say little about the curvature, which is then drawn towards zero this firmly.
const ENOUGH_POINTS: usize = 5;
const STRAIGHTENING: f64 = 0.3;

/// Keeps the parabola through coinciding points finite.
const RIDGE: f64 = 1e-9;

/// A parabola reaches about this far to each side, through so many points: enough to average the
/// noise, and short enough to follow a bend.
const HALF_SPAN: f64 = 24.0 * PIXEL;
const FEWEST_BESIDE: usize = 3;
const MOST_BESIDE: usize = 8;

/// A parabola with more than this multiple of the usual misfit, and this misfit, spans a cusp.
const MISFIT_FACTOR: f64 = 2.5;
const HARMLESS_MISFIT: f64 = 0.3 * PIXEL;

/// A point this many tolerated misfits off its parabola is a stray.
const STRAY_FACTOR: f64 = 1.5;

/// A given normal is believed if its cosine with the fitted one is above this.
const AGREEMENT: f64 = 0.97;

/// A point of a chain whose tangent can be trusted.
#[derive(Clone, Copy, Debug)]
pub struct GuidePoint {
    pub target: Target,
    pub chain: usize,
}

/// The parabola that fits a few neighbouring points best.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    origin: Vec2,
    /// The unit direction of the abscissa.
    axis: Vec2,
    /// From lengths to the abscissa.
    scale: f64,
    coefficients: Vec3,
    /// How much a point at the origin pulls the parabola to itself, from 0 to 1.
    pub leverage: f64,
    /// The RMS distance of the points.
    misfit: f64,
}

impl Arc {
    pub fn through(points: &[Vec2], origin: Vec2) -> Option<Self> {
        // The main direction, which also serves around a cusp, where the chord does not.
        let chord = *points.last()? - *points.first()?;
        let offsets = points.iter().map(|&point| point - origin);
        let axis =
            offsets.clone().fold(Vec2::ZERO, |sum, v| sum + v.facing(sum)).unit().facing(chord);
        let scale = 1.0 / sqrt(mean(offsets.clone().map(Vec2::norm_squared)));
        // The sums of x and x², of x³ and x⁴, and of the height times 1, x and x².
        let (mut low, mut high, mut moments) = (Vec2::ZERO, Vec2::ZERO, Vec3::ZERO);
        for offset in offsets {
            let x = offset.dot(axis) * scale;
            let powers = Vec2::from([x, x * x]);
            (low, high) = (low + powers, high + powers * (x * x));
            moments = moments + Vec3::from([1.0, x, x * x]) * axis.cross(offset);
        }
        let straightening = if points.len() < ENOUGH_POINTS { STRAIGHTENING } else { 0.0 };
        let inverse = Mat3([
            [points.len() as f64, low[0], low[1]].into(),
            [low[0], low[1] + RIDGE, high[0]].into(),
            [low[1], high[0], high[1] + RIDGE + straightening].into(),
        ])
        .inverse();
        let (coefficients, leverage) = (inverse.apply(moments), inverse.0[0][0]);
        let arc = Self { origin, axis, scale, coefficients, leverage, misfit: 0.0 };
        let misfit = sqrt(mean(points.iter().map(|&point| arc.squared_distance(point))));
        misfit.is_finite().then_some(Self { misfit, ..arc })
    }

    /// How far a point lies above the parabola, and the slope there.
    #[inline]
    fn compare(&self, point: Vec2) -> (f64, f64) {
        let (offset, [a, b, c]) = (point - self.origin, self.coefficients.0);
        let x = offset.dot(self.axis) * self.scale;
        (self.axis.cross(offset) - (a + x * (b + x * c)), (b + 2.0 * c * x) * self.scale)
    }

    #[inline]
    fn squared_distance(&self, point: Vec2) -> f64 {
        let (height, slope) = self.compare(point);
        square(height) / (1.0 + square(slope))
    }

    pub fn distance(&self, point: Vec2) -> f64 {
        sqrt(self.squared_distance(point))
    }

    pub fn tangent(&self, point: Vec2) -> Vec2 {
        (self.axis + self.axis.perpendicular() * self.compare(point).1).unit()
    }
}

/// The parabola around each point of a chain, through `half` neighbours on each side.
fn arcs(points: &[Target], chain: &[usize], half: usize) -> Fallible<Buffer<Option<Arc>>> {
    let width = chain.len().min(2 * half + 1);
    let positions = Buffer::collect(chain.iter().map(|&i| points[i].position))?;
    Buffer::collect((0..chain.len()).map(|k| {
        let first = k.saturating_sub(half).min(chain.len() - width);
        Arc::through(&positions[first..][..width], positions[k])
    }))
}

/// The guide, and for each point the parabola around it, if it has a good one.
pub(super) fn guide(
    points: &[Target],
    chains: &[Chain],
    spacing: f64,
) -> Fallible<(Buffer<GuidePoint>, Buffer<Option<Arc>>)> {
    let half = ((HALF_SPAN / (spacing + TINY)) as usize).clamp(FEWEST_BESIDE, MOST_BESIDE);
    let first = Buffer::try_collect(chains.iter().map(|chain| arcs(points, chain, half)))?;
    let usual = median(first.iter().flatten().flatten().map(|arc| arc.misfit))?;
    let tolerance = (MISFIT_FACTOR * usual).max(HARMLESS_MISFIT);
    let mut guide = Buffer::new();
    let mut around = Buffer::filled(points.len(), None)?;
    for (number, (chain, first)) in chains.iter().zip(first).enumerate() {
        // One stray point spoils the parabolas of all its neighbours, so it goes first.
        let offset = |k: usize| {
            first[k].map_or(f64::INFINITY, |arc| arc.distance(points[chain[k]].position))
        };
        let stray = |k: usize| {
            offset(k) > STRAY_FACTOR * tolerance
                && (k.saturating_sub(1)..chain.len().min(k + 2)).all(|j| offset(j) <= offset(k))
        };
        let kept = Buffer::collect((0..chain.len()).filter(|&k| !stray(k)).map(|k| chain[k]))?;
        let arcs = if kept.len() == chain.len() { first } else { arcs(points, &kept, half)? };
        for (&i, arc) in kept.iter().zip(arcs) {
            let Target { position, normal: given } = points[i];
            let Some(arc) =
                arc.filter(|arc| arc.misfit <= tolerance && kept.len() >= ENOUGH_POINTS)
            else {
                continue;
            };
            let fitted = arc.tangent(position).perpendicular();
            // A given normal refines the fitted one, most where that is one-sided.
            let trust = if fitted.dot(given).abs() > AGREEMENT { arc.leverage } else { 0.0 };
            let normal = fitted.lerp(given.facing(fitted), trust).unit();
            guide.push(GuidePoint { target: Target { position, normal }, chain: number })?;
            around[i] = Some(arc);
        }
    }
    Ok((guide, around))
}
