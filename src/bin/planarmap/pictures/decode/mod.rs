//! Recognises and decodes the files of pictures.

mod bmp;
mod formats;
mod tiff;

use crate::failure::Failure;
use planarmap::Status;
use std::cell::Cell;
use std::fmt::Display;

/// A small file can claim any size. This is 16,384 squared, and more than any camera has.
const MAX_PIXELS: u64 = 1 << 28;

type Decoder = fn(&[u8], &Limit) -> Result<Picture, Failure>;

fn decoder(bytes: &[u8]) -> Option<Decoder> {
    Some(match bytes {
        [0x89, b'P', b'N', b'G', b'\r', b'\n', 0x1a, b'\n', ..] => formats::png,
        [0xff, 0xd8, 0xff, ..] => formats::jpeg,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::decode,
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => formats::webp,
        // The zeros of the header's length tell it from a table that starts with these letters.
        [b'B', b'M', rest @ ..] if rest.get(13..16) == Some(&[0; 3]) => bmp::decode,
        [b'P', b'2', rest @ ..] if formats::starts_netpbm_header(rest) => formats::plain_pgm,
        [b'P', b'5' | b'6', rest @ ..] if formats::starts_netpbm_header(rest) => formats::netpbm,
        [b'P', b'1' | b'3' | b'4', rest @ ..] if formats::starts_netpbm_header(rest) => {
            |_, _| Err(not_read("PBM or plain PPM"))
        }
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => |_, _| Err(not_read("GIF")),
        [0x76, 0x2f, 0x31, 0x01, ..] => |_, _| Err(not_read("OpenEXR")),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => |_, _| Err(not_read("NumPy's format")),
        [0, 0, _, _, b'f', b't', b'y', b'p', ..] => |_, _| Err(not_read("HEIF or AVIF")),
        _ => return None,
    })
}

/// Whether the bytes start as a picture does.
pub fn is_picture(bytes: &[u8]) -> bool {
    decoder(bytes).is_some()
}

/// What a decoder asks between the header and the pixels.
struct Limit {
    bytes: usize,
    /// The size in the header.
    claimed: Cell<Option<[u32; 2]>>,
}

impl Limit {
    /// The number of pixels, if it is allowed.
    fn check(&self, size: [u32; 2]) -> Result<usize, Failure> {
        self.claimed.set(Some(size));
        let ([width, height], count) = (size, u64::from(size[0]) * u64::from(size[1]));
        if count == 0 {
            return Err(undecodable("it has no pixels"));
        } else if count > MAX_PIXELS {
            let message = format!(
                "the picture of {width} × {height} pixels passes the limit of {MAX_PIXELS} pixels"
            );
            return Err(Failure::new(Status::LimitExceeded, message));
        }
        Ok(count as usize)
    }

    /// A blank picture, if the size is allowed.
    fn picture(
        &self,
        size: [u32; 2],
        channels: usize,
        sample_bytes: usize,
    ) -> Result<Picture, Failure> {
        let samples = self.zeros(self.check(size)?.saturating_mul(channels * sample_bytes))?;
        Ok(Picture { size, channels, sample_bytes, samples, palette: None, is_lossy: false })
    }

    fn zeros(&self, count: usize) -> Result<Vec<u8>, Failure> {
        (count <= self.bytes).then(|| vec![0; count]).ok_or_else(too_large)
    }
}

pub struct Picture {
    pub size: [u32; 2],
    /// Grey, or red, green and blue; and after either, perhaps the opacity. Or an index.
    channels: usize,
    /// The bytes of a sample, of which the most significant comes first.
    sample_bytes: usize,
    samples: Vec<u8>,
    /// Red, green, blue and the opacity for each index.
    palette: Option<Box<[[u8; 4]; 256]>>,
    /// Whether its compression changes values.
    pub is_lossy: bool,
}

impl Picture {
    /// The pixels as they are stored, within `memory_limit` bytes. An orientation tag is not
    /// applied, since a calibration belongs to the sensor.
    pub fn decode(bytes: &[u8], memory_limit: usize) -> Result<Self, Failure> {
        let decode = decoder(bytes).ok_or_else(|| undecodable("its format is unknown"))?;
        decode(bytes, &Limit { bytes: memory_limit, claimed: Cell::new(None) })
    }

