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
pub struct Anchor {
    pub frame: Frame,
    pub source: Vec3,
    /// The sum of the squared residuals.
    pub error: f64,
}

/// The frames of a group of anchors, with the rows l, m and q.
pub type Frames<V> = Matrix<V>;

/// The source points of a group of anchors, with their errors.
#[derive(Clone, Copy)]
pub struct Sources<V> {
    pub points: Triple<V>,
    pub errors: V,
}

/// Puts a group of anchors in lanes. Spare lanes repeat the last anchor.
#[inline(always)]
pub fn side_by_side<V: Lanes>(group: &[Anchor]) -> (Frames<V>, Triple<V>) {
    let mut points = Triple::splat(Vec3::ZERO);
    let mut frames = Matrix([points; 3]);
    for lane in 0..V::COUNT {
        let Anchor { frame, source, .. } = &group[lane.min(group.len() - 1)];
        frames.0[0].set(lane, frame.tangent);
        frames.0[1].set(lane, frame.across);
        frames.0[2].set(lane, frame.point);
        points.set(lane, *source);
    }
    (frames, points)
}

impl<V: Lanes> Sources<V> {
    pub fn write_to(&self, group: &mut [Anchor]) {
        for (lane, anchor) in group.iter_mut().enumerate() {
            (anchor.source, anchor.error) = (self.points.get(lane), self.errors.get(lane));
        }
    }
}
