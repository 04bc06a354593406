//! Checks and cleans the caller's views, and brings them into the units that every estimator uses.

mod loops;
mod outline;
mod placement;
mod region;
mod scene;
mod silhouette;
mod view;
pub(super) mod visual_hull;

pub use view::View;

pub(super) use loops::Loops;
pub(super) use outline::Polygon;
pub(super) use placement::{Normalization, Placement, UNIT, in_view, pixels_per_length};
pub(super) use scene::{Noise, SIZE, Scene, unobserved_sine};
pub(super) use silhouette::{Silhouette, Target};
