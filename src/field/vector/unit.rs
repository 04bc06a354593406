//! Processors without a supported vector unit.

use super::register::{Kernel, RegisterJob};

/// Proof of a vector unit, which cannot be had here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {}

impl Unit {
    pub(crate) fn detect() -> Option<Self> {
        None
    }

    pub(crate) fn without_avx512(self) -> Self {
        self
    }

    pub(crate) fn name(self) -> &'static str {
        match self {}
    }

    pub(super) fn run_widest<J: RegisterJob>(self, _job: J) -> J::Output {
        match self {}
    }

    pub(crate) fn run(self, _kernel: impl Kernel) {
        match self {}
    }
}
