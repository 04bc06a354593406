//! Masks whose level says how much of a pixel is the object.

use super::channel::Channel;
use super::histogram::Histogram;
use super::{BACKGROUND, BACKGROUND_FRAME, Mask, OBJECT, OCCLUDER};
use crate::failure::Failure;
use std::ops::RangeInclusive;

/// Within 15% of the range of black, middle grey and white. JPEG's ringing stays below that.
pub const BLACK: RangeInclusive<u8> = 0..=38;
pub const GREY: RangeInclusive<u8> = 90..=165;
pub const WHITE: RangeInclusive<u8> = 217..=255;

/// A flat shade stays this near its level, in a JPEG too.
const PEAK_RADIUS: u8 = 4;
/// A peak of the histogram is this many times as high as what lies around it.
const PEAK_HEIGHT: usize = 3;
/// In pixels: the grey of an edge that is thinner on average fills no square of an occluder.
const THIN_EDGE: f64 = 0.75;

/// Takes the range from `low` to `high` to that of a byte.
pub fn stretch(value: u16, [low, high]: [u16; 2]) -> u8 {
    (255.0 * f32::from(value.saturating_sub(low)) / f32::from(high - low) - 0.5).ceil() as u8
}

/// The least and the greatest value of the levels that occur, unless they are equal.
pub fn range(histogram: &Histogram, values: &[u16; 256]) -> Option<[u16; 2]> {
    let values = || histogram.levels().into_iter().map(|level| values[usize::from(level)]);
    Some([values().min()?, values().max()?]).filter(|[low, high]| low < high)
}

/// The shade of each level of a channel, with the object white.
struct Shades<'a> {
    histogram: &'a Histogram,
    of_level: [u8; 256],
    is_inverted: bool,
}

impl<'a> Shades<'a> {
    fn new(histogram: &'a Histogram, values: &[u16; 256], range: [u16; 2]) -> Self {
        let of_level = values.map(|value| stretch(value, range));
        let shades = Self { histogram, of_level, is_inverted: false };
        if histogram.share_of_frame(shades.levels(OCCLUDER..=u8::MAX)) <= BACKGROUND_FRAME {
            return shades;
        }
        Self { histogram, of_level: of_level.map(|shade| !shade), is_inverted: true }
    }

    fn levels(&self, shades: RangeInclusive<u8>) -> Vec<u8> {
        let has_shade = |&level: &u8| shades.contains(&self.of_level[usize::from(level)]);
        self.histogram.levels().into_iter().filter(has_shade).collect()
    }

    fn area(&self, shades: RangeInclusive<u8>) -> usize {
        self.histogram.area_of(self.levels(shades))
    }

    /// The areas between black and grey, and between grey and white.
    fn unclear(&self) -> [usize; 2] {
        [(BLACK, GREY), (GREY, WHITE)].map(|(a, b)| self.area(a.end() + 1..=b.start() - 1))
    }

    /// Other shades than the three are few. Or they are a soft edge, which has as many dark ones as
    /// light ones, around a white core.
    fn is_mask(&self) -> bool {
        let [dark, light] = self.unclear();
        let is_soft_edge = 4 * dark >= 3 * light && dark <= 2 * light;
        3 * (dark + light) <= self.area(OCCLUDER..=u8::MAX)
            || is_soft_edge && dark + light <= self.area(WHITE)
    }

    /// The shades that may be an occluder. Where edges are soft, that is only a peak among the grey.
    fn occluder(&self) -> Option<RangeInclusive<u8>> {
        let (dark, light) = (self.levels(0..=OCCLUDER - 1), self.levels(OCCLUDER..=u8::MAX));
        let unclear: usize = self.unclear().iter().sum();
        if unclear as f64 <= THIN_EDGE * self.histogram.contact(&dark, &light) as f64 {
            return Some(GREY);
        }
        let around = |shade: u8| shade - PEAK_RADIUS..=shade + PEAK_RADIUS;
        let peak = around(GREY.max_by_key(|&shade| self.area(around(shade)))?);
        let unclear_shades = 256 - BLACK.len() - GREY.len() - WHITE.len();
        let is_peak = self.area(peak.clone()) * unclear_shades > PEAK_HEIGHT * unclear * peak.len();
        is_peak.then_some(peak)
    }

