//! Finds the simplest patch or closed surface that explains the outlines, and looks for a rival.

use super::basin_hopping::BasinHopping;
use super::init::{Initializer, perturb};
use super::refine::{ALIGNMENT_PASSES, run_passes};
use super::validate::Candidate;
use crate::control::Stage;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::multiview::refine::{Estimate, Refiner, SurfaceFamily};

/// Each family makes this many attempts before the next has its turn.
const ATTEMPTS_PER_TURN: usize = 3;
/// In variances: how much one more unknown must lower the cost. By chance it does so by 1 on
/// average.
const PENALTY_PER_UNKNOWN: f64 = 4.0;
/// Further attempts after the first success, to find a better surface or a rival.
const CONFIRMATIONS: usize = 4;
/// In variances: a surface that costs less than this more fits as well. It is four deviations.
const RIVAL_MARGIN: f64 = 16.0;

pub(super) struct Selection {
    pub best: Candidate,
    /// In units: how far the most distant surface that fits as well lies from it, or 0.
    pub rival_distance: f64,
}

/// All polished surfaces so far.
struct Candidates(Buffer<Candidate>);

impl Candidates {
    /// Tells whether it was a valid one.
    fn add(&mut self, candidate: Option<Candidate>) -> Result<bool> {
        let Some(candidate) = candidate else { return Ok(false) };
        let is_valid = candidate.is_valid;
        self.0.push(candidate)?;
        Ok(is_valid)
    }

    /// An information criterion, of which less is better: the cost in variances, with a penalty for
    /// each unknown.
    fn score(&self, candidate: &Candidate) -> f64 {
        let variance = self.0.iter().map(|other| other.variance).fold(f64::INFINITY, f64::min);
        candidate.fit.cost / variance + PENALTY_PER_UNKNOWN * candidate.family.unknowns() as f64
    }

    fn best_index(&self) -> Option<usize> {
        let rank = |i: &usize| (!self.0[*i].is_valid, self.score(&self.0[*i]));
        (0..self.0.len())
            .min_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)))
    }

    /// The best as a start for another family, or for its own.
    fn best_as(&self, family: SurfaceFamily) -> Result<Option<Estimate>> {
        let Some(best) = self.best_index().map(|i| &self.0[i]) else { return Ok(None) };
        let estimate = &best.fit.estimate;
        Ok(Some(estimate.with(family.convert(best.family, &estimate.coefficients)?)?))
    }

    fn best_family(&self) -> Option<SurfaceFamily> {
        self.best_index().map(|i| self.0[i].family)
    }

    /// Only the best and valid surfaces can matter later.
    fn prune(&mut self) {
        let (best, mut index) = (self.best_index(), 0..);
        self.0.retain(|candidate| (index.next() == best) | candidate.is_valid);
    }

    fn into_selection(mut self, refiner: &mut Refiner<'_, '_>) -> Result<Option<Selection>> {
        let Some(index) = self.best_index() else { return Ok(None) };
        let (best, mut rival_distance) = (&self.0[index], 0.0f64);
        for (i, other) in self.0.iter().enumerate() {
            if i != index && other.is_valid && self.score(other) < self.score(best) + RIVAL_MARGIN {
                refiner.control.report(Stage::Verification, i, self.0.len())?;
                rival_distance = rival_distance.max(best.distance(other, refiner)?);
            }
        }
        Ok(Some(Selection { best: self.0.swap_remove(index), rival_distance }))
    }
}

/// The surface near one of the starts, if there is a valid one.
pub(super) fn track(
    refiner: &mut Refiner<'_, '_>,
    family: SurfaceFamily,
    starts: &[Estimate],
) -> Result<Option<Selection>> {
    let passes = ALIGNMENT_PASSES;
    // A surface that has hardly moved is best left to the last pass alone.
    for first in [passes.len() - 1, 0] {
        for start in starts {
            let Some(near) = run_passes(refiner, family, start, &passes[first..])? else {
                continue;
            };
            if let Some(best) =
                Candidate::polish(refiner, family, &near.estimate)?.filter(|best| best.is_valid)
            {
                return Ok(Some(Selection { best, rival_distance: 0.0 }));
            }
        }
    }
    Ok(None)
}

