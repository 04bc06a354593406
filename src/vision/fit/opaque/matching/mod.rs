//! Matches samples of the curves of a map to edgels: each to its nearest here, and all together
//! in [`beam_search`].

pub mod beam_search;

use super::contour::{ContourSample, sample_contour};
use super::prior::is_bounded;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::edges::edgels::{Edgel, Edgels};
use crate::vision::real_map::evaluator::MapEvaluator;

/// One step of effort handles one sample for this many coefficients.
const COEFFICIENTS_PER_STEP: usize = 40;

/// The edges of a picture, and what kind of surface is sought among them.
pub struct Scene<'a, 'b> {
    pub edgels: &'a Edgels,
    pub is_patch: bool,
    pub control: &'a mut Control<'b>,
}

impl Scene<'_, '_> {
    pub fn sample_contour(
        &mut self,
        map: &MapEvaluator,
        step: f64,
    ) -> Result<Buffer<ContourSample>> {
        if !is_bounded(map, self.is_patch) {
            return Ok(Buffer::new());
        }
        let samples = sample_contour(map, self.is_patch, step)?;
        self.add_steps(map, samples.len())?;
        Ok(samples)
    }

    pub fn add_steps(&mut self, map: &MapEvaluator, samples: usize) -> Result<()> {
        self.control.add_steps(Stage::Refinement, 1 + samples * map.size() / COEFFICIENTS_PER_STEP)
    }
}

/// The edgel that a sample has found.
#[derive(Clone, Copy)]
pub struct Match {
    pub number: usize,
    /// Along the sample's normal.
    pub offset: f64,
    pub confidence: f64,
    /// Its weight in a fit.
    pub edge_weight: f64,
}

impl Match {
    #[inline]
    pub fn find(sample: &ContourSample, edgels: &Edgels, reach: f64) -> Option<Self> {
        let (number, offset) = sample
            .is_resolvable()
            .then(|| edgels.nearest(sample.image, sample.normal, reach))??;
        let edgel = &edgels.all[number];
        let confidence = confidence(sample, edgel);
        (offset.abs() < reach).then_some(Self {
            number,
            offset,
            confidence,
            edge_weight: confidence * edgel.end_weight,
        })
    }
}

#[inline]
pub fn confidence(sample: &ContourSample, edgel: &Edgel) -> f64 {
    if sample.is_outline() {
        edgel.confidence_as_outline(sample.normal)
    } else {
        edgel.confidence_as_interior()
    }
}
