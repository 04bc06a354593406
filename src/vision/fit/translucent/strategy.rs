//! The order in which the methods are tried, and when to stop.

use super::init::arc_length::ArcLengthSamples;
use super::init::basin_hopping::{BasinHopping, State};
use super::init::dual_cubic;
use super::matching::{MatchedMap, Pass};
use super::refine::refine;
use super::uncertainty::Uncertainty;
use super::validate::{INLIER_LEVELS, MIN_NOISE, Noise, Quality, ValidatedMap};
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::edges::normalization::PIXEL;
use crate::vision::edges::prepare::{OrientedPoint, PreparedSamples};
use crate::vision::numeric::{median, quantile, spread, sqrt};
use crate::vision::real_map::evaluator::MapEvaluator;

/// Hops without a gain after which the search starts afresh.
const PATIENCE: usize = 20;

/// A hop is a gain below this fraction of the cost, and is taken up to this multiple of it, so that
/// the search can cross a low ridge.
const GAIN: f64 = 0.9;
const TOLERATED_LOSS: f64 = 1.4;

/// For each degree, the samples of the first passes and the correspondences of tracking.
const COARSE_SAMPLES: usize = 45;
const TRACKING_CORRESPONDENCES: usize = 40;

/// A search is fastest with few correspondences, and so many fill whole registers. Each start takes
/// other samples, so that no feature goes unseen.
const SEARCH_CORRESPONDENCES: usize = 32;

/// The weights of the points of contact to try: tangents alone are best unless they are noisy.
const CONTACT_WEIGHTS: [f64; 2] = [0.0, 0.1];

/// A state that costs this many times as much as some other is not the answer, whichever samples
/// the two use.
const MAX_COST_RATIO: f64 = 10.0;

/// A state is worth refining if this fraction of the samples is within so many noise levels and
/// pixels.
const PROMISING_FRACTION: f64 = 0.8;
const PROMISING_LEVELS: f64 = 3.0;

/// A pass has failed if it leaves the median sample further off than this fraction of its scale.
const STUCK: f64 = 0.3;

/// A fit is worth repairing with this fraction of inliers, and a bias below this fraction of the
/// noise.
const REPAIRABLE_INLIERS: f64 = 0.75;
const REPAIRABLE_BIAS: f64 = 0.5;

/// Enough clustered outliers to move the contour, and a tolerance fine enough to notice what so few
/// gain.
const REPAIR_SAMPLES: usize = 30;
const REPAIR_TOLERANCE: f64 = 0.005;

/// The first fine pass must reach as far as the last coarse one may be off.
const MIN_FINE_SCALE: f64 = 0.5 * PIXEL;

/// The scale shrinks at most so often, and only to less than this fraction of itself.
const SHRINKINGS: usize = 4;
const WORTH_SHRINKING: f64 = 0.3;

/// The true map turns up about as soon as a wrong one that fits, so the search goes on only for
/// this multiple of the effort so far, and this much times (d − 1)⁵.
const FURTHER_FACTOR: u64 = 3;
const FURTHER_EFFORT: u64 = 14;

/// Enough to hold one that differs from the best, which is found again and again.
const MAX_RIVALS: usize = 8;

/// With a smaller predicted error, no profile of the cost has been seen to reach a distant map.
const LOOSE: f64 = 0.012;

/// The search for the rival of a loose map takes as long as that for the map, and this much longer.
const RIVAL_EFFORT: u64 = 150;

/// The best map is moved along the profile of the cost at most so often.
const DESCENTS: usize = 3;

pub struct Fitter<'a, 'b> {
    data: &'a PreparedSamples,
    noise: Noise,
    degree: usize,
    /// A few samples, with normals if there are any, for the first passes.
    coarse: Buffer<OrientedPoint>,
    /// The quality at which to stop, if any.
    goal: Option<Quality>,
    /// Whether the cusps of a quadratic map have been tried at a piece that it missed.
    has_moved_cusps: bool,
    /// The least cost of any state of the search.
    least_cost: f64,
    /// Whether a start led straight to a map. One that had to be searched for deserves less trust.
    pub follows_start: bool,
    pub best: Option<ValidatedMap>,
    /// The other maps that were accepted, best first.
    pub rivals: Buffer<ValidatedMap>,
    pub control: &'a mut Control<'b>,
}

impl<'a, 'b> Fitter<'a, 'b> {
    pub fn new(
        data: &'a PreparedSamples,
        noise: Noise,
        degree: usize,
        control: &'a mut Control<'b>,
    ) -> Result<Self> {
        let count = COARSE_SAMPLES * degree;
        let coarse = match data.noise {
            Some(_) => {
                Buffer::collect(spread(data.chained.len(), count).map(|i| data.chained[i].target))?
            }
            None => {
                Buffer::collect(spread(data.working.len(), 2 * count).map(|i| data.working[i]))?
            }
        };
        Ok(Self {
            data,
            noise,
            degree,
            coarse,
            goal: Some(Quality::Complete),
            has_moved_cusps: false,
            least_cost: f64::INFINITY,
            follows_start: false,
            best: None,
            rivals: Buffer::new(),
            control,
        })
    }

