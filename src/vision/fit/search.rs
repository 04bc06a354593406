//! Basin hopping on the lifted cost.
//!
//! A local minimum usually has most of the contour right, and some stretch of samples on a wrong
//! sheet of the source. Each hop frees such a stretch and minimises again.

use super::course::{Course, Station};
use super::lifted::{Anchor, Cost, minimise};
use crate::control::{Control, Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Loss, Mat3, TINY, Vec3, median, sqrt, uniform};
use crate::vision::real_map::evaluator::MapEvaluator;
use core::ops::Range;

const PLAIN: Cost = Cost::Normalized(Loss::Squared);

/// Lets a start keep the stretches that it has right, whatever the others do.
const ROBUST: Cost = Cost::Normalized(Loss::Cauchy(0.05));

/// Anchors for each degree, below which they say nothing about a map.
const LEAST_ANCHORS: usize = 4;

/// The lengths in radians and the radii of the circles that chains are laid along. The ramification
/// curves of random maps are a third longer, but sources spread out more readily than they gather.
const CURVE_LENGTH: Range<f64> = 2.3..8.3;
const CURVE_RADIUS: Range<f64> = 0.6..1.0;

/// The share of the anchors that a hop omits on each side of the one drawn.
const OMITTED_SHARE: Range<f64> = 0.06..0.23;

/// Neighbouring sources further apart than this lie on different sheets.
const LONGEST_STEP: f64 = 0.6;

/// Steps of the relaxed cost: from nothing, after a hop, and with anchors omitted.
const FIRST_STEPS: usize = 25;
const HOP_STEPS: usize = 18;
const OMITTING_STEPS: usize = 12;

/// Steps of one round of settling, and the share of its cost that it must get below to go on.
const SETTLING_STEPS: usize = 3;
const STILL_SETTLING: f64 = 0.95;

/// After each round, the multiple of a rival's cost from which a state seldom catches up.
const HANDICAPS: [f64; 6] = [6.0, 2.2, 1.5, 1.3, 1.2, 1.0];

fn draw(range: Range<f64>, random: &mut Random) -> f64 {
    uniform(random, range.start, range.end)
}

/// A few samples spread along the chains.
pub(super) struct Search<'a> {
    course: &'a Course,
    stations: Buffer<Station>,
    chains: Buffer<Range<usize>>,
}

pub(super) struct State {
    model: MapEvaluator,
    anchors: Buffer<Anchor>,
    pub cost: f64,
}

impl<'a> Search<'a> {
    /// With the stations of [`Course::spread`].
    pub fn new(course: &'a Course, count: usize, phase: f64) -> Fallible<Self> {
        let (stations, mut end) = (course.spread(count, phase)?, 0);
        let chains = Buffer::collect(stations.chunk_by(|a, b| a.chain == b.chain).map(|run| {
            end += run.len();
            end - run.len()..end
        }))?;
        Ok(Self { course, stations, chains })
    }

    /// Whether there are enough anchors to say anything about a map.
    pub fn is_usable(&self) -> bool {
        self.stations.len() >= LEAST_ANCHORS * self.course.degree
    }

    /// The map of a state, in the coordinates of the samples.
    pub fn model(&self, state: &State) -> Fallible<MapEvaluator> {
        state.model.transformed(&self.course.isotropic_transform.inverse())?.balanced()
    }

    fn state(&self, model: MapEvaluator) -> Fallible<State> {
        let anchor = |&Station { frame, .. }: &Station| Anchor {
            frame,
            source: frame.point,
            error: f64::INFINITY,
        };
        Ok(State {
            model,
            anchors: Buffer::collect(self.stations.iter().map(anchor))?,
            cost: f64::INFINITY,
        })
    }

    /// The minimum near a given map.
    pub fn start_from(&self, model: &MapEvaluator, control: &mut Control<'_>) -> Result<State> {
        let mut state =
            self.state(model.transformed(&self.course.isotropic_transform)?.balanced()?)?;
        self.settle(&mut state, ROBUST, f64::INFINITY, control)?;
        self.settle(&mut state, PLAIN, f64::INFINITY, control)?;
        Ok(state)
    }

    /// The minimum reached from each chain laid along a random circle.
    pub fn start(&self, control: &mut Control<'_>) -> Result<State> {
        let mut state = self.state(MapEvaluator::zero(self.course.degree)?)?;
        let length = draw(CURVE_LENGTH, control.random());
        for chain in &self.chains {
            self.lay_out(&mut state.anchors, chain.clone(), length, control.random());
        }
        minimise(&mut state.model, &mut state.anchors, Cost::Relaxed, FIRST_STEPS, control)?;
        state.balance()?;
        self.settle(&mut state, PLAIN, f64::INFINITY, control)?;
        Ok(state)
    }

