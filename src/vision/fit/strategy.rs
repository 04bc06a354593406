//! The order in which the methods are tried, and when to stop.

use super::assess::{Assessment, INLIER_LEVELS, MIN_NOISE, Noise, Verdict};
use super::course::Course;
use super::matched::{Matched, Pass};
use super::quadratic;
use super::refine::refine;
use super::search::{Search, State};
use super::valley::Valley;
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::edges::prepare::{Data, PIXEL, Target};
use crate::vision::numeric::{median, quantile, spread, sqrt};
use crate::vision::real_map::evaluator::MapEvaluator;

/// Hops without a gain after which the search starts afresh.
const PATIENCE: usize = 20;

/// A hop is a gain below this share of the cost, and is taken up to this multiple of it, so that
/// the search can cross a low ridge.
const GAIN: f64 = 0.9;
const TOLERATED_LOSS: f64 = 1.4;

/// For each degree, the samples of the first passes and the anchors of tracking.
const COARSE_SAMPLES: usize = 45;
const TRACKING_ANCHORS: usize = 40;

/// Few anchors search fastest, and these fill their registers. Other ones for each start leave no
/// feature unseen.
const SEARCH_ANCHORS: usize = 32;

/// The weights of the points of contact to try: tangents alone are best unless they are noisy.
const CONTACT_WEIGHTS: [f64; 2] = [0.0, 0.1];

/// A state that costs this many times as much as some other is not the answer, whichever anchors
/// the two have.
const WORTH_EXAMINING: f64 = 10.0;

/// A state is worth refining if this share of the samples is within so many noise levels and pixels.
const PROMISING_SHARE: f64 = 0.8;
const PROMISING_LEVELS: f64 = 3.0;

/// A pass has failed if it leaves the median sample further off than this share of its scale.
const STUCK: f64 = 0.3;

/// A fit is worth repairing with this share of inliers, and a bias below this share of the noise.
const REPAIRABLE_INLIERS: f64 = 0.75;
const REPAIRABLE_BIAS: f64 = 0.5;

/// Enough strays to pull, and a tolerance fine enough to notice what so few gain.
const REPAIR_SAMPLES: usize = 30;
const REPAIR_TOLERANCE: f64 = 0.005;

/// The first fine pass must reach as far as the last coarse one may be off.
const LEAST_FINE_SCALE: f64 = 0.5 * PIXEL;

/// The scale shrinks at most so often, and only to less than this share of itself.
const SHRINKINGS: usize = 4;
const WORTH_SHRINKING: f64 = 0.3;

/// The true map turns up about as soon as an impostor does, so the search goes on only for this
/// multiple of the effort so far, and this much times (d − 1)⁵.
const FURTHER_FACTOR: u64 = 3;
const FURTHER_EFFORT: u64 = 14;

/// Enough to hold one that differs from the best, which is found again and again.
const MOST_RIVALS: usize = 8;

/// With a smaller predicted error, no valley has been seen to reach a distant map.
const LOOSE: f64 = 0.012;

/// The search for the rival of a loose map takes as long as that for the map, and this much longer.
const RIVAL_EFFORT: u64 = 150;

/// The best map is moved along its valley at most so often.
const DESCENTS: usize = 3;

pub(super) struct Fitter<'a, 'b> {
    data: &'a Data,
    noise: Noise,
    degree: usize,
    /// A few samples, with normals if there are any, for the first passes.
    coarse: Buffer<Target>,
    /// The verdict at which to stop, if any.
    goal: Option<Verdict>,
    /// Whether the cusps of a quadratic map have been tried at a piece that it missed.
    has_moved_cusps: bool,
    /// The least cost of any state of the search.
    least_cost: f64,
    /// Whether a start led straight to a map. One that had to be searched for deserves less trust.
    pub follows_start: bool,
    pub best: Option<Assessment>,
    /// The other maps that were accepted, best first.
    pub rivals: Buffer<Assessment>,
    pub control: &'a mut Control<'b>,
}

impl<'a, 'b> Fitter<'a, 'b> {
    pub fn new(
        data: &'a Data,
        noise: Noise,
        degree: usize,
        control: &'a mut Control<'b>,
    ) -> Result<Self> {
        let count = COARSE_SAMPLES * degree;
        let coarse = match data.noise {
            Some(_) => {
                Buffer::collect(spread(data.guide.len(), count).map(|i| data.guide[i].target))?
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
            goal: Some(Verdict::Complete),
            has_moved_cusps: false,
            least_cost: f64::INFINITY,
            follows_start: false,
            best: None,
            rivals: Buffer::new(),
            control,
        })
    }

