//! Processors without a supported vector unit.

use super::Kernel;

/// Runs a kernel on single numbers.
#[inline]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<f32, f64>()
}
