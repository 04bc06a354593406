//! Finds a Bézier triangle of degree 2 with no guess, on a plain background.
//!
//! There every long edge belongs to the patch, so curves can be matched to edges from afar. Random
//! control nets are aligned by iterated closest points, and the best are perturbed and aligned
//! again.

use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomials;
use crate::vision::edges::edgels::{Edgel, Edgels};
use crate::vision::fit::opaque::contour::ContourSample;
use crate::vision::fit::opaque::matching::Scene;
use crate::vision::fit::opaque::prior::{CovarianceFactor, Prior};
use crate::vision::fit::opaque::refine::{Pass, refine};
use crate::vision::fit::opaque::validate::ranking::Ranking;
use crate::vision::fit::opaque::validate::score::Candidate;
use crate::vision::numeric::{Loss, Vec2, argmin, forms, gaussian, mean, spread, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::jacobian::MapJacobian;

/// The places of the corners among the control points. Between each two lies the other of a side.
const CORNERS: [usize; 3] = [0, 3, 5];
const MIDDLES: [(usize, [usize; 2]); 3] = [(1, [0, 3]), (2, [0, 5]), (4, [3, 5])];

type ControlNet = [Vec2; 6];

/// Runs of fewer edgels are ignored, and so many edgels of the others are matched.
const SHORTEST_RUN: usize = 8;
const TARGETS: usize = 70;

/// In RMS radii of the edges: how far a control point lies from the flat triangle, how far it is
/// perturbed, and the distance of the camera.
const DEFORMATION: f64 = 0.9;
const JITTER: f64 = 0.8;
const DISTANCE: f64 = 7.0;

/// Corners are drawn at least this many radii apart, if a few tries allow.
const SHORTEST_SIDE: f64 = 0.5;

/// The corners are all but free: they move this many times further than a deformation.
const FREE_CORNERS: f64 = 3.0;

/// The scales of the Cauchy loss in the steps of the coarse alignment, in RMS radii.
const SCALES: [f64; 7] = [0.4, 0.3, 0.2, 0.13, 0.08, 0.05, 0.035];

/// A right angle between normals counts as this many scales of distance.
const TURN_WEIGHT: f64 = 3.0;

/// The spacing of the samples in the coarse alignment, in RMS radii.
const STEP: f64 = 0.14;

/// A map is refined if its edges are on average within this many radii, or within this multiple
/// of the best such average.
const PROMISING: f64 = 0.022;
const NEARLY_BEST: f64 = 1.5;

/// The first attempts all start at random, and this fraction of the later ones.
const RANDOM_ATTEMPTS: usize = 40;
const RANDOM_FRACTION: f64 = 0.4;

/// The search ends when the best has been found again so often, but goes on for so many attempts
/// in any case, to meet its rivals.
const CONFIRMATIONS: usize = 4;
const MIN_ATTEMPTS: usize = 200;
const MAX_ATTEMPTS: usize = 600;

struct Multistart {
    targets: Buffer<Edgel>,
    /// The ends of the long runs.
    ends: Buffer<Vec2>,
    radius: f64,
}

pub fn map_of_net(net: &ControlNet) -> Fallible<MapEvaluator> {
    let weighted = |k: usize| {
        net.iter()
            .zip(monomials(2))
            .map(move |(point, e)| point.homogeneous()[k] * forms::weight(e))
    };
    MapEvaluator::from_coordinates(2, &Buffer::collect((0..3).flat_map(weighted))?)
}

fn net_of(map: &MapEvaluator) -> ControlNet {
    let [x, y, weights] = map.forms().each_ref().map(|form| form.coefficients());
    core::array::from_fn(|i| Vec2::from([x[i], y[i]]) * (1.0 / weights[i]))
}

fn flattened(mut net: ControlNet) -> ControlNet {
    MIDDLES.iter().for_each(|&(middle, [from, to])| net[middle] = net[from].lerp(net[to], 0.5));
    net
}

fn choose<'a, T>(items: &'a [T], random: &mut Random) -> &'a T {
    &items[random.below(items.len() as u64) as usize]
}

