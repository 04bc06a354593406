//! Gives the caller regular chances to cancel, wherever a reader spends its time.
//!
//! Every loop spends its work here. Once the caller has cancelled, lines and tokens run out, so
//! that a reader unwinds without an error path of its own, and [`paced`] replaces its outcome.

use super::lines::split_line;
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::Buffer;
use core::cell::{Cell, RefCell};
use core::cmp::Ordering;

/// The work between two reports, in bytes or steps. The dearest unit takes about 200 ns.
pub(super) const INTERVAL: usize = 1 << 16;
/// Finding the end of a line costs one unit for this many bytes.
const BYTES_PER_SCAN: usize = 16;

/// Counts work, and reports it now and then.
pub(super) struct Pace<'a> {
    left: Cell<usize>,
    /// Tells whether to go on.
    report: &'a dyn Fn() -> bool,
}

/// Runs a reader that reports to `control`.
pub(super) fn paced<T>(
    control: &mut Control<'_>,
    read: impl FnOnce(&Pace<'_>) -> Result<T>,
) -> Result<T> {
    control.report(Stage::Reading, 0, 0)?;
    let state = RefCell::new((control, 0, Ok(())));
    let report = || {
        let (control, done, outcome) = &mut *state.borrow_mut();
        if outcome.is_ok() {
            *done += 1;
            *outcome = control.report(Stage::Reading, *done, 0);
        }
        outcome.is_ok()
    };
    let value = read(&Pace { left: Cell::new(INTERVAL), report: &report });
    state.into_inner().2.and(value)
}

impl Pace<'_> {
    /// For a text that no one can cancel.
    pub fn unobserved() -> Self {
        Self { left: Cell::new(INTERVAL), report: &|| true }
    }

    /// Counts work, and tells whether to go on.
    #[inline]
    pub fn spend(&self, work: usize) -> bool {
        match self.left.get().checked_sub(work.max(1)) {
            Some(left) => {
                self.left.set(left);
                true
            }
            None => self.report(),
        }
    }

    #[cold]
    fn report(&self) -> bool {
        let goes_on = (self.report)();
        self.left.set(if goes_on { INTERVAL } else { 0 });
        goes_on
    }

    /// As [`spend`](Self::spend), for a loop that can fail.
    #[inline]
    pub fn check(&self, work: usize) -> Result<()> {
        if self.spend(work) { Ok(()) } else { Err(error!(Cancelled, "cancelled")) }
    }

    /// The first line of `text` and what follows its end.
    pub fn split_line<'t>(&self, text: &'t str) -> (&'t str, &'t str) {
        let (line, rest) = split_line(text);
        let work = line.len().min(INTERVAL / 4) + line.len() / BYTES_PER_SCAN + 4;
        (line, if self.spend(work) { rest } else { &rest[rest.len()..] })
    }

    /// The lines of `text`, without their ends.
    pub fn lines<'t>(&self, mut text: &'t str) -> impl Iterator<Item = &'t str> + Clone {
        core::iter::from_fn(move || {
            let (line, rest) = (!text.is_empty()).then(|| self.split_line(text))?;
            text = rest;
            Some(line)
        })
    }

    /// The numbers below `count` in the order of `compare`, equal ones as they came.
    pub fn sorted(
        &self,
        count: usize,
        compare: impl Fn(usize, usize) -> Ordering,
    ) -> Result<Buffer<u32>> {
        let is_before = |a: u32, b: u32| compare(a as usize, b as usize).is_lt();
        let mut order = Buffer::collect(0..count as u32)?;
        let mut left = Buffer::new();
        for half in (0..usize::BITS).map(|bit| 1 << bit).take_while(|&half| half < count) {
            for run in order.chunks_mut(2 * half).filter(|run| run.len() > half) {
                self.check(1)?;
                if !is_before(run[half], run[half - 1]) {
                    continue;
                }
                left.clear();
                left.extend_from_slice(&run[..half])?;
                let (mut taken, mut right) = (0, half);
                while taken < half {
                    self.check(1)?;
                    let from_right = right < run.len() && is_before(run[right], left[taken]);
                    run[taken + right - half] = if from_right { run[right] } else { left[taken] };
                    *(if from_right { &mut right } else { &mut taken }) += 1;
                }
            }
        }
        Ok(order)
    }
}
