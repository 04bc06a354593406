//! From raw edge points to what fitting needs: coordinates of order one, a bounded working set,
//! and smooth chains with tangents that give a first estimate of the noise.

mod border;
mod chain;
mod cluster;
mod grain;
mod smooth;

pub(crate) use border::on_frame;
pub(crate) use grain::Quantization;
pub(crate) use smooth::GuidePoint;

use super::samples::Sample;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{
    Mat3, TINY, Vec2, median, quantile, robust_deviation, sort_by, spread, sqrt,
};

/// A nominal pixel: the samples are scaled as if they filled an image 1000 pixels wide.
pub(crate) const PIXEL: f64 = 0.002;

/// The most points that are chained. More add nothing to the shape.
const MAX_CONSIDERED: usize = 8000;

/// The most points that a map is refined against.
const MAX_WORKING: usize = 2000;

/// The frame ignores this share of the points on each side, which may be outliers.
const TRIMMED: f64 = 0.1;

/// The half-width of a typical contour, as a share of its trimmed width.
const HALF_WIDTH: f64 = 0.71;

/// Keeps the frame of coinciding points finite.
const LEAST_EXTENT: f64 = 1e-100;

/// The scale keeps six binary digits, and chained points twenty: a shift changes the last ones.
const SCALE_STEPS: f64 = 64.0;
const POSITION_STEPS: f64 = 1_048_576.0;

/// Points are grouped within this radius, and whole pixels within at least so many pixels.
const GROUP_RADIUS: f64 = 7.0 * PIXEL;
const PIXEL_GROUP_RADIUS: f64 = 3.0;

/// Points are grouped if there are more than so many, in order or not, or so many to a group.
const MOST_ORDERED: usize = 1200;
const MOST_UNORDERED: usize = 600;
const WORTHWHILE_GROUP: usize = 3;

/// A point that pulls its parabola more than this tells nothing of the noise.
const MOST_LEVERAGE: f64 = 0.7;

/// Points follow curves if this share is chained, with less noise than this and half a group.
const LEAST_CHAINED: f64 = 0.25;
const MOST_NOISE: f64 = 6.0 * PIXEL;

/// Errors this small may be shared by neighbours, whatever made them: smoothing, say.
const TINY_BIAS: f64 = 0.02 * PIXEL;

/// The change between pixels and coordinates of order one.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub centre: Vec2,
    /// Pixels in one unit.
    pub scale: f64,
}

impl Frame {
    /// Depends on differences of points only, and not on their last digits, so that shifted
    /// samples are searched in the very same way.
    fn around(points: &[Sample]) -> Fallible<Self> {
        let (mut centre, mut extent) = (Vec2::ZERO, 0.0f64);
        for axis in 0..2 {
            let values = points.iter().map(|point| point.position[axis]);
            let (low, high) =
                (quantile(values.clone(), TRIMMED)?, quantile(values, 1.0 - TRIMMED)?);
            (centre[axis], extent) = (0.5 * low + 0.5 * high, extent.max(high - low));
        }
        let (mantissa, exponent) = libm::frexp(HALF_WIDTH * extent.max(LEAST_EXTENT));
        Ok(Self {
            centre,
            scale: libm::ldexp(libm::round(mantissa * SCALE_STEPS) / SCALE_STEPS, exponent),
        })
    }

    pub fn enter(&self, pixel: [f64; 2]) -> Vec2 {
        (Vec2::from(pixel) - self.centre) * (1.0 / self.scale)
    }

    pub fn to_pixels(self) -> Mat3 {
        let (s, [x, y]) = (self.scale, self.centre.0);
        Mat3([[s, 0.0, x].into(), [0.0, s, y].into(), [0.0, 0.0, 1.0].into()])
    }

    pub fn to_units(self) -> Mat3 {
        let (s, [x, y]) = (self.scale, self.centre.0);
        Mat3([[1.0, 0.0, -x].into(), [0.0, 1.0, -y].into(), [0.0, 0.0, s].into()])
    }
}

/// A point in units of the frame, with a unit normal or a zero one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub position: Vec2,
    pub normal: Vec2,
}

/// Indices of points in their order along the contour.
type Chain = Buffer<usize>;

pub(crate) struct Data {
    pub frame: Frame,
    /// Distinct samples, spread over all of them.
    pub working: Buffer<Target>,
    /// Smooth chains, one after another.
    pub guide: Buffer<GuidePoint>,
    /// The noise that the chains show, if most samples lie along any.
    pub noise: Option<f64>,
    /// The usual distance between neighbours in a chain.
    pub spacing: f64,
    /// The RMS error that neighbours may share, and how far they may stray at a cusp.
    pub bias: f64,
    pub blur: f64,
}

impl Data {
    pub fn new(samples: &[Sample], grain: Quantization) -> Result<Self> {
        let points = distinct(samples)?;
        let frame = Frame::around(&points)?;
        let target = |sample: &Sample| Target {
            position: frame.enter(sample.position),
            normal: Vec2::from(sample.normal).unit(),
        };
        let working =
            Buffer::collect(spread(points.len(), MAX_WORKING).map(|i| target(&points[i])))?;

        let round = |x: f64| libm::rint(x * POSITION_STEPS) / POSITION_STEPS;
        let rounded = Buffer::collect(
            points
                .iter()
                .map(target)
                .map(|target| Target { position: target.position.0.map(round).into(), ..target }),
        )?;
        let radius = GROUP_RADIUS.max(if grain == Quantization::Whole {
            PIXEL_GROUP_RADIUS / frame.scale
        } else {
            0.0
        });
        let in_order = chain::in_given_order(&rounded, |i| points[i].piece)?;
        let mut clusters = cluster::Clusters::new(&rounded, radius)?;
        let crowded =
            rounded.len() > if in_order.is_some() { MOST_ORDERED } else { MOST_UNORDERED };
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
        let (guide, arcs) = smooth::guide(nodes, &chain::join(nodes, chains, spacing)?, spacing)?;

        let errors = rounded.iter().zip(&clusters.membership).filter_map(|(sample, &cluster)| {
            let arc = arcs.get(cluster)?.as_ref()?;
            let absorbed = arc.leverage / clusters.sizes[cluster] as f64;
            (absorbed < MOST_LEVERAGE)
                .then(|| arc.distance(sample.position) / sqrt(1.0 - absorbed + TINY))
        });
        let errors = Buffer::collect(errors)?;
        let noise = robust_deviation(&errors)?;
        let curve_like = errors.len() as f64 >= LEAST_CHAINED * rounded.len() as f64
            && noise < MOST_NOISE + 0.5 * radius;
        Ok(Self {
            frame,
            working,
            guide,
            noise: curve_like.then_some(noise),
            spacing,
            bias: (grain.bias() / frame.scale).max(TINY_BIAS),
            blur: grain.blur() / frame.scale,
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
