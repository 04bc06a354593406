//! The space that one view allows the object: the cone from its camera through its mask.

use super::distance_image::{DistanceImage, Drawing};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::camera::Projection;
use crate::vision::multiview::input::{Loops, Normalization, pixels_per_length};
use crate::vision::multiview::refine::PoseDelta;
use crate::vision::numeric::{Mat3, Vec2, Vec3, bounding_box, sqrt};

/// In cells: the step between the samples of a distance image. They are then exact to a small
/// fraction of a pixel wherever the cells can follow the outline.
const SAMPLE_STEP: f64 = 0.4;
/// Samples around the outlines.
const MARGIN: f64 = 8.0;
/// In units: an image reaches no farther from the middle, whatever stray parts the mask has.
const MAX_REACH: f64 = 2.0;
/// In pixels: how far within the frame a mask is sure to be whole.
const FRAME_INSET: f64 = 3.0;
/// The object may go on behind a marked stretch: up to this many times as far from it as from the
/// visible outline, and up to this many units.
const HIDDEN_RATIO: f32 = 1.5;
const HIDDEN_REACH: f64 = 1.0;
/// Points of less depth than this, where the middle has 1, lie behind the camera.
pub(super) const MIN_DEPTH: f64 = 0.01;

pub(super) struct Cone {
    /// From units to the image's samples, with depth 1 at the middle: as given, and as corrected.
    given: Projection,
    pub camera: Projection,
    pub pose: PoseDelta,
    /// From the picture's pixels to samples.
    pub to_samples: Normalization,
    /// The length in units that a sample covers at depth 1.
    pub step: f64,
    image: DistanceImage,
    /// The last place at which the image can be read.
    end: [f32; 2],
    /// How the distance grows beyond the image's left, top, right and bottom side.
    slopes: [f32; 4],
}

impl Cone {
    /// Also gives the samples of a lattice, `spacing` units wide, that lie within the mask, each with
    /// its distance in units from the outline.
    pub fn new(
        loops: &Loops,
        (nominal, to_nominal): (Projection, Normalization),
        [cell, spacing]: [f64; 2],
        lattice: &mut Buffer<(Vec2, f64)>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let step = SAMPLE_STEP * cell;
        let zoom = 1.0 / (step * pixels_per_length(&nominal, Vec3::ZERO));
        let points = loops.object.iter().chain(&loops.occluders).flat_map(|polygon| &polygon.0);
        let corners = bounding_box(points.map(|point| to_nominal.apply(point.position) * zoom));
        // Whole samples, so that the last digits of the input cannot shift them.
        let [low, high] = corners.map(|corner| {
            corner.0.map(|c| libm::round(c.min(MAX_REACH / step).max(-MAX_REACH / step)))
        });
        let size = [0, 1].map(|a| (high[a] - low[a]).max(0.0) as usize + 2 * MARGIN as usize);
        let [x, y] = low.map(|c| MARGIN - c);
        let factor = to_nominal.factor * zoom;
        let to_samples = Normalization {
            centre: to_nominal.centre - Vec2::from([x, y]) * (1.0 / factor),
            factor,
        };
        let camera = nominal.then(&Mat3([
            [zoom, 0.0, x].into(),
            [0.0, zoom, y].into(),
            [0.0, 0.0, 1.0].into(),
        ]));

        let place = &|pixel| to_samples.apply(pixel);
        let object = Drawing { polygons: &loops.object, place };
        let mut image = DistanceImage::unsigned(size, object, |is_hidden| !is_hidden, counter)?
            .signed(object, counter)?;
        let gap = ((spacing / step) as usize).max(1);
        lattice.clear();
        for (y, row) in image.values.chunks_exact(size[0]).enumerate().step_by(gap) {
            let inside = row.iter().enumerate().step_by(gap).filter(|sample| *sample.1 < 0.0);
            lattice.extend(
                inside.map(|(x, &d)| ([x as f64, y as f64].into(), -f64::from(d) * step)),
            )?;
        }

        if loops.has_marks {
            let (hidden, reach) = (
                DistanceImage::unsigned(size, object, |is_hidden| is_hidden, counter)?,
                (HIDDEN_REACH / step) as f32,
            );
            image.join(&hidden, |visible, hidden| hidden - reach.min(HIDDEN_RATIO * visible));
        }
        if !loops.occluders.is_empty() {
            let occluders = Drawing { polygons: &loops.occluders, place };
            let other = DistanceImage::unsigned(size, occluders, |_| true, counter)?
                .signed(occluders, counter)?;
            // A sample and a pixel more close the seam between the two.
            image.join(&other, |_, distance| distance - 1.0 - factor as f32);
        }
        for (side, cut) in loops.cuts.iter().enumerate().filter(|cut| !cut.1.is_empty()) {
            let mut inwards = Vec2::ZERO;
            inwards[side % 2] = if side < 2 { FRAME_INSET } else { -FRAME_INSET };
            image.continue_beyond(side, &mut cut.iter().map(|&point| place(point + inwards)))?;
        }
        Ok(Self {
            given: camera,
            camera,
            pose: PoseDelta::ZERO,
            to_samples,
            step,
            image,
            end: size.map(|count| count as f32 - 1.01),
            slopes: loops.cuts.each_ref().map(|cut| if cut.is_empty() { 1.0 } else { -1.0 }),
        })
    }

    pub fn set_pose(&mut self, pose: PoseDelta) {
        (self.pose, self.camera) = (pose, pose.apply(&self.given));
    }

    /// In units, and negative inside.
    #[inline(always)]
    pub fn distance(&self, point: Vec3) -> f64 {
        let (rows, shift) = (&self.camera.left.0, &self.camera.shift);
        let depth = rows[2].dot(point) + shift[2];
        if depth < MIN_DEPTH {
            return 1.0;
        }
        let inverse = 1.0 / depth;
        let x = ((rows[0].dot(point) + shift[0]) * inverse) as f32;
        let y = ((rows[1].dot(point) + shift[1]) * inverse) as f32;
        let is_within = x >= 0.0 && y >= 0.0 && x <= self.end[0] && y <= self.end[1];
        let samples = if is_within { self.image.at(x, y) } else { self.beyond_the_image(x, y) };
        f64::from(samples) * self.step * depth
    }

    fn beyond_the_image(&self, x: f32, y: f32) -> f32 {
        let (near_x, near_y) = (x.max(0.0).min(self.end[0]), y.max(0.0).min(self.end[1]));
        let past = [near_x - x, near_y - y, x - near_x, y - near_y];
        let [left, top, right, bottom] =
            core::array::from_fn(|i| past[i].max(0.0) * self.slopes[i]);
        let (across, down, edge) = (left + right, top + bottom, self.image.at(near_x, near_y));
        if across.min(down).min(edge) < 0.0 {
            return edge + across + down;
        }
        // The mask lies behind a right angle at the image's edge, so this is a lower bound.
        sqrt((edge * edge + across * across + down * down).into()) as f32
    }

    /// The gradient of the distance, by central differences over a sample.
    pub fn gradient(&self, point: Vec3) -> Vec3 {
        let slope = |axis: Vec3| {
            let offset = axis * (0.5 * self.step);
            (self.distance(point + offset) - self.distance(point - offset)) / self.step
        };
        Mat3::IDENTITY.0.map(slope).into()
    }
}
