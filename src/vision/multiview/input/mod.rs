//! Checks and cleans the caller's views, and brings them into the units that every estimator uses.

mod outline;
mod region;
mod scene;
mod silhouette;
mod view;
pub(super) mod visual_hull;

pub use view::View;

pub(super) use scene::{Noise, SIZE, Scene, UNIT};
pub(super) use silhouette::{Silhouette, Target};
