//! From a picture to the bytes of a mask.
//!
//! The object is bright, or opaque where the picture has transparency. Middle grey marks what hides it.

use super::decode::Picture;
use crate::failure::Failure;

/// Within this fraction of the range of a level, a pixel has that level. JPEG's ringing stays below it.
const LEVEL_TOLERANCE: f32 = 0.15;
/// If more of the frame than this is bright, it is the background that is bright.
const BRIGHT_FRAME: f64 = 0.6;

pub struct Mask {
    pub frame: [u32; 2],
    /// Whether the dark part was taken for the object.
    pub is_inverted: bool,
    /// Row by row, with the object white.
    pub pixels: Vec<u8>,
}

/// The transparency if it varies and otherwise the brightness, stretched to the range from 0 to 1.
fn levels(picture: &Picture) -> Result<Vec<f32>, Failure> {
    for channel in [Picture::opacities, Picture::brightnesses] {
        let channel = channel(picture);
        let values = channel.iter().map(|&value| f32::from(value));
        let (low, high) =
            (values.clone().fold(f32::MAX, f32::min), values.clone().fold(0.0, f32::max));
        if high > low {
            return Ok(values.map(|value| (value - low) / (high - low)).collect());
        }
    }
    Err(Failure::usage("the mask is empty: all its pixels are alike"))
}

impl Mask {
    pub fn new(picture: &Picture) -> Result<Self, Failure> {
        let (frame, levels) = (picture.size, levels(picture)?);
        let [width, height] = frame.map(|side| side as usize);
        let on_frame = |i: usize| {
            [0, width - 1].contains(&(i % width)) || [0, height - 1].contains(&(i / width))
        };
        let bright = (0..levels.len()).filter(|&i| levels[i] > 0.5 && on_frame(i)).count();
        let is_inverted = bright as f64 > BRIGHT_FRAME * 2.0 * (width + height) as f64;

        let is_unclear = |level: f32| {
            [0.0, 0.5, 1.0].iter().all(|clear| (level - clear).abs() > LEVEL_TOLERANCE)
        };
        let unclear = levels.iter().filter(|&&level| is_unclear(level)).count();
        if 3 * unclear > levels.iter().filter(|&&level| (level > 0.5) != is_inverted).count() {
            let failure = Failure::usage("this is a picture with many shades, and no mask");
            return Err(failure.hint("a mask has the object white and the rest black"));
        }
        let flip = if is_inverted { u8::MAX } else { 0 };
        let pixels = levels.iter().map(|level| (255.0 * level - 0.5).ceil() as u8 ^ flip).collect();
        Ok(Self { frame, is_inverted, pixels })
    }
}
