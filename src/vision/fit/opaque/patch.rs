//! Finds a Bézier triangle of degree 2 with no guess, on a plain background.
//!
//! There every long edge belongs to the patch, so edges can pull curves towards them from afar.
//! Random control nets are drawn in this way, and the best are shaken and drawn in again.

use super::edgels::{Edgel, Edgels};
use super::evidence::{Candidate, Ranking};
use super::prior::{Changes, Prior};
use super::refine::{Pass, Scene, refine};
use super::sketch::Mark;
use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomials;
use crate::vision::numeric::{Loss, Vec2, argmin, forms, gaussian, mean, spread, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::jacobian::MapJacobian;

/// The places of the corners among the control points. Between each two lies the other of a side.
const CORNERS: [usize; 3] = [0, 3, 5];
const MIDDLES: [(usize, [usize; 2]); 3] = [(1, [0, 3]), (2, [0, 5]), (4, [3, 5])];

type Net = [Vec2; 6];

/// Runs of fewer edgels pull nothing, and of the rest this many edgels do.
const SHORTEST_RUN: usize = 8;
const TARGETS: usize = 70;

/// In RMS radii of the edges: how far a control point lies from the flat triangle, how far it is
/// thrown, and the distance of the camera.
const BEND: f64 = 0.9;
const THROW: f64 = 0.8;
const DISTANCE: f64 = 7.0;

/// Corners are drawn at least this many radii apart, if a few tries allow.
const SHORTEST_SIDE: f64 = 0.5;

/// The corners are all but free: they move this many times further than a bend.
const FREE_CORNERS: f64 = 3.0;

/// The scales of the Cauchy loss in the steps of drawing in, in RMS radii.
const SCALES: [f64; 7] = [0.4, 0.3, 0.2, 0.13, 0.08, 0.05, 0.035];

/// A right angle between normals counts as this many scales of distance.
const TURN_WEIGHT: f64 = 3.0;

/// The spacing of the marks while drawing in, in RMS radii.
const STEP: f64 = 0.14;

/// A map is refined if its edges are on average within this many radii, or within this multiple
/// of the best such average.
const PROMISING: f64 = 0.022;
const NEARLY_BEST: f64 = 1.5;

/// The first attempts are all fresh, and this share of the later ones.
const FRESH_ATTEMPTS: usize = 40;
const FRESH_SHARE: f64 = 0.4;

/// The search ends when the best has been found again so often, but goes on for so many attempts
/// in any case, to meet its rivals.
const CONFIRMATIONS: usize = 4;
const FEWEST_ATTEMPTS: usize = 200;
const MOST_ATTEMPTS: usize = 600;

struct Search {
    targets: Buffer<Edgel>,
    /// The ends of the long runs.
    ends: Buffer<Vec2>,
    radius: f64,
}

pub fn model_of(net: &Net) -> Fallible<MapEvaluator> {
    let weighted = |k: usize| {
        net.iter()
            .zip(monomials(2))
            .map(move |(point, e)| point.homogeneous()[k] * forms::weight(e))
    };
    MapEvaluator::from_coordinates(2, &Buffer::collect((0..3).flat_map(weighted))?)
}

fn net_of(model: &MapEvaluator) -> Net {
    let [x, y, weights] = model.forms().each_ref().map(|form| form.coefficients());
    core::array::from_fn(|i| Vec2::from([x[i], y[i]]) * (1.0 / weights[i]))
}

fn flattened(mut net: Net) -> Net {
    MIDDLES.iter().for_each(|&(middle, [from, to])| net[middle] = net[from].lerp(net[to], 0.5));
    net
}

fn choose<'a, T>(items: &'a [T], random: &mut Random) -> &'a T {
    &items[random.below(items.len() as u64) as usize]
}

impl Search {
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

