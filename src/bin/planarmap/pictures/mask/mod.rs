//! From a picture to the mask that its author meant.
//!
//! The opacity decides if it varies, and otherwise the colours do. Those are labels if they fill flat
//! regions, and else the shades of a matte.

mod channel;
mod classes;
mod histogram;
mod label;
mod matte;
#[cfg(test)]
mod tests;

pub use label::Label;

use super::decode::Picture;
use crate::failure::Failure;
use channel::{Channel, Colours, Legend};

/// The bytes that the library takes for each.
const BACKGROUND: u8 = 0;
const OCCLUDER: u8 = 128;
const OBJECT: u8 = 255;

/// What covers more of the frame than this is the background.
const BACKGROUND_FRAME: f64 = 0.6;

/// A warp leaves less than one pixel in this many transparent, along the frame.
const WARP_MARGIN: usize = 4;
/// Fewer transparent pixels than one in this many are no object.
const STRAY_PIXELS: usize = 1000;

pub struct Mask {
    /// Row by row, with the object white and what hides it grey.
    pub pixels: Vec<u8>,
    /// What was assumed.
    pub notes: Vec<String>,
}

impl Mask {
    /// The object has one of the `labels`, if there are any.
    pub fn new(mut picture: Picture, labels: &[Label]) -> Result<Self, Failure> {
        if labels.is_empty() && picture.has_opacity() {
            let opacity = Channel::opacity(&picture);
            if opacity.histogram.levels().len() > 1 {
                return Self::from_colours_despite(&opacity, &picture)
                    .map_or_else(|| matte::from_opacity(opacity), Ok);
            }
        }
        let is_lossy = picture.is_lossy;
        if is_lossy && !labels.is_empty() {
            return Err(Failure::usage("its compression does not keep labels").hint("use PNG"));
        }
        match channel::take_single_bytes(&mut picture) {
            Some((channel, legend)) if is_lossy => {
                matte::from_brightness(channel, &legend.lumas, true)
            }
            Some((channel, legend)) => Self::from_levels(channel, &legend, labels),
            None => Self::from_colours(&Colours::new(&picture, None), labels, is_lossy),
        }
    }

    /// The mask in the colours, if there is one and the transparent pixels seem to be an accident.
    fn from_colours_despite(opacity: &Channel, picture: &Picture) -> Option<Self> {
        let half = picture.runs().map(|(pixel, _)| pixel[3]).max()? / 2;
        let transparent: usize =
            picture.runs().filter(|run| run.0[3] <= half).map(|run| run.1).sum();
        let histogram = &opacity.histogram;
        let is_on_frame = histogram.share_of_frame([histogram.levels()[0]]) > 0.0;
        let rarity = if is_on_frame { WARP_MARGIN } else { STRAY_PIXELS };
        if transparent * rarity >= opacity.pixels.len() {
            return None;
        }
        let colours = Colours::new(picture, Some(half));
        let mut mask = Self::from_colours(&colours, &[], picture.is_lossy).ok()?;
        mask.notes.push("it is nearly all opaque, so its colours are taken for the mask".into());
        Some(mask)
    }

    fn from_colours(
        colours: &Colours<'_>,
        labels: &[Label],
        is_lossy: bool,
    ) -> Result<Self, Failure> {
        if let Some((channel, legend)) = (!is_lossy).then(|| colours.indexed()).flatten() {
            return classes::read(channel, &legend, labels, |channel| {
                let coloured = legend.is_coloured.then(|| Self::from_blurred_colours(colours));
                coloured
                    .flatten()
                    .map_or_else(|| matte::from_brightness(channel, &legend.lumas, false), Ok)
            });
        } else if !labels.is_empty() {
            return Err(Failure::usage(
                "it has more than 256 values, which are not read as labels",
            ));
        }
        Self::from_blurred_colours(colours).map_or_else(
            || matte::from_brightness(colours.brightness(), &matte::own_values(), is_lossy),
            Ok,
        )
    }

    fn from_blurred_colours(colours: &Colours<'_>) -> Option<Self> {
        matte::from_distance(colours.distance_from_frame()?)
    }

    fn from_levels(channel: Channel, legend: &Legend, labels: &[Label]) -> Result<Self, Failure> {
        let shades = |channel| matte::from_brightness(channel, &legend.lumas, false);
        classes::read(channel, legend, labels, shades)
    }
}
