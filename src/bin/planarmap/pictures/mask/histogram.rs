//! How much of a mask each level covers, and which levels meet.

use std::ops::RangeInclusive;

/// So many pixels are passed at once where nothing changes.
const BLOCK: usize = 32;

/// A region is flat if it has at least this many pixels for each side on its border, as a strip
/// three pixels wide has. The levels of a soft edge are thinner.
const FLAT: f64 = 1.5;

pub struct Histogram {
    /// The pixels of each level.
    pub area: [usize; 256],
    /// Those on the picture's frame.
    pub frame: [usize; 256],
    /// For two different levels, how often a pixel of one shares a side with a pixel of the other.
    contacts: Vec<[u32; 256]>,
}

impl Histogram {
    pub fn new(pixels: &[u8], width: usize) -> Self {
        let (mut area, mut frame, mut contacts) = ([0; 256], [0; 256], vec![[0; 256]; 256]);
        let mut above = &pixels[..width];
        for row in pixels.chunks_exact(width) {
            let mut before = row[0];
            for (block, above) in row.chunks(BLOCK).zip(above.chunks(BLOCK)) {
                let is_even = |block: &[u8]| block.as_chunks().0 == [[before; BLOCK]];
                if is_even(block) && is_even(above) {
                    area[usize::from(before)] += BLOCK;
                    continue;
                }
                for (&level, &above) in block.iter().zip(above) {
                    area[usize::from(level)] += 1;
                    for other in [before, above].into_iter().filter(|&other| other != level) {
                        contacts[usize::from(level)][usize::from(other)] += 1;
                    }
                    before = level;
                }
            }
            above = row;
        }
        let sides = pixels.chunks_exact(width).flat_map(|row| [&row[0], &row[width - 1]]);
        for &level in sides.chain(&pixels[..width]).chain(above) {
            frame[usize::from(level)] += 1;
        }
        Self { area, frame, contacts }
    }

    /// The levels that occur, from the lowest.
    pub fn levels(&self) -> Vec<u8> {
        (0..=u8::MAX).filter(|&level| self.area[usize::from(level)] > 0).collect()
    }

    pub fn area_of(&self, levels: impl IntoIterator<Item = u8>) -> usize {
        levels.into_iter().map(|level| self.area[usize::from(level)]).sum()
    }

    /// The share of the picture's frame that these levels cover.
    pub fn share_of_frame(&self, levels: impl IntoIterator<Item = u8>) -> f64 {
        let count: usize = levels.into_iter().map(|level| self.frame[usize::from(level)]).sum();
        count as f64 / self.frame.iter().sum::<usize>() as f64
    }

    /// The commonest of these levels.
    pub fn mode(&self, levels: RangeInclusive<u8>) -> u8 {
        let first = *levels.start();
        levels.max_by_key(|&level| self.area[usize::from(level)]).unwrap_or(first)
    }

    /// The length of the border between two sets of levels.
    pub fn contact(&self, these: &[u8], those: &[u8]) -> usize {
        let count = |a: u8, b: u8| self.contacts[usize::from(a)][usize::from(b)] as usize;
        these.iter().flat_map(|&a| those.iter().map(move |&b| count(a, b) + count(b, a))).sum()
    }

    /// Whether these levels fill regions, and are not the steps of an edge or noise.
    pub fn are_flat(&self, levels: &[u8]) -> bool {
        let border = self.contact(levels, &self.levels());
        !levels.is_empty() && self.area_of(levels.iter().copied()) as f64 >= FLAT * border as f64
    }

    /// Replaces each level of the pixels that were counted.
    pub fn remap(&self, pixels: &mut [u8], new: impl Fn(u8) -> u8) {
        if self.levels().into_iter().any(|level| new(level) != level) {
            remap(pixels, new);
        }
    }
}

pub fn remap(pixels: &mut [u8], new: impl Fn(u8) -> u8) {
    let table: [u8; 256] = std::array::from_fn(|level| new(level as u8));
    let (blocks, rest) = pixels.as_chunks_mut::<BLOCK>();
    for block in blocks {
        *block = match *block == [block[0]; BLOCK] {
            true => [table[usize::from(block[0])]; BLOCK],
            false => block.map(|level| table[usize::from(level)]),
        };
    }
    rest.iter_mut().for_each(|level| *level = table[usize::from(*level)]);
}
