//! Finds a closed surface of degree 2 with no guess, by guided RANSAC: it draws sets of arcs that
//! are convex together, solves for the outline through each set, and refines those that have the
//! most edge on them.

use crate::control::{Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::edgels::Edgels;
use crate::vision::fit::opaque::matching::Scene;
use crate::vision::fit::opaque::matching::beam_search::{Beam, propose};
use crate::vision::fit::opaque::prior::{CovarianceFactor, Prior};
use crate::vision::fit::opaque::refine::{Pass, refine};
use crate::vision::fit::opaque::support::{Direction, DualCubic, UNKNOWNS, add_tangent};
use crate::vision::fit::opaque::uncertainty;
use crate::vision::fit::opaque::validate::ranking::Ranking;
use crate::vision::fit::opaque::validate::score::Candidate;
use crate::vision::numeric::least_squares::NormalEquations;
use crate::vision::numeric::{Mat3, TINY, Vec2, argmin, bounding_box, mean, sort_by, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use core::array::from_fn;
use core::f64::consts::TAU;

/// Runs of at least the first many edgels are cut into arcs of about the second many.
const SHORTEST_ARC: usize = 10;
const ARC: usize = 30;

/// So many arcs of the highest confidence are kept, each with one side as its outside.
const MAX_ARCS: usize = 300;

/// An arc may bow inwards by this many pixels through noise alone.
const MAX_CONCAVITY: f64 = 0.6;

/// Two arcs are convex together if each lies behind the other by this angle, and their normals
/// differ by more than this cosine, so that both add something.
const BEHIND: f64 = 0.04;
const MAX_COSINE: f64 = 0.955;

/// An arc is drawn the more often the nearer it is to one drawn before, on this scale in pixels,
/// and so much more often if it is of the same run.
const NEIGHBOURHOOD: f64 = 100.0;
const SAME_RUN: f64 = 5.0;

/// Five arcs determine the cubic, and more make it stable.
const MIN_DRAWN: usize = 5;
const MAX_DRAWN: usize = 8;

/// Makes an object that fills the picture about 1 in radius.
const UNITS_PER_DIAGONAL: f64 = 4.0;

/// Regularises the cubic where the arcs do not determine it.
const RIDGE: f64 = 1e-7;

/// An outline is a polygon with this many corners. It is probed about so many pixels apart, to
/// this reach.
const CORNERS: usize = 40;
const PROBE_STEP: f64 = 20.0;
const PROBE_REACH: f64 = 4.0;

/// An outline is no longer than this many units, or three diagonals of the picture, and no shorter
/// than so many pixels.
const LONGEST_OUTLINE: f64 = 3.0 * UNITS_PER_DIAGONAL;
const SHORTEST_OUTLINE: f64 = 150.0;

/// Each round draws so many sets, and refines so many, whose corners are this many pixels apart.
const DRAWS: usize = 400;
const REFINED: usize = 3;
const DISTINCT: f64 = 5.0;

/// The effort of drawing and probing one outline.
const STEPS_PER_DRAW: usize = 14;

/// Every other round favours the arcs within about this many pixels of the best outline.
const NEAR_BEST: f64 = 10.0;

/// That is the best not yet treated so, among so many.
const REVISITED: usize = 3;

/// The others keep this fraction of their odds, since the best may be only a part of the object.
const FAR_FROM_BEST: f64 = 0.03;

/// The search ends once the best has been found again and has this support, or else after the
/// usual number of rounds if it has been found again twice.
const AMPLE_SUPPORT: f64 = 0.9;
const USUAL_ROUNDS: usize = 6;
const MAX_ROUNDS: usize = 14;

/// The prior only regularises a refinement: deformations of this many pixels, and next to none in
/// depth, since the last form can always be made the identity.
const FREE_DEFORMATION: f64 = 60.0;
const FLAT_DISTANCE: f64 = 1e5;

/// Looks for the curve within an outline, which may be so many times less certain than it seems.
const INTERIOR_BEAM: Beam = Beam { width: 50, results: 3, noise: 0.6, interior_only: true };
const INTERIOR_INFLATION: f64 = 2.0;

/// That is done for so many of the best, as it may change their order.
const COMPLETED: usize = 2;

struct Arc {
    middle: Vec2,
    outward: Vec2,
    run: usize,
    weight: f64,
    /// What it asks of the dual cubic.
    equations: NormalEquations,
}

struct GuidedRansac<'a> {
    edgels: &'a Edgels,
    /// The cubics are in coordinates of order one: from this centre, in units of so many pixels.
    centre: Vec2,
    unit: f64,
    arcs: Buffer<Arc>,
    /// For each two arcs, how much one favours the other: 0 unless they are convex together.
    affinity: Buffer<f32>,
    directions: [Direction; CORNERS],
}

type Polygon = [Vec2; CORNERS];

struct Hypothesis {
    cubic: DualCubic,
    corners: Polygon,
    score: f64,
}

impl<'a> GuidedRansac<'a> {
    fn new(edgels: &'a Edgels) -> Fallible<Self> {
        let [low, high] = bounding_box(edgels.all.iter().map(|edgel| edgel.position));
        let (centre, unit) = (low.lerp(high, 0.5), (high - low).norm() / UNITS_PER_DIAGONAL);
        let mut sides = Buffer::new();
        for run in edgels.runs.iter().filter(|run| run.len() >= SHORTEST_ARC) {
            let length = run.len().div_ceil(((run.len() + ARC / 2) / ARC).max(1));
            for arc in edgels.all[run.clone()].chunks(length) {
                let (first, middle) = (arc[0].position, arc[arc.len() / 2].position);
                let normal = (arc[arc.len() - 1].position - first).unit().perpendicular();
                for outward in [normal, -normal]
                    .into_iter()
                    .filter(|direction| direction.dot(middle - first) > -MAX_CONCAVITY)
                {
                    let confidence =
                        mean(arc.iter().map(|edgel| edgel.confidence_as_outline(outward)));
                    sides.push((arc.len() as f64 * square(confidence), outward, arc))?;
                }
            }
        }
        sort_by(&mut sides, |side| -side.0)?;
        let mut arcs = Buffer::new();
        for &(weight, outward, arc) in sides.iter().take(MAX_ARCS) {
            let mut equations = NormalEquations::zero(UNKNOWNS)?;
            for edgel in arc {
                add_tangent(
                    &mut equations,
                    1.0,
                    (edgel.position - centre) * (1.0 / unit),
                    edgel.normal,
                );
            }
            arcs.push(Arc {
                middle: arc[arc.len() / 2].position,
                outward,
                run: arc[0].run,
                weight,
                equations,
            })?;
        }
        let affinity = Buffer::collect(
            arcs.iter().flat_map(|a| arcs.iter().map(move |b| affinity(a, b) as f32)),
        )?;
        let directions = from_fn(|i| Direction::at(TAU * i as f64 / CORNERS as f64));
        Ok(Self { edgels, centre, unit, arcs, affinity, directions })
    }

    /// The odds of each arc, the more so the nearer it is to the outline of `best`.
    fn odds(&self, best: Option<&Candidate>) -> Fallible<Buffer<f32>> {
        Buffer::collect(self.arcs.iter().map(|arc| {
            let nearness = best.map_or(1.0, |best| {
                let alike = best.samples.iter().filter(|(sample, _)| {
                    sample.is_outline() && sample.normal.dot(arc.outward) > MAX_COSINE
                });
                let gap = argmin(alike.map(|(sample, _)| ((sample.image - arc.middle).norm(), ())));
                gap.map_or(0.0, |(gap, ())| libm::exp(-gap / NEAR_BEST))
            });
            (arc.weight * nearness.max(FAR_FROM_BEST)) as f32
        }))
    }

    fn sample_cubic(&self, odds: &[f32], random: &mut Random) -> Fallible<Option<DualCubic>> {
        let (mut allowed, mut chances) = (Buffer::from_slice(odds)?, Buffer::from_slice(odds)?);
        let mut max_affinity = Buffer::filled(odds.len(), 0.0f32)?;
        let mut equations = NormalEquations::zero(UNKNOWNS)?;
        for _ in 0..MIN_DRAWN + random.below((MAX_DRAWN - MIN_DRAWN + 1) as u64) as usize {
            let Some(drawn) = sample_index(&chances, random) else { break };
            equations.add_all(&self.arcs[drawn].equations);
            let affinities = &self.affinity[drawn * odds.len()..];
            for (((chance, allowed), max_affinity), &affinity) in
                chances.iter_mut().zip(&mut *allowed).zip(&mut *max_affinity).zip(affinities)
            {
                *allowed = if affinity > 0.0 { *allowed } else { 0.0 };
                *max_affinity = if affinity > *max_affinity { affinity } else { *max_affinity };
                *chance = *allowed * *max_affinity;
            }
        }
        Ok(equations.step(RIDGE)?.map(|step| DualCubic(from_fn(|k| step.change[k]))))
    }

    /// The score is the supported length times the supported fraction. Confidence counts by its
    /// root, lest a clean part of the object beat the whole.
    fn hypothesis(&self, cubic: DualCubic) -> Option<Hypothesis> {
        let corners = self
            .directions
            .each_ref()
            .map(|direction| cubic.outline(direction) * self.unit + self.centre);
        let chords = (0..CORNERS).map(|i| (i, (i + 1) % CORNERS));
        let length: f64 = chords.clone().map(|(i, j)| (corners[j] - corners[i]).norm()).sum();
        if !(SHORTEST_OUTLINE..LONGEST_OUTLINE * self.unit).contains(&length) {
            return None;
        }
        let mut supported = 0.0;
        for (i, j) in chords {
            let (chord, normal) = (
                corners[j] - corners[i],
                (self.directions[i].normal + self.directions[j].normal).unit(),
            );
            let probes = (chord.norm() / PROBE_STEP) as usize + 1;
            for probe in 0..probes {
                let point = corners[i] + chord * ((probe as f64 + 0.5) / probes as f64);
                if let Some((number, offset)) = self.edgels.nearest(point, normal, PROBE_REACH) {
                    let confidence = self.edgels.all[number].confidence_as_outline(normal);
                    supported += normal.cross(chord) / probes as f64
                        * sqrt(confidence)
                        * (1.0 - square(offset / PROBE_REACH));
                }
            }
        }
        Some(Hypothesis { cubic, corners, score: supported * supported.abs() / length })
    }

    /// The maps of the best outlines among many drawn, apart from those already tried.
    fn round(
        &self,
        odds: &[f32],
        tried: &mut Buffer<Polygon>,
        scene: &mut Scene<'_, '_>,
    ) -> Result<Buffer<MapEvaluator>> {
        let mut outlines = Buffer::new();
        for _ in 0..DRAWS {
            scene.control.add_steps(Stage::Search, STEPS_PER_DRAW)?;
            outlines.extend(
                self.sample_cubic(odds, scene.control.random())?
                    .and_then(|cubic| self.hypothesis(cubic)),
            )?;
        }
        let [x, y] = self.centre.0;
        let to_pixels =
            Mat3([[self.unit, 0.0, x].into(), [0.0, self.unit, y].into(), Mat3::IDENTITY.0[2]]);
        let mut maps = Buffer::new();
        sort_by(&mut outlines, |outline: &Hypothesis| -outline.score)?;
        for Hypothesis { cubic, corners, .. } in &outlines {
            let gap =
                |other: &Polygon| mean(other.iter().zip(corners).map(|(&a, &b)| (a - b).norm()));
            if maps.len() < REFINED && tried.iter().all(|other| gap(other) > DISTINCT) {
                maps.push(cubic.map(scene.control.random())?.transformed(&to_pixels)?)?;
                tried.push(*corners)?;
            }
        }
        Ok(maps)
    }
}

fn affinity(a: &Arc, b: &Arc) -> f64 {
    let gap = b.middle - a.middle;
    let behind = gap.dot(a.outward).max(-gap.dot(b.outward)) < -BEHIND * gap.norm();
    if !behind || a.outward.dot(b.outward) > MAX_COSINE {
        return 0.0;
    }
    libm::exp(-gap.norm() / NEIGHBOURHOOD) * if a.run == b.run { SAME_RUN } else { 1.0 }
}

/// An index drawn with these odds, unless all are zero.
fn sample_index(odds: &[f32], random: &mut Random) -> Option<usize> {
    let mut remaining = random.unit() * (odds.iter().map(|&x| f64::from(x)).sum::<f64>() + TINY);
    odds.iter().position(|&chance| {
        remaining -= f64::from(chance);
        remaining < 0.0
    })
}

pub fn weak_prior(map: &MapEvaluator) -> Fallible<Option<Prior>> {
    Prior::new(map, CovarianceFactor::deformations(map, false, FREE_DEFORMATION, FLAT_DISTANCE)?)
}

fn refine_and_rank(
    map: MapEvaluator,
    passes: &[Pass],
    ranking: &mut Ranking,
    scene: &mut Scene<'_, '_>,
) -> Result<()> {
    let Some(prior) = weak_prior(&map)? else { return Ok(()) };
    let map = refine(map, &prior, passes, scene)?;
    let Some(prior) = weak_prior(&map)? else { return Ok(()) };
    ranking.add(Candidate::new(map, &prior, scene)?)
}

pub fn find(scene: &mut Scene<'_, '_>) -> Result<Ranking> {
    let (ransac, mut ranking) = (GuidedRansac::new(scene.edgels)?, Ranking::default());
    let (mut tried, mut revisited) = (Buffer::new(), Buffer::new());
    for round in 0..MAX_ROUNDS {
        let is_new = |candidate: &&Candidate| !revisited.contains(&candidate.score);
        let near = ranking
            .candidates
            .iter()
            .take(REVISITED)
            .find(is_new)
            .or(ranking.best())
            .filter(|_| round % 2 == 1);
        revisited.extend(near.map(|candidate| candidate.score))?;
        let tried = if near.is_some() { &mut Buffer::new() } else { &mut tried };
        for map in ransac.round(&ransac.odds(near)?, tried, scene)? {
            refine_and_rank(
                map,
                &[Pass::FAR, Pass::NEAR, Pass::CLOSE].map(Pass::of_outline),
                &mut ranking,
                scene,
            )?;
        }
        let ample = ranking.best().is_some_and(|best| best.support >= AMPLE_SUPPORT);
        let confirmed = ranking.confirmations >= if ample { 1 } else { 2 };
        if confirmed && round % 2 == 1 && (ample || round + 1 >= USUAL_ROUNDS)
            || scene.control.work().is_exhausted()
        {
            break;
        }
    }
    let outlines =
        Buffer::try_collect(ranking.candidates.iter().take(COMPLETED).map(|candidate| {
            let Some(prior) = weak_prior(&candidate.map)? else { return Ok(None) };
            let Some(modes) = uncertainty::given_outline(candidate, &prior)? else {
                return Ok(None);
            };
            let prior = Prior::new(&candidate.map, modes.scaled(INTERIOR_INFLATION)?)?;
            Fallible::Ok(prior.zip(Some(candidate.map.try_clone()?)))
        }))?;
    for (prior, outline) in outlines.iter().flatten() {
        for map in propose(outline, prior, &INTERIOR_BEAM, scene)? {
            refine_and_rank(map, &[Pass::NEAR, Pass::CLOSE], &mut ranking, scene)?;
        }
    }
    Ok(ranking)
}