    fn finished(&self) -> bool {
        let reached = |(best, goal): (&Assessment, Verdict)| best.verdict >= goal;
        self.best.as_ref().zip(self.goal).is_some_and(reached) || self.control.work().is_exhausted()
    }

    /// Follows a map that is near the answer.
    pub fn track(&mut self, start: &MapEvaluator) -> Result<()> {
        // Part of the contour may be hidden for many frames, which should not slow each of them.
        (self.follows_start, self.goal) = (true, Some(Verdict::Clean));
        self.attempt(start.try_clone()?, &[Pass::FAR, Pass::NEAR])?;
        if self.finished() {
            return Ok(());
        }
        if self.best.as_ref().is_none_or(|best| best.verdict == Verdict::Rejected) {
            (self.follows_start, self.goal) = (false, Some(Verdict::Complete));
        }
        let course = Course::new(&self.data.guide, self.degree)?;
        let search = Search::new(&course, TRACKING_ANCHORS * self.degree, 0.5)?;
        let state =
            search.is_usable().then(|| search.start_from(start, self.control)).transpose()?;
        if let Some(state) = &state {
            self.attempt(search.model(state)?, &[Pass::NEAR])?;
        }
        for passes in [&[Pass::NEAR][..], &[Pass::VERY_FAR, Pass::FAR, Pass::NEAR]] {
            if !self.finished() {
                self.attempt(start.try_clone()?, passes)?;
            }
        }
        self.goal = Some(Verdict::Acceptable);
        state.map_or(Ok(()), |state| self.hop_from(&search, state, usize::MAX))
    }

    /// Finds a map of degree 2 or 3 from nothing.
    pub fn find(&mut self) -> Result<()> {
        if self.degree == 2 {
            for contact in CONTACT_WEIGHTS {
                for model in quadratic::from_tangents(&self.data.guide, contact)? {
                    self.attempt(model, &[Pass::FAR, Pass::NEAR])?;
                    if self.finished() {
                        return Ok(());
                    }
                }
            }
        }
        let course = Course::new(&self.data.guide, self.degree)?;
        self.search(&course)?;
        // A loosely held map often has a rival, which a little more search turns up.
        if self.degree > 2 && self.is_loose()? {
            self.goal = None;
            self.control.work().end_within(self.control.work().effort() + RIVAL_EFFORT);
            self.search(&course)?;
        }
        Ok(())
    }

    /// Whether the best map is accepted, but held so loosely that a distant one may fit as well.
    fn is_loose(&self) -> Result<bool> {
        let Some(best) = self.best.as_ref().filter(|best| best.verdict > Verdict::Rejected) else {
            return Ok(false);
        };
        Ok(Valley::new(best, self.data).predicted_error(&best.matched)? >= LOOSE)
    }

    /// Starts afresh and hops, again and again.
    fn search(&mut self, course: &Course) -> Result<()> {
        while !self.finished() {
            let search = Search::new(course, SEARCH_ANCHORS, self.control.random().unit())?;
            if !search.is_usable() {
                break;
            }
            let state = search.start(self.control)?;
            self.examine(&search, &state)?;
            self.hop_from(&search, state, PATIENCE)?;
        }
        Ok(())
    }

    /// Moves a loosely held map to the bottom of its valley. Tells whether that is long.
    pub fn descend(&mut self) -> Result<bool> {
        let mut is_long = false;
        for _ in 0..DESCENTS {
            let is_loose = self.is_loose()?;
            let Some(best) = self.best.as_ref().filter(|_| is_loose) else { return Ok(false) };
            let survey = Valley::new(best, self.data).survey(&best.matched.model, self.control)?;
            is_long = survey.is_long;
            let Some(better) = survey.better else { break };
            let new = self.finish(better)?;
            self.keep(new)?;
        }
        Ok(is_long)
    }

    fn hop_from(&mut self, search: &Search<'_>, mut current: State, patience: usize) -> Result<()> {
        let (mut idle, mut examined) = (0, current.cost);
        while idle <= patience && !self.finished() {
            let next = search.hop(&current, self.control)?;
            idle = if next.cost < GAIN * current.cost { 0 } else { idle + 1 };
            if next.cost < GAIN * examined {
                examined = next.cost;
                self.examine(search, &next)?;
            }
            if next.cost < TOLERATED_LOSS * current.cost {
                current = next;
            }
        }
        Ok(())
    }

