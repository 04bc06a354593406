//! Basin hopping on the lifted cost.
//!
//! A local minimum usually has most of the contour right, and some stretch of samples on a wrong
//! sheet of the source. Each hop frees such a stretch and minimises again.

use super::lifted::{Anchor, Cost, Frame, minimise};
use super::sheets::Grid;
use crate::contour::effort::Effort;
use crate::contour::model::Model;
use crate::contour::prepare::GuidePoint;
use crate::control::{Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::numeric::{Loss, Mat3, TINY, Vec3, median, sqrt, uniform, whitening};
use core::ops::Range;

const PLAIN: Cost = Cost::Normalized(Loss::Squared);

/// Lets a start keep the stretches that it has right, whatever the others do.
const ROBUST: Cost = Cost::Normalized(Loss::Cauchy(0.05));

/// Whitening the samples settles within this many rounds.
const WHITENING_ROUNDS: usize = 6;

/// What a squared turn of the tangent counts for beside a squared step.
const TURN_WEIGHT: f64 = 0.25;

/// Anchors for each degree, below which they say nothing about a map.
const LEAST_ANCHORS: usize = 4;

/// The lengths in radians, and the radii, that the ramification curves of random maps have.
const CURVE_LENGTH: Range<f64> = 3.0..11.0;
const CURVE_RADIUS: Range<f64> = 0.6..1.0;

/// The share of the anchors that a hop omits on each side of the one drawn.
const OMITTED_SHARE: Range<f64> = 0.08..0.3;

/// Neighbouring sources further apart than this lie on different sheets.
const LONGEST_STEP: f64 = 0.6;

/// Steps of the relaxed cost: from nothing, after a hop, and with anchors omitted.
const FIRST_STEPS: usize = 25;
const HOP_STEPS: usize = 20;
const OMITTING_STEPS: usize = 12;

/// Steps of one round of settling, and the share of its cost that it must get below to go on.
const SETTLING_STEPS: usize = 6;
const STILL_SETTLING: f64 = 0.95;

/// After each round, the multiple of a rival's cost from which a state seldom catches up.
const HANDICAPS: [f64; 6] = [6.0, 2.2, 1.5, 1.3, 1.2, 1.0];

fn draw(range: Range<f64>, random: &mut Random) -> f64 {
    uniform(random, range.start, range.end)
}

/// A few samples spread along the chains, in coordinates where they surround the origin evenly.
pub(super) struct Search {
    degree: usize,
    whitening: Mat3,
    frames: Buffer<Frame>,
    /// For each frame, how far along all chains it lies, from 0 to 1.
    along: Buffer<f64>,
    chains: Buffer<Range<usize>>,
    grid: Grid,
}

pub(super) struct State {
    model: Model,
    anchors: Buffer<Anchor>,
    pub cost: f64,
}

impl Search {
    pub fn new(guide: &[GuidePoint], degree: usize, count: usize) -> Fallible<Self> {
        let whitening = whitening(
            guide.iter().map(|point| [point.target.position.homogeneous()]),
            WHITENING_ROUNDS,
        );
        let (dual, mut previous) = (whitening.inverse(), Vec3::ZERO);
        let all = Buffer::collect(guide.iter().map(|GuidePoint { target, .. }| {
            let point = whitening.apply(target.position.homogeneous()).unit();
            previous = dual.combine(target.position.line(target.normal)).unit().facing(previous);
            Frame { tangent: previous, across: point.cross(previous), point }
        }))?;
        // Turning counts as length, so that the short sharp parts of the contour get their share.
        let smooth_line = |i: usize| {
            let near = (i.saturating_sub(2)..all.len().min(i + 3))
                .filter(|&j| guide[j].chain == guide[i].chain);
            near.fold(Vec3::ZERO, |sum, j| sum + all[j].tangent).unit()
        };
        let mut total = 0.0;
        let lengths = Buffer::collect((0..all.len()).map(|i| {
            if i > 0 && guide[i].chain == guide[i - 1].chain {
                let turn = (smooth_line(i) - smooth_line(i - 1)).norm_squared();
                total +=
                    sqrt((all[i].point - all[i - 1].point).norm_squared() + TURN_WEIGHT * turn);
            }
            total
        }))?;
        let at = |k: usize| {
            lengths.partition_point(|&length| length < (k as f64 + 0.5) / count as f64 * total)
        };
        let mut chosen = Buffer::collect((0..count).map(at).filter(|&i| i < all.len()))?;
        chosen.dedup_by(|a, b| a == b);
        let mut end = 0;
        let chains = Buffer::collect(
            chosen.chunk_by(|&a, &b| guide[a].chain == guide[b].chain).map(|run| {
                end += run.len();
                end - run.len()..end
            }),
        )?;
        let grid = Grid::new(degree)?;
        let frames = Buffer::collect(chosen.iter().map(|&i| all[i]))?;
        let along = Buffer::collect(chosen.iter().map(|&i| lengths[i] / (total + TINY)))?;
        Ok(Self { degree, whitening, frames, along, chains, grid })
    }

    /// Whether there are enough anchors to say anything about a map.
    pub fn is_usable(&self) -> bool {
        self.frames.len() >= LEAST_ANCHORS * self.degree
    }

    /// The map of a state, in the coordinates of the samples.
    pub fn model(&self, state: &State) -> Fallible<Model> {
        state.model.transformed(&self.whitening.inverse())?.balanced()
    }

    fn state(&self, model: Model) -> Fallible<State> {
        let anchor = |&frame: &Frame| Anchor { frame, source: frame.point, error: f64::INFINITY };
        Ok(State {
            model,
            anchors: Buffer::collect(self.frames.iter().map(anchor))?,
            cost: f64::INFINITY,
        })
    }

    /// The minimum near a given map.
    pub fn start_from(&self, model: &Model, effort: &mut Effort<'_, '_>) -> Result<State> {
        let mut state = self.state(model.transformed(&self.whitening)?.balanced()?)?;
        self.settle(&mut state, ROBUST, f64::INFINITY, effort)?;
        self.settle(&mut state, PLAIN, f64::INFINITY, effort)?;
        Ok(state)
    }

    /// The minimum reached from each chain laid along a random circle.
    pub fn start(&self, effort: &mut Effort<'_, '_>) -> Result<State> {
        let mut state = self.state(Model::zero(self.degree)?)?;
        let length = draw(CURVE_LENGTH, effort.random());
        for chain in &self.chains {
            self.lay_out(&mut state.anchors, chain.clone(), length, effort.random());
        }
        minimise(&mut state.model, &mut state.anchors, Cost::Relaxed, FIRST_STEPS, effort)?;
        state.balance()?;
        self.settle(&mut state, PLAIN, f64::INFINITY, effort)?;
        Ok(state)
    }

    pub fn hop(&self, from: &State, effort: &mut Effort<'_, '_>) -> Result<State> {
        let mut state = from.prepared_to_relax()?;
        let (anchors, random) = (&mut state.anchors, effort.random());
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
        minimise(&mut state.model, &mut anchors[..kept], Cost::Relaxed, iterations, effort)?;
        anchors[omitted.start..].rotate_right(omitted.len());
        state.balance()?;
        self.settle(&mut state, PLAIN, from.cost, effort)?;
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
        let side = if self.degree.is_multiple_of(2) && random.below(2) == 0 { -1.0 } else { 1.0 };
        let speed = length / radius * if random.below(2) == 0 { -1.0 } else { 1.0 };
        for i in chain {
            let (sine, cosine) = libm::sincos(phase + speed * self.along[i]);
            anchors[i].source =
                (e * cosine + f * sine) * radius + axis * sqrt(1.0 - radius * radius);
            anchors[i].frame.point = self.frames[i].point * side;
        }
    }

    /// Keeps one unbroken run of a chain, and gathers the other sources at its two ends.
    fn collapse(&self, anchors: &mut [Anchor], chain: Range<usize>, random: &mut Random) {
        let side = |anchors: &[Anchor], i: usize| {
            anchors[i].frame.point.dot(self.frames[i].point).signum()
        };
        if self.degree.is_multiple_of(2) {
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
            anchors[i].frame.point = self.frames[i].point * side;
        }
    }

    /// Alternates a global choice of sources with a few steps of minimisation. It gives up
    /// once it is unlikely to get below the cost `rival`.
    fn settle(
        &self,
        state: &mut State,
        cost: Cost,
        rival: f64,
        effort: &mut Effort<'_, '_>,
    ) -> Result<()> {
        let mut before = f64::INFINITY;

        for handicap in HANDICAPS {
            effort.spend(Stage::Search, 2 * state.anchors.len())?;
            self.grid.reassign(&state.model, &mut state.anchors, cost)?;
            state.cost =
                minimise(&mut state.model, &mut state.anchors, cost, SETTLING_STEPS, effort)?;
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
    /// Improves the source coordinates, and scales the map to length 1.
    fn balance(&mut self) -> Fallible<()> {
        for _ in 0..2 {
            let step = self.model.balancing_step()?.unwrap_or(Mat3::IDENTITY);
            self.model = self.model.substituted(&step)?;
            let inverse = step.inverse();
            self.anchors
                .iter_mut()
                .for_each(|anchor| anchor.source = inverse.apply(anchor.source).unit());
        }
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
