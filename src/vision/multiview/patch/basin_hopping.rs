//! Basin hopping for one family: random starts, then hops from the best of them, and again.

use super::init::{Initializer, perturb};
use super::refine::{clipped_rms, coarse_align};
use super::validate::Candidate;
use crate::error::Result;
use crate::vision::multiview::refine::{Estimate, Evaluation, Refiner, SurfaceFamily};
use crate::vision::surface::Domain;

/// A coarse fit is worth polishing when its RMS is below this many noise levels,
const PROMISING_LEVELS: f64 = 3.0;
/// or this many nominal pixels, since a coarse grid errs by itself;
const PROMISING_RMS: f64 = 1.0;
/// and unless it costs this much more than one that was polished before.
const WORTH_POLISHING: f64 = 1.2;

/// How many starts and hops alternate, and how many attempts there are in all. Most searches end in
/// their first round; these give up after a few seconds.
struct Schedule {
    starts: usize,
    hops: usize,
    attempts: usize,
}

impl Schedule {
    fn of(family: SurfaceFamily) -> Self {
        match (family.domain, family.degree) {
            (Domain::Plane, 2) => Self { starts: 1, hops: 0, attempts: 24 },
            (Domain::Plane, _) => Self { starts: 10, hops: 40, attempts: 600 },
            _ => Self { starts: 12, hops: 12, attempts: 192 },
        }
    }
}

/// The result of a coarse alignment.
struct CoarseFit {
    estimate: Estimate,
    cost: f64,
}

pub(super) struct BasinHopping {
    pub family: SurfaceFamily,
    schedule: Schedule,
    done: usize,
    /// What hops start from.
    current: Option<CoarseFit>,
    /// The one of least cost so far.
    best: Option<CoarseFit>,
    /// The least coarse cost that was polished.
    polished_cost: f64,
}

impl BasinHopping {
    pub fn new(family: SurfaceFamily) -> Self {
        Self {
            family,
            schedule: Schedule::of(family),
            done: 0,
            current: None,
            best: None,
            polished_cost: f64::INFINITY,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.done >= self.schedule.attempts
    }

    /// Makes the next start or hop, and gives its result if that was worth polishing.
    pub fn attempt(
        &mut self,
        refiner: &mut Refiner<'_, '_>,
        initializer: &mut Initializer,
    ) -> Result<Option<Candidate>> {
        let place = self.done % (self.schedule.starts + self.schedule.hops);
        self.done += 1;
        if place == 0 {
            self.current = None;
        }
        let start = match self.current.as_ref().filter(|_| place >= self.schedule.starts) {
            Some(CoarseFit { estimate, .. }) => {
                Some(perturb(self.family, estimate, refiner.control.random())?)
            }
            None => initializer.start(refiner, self.family)?,
        };
        start.map_or(Ok(None), |start| self.attempt_from(refiner, &start))
    }

    pub fn attempt_from(
        &mut self,
        refiner: &mut Refiner<'_, '_>,
        start: &Estimate,
    ) -> Result<Option<Candidate>> {
        let Some(fit) = coarse_align(refiner, self.family, start)? else { return Ok(None) };
        let near = (PROMISING_LEVELS * refiner.scene.noise.level).max(PROMISING_RMS);
        let is_promising =
            clipped_rms(&fit) < near && fit.cost < WORTH_POLISHING * self.polished_cost;
        let Evaluation { estimate, cost, .. } = fit;
        for kept in [&mut self.current, &mut self.best] {
            if kept.as_ref().is_none_or(|kept| cost < kept.cost) {
                *kept = Some(CoarseFit { estimate: estimate.try_clone()?, cost });
            }
        }
        if !is_promising {
            return Ok(None);
        }
        self.polished_cost = self.polished_cost.min(cost);
        Candidate::polish(refiner, self.family, &estimate)
    }

    /// The best coarse fit after polishing, unless that was given before.
    pub fn finish(&self, refiner: &mut Refiner<'_, '_>) -> Result<Option<Candidate>> {
        let unpolished = self.best.as_ref().filter(|best| best.cost < self.polished_cost);
        unpolished.map_or(Ok(None), |best| Candidate::polish(refiner, self.family, &best.estimate))
    }
}
