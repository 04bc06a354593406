//! Scores a map by the edges that it explains and those that it lacks.

use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::fit::opaque::contour::ContourSample;
use crate::vision::fit::opaque::matching::{Match, Scene};
use crate::vision::fit::opaque::prior::Prior;
use crate::vision::numeric::{TINY, argmin, mean, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;

/// The spacing of the samples, in pixels.
pub const STEP: f64 = 4.0;

/// An edge this near a curve supports it: four times the error of rounding to pixels.
pub const REACH: f64 = 1.2;

/// Scores are in pixels of edge that a map explains, weighted by confidence. These are the
/// penalties for a pixel of outline with no edge, and for each unit of squared Mahalanobis distance
/// from the prior.
const UNSUPPORTED_OUTLINE: f64 = 0.4;
const PRIOR_WEIGHT: f64 = 1.0;

/// What a pixel of edge within the outline is worth. Creases and shadows are found there too.
const INTERIOR_WEIGHT: f64 = 0.8;

/// A run that follows the outline for this long is the object's own. Each pixel of it that then
/// leaves all curves, up to so many, costs this much.
const OWN_RUN: f64 = 15.0;
const LONGEST_DEPARTURE: f64 = 40.0;
const DEPARTURE: f64 = 0.25;

/// What a pixel of outline is worth at which clutter stops, whether it has an edge or not.
const OCCLUSION: f64 = 1.0;

/// Maps are compared at one sample in so many.
pub const PROBE_EVERY: usize = 5;

/// A map with its evidence.
pub struct Candidate {
    pub map: MapEvaluator,
    pub samples: Buffer<(ContourSample, Option<Match>)>,
    /// More is better.
    pub score: f64,
    /// The length of the outline.
    pub outline: f64,
    /// The fraction of the outline that has an edge, and the same with each edge weighted by its
    /// confidence.
    pub support: f64,
    pub weighted_support: f64,
    /// The length of edge that leaves the outline.
    pub departures: f64,
    /// The RMS offset of the edges on the outline.
    pub misfit: f64,
    /// The squared Mahalanobis distance from the prior.
    pub mahalanobis_squared: f64,
}

impl Candidate {
    pub fn new(map: MapEvaluator, prior: &Prior, scene: &mut Scene<'_, '_>) -> Result<Self> {
        let edgels = scene.edgels;
        let contour = scene.sample_contour(&map, STEP)?;
        let samples = Buffer::collect(
            contour.iter().map(|sample| (*sample, Match::find(sample, edgels, REACH))),
        )?;
        let closeness = |found: &Match| 1.0 - square(found.offset / REACH);

        // Each edgel counts once, however many curves pass it, and for the outline if it can.
        let mut explained = Buffer::filled(edgels.all.len(), false)?;
        let mut on_outline = Buffer::filled(edgels.runs.len(), 0.0)?;
        let mut gain = 0.0;
        for outline in [true, false] {
            for (sample, found) in
                samples.iter().filter(|(sample, _)| sample.is_outline() == outline)
            {
                let Some(found) = found else { continue };
                let run = edgels.all[found.number].run;
                let (range, half) = (&edgels.runs[run], STEP as usize - 1);
                let near = found.number.saturating_sub(half).max(range.start)
                    ..range.end.min(found.number + half + 1);
                let fresh = near.filter(|&i| !core::mem::replace(&mut explained[i], true));
                let length = fresh.map(|i| edgels.all[i].length).sum::<f64>();
                gain += length
                    * closeness(found)
                    * found.confidence
                    * if outline { 1.0 } else { INTERIOR_WEIGHT };
                on_outline[run] += if outline { sample.length } else { 0.0 };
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

        let outer = samples.iter().filter(|(sample, _)| sample.is_outline());
        let outline: f64 = outer.clone().map(|(sample, _)| sample.length).sum();
        let total = |value: &dyn Fn(&Match) -> f64| {
            outer
                .clone()
                .filter_map(|(sample, found)| Some(sample.length * value(found.as_ref()?)))
                .sum::<f64>()
        };
        let occlusion: f64 = outer
            .clone()
            .map(|(sample, _)| sample.length * edgels.occlusion(sample.image, sample.normal))
            .sum();
        let mahalanobis_squared = prior.mahalanobis_squared(&map)?;
        let penalty = UNSUPPORTED_OUTLINE * (outline - total(&closeness))
            + DEPARTURE * departures
            + PRIOR_WEIGHT * mahalanobis_squared;
        Ok(Self {
            score: if outline > 0.0 {
                gain + OCCLUSION * occlusion - penalty
            } else {
                f64::NEG_INFINITY
            },
            support: total(&|_| 1.0) / (outline + TINY),
            weighted_support: total(&|found| found.confidence) / (outline + TINY),
            misfit: sqrt(total(&|found| square(found.offset)) / (total(&|_| 1.0) + TINY)),
            map,
            samples,
            outline,
            departures,
            mahalanobis_squared,
        })
    }

    /// The RMS distance between the curves of two maps, fold from fold and side from side.
    pub fn distance(&self, other: &Self) -> f64 {
        sqrt(self.squared_distance_to(other).max(other.squared_distance_to(self)))
    }

    fn squared_distance_to(&self, other: &Self) -> f64 {
        mean(self.samples.iter().step_by(PROBE_EVERY).map(|(sample, _)| {
            let alike = other
                .samples
                .iter()
                .filter(|(rival, _)| rival.side.is_some() == sample.side.is_some());
            let gaps = alike.map(|(rival, _)| ((rival.image - sample.image).norm_squared(), rival));
            argmin(gaps).map_or(square(self.outline), |(squared, rival)| {
                square(rival.normal.dot(rival.image - sample.image)).max(squared - square(STEP))
            })
        }))
    }
}
