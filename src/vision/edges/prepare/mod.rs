//! From raw edge points to what fitting needs: coordinates of order one, a bounded working set,
//! and smooth chains with tangents that give a first estimate of the noise.

mod chain;
mod cluster;
mod parabola;
mod smooth;

pub(crate) use smooth::ChainPoint;

use super::normalization::{Normalization, PIXEL};
use super::quantization::Quantization;
use super::samples::Sample;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{TINY, Vec2, median, robust_deviation, sort_by, spread, sqrt};

/// The most points that are chained. More add nothing to the shape.
const MAX_CONSIDERED: usize = 8000;

/// The most points that a map is refined against.
const MAX_WORKING: usize = 2000;

/// Chained points keep twenty binary digits, since a shift of the samples changes their last ones.
const POSITION_STEPS: f64 = 1_048_576.0;

/// Points are grouped within this radius, and whole pixels within at least so many pixels.
const GROUP_RADIUS: f64 = 7.0 * PIXEL;
const PIXEL_GROUP_RADIUS: f64 = 3.0;

/// Points are grouped if there are more than so many, in order or not, or so many to a group.
const MAX_ORDERED: usize = 1200;
const MAX_UNORDERED: usize = 600;
const WORTHWHILE_GROUP: usize = 3;

/// A point with more leverage on its parabola than this tells nothing of the noise.
const MAX_LEVERAGE: f64 = 0.7;

/// Points follow curves if this fraction is chained, with less noise than this and half a group.
const MIN_CHAINED: f64 = 0.25;
const MAX_NOISE: f64 = 6.0 * PIXEL;

/// Errors this small may be shared by neighbours, whatever made them: smoothing, say.
const TINY_BIAS: f64 = 0.02 * PIXEL;

/// A point in normalized coordinates, with a unit normal or a zero one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OrientedPoint {
    pub position: Vec2,
    pub normal: Vec2,
}

/// Indices of points in their order along the contour.
type Chain = Buffer<usize>;

pub(crate) struct PreparedSamples {
    pub normalization: Normalization,
    /// Distinct samples, spread over all of them.
    pub working: Buffer<OrientedPoint>,
    /// Smooth chains, one after another.
    pub chained: Buffer<ChainPoint>,
    /// The noise that the chains show, if most samples lie along any.
    pub noise: Option<f64>,
    /// The usual distance between neighbours in a chain.
    pub spacing: f64,
    /// The RMS error that neighbours may share, and how far they may stray at a cusp.
    pub bias: f64,
    pub blur: f64,
}

impl PreparedSamples {
    pub fn new(samples: &[Sample], quantization: Quantization) -> Result<Self> {
        let points = distinct(samples)?;
        let normalization = Normalization::around(&points)?;
        let target = |sample: &Sample| OrientedPoint {
            position: normalization.normalize(sample.position),
            normal: Vec2::from(sample.normal).unit(),
        };
        let working =
            Buffer::collect(spread(points.len(), MAX_WORKING).map(|i| target(&points[i])))?;

        let round = |x: f64| libm::rint(x * POSITION_STEPS) / POSITION_STEPS;
        let rounded = Buffer::collect(points.iter().map(target).map(|target| OrientedPoint {
            position: target.position.0.map(round).into(),
            ..target
        }))?;
        let radius = GROUP_RADIUS.max(if quantization == Quantization::Whole {
            PIXEL_GROUP_RADIUS / normalization.scale
        } else {
            0.0
        });
        let in_order = chain::in_given_order(&rounded, |i| points[i].piece)?;
        let mut clusters = cluster::Clusters::new(&rounded, radius)?;
        let crowded = rounded.len() > if in_order.is_some() { MAX_ORDERED } else { MAX_UNORDERED };
        if !crowded && rounded.len() < WORTHWHILE_GROUP * clusters.centres.len() {
            clusters = cluster::Clusters::singletons(&rounded)?;
        }
        let nodes = &clusters.centres;
        let chains = match in_order.filter(|_| nodes.len() == rounded.len()) {
            Some(chains) => chains,
            None => chain::by_continuation(nodes)?,
        };
        let steps = chains.iter().flat_map(|chain| chain.windows(2));
        let spacing =
            median(steps.map(|pair| (nodes[pair[0]].position - nodes[pair[1]].position).norm()))?;
        let (chained, parabolas) =
            smooth::smooth(nodes, &chain::join(nodes, chains, spacing)?, spacing)?;

        let errors = rounded.iter().zip(&clusters.membership).filter_map(|(sample, &cluster)| {
            let parabola = parabolas.get(cluster)?.as_ref()?;
            let leverage = parabola.leverage / clusters.sizes[cluster] as f64;
            (leverage < MAX_LEVERAGE)
                .then(|| parabola.distance(sample.position) / sqrt(1.0 - leverage + TINY))
        });
        let errors = Buffer::collect(errors)?;
        let noise = robust_deviation(&errors)?;
        let curve_like = errors.len() as f64 >= MIN_CHAINED * rounded.len() as f64
            && noise < MAX_NOISE + 0.5 * radius;
        Ok(Self {
            normalization,
            working,
            chained,
            noise: curve_like.then_some(noise),
            spacing,
            bias: (quantization.bias() / normalization.scale).max(TINY_BIAS),
            blur: quantization.blur() / normalization.scale,
        })
    }
}

/// The first occurrence of each position, in the given order, thinned if there are very many.
fn distinct(points: &[Sample]) -> Fallible<Buffer<Sample>> {
    // Adding zero makes −0 and 0 one number.
    let position = |i: usize| Vec2::from(points[i].position) + Vec2::ZERO;
    let mut order = Buffer::collect(0..points.len())?;
    sort_by(&mut order, |&i| position(i)[0])?;
    let mut is_first = Buffer::filled(points.len(), true)?;
    for column in order.chunk_by_mut(|&i, &j| position(i)[0] == position(j)[0]) {
        if column.len() > 1 {
            sort_by(column, |&i| position(i)[1])?;
            column
                .windows(2)
                .for_each(|pair| is_first[pair[1]] = position(pair[0]) != position(pair[1]));
        }
    }
    let kept = Buffer::collect((0..points.len()).filter(|&i| is_first[i]))?;
    Buffer::collect(spread(kept.len(), MAX_CONSIDERED).map(|k| points[kept[k]]))
}
