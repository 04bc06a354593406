//! Maps with real coefficients: their evaluation, their contours and their preimages.

mod conditioned;
pub(super) mod evaluator;
pub(super) mod jacobian;
mod map;
pub(super) mod pencil;
mod preimages;
pub(super) mod simd;
pub(super) mod tracing;
mod window;

pub use evaluator::MAX_DEGREE;
pub use map::RealMap;
pub use window::Window;
