//! From an 8-bit mask to the borders of its object and of what hides it.

mod bitmap;

pub(crate) use bitmap::Border;

use crate::control::{Interruptible, WorkCounter};
use crate::error::{Result, error};
use crate::memory::Buffer;
use bitmap::Bitmap;

/// Middle grey: within 15% of the range of it. JPEG's ringing stays below that.
const GREY: [u8; 2] = [90, 165];
/// Grey is an occluder where it fills a square of this radius. A soft edge is thinner.
const OCCLUDER_RADIUS: usize = 2;
/// In pixels: how far an occluder's own soft edge reaches beyond such squares' centres.
const OCCLUDER_REACH: usize = OCCLUDER_RADIUS + 2;

/// A picture of one byte a pixel, in the caller's memory, that tells where the object is.
///
/// From 128 on a pixel belongs to the object, and patches of middle grey (90 to 165) mark what hides
/// it. If no pixel is brighter than that grey, as in a mask of 0 and 1, all but 0 are the object.
#[derive(Clone, Copy, Debug)]
pub struct Mask<'a> {
    pixels: &'a [u8],
    size: [u32; 2],
    stride: usize,
}

/// The borders in a mask.
pub(crate) struct TracedMask {
    pub object: Buffer<Border>,
    pub occluders: Buffer<Border>,
    /// The pixels in or beside an occluder, if there is one.
    hidden: Option<Bitmap>,
}

impl<'a> Mask<'a> {
    /// The most pixels along a side.
    pub const MAX_SIDE: u32 = 1 << 20;

    /// The mask whose rows begin `stride` bytes apart, from the top down.
    pub fn new(pixels: &'a [u8], width: u32, height: u32, stride: usize) -> Result<Self> {
        let needed = Self::byte_count(width, height, stride)?;
        if pixels.len() < needed {
            let given = pixels.len();
            return Err(error!(
                InvalidInput,
                "a mask of {width} × {height} pixels with a stride of {stride} takes {needed} bytes, not {given}"
            ));
        }
        Ok(Self { pixels, size: [width, height], stride })
    }

    /// The bytes from the first pixel to the last.
    pub(crate) fn byte_count(width: u32, height: u32, stride: usize) -> Result<usize> {
        if ![width, height].iter().all(|side| (1..=Self::MAX_SIDE).contains(side)) {
            let most = Self::MAX_SIDE;
            return Err(error!(
                InvalidInput,
                "a mask has 1 to {most} pixels along each side, not {width} × {height}"
            ));
        }
        let [width, height] = [width as usize, height as usize];
        let count = stride.checked_mul(height - 1).and_then(|rows| rows.checked_add(width));
        count.filter(|_| stride >= width).ok_or_else(|| {
            error!(InvalidInput, "the stride {stride} does not suit rows of {width} pixels")
        })
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        self.size
    }

    fn rows(&self) -> impl Iterator<Item = &[u8]> {
        let [width, height] = self.size.map(|side| side as usize);
        self.pixels.chunks(self.stride).take(height).map(move |row| &row[..width])
    }

    fn threshold(&self, range: [u8; 2], counter: &WorkCounter<'_>) -> Interruptible<Bitmap> {
        let mut bitmap = Bitmap::new(self.size.map(|side| side as usize))?;
        for (y, row) in self.rows().enumerate() {
            counter.add(row.len())?;
            bitmap.threshold_row(y, row, range);
        }
        Ok(bitmap)
    }

    fn has_white(&self, counter: &WorkCounter<'_>) -> Interruptible<bool> {
        for row in self.rows() {
            counter.add(row.len())?;
            if row.iter().fold(0, |most, &value| value.max(most)) > GREY[1] {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn occluders(&self, counter: &WorkCounter<'_>) -> Interruptible<Option<Bitmap>> {
        let mut grey = self.threshold(GREY, counter)?;
        if !grey.is_empty() {
            grey.erode(OCCLUDER_RADIUS, counter)?;
        }
        if grey.is_empty() {
            return Ok(None);
        }
        grey.dilate(OCCLUDER_REACH, counter)?;
        Ok(Some(grey))
    }

    pub(crate) fn trace(&self, counter: &WorkCounter<'_>) -> Interruptible<TracedMask> {
        let has_white = self.has_white(counter)?;
        let mut hidden = if has_white { self.occluders(counter)? } else { None };
        let mut object = self.threshold([if has_white { 128 } else { 1 }, u8::MAX], counter)?;
        let mut occluders = Buffer::new();
        if let Some(hidden) = &mut hidden {
            object.subtract(hidden);
            occluders = hidden.borders(counter)?;
            hidden.dilate(1, counter)?;
        }
        Ok(TracedMask { object: object.borders(counter)?, occluders, hidden })
    }
}

impl TracedMask {
    /// Whether a pixel borders on an occluder.
    pub fn is_hidden(&self, pixel: [i32; 2]) -> bool {
        self.hidden.as_ref().is_some_and(|hidden| hidden.contains(pixel))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Random, unobserved};
    use std::collections::BTreeSet;
    use std::vec::Vec;

    #[test]
    fn borders_hold_the_pixels_beside_the_background_and_obey_euler() {
        let random = &mut Random::new(1);
        for _ in 0..100 {
            let [width, height] = [1 + random.below(140) as i32, 1 + random.below(12) as i32];
            let (stride, density) = (width + random.below(3) as i32, random.unit());
            let bytes: Vec<u8> =
                (0..stride * height).map(|_| u8::from(random.unit() < density)).collect();
            let at = |x: i32, y: i32| {
                (0..width).contains(&x)
                    && (0..height).contains(&y)
                    && bytes[(y * stride + x) as usize] != 0
            };
            let mask = Mask::new(&bytes, width as u32, height as u32, stride as usize).unwrap();
            let borders = unobserved(|counter| mask.trace(counter)).unwrap().object;

            let all = || (-1..height).flat_map(|y| (-1..width).map(move |x| [x, y]));
            let is_outermost = |&[x, y]: &[i32; 2]| {
                at(x, y) && !(at(x - 1, y) && at(x + 1, y) && at(x, y - 1) && at(x, y + 1))
            };
            let traced = borders.iter().flat_map(|border| border.pixels.iter().copied());
            assert_eq!(traced.collect::<BTreeSet<_>>(), all().filter(is_outermost).collect());

            // Gray's count of 2 × 2 patterns gives four times the parts less the holes.
            let pattern = |[x, y]: [i32; 2]| {
                let corners = [at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)];
                match corners.iter().filter(|&&is_set| is_set).count() {
                    1 => 1,
                    2 if corners[0] == corners[3] => -2,
                    3 => -1,
                    _ => 0,
                }
            };
            let euler: i32 = borders.iter().map(|b| if b.is_hole { -1 } else { 1 }).sum();
            assert_eq!(4 * euler, all().map(pattern).sum::<i32>());
        }
    }

    #[test]
    fn a_grey_patch_hides_and_a_grey_edge_does_not() {
        let trace = |grey_columns: usize| {
            let value = |i: usize| match i % 100 {
                ..50 => 0,
                50..62 => 255,
                x if x < 62 + grey_columns => 128,
                _ => 0,
            };
            let bytes: Vec<u8> = (0..2000).map(value).collect();
            unobserved(|counter| Mask::new(&bytes, 100, 20, 100).unwrap().trace(counter)).unwrap()
        };
        assert!(trace(4).occluders.is_empty());
        let traced = trace(5);
        assert_eq!(traced.occluders.len(), 1);
        assert!(traced.is_hidden([59, 10]) && !traced.is_hidden([58, 10]));
    }
}
