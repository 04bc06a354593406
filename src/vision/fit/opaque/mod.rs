//! The map of an opaque surface, from all the edge points of one picture.
//!
//! Most edges are clutter, creases and shading, and much of the contour is hidden. So the map looks
//! for edges, not the edges for the map: its outline must find them, and the rest of it may.

mod associate;
mod closed;
mod doubt;
mod edgels;
mod evidence;
mod grid;
mod input;
mod link;
mod patch;
mod prior;
mod refine;
mod sketch;
mod support;
mod track;
mod verdict;

use crate::control::Control;
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::prepare::Frame;
use crate::vision::edges::samples::Sample;
use crate::vision::fit::Warning;
use crate::vision::numeric::{Vec2, bounding_box, mean, sqrt, square};
use crate::vision::real_map::RealMap;
use crate::vision::real_map::evaluator::MapEvaluator;
use edgels::Edgels;
use evidence::{Candidate, REACH};
use grid::Grid;
use prior::{Changes, Prior};
use refine::{Pass, Scene};
use verdict::Standard;

/// Tracking looks at the edges within this many pixels of the box around the start.
const MARGIN: f64 = 70.0;

/// Points further from the centre than this many pixels are stray.
const FURTHEST: f64 = 2000.0;

/// The spacing of the marks that size the prior.
const PRIOR_STEP: f64 = 10.0;

/// In the last pass, a pixel of edge has this many times its squared misfit as variance, since
/// neighbours err alike, and at least so much.
const CORRELATION: f64 = 12.0;
const LEAST_VARIANCE: f64 = 0.2;

/// A curve within the outline is seen where so many marks in a row have an edge.
const SEEN_MARKS: usize = 3;

/// A map with what the edges say of it. Lengths are in the pixels of the samples.
pub(crate) struct Found {
    /// To the units of `frame`, whose scale is the RMS radius of the image.
    pub model: MapEvaluator,
    pub frame: Frame,
    pub inliers: Buffer<bool>,
    pub rms: f64,
    pub expected_error: f64,
    pub support: f64,
    pub warning: Option<Warning>,
    pub seen: Buffer<Buffer<[f64; 2]>>,
    pub hidden: Buffer<Buffer<[f64; 2]>>,
}

fn no_edges() -> Error {
    error!(NoFit, "no fit: no such surface shows, as the points form too few smooth edges")
}

