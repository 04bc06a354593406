//! A bit for each pixel, with binary morphology and border following.

use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};

const BITS: usize = u64::BITS as usize;
/// The work of one step along a border.
const STEP_WORK: usize = 16;

/// A closed chain of 8-connected pixels that have a neighbour outside the set, with the set on its
/// right as y runs down.
pub(crate) struct Border {
    pub pixels: Buffer<[i32; 2]>,
    /// Whether it surrounds a hole, and not a part.
    pub is_hole: bool,
}

/// A set of pixels. Each row begins a word, and bits beyond the width are clear.
pub(super) struct Bitmap {
    size: [usize; 2],
    row_words: usize,
    words: Buffer<u64>,
}

impl Bitmap {
    pub fn new(size: [usize; 2]) -> Fallible<Self> {
        let row_words = size[0].div_ceil(BITS);
        Ok(Self { size, row_words, words: Buffer::filled(row_words * size[1], 0)? })
    }

    /// Sets row `y` to the pixels whose values lie from `low` to `high`.
    pub fn threshold_row(&mut self, y: usize, values: &[u8], [low, high]: [u8; 2]) {
        /// Gathers the lowest bits of eight bytes in the highest byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let row = &mut self.words[y * self.row_words..][..self.row_words];
        for (word, values) in row.iter_mut().zip(values.chunks(BITS)) {
            // Bytes first, so that the comparisons become vector instructions.
            let mut flags = [0u8; BITS];
            for (flag, value) in flags.iter_mut().zip(values) {
                *flag = u8::from(value.wrapping_sub(low) <= high - low);
            }
            let pack = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(GATHER) >> 56;
            *word = flags.as_chunks().0.iter().rev().fold(0, |word, flags| word << 8 | pack(flags));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    #[inline]
    fn locate(&self, [x, y]: [i32; 2]) -> Option<(usize, u64)> {
        let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
        let is_inside = x < self.size[0] && y < self.size[1];
        is_inside.then(|| (y * self.row_words + x / BITS, 1 << (x % BITS)))
    }

    #[inline]
    pub fn contains(&self, pixel: [i32; 2]) -> bool {
        self.locate(pixel).is_some_and(|(word, bit)| self.words[word] & bit != 0)
    }

    pub fn subtract(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= !other);
    }

    /// Keeps the pixels whose whole square of this radius is in the set.
    pub fn erode(&mut self, radius: usize, counter: &WorkCounter<'_>) -> Interruptible<()> {
        (0..radius).try_for_each(|_| self.combine_neighbours(|a, b, c| a & b & c, counter))
    }

    /// Adds the square of this radius around each pixel.
    pub fn dilate(&mut self, radius: usize, counter: &WorkCounter<'_>) -> Interruptible<()> {
        (0..radius).try_for_each(|_| self.combine_neighbours(|a, b, c| a | b | c, counter))
    }

    /// Combines each pixel with its two neighbours in its row, and then with those in its column.
    fn combine_neighbours(
        &mut self,
        combine: impl Fn(u64, u64, u64) -> u64,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (width, unused) = (self.row_words, self.row_words * BITS - self.size[0]);
        for row in self.words.chunks_mut(width) {
            counter.add(width)?;
            let mut before = 0;
            for i in 0..width {
                let (word, after) = (row[i], row.get(i + 1).map_or(0, |&word| word));
                row[i] = combine(word << 1 | before >> 63, word, word >> 1 | after << 63);
                before = word;
            }
            row[width - 1] &= u64::MAX >> unused;
        }
        let mut above = Buffer::filled(width, 0)?;
        for start in (0..self.words.len()).step_by(width) {
            counter.add(width)?;
            for (i, above) in (start..).zip(&mut above) {
                let (word, below) = (self.words[i], self.words.get(i + width).map_or(0, |&w| w));
                self.words[i] = combine(core::mem::replace(above, word), word, below);
            }
        }
        Ok(())
    }

    /// The borders of all parts and holes, in the reading order of their first pixels.
    pub fn borders(&self, counter: &WorkCounter<'_>) -> Interruptible<Buffer<Border>> {
        // Each border passes the left side of some pixel, and only one passes each such side.
        let (mut passed, mut borders) = (Self::new(self.size)?, Buffer::new());
        for (y, row) in self.words.chunks(self.row_words).enumerate() {
            counter.add(row.len())?;
            let mut before = 0;
            for (i, &word) in row.iter().enumerate() {
                let left_sides = word & !(word << 1 | before >> 63);
                while let open @ 1.. = left_sides & !passed.words[y * self.row_words + i] {
                    let x = i * BITS + open.trailing_zeros() as usize;
                    borders.push(self.follow([x as i32, y as i32], &mut passed, counter)?)?;
                }
                before = word;
            }
        }
        Ok(borders)
    }

    /// Crack following: walks along the sides of pixels, upwards from the left side of `start`.
    fn follow(
        &self,
        start: [i32; 2],
        passed: &mut Self,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Border> {
        const UP: [i32; 2] = [0, -1];
        let (mut at, mut heading, mut right_turns) = (start, UP, 0i64);
        let mut pixels = Buffer::collect([start])?;
        loop {
            counter.add(STEP_WORK)?;
            if let Some((word, bit)) = self.locate(at).filter(|_| heading == UP) {
                passed.words[word] |= bit;
            }
            let left = [heading[1], -heading[0]];
            let ahead = [at[0] + heading[0], at[1] + heading[1]];
            let diagonal = [ahead[0] + left[0], ahead[1] + left[1]];
            if self.contains(diagonal) {
                (at, heading, right_turns) = (diagonal, left, right_turns - 1);
            } else if self.contains(ahead) {
                at = ahead;
            } else {
                (heading, right_turns) = ([-left[0], -left[1]], right_turns + 1);
            }
            if pixels.last() != Some(&at) {
                pixels.push(at)?;
            }
            if (at, heading) == (start, UP) {
                // The start stands at both ends, unless it is alone.
                pixels.truncate(pixels.len().max(2) - 1);
                return Ok(Border { pixels, is_hole: right_turns < 0 });
            }
        }
    }
}
