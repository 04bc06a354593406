//! Reduces a picture to one byte a pixel.

use super::histogram::{Histogram, remap};
use super::label::Label;
use crate::pictures::decode::{Picture, to_byte};
use std::collections::{BTreeMap, BTreeSet};

/// The weights of red, green and blue in the luma, for the primaries of sRGB.
const LUMA_WEIGHTS: [f32; 3] = [0.212_647_8, 0.715_179_15, 0.072_173_04];

/// A pixel is coloured if two of its channels differ by an eighth of the range.
const MIN_CHROMA: u16 = u16::MAX / 8;

type Colour = [u16; 3];

/// A byte for each pixel, row by row.
pub struct Channel {
    pub pixels: Vec<u8>,
    pub width: usize,
    pub histogram: Histogram,
}

impl Channel {
    fn new(pixels: Vec<u8>, size: [u32; 2]) -> Self {
        let width = size[0] as usize;
        Self { histogram: Histogram::new(&pixels, width), pixels, width }
    }

    fn from_fn(picture: &Picture, level: &dyn Fn([u16; 4]) -> u8) -> Self {
        let mut pixels = Vec::with_capacity(picture.pixels().len());
        for (pixel, length) in picture.runs() {
            pixels.resize(pixels.len() + length, level(pixel));
        }
        Self::new(pixels, picture.size)
    }

    /// A value of each pixel. If it has 16 bits, it is stretched first, to lose the least.
    fn from_deep_fn(picture: &Picture, value: &dyn Fn([u16; 4]) -> u16) -> Self {
        let mut range = [0, u16::MAX];
        if picture.is_deep() {
            let values = picture.runs().map(|(pixel, _)| value(pixel));
            range = values.fold([u16::MAX, 0], |[low, high], x| [low.min(x), high.max(x)]);
        }
        let scale = 255.0 / f32::from((range[1] - range[0]).max(1));
        Self::from_fn(picture, &|pixel| (f32::from(value(pixel) - range[0]) * scale + 0.5) as u8)
    }

    pub fn opacity(picture: &Picture) -> Self {
        Self::from_deep_fn(picture, &|pixel| pixel[3])
    }
}

/// What the levels of a channel stand for, if the picture has no more than 256 values.
pub struct Legend {
    pub labels: [Label; 256],
    /// The brightness of each level, from 0 to 65535.
    pub lumas: [u16; 256],
    pub is_coloured: bool,
}

impl Legend {
    fn grey() -> Self {
        let labels = std::array::from_fn(|level| Label::Number(level as u16));
        Self { labels, lumas: std::array::from_fn(|level| 257 * level as u16), is_coloured: false }
    }
}

/// The colours of a picture. Pixels whose opacity is at most `transparent` have the first colour
/// that can be seen, which lies in a corner of the rest and so is the background's.
pub struct Colours<'a> {
    picture: &'a Picture,
    transparent: Option<u16>,
    first: Colour,
}

fn luma(colour: Colour) -> u16 {
    let part = |k: usize| LUMA_WEIGHTS[k] * f32::from(colour[k]);
    (part(0) + part(1) + part(2) + 0.5) as u16
}

fn is_grey([red, green, blue]: Colour) -> bool {
    red == green && green == blue
}

/// The levels or indices of a picture that has one byte a pixel, which it gives up.
pub fn take_single_bytes(picture: &mut Picture) -> Option<(Channel, Legend)> {
    let mut channel = Channel::new(picture.take_single_bytes()?, picture.size);
    let Some(palette) = picture.palette() else { return Some((channel, Legend::grey())) };
    let colour = |index: usize| [0, 1, 2].map(|k| 257 * u16::from(palette[index][k]));
    let used = Vec::from_iter(channel.histogram.levels().into_iter().map(|i| colour(i.into())));
    // Compressors give a grey picture a palette, in any order.
    if used.iter().all(|&colour| is_grey(colour)) && used.iter().any(|&colour| colour != used[0]) {
        remap(&mut channel.pixels, |index| palette[usize::from(index)][0]);
        return Some((Channel::new(channel.pixels, picture.size), Legend::grey()));
    }
    let lumas = std::array::from_fn(|index| luma(colour(index)));
    Some((channel, Legend { lumas, is_coloured: true, ..Legend::grey() }))
}

