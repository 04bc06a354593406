//! Basin hopping for one model: random starts, then hops from the best of them, and again.

use super::judge::{Candidate, rough_rms};
use super::model::SurfaceFamily;
use super::refine::{Estimate, Evaluation};
use super::support::Supports;
use super::workshop::Workshop;
use super::{closed, hull, patch};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::Vec3;
use crate::vision::surface::Domain;

/// A rough fit is worth polishing when its RMS is below this many noise levels,
const PROMISING_LEVELS: f64 = 3.0;
/// or this many nominal pixels, since a coarse grid errs by itself;
const PROMISING: f64 = 1.0;
/// and unless it costs this much more than one that was polished before.
const WORTH_POLISHING: f64 = 1.2;

/// What random starts are drawn from.
pub(super) enum Origins {
    Hull(Buffer<Vec3>),
    Supports(Supports),
}

impl Origins {
    pub fn new(shop: &mut Workshop<'_, '_>, domain: Domain) -> Result<Self> {
        Ok(match domain {
            Domain::Plane => Self::Supports(Supports::new(shop.scene)?),
            _ => Self::Hull(hull::points(shop.scene, shop.control)?),
        })
    }
}

/// How many starts and hops alternate, and how many attempts there are in all. Most searches end in
/// their first round; these give up after a few seconds.
struct Plan {
    starts: usize,
    hops: usize,
    attempts: usize,
}

impl Plan {
    fn of(model: SurfaceFamily) -> Self {
        match (model.domain, model.degree) {
            (Domain::Plane, 2) => Self { starts: 1, hops: 0, attempts: 24 },
            (Domain::Plane, _) => Self { starts: 10, hops: 40, attempts: 600 },
            _ => Self { starts: 12, hops: 12, attempts: 192 },
        }
    }
}

/// The end of a rough fit.
struct Rough {
    estimate: Estimate,
    cost: f64,
}

pub(super) struct Search {
    pub model: SurfaceFamily,
    plan: Plan,
    done: usize,
    /// What hops start from.
    current: Option<Rough>,
    /// The cheapest of all.
    best: Option<Rough>,
    /// The least rough cost that was polished.
    polished: f64,
}

impl Search {
    pub fn new(model: SurfaceFamily) -> Self {
        Self {
            model,
            plan: Plan::of(model),
            done: 0,
            current: None,
            best: None,
            polished: f64::INFINITY,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.done >= self.plan.attempts
    }

    /// Makes the next start or hop, and gives its result if that was worth polishing.
    pub fn attempt(
        &mut self,
        shop: &mut Workshop<'_, '_>,
        origins: &mut Origins,
    ) -> Result<Option<Candidate>> {
        let place = self.done % (self.plan.starts + self.plan.hops);
        self.done += 1;
        if place == 0 {
            self.current = None;
        }
        let start = match self.current.as_ref().filter(|_| place >= self.plan.starts) {
            Some(Rough { estimate, .. }) => Some(self.hop(shop, estimate)?),
            None => self.start(shop, origins)?,
        };
        start.map_or(Ok(None), |start| self.attempt_from(shop, &start))
    }

    pub fn start(
        &self,
        shop: &mut Workshop<'_, '_>,
        origins: &mut Origins,
    ) -> Result<Option<Estimate>> {
        match origins {
            Origins::Hull(points) => patch::start(shop, self.model, points),
            Origins::Supports(supports) => closed::start(shop, self.model, supports).map(Some),
        }
    }

    pub fn hop(&self, shop: &mut Workshop<'_, '_>, from: &Estimate) -> Result<Estimate> {
        let hopped = match self.model.domain {
            Domain::Plane => closed::hop(&from.coefficients, shop.control.random())?,
            _ => patch::hop(self.model, &from.coefficients, shop.control.random())?,
        };
        Ok(from.with(hopped)?)
    }

    pub fn attempt_from(
        &mut self,
        shop: &mut Workshop<'_, '_>,
        start: &Estimate,
    ) -> Result<Option<Candidate>> {
        let end = match self.model.domain {
            Domain::Plane => closed::draw_in(shop, self.model, start)?,
            _ => patch::draw_in(shop, self.model, start)?,
        };
        let Some(end) = end else { return Ok(None) };
        let near = (PROMISING_LEVELS * shop.scene.noise.level).max(PROMISING);
        let is_promising = rough_rms(&end) < near && end.cost < WORTH_POLISHING * self.polished;
        let Evaluation { estimate, cost, .. } = end;
        for kept in [&mut self.current, &mut self.best] {
            if kept.as_ref().is_none_or(|kept| cost < kept.cost) {
                *kept = Some(Rough { estimate: estimate.try_clone()?, cost });
            }
        }
        if !is_promising {
            return Ok(None);
        }
        self.polished = self.polished.min(cost);
        Candidate::polish(shop, self.model, &estimate)
    }

    /// The best rough fit after polishing, unless that was given before.
    pub fn finish(&self, shop: &mut Workshop<'_, '_>) -> Result<Option<Candidate>> {
        let unpolished = self.best.as_ref().filter(|best| best.cost < self.polished);
        unpolished.map_or(Ok(None), |best| Candidate::polish(shop, self.model, &best.estimate))
    }
}
