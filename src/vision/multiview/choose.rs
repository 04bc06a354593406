//! Finds the simplest patch or closed surface that explains the outlines, and looks for a rival.

use super::closed;
use super::judge::Candidate;
use super::model::SurfaceFamily;
use super::refine::Estimate;
use super::search::{Origins, Search};
use super::workshop::Workshop;
use crate::control::Stage;
use crate::error::Result;
use crate::memory::Buffer;

/// Each model makes this many attempts before the next has its turn.
const TURN: usize = 3;
/// In variances: what one more unknown must gain. Chance gains 1 on average.
const UNKNOWN_COST: f64 = 4.0;
/// Further attempts after the first success, to find a better surface or a rival.
const CONFIRMATIONS: usize = 4;
/// In variances: a surface that costs less than this more fits as well. It is four deviations.
const AS_GOOD: f64 = 16.0;

pub(super) struct Choice {
    pub best: Candidate,
    /// In units: how far the most distant surface that fits as well lies from it, or 0.
    pub rival_distance: f64,
}

/// All polished surfaces so far.
struct Pool(Buffer<Candidate>);

impl Pool {
    /// Tells whether it was a clean one.
    fn add(&mut self, candidate: Option<Candidate>) -> Result<bool> {
        let Some(candidate) = candidate else { return Ok(false) };
        let is_clean = candidate.is_clean;
        self.0.push(candidate)?;
        Ok(is_clean)
    }

    /// Less is better: the cost in variances, with a charge for each unknown.
    fn score(&self, candidate: &Candidate) -> f64 {
        let variance = self.0.iter().map(|other| other.variance).fold(f64::INFINITY, f64::min);
        candidate.end.cost / variance + UNKNOWN_COST * candidate.model.unknowns() as f64
    }

    fn leader(&self) -> Option<usize> {
        let rank = |i: &usize| (!self.0[*i].is_clean, self.score(&self.0[*i]));
        (0..self.0.len())
            .min_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)))
    }

    /// The leader as a start for another model, or for its own.
    fn leader_as(&self, model: SurfaceFamily) -> Result<Option<Estimate>> {
        let Some(leader) = self.leader().map(|i| &self.0[i]) else { return Ok(None) };
        let estimate = &leader.end.estimate;
        Ok(Some(estimate.with(model.adopt(leader.model, &estimate.coefficients, |point| point)?)?))
    }

    fn leading_model(&self) -> Option<SurfaceFamily> {
        self.leader().map(|i| self.0[i].model)
    }

    /// Only the leader and clean surfaces can matter later.
    fn prune(&mut self) {
        let (leader, mut index) = (self.leader(), 0..);
        self.0.retain(|candidate| (index.next() == leader) | candidate.is_clean);
    }

    fn into_choice(mut self, shop: &mut Workshop<'_, '_>) -> Result<Option<Choice>> {
        let Some(leader) = self.leader() else { return Ok(None) };
        let (best, mut rival_distance) = (&self.0[leader], 0.0f64);
        for (i, other) in self.0.iter().enumerate() {
            if i != leader && other.is_clean && self.score(other) < self.score(best) + AS_GOOD {
                shop.control.report(Stage::Verification, i, self.0.len())?;
                rival_distance = rival_distance.max(best.distance(other, shop)?);
            }
        }
        Ok(Some(Choice { best: self.0.swap_remove(leader), rival_distance }))
    }
}

/// The surface near one of the starts, if there is a clean one.
pub(super) fn follow(
    shop: &mut Workshop<'_, '_>,
    model: SurfaceFamily,
    starts: &[Estimate],
) -> Result<Option<Choice>> {
    let passes = closed::NEARER;
    // A surface that has hardly moved is best left to the last pass alone.
    for first in [passes.len() - 1, 0] {
        for start in starts {
            let Some(near) = shop.refine_through(model, start, &passes[first..])? else { continue };
            if let Some(best) =
                Candidate::polish(shop, model, &near.estimate)?.filter(|best| best.is_clean)
            {
                return Ok(Some(Choice { best, rival_distance: 0.0 }));
            }
        }
    }
    Ok(None)
}

/// The best surface of any of the models, which are sorted by their numbers of unknowns.
pub(super) fn find(
    shop: &mut Workshop<'_, '_>,
    models: &[SurfaceFamily],
) -> Result<Option<Choice>> {
    let mut origins = Origins::new(shop, models[0].domain)?;
    let mut searches = Buffer::collect(models.iter().map(|&model| Search::new(model)))?;
    let mut pool = Pool(Buffer::new());
    if take_turns(shop, &mut searches, &mut origins, &mut pool)? {
        try_other_models(shop, &mut searches, &mut origins, &mut pool)?;
        let model = pool.leading_model();
        if let Some(search) = searches.iter_mut().find(|search| Some(search.model) == model) {
            confirm(shop, search, &mut origins, &mut pool)?;
        }
    } else {
        for search in &searches {
            pool.add(search.finish(shop)?)?;
        }
    }
    pool.into_choice(shop)
}

/// Tells whether a clean surface was found.
fn take_turns(
    shop: &mut Workshop<'_, '_>,
    searches: &mut [Search],
    origins: &mut Origins,
    pool: &mut Pool,
) -> Result<bool> {
    while !searches.iter().all(Search::is_exhausted) {
        for search in &mut *searches {
            for _ in 0..TURN {
                if !search.is_exhausted() && pool.add(search.attempt(shop, origins)?)? {
                    return Ok(true);
                }
            }
            pool.prune();
        }
    }
    Ok(false)
}

/// A simpler model may have been unlucky so far, and a richer one may fit better than chance allows.
fn try_other_models(
    shop: &mut Workshop<'_, '_>,
    searches: &mut [Search],
    origins: &mut Origins,
    pool: &mut Pool,
) -> Result<()> {
    let first = pool.leading_model();
    for search in searches.iter_mut().rev() {
        let Some(leading) = pool.leading_model() else { break };
        if search.model.unknowns() <= leading.unknowns() && search.model != leading {
            let Some(start) = pool.leader_as(search.model)? else { break };
            let mut is_found = pool.add(search.attempt_from(shop, &start)?)?;
            for _ in 0..TURN {
                is_found = is_found || pool.add(search.attempt(shop, origins)?)?;
            }
        }
    }
    for model in searches.iter().map(|search| search.model) {
        let Some(leading) = pool.leading_model().filter(|&leading| Some(leading) == first) else {
            break;
        };
        let steps_up = model.degree + model.free() == leading.degree + leading.free() + 1;
        if let Some(start) = pool.leader_as(model)?.filter(|_| model.contains(leading) && steps_up)
        {
            pool.add(Candidate::polish(shop, model, &start)?)?;
        }
    }
    Ok(())
}

/// Fresh starts find distant rivals, and hops from the leader find those that differ in one part.
fn confirm(
    shop: &mut Workshop<'_, '_>,
    search: &mut Search,
    origins: &mut Origins,
    pool: &mut Pool,
) -> Result<()> {
    for round in 0..CONFIRMATIONS {
        let leader = pool.leader_as(search.model)?.filter(|_| round % 2 == 1);
        let start = match leader {
            Some(leader) => Some(search.hop(shop, &leader)?),
            None => search.start(shop, origins)?,
        };
        if let Some(start) = start {
            pool.add(search.attempt_from(shop, &start)?)?;
        }
    }
    Ok(())
}
