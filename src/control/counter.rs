//! Counts work in place of time, since the library reads no clock.
//!
//! *Work* is about nanoseconds, and decides only when the caller next hears of the call. *Steps* are
//! what a search or a reader holds to a limit, so they decide results and are the same everywhere.

use super::progress::{Observer, Progress, Stage};
use crate::error::{Error, error};
use crate::memory::{Fallible, OutOfMemory, reserve};
use core::cell::{Cell, RefCell};

/// Why long arithmetic stopped early. It is one word, where an [`Error`] carries a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interrupt {
    OutOfMemory,
    Cancelled(Stage),
}

/// The result of arithmetic that counts its work.
pub(crate) type Interruptible<T> = Result<T, Interrupt>;

impl From<OutOfMemory> for Interrupt {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl From<Interrupt> for Error {
    #[cold]
    fn from(interrupt: Interrupt) -> Self {
        match interrupt {
            Interrupt::OutOfMemory => OutOfMemory.into(),
            Interrupt::Cancelled(stage) => {
                error!(Cancelled, "cancelled at the stage \"{}\"", stage.name())
            }
        }
    }
}

/// Passes a report on to the caller.
pub trait Listener {
    fn hear(&self, progress: Progress) -> Option<Interrupt>;
}

impl Listener for RefCell<Option<&mut Observer<'_>>> {
    fn hear(&self, progress: Progress) -> Option<Interrupt> {
        if reserve::check().is_err() {
            return Some(Interrupt::OutOfMemory);
        }
        let is_cancelled = self.borrow_mut().as_mut()?(progress).is_break();
        is_cancelled.then_some(Interrupt::Cancelled(progress.stage))
    }
}

/// No one listens.
impl Listener for () {
    fn hear(&self, _: Progress) -> Option<Interrupt> {
        None
    }
}

/// Counts work and steps. It is shared, so that iterators can count too.
pub(crate) type WorkCounter<'a> = Counter<dyn Listener + 'a>;

/// A [`WorkCounter`] that still knows the type of its listener.
pub struct Counter<L: ?Sized> {
    /// The last report, how it was answered, and the work since then.
    progress: Cell<Progress>,
    interrupt: Cell<Option<Interrupt>>,
    work: Cell<usize>,
    steps: Cell<u64>,
    /// Effort and its limit are in units of so many steps.
    steps_per_unit: Cell<u64>,
    limit: Cell<Option<u64>>,
    listener: L,
}

impl<L> Counter<L> {
    pub(super) fn new(listener: L) -> Self {
        Self {
            progress: Cell::new(Progress { stage: Stage::Reading, done: 0, total: 0 }),
            interrupt: Cell::new(None),
            work: Cell::new(0),
            steps: Cell::new(0),
            steps_per_unit: Cell::new(1),
            limit: Cell::new(None),
            listener,
        }
    }
}

/// Runs arithmetic that no one can cancel, so that it can fail only for lack of memory.
#[inline]
pub(crate) fn unobserved<T>(
    arithmetic: impl FnOnce(&WorkCounter<'_>) -> Interruptible<T>,
) -> Fallible<T> {
    arithmetic(&WorkCounter::unobserved()).map_err(|_| OutOfMemory)
}

impl WorkCounter<'_> {
    /// The work between two reports: at most about 10 ms on a desktop processor.
    pub(crate) const PERIOD: usize = 1 << 23;

    /// A counter that reports to no one.
    pub(crate) fn unobserved() -> Counter<()> {
        Counter::new(())
    }

    /// Counts work, in scalar multiplications or nanoseconds. When there has been enough, it repeats
    /// the last report. Once that has failed, so does each further call until the next stage.
    #[inline]
    pub(crate) fn add(&self, work: usize) -> Interruptible<()> {
        self.work.set(self.work.get().saturating_add(work));
        if self.work.get() < Self::PERIOD { Ok(()) } else { self.repeat_report() }
    }

    #[cold]
    fn repeat_report(&self) -> Interruptible<()> {
        self.check()?;
        self.report(self.progress.get())
    }

    /// Fails if the last report did.
    pub(crate) fn check(&self) -> Interruptible<()> {
        self.interrupt.get().map_or(Ok(()), Err)
    }

    pub(super) fn report(&self, progress: Progress) -> Interruptible<()> {
        let interrupt = self.listener.hear(progress);
        self.progress.set(progress);
        self.interrupt.set(interrupt);
        self.work.set(if interrupt.is_some() { Self::PERIOD } else { 0 });
        self.check()
    }

    pub(super) fn enter(&self, stage: Stage) {
        // A control can serve another call after one was cancelled.
        if self.interrupt.take().is_some() {
            self.work.set(0);
        }
        if self.progress.get().stage != stage {
            self.progress.set(Progress { stage, done: 0, total: 0 });
        }
    }

    /// Counts steps afresh, against a limit of so many units.
    pub(crate) fn set_limit(&self, units: u64, steps_per_unit: u64) {
        self.steps.set(0);
        self.steps_per_unit.set(steps_per_unit);
        self.limit.set(Some(units));
    }

    /// Allows at most `more` further units.
    pub(crate) fn end_within(&self, more: u64) {
        let end = self.effort().saturating_add(more);
        self.limit.set(Some(self.limit().map_or(end, |limit| limit.min(end))));
    }

    pub(crate) fn limit(&self) -> Option<u64> {
        self.limit.get()
    }

    #[inline]
    pub(crate) fn add_steps(&self, steps: u64) {
        self.steps.set(self.steps.get().saturating_add(steps));
    }

    /// Whether so many more steps stay within the limit.
    #[inline]
    pub(crate) fn has_steps(&self, steps: u64) -> bool {
        let total = self.steps.get().saturating_add(steps);
        self.limit().is_none_or(|limit| total <= limit.saturating_mul(self.steps_per_unit.get()))
    }

    /// The units that have been begun.
    pub(crate) fn effort(&self) -> u64 {
        self.steps.get().div_ceil(self.steps_per_unit.get())
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.limit().is_some_and(|limit| self.effort() >= limit)
    }
}
