//! The signed distance from a view's outlines, sampled on a grid of its picture.

use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::Polygon;
use crate::vision::numeric::{Segment, Vec2, sqrt};
use core::f32::consts::SQRT_2;

/// In samples: farther than any image is wide.
const FAR: f32 = 1e4;
/// About the nanoseconds that a sample takes in a sweep, and beside a side.
const SWEEP_WORK: usize = 4;
const SIDE_WORK: usize = 8;

/// Lengths are in samples, and negative within the polygons.
pub(super) struct DistanceImage {
    /// At least 2 each way.
    pub size: [usize; 2],
    pub values: Buffer<f32>,
}

/// Polygons, with the map from their points to samples.
#[derive(Clone, Copy)]
pub(super) struct Drawing<'a> {
    pub polygons: &'a [Polygon],
    pub place: &'a dyn Fn(Vec2) -> Vec2,
}

impl Drawing<'_> {
    /// Visits each side, and tells whether it is hidden. Those shorter than a sample are joined.
    fn sides(
        &self,
        visit: &mut dyn FnMut([Vec2; 2], bool) -> Interruptible<()>,
    ) -> Interruptible<()> {
        for points in self.polygons.iter().map(|polygon| &polygon.0) {
            let Some(first) = points.first() else { continue };
            let (mut from, mut is_hidden) = ((self.place)(first.position), first.hidden);
            for (i, point) in points[1..].iter().chain([first]).enumerate() {
                let to = (self.place)(point.position);
                is_hidden |= point.hidden;
                if (to - from).norm_squared() >= 1.0 || i + 1 == points.len() {
                    visit([from, to], is_hidden)?;
                    (from, is_hidden) = (to, point.hidden);
                }
            }
        }
        Ok(())
    }
}

impl DistanceImage {
    /// The distance from the sides for whose mark `counts` holds: exact near them, and by two
    /// chamfer sweeps (Borgefors) elsewhere.
    pub fn unsigned(
        size: [usize; 2],
        drawing: Drawing<'_>,
        counts: fn(bool) -> bool,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let mut image = Self { size, values: Buffer::filled(size[0] * size[1], FAR)? };
        drawing.sides(&mut |side, is_hidden| {
            counter.add(if counts(is_hidden) { SIDE_WORK * image.draw(side) } else { 0 })
        })?;
        for _ in 0..2 {
            counter.add(SWEEP_WORK * image.values.len())?;
            image.sweep();
            image.values.reverse();
        }
        Ok(image)
    }

    /// Sets the samples around a side, and tells how many those are.
    fn draw(&mut self, [from, to]: [Vec2; 2]) -> usize {
        let [columns, rows] = [0, 1].map(|a| {
            let end = (from[a].max(to[a]) + 3.0) as usize;
            (from[a].min(to[a]) - 1.0) as usize..end.min(self.size[a])
        });
        let side = Segment::new(from, to);
        for y in rows.clone() {
            for x in columns.clone() {
                let distance = sqrt(side.offset([x as f64, y as f64].into()).0.norm_squared());
                let value = &mut self.values[y * self.size[0] + x];
                *value = lesser(*value, distance as f32);
            }
        }
        rows.len() * columns.len()
    }

    /// Carries distances down and to the right.
    fn sweep(&mut self) {
        let width = self.size[0];
        for start in (width..self.values.len()).step_by(width) {
            let (above, row) = self.values[start - width..start + width].split_at_mut(width);
            let neighbours = above.iter().zip(&above[1..]).zip(&above[2..]);
            for (value, ((&left, &up), &right)) in row[1..].iter_mut().zip(neighbours) {
                *value = lesser(*value, lesser(up + 1.0, lesser(left, right) + SQRT_2));
            }
            row[0] = lesser(row[0], lesser(above[0] + 1.0, above[1] + SQRT_2));
            row[width - 1] = lesser(row[width - 1], above[width - 1] + 1.0);
            let mut last = FAR;
            for value in row {
                last = lesser(*value, last + 1.0);
                *value = last;
            }
        }
    }

    /// Negates the samples that an odd number of the polygons surround.
    pub fn signed(
        mut self,
        drawing: Drawing<'_>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let [width, height] = self.size;
        // Each crossing of a row flips the sign of the sample after it, and then of all that follow.
        drawing.sides(&mut |[from, to], _| {
            let [first, end] =
                [from[1].min(to[1]), from[1].max(to[1])].map(|y| ceiling(y).min(height));
            for y in first..end {
                let x = from[0] + (y as f64 - from[1]) * (to[0] - from[0]) / (to[1] - from[1]);
                if let Some(value) = self.values[y * width..][..width].get_mut(ceiling(x)) {
                    *value = -*value;
                }
            }
            counter.add(SIDE_WORK * (end - first))
        })?;
        for row in self.values.chunks_exact_mut(width) {
            let mut is_inside = false;
            for value in row {
                is_inside ^= value.is_sign_negative();
                *value = if is_inside { -value.abs() } else { value.abs() };
            }
        }
        Ok(self)
    }

    /// Joins another region, whose distance is a function of this one's and of another image's.
    pub fn join(&mut self, other: &Self, distance: impl Fn(f32, f32) -> f32) {
        for (value, &other) in self.values.iter_mut().zip(&other.values) {
            *value = lesser(*value, distance(*value, other));
        }
    }

    /// Continues the region beyond the left, top, right or bottom side of the frame, and widens it
    /// by 45°. A lens bends that side, so it is given by `points` that lie a little within it.
    pub fn continue_beyond(
        &mut self,
        side: usize,
        points: &mut dyn Iterator<Item = Vec2>,
    ) -> Fallible<()> {
        let (across, along, is_low) = (side % 2, 1 - side % 2, side < 2);
        let (strides, last) = ([1, self.size[0]], self.size[across] - 1);
        // For each row or column, how many samples lie beyond the frame.
        let mut beyond = Buffer::filled(self.size[along], None)?;
        for point in points {
            let count = ceiling(if is_low { point[across] } else { last as f64 - point[across] });
            let line = &mut beyond[(point[along] as usize).min(self.size[along] - 1)];
            *line = Some(count.min(last)).max(*line);
        }
        let mut count = beyond.iter().find_map(|&count| count).unwrap_or(0);
        for (line, &known) in beyond.iter().enumerate() {
            count = known.unwrap_or(count);
            let at = |k: usize| {
                line * strides[along] + strides[across] * if is_low { k } else { last - k }
            };
            let edge = self.values[at(count)];
            for k in 0..count {
                self.values[at(k)] = lesser(self.values[at(k)], edge - (count - k) as f32);
            }
        }
        Ok(())
    }

    /// Bilinear, at a place that is at least 0 and less than the last sample's.
    #[inline(always)]
    pub fn at(&self, x: f32, y: f32) -> f32 {
        let (column, row, width) = (x as i32, y as i32, self.size[0]);
        let near = &self.values[row as usize * width + column as usize..][..width + 2];
        let (a, b) = (x - column as f32, y - row as f32);
        let upper = near[0] + a * (near[1] - near[0]);
        upper + b * (near[width] + a * (near[width + 1] - near[width]) - upper)
    }
}

/// One instruction, where `min` takes several to pass over what is not a number.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The least index that is not below `x`.
fn ceiling(x: f64) -> usize {
    let floor = x as u32;
    floor.saturating_add(u32::from(f64::from(floor) < x)) as usize
}
