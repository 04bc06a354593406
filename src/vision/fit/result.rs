//! What a fit gives to its caller.

use super::options::FitOptions;
use super::warning::Warning;
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::edges::normalization::Normalization;
use crate::vision::numeric::Mat3;
use crate::vision::real_map::RealMap;
use crate::vision::real_map::evaluator::MapEvaluator;

/// Maps whose contour meets the samples to within their noise.
///
/// For an opaque surface the inliers are the samples within 1.2 pixels of its seen curves,
/// `coverage` is the fraction of its outline that has an edge, and `predicted_error` is relative to
/// the RMS radius of its image. A closed one of degree 2 has the two bounded maps, and a patch has
/// one.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fit {
    /// One map, or for degree 2 one or three that share the contour. When tracking, the first is
    /// the one that continues the start, in source coordinates close to the start's.
    pub maps: Buffer<RealMap>,
    /// For each sample in the order given, whether it lies within four noise levels of the contour.
    pub inliers: Buffer<bool>,
    /// The RMS distance of the inliers from the contour, in pixels.
    pub rms: f64,
    /// The noise level in pixels, as given or estimated.
    pub sigma: f64,
    /// The expected error of the coefficients relative to their length, in well-conditioned
    /// coordinates. It cannot know of a distant map that fits too.
    pub predicted_error: f64,
    /// The fraction of the contour, within the bounding box of the inliers, that has samples on it.
    pub coverage: f64,
    /// The work done, in the units of [`FitOptions::max_effort`].
    pub effort: u64,
    /// A warning that the samples do not determine the map: quite another one may fit as well.
    pub underdetermined: bool,
    /// Why, exactly when `underdetermined` is set.
    pub warning: Option<Warning>,
    /// For an opaque surface, the expected RMS error in pixels: of its whole fold, or of all points
    /// of a patch. Otherwise 0.
    pub predicted_pixels: f64,
    /// For an opaque surface, the parts of its fold and sides that are on its outline or have an
    /// edge, as polylines among the samples, with any lens distortion. Otherwise there are none.
    pub seen: Buffer<Buffer<[f64; 2]>>,
    /// The other parts, which are hidden or too faint to show.
    pub hidden: Buffer<Buffer<[f64; 2]>>,
}

/// The maps in pixels, the first in the source coordinates of the start if there is one.
pub(super) fn in_pixels(
    map: &MapEvaluator,
    siblings: &[MapEvaluator],
    normalization: &Normalization,
    options: &FitOptions<'_>,
) -> Result<Buffer<RealMap>> {
    let source = if options.start.is_some() { map.source().inverse() } else { Mat3::IDENTITY };
    let first = map.substituted(&source)?;
    Buffer::try_collect(
        [&first]
            .into_iter()
            .chain(siblings)
            .map(|map| RealMap::from_evaluator(map, &normalization.to_pixels())),
    )
}
