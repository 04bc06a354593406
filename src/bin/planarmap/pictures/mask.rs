//! From a mask to the outlines of its parts.
//!
//! The object is bright, or opaque where the picture has transparency. Middle grey marks what hides it.

use crate::failure::Failure;
use crate::pictures::decode::Picture;

/// The eight neighbours of a pixel, in their order around it.
const AROUND: [[i32; 2]; 8] =
    [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
/// Within this share of the range of a level, a pixel has that level. JPEG's ringing stays below it.
const LEVEL_TOLERANCE: f32 = 0.15;
/// If more of the frame than this is bright, it is the background that is bright.
const BRIGHT_FRAME: f64 = 0.6;
/// Grey is an occluder where it fills a square of this radius. A soft edge is thinner.
const OCCLUDER_RADIUS: i32 = 2;
/// In pixels: how far an occluder's own soft edge reaches beyond such squares' centres.
const OCCLUDER_REACH: i32 = OCCLUDER_RADIUS + 2;

/// A closed outline: its pixels in order, each with whether it borders on an occluder.
pub type Outline = Vec<([i32; 2], bool)>;

pub struct Mask {
    pub frame: [u32; 2],
    /// Whether the dark part was taken for the object.
    pub is_inverted: bool,
    pub outlines: Vec<Outline>,
}

/// A flag for each pixel.
struct Bitmap {
    size: [i32; 2],
    flags: Vec<bool>,
}

impl Bitmap {
    fn index(&self, [x, y]: [i32; 2]) -> Option<usize> {
        let is_inside = (0..self.size[0]).contains(&x) && (0..self.size[1]).contains(&y);
        is_inside.then(|| y as usize * self.size[0] as usize + x as usize)
    }

    fn get(&self, pixel: [i32; 2]) -> bool {
        self.index(pixel).is_some_and(|index| self.flags[index])
    }

    /// Sets a pixel's flag, and tells whether that changed it.
    fn set(&mut self, pixel: [i32; 2], flag: bool) -> bool {
        self.index(pixel)
            .is_some_and(|index| std::mem::replace(&mut self.flags[index], flag) != flag)
    }

    fn pixels(&self) -> impl Iterator<Item = [i32; 2]> + use<> {
        let [width, height] = self.size;
        (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]))
    }

    /// Moore's walk around the part whose first pixel in reading order this is.
    fn trace(&self, start: [i32; 2]) -> Vec<[i32; 2]> {
        /// The way to the left, where the start has no neighbour.
        const LEFT: usize = 4;
        let (mut path, mut at, mut free, mut first_step) = (Vec::new(), start, LEFT, None);
        loop {
            let beside = |way: usize| [at[0] + AROUND[way][0], at[1] + AROUND[way][1]];
            let way = (1..=8).map(|turn| (free + turn) % 8).find(|&way| self.get(beside(way)));
            let Some(way) = way.filter(|&way| first_step != Some((at, way))) else { return path };
            first_step.get_or_insert((at, way));
            path.push(at);
            (at, free) = (beside(way), (way + 6 - way % 2) % 8);
        }
    }

    /// Clears the part that holds this pixel.
    fn erase(&mut self, start: [i32; 2]) {
        let mut pending = std::collections::VecDeque::from([start]);
        while let Some(pixel) = pending.pop_front() {
            pending.extend(square(pixel, 1).filter(|&near| self.set(near, false)));
        }
    }
}

fn square([x, y]: [i32; 2], radius: i32) -> impl Iterator<Item = [i32; 2]> {
    (y - radius..=y + radius).flat_map(move |y| (x - radius..=x + radius).map(move |x| [x, y]))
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
        let size = frame.map(|side| side as i32);
        let select = |keep: &dyn Fn(f32) -> bool| Bitmap {
            size,
            flags: levels.iter().map(|&l| keep(l)).collect(),
        };
        let mut object = select(&|level| level > 0.5);
        let on_frame =
            |&[x, y]: &[i32; 2]| x == 0 || y == 0 || x == size[0] - 1 || y == size[1] - 1;
        let bright = object.pixels().filter(|pixel| on_frame(pixel) && object.get(*pixel)).count();
        let is_inverted = bright as f64 > BRIGHT_FRAME * 2.0 * f64::from(size[0] + size[1]);
        object.flags.iter_mut().for_each(|flag| *flag ^= is_inverted);

        let is_unclear = |level: f32| {
            [0.0, 0.5, 1.0].iter().all(|clear| (level - clear).abs() > LEVEL_TOLERANCE)
        };
        let unclear = levels.iter().filter(|&&level| is_unclear(level)).count();
        if 3 * unclear > object.flags.iter().filter(|&&flag| flag).count() {
            let failure = Failure::usage("this is a picture with many shades, and no mask");
            return Err(failure.hint("a mask has the object white and the rest black"));
        }

        let (grey, mut covered) =
            (select(&|level| (level - 0.5).abs() < LEVEL_TOLERANCE), select(&|_| false));
        for pixel in
            grey.pixels().filter(|&pixel| square(pixel, OCCLUDER_RADIUS).all(|near| grey.get(near)))
        {
            for near in square(pixel, OCCLUDER_REACH) {
                covered.set(near, true);
                object.set(near, false);
            }
        }
        let mut outlines = Vec::new();
        for start in object.pixels() {
            if object.get(start) {
                let mark =
                    |pixel: [i32; 2]| (pixel, square(pixel, 1).any(|near| covered.get(near)));
                outlines.push(object.trace(start).into_iter().map(mark).collect());
                object.erase(start);
            }
        }
        Ok(Self { frame, is_inverted, outlines })
    }
}