    /// The width and height, from the header alone.
    pub fn size_of(bytes: &[u8]) -> Option<[u32; 2]> {
        // With no room for pixels, the decoder stops after the header.
        let limit = Limit { bytes: 0, claimed: Cell::new(None) };
        decoder(bytes)?(bytes, &limit).err().and(limit.claimed.get())
    }

    /// 1 for a grey picture, and otherwise 3.
    pub fn colours(&self) -> usize {
        if self.channels < 3 && self.palette.is_none() { 1 } else { 3 }
    }

    /// Whether it has a place for the opacity, or a palette that uses it.
    pub fn has_opacity(&self) -> bool {
        let is_translucent = |colour: &[u8; 4]| colour[3] < u8::MAX;
        self.channels.is_multiple_of(2)
            || self.palette().is_some_and(|palette| palette.iter().any(is_translucent))
    }

    pub fn palette(&self) -> Option<&[[u8; 4]; 256]> {
        self.palette.as_deref()
    }

    /// Whether its samples have 16 bits.
    pub fn is_deep(&self) -> bool {
        self.sample_bytes == 2
    }

    /// Takes out its grey levels or indices, if they are all that it has and each is a byte.
    pub fn take_single_bytes(&mut self) -> Option<Vec<u8>> {
        (self.channels * self.sample_bytes == 1).then(|| std::mem::take(&mut self.samples))
    }

    /// Each pixel as `count` bytes without its opacity. A grey pixel is repeated to fill them.
    pub fn bytes(&self, count: usize) -> Vec<u8> {
        if (self.channels, self.sample_bytes) == (count, 1) && self.palette.is_none() {
            return self.samples.clone();
        }
        let mut bytes = Vec::with_capacity(count * self.pixels().len());
        self.pixels().for_each(|pixel| bytes.extend(&pixel.map(to_byte)[..count]));
        bytes
    }

    /// Red, green, blue and the opacity of each pixel, in 16 bits.
    pub fn pixels(&self) -> impl ExactSizeIterator<Item = [u16; 4]> {
        self.samples.chunks_exact(self.channels * self.sample_bytes).map(|pixel| self.colour(pixel))
    }

    /// Those pixels in runs of equal ones, each with its length. A mask has few.
    pub fn runs(&self) -> impl Iterator<Item = ([u16; 4], usize)> {
        /// So many bytes are compared at once.
        const BLOCK: usize = 32;
        let (step, mut rest) = (self.channels * self.sample_bytes, &self.samples[..]);
        std::iter::from_fn(move || {
            // A run lasts while each byte equals that of the pixel before.
            let (pixel, next) = rest.split_at_checked(step)?;
            let blocks = next.as_chunks::<BLOCK>().0.iter().zip(rest.as_chunks::<BLOCK>().0);
            let mut equal = BLOCK * blocks.take_while(|(a, b)| a == b).count();
            equal += next[equal..].iter().zip(&rest[equal..]).take_while(|(a, b)| a == b).count();
            let length = 1 + equal / step;
            rest = &rest[length * step..];
            Some((self.colour(pixel), length))
        })
    }

    /// A single byte serves as both halves of a sample, so that white stays white.
    fn colour(&self, pixel: &[u8]) -> [u16; 4] {
        if let Some(palette) = &self.palette {
            return palette[usize::from(pixel[0])].map(|byte| u16::from_be_bytes([byte; 2]));
        }
        let width = self.sample_bytes;
        let at = |k: usize| u16::from_be_bytes([pixel[k * width], pixel[(k + 1) * width - 1]]);
        let opacity = if self.has_opacity() { at(self.channels - 1) } else { u16::MAX };
        match self.colours() {
            1 => [at(0), at(0), at(0), opacity],
            _ => [at(0), at(1), at(2), opacity],
        }
    }