impl Multistart {
    fn new(edgels: &Edgels) -> Fallible<Self> {
        let runs = edgels.runs.iter().filter(|run| run.len() >= SHORTEST_RUN);
        let long = Buffer::collect(runs.clone().flat_map(|run| &edgels.all[run.clone()]))?;
        let targets = Buffer::collect(spread(long.len(), TARGETS).map(|i| *long[i]))?;
        let ends = Buffer::collect(
            runs.flat_map(|run| [run.start, run.end - 1]).map(|i| edgels.all[i].position),
        )?;
        let centre =
            Vec2::from([0, 1].map(|a| mean(targets.iter().map(|edgel| edgel.position[a]))));
        let radius =
            sqrt(mean(targets.iter().map(|edgel| (edgel.position - centre).norm_squared())));
        Ok(Self { targets, ends, radius })
    }

    /// Around the flat triangle with the corners of `map`.
    fn prior(&self, map: &MapEvaluator) -> Fallible<Option<Prior>> {
        let flat = map_of_net(&flattened(net_of(map)))?;
        let mut modes = CovarianceFactor::deformations(
            &flat,
            true,
            DEFORMATION * self.radius,
            DISTANCE * self.radius,
        )?;
        for axis in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]] {
            for corner in 0..3 {
                let fraction = monomials(2).map(move |e| 0.5 * e[corner] as f64 * forms::weight(e));
                modes.add(
                    axis.map(|x| x * FREE_CORNERS * DEFORMATION * self.radius).into(),
                    fraction,
                )?;
            }
        }
        Prior::new(&flat, modes)
    }

    /// Most often the furthest end in some direction, which favours sharp corners; else any end,
    /// or a place within, where a hidden corner may be.
    fn corner(&self, random: &mut Random) -> Vec2 {
        let (direction, any) = (Vec2::random_unit(random), *choose(&self.ends, random));
        match random.below(6) {
            0 => any,
            1 => choose(&self.targets, random).position.lerp(any, random.unit()),
            _ => {
                let all = self
                    .ends
                    .iter()
                    .copied()
                    .chain(self.targets.iter().map(|edgel| edgel.position));
                argmin(all.map(|point| (point.dot(direction), point))).map_or(any, |best| best.1)
            }
        }
    }

    fn jittered(&self, point: Vec2, random: &mut Random) -> Vec2 {
        point + Vec2::from([gaussian(random), gaussian(random)]) * (JITTER * self.radius)
    }

    fn random_net(&self, random: &mut Random) -> ControlNet {
        let mut net = [Vec2::ZERO; 6];
        for (count, place) in CORNERS.into_iter().enumerate() {
            for _ in 0..CORNERS.len() + 1 {
                net[place] = self.corner(random);
                if CORNERS[..count]
                    .iter()
                    .all(|&other| (net[other] - net[place]).norm() > SHORTEST_SIDE * self.radius)
                {
                    break;
                }
            }
        }
        net = flattened(net);
        MIDDLES.iter().for_each(|&(middle, _)| net[middle] = self.jittered(net[middle], random));
        net
    }

    /// Perturbs the middle of a side, and half the time also moves one of its corners.
    fn perturb(&self, map: &MapEvaluator, random: &mut Random) -> ControlNet {
        let (mut net, (middle, ends)) = (net_of(map), choose(&MIDDLES, random));
        net[*middle] = self.jittered(net[*middle], random);
        if random.below(2) == 0 {
            net[*choose(ends, random)] = self.corner(random);
        }
        net
    }

    /// Iterated closest points: each edge is matched to its nearest curve, and the outline to its
    /// nearest edge. The pairs change too much from step to step for a cost to be compared, so
    /// every step is taken. Also gives the mean distance of the edges before the last step, with
    /// outliers capped.
    fn coarse_align(
        &self,
        mut map: MapEvaluator,
        scene: &mut Scene<'_, '_>,
    ) -> Result<Option<(MapEvaluator, f64)>> {
        let (mut jacobian, mut distance) = (MapJacobian::new(&map)?, 0.0);
        let Some(prior) = self.prior(&map)? else { return Ok(None) };
        for scale in SCALES.map(|scale| scale * self.radius) {
            let samples = scene.sample_contour(&map, STEP * self.radius)?;
            scene.add_steps(&map, samples.len())?;
            let mut equations = prior.equations(&map)?;
            let mut add_pair = |sample: &ContourSample, edgel: &Edgel, cost: f64| {
                let offset = edgel.position - sample.image;
                let beyond_end = sample.normal.cross(offset).abs() > STEP * self.radius;
                let direction = if beyond_end { offset.unit() } else { sample.normal };
                let weight =
                    edgel.max_confidence() * Loss::Cauchy(scale).weight(cost) / square(scale);
                equations.add(weight, jacobian.of_sample(sample, direction), direction.dot(offset));
                direction.dot(offset).abs().min(2.0 * scale)
            };
            let mut of_samples = Buffer::filled(samples.len(), (f64::INFINITY, 0))?;
            distance = 0.0;
            for (target, edgel) in self.targets.iter().enumerate() {
                let mut nearest = (f64::INFINITY, None);
                for (sample, own) in samples.iter().zip(of_samples.iter_mut()) {
                    let turn = TURN_WEIGHT * scale * sample.normal.cross(edgel.normal);
                    let cost = (sample.image - edgel.position).norm_squared() + square(turn);
                    *own = if cost < own.0 { (cost, target) } else { *own };
                    let penalised = if sample.is_outline() { cost } else { cost + square(scale) };
                    nearest =
                        if penalised < nearest.0 { (penalised, Some(sample)) } else { nearest };
                }
                let (cost, Some(sample)) = nearest else { return Ok(None) };
                distance += add_pair(sample, edgel, cost) / self.targets.len() as f64;
            }
            for (sample, &(cost, target)) in
                samples.iter().zip(&of_samples).filter(|pair| pair.0.is_outline())
            {
                add_pair(sample, &self.targets[target], cost);
            }
            let Some(step) = equations.step(0.0)? else { return Ok(None) };
            map = map.stepped(&step.change, false)?;
        }
        Ok(Some((map, distance)))
    }
}

