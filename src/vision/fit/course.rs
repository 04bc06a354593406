//! The smooth chains of the samples as a search sees them.

use super::lifted::{Frame, Grid};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::GuidePoint;
use crate::vision::numeric::{Mat3, TINY, Vec3, isotropic_transform, sqrt};

/// Whitening the samples settles within this many rounds.
const WHITENING_ROUNDS: usize = 6;

/// What a squared turn of the tangent counts for beside a squared step.
const TURN_WEIGHT: f64 = 0.9;

/// A turn is measured between tangents that are averaged with so many neighbours on each side.
const SMOOTHING: usize = 2;

/// A point of a chain.
#[derive(Clone, Copy)]
pub(super) struct Station {
    pub frame: Frame,
    pub chain: usize,
    /// How far along all chains it lies, from 0 to 1.
    pub along: f64,
}

/// What all starts of a search share.
pub(super) struct Course {
    pub degree: usize,
    /// To coordinates in which the samples surround the origin evenly. The frames are in those.
    pub isotropic_transform: Mat3,
    stations: Buffer<Station>,
    pub grid: Grid,
}

impl Course {
    pub fn new(guide: &[GuidePoint], degree: usize) -> Fallible<Self> {
        let isotropic_transform = isotropic_transform(
            guide.iter().map(|point| [point.target.position.homogeneous()]),
            WHITENING_ROUNDS,
        );
        let (dual, mut previous) = (isotropic_transform.inverse(), Vec3::ZERO);
        let all = Buffer::collect(guide.iter().map(|GuidePoint { target, .. }| {
            let point = isotropic_transform.apply(target.position.homogeneous()).unit();
            previous = dual.combine(target.position.line(target.normal)).unit().facing(previous);
            Frame { tangent: previous, across: point.cross(previous), point }
        }))?;
        // Turning counts as length, so that the short sharp parts of the contour get their share.
        let smooth_line = |i: usize| {
            let near = (i.saturating_sub(SMOOTHING)..all.len().min(i + SMOOTHING + 1))
                .filter(|&j| guide[j].chain == guide[i].chain);
            near.fold(Vec3::ZERO, |sum, j| sum + all[j].tangent).unit()
        };
        let mut total = 0.0;
        let lengths = Buffer::collect((0..all.len()).map(|i| {
            if i > 0 && guide[i].chain == guide[i - 1].chain {
                let turn = (smooth_line(i) - smooth_line(i - 1)).norm_squared();
                total +=
                    sqrt((all[i].point - all[i - 1].point).norm_squared() + TURN_WEIGHT * turn);
            }
            total
        }))?;
        let stations = Buffer::collect((0..all.len()).map(|i| Station {
            frame: all[i],
            chain: guide[i].chain,
            along: lengths[i] / (total + TINY),
        }))?;
        Ok(Self { degree, isotropic_transform, stations, grid: Grid::new()? })
    }

    /// At most `count` stations, evenly spaced. The first lies at the share `phase` of a spacing.
    pub fn spread(&self, count: usize, phase: f64) -> Fallible<Buffer<Station>> {
        let at = |k: usize| {
            let along = (k as f64 + phase) / count as f64;
            self.stations.get(self.stations.partition_point(|station| station.along < along))
        };
        let mut chosen = Buffer::collect((0..count).filter_map(at).copied())?;
        chosen.dedup_by(|a, b| a.along == b.along);
        Ok(chosen)
    }
}
