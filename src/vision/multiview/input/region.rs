//! The part of a picture that closed polygons surround, with a point-in-polygon test.

use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Segment, Segments, TINY, Vec2, bounding_box};

/// Sides for each horizontal band, before those that span several are counted again.
const SIDES_PER_BAND: usize = 4;

pub(super) struct Region {
    sides: Segments,
    top: f64,
    bands_per_unit: f64,
    /// For each band, the sides that reach into it.
    bands: Buffer<Buffer<[Vec2; 2]>>,
}

impl Region {
    /// From the ends of all sides, of which there is one at least.
    pub fn new(sides: &[[Vec2; 2]]) -> Fallible<Self> {
        let [low, high] = bounding_box(sides.as_flattened().iter().copied());
        let count = sides.len().div_ceil(SIDES_PER_BAND);
        let mut region = Self {
            sides: Segments::new(sides.iter().map(|&[from, to]| Segment::new(from, to)))?,
            top: low[1],
            bands_per_unit: count as f64 / (high[1] - low[1] + TINY),
            bands: Buffer::collect((0..count).map(|_| Buffer::new()))?,
        };
        for &side in sides {
            let [first, second] = side.map(|end| region.band(end));
            for band in &mut region.bands[first.min(second)..=first.max(second)] {
                band.push(side)?;
            }
        }
        Ok(region)
    }

    #[inline]
    fn band(&self, point: Vec2) -> usize {
        (((point[1] - self.top) * self.bands_per_unit) as usize).min(self.bands.len() - 1)
    }

    /// Whether an odd number of sides lie to one side of the point.
    #[inline]
    pub fn contains(&self, point: Vec2) -> bool {
        let sides = self.bands[self.band(point)].iter();
        sides.fold(false, |inside, &side| inside ^ crosses_row_beside(side, point))
    }

    /// For a point outside, the nearest side and the vector from there to the point.
    #[inline]
    pub fn nearest_side_if_outside(&self, point: Vec2, hint: usize) -> Option<(usize, Vec2)> {
        (!self.contains(point)).then(|| {
            let side = self.sides.nearest(point, hint, |_| 0.0);
            (side, self.sides.all()[side].offset(point).0)
        })
    }
}

/// Whether a side crosses the half of a point's row that decides what surrounds the point.
#[inline]
pub(super) fn crosses_row_beside([from, to]: [Vec2; 2], point: Vec2) -> bool {
    let (starts_above, ends_above) = (from[1] <= point[1], to[1] <= point[1]);
    let passes = ((to - from).cross(point - from) > 0.0) == starts_above;
    (starts_above != ends_above) & passes
}
