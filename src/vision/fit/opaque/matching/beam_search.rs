//! Chooses edges for the curves of a map, among many, by a beam search.
//!
//! To first order, the offsets of the curves at a few measurement sites are jointly normal. A
//! hypothesis gives each site in turn one of the edges that cross its normal, or none, and carries
//! a Kalman filter of what that implies for the others (as in Reid's multiple hypothesis tracking,
//! 1979).

use super::{Scene, confidence};
use crate::control::{Random, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::edgels::{Edgels, STRIP_HALF_WIDTH};
use crate::vision::fit::opaque::contour::ContourSample;
use crate::vision::fit::opaque::prior::Prior;
use crate::vision::numeric::{
    Dense, TINY, argmin, axpy, dot, mean, sort_by, spread, sqrt, square, with_wide_vectors,
};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::jacobian::MapJacobian;
use core::array::from_fn;
use core::f64::consts::TAU;

/// The main directions of the prior that the filters follow. The rest counts as noise.
const RANK: usize = 16;

/// Contour samples are this many pixels apart, and every other one is a measurement site, up to so
/// many.
const STEP: f64 = 7.0;
const MAX_SITES: usize = 80;

/// A site's neighbours must have normals within this cosine: it is not at a cusp or a hairpin.
const STRAIGHT_ENOUGH: f64 = 0.85;

/// Edges are sought within so many standard deviations, and pixels, and this cosine of the normal.
const GATE: f64 = 3.5;
const FURTHEST: f64 = 50.0;
const MIN_COSINE: f64 = 0.85;

/// Crossings nearer to each other than this are of one edge.
const ONE_EDGE: f64 = 1.2;

/// How often a site has an edge, on the outline and within it.
const SEEN_ON_OUTLINE: f64 = 0.85;
const SEEN_IN_INTERIOR: f64 = 0.35;

/// The density of clutter of full confidence, for each pixel along a normal and each radian.
/// Clutter of less confidence is more common.
const CLUTTER: f64 = 0.015;

/// The error of an edgel's direction in radians, and what each pixel of the offsets' noise adds.
const TURN_NOISE: f64 = 0.05;
const TURN_PER_PIXEL: f64 = 0.03;

/// A curve slides along itself about as far as across. On a bend, that adds this many times the
/// turn between a site's neighbours to the relative noise.
const BEND_NOISE: f64 = 4.0;

/// A hypothesis branches only where its own variance is more than this multiple of the noise's.
/// Elsewhere its children would be all but equal, and would crowd out real alternatives.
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

/// What is measured at a site: the edge's offset, or its turn.
#[derive(Clone, Copy)]
struct Measurement {
    /// Its value at the mean of the prior, and its derivative by the state.
    expected: f64,
    slope: State,
    noise: f64,
}

/// An edge that crosses the normal of a site.
#[derive(Clone, Copy)]
struct Crossing {
    /// Its offset and its turn.
    values: [f64; 2],
    /// The chance that the site has an edge, over the density of such clutter.
    odds: f64,
}

struct Site {
    sample: ContourSample,
    measurements: [Measurement; 2],
    crossings: Buffer<Crossing>,
}

#[derive(Clone, Copy)]
struct Hypothesis {
    mean: State,
    covariance: [State; RANK],
    /// The logarithm of its likelihood.
    weight: f64,
    /// For each site, the crossing that it took.
    choices: [Option<u8>; MAX_SITES],
}

impl Hypothesis {
    /// The covariance of the state with a measurement, and the variance of that measurement without
    /// its noise.
    #[inline(always)]
    fn gain(&self, measurement: &Measurement) -> (State, f64) {
        let mut gain = [0.0; RANK];
        for i in 0..RANK {
            add_multiple(&mut gain, measurement.slope[i], &self.covariance[i]);
        }
        (gain, inner(&gain, &measurement.slope).max(0.0))
    }

    #[inline(always)]
    fn predicted(&self, measurement: &Measurement) -> f64 {
        measurement.expected + inner(&self.mean, &measurement.slope)
    }

    fn state_variances(&self, [offset, turn]: &[Measurement; 2]) -> [f64; 2] {
        with_wide_vectors(
            #[inline(always)]
            || [self.gain(offset).1, self.gain(turn).1],
        )
    }

    fn observe(&mut self, measurement: &Measurement, value: f64) {
        with_wide_vectors(
            #[inline(always)]
            || {
                let (gain, variance) = self.gain(measurement);
                let inverse = 1.0 / (variance + measurement.noise);
                let scaled_innovation = ((value - self.predicted(measurement)) * inverse) as f32;
                add_multiple(&mut self.mean, scaled_innovation, &gain);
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
    /// How far, in pixels, the linearisation may be from the truth.
    pub noise: f64,
    /// Whether the outline is left as it is.
    pub interior_only: bool,
}

/// Maps that suit the prior and some choice of edges, the likeliest first. The curves are those
/// of `map`, which need not be the mean of the prior.
pub fn propose(
    map: &MapEvaluator,
    prior: &Prior,
    beam: &Beam,
    scene: &mut Scene<'_, '_>,
) -> Result<Buffer<MapEvaluator>> {
    let samples = scene.sample_contour(map, STEP)?;
    let mut sites = sites(map, &samples, prior, beam, scene.edgels)?;
    shuffle(&mut sites, scene.control.random());
    let covariance = from_fn(|i| from_fn(|j| f32::from(i == j)));
    let mut hypotheses = Buffer::from_slice(&[Hypothesis {
        mean: [0.0; RANK],
        covariance,
        weight: 0.0,
        choices: [None; _],
    }])?;
    let mut children = Buffer::new();
    for (number, site) in sites.iter().enumerate() {
        scene.control.add_steps(Stage::Search, hypotheses.len() / FILTERS_PER_STEP)?;
        children.clear();
        for (parent, hypothesis) in hypotheses.iter().enumerate() {
            branch(hypothesis, parent, site, &mut children)?;
        }
        if children.len() > beam.width {
            children
                .select_nth_unstable_by(beam.width, |a: &Child, b| b.weight.total_cmp(&a.weight));
            children.truncate(beam.width);
        }
        assign_slots(&mut hypotheses, &mut children)?;
        for child in &children {
            let hypothesis = &mut hypotheses[child.parent];
            (hypothesis.weight, hypothesis.choices[number]) = (child.weight, child.choice);
            if let Some(choice) = child.choice {
                let values = site.crossings[usize::from(choice)].values;
                site.measurements
                    .iter()
                    .zip(values)
                    .for_each(|(measurement, value)| hypothesis.observe(measurement, value));
            }
        }
    }

    let mut rest = Buffer::collect(hypotheses.iter())?;
    let mut maps = Buffer::new();
    while let Some((_, best)) =
        argmin(rest.iter().map(|&h| (-h.weight, h))).filter(|_| maps.len() < beam.results)
    {
        maps.push(solve(map, prior, &sites, best)?)?;
        rest.retain(|other| {
            let gaps = sites
                .iter()
                .map(|s| other.predicted(&s.measurements[0]) - best.predicted(&s.measurements[0]));
            mean(gaps.map(square)) > square(ALIKE)
        });
    }
    Ok(maps)
}

/// A random order spreads the first sites over the object. The outline comes first.
fn shuffle(sites: &mut [Site], random: &mut Random) {
    (1..sites.len()).for_each(|i| sites.swap(i, random.below(i as u64 + 1) as usize));
    let mut front = 0;
    for i in 0..sites.len() {
        if sites[i].sample.is_outline() {
            sites.swap(front, i);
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
/// parent's own, and the others those of hypotheses without children. There are no fewer children
/// than hypotheses, so none is left over.
fn assign_slots(hypotheses: &mut Buffer<Hypothesis>, children: &mut [Child]) -> Fallible<()> {
    let mut last_child = Buffer::filled(hypotheses.len(), None)?;
    children.iter().enumerate().for_each(|(i, child)| last_child[child.parent] = Some(i));
    let mut free = (0..last_child.len()).filter(|&place| last_child[place].is_none());
    for (i, child) in children.iter_mut().enumerate() {
        if last_child[child.parent] != Some(i) {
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

fn chance_of_edge(sample: &ContourSample) -> f64 {
    if sample.is_outline() { SEEN_ON_OUTLINE } else { SEEN_IN_INTERIOR }
}

fn branch(
    hypothesis: &Hypothesis,
    parent: usize,
    site: &Site,
    children: &mut Buffer<Child>,
) -> Fallible<()> {
    let (measurements, state_variances) =
        (&site.measurements, hypothesis.state_variances(&site.measurements));
    let predicted =
        [hypothesis.predicted(&measurements[0]), hypothesis.predicted(&measurements[1])];
    let variances =
        [state_variances[0] + measurements[0].noise, state_variances[1] + measurements[1].noise];
    let peak = 1.0 / (TAU * sqrt(variances[0] * variances[1]));
    let seen = site.crossings.iter().zip(0..=u8::MAX).filter_map(|(crossing, choice)| {
        let squared: f64 =
            (0..2).map(|k| square(crossing.values[k] - predicted[k]) / variances[k]).sum();
        (squared < square(GATE))
            .then(|| (crossing.odds * peak * libm::exp(-0.5 * squared), Some(choice)))
    });
    let options = seen.chain([(1.0 - chance_of_edge(&site.sample), None)]);
    let child =
        |(odds, choice)| Child { weight: hypothesis.weight + libm::log(odds), parent, choice };
    if state_variances[0] > BRANCHING * measurements[0].noise {
        return children.extend(options.map(child));
    }
    children.extend(options.max_by(|a, b| a.0.total_cmp(&b.0)).map(child))
}

/// The likeliest map, given the offsets that a hypothesis chose.
fn solve(
    map: &MapEvaluator,
    prior: &Prior,
    sites: &[Site],
    hypothesis: &Hypothesis,
) -> Fallible<MapEvaluator> {
    let (mut equations, mut jacobian) = (prior.equations(map)?, MapJacobian::new(map)?);
    for (Site { sample, measurements, crossings }, choice) in sites.iter().zip(hypothesis.choices) {
        if let Some(choice) = choice {
            let offset = crossings[usize::from(choice)].values[0];
            equations.add(
                1.0 / measurements[0].noise,
                jacobian.of_sample(sample, sample.normal),
                offset,
            );
        }
    }
    equations.step(0.0)?.map_or_else(|| map.try_clone(), |step| map.stepped(&step.change, false))
}

fn sites(
    map: &MapEvaluator,
    samples: &[ContourSample],
    prior: &Prior,
    beam: &Beam,
    edgels: &Edgels,
) -> Fallible<Buffer<Site>> {
    let suits = |three: &&[ContourSample]| {
        let (own, straight) =
            (&three[1], three[0].normal.dot(three[2].normal).abs() > STRAIGHT_ENOUGH);
        let onward = (own.image - three[0].image).dot(three[2].image - own.image) > 0.0;
        own.joined
            && three[2].joined
            && straight
            && onward
            && own.is_resolvable()
            && !(beam.interior_only && own.is_outline())
    };
    let all = Buffer::collect(samples.windows(3).step_by(2).filter(suits))?;
    let chosen = Buffer::collect(spread(all.len(), MAX_SITES).map(|i| all[i]))?;

    // For each site, how its offset and its turn follow each mode of the prior.
    let (residual, mut jacobian) = (prior.residual(map)?, MapJacobian::new(map)?);
    let modes = &prior.modes.0;
    let (mut responses, mut expected) = (Dense::new(modes.height()), Buffer::new());
    let mut turn = Buffer::filled(map.size(), 0.0)?;
    for three in &chosen {
        let (own, span) = (&three[1], three[1].normal.cross(three[2].image - three[0].image));
        turn.fill(0.0);
        for (sample, factor) in [(&three[0], -1.0 / span), (&three[2], 1.0 / span)] {
            axpy(&mut turn, factor, jacobian.of_sample(sample, sample.normal.facing(own.normal)));
        }
        for row in [jacobian.of_sample(own, own.normal), &turn] {
            responses.push(modes.rows().map(|mode| dot(mode, row)))?;
            expected.push(dot(row, &residual))?;
        }
    }
    let slopes = principal_directions(&mut responses)?;

    let mut sites = Buffer::new();
    for (number, three) in chosen.iter().enumerate() {
        let noise = beam.noise * (1.0 + BEND_NOISE * three[0].normal.cross(three[2].normal).abs());
        let measurements =
            [(2 * number, noise), (2 * number + 1, TURN_NOISE + TURN_PER_PIXEL * noise)].map(
                |(row, noise)| Measurement {
                    expected: expected[row],
                    slope: slopes[row],
                    noise: square(noise) + dot(&responses[row], &responses[row]),
                },
            );
        let crossings = crossings(&three[1], &measurements[0], edgels)?;
        if !crossings.is_empty() {
            sites.push(Site { sample: three[1], measurements, crossings })?;
        }
    }
    Ok(sites)
}

/// The coordinates of the rows along their main directions, by Gram–Schmidt with pivots. What
/// those leave stays in the rows.
fn principal_directions(rows: &mut Dense) -> Fallible<Buffer<State>> {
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

fn crossings(
    sample: &ContourSample,
    offset: &Measurement,
    edgels: &Edgels,
) -> Fallible<Buffer<Crossing>> {
    let reach = (GATE * sqrt(inner(&offset.slope, &offset.slope) + offset.noise)).min(FURTHEST);
    let (mut found, mut outcome) = (Buffer::new(), Ok(()));
    edgels.grid.in_strip(sample.image, sample.normal, [reach, STRIP_HALF_WIDTH], |_, number| {
        let edgel = &edgels.all[number];
        let normal = edgel.normal.facing(sample.normal);
        let cosine = normal.dot(sample.normal);
        if cosine > MIN_COSINE {
            let values =
                [edgel.offset(sample.image, sample.normal), normal.cross(sample.normal) / cosine];
            let odds = chance_of_edge(sample) * square(confidence(sample, edgel)) / CLUTTER;
            outcome = outcome.and(found.push(Crossing { values, odds }));
        }
    });
    sort_by(&mut found, |crossing| crossing.values[0])?;
    found.dedup_by(|a, b| a.values[0] - b.values[0] < ONE_EDGE);
    outcome.map(|()| found)
}
