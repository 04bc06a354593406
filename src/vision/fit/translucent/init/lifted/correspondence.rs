//! Samples with their source points, singly and side by side in lanes.

use crate::vision::numeric::Vec3;
use crate::vision::numeric::lanes::{Lanes, Matrix, Triple};

/// A sample as three orthonormal vectors.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The tangent line l.
    pub tangent: Vec3,
    /// The line m that crosses it at the sample.
    pub across: Vec3,
    /// The point q where they meet.
    pub point: Vec3,
}

/// A sample, and the source point that should map to it.
#[derive(Clone, Copy)]
pub struct Correspondence {
    pub frame: Frame,
    pub source: Vec3,
    /// The sum of the squared residuals.
    pub error: f64,
}

/// The frames of a group of correspondences, with the rows l, m and q.
pub type Frames<V> = Matrix<V>;

/// The source points of a group of correspondences, with their errors.
#[derive(Clone, Copy)]
pub struct Sources<V> {
    pub points: Triple<V>,
    pub errors: V,
}

/// Puts a group of correspondences in lanes. Spare lanes repeat the last correspondence.
#[inline(always)]
pub fn pack_lanes<V: Lanes>(group: &[Correspondence]) -> (Frames<V>, Triple<V>) {
    let mut points = Triple::splat(Vec3::ZERO);
    let mut frames = Matrix([points; 3]);
    for lane in 0..V::COUNT {
        let Correspondence { frame, source, .. } = &group[lane.min(group.len() - 1)];
        frames.0[0].set(lane, frame.tangent);
        frames.0[1].set(lane, frame.across);
        frames.0[2].set(lane, frame.point);
        points.set(lane, *source);
    }
    (frames, points)
}

impl<V: Lanes> Sources<V> {
    pub fn write_to(&self, group: &mut [Correspondence]) {
        for (lane, correspondence) in group.iter_mut().enumerate() {
            (correspondence.source, correspondence.error) =
                (self.points.get(lane), self.errors.get(lane));
        }
    }
}