    fn finished(&self) -> bool {
        let reached = |(best, goal): (&ValidatedMap, Quality)| best.quality >= goal;
        self.best.as_ref().zip(self.goal).is_some_and(reached) || self.control.work().is_exhausted()
    }

    /// Follows a map that is near the answer.
    pub fn track(&mut self, start: &MapEvaluator) -> Result<()> {
        // Part of the contour may be hidden for many frames, which should not slow each of them.
        (self.follows_start, self.goal) = (true, Some(Quality::Clean));
        self.refine_and_rank(start.try_clone()?, &[Pass::FAR, Pass::NEAR])?;
        if self.finished() {
            return Ok(());
        }
        if self.best.as_ref().is_none_or(|best| best.quality == Quality::Rejected) {
            (self.follows_start, self.goal) = (false, Some(Quality::Complete));
        }
        let arc_length = ArcLengthSamples::new(&self.data.chained, self.degree)?;
        let search = BasinHopping::new(&arc_length, TRACKING_CORRESPONDENCES * self.degree, 0.5)?;
        let state =
            search.is_usable().then(|| search.start_from(start, self.control)).transpose()?;
        if let Some(state) = &state {
            self.refine_and_rank(search.map_of(state)?, &[Pass::NEAR])?;
        }
        for passes in [&[Pass::NEAR][..], &[Pass::VERY_FAR, Pass::FAR, Pass::NEAR]] {
            if !self.finished() {
                self.refine_and_rank(start.try_clone()?, passes)?;
            }
        }
        self.goal = Some(Quality::Acceptable);
        state.map_or(Ok(()), |state| self.hop_from(&search, state, usize::MAX))
    }

    /// Finds a map of degree 2 or 3 from nothing.
    pub fn find(&mut self) -> Result<()> {
        if self.degree == 2 {
            for contact in CONTACT_WEIGHTS {
                for map in dual_cubic::from_tangents(&self.data.chained, contact)? {
                    self.refine_and_rank(map, &[Pass::FAR, Pass::NEAR])?;
                    if self.finished() {
                        return Ok(());
                    }
                }
            }
        }
        let arc_length = ArcLengthSamples::new(&self.data.chained, self.degree)?;
        self.search(&arc_length)?;
        // A poorly determined map often has a rival, which a little more search turns up.
        if self.degree > 2 && self.is_loose()? {
            self.goal = None;
            self.control.work().end_within(self.control.work().effort() + RIVAL_EFFORT);
            self.search(&arc_length)?;
        }
        Ok(())
    }

    /// Whether the best map is accepted, but so poorly determined that a distant one may fit as
    /// well.
    fn is_loose(&self) -> Result<bool> {
        let Some(best) = self.best.as_ref().filter(|best| best.quality > Quality::Rejected) else {
            return Ok(false);
        };
        Ok(Uncertainty::new(best, self.data).predicted_error(&best.matched)? >= LOOSE)
    }

    /// Starts afresh and hops, again and again.
    fn search(&mut self, arc_length: &ArcLengthSamples) -> Result<()> {
        while !self.finished() {
            let search = BasinHopping::new(
                arc_length,
                SEARCH_CORRESPONDENCES,
                self.control.random().unit(),
            )?;
            if !search.is_usable() {
                break;
            }
            let state = search.start(self.control)?;
            self.refine_if_promising(&search, &state)?;
            self.hop_from(&search, state, PATIENCE)?;
        }
        Ok(())
    }

    /// Moves a poorly determined map to the minimum of the profile of the cost. Tells whether that
    /// profile is flat.
    pub fn minimise_along_profile(&mut self) -> Result<bool> {
        let mut is_flat = false;
        for _ in 0..DESCENTS {
            let is_loose = self.is_loose()?;
            let Some(best) = self.best.as_ref().filter(|_| is_loose) else { return Ok(false) };
            let profile =
                Uncertainty::new(best, self.data).profile(&best.matched.map, self.control)?;
            is_flat = profile.is_flat;
            let Some(better) = profile.better else { break };
            let new = self.refine_and_validate(better)?;
            self.record(new)?;
        }
        Ok(is_flat)
    }

    fn hop_from(
        &mut self,
        search: &BasinHopping<'_>,
        mut current: State,
        patience: usize,
    ) -> Result<()> {
        let (mut idle, mut examined) = (0, current.cost);
        while idle <= patience && !self.finished() {
            let next = search.hop(&current, self.control)?;
            idle = if next.cost < GAIN * current.cost { 0 } else { idle + 1 };
            if next.cost < GAIN * examined {
                examined = next.cost;
                self.refine_if_promising(search, &next)?;
            }
            if next.cost < TOLERATED_LOSS * current.cost {
                current = next;
            }
        }
        Ok(())
    }

