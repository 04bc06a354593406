//! What the keys of a file say of the size of its pictures.

use super::calibration::frame;
use super::keys::{Member, Members, Place, is_among, is_value, mentions};
use crate::error::Result;
use core::ops::Range;

const SURE: [&str; 2] = ["imagewidth", "imageheight"];
/// In a section of their own, these may be the sides of a board or a region.
const BARE: [&str; 2] = ["width", "height"];
const SHORT: [&[&str]; 2] =
    [&["w", "width", "imgwidth", "framewidth"], &["h", "height", "imgheight", "frameheight"]];
/// Both sides in one list.
const PAIRS: &[&str] = &[
    "cameraresolution",
    "dim",
    "framesize",
    "imageresolution",
    "imageshape",
    "imagesize",
    "imgshape",
    "imgsize",
    "resolution",
    "size",
];
/// Words in the key of a section whose sides are the picture's.
const PICTURE: &[&str] = &["image", "img", "frame", "resolution", "camera", "video", "calibration"];

/// The same for a section whose sides may also be in millimetres, or those of a scaled picture.
const DEVICE: &[&str] = &["sensor", "stream", "capture", "input"];

/// The part of a side in which the principal point lies, unless the picture is cut.
const MIDDLE: Range<f64> = 0.25..0.75;

/// No file has more sizes than this that may be the picture's.
const MAX_CANDIDATES: usize = 8;

#[derive(Default)]
pub struct Sides {
    stated: Option<[u32; 2]>,
    /// Sizes under keys that may mean something else.
    candidates: heapless::Vec<[f64; 2], MAX_CANDIDATES>,
}

fn is_of_picture(Member { place, section, .. }: Member<'_>) -> bool {
    place < Place::Aside || mentions(section, PICTURE) || is_among(section, PAIRS)
}

impl Sides {
    pub fn read(members: &Members<'_>) -> Result<Self> {
        let mut sides = Self::default();
        for names in [SURE, BARE] {
            let is_placed = |member| names == SURE || is_of_picture(member);
            let [width, height] = names.map(|name| {
                members.find_by(&|member| is_value(member.node, &[name]) && is_placed(member))
            });
            if let Some((width, height)) = width?.zip(height?) {
                sides.stated = frame([width.number()?, height.number()?]);
                return Ok(sides);
            }
        }
        let under = |names: &'static [&'static str]| {
            let near = members.own().filter(|&m| is_of_picture(m) || mentions(m.section, DEVICE));
            near.map(|member| member.node).filter(|&node| is_value(node, names))
        };
        let [width, height] =
            SHORT.map(|names| under(names).find_map(|n| n.spelt_numbers().next()));
        sides.add(width.into_iter().chain(height), false);
        for node in under(PAIRS) {
            let is_shape = mentions(node.key(), &["shape"]);
            if node.is_encoded() {
                sides.add(node.numbers()?.into_iter(), is_shape);
            } else {
                sides.add(node.spelt_numbers(), is_shape);
            }
        }
        Ok(sides)
    }

    /// A shape, as NumPy has it, starts with the height.
    fn add(&mut self, mut numbers: impl Iterator<Item = f64>, is_shape: bool) {
        if let Some((first, second)) = numbers.next().zip(numbers.next()) {
            let _ = self.candidates.push(if is_shape { [second, first] } else { [first, second] });
        }
    }

    pub fn stated(&self) -> Option<[u32; 2]> {
        self.stated
    }

    /// The stated size, or else a candidate that has the principal point of K near its middle.
    pub fn frame(&self, intrinsics: Option<[[f64; 3]; 3]>) -> Option<[u32; 2]> {
        let Some([[_, _, x], [_, _, y], _]) = intrinsics.filter(|_| self.stated.is_none()) else {
            return self.stated;
        };
        let offset = |[w, h]: [f64; 2]| (w / 2.0 - x).abs() + (h / 2.0 - y).abs();
        // People write the sides in either order, so they are swapped if that fits twice as well.
        let ordered = |&[w, h]: &[f64; 2]| {
            if 2.0 * offset([h, w]) < offset([w, h]) { [h, w] } else { [w, h] }
        };
        let is_centred = |[w, h]: &[f64; 2]| MIDDLE.contains(&(x / w)) && MIDDLE.contains(&(y / h));
        self.candidates.iter().map(ordered).filter(is_centred).find_map(frame)
    }
}
