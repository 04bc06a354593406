//! Samples the smooth chains evenly by arc length, for basin hopping.

use super::lifted::{Frame, HemisphereGrid};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::ChainPoint;
use crate::vision::numeric::{Mat3, TINY, Vec3, isotropic_transform, sqrt};

/// The isotropic transform of the samples converges within this many rounds.
const ISOTROPIC_ITERATIONS: usize = 6;

/// What a squared turn of the tangent counts for beside a squared step.
const TURN_WEIGHT: f64 = 0.9;

/// A turn is measured between tangents that are averaged with so many neighbours on each side.
const SMOOTHING: usize = 2;

/// A point of a chain.
#[derive(Clone, Copy)]
pub struct ArcSample {
    pub frame: Frame,
    pub chain: usize,
    /// How far along all chains it lies, from 0 to 1.
    pub along: f64,
}

/// The chains by arc length, and all else that the starts of a search have in common.
pub struct ArcLengthSamples {
    pub degree: usize,
    /// To coordinates in which the samples surround the origin evenly. The frames are in those.
    pub transform: Mat3,
    samples: Buffer<ArcSample>,
    pub grid: HemisphereGrid,
}

impl ArcLengthSamples {
    pub fn new(chained: &[ChainPoint], degree: usize) -> Fallible<Self> {
        let transform = isotropic_transform(
            chained.iter().map(|point| [point.target.position.homogeneous()]),
            ISOTROPIC_ITERATIONS,
        );
        let (dual, mut previous) = (transform.inverse(), Vec3::ZERO);
        let all = Buffer::collect(chained.iter().map(|ChainPoint { target, .. }| {
            let point = transform.apply(target.position.homogeneous()).unit();
            previous = dual.combine(target.position.line(target.normal)).unit().facing(previous);
            Frame { tangent: previous, across: point.cross(previous), point }
        }))?;
        // Turning counts as length, so that the short sharp parts of the contour are sampled too.
        let smooth_line = |i: usize| {
            let near = (i.saturating_sub(SMOOTHING)..all.len().min(i + SMOOTHING + 1))
                .filter(|&j| chained[j].chain == chained[i].chain);
            near.fold(Vec3::ZERO, |sum, j| sum + all[j].tangent).unit()
        };
        let mut total = 0.0;
        let lengths = Buffer::collect((0..all.len()).map(|i| {
            if i > 0 && chained[i].chain == chained[i - 1].chain {
                let turn = (smooth_line(i) - smooth_line(i - 1)).norm_squared();
                total +=
                    sqrt((all[i].point - all[i - 1].point).norm_squared() + TURN_WEIGHT * turn);
            }
            total
        }))?;
        let samples = Buffer::collect((0..all.len()).map(|i| ArcSample {
            frame: all[i],
            chain: chained[i].chain,
            along: lengths[i] / (total + TINY),
        }))?;
        Ok(Self { degree, transform, samples, grid: HemisphereGrid::new()? })
    }

    /// At most `count` samples, evenly spaced. The first lies at the fraction `phase` of a spacing.
    pub fn spread(&self, count: usize, phase: f64) -> Fallible<Buffer<ArcSample>> {
        let at = |k: usize| {
            let along = (k as f64 + phase) / count as f64;
            self.samples.get(self.samples.partition_point(|sample| sample.along < along))
        };
        let mut chosen = Buffer::collect((0..count).filter_map(at).copied())?;
        chosen.dedup_by(|a, b| a.along == b.along);
        Ok(chosen)
    }
}
