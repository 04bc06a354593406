//! The refinement that the estimators share: it matches a surface's rim to the outlines, and
//! minimises the residuals by Levenberg–Marquardt.

mod bending;
mod estimate;
mod family;
mod matching;
mod objective;
mod pose;
mod prior;
mod refiner;
mod regularizer;
#[cfg(test)]
mod tests;
mod warm_start;

pub(super) use bending::Smoothness;
pub(super) use estimate::Estimate;
pub(super) use family::SurfaceFamily;
pub(super) use matching::{MatchOptions, Matches, rms};
pub(super) use objective::{Evaluation, Linearization, Objective};
pub(super) use pose::{POSE_DOF, PoseDelta, PosePrior};
pub(super) use prior::Prior;
pub(super) use refiner::Refiner;
pub(super) use warm_start::warm_starts;
