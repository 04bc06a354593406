//! What a caller controls in a long computation: the seed, progress and cancellation.

mod counter;
mod progress;
mod random;

pub use progress::{Observer, Progress, Stage};
pub use random::Random;

pub(crate) use counter::{Interrupt, Interruptible, WorkCounter, unobserved};

use crate::error::Result;
use core::cell::RefCell;
use counter::Counter;

/// The random source and progress callback of a call.
///
/// The same input and seed give the same output. For a memory limit see
/// `memory::with_limit`.
pub struct Control<'a> {
    random: Random,
    counter: Counter<RefCell<Option<&'a mut Observer<'a>>>>,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self::new(0)
    }
}

impl<'a> Control<'a> {
    /// Takes all random choices from `seed`, and reports to no one.
    pub fn new(seed: u64) -> Self {
        Self { random: Random::new(seed), counter: Counter::new(RefCell::new(None)) }
    }

    /// Reports progress to `observer`, on the calling thread.
    #[must_use]
    pub fn with_observer(self, observer: &'a mut Observer<'a>) -> Self {
        Self { counter: Counter::new(RefCell::new(Some(observer))), ..self }
    }

    /// The source of random choices.
    pub fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    /// Tells the observer how far `stage` has come, and fails if it cancels.
    pub fn report(&mut self, stage: Stage, done: usize, total: usize) -> Result<()> {
        Ok(self.work().report(Progress { stage, done, total })?)
    }

    /// The counter of this call's work.
    pub(crate) fn work(&self) -> &WorkCounter<'_> {
        &self.counter
    }

    /// The counter, for arithmetic that knows no stages: its reports will name `stage`.
    pub(crate) fn counter(&self, stage: Stage) -> &WorkCounter<'_> {
        self.work().enter(stage);
        self.work()
    }

    /// Counts steps of a search against its limit, and reports how much of that is used.
    pub(crate) fn add_steps(&mut self, stage: Stage, steps: usize) -> Result<()> {
        let counter = self.work();
        counter.add_steps(steps as u64);
        let limit = counter.limit().unwrap_or(0);
        let [done, total] =
            [counter.effort().min(limit), limit].map(|n| n.try_into().unwrap_or(usize::MAX));
        self.report(stage, done, total)
    }
}
