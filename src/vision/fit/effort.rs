//! Counts work in place of time, and reports it as progress.

use crate::control::{Control, Random, Stage};
use crate::error::Result;

/// Steps in one unit of effort. A step is about one evaluation of a cubic map for one sample.
const STEPS_PER_UNIT: u64 = 1000;

pub(crate) struct Effort<'a, 'b> {
    control: &'a mut Control<'b>,
    steps: u64,
    limit: u64,
}

impl<'a, 'b> Effort<'a, 'b> {
    pub fn new(control: &'a mut Control<'b>, limit: u64) -> Self {
        Self { control, steps: 0, limit }
    }

    pub fn spend(&mut self, stage: Stage, steps: usize) -> Result<()> {
        self.steps += steps as u64;
        let [done, total] =
            [self.spent().min(self.limit), self.limit].map(|n| n.try_into().unwrap_or(usize::MAX));
        self.control.report(stage, done, total)
    }

    pub fn spent(&self) -> u64 {
        self.steps.div_ceil(STEPS_PER_UNIT)
    }

    pub fn exhausted(&self) -> bool {
        self.spent() >= self.limit
    }

    /// Allows at most `more` further units.
    pub fn end_within(&mut self, more: u64) {
        self.limit = self.limit.min(self.spent().saturating_add(more));
    }

    pub fn random(&mut self) -> &mut Random {
        self.control.random()
    }
}