/// The prior under which `find` scored a map.
pub fn weak_prior(map: &MapEvaluator, edgels: &Edgels) -> Fallible<Option<Prior>> {
    Multistart::new(edgels)?.prior(map)
}

pub fn find(scene: &mut Scene<'_, '_>) -> Result<Ranking> {
    let (search, mut ranking) = (Multistart::new(scene.edgels)?, Ranking::default());
    let mut nearest = f64::INFINITY;
    for attempt in (0..MAX_ATTEMPTS).filter(|_| !search.ends.is_empty()) {
        if attempt >= MIN_ATTEMPTS && ranking.confirmations >= CONFIRMATIONS
            || scene.control.work().is_exhausted()
        {
            break;
        }
        let random = scene.control.random();
        let net = if attempt < RANDOM_ATTEMPTS
            || random.unit() < RANDOM_FRACTION
            || ranking.best().is_none()
        {
            search.random_net(random)
        } else {
            let rank = square(random.unit()) * ranking.candidates.len() as f64;
            search.perturb(&ranking.candidates[rank as usize].map, random)
        };
        let Some((map, distance)) = search.coarse_align(map_of_net(&net)?, scene)? else {
            continue;
        };
        nearest = nearest.min(distance);
        if distance > (PROMISING * search.radius).max(NEARLY_BEST * nearest) {
            continue;
        }
        let Some(prior) = search.prior(&map)? else { continue };
        let map = refine(map, &prior, &[Pass::NEAR, Pass::CLOSE], scene)?;
        ranking.add(Candidate::new(map, &prior, scene)?)?;
    }
    Ok(ranking)
}
