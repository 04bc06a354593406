//! Edge points as a caller gives them.

use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::vision::camera::Camera;
use crate::vision::numeric::Vec2;

/// Coordinates beyond this are refused, so that their squares stay finite.
const MAX_COORDINATE: f64 = 1e100;

/// A normal is carried through a lens by a step of this many pixels along the curve.
const TANGENT_STEP: f64 = 0.5;

/// Points on a contour, in pixels, in any number of pieces.
///
/// The points of a piece may be in their order along the contour or in none, may repeat, and may
/// include outliers. The library tells which, and chains them itself where it must.
#[derive(Debug, Default)]
pub struct Samples {
    pub(crate) points: Buffer<Sample>,
    pieces: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub position: [f64; 2],
    /// Zero when it is not known.
    pub normal: [f64; 2],
    pub piece: usize,
}

impl Sample {
    /// The sample without the distortion of a lens, which has no ray for pixels far outside its
    /// picture.
    pub fn undistorted(&self, camera: &Camera) -> Option<Self> {
        let position = camera.undistort(self.position)?;
        let step = Vec2::from(self.normal).unit().perpendicular() * TANGENT_STEP;
        let ahead = (step != Vec2::ZERO).then(|| camera.undistort((step + self.position.into()).0));
        let tangent =
            ahead.flatten().map_or(Vec2::ZERO, |ahead| Vec2::from(ahead) - position.into());
        Some(Self { position, normal: tangent.perpendicular().0, ..*self })
    }
}

impl Samples {
    /// No points yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a piece of `[x, y]` points, whose coordinates may be `i32`, `f32` or `f64`.
    /// If that fails, nothing is added.
    pub fn add_piece<T: Into<f64>>(
        &mut self,
        points: impl IntoIterator<Item = [T; 2]>,
    ) -> Result<()> {
        self.add_piece_with_normals(points.into_iter().map(|point| (point, [0.0; 2])))
    }

    /// Adds a piece of points, each with a normal of any length and sign, such as the image
    /// gradient. A zero normal counts as unknown. If that fails, nothing is added.
    pub fn add_piece_with_normals<T: Into<f64>, U: Into<f64>>(
        &mut self,
        points: impl IntoIterator<Item = ([T; 2], [U; 2])>,
    ) -> Result<()> {
        let before = self.len();
        let added = points.into_iter().try_for_each(|(position, normal)| {
            self.push(position.map(T::into), normal.map(U::into))
        });
        match added {
            Ok(()) => self.pieces += 1,
            Err(_) => self.points.truncate(before),
        }
        added
    }

    fn push(&mut self, position: [f64; 2], normal: [f64; 2]) -> Result<()> {
        for (name, [x, y]) in [("position", position), ("normal", normal)] {
            if !(x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE) {
                return Err(error!(
                    InvalidInput,
                    "the {name} of sample {} (counted from 0) is ({x:e}, {y:e}): \
                     coordinates must be finite and at most {MAX_COORDINATE:e}",
                    self.len()
                ));
            }
        }
        Ok(self.points.push(Sample { position, normal, piece: self.pieces })?)
    }

    /// The number of points in all pieces.
    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }
}