impl<'a> Colours<'a> {
    pub fn new(picture: &'a Picture, transparent: Option<u16>) -> Self {
        let seen = picture.runs().map(|run| run.0).find(|pixel| Some(pixel[3]) > transparent);
        let [red, green, blue, _] = seen.unwrap_or_default();
        Self { picture, transparent, first: [red, green, blue] }
    }

    fn of(&self, [red, green, blue, opacity]: [u16; 4]) -> Colour {
        if Some(opacity) > self.transparent { [red, green, blue] } else { self.first }
    }

    fn runs(&self) -> impl Iterator<Item = (Colour, usize)> {
        self.picture.runs().map(|(pixel, length)| (self.of(pixel), length))
    }

    /// A level for each colour, in the order of their brightness, unless there are too many.
    pub fn indexed(&self) -> Option<(Channel, Legend)> {
        let mut found = BTreeSet::new();
        for (colour, _) in self.runs() {
            if found.insert((luma(colour), colour)) && found.len() > 256 {
                return None;
            }
        }
        let is_coloured = !found.iter().all(|&(_, colour)| is_grey(colour));
        let (mut legend, mut levels) = (Legend { is_coloured, ..Legend::grey() }, BTreeMap::new());
        let are_small = self.picture.is_deep() && found.iter().all(|&(luma, _)| luma < 256);
        for (rank, &(luma, colour)) in found.iter().enumerate() {
            let (level, label) = match (is_coloured, self.picture.is_deep()) {
                (true, _) => (rank, Label::Colour(colour.map(to_byte))),
                (false, true) if !are_small => (rank, Label::Number(colour[0])),
                // These fit a byte as they are.
                (false, _) => (usize::from(colour[0] & 0xff), Label::Number(colour[0] & 0xff)),
            };
            legend.labels[level] = label;
            legend.lumas[level] = if are_small { 257 * luma } else { luma };
            levels.insert(colour, level as u8);
        }
        Some((Channel::from_fn(self.picture, &|pixel| levels[&self.of(pixel)]), legend))
    }

    pub fn brightness(&self) -> Channel {
        Channel::from_deep_fn(self.picture, &|pixel| luma(self.of(pixel)))
    }

    /// The distance of each pixel's colour from that of the frame, unless the picture is grey.
    pub fn distance_from_frame(&self) -> Option<Channel> {
        /// Fewer coloured pixels than one in this many are the compression's.
        const STRAY: usize = 10_000;
        let [width, height] = self.picture.size.map(|side| side as usize);
        let (mut coloured, mut start, mut sides) = (0, 0, Vec::new());
        for (colour @ [red, green, blue], length) in self.runs() {
            if red.max(green).max(blue) - red.min(green).min(blue) >= MIN_CHROMA {
                coloured += length;
            }
            // Once for each end of a row that it holds.
            let ends = |at: usize| at.div_ceil(width) + at / width;
            sides.extend(std::iter::repeat_n(colour, ends(start + length) - ends(start)));
            start += length;
        }
        if coloured * STRAY < width * height {
            return None;
        }
        let median = [0, 1, 2].map(|k| {
            let middle = sides.len() / 2;
            f32::from(sides.select_nth_unstable_by_key(middle, |colour| colour[k]).1[k])
        });
        Some(Channel::from_fn(self.picture, &|pixel| {
            let colour = self.of(pixel);
            let square = |k: usize| (f32::from(colour[k]) - median[k]).powi(2);
            to_byte(((square(0) + square(1) + square(2)) / 3.0).sqrt() as u16)
        }))
    }
}