/// With no start, the degree is 2. `sigma` is 0 if it is not known.
pub(crate) fn fit(
    samples: &[Sample],
    is_patch: bool,
    start: Option<&RealMap>,
    sigma: f64,
    control: &mut Control<'_>,
) -> Result<Found> {
    let start = start.map(|map| input::start(map, is_patch)).transpose()?;
    let mut points = input::positions(samples)?;
    let frame = input::frame(&points, sigma, start.as_ref().map(|start| start.1))?;
    points.iter_mut().for_each(|point| *point = frame.enter(point.0));
    let to_units = frame.to_units().scaled(1.0 / frame.scale);
    let start = start.map(|(model, _)| model.transformed(&to_units)).transpose()?;
    let marks =
        start.as_ref().map(|model| sketch::sketch(model, is_patch, PRIOR_STEP)).transpose()?;
    let [low, high] =
        marks.as_ref().map_or([-FURTHEST, FURTHEST].map(|x| [x; 2].into()), |marks| {
            bounding_box(marks.iter().map(|mark| mark.image))
        });
    points.retain(|point| (0..2).all(|a| (low[a] - MARGIN..high[a] + MARGIN).contains(&point[a])));

    let edgels = Edgels::new(&points, control)?;
    let scene = &mut Scene { edgels: &edgels, is_patch, control };
    let (ranking, prior) = match start.as_ref().zip(marks) {
        Some((start, marks)) => {
            let changes = Changes::between_frames(start, is_patch, &marks, track::START_ERROR)?;
            let prior = Prior::new(start, changes)?.ok_or_else(no_edges)?;
            (track::track(start, &prior, scene)?, prior)
        }
        None => {
            let ranking = if is_patch { patch::find(scene)? } else { closed::find(scene)? };
            let best = &ranking.best().ok_or_else(no_edges)?.model;
            let prior = if is_patch {
                patch::free_prior(best, &edgels)?
            } else {
                closed::free_prior(best)?
            };
            (ranking, prior.ok_or_else(no_edges)?)
        }
    };
    let rough = ranking.best().ok_or_else(no_edges)?;
    let pass =
        Pass { variance: (CORRELATION * square(rough.misfit)).max(LEAST_VARIANCE), ..Pass::FINE };
    let best = Candidate::new(
        refine::refine(rough.model.try_clone()?, &prior, &[pass], scene)?,
        &prior,
        scene,
    )?;
    let error = doubt::expected_error(&best, &prior, is_patch)?;
    let warning = verdict::judge(&best, &ranking, error, &Standard::of(start.is_some(), is_patch))?;

    let is_seen = seen_marks(&best)?;
    let offsets =
        offsets(&best, &is_seen, samples.iter().map(|sample| frame.enter(sample.position)))?;
    let [hidden, seen] = [false, true].map(|wanted| polylines(&best, &is_seen, wanted, &frame));
    let (centre, radius) = prior::spread_of(&best.model, is_patch);
    Ok(Found {
        inliers: Buffer::collect(offsets.iter().map(Option::is_some))?,
        rms: frame.scale * sqrt(mean(offsets.iter().flatten().copied().map(square))),
        expected_error: frame.scale * error,
        support: best.support,
        seen: seen?,
        hidden: hidden?,
        model: best.model.transformed(&Frame { centre, scale: radius }.to_units())?,
        frame: Frame { centre: frame.centre + centre * frame.scale, scale: frame.scale * radius },
        warning,
    })
}

/// For each mark, whether it is on the outline or in a stretch that has an edge.
fn seen_marks(best: &Candidate) -> Fallible<Buffer<bool>> {
    let stretches = best.marks.chunk_by(|a, b| b.0.joined && a.1.is_some() == b.1.is_some());
    Buffer::collect(stretches.flat_map(|stretch| {
        stretch.iter().map(|(mark, found)| {
            mark.is_outline() || found.is_some() && stretch.len() >= SEEN_MARKS
        })
    }))
}

/// For each point near a seen curve, its offset from that.
fn offsets(
    best: &Candidate,
    is_seen: &[bool],
    points: impl Iterator<Item = Vec2>,
) -> Fallible<Buffer<Option<f64>>> {
    let grid = Grid::new(best.marks.iter().map(|(mark, _)| mark.image))?;
    Buffer::collect(points.map(|point| {
        let mut nearest = (f64::INFINITY, None);
        grid.around(point, evidence::STEP, |offset, number| {
            if is_seen[number] && offset.norm_squared() < nearest.0 {
                nearest = (offset.norm_squared(), Some(offset.dot(best.marks[number].0.normal)));
            }
        });
        nearest.1.filter(|offset| offset.abs() <= REACH)
    }))
}

/// The chords whose ends are both seen, or all the others, joined up.
fn polylines(
    best: &Candidate,
    is_seen: &[bool],
    wanted: bool,
    frame: &Frame,
) -> Fallible<Buffer<Buffer<[f64; 2]>>> {
    let pixel = |i: usize| (best.marks[i].0.image * frame.scale + frame.centre).0;
    let (mut lines, mut continues) = (Buffer::<Buffer<[f64; 2]>>::new(), false);
    for i in 1..best.marks.len() {
        let taken = best.marks[i].0.joined && (is_seen[i - 1] && is_seen[i]) == wanted;
        match lines.last_mut().filter(|_| continues) {
            Some(line) if taken => line.push(pixel(i))?,
            None if taken => lines.push(Buffer::from_slice(&[pixel(i - 1), pixel(i)])?)?,
            _ => {}
        }
        continues = taken;
    }
    Ok(lines)
}