    /// Refines the map of a state if its contour is near most samples.
    fn examine(&mut self, search: &Search<'_>, state: &State) -> Result<()> {
        self.least_cost = self.least_cost.min(state.cost);
        if state.cost > WORTH_EXAMINING * self.least_cost {
            return Ok(());
        }
        let matched = Matched::new(search.model(state)?, &self.coarse, &Pass::NEAR, self.control)?;
        let near = sqrt(quantile(matched.squared_distances(&self.coarse), PROMISING_SHARE)?);
        if near < PROMISING_LEVELS * (PIXEL + self.noise.level()) || self.best.is_none() {
            self.attempt(matched.model, &[Pass::NEAR])?;
        }
        Ok(())
    }

    /// Refines a map through the given passes and then against all samples, and keeps the best.
    fn attempt(&mut self, mut model: MapEvaluator, passes: &[Pass]) -> Result<()> {
        let level = self.noise.level();
        for pass in passes {
            let pass = Pass { scale: pass.scale.max(INLIER_LEVELS * level), ..*pass };
            let matched = refine(model, &self.coarse, &pass, self.control)?;
            let typical = sqrt(quantile(matched.squared_distances(&self.coarse), 0.5)?);
            if typical > STUCK * pass.scale + level && self.best.is_some() {
                return Ok(());
            }
            model = matched.model.balanced()?;
            // The fine pass reaches every inlier.
            if matched
                .squared_distances(&self.coarse)
                .all(|squared| sqrt(squared) < INLIER_LEVELS * level)
            {
                break;
            }
        }
        let new = self.finish(model)?;
        if !new.strays.is_empty()
            && new.inlier_share > REPAIRABLE_INLIERS
            && new.bias < (REPAIRABLE_BIAS * new.level).max(self.data.bias)
        {
            let mut starts = Buffer::new();
            starts.push(new.matched.model.try_clone()?)?;
            if self.degree == 2 && !core::mem::replace(&mut self.has_moved_cusps, true) {
                let middle = |axis: usize| {
                    median(new.strays.iter().map(|&i| self.data.working[i].position[axis]))
                };
                starts.extend(quadratic::with_cusps_at(
                    &self.data.guide,
                    [middle(0)?, middle(1)?].into(),
                )?)?;
            }
            for start in starts {
                let repaired = self.repair(start, &new.strays)?;
                self.keep(repaired)?;
            }
        }
        self.keep(new)
    }

    /// Draws the contour to a small feature that it has missed, and that the first passes may
    /// not have seen, by giving the samples there a long reach.
    fn repair(&mut self, mut model: MapEvaluator, strays: &[usize]) -> Result<Assessment> {
        let mut targets = self.coarse.try_clone()?;
        targets
            .extend(spread(strays.len(), REPAIR_SAMPLES).map(|i| self.data.working[strays[i]]))?;

        for pass in [Pass::FAR, Pass::NEAR] {
            model = refine(
                model,
                &targets,
                &Pass { tolerance: REPAIR_TOLERANCE, is_thorough: true, ..pass },
                self.control,
            )?
            .model;
        }
        self.finish(model)
    }

    /// Refines a map against all samples, and judges it.
    fn finish(&mut self, model: MapEvaluator) -> Result<Assessment> {
        let (targets, level) = (&self.data.working, self.noise.level());
        let mut scale = (INLIER_LEVELS * level).max(LEAST_FINE_SCALE);
        let mut matched = refine(model, targets, &Pass::fine(scale), self.control)?;
        // Clean samples are followed down to their own precision.
        for _ in 0..SHRINKINGS {
            let residual = matched.deviation(targets)?;
            if INLIER_LEVELS * residual.max(MIN_NOISE) > WORTH_SHRINKING * scale {
                break;
            }
            scale = INLIER_LEVELS * residual.max(MIN_NOISE);
            matched = refine(matched.model, targets, &Pass::fine(scale), self.control)?;
        }
        Assessment::new(matched, self.data, self.noise, self.control)
    }

    fn keep(&mut self, new: Assessment) -> Result<()> {
        if new.verdict > Verdict::Rejected {
            self.control.work().end_within(
                FURTHER_FACTOR * self.control.work().effort()
                    + FURTHER_EFFORT * (self.degree as u64 - 1).pow(5),
            );
        }
        let rank = |a: &Assessment| (a.verdict == Verdict::Rejected, a.score);
        let loser = match self.best.as_ref().is_none_or(|best| rank(&new) < rank(best)) {
            true => self.best.replace(new),
            false => Some(new),
        };
        if let Some(rival) = loser.filter(|loser| loser.verdict > Verdict::Rejected) {
            self.rivals
                .insert(self.rivals.partition_point(|other| other.score < rival.score), rival)?;
            self.rivals.truncate(MOST_RIVALS);
        }
        Ok(())
    }
}
