//! Keeps the best distinct maps of a search, and counts how often the best is found again.

use super::score::{Candidate, PROBE_EVERY};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::fit::opaque::contour::ContourSample;
use crate::vision::numeric::{mean, square};
use crate::vision::real_map::evaluator::MapEvaluator;

/// Maps whose curves are this near, in pixels, are one.
const ALIKE: f64 = 1.0;
/// More are of no use as starts or as rivals.
const RANKED: usize = 6;

/// The best maps so far, best first, no two of them alike.
#[derive(Default)]
pub struct Ranking {
    pub candidates: Buffer<Candidate>,
    /// How often the best has been found again.
    pub confirmations: usize,
}

impl Ranking {
    pub fn best(&self) -> Option<&Candidate> {
        self.candidates.first()
    }

    /// Whether a map, in the source coordinates of those ranked, is already among them.
    pub fn recognises(&mut self, map: &MapEvaluator) -> Fallible<bool> {
        for (place, old) in self.candidates.iter().enumerate() {
            let probes = Buffer::collect(
                old.samples.iter().step_by(PROBE_EVERY).map(|(sample, _)| *sample),
            )?;
            let moves =
                probes.iter().zip(ContourSample::moved_to(&probes, map)?).map(|(sample, moved)| {
                    moved.map_or(f64::INFINITY, |moved| {
                        sample.normal.dot(moved.image - sample.image)
                    })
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
        let duplicate = self.candidates.iter().position(|old| old.distance(&new) < ALIKE);
        match duplicate {
            Some(0) => self.confirmations += 1,
            _ if place == 0 => self.confirmations = 0,
            _ => {}
        }
        if duplicate.is_none_or(|duplicate| duplicate >= place) {
            self.candidates.insert(place, new)?;
            if let Some(duplicate) = duplicate {
                self.candidates.remove(duplicate + 1);
            }
            self.candidates.truncate(RANKED);
        }
        Ok(())
    }
}
