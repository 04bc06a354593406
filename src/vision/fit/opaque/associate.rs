//! Chooses edges for the curves of a map, among many, by a beam search.
//!
//! To first order, the offsets of the curves at a few stations are jointly normal. A hypothesis
//! gives each station in turn one of the edges that cross its normal, or none, and carries a Kalman
//! filter of what that implies for the others (as in Reid's multiple hypothesis tracking, 1979).

use super::edgels::{BESIDE, Edgels};
use super::prior::Prior;
use super::refine::{Scene, trust};
use super::sketch::Mark;
use crate::control::{Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{
    Dense, TINY, argmin, axpy, dot, mean, sort_by, spread, sqrt, square, with_wide_vectors,
};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::jacobian::MapJacobian;
use core::array::from_fn;
use core::f64::consts::TAU;

/// The main directions of the prior that the filters follow. The rest counts as noise.
const RANK: usize = 16;

/// Marks are this many pixels apart, and every other one is a station, up to so many.
const STEP: f64 = 7.0;
const MOST_STATIONS: usize = 80;

/// A station's neighbours must have normals within this cosine: it is not at a cusp or a hairpin.
const STRAIGHT_ENOUGH: f64 = 0.85;

/// Edges are sought within so many standard deviations, and pixels, and this cosine of the normal.
const GATE: f64 = 3.5;
const FURTHEST: f64 = 50.0;
const LEAST_COSINE: f64 = 0.85;

/// Crossings nearer to each other than this are of one edge.
const ONE_EDGE: f64 = 1.2;

/// How often a station has an edge, on the outline and within it.
const SEEN_ON_OUTLINE: f64 = 0.85;
const SEEN_WITHIN: f64 = 0.35;

/// Fully trusted clutter, for each pixel along a normal and each radian. Others are more common.
const CLUTTER: f64 = 0.015;

/// The error of an edgel's direction in radians, and what each pixel of the offsets' noise adds.
const TURN_NOISE: f64 = 0.05;
const TURN_PER_PIXEL: f64 = 0.03;

/// A curve slides along itself about as far as across. On a bend, that adds this many times the
/// turn between a station's neighbours to the relative noise.
const BEND_NOISE: f64 = 4.0;

/// A hypothesis branches only where its doubt is more than this multiple of the noise's variance.
/// Elsewhere its children would be all but equal, and would crowd out real rivals.
const BRANCHING: f64 = 1.0;

/// Results whose offsets differ by less than this many pixels RMS would refine to one map.
const ALIKE: f64 = 2.0;

/// One step of effort updates this many filters.
const FILTERS_PER_STEP: usize = 3;

/// Single precision is enough to choose by, and twice as fast.
type State = [f32; RANK];

#[inline(always)]
fn inner(a: &State, b: &State) -> f64 {
    let mut sums = [0.0; 4];
    for i in 0..RANK {
        sums[i % 4] += a[i] * b[i];
    }
    f64::from(sums[0] + sums[2] + (sums[1] + sums[3]))
}

#[inline(always)]
fn add_multiple(sum: &mut State, factor: f32, other: &State) {
    for i in 0..RANK {
        sum[i] += factor * other[i];
    }
}

/// What is measured at a station: the edge's offset, or its turn.
#[derive(Clone, Copy)]
struct Gauge {
    /// Its value at the mean of the prior, and its derivative by the state.
    expected: f64,
    slope: State,
    noise: f64,
}

/// An edge that crosses the normal of a station.
#[derive(Clone, Copy)]
struct Crossing {
    /// Its offset and its turn.
    values: [f64; 2],
    /// The chance that the station has an edge, over the density of such clutter.
    odds: f64,
}

struct Station {
    mark: Mark,
    gauges: [Gauge; 2],
    crossings: Buffer<Crossing>,
}

#[derive(Clone, Copy)]
struct Hypothesis {
    mean: State,
    covariance: [State; RANK],
    /// The logarithm of its likelihood.
    weight: f64,
    /// For each station, the crossing that it took.
    choices: [Option<u8>; MOST_STATIONS],
}

impl Hypothesis {
    /// The covariance of the state with a gauge, and the variance of the gauge.
    #[inline(always)]
    fn gain(&self, gauge: &Gauge) -> (State, f64) {
        let mut gain = [0.0; RANK];
        for i in 0..RANK {
            add_multiple(&mut gain, gauge.slope[i], &self.covariance[i]);
        }
        (gain, inner(&gain, &gauge.slope).max(0.0))
    }

    #[inline(always)]
    fn predicted(&self, gauge: &Gauge) -> f64 {
        gauge.expected + inner(&self.mean, &gauge.slope)
    }

    fn doubts(&self, [offset, turn]: &[Gauge; 2]) -> [f64; 2] {
        with_wide_vectors(
            #[inline(always)]
            || [self.gain(offset).1, self.gain(turn).1],
        )
    }

    fn observe(&mut self, gauge: &Gauge, value: f64) {
        with_wide_vectors(
            #[inline(always)]
            || {
                let (gain, doubt) = self.gain(gauge);
                let inverse = 1.0 / (doubt + gauge.noise);
                let pull = ((value - self.predicted(gauge)) * inverse) as f32;
                add_multiple(&mut self.mean, pull, &gain);
                for i in 0..RANK {
                    add_multiple(&mut self.covariance[i], -gain[i] * inverse as f32, &gain);
                }
            },
        );
    }
}

/// How to search.
#[derive(Clone, Copy)]
pub struct Beam {
    /// The hypotheses that are kept, and the most that are returned.
    pub width: usize,
    pub results: usize,
    /// How far, in pixels, the first order may be from the truth.
    pub noise: f64,
    /// Whether the outline is left as it is.
    pub within_only: bool,
}

/// Maps that suit the prior and some choice of edges, the likeliest first. The curves are those
/// of `model`, which need not be the mean of the prior.
pub fn propose(
    model: &MapEvaluator,
    prior: &Prior,
    beam: &Beam,
    scene: &mut Scene<'_, '_>,
) -> Result<Buffer<MapEvaluator>> {
    let marks = scene.sketch(model, STEP)?;
    let mut stations = stations(model, &marks, prior, beam, scene.edgels)?;
    shuffle(&mut stations, scene.control.random());
    let covariance = from_fn(|i| from_fn(|j| f32::from(i == j)));
    let mut hypotheses = Buffer::from_slice(&[Hypothesis {
        mean: [0.0; RANK],
        covariance,
        weight: 0.0,
        choices: [None; _],
    }])?;
    let mut children = Buffer::new();
    for (number, station) in stations.iter().enumerate() {
        scene.control.add_steps(Stage::Search, hypotheses.len() / FILTERS_PER_STEP)?;
        children.clear();
        for (parent, hypothesis) in hypotheses.iter().enumerate() {
            branch(hypothesis, parent, station, &mut children)?;
        }
        if children.len() > beam.width {
            children
                .select_nth_unstable_by(beam.width, |a: &Child, b| b.weight.total_cmp(&a.weight));
            children.truncate(beam.width);
        }
        give_places(&mut hypotheses, &mut children)?;
        for child in &children {
            let hypothesis = &mut hypotheses[child.parent];
            (hypothesis.weight, hypothesis.choices[number]) = (child.weight, child.choice);
            if let Some(choice) = child.choice {
                let values = station.crossings[usize::from(choice)].values;
                station
                    .gauges
                    .iter()
                    .zip(values)
                    .for_each(|(gauge, value)| hypothesis.observe(gauge, value));
            }
        }
    }

    let mut rest = Buffer::collect(hypotheses.iter())?;
    let mut models = Buffer::new();
    while let Some((_, best)) =
        argmin(rest.iter().map(|&h| (-h.weight, h))).filter(|_| models.len() < beam.results)
    {
        models.push(solve(model, prior, &stations, best)?)?;
        rest.retain(|other| {
            let gaps = stations
                .iter()
                .map(|s| other.predicted(&s.gauges[0]) - best.predicted(&s.gauges[0]));
            mean(gaps.map(square)) > square(ALIKE)
        });
    }
    Ok(models)
}

/// A random order spreads the first stations over the object. The outline comes first.
fn shuffle(stations: &mut [Station], random: &mut Random) {
    (1..stations.len()).for_each(|i| stations.swap(i, random.below(i as u64 + 1) as usize));
    let mut front = 0;
    for i in 0..stations.len() {
        if stations[i].mark.is_outline() {
            stations.swap(front, i);
            front += 1;
        }
    }
}

struct Child {
    weight: f64,
    parent: usize,
    choice: Option<u8>,
}

/// Gives each child a copy of its parent to itself. Filters are large, so one child takes its
/// parent's own, and the others those of hypotheses without children. There are no fewer children than
/// hypotheses, so none is left over.
fn give_places(hypotheses: &mut Buffer<Hypothesis>, children: &mut [Child]) -> Fallible<()> {
    let mut heirs = Buffer::filled(hypotheses.len(), None)?;
    children.iter().enumerate().for_each(|(i, child)| heirs[child.parent] = Some(i));
    let mut free = (0..heirs.len()).filter(|&place| heirs[place].is_none());
    for (i, child) in children.iter_mut().enumerate() {
        if heirs[child.parent] != Some(i) {
            let place = free.next().unwrap_or(hypotheses.len());
            if place < hypotheses.len() {
                hypotheses.copy_within(child.parent..=child.parent, place);
            } else {
                hypotheses.push(hypotheses[child.parent])?;
            }
            child.parent = place;
        }
    }
    Ok(())
}

fn chance_of_edge(mark: &Mark) -> f64 {
    if mark.is_outline() { SEEN_ON_OUTLINE } else { SEEN_WITHIN }
}

fn branch(
    hypothesis: &Hypothesis,
    parent: usize,
    station: &Station,
    children: &mut Buffer<Child>,
) -> Fallible<()> {
    let (gauges, doubts) = (&station.gauges, hypothesis.doubts(&station.gauges));
    let predicted = [hypothesis.predicted(&gauges[0]), hypothesis.predicted(&gauges[1])];
    let variances = [doubts[0] + gauges[0].noise, doubts[1] + gauges[1].noise];
    let peak = 1.0 / (TAU * sqrt(variances[0] * variances[1]));
    let seen = station.crossings.iter().zip(0..=u8::MAX).filter_map(|(crossing, choice)| {
        let squared: f64 =
            (0..2).map(|k| square(crossing.values[k] - predicted[k]) / variances[k]).sum();
        (squared < square(GATE))
            .then(|| (crossing.odds * peak * libm::exp(-0.5 * squared), Some(choice)))
    });
    let options = seen.chain([(1.0 - chance_of_edge(&station.mark), None)]);
    let child =
        |(odds, choice)| Child { weight: hypothesis.weight + libm::log(odds), parent, choice };
    if doubts[0] > BRANCHING * gauges[0].noise {
        return children.extend(options.map(child));
    }
    children.extend(options.max_by(|a, b| a.0.total_cmp(&b.0)).map(child))
}

/// The likeliest map, given the offsets that a hypothesis chose.
fn solve(
    model: &MapEvaluator,
    prior: &Prior,
    stations: &[Station],
    hypothesis: &Hypothesis,
) -> Fallible<MapEvaluator> {
    let (mut equations, mut motion) = (prior.equations(model)?, MapJacobian::new(model)?);
    for (Station { mark, gauges, crossings }, choice) in stations.iter().zip(hypothesis.choices) {
        if let Some(choice) = choice {
            let offset = crossings[usize::from(choice)].values[0];
            equations.add(1.0 / gauges[0].noise, motion.of_mark(mark, mark.normal), offset);
        }
    }
    equations
        .step(0.0)?
        .map_or_else(|| model.try_clone(), |step| model.stepped(&step.change, false))
}

fn stations(
    model: &MapEvaluator,
    marks: &[Mark],
    prior: &Prior,
    beam: &Beam,
    edgels: &Edgels,
) -> Fallible<Buffer<Station>> {
    let suits = |three: &&[Mark]| {
        let (own, straight) =
            (&three[1], three[0].normal.dot(three[2].normal).abs() > STRAIGHT_ENOUGH);
        let onward = (own.image - three[0].image).dot(three[2].image - own.image) > 0.0;
        own.joined
            && three[2].joined
            && straight
            && onward
            && own.is_distinct()
            && !(beam.within_only && own.is_outline())
    };
    let all = Buffer::collect(marks.windows(3).step_by(2).filter(suits))?;
    let chosen = Buffer::collect(spread(all.len(), MOST_STATIONS).map(|i| all[i]))?;

    // For each station, how its offset and its turn follow each change of the prior.
    let (shortfall, mut motion) = (prior.shortfall(model)?, MapJacobian::new(model)?);
    let changes = &prior.changes.0;
    let (mut responses, mut expected) = (Dense::new(changes.height()), Buffer::new());
    let mut turn = Buffer::filled(model.size(), 0.0)?;
    for three in &chosen {
        let (own, span) = (&three[1], three[1].normal.cross(three[2].image - three[0].image));
        turn.fill(0.0);
        for (mark, factor) in [(&three[0], -1.0 / span), (&three[2], 1.0 / span)] {
            axpy(&mut turn, factor, motion.of_mark(mark, mark.normal.facing(own.normal)));
        }
        for row in [motion.of_mark(own, own.normal), &turn] {
            responses.push(changes.rows().map(|change| dot(change, row)))?;
            expected.push(dot(row, &shortfall))?;
        }
    }
    let slopes = main_directions(&mut responses)?;

    let mut stations = Buffer::new();
    for (number, three) in chosen.iter().enumerate() {
        let noise = beam.noise * (1.0 + BEND_NOISE * three[0].normal.cross(three[2].normal).abs());
        let gauges = [(2 * number, noise), (2 * number + 1, TURN_NOISE + TURN_PER_PIXEL * noise)]
            .map(|(row, noise)| Gauge {
                expected: expected[row],
                slope: slopes[row],
                noise: square(noise) + dot(&responses[row], &responses[row]),
            });
        let crossings = crossings(&three[1], &gauges[0], edgels)?;
        if !crossings.is_empty() {
            stations.push(Station { mark: three[1], gauges, crossings })?;
        }
    }
    Ok(stations)
}

/// The coordinates of the rows along their main directions, by Gram–Schmidt with pivots. What
/// those leave stays in the rows.
fn main_directions(rows: &mut Dense) -> Fallible<Buffer<State>> {
    let mut coordinates = Buffer::filled(rows.height(), [0.0; RANK])?;
    for k in 0..RANK {
        let Some((_, longest)) = argmin(rows.rows().map(|row| (-dot(row, row), row))) else {
            break;
        };
        let inverse = 1.0 / sqrt(dot(longest, longest) + TINY);
        let axis = Buffer::collect(longest.iter().map(|x| x * inverse))?;
        for (i, coordinates) in coordinates.iter_mut().enumerate() {
            let along = dot(&rows[i], &axis);
            axpy(&mut rows[i], -along, &axis);
            coordinates[k] = along as f32;
        }
    }
    Ok(coordinates)
}

fn crossings(mark: &Mark, offset: &Gauge, edgels: &Edgels) -> Fallible<Buffer<Crossing>> {
    let reach = (GATE * sqrt(inner(&offset.slope, &offset.slope) + offset.noise)).min(FURTHEST);
    let (mut found, mut outcome) = (Buffer::new(), Ok(()));
    edgels.grid.in_strip(mark.image, mark.normal, [reach, BESIDE], |_, number| {
        let edgel = &edgels.all[number];
        let normal = edgel.normal.facing(mark.normal);
        let cosine = normal.dot(mark.normal);
        if cosine > LEAST_COSINE {
            let values =
                [edgel.offset(mark.image, mark.normal), normal.cross(mark.normal) / cosine];
            let odds = chance_of_edge(mark) * square(trust(mark, edgel)) / CLUTTER;
            outcome = outcome.and(found.push(Crossing { values, odds }));
        }
    });
    sort_by(&mut found, |crossing| crossing.values[0])?;
    found.dedup_by(|a, b| a.values[0] - b.values[0] < ONE_EDGE);
    outcome.map(|()| found)
}