    /// What each level becomes.
    fn meanings(&self, occluder: Option<RangeInclusive<u8>>) -> [u8; 256] {
        self.of_level.map(|shade| match shade {
            _ if occluder.as_ref().is_some_and(|shades| shades.contains(&shade)) => {
                shade.clamp(*GREY.start(), *GREY.end())
            }
            ..OCCLUDER => BACKGROUND,
            _ => OBJECT,
        })
    }
}

fn finish(mut channel: Channel, meanings: [u8; 256], notes: Vec<String>) -> Mask {
    channel.histogram.remap(&mut channel.pixels, |level| meanings[usize::from(level)]);
    Mask { pixels: channel.pixels, notes }
}

/// The value of each level, where that is the level itself.
pub fn own_values() -> [u16; 256] {
    std::array::from_fn(|level| level as u16)
}

fn empty() -> Failure {
    Failure::usage("the mask is empty: all its pixels are alike")
}

/// The object is bright, and middle grey hides it. `lumas` has the brightness of each level.
pub fn from_brightness(
    channel: Channel,
    lumas: &[u16; 256],
    is_lossy: bool,
) -> Result<Mask, Failure> {
    let histogram = &channel.histogram;
    let mut range = range(histogram, lumas).ok_or_else(empty)?;
    if is_lossy {
        // Ringing overshoots both ends.
        let levels = histogram.levels();
        let (low, high) = (levels[0], levels[levels.len() - 1]);
        let reach = (high - low) / 4;
        let ends = [low..=low + reach, high - reach..=high];
        range = ends.map(|end| lumas[usize::from(histogram.mode(end))]);
    }
    let shades = Shades::new(histogram, lumas, range);
    if !shades.is_mask() {
        let failure = Failure::usage("this is a picture with many shades, and no mask");
        return Err(failure.hint("a mask has the object white and the rest black"));
    }
    let inverted = "the frame is bright, so the dark part is taken for the object";
    let notes = Vec::from_iter(shades.is_inverted.then(|| inverted.into()));
    let meanings = shades.meanings(shades.occluder());
    Ok(finish(channel, meanings, notes))
}

/// The object is more than half opaque. A patch that is a little less so may be either, and is
/// taken for an occluder.
pub fn from_opacity(channel: Channel) -> Result<Mask, Failure> {
    let range = range(&channel.histogram, &own_values()).ok_or_else(empty)?;
    let shades = Shades::new(&channel.histogram, &own_values(), range);
    let inverted = "the frame is opaque, so the transparent part is taken for the object";
    let notes = Vec::from_iter(shades.is_inverted.then(|| inverted.into()));
    let meanings =
        shades.meanings(shades.occluder().map(|grey| *grey.start()..=OCCLUDER.min(*grey.end())));
    Ok(finish(channel, meanings, notes))
}

/// Flat colours that compression or a soft edge has blurred, from each pixel's distance to the
/// background's colour. The edge is at half the distance of the nearest. A photograph has no such peaks.
pub fn from_distance(channel: Channel) -> Option<Mask> {
    /// Nearer than this, a colour is the background's with noise.
    const NOISE: u8 = 24;
    /// A colour covers at least one part in this many of the object.
    const LEAST_PART: usize = 50;
    let histogram = &channel.histogram;
    let around =
        |level: u8, radius: u8| level.saturating_sub(radius)..=level.saturating_add(radius);
    let object = histogram.area_of(NOISE..=u8::MAX);
    let is_peak = |&level: &u8| {
        let [near, far] = [1, 3].map(|k| histogram.area_of(around(level, k * PEAK_RADIUS / 2)));
        histogram.mode(around(level, PEAK_RADIUS)) == level
            && near * LEAST_PART > object
            && 8 * near > PEAK_HEIGHT * 5 * (far - near)
    };
    let peaks = Vec::from_iter((NOISE..=u8::MAX).filter(is_peak));
    let is_flat = |level: &u8| peaks.iter().any(|peak| peak.abs_diff(*level) <= 2 * PEAK_RADIUS);
    if 3 * histogram.area_of((NOISE..=u8::MAX).filter(is_flat)) < 2 * object {
        return None;
    }
    let edge = usize::from(*peaks.first()? / 2);
    let meanings = std::array::from_fn(|level| if level > edge { OBJECT } else { BACKGROUND });
    let note = "every colour but that of the frame is taken for the object";
    Some(finish(channel, meanings, Vec::from_iter((peaks.len() > 1).then(|| note.into()))))
}
