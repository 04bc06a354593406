//! The unknowns of a fit.

use super::pose::PoseDelta;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::Vec4;

/// A surface in the scene's units, and the corrections of the cameras.
pub(crate) struct Estimate {
    pub coefficients: Buffer<Vec4>,
    /// One for each view.
    pub pose_deltas: Buffer<PoseDelta>,
}

impl Estimate {
    pub fn new(coefficients: Buffer<Vec4>, views: usize) -> Fallible<Self> {
        Ok(Self { coefficients, pose_deltas: Buffer::filled(views, PoseDelta::ZERO)? })
    }

    /// Another surface in the same cameras.
    pub fn with(&self, coefficients: Buffer<Vec4>) -> Fallible<Self> {
        Ok(Self { coefficients, pose_deltas: self.pose_deltas.try_clone()? })
    }

    pub fn try_clone(&self) -> Fallible<Self> {
        self.with(self.coefficients.try_clone()?)
    }
}
