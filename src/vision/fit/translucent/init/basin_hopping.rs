//! Basin hopping on the lifted cost.
//!
//! A local minimum usually has most of the contour right, and some stretch of samples on a wrong
//! sheet of the source. Each hop frees such a stretch and minimises again.

use super::arc_length::{ArcLengthSamples, ArcSample};
use super::lifted::{Correspondence, Cost, minimise};
use crate::control::{Control, Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Loss, Mat3, TINY, Vec3, median, sqrt, uniform};
use crate::vision::real_map::evaluator::MapEvaluator;
use core::ops::Range;

const PLAIN: Cost = Cost::Normalized(Loss::Squared);

/// Lets a start keep the stretches that it has right, whatever the others do.
const ROBUST: Cost = Cost::Normalized(Loss::Cauchy(0.05));

/// Correspondences for each degree, below which they say nothing about a map.
const MIN_CORRESPONDENCES: usize = 4;

/// The lengths in radians and the radii of the circles that chains are laid along. The ramification
/// curves of random maps are a third longer, but sources spread out more readily than they gather.
const CURVE_LENGTH: Range<f64> = 2.3..8.3;
const CURVE_RADIUS: Range<f64> = 0.6..1.0;

/// The fraction of the correspondences that a hop omits on each side of the one drawn.
const OMITTED_FRACTION: Range<f64> = 0.06..0.23;

/// Neighbouring sources further apart than this lie on different sheets.
const LONGEST_STEP: f64 = 0.6;

/// Steps of the relaxed cost: from nothing, after a hop, and with correspondences omitted.
const FIRST_STEPS: usize = 25;
const HOP_STEPS: usize = 18;
const OMITTING_STEPS: usize = 12;

/// Steps in one round of the local search, and the fraction of its cost that it must get below to
/// go on.
const LOCAL_STEPS: usize = 3;
const STALL_RATIO: f64 = 0.95;

/// After each round, the multiple of the incumbent's cost from which a state seldom catches up.
const PRUNING_RATIOS: [f64; 6] = [6.0, 2.2, 1.5, 1.3, 1.2, 1.0];

fn uniform_in(range: Range<f64>, random: &mut Random) -> f64 {
    uniform(random, range.start, range.end)
}

/// Basin hopping on a few samples that are spread along the chains.
pub struct BasinHopping<'a> {
    arc_length: &'a ArcLengthSamples,
    samples: Buffer<ArcSample>,
    chains: Buffer<Range<usize>>,
}

pub struct State {
    map: MapEvaluator,
    correspondences: Buffer<Correspondence>,
    pub cost: f64,
}

impl<'a> BasinHopping<'a> {
    /// With the samples of [`ArcLengthSamples::spread`].
    pub fn new(arc_length: &'a ArcLengthSamples, count: usize, phase: f64) -> Fallible<Self> {
        let (samples, mut end) = (arc_length.spread(count, phase)?, 0);
        let chains = Buffer::collect(samples.chunk_by(|a, b| a.chain == b.chain).map(|run| {
            end += run.len();
            end - run.len()..end
        }))?;
        Ok(Self { arc_length, samples, chains })
    }

    /// Whether there are enough correspondences to say anything about a map.
    pub fn is_usable(&self) -> bool {
        self.samples.len() >= MIN_CORRESPONDENCES * self.arc_length.degree
    }

    /// The map of a state, in the coordinates of the samples.
    pub fn map_of(&self, state: &State) -> Fallible<MapEvaluator> {
        state.map.transformed(&self.arc_length.transform.inverse())?.balanced()
    }

    fn state(&self, map: MapEvaluator) -> Fallible<State> {
        let correspondence = |&ArcSample { frame, .. }: &ArcSample| Correspondence {
            frame,
            source: frame.point,
            error: f64::INFINITY,
        };
        Ok(State {
            map,
            correspondences: Buffer::collect(self.samples.iter().map(correspondence))?,
            cost: f64::INFINITY,
        })
    }

    /// The minimum near a given map.
    pub fn start_from(&self, map: &MapEvaluator, control: &mut Control<'_>) -> Result<State> {
        let mut state = self.state(map.transformed(&self.arc_length.transform)?.balanced()?)?;
        self.local_search(&mut state, ROBUST, f64::INFINITY, control)?;
        self.local_search(&mut state, PLAIN, f64::INFINITY, control)?;
        Ok(state)
    }

    /// The minimum reached from each chain laid along a random circle.
    pub fn start(&self, control: &mut Control<'_>) -> Result<State> {
        let mut state = self.state(MapEvaluator::zero(self.arc_length.degree)?)?;
        let length = uniform_in(CURVE_LENGTH, control.random());
        for chain in &self.chains {
            self.place_on_circle(
                &mut state.correspondences,
                chain.clone(),
                length,
                control.random(),
            );
        }
        minimise(&mut state.map, &mut state.correspondences, Cost::Relaxed, FIRST_STEPS, control)?;
        state.balance()?;
        self.local_search(&mut state, PLAIN, f64::INFINITY, control)?;
        Ok(state)
    }