    /// Spreads out samples of 1, 2 or 4 bits that stand packed at the start, with each row on a new
    /// byte, and multiplies them by `scale`.
    fn unpack(&mut self, bits: usize, scale: u8) {
        let [width, height] = self.size.map(|side| side as usize);
        let (row_bytes, in_byte) = ((width * bits).div_ceil(8), 8 / bits);
        let table: [[u8; 8]; 256] = std::array::from_fn(|byte| {
            std::array::from_fn(|k| ((byte << (k % in_byte * bits)) as u8 >> (8 - bits)) * scale)
        });
        let mut row = vec![0; width + 16];
        for y in (0..height).rev() {
            for (i, &byte) in self.samples[y * row_bytes..][..row_bytes].iter().enumerate() {
                row[i * in_byte..][..8].copy_from_slice(&table[usize::from(byte)]);
            }
            self.samples[y * width..][..width].copy_from_slice(&row[..width]);
        }
    }
}

/// The nearest of 256 levels: 257 takes 255 to 65535.
pub fn to_byte(sample: u16) -> u8 {
    ((u32::from(sample) + 128) / 257) as u8
}

fn too_large() -> Failure {
    Failure::new(Status::LimitExceeded, "the picture needs more memory than the limit")
}

fn undecodable(cause: impl Display) -> Failure {
    let cause = cause.to_string();
    Failure::usage(format_args!("cannot decode the picture: {}", cause.trim_end()))
}

fn truncated() -> Failure {
    undecodable("the file is truncated")
}

fn not_read(format: impl Display) -> Failure {
    Failure::usage(format_args!("a picture in {format} is not read")).hint("save it as PNG")
}

#[cfg(test)]
mod tests {
    use super::Picture;
    use image::{DynamicImage, ImageBuffer, ImageFormat, Rgba};
    use std::io::Cursor;

    fn assert_agrees_with_the_image_crate(file: &[u8]) {
        let (ours, theirs) =
            (Picture::decode(file, usize::MAX).unwrap(), image::load_from_memory(file).unwrap());
        assert_eq!(ours.size, [theirs.width(), theirs.height()]);
        assert_eq!(ours.bytes(3), theirs.to_rgb8().into_raw());
        assert_eq!(ours.colours() == 3, theirs.color().has_color());
        if ours.colours() == 1 {
            assert_eq!(ours.bytes(1), theirs.to_luma8().into_raw());
        }
        assert_eq!(Picture::size_of(file), Some(ours.size));
        assert!(ours.pixels().eq(theirs.to_rgba16().pixels().map(|pixel| pixel.0)));
    }

    #[test]
    fn each_layout_of_pixels_is_read() {
        let noise = |x: u32, y: u32| {
            Rgba([1, 2, 3, 4].map(|k| ((x * 7919 + y * 104_729) * (k * 613)) as u16))
        };
        let full = DynamicImage::from(ImageBuffer::from_fn(13, 9, noise));
        let pictures: [DynamicImage; 8] = [
            full.to_luma8().into(),
            full.to_rgb8().into(),
            full.to_luma_alpha8().into(),
            full.to_rgba8().into(),
            full.to_luma16().into(),
            full.to_rgb16().into(),
            full.to_luma_alpha16().into(),
            full,
        ];
        for (format, count) in [(ImageFormat::Png, 8), (ImageFormat::Jpeg, 2)] {
            for picture in &pictures[..count] {
                let mut file = Cursor::new(Vec::new());
                picture.write_to(&mut file, format).unwrap();
                assert_agrees_with_the_image_crate(file.get_ref());
                assert!(Picture::decode(file.get_ref(), 100).is_err_and(|why| why.code() == 3));
                assert!(
                    Picture::decode(&file.get_ref()[..40], usize::MAX)
                        .is_err_and(|why| why.code() == 2)
                );
            }
        }
    }

    #[test]
    fn a_palette_with_transparency_is_read() {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 4, 2);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_depth(png::BitDepth::Two);
        encoder.set_palette(Vec::from_iter((0..12).map(|i| 20 * i)));
        encoder.set_trns(vec![0, 128]);
        encoder.write_header().unwrap().write_image_data(&[0b0001_1011, 0b1110_0100]).unwrap();
        assert_agrees_with_the_image_crate(&file);
    }
}
