//! What the edges say for and against a map.

use super::prior::Prior;
use super::refine::{Match, Scene};
use super::sketch::Mark;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{TINY, argmin, mean, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;

/// The spacing of the marks, in pixels.
pub const STEP: f64 = 4.0;

/// An edge this near a curve supports it: four times the error of rounding to pixels.
pub const REACH: f64 = 1.2;

/// Scores are in pixels of trusted edge that a map explains. These are what it pays for a pixel
/// of outline with no edge, and for a squared standard deviation from the prior.
const BARE_OUTLINE: f64 = 0.4;
const SURPRISE: f64 = 1.0;

/// What a pixel of edge within the outline is worth. Creases and shadows are found there too.
const WITHIN: f64 = 0.8;

/// A run that follows the outline for this long is the object's own. Each pixel of it that then
/// leaves all curves, up to so many, costs this much.
const OWN_RUN: f64 = 15.0;
const LONGEST_DEPARTURE: f64 = 40.0;
const DEPARTURE: f64 = 0.25;

/// What a pixel of outline is worth at which clutter stops, whether it has an edge or not.
const OCCLUSION: f64 = 1.0;

/// Maps are compared at one mark in so many.
const PROBE_EVERY: usize = 5;

/// A map with its evidence.
pub struct Candidate {
    pub model: MapEvaluator,
    pub marks: Buffer<(Mark, Option<Match>)>,
    /// More is better.
    pub score: f64,
    /// The length of the outline.
    pub outline: f64,
    /// The share of the outline that has an edge, and the same with each edge weighted by its trust.
    pub support: f64,
    pub trusted: f64,
    /// The length of edge that leaves the outline.
    pub departures: f64,
    /// The RMS offset of the edges on the outline.
    pub misfit: f64,
    /// The squared distance from the prior, in standard deviations.
    pub surprise: f64,
}

impl Candidate {
    pub fn new(model: MapEvaluator, prior: &Prior, scene: &mut Scene<'_, '_>) -> Result<Self> {
        let edgels = scene.edgels;
        let sketch = scene.sketch(&model, STEP)?;
        let marks =
            Buffer::collect(sketch.iter().map(|mark| (*mark, Match::find(mark, edgels, REACH))))?;
        let closeness = |found: &Match| 1.0 - square(found.offset / REACH);

        // Each edgel counts once, however many curves pass it, and for the outline if it can.
        let mut explained = Buffer::filled(edgels.all.len(), false)?;
        let mut on_outline = Buffer::filled(edgels.runs.len(), 0.0)?;
        let mut gain = 0.0;
        for outline in [true, false] {
            for (mark, found) in marks.iter().filter(|(mark, _)| mark.is_outline() == outline) {
                let Some(found) = found else { continue };
                let run = edgels.all[found.number].run;
                let (range, half) = (&edgels.runs[run], STEP as usize - 1);
                let near = found.number.saturating_sub(half).max(range.start)
                    ..range.end.min(found.number + half + 1);
                let fresh = near.filter(|&i| !core::mem::replace(&mut explained[i], true));
                let length = fresh.map(|i| edgels.all[i].length).sum::<f64>();
                gain +=
                    length * closeness(found) * found.trust * if outline { 1.0 } else { WITHIN };
                on_outline[run] += if outline { mark.length } else { 0.0 };
            }
        }
        let own = edgels.runs.iter().zip(&on_outline).filter(|(_, length)| **length >= OWN_RUN);
        let departures: f64 = own
            .map(|(run, _)| {
                let stretches = explained[run.clone()].split(|&explained| explained);
                stretches
                    .map(|stretch| (stretch.len() as f64 - STEP).clamp(0.0, LONGEST_DEPARTURE))
                    .sum::<f64>()
            })
            .sum();

        let outer = marks.iter().filter(|(mark, _)| mark.is_outline());
        let outline: f64 = outer.clone().map(|(mark, _)| mark.length).sum();
        let total = |value: &dyn Fn(&Match) -> f64| {
            outer
                .clone()
                .filter_map(|(mark, found)| Some(mark.length * value(found.as_ref()?)))
                .sum::<f64>()
        };
        let occlusion: f64 = outer
            .clone()
            .map(|(mark, _)| mark.length * edgels.occlusion(mark.image, mark.normal))
            .sum();
        let surprise = prior.cost(&model)?;
        let against = BARE_OUTLINE * (outline - total(&closeness))
            + DEPARTURE * departures
            + SURPRISE * surprise;
        Ok(Self {
            score: if outline > 0.0 {
                gain + OCCLUSION * occlusion - against
            } else {
                f64::NEG_INFINITY
            },
            support: total(&|_| 1.0) / (outline + TINY),
            trusted: total(&|found| found.trust) / (outline + TINY),
            misfit: sqrt(total(&|found| square(found.offset)) / (total(&|_| 1.0) + TINY)),
            model,
            marks,
            outline,
            departures,
            surprise,
        })
    }

    /// The RMS distance between the curves of two maps, fold from fold and side from side.
    pub fn distance(&self, other: &Self) -> f64 {
        sqrt(self.squared_distance_to(other).max(other.squared_distance_to(self)))
    }

    fn squared_distance_to(&self, other: &Self) -> f64 {
        mean(self.marks.iter().step_by(PROBE_EVERY).map(|(mark, _)| {
            let alike =
                other.marks.iter().filter(|(rival, _)| rival.side.is_some() == mark.side.is_some());
            let gaps = alike.map(|(rival, _)| ((rival.image - mark.image).norm_squared(), rival));
            argmin(gaps).map_or(square(self.outline), |(squared, rival)| {
                square(rival.normal.dot(rival.image - mark.image)).max(squared - square(STEP))
            })
        }))
    }
}

/// The best maps so far, best first, no two of them alike.
#[derive(Default)]
pub struct Ranking {
    pub candidates: Buffer<Candidate>,
    /// How often the best has been found again.
    pub confirmations: usize,
}

/// Maps whose curves are this near, in pixels, are one.
const ALIKE: f64 = 1.0;

/// No more are needed to hop from and to doubt by.
const RANKED: usize = 6;

impl Ranking {
    pub fn best(&self) -> Option<&Candidate> {
        self.candidates.first()
    }

    /// Whether a model, in the source coordinates of those ranked, is already among them.
    pub fn recognises(&mut self, model: &MapEvaluator) -> Fallible<bool> {
        for (place, old) in self.candidates.iter().enumerate() {
            let probes =
                Buffer::collect(old.marks.iter().step_by(PROBE_EVERY).map(|(mark, _)| *mark))?;
            let moves = probes.iter().zip(Mark::under(&probes, model)?).map(|(mark, moved)| {
                moved.map_or(f64::INFINITY, |moved| mark.normal.dot(moved.image - mark.image))
            });
            if mean(moves.map(square)) < square(ALIKE) {
                self.confirmations += usize::from(place == 0);
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn add(&mut self, new: Candidate) -> Result<()> {
        let place = self.candidates.partition_point(|old| old.score >= new.score);
        if place >= RANKED || !new.score.is_finite() {
            return Ok(());
        }
        let twin = self.candidates.iter().position(|old| old.distance(&new) < ALIKE);
        match twin {
            Some(0) => self.confirmations += 1,
            _ if place == 0 => self.confirmations = 0,
            _ => {}
        }
        if twin.is_none_or(|twin| twin >= place) {
            self.candidates.insert(place, new)?;
            if let Some(twin) = twin {
                self.candidates.remove(twin + 1);
            }
            self.candidates.truncate(RANKED);
        }
        Ok(())
    }
}
