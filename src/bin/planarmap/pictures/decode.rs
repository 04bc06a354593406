//! Recognises and decodes PNG and JPEG files.

use crate::failure::Failure;
use planarmap::Status;
use std::fmt::Display;
use std::io::Cursor;
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const JPEG_SIGNATURE: &[u8] = b"\xff\xd8\xff";

/// A small file can claim any size, so the pixels are held to this even without `--memory-limit`.
const MAX_BYTES: usize = 512 << 20;

/// The weights of red, green and blue in the luma, for the primaries of sRGB.
const LUMA_WEIGHTS: [f32; 3] = [0.212_647_8, 0.715_179_15, 0.072_173_04];

/// Whether the bytes start as a PNG or a JPEG does.
pub fn is_picture(bytes: &[u8]) -> bool {
    bytes.starts_with(PNG_SIGNATURE) || bytes.starts_with(JPEG_SIGNATURE)
}

pub struct Picture {
    pub size: [u32; 2],
    /// Grey, or red, green and blue; and after either, perhaps the opacity.
    channels: usize,
    /// The bytes of a sample, of which the most significant comes first.
    sample_bytes: usize,
    samples: Vec<u8>,
}

impl Picture {
    /// The pixels as they are stored, within `memory_limit` bytes. A JPEG's orientation tag is not
    /// applied, since a calibration belongs to the sensor.
    pub fn decode(bytes: &[u8], memory_limit: usize) -> Result<Self, Failure> {
        let decode = if bytes.starts_with(PNG_SIGNATURE) { Self::png } else { Self::jpeg };
        decode(bytes, memory_limit.min(MAX_BYTES))
    }

    fn png(bytes: &[u8], limit: usize) -> Result<Self, Failure> {
        let failure = |error| match error {
            png::DecodingError::LimitsExceeded => too_large(),
            other => undecodable(other),
        };
        let mut decoder =
            png::Decoder::new_with_limits(Cursor::new(bytes), png::Limits { bytes: limit });
        // Palettes become colours, and samples of less than a byte fill one.
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().map_err(failure)?;
        let mut samples = zeros(reader.output_buffer_size(), limit)?;
        reader.next_frame(&mut samples).map_err(failure)?;
        let (layout, bits) = reader.output_color_type();
        let (channels, sample_bytes) = (layout.samples(), bits as usize / 8);
        Ok(Self { size: reader.info().size().into(), channels, sample_bytes, samples })
    }

    fn jpeg(bytes: &[u8], limit: usize) -> Result<Self, Failure> {
        let failure = |error| match error {
            DecodeErrors::LargeDimensions(_) => too_large(),
            other => undecodable(other),
        };
        let options = DecoderOptions::default().set_strict_mode(false);
        let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
        let mut probe = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
        probe.decode_headers().map_err(failure)?;
        let (width, height) = probe.dimensions().unwrap_or_default();
        let space = match probe.input_colorspace() {
            Some(space @ (ColorSpace::Luma | ColorSpace::LumaA | ColorSpace::RGBA)) => space,
            _ => ColorSpace::RGB,
        };
        let channels = space.num_components();
        let mut samples = zeros((width * height).checked_mul(channels), limit)?;
        JpegDecoder::new_with_options(ZCursor::new(bytes), options.jpeg_set_out_colorspace(space))
            .decode_into(&mut samples)
            .map_err(failure)?;
        Ok(Self { size: [width as u32, height as u32], channels, sample_bytes: 1, samples })
    }

    /// 1 for a grey picture, and otherwise 3.
    pub fn colours(&self) -> usize {
        if self.channels < 3 { 1 } else { 3 }
    }

    /// Each pixel as `count` bytes without its opacity. A grey pixel is repeated to fill them.
    pub fn bytes(&self, count: usize) -> Vec<u8> {
        if (self.channels, self.sample_bytes) == (count, 1) {
            return self.samples.clone();
        }
        let mut bytes = Vec::with_capacity(count * self.pixels().len());
        for pixel in self.pixels() {
            let sample = |channel: usize| self.sample(pixel, channel.min(self.colours() - 1));
            // 257 takes 255 to 65535.
            bytes
                .extend((0..count).map(|channel| ((u32::from(sample(channel)) + 128) / 257) as u8));
        }
        bytes
    }

    /// The brightness of each pixel, in the stored values.
    pub fn brightnesses(&self) -> Vec<u16> {
        let brightness = |pixel| match self.colours() {
            1 => self.sample(pixel, 0),
            _ => {
                let part = |channel| LUMA_WEIGHTS[channel] * f32::from(self.sample(pixel, channel));
                (part(0) + part(1) + part(2)).round() as u16
            }
        };
        self.pixels().map(brightness).collect()
    }

    /// The opacity of each pixel, or nothing if the picture has no such channel.
    pub fn opacities(&self) -> Vec<u16> {
        let pixels = self.pixels().take_while(|_| self.channels > self.colours());
        pixels.map(|pixel| self.sample(pixel, self.colours())).collect()
    }

    fn pixels(&self) -> std::slice::ChunksExact<'_, u8> {
        self.samples.chunks_exact(self.channels * self.sample_bytes)
    }

    /// In 16 bits. A single byte serves as both halves, so that white stays white.
    fn sample(&self, pixel: &[u8], channel: usize) -> u16 {
        u16::from_be_bytes([
            pixel[channel * self.sample_bytes],
            pixel[(channel + 1) * self.sample_bytes - 1],
        ])
    }
}

fn zeros(count: Option<usize>, limit: usize) -> Result<Vec<u8>, Failure> {
    count.filter(|&count| count <= limit).map(|count| vec![0; count]).ok_or_else(too_large)
}

fn too_large() -> Failure {
    Failure::new(Status::LimitExceeded, "the picture needs more memory than the limit")
}

fn undecodable(cause: impl Display) -> Failure {
    let cause = cause.to_string();
    Failure::usage(format_args!("cannot decode the picture: {}", cause.trim_end()))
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
        let levels = theirs.to_luma_alpha16();
        let opacities = levels.pixels().map(|pixel| pixel[1]).filter(|_| theirs.has_alpha());
        assert_eq!(ours.opacities(), Vec::from_iter(opacities));
        for (ours, theirs) in ours.brightnesses().into_iter().zip(levels.pixels()) {
            assert!(ours.abs_diff(theirs[0]) <= 1, "{ours} and {theirs:?}");
        }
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