    /// The minimum reached after one of three moves, around an anchor drawn by its error: its chain is
    /// laid out afresh, every chain keeps only one unbroken run, or its neighbours are left out at first.
    pub fn hop(&self, from: &State, control: &mut Control<'_>) -> Result<State> {
        let mut state = from.prepared_to_relax()?;
        let (anchors, random) = (&mut state.anchors, control.random());
        let mut ticket =
            random.unit() * anchors.iter().map(|anchor| sqrt(anchor.error)).sum::<f64>();
        let drawn = anchors.iter().position(|anchor| {
            ticket -= sqrt(anchor.error);
            ticket < 0.0
        });
        let drawn = drawn.unwrap_or(0);
        let chain =
            self.chains.iter().find(|chain| chain.contains(&drawn)).cloned().unwrap_or(0..0);
        let mut omitted = 0..0;
        match random.below(3) {
            0 => self.lay_out(anchors, chain, draw(CURVE_LENGTH, random), random),
            1 => self.chains.iter().for_each(|chain| self.collapse(anchors, chain.clone(), random)),
            _ => {
                let reach = (draw(OMITTED_SHARE, random) * anchors.len() as f64) as usize;
                omitted =
                    drawn.saturating_sub(reach).max(chain.start)..chain.end.min(drawn + reach + 1);
            }
        }
        anchors[omitted.start..].rotate_left(omitted.len());
        let (kept, iterations) = (
            anchors.len() - omitted.len(),
            if omitted.is_empty() { HOP_STEPS } else { OMITTING_STEPS },
        );
        minimise(&mut state.model, &mut anchors[..kept], Cost::Relaxed, iterations, control)?;
        anchors[omitted.start..].rotate_right(omitted.len());
        state.balance()?;
        self.settle(&mut state, PLAIN, from.cost, control)?;
        Ok(state)
    }

    /// Puts the sources of a chain on a random circle, as if all chains together had `length`.
    fn lay_out(
        &self,
        anchors: &mut [Anchor],
        chain: Range<usize>,
        length: f64,
        random: &mut Random,
    ) {
        let (axis, radius) = (Vec3::random_unit(random), draw(CURVE_RADIUS, random));
        let ([e, f], phase) = (axis.tangents(), uniform(random, 0.0, core::f64::consts::TAU));
        let side =
            if self.course.degree.is_multiple_of(2) && random.below(2) == 0 { -1.0 } else { 1.0 };
        let speed = length / radius * if random.below(2) == 0 { -1.0 } else { 1.0 };
        for i in chain {
            let (sine, cosine) = libm::sincos(phase + speed * self.stations[i].along);
            anchors[i].source =
                (e * cosine + f * sine) * radius + axis * sqrt(1.0 - radius * radius);
            anchors[i].frame.point = self.stations[i].frame.point * side;
        }
    }

    /// Keeps one unbroken run of a chain, and gathers the other sources at its two ends.
    fn collapse(&self, anchors: &mut [Anchor], chain: Range<usize>, random: &mut Random) {
        let side = |anchors: &[Anchor], i: usize| {
            anchors[i].frame.point.dot(self.stations[i].frame.point).signum()
        };
        if self.course.degree.is_multiple_of(2) {
            for i in chain.start + 1..chain.end {
                anchors[i].source = anchors[i].source.facing(anchors[i - 1].source);
            }
        }
        let breaks = |i: &usize| {
            (anchors[*i].source - anchors[i - 1].source).norm() > LONGEST_STEP
                || side(anchors, *i) != side(anchors, i - 1)
        };
        let inside = chain.start + random.below(chain.len() as u64) as usize;
        let first = (chain.start + 1..=inside).rev().find(breaks).unwrap_or(chain.start);
        let last = (inside + 1..chain.end).find(breaks).unwrap_or(chain.end) - 1;
        let side = side(anchors, inside);
        for i in chain {
            anchors[i].source = anchors[i.clamp(first, last)].source;
            anchors[i].frame.point = self.stations[i].frame.point * side;
        }
    }

    /// Alternates a global choice of sources with a few steps of minimisation. It gives up
    /// once it is unlikely to get below the cost `rival`.
    fn settle(
        &self,
        state: &mut State,
        cost: Cost,
        rival: f64,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let mut before = f64::INFINITY;
        for handicap in HANDICAPS {
            control.add_steps(Stage::Search, state.anchors.len() / 2)?;
            self.course.grid.reassign(&state.model, &mut state.anchors, cost)?;
            state.cost =
                minimise(&mut state.model, &mut state.anchors, cost, SETTLING_STEPS, control)?;
            state.balance()?;
            if state.cost > STILL_SETTLING * before || state.cost > handicap * rival {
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
        let Some(step) = self.model.balancing_step()? else { return Ok(()) };
        self.model = self.model.substituted(&step)?;
        let inverse = step.inverse();
        self.anchors
            .iter_mut()
            .for_each(|anchor| anchor.source = inverse.apply(anchor.source).unit());
        Ok(())
    }

    /// A copy in which q·F is positive, and typically 1, as the relaxed cost wants it.
    fn prepared_to_relax(&self) -> Fallible<Self> {
        let depth = |anchor: &Anchor| anchor.frame.point.dot(self.model.jet(anchor.source).value);
        let typical = median(self.anchors.iter().map(|anchor| depth(anchor).abs()))?;
        let mut anchors = self.anchors.try_clone()?;
        for anchor in anchors.iter_mut().filter(|anchor| depth(anchor) < 0.0) {
            // Opposite sources have opposite images only in odd degree.
            let odd = self.model.degree() % 2 == 1;
            let flipped = if odd { &mut anchor.source } else { &mut anchor.frame.point };
            *flipped = -*flipped;
        }
        let model = self.model.transformed(&Mat3::IDENTITY.scaled(1.0 / (typical + TINY)))?;
        Ok(Self { model, anchors, cost: self.cost })
    }
}
