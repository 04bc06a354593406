//! Compiles plain loops for the widest vectors that the processor has.

use crate::field::vector::{Kernel, Unit, Vector};

struct Inlined<F>(F);

impl<F: FnOnce()> Kernel for Inlined<F> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        self.0();
    }
}

/// Runs `work`, which must be `#[inline(always)]` with all that it calls. Nothing is fused or
/// reordered, so the result is the same on every processor.
#[inline]
pub fn with_wide_vectors(work: impl FnOnce()) {
    match Unit::detect() {
        Some(unit) => unit.run(Inlined(work)),
        None => work(),
    }
}