    /// Around the flat triangle with the corners of `model`.
    fn prior(&self, model: &MapEvaluator) -> Fallible<Option<Prior>> {
        let flat = model_of(&flattened(net_of(model)))?;
        let mut changes = Changes::bends(&flat, true, BEND * self.radius, DISTANCE * self.radius)?;
        for axis in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]] {
            for corner in 0..3 {
                let share = monomials(2).map(move |e| 0.5 * e[corner] as f64 * forms::weight(e));
                changes.add(axis.map(|x| x * FREE_CORNERS * BEND * self.radius).into(), share)?;
            }
        }
        Prior::new(&flat, changes)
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

    fn thrown(&self, point: Vec2, random: &mut Random) -> Vec2 {
        point + Vec2::from([gaussian(random), gaussian(random)]) * (THROW * self.radius)
    }

    fn fresh(&self, random: &mut Random) -> Net {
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
        MIDDLES.iter().for_each(|&(middle, _)| net[middle] = self.thrown(net[middle], random));
        net
    }

    /// Throws the middle of a side, and half the time also moves one of its corners.
    fn shaken(&self, model: &MapEvaluator, random: &mut Random) -> Net {
        let (mut net, (middle, ends)) = (net_of(model), choose(&MIDDLES, random));
        net[*middle] = self.thrown(net[*middle], random);
        if random.below(2) == 0 {
            net[*choose(ends, random)] = self.corner(random);
        }
        net
    }

    /// Each edge pulls its nearest curve, and the outline is pulled to its nearest edge. The pairs
    /// change too much from step to step for a cost to be compared, so every step is taken. Also
    /// gives the mean distance of the edges before the last step, with outliers capped.
    fn draw_in(
        &self,
        mut model: MapEvaluator,
        scene: &mut Scene<'_, '_>,
    ) -> Result<Option<(MapEvaluator, f64)>> {
        let (mut motion, mut distance) = (MapJacobian::new(&model)?, 0.0);
        let Some(prior) = self.prior(&model)? else { return Ok(None) };
        for scale in SCALES.map(|scale| scale * self.radius) {
            let marks = scene.sketch(&model, STEP * self.radius)?;
            scene.spend(&model, marks.len())?;
            let mut equations = prior.equations(&model)?;
            let mut pull = |mark: &Mark, edgel: &Edgel, cost: f64| {
                let offset = edgel.position - mark.image;
                let beyond_end = mark.normal.cross(offset).abs() > STEP * self.radius;
                let direction = if beyond_end { offset.unit() } else { mark.normal };
                let weight =
                    edgel.trust_at_best() * Loss::Cauchy(scale).weight(cost) / square(scale);
                equations.add(weight, motion.of_mark(mark, direction), direction.dot(offset));
                direction.dot(offset).abs().min(2.0 * scale)
            };
            let mut of_marks = Buffer::filled(marks.len(), (f64::INFINITY, 0))?;
            distance = 0.0;
            for (target, edgel) in self.targets.iter().enumerate() {
                let mut nearest = (f64::INFINITY, None);
                for (mark, own) in marks.iter().zip(of_marks.iter_mut()) {
                    let turn = TURN_WEIGHT * scale * mark.normal.cross(edgel.normal);
                    let cost = (mark.image - edgel.position).norm_squared() + square(turn);
                    *own = if cost < own.0 { (cost, target) } else { *own };
                    let handicapped = if mark.is_outline() { cost } else { cost + square(scale) };
                    nearest =
                        if handicapped < nearest.0 { (handicapped, Some(mark)) } else { nearest };
                }
                let (cost, Some(mark)) = nearest else { return Ok(None) };
                distance += pull(mark, edgel, cost) / self.targets.len() as f64;
            }
            for (mark, &(cost, target)) in
                marks.iter().zip(&of_marks).filter(|pair| pair.0.is_outline())
            {
                pull(mark, &self.targets[target], cost);
            }
            let Some(step) = equations.step(0.0)? else { return Ok(None) };
            model = model.stepped(&step.change, false)?;
        }
        Ok(Some((model, distance)))
    }
}

/// The prior under which `find` judged a map.
pub fn free_prior(model: &MapEvaluator, edgels: &Edgels) -> Fallible<Option<Prior>> {
    Search::new(edgels)?.prior(model)
}

pub fn find(scene: &mut Scene<'_, '_>) -> Result<Ranking> {
    let (search, mut ranking) = (Search::new(scene.edgels)?, Ranking::default());
    let mut nearest = f64::INFINITY;
    for attempt in (0..MOST_ATTEMPTS).filter(|_| !search.ends.is_empty()) {
        if attempt >= FEWEST_ATTEMPTS && ranking.confirmations >= CONFIRMATIONS
            || scene.control.work().is_exhausted()
        {
            break;
        }
        let random = scene.control.random();
        let net = if attempt < FRESH_ATTEMPTS
            || random.unit() < FRESH_SHARE
            || ranking.best().is_none()
        {
            search.fresh(random)
        } else {
            let rank = square(random.unit()) * ranking.candidates.len() as f64;
            search.shaken(&ranking.candidates[rank as usize].model, random)
        };
        let Some((model, distance)) = search.draw_in(model_of(&net)?, scene)? else { continue };
        nearest = nearest.min(distance);
        if distance > (PROMISING * search.radius).max(NEARLY_BEST * nearest) {
            continue;
        }
        let Some(prior) = search.prior(&model)? else { continue };
        let model = refine(model, &prior, &[Pass::NEAR, Pass::CLOSE], scene)?;
        ranking.add(Candidate::new(model, &prior, scene)?)?;
    }
    Ok(ranking)
}