    /// Refines the map of a state if its contour is near most samples.
    fn refine_if_promising(&mut self, search: &BasinHopping<'_>, state: &State) -> Result<()> {
        self.least_cost = self.least_cost.min(state.cost);
        if state.cost > MAX_COST_RATIO * self.least_cost {
            return Ok(());
        }
        let matched =
            MatchedMap::new(search.map_of(state)?, &self.coarse, &Pass::NEAR, self.control)?;
        let near = sqrt(quantile(matched.squared_distances(&self.coarse), PROMISING_FRACTION)?);
        if near < PROMISING_LEVELS * (PIXEL + self.noise.level()) || self.best.is_none() {
            self.refine_and_rank(matched.map, &[Pass::NEAR])?;
        }
        Ok(())
    }

    /// Refines a map through the given passes and then against all samples, and keeps the best.
    fn refine_and_rank(&mut self, mut map: MapEvaluator, passes: &[Pass]) -> Result<()> {
        let level = self.noise.level();
        for pass in passes {
            let pass = Pass { scale: pass.scale.max(INLIER_LEVELS * level), ..*pass };
            let matched = refine(map, &self.coarse, &pass, self.control)?;
            let typical = sqrt(quantile(matched.squared_distances(&self.coarse), 0.5)?);
            if typical > STUCK * pass.scale + level && self.best.is_some() {
                return Ok(());
            }
            map = matched.map.balanced()?;
            // The fine pass reaches every inlier.
            if matched
                .squared_distances(&self.coarse)
                .all(|squared| sqrt(squared) < INLIER_LEVELS * level)
            {
                break;
            }
        }
        let new = self.refine_and_validate(map)?;
        if !new.clustered_outliers.is_empty()
            && new.inlier_fraction > REPAIRABLE_INLIERS
            && new.bias < (REPAIRABLE_BIAS * new.level).max(self.data.bias)
        {
            let mut starts = Buffer::new();
            starts.push(new.matched.map.try_clone()?)?;
            if self.degree == 2 && !core::mem::replace(&mut self.has_moved_cusps, true) {
                let middle = |axis: usize| {
                    median(
                        new.clustered_outliers.iter().map(|&i| self.data.working[i].position[axis]),
                    )
                };
                starts.extend(dual_cubic::with_cusps_at(
                    &self.data.chained,
                    [middle(0)?, middle(1)?].into(),
                )?)?;
            }
            for start in starts {
                let repaired = self.repair(start, &new.clustered_outliers)?;
                self.record(repaired)?;
            }
        }
        self.record(new)
    }

    /// Moves the contour to a small feature that it has missed, and that the first passes may not
    /// have seen. The samples there are added, under a loss of large scale.
    fn repair(
        &mut self,
        mut map: MapEvaluator,
        clustered_outliers: &[usize],
    ) -> Result<ValidatedMap> {
        let mut targets = self.coarse.try_clone()?;
        targets.extend(
            spread(clustered_outliers.len(), REPAIR_SAMPLES)
                .map(|i| self.data.working[clustered_outliers[i]]),
        )?;

        for pass in [Pass::FAR, Pass::NEAR] {
            map = refine(
                map,
                &targets,
                &Pass { tolerance: REPAIR_TOLERANCE, is_thorough: true, ..pass },
                self.control,
            )?
            .map;
        }
        self.refine_and_validate(map)
    }

    /// Refines a map against all samples, and validates it.
    fn refine_and_validate(&mut self, map: MapEvaluator) -> Result<ValidatedMap> {
        let (targets, level) = (&self.data.working, self.noise.level());
        let mut scale = (INLIER_LEVELS * level).max(MIN_FINE_SCALE);
        let mut matched = refine(map, targets, &Pass::fine(scale), self.control)?;
        // Clean samples are followed down to their own precision.
        for _ in 0..SHRINKINGS {
            let residual = matched.deviation(targets)?;
            if INLIER_LEVELS * residual.max(MIN_NOISE) > WORTH_SHRINKING * scale {
                break;
            }
            scale = INLIER_LEVELS * residual.max(MIN_NOISE);
            matched = refine(matched.map, targets, &Pass::fine(scale), self.control)?;
        }
        ValidatedMap::new(matched, self.data, self.noise, self.control)
    }

    fn record(&mut self, new: ValidatedMap) -> Result<()> {
        if new.quality > Quality::Rejected {
            self.control.work().end_within(
                FURTHER_FACTOR * self.control.work().effort()
                    + FURTHER_EFFORT * (self.degree as u64 - 1).pow(5),
            );
        }
        let rank = |a: &ValidatedMap| (a.quality == Quality::Rejected, a.score);
        let loser = match self.best.as_ref().is_none_or(|best| rank(&new) < rank(best)) {
            true => self.best.replace(new),
            false => Some(new),
        };
        if let Some(rival) = loser.filter(|loser| loser.quality > Quality::Rejected) {
            self.rivals
                .insert(self.rivals.partition_point(|other| other.score < rival.score), rival)?;
            self.rivals.truncate(MAX_RIVALS);
        }
        Ok(())
    }
}