    /// The minimum reached after one of three moves, around a correspondence drawn by its error:
    /// its chain is laid out afresh, every chain keeps only one unbroken run, or its neighbours are
    /// left out at first.
    pub fn hop(&self, from: &State, control: &mut Control<'_>) -> Result<State> {
        let mut state = from.prepared_to_relax()?;
        let (correspondences, random) = (&mut state.correspondences, control.random());
        let mut remaining = random.unit()
            * correspondences.iter().map(|correspondence| sqrt(correspondence.error)).sum::<f64>();
        let drawn = correspondences.iter().position(|correspondence| {
            remaining -= sqrt(correspondence.error);
            remaining < 0.0
        });
        let drawn = drawn.unwrap_or(0);
        let chain =
            self.chains.iter().find(|chain| chain.contains(&drawn)).cloned().unwrap_or(0..0);
        let mut omitted = 0..0;
        match random.below(3) {
            0 => self.place_on_circle(
                correspondences,
                chain,
                uniform_in(CURVE_LENGTH, random),
                random,
            ),
            1 => self
                .chains
                .iter()
                .for_each(|chain| self.collapse(correspondences, chain.clone(), random)),
            _ => {
                let reach =
                    (uniform_in(OMITTED_FRACTION, random) * correspondences.len() as f64) as usize;
                omitted =
                    drawn.saturating_sub(reach).max(chain.start)..chain.end.min(drawn + reach + 1);
            }
        }
        correspondences[omitted.start..].rotate_left(omitted.len());
        let (kept, iterations) = (
            correspondences.len() - omitted.len(),
            if omitted.is_empty() { HOP_STEPS } else { OMITTING_STEPS },
        );
        minimise(&mut state.map, &mut correspondences[..kept], Cost::Relaxed, iterations, control)?;
        correspondences[omitted.start..].rotate_right(omitted.len());
        state.balance()?;
        self.local_search(&mut state, PLAIN, from.cost, control)?;
        Ok(state)
    }

    /// Puts the sources of a chain on a random circle, as if all chains together had `length`.
    fn place_on_circle(
        &self,
        correspondences: &mut [Correspondence],
        chain: Range<usize>,
        length: f64,
        random: &mut Random,
    ) {
        let (axis, radius) = (Vec3::random_unit(random), uniform_in(CURVE_RADIUS, random));
        let ([e, f], phase) = (axis.tangents(), uniform(random, 0.0, core::f64::consts::TAU));
        let side = if self.arc_length.degree.is_multiple_of(2) && random.below(2) == 0 {
            -1.0
        } else {
            1.0
        };
        let speed = length / radius * if random.below(2) == 0 { -1.0 } else { 1.0 };
        for i in chain {
            let (sine, cosine) = libm::sincos(phase + speed * self.samples[i].along);
            correspondences[i].source =
                (e * cosine + f * sine) * radius + axis * sqrt(1.0 - radius * radius);
            correspondences[i].frame.point = self.samples[i].frame.point * side;
        }
    }

    /// Keeps one unbroken run of a chain, and gathers the other sources at its two ends.
    fn collapse(
        &self,
        correspondences: &mut [Correspondence],
        chain: Range<usize>,
        random: &mut Random,
    ) {
        let side = |correspondences: &[Correspondence], i: usize| {
            correspondences[i].frame.point.dot(self.samples[i].frame.point).signum()
        };
        if self.arc_length.degree.is_multiple_of(2) {
            for i in chain.start + 1..chain.end {
                correspondences[i].source =
                    correspondences[i].source.facing(correspondences[i - 1].source);
            }
        }
        let breaks = |i: &usize| {
            (correspondences[*i].source - correspondences[i - 1].source).norm() > LONGEST_STEP
                || side(correspondences, *i) != side(correspondences, i - 1)
        };
        let inside = chain.start + random.below(chain.len() as u64) as usize;
        let first = (chain.start + 1..=inside).rev().find(breaks).unwrap_or(chain.start);
        let last = (inside + 1..chain.end).find(breaks).unwrap_or(chain.end) - 1;
        let side = side(correspondences, inside);
        for i in chain {
            correspondences[i].source = correspondences[i.clamp(first, last)].source;
            correspondences[i].frame.point = self.samples[i].frame.point * side;
        }
    }

    /// Alternates a global choice of sources with a few steps of minimisation. It gives up once it
    /// is unlikely to get below the cost `incumbent`.
    fn local_search(
        &self,
        state: &mut State,
        cost: Cost,
        incumbent: f64,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let mut before = f64::INFINITY;
        for pruning_ratio in PRUNING_RATIOS {
            control.add_steps(Stage::Search, state.correspondences.len() / 2)?;
            self.arc_length.grid.reassign(&state.map, &mut state.correspondences, cost)?;
            state.cost =
                minimise(&mut state.map, &mut state.correspondences, cost, LOCAL_STEPS, control)?;
            state.balance()?;
            if state.cost > STALL_RATIO * before || state.cost > pruning_ratio * incumbent {
                break;
            }
            before = state.cost;
        }
        Ok(())
    }
}

impl State {
    /// Improves the source coordinates.
    fn balance(&mut self) -> Fallible<()> {
        let Some(step) = self.map.balancing_step()? else { return Ok(()) };
        self.map = self.map.substituted(&step)?;
        let inverse = step.inverse();
        self.correspondences.iter_mut().for_each(|correspondence| {
            correspondence.source = inverse.apply(correspondence.source).unit()
        });
        Ok(())
    }

    /// A copy in which q·F is positive, and typically 1, as the relaxed cost wants it.
    fn prepared_to_relax(&self) -> Fallible<Self> {
        let depth = |correspondence: &Correspondence| {
            correspondence.frame.point.dot(self.map.jet(correspondence.source).value)
        };
        let typical =
            median(self.correspondences.iter().map(|correspondence| depth(correspondence).abs()))?;
        let mut correspondences = self.correspondences.try_clone()?;
        for correspondence in
            correspondences.iter_mut().filter(|correspondence| depth(correspondence) < 0.0)
        {
            // Opposite sources have opposite images only in odd degree.
            let odd = self.map.degree() % 2 == 1;
            let flipped =
                if odd { &mut correspondence.source } else { &mut correspondence.frame.point };
            *flipped = -*flipped;
        }
        let map = self.map.transformed(&Mat3::IDENTITY.scaled(1.0 / (typical + TINY)))?;
        Ok(Self { map, correspondences, cost: self.cost })
    }
}