/// The best surface of any of the families, which are sorted by their numbers of unknowns.
pub(super) fn find(
    refiner: &mut Refiner<'_, '_>,
    families: &[SurfaceFamily],
) -> Result<Option<Selection>> {
    let mut initializer = Initializer::new(refiner, families[0].domain)?;
    let mut searches = Buffer::collect(families.iter().map(|&family| BasinHopping::new(family)))?;
    let mut candidates = Candidates(Buffer::new());
    if round_robin(refiner, &mut searches, &mut initializer, &mut candidates)? {
        try_other_families(refiner, &mut searches, &mut initializer, &mut candidates)?;
        let family = candidates.best_family();
        if let Some(search) = searches.iter_mut().find(|search| Some(search.family) == family) {
            confirm(refiner, search, &mut initializer, &mut candidates)?;
        }
    } else {
        for search in &searches {
            candidates.add(search.finish(refiner)?)?;
        }
    }
    candidates.into_selection(refiner)
}

/// Tells whether a valid surface was found.
fn round_robin(
    refiner: &mut Refiner<'_, '_>,
    searches: &mut [BasinHopping],
    initializer: &mut Initializer,
    candidates: &mut Candidates,
) -> Result<bool> {
    while !searches.iter().all(BasinHopping::is_exhausted) {
        for search in &mut *searches {
            for _ in 0..ATTEMPTS_PER_TURN {
                if !search.is_exhausted()
                    && candidates.add(search.attempt(refiner, initializer)?)?
                {
                    return Ok(true);
                }
            }
            candidates.prune();
        }
    }
    Ok(false)
}

/// A simpler family may have been unlucky so far, and a richer one may fit better than chance
/// allows.
fn try_other_families(
    refiner: &mut Refiner<'_, '_>,
    searches: &mut [BasinHopping],
    initializer: &mut Initializer,
    candidates: &mut Candidates,
) -> Result<()> {
    let first = candidates.best_family();
    for search in searches.iter_mut().rev() {
        let Some(best_family) = candidates.best_family() else { break };
        if search.family.unknowns() <= best_family.unknowns() && search.family != best_family {
            let Some(start) = candidates.best_as(search.family)? else { break };
            let mut is_found = candidates.add(search.attempt_from(refiner, &start)?)?;
            for _ in 0..ATTEMPTS_PER_TURN {
                is_found = is_found || candidates.add(search.attempt(refiner, initializer)?)?;
            }
        }
    }
    for family in searches.iter().map(|search| search.family) {
        let Some(best_family) =
            candidates.best_family().filter(|&best_family| Some(best_family) == first)
        else {
            break;
        };
        let steps_up = family.degree + family.free_coordinates()
            == best_family.degree + best_family.free_coordinates() + 1;
        if let Some(start) =
            candidates.best_as(family)?.filter(|_| family.contains(best_family) && steps_up)
        {
            candidates.add(Candidate::polish(refiner, family, &start)?)?;
        }
    }
    Ok(())
}

/// Fresh starts find distant rivals, and hops from the best find those that differ in one part.
fn confirm(
    refiner: &mut Refiner<'_, '_>,
    search: &mut BasinHopping,
    initializer: &mut Initializer,
    candidates: &mut Candidates,
) -> Result<()> {
    for round in 0..CONFIRMATIONS {
        let best = candidates.best_as(search.family)?.filter(|_| round % 2 == 1);
        let start = match best {
            Some(best) => Some(perturb(search.family, &best, refiner.control.random())?),
            None => initializer.start(refiner, search.family)?,
        };
        if let Some(start) = start {
            candidates.add(search.attempt_from(refiner, &start)?)?;
        }
    }
    Ok(())
}
