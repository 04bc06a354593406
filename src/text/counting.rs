//! Loops over a text that count their work, so that the caller can cancel a reader anywhere.
//!
//! Once the caller has cancelled, lines and tokens run out, so that a reader unwinds without an
//! error path of its own, and [`reading`] replaces its outcome.

use super::fault::{Fault, Step};
use super::lines::split_line;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::memory::Buffer;
use core::cmp::Ordering;

/// The work of reading one byte, or of one step of multiplying out, at the most.
const WORK_PER_BYTE: usize = 128;
/// The bytes or steps between two reports.
pub(super) const INTERVAL: usize = WorkCounter::PERIOD / WORK_PER_BYTE;
/// Finding the end of a line is this many times cheaper than reading it.
const BYTES_PER_SCAN: usize = 16;

/// Runs a reader that reports to `control`.
pub(super) fn reading<T>(
    control: &mut Control<'_>,
    read: impl FnOnce(&WorkCounter<'_>) -> Result<T>,
) -> Result<T> {
    control.report(Stage::Reading, 0, 0)?;
    let value = read(control.work());
    control.work().check()?;
    value
}

impl WorkCounter<'_> {
    /// Counts the work of reading so many bytes.
    #[inline]
    pub(super) fn add_bytes(&self, bytes: usize) -> Interruptible<()> {
        self.add(bytes.max(1).saturating_mul(WORK_PER_BYTE))
    }

    /// Fails unless so many steps of multiplying out are left.
    #[inline]
    pub(super) fn require_steps(&self, steps: u64) -> Step<()> {
        if self.has_steps(steps) { Ok(()) } else { Err(Fault::Steps) }
    }

    /// Takes steps of multiplying out, whose limit keeps time and memory in proportion to the text.
    #[inline]
    pub(super) fn take_steps(&self, steps: u64) -> Step<()> {
        self.require_steps(steps)?;
        self.add_steps(steps);
        Ok(self.add_bytes(usize::try_from(steps).unwrap_or(usize::MAX))?)
    }

    /// The first line of `text` and what follows its end.
    pub(super) fn split_line<'t>(&self, text: &'t str) -> (&'t str, &'t str) {
        let (line, rest) = split_line(text);
        let work = line.len().min(INTERVAL / 4) + line.len() / BYTES_PER_SCAN + 4;
        (line, if self.add_bytes(work).is_ok() { rest } else { &rest[rest.len()..] })
    }

    /// The lines of `text`, without their ends.
    pub(super) fn lines<'t>(&self, mut text: &'t str) -> impl Iterator<Item = &'t str> + Clone {
        core::iter::from_fn(move || {
            let (line, rest) = (!text.is_empty()).then(|| self.split_line(text))?;
            text = rest;
            Some(line)
        })
    }

    /// The numbers below `count` in the order of `compare`, equal ones as they came.
    pub(super) fn sorted(
        &self,
        count: usize,
        compare: impl Fn(usize, usize) -> Ordering,
    ) -> Result<Buffer<u32>> {
        let is_before = |a: u32, b: u32| compare(a as usize, b as usize).is_lt();
        let mut order = Buffer::collect(0..count as u32)?;
        let mut left = Buffer::new();
        for half in (0..usize::BITS).map(|bit| 1 << bit).take_while(|&half| half < count) {
            for run in order.chunks_mut(2 * half).filter(|run| run.len() > half) {
                self.add_bytes(1)?;
                if !is_before(run[half], run[half - 1]) {
                    continue;
                }
                left.clear();
                left.extend_from_slice(&run[..half])?;
                let (mut taken, mut right) = (0, half);
                while taken < half {
                    self.add_bytes(1)?;
                    let from_right = right < run.len() && is_before(run[right], left[taken]);
                    run[taken + right - half] = if from_right { run[right] } else { left[taken] };
                    *(if from_right { &mut right } else { &mut taken }) += 1;
                }
            }
        }
        Ok(order)
    }
}
