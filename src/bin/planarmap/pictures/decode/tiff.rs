//! The first page of a TIFF file.

use super::{Limit, Picture, not_read, to_byte, too_large, truncated, undecodable};
use crate::failure::Failure;
use std::io::{Cursor, ErrorKind};
use tiff::decoder::{Decoder, DecodingSampleType as Sample, Limits};
use tiff::tags::{ByteOrder, Tag};
use tiff::{ColorType, TiffError};

/// Values of the tag PhotometricInterpretation.
const BLACK_IS_ZERO: u8 = 1;
const PALETTE: u8 = 3;
/// The value of the tag Compression for JPEG.
const JPEG: u16 = 7;

fn failure(error: TiffError) -> Failure {
    match error {
        TiffError::LimitsExceeded => too_large(),
        TiffError::IoError(why) if why.kind() == ErrorKind::UnexpectedEof => truncated(),
        other => undecodable(other),
    }
}

pub fn decode(bytes: &[u8], limit: &Limit) -> Result<Picture, Failure> {
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(failure)?;
    if decoder.get_tag_unsigned(Tag::PhotometricInterpretation).ok() != Some(PALETTE) {
        return read(decoder, limit, false);
    }
    // All reds come first, then the greens and the blues.
    let map = decoder.get_tag_u16_vec(Tag::ColorMap).map_err(failure)?;
    let colour = |index: usize| {
        let at = |k: usize| map.get(k * (map.len() / 3) + index).map_or(0, |&x| to_byte(x));
        [at(0), at(1), at(2), u8::MAX]
    };
    let grey = declared_grey(bytes, &mut decoder).ok_or_else(|| not_read("this kind of TIFF"))?;
    let picture = read(Decoder::new(Cursor::new(&grey[..])).map_err(failure)?, limit, true)?;
    if picture.channels * picture.sample_bytes != 1 {
        return Err(not_read("TIFF with such a palette"));
    }
    Ok(Picture { palette: Some(Box::new(std::array::from_fn(colour))), ..picture })
}

/// The crate refuses a palette, but gives the indices from a copy whose tag calls them grey.
fn declared_grey(bytes: &[u8], decoder: &mut Decoder<Cursor<&[u8]>>) -> Option<Vec<u8>> {
    // The tag 262, the type SHORT, the count 1, and the value.
    let (entry, value) = match decoder.byte_order() {
        ByteOrder::LittleEndian => ([6, 1, 3, 0, 1, 0, 0, 0, PALETTE, 0], 8),
        ByteOrder::BigEndian => ([1, 6, 0, 3, 0, 0, 0, 1, 0, PALETTE], 9),
    };
    let start = usize::try_from(decoder.ifd_pointer()?.0).ok()?;
    let found = bytes.get(start..)?.windows(entry.len()).position(|window| window == entry)?;
    let mut copy = bytes.to_vec();
    copy[start + found + value] = BLACK_IS_ZERO;
    Some(copy)
}

fn read(
    decoder: Decoder<Cursor<&[u8]>>,
    limit: &Limit,
    is_indexed: bool,
) -> Result<Picture, Failure> {
    // One strip may be as long as the file.
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    let mut decoder = decoder.with_limits(limits);
    let size = decoder.dimensions().map_err(failure)?.into();
    limit.check(size)?;
    let is_lossy = decoder.get_tag_unsigned(Tag::Compression).ok() == Some(JPEG);
    let (channels, bits) = match decoder.colortype().map_err(failure)? {
        ColorType::Gray(bits @ (1 | 2 | 4 | 8 | 16 | 32 | 64)) => (1, bits),
        ColorType::Multiband { bit_depth: bits @ (8 | 16), num_samples: 2 } => (2, bits),
        ColorType::RGB(bits @ (8 | 16)) => (3, bits),
        ColorType::RGBA(bits @ (8 | 16)) => (4, bits),
        other => return Err(not_read(format_args!("TIFF of the kind {other:?}"))),
    };
    let layout = decoder.image_buffer_layout().map_err(failure)?;
    if layout.planes > 1 {
        return Err(not_read("TIFF with a plane for each channel"));
    }
    let mut picture = limit.picture(size, channels, usize::from(bits).div_ceil(8))?;
    decoder.read_image_bytes(&mut picture.samples).map_err(failure)?;
    let samples = &mut picture.samples;
    match (bits, layout.sample_type) {
        (..8, _) => {
            picture.unpack(bits.into(), if is_indexed { 1 } else { 255 / ((1 << bits) - 1) })
        }
        (8, _) => {}
        (16, Some(Sample::U16 | Sample::I16)) => {
            let pairs = samples.as_chunks_mut().0.iter_mut();
            pairs.for_each(|pair| *pair = u16::from_ne_bytes(*pair).to_be_bytes());
        }
        (32, Some(Sample::F32)) => *samples = narrow(samples, |x| f32::from_ne_bytes(x).into())?,
        (64, Some(Sample::F64)) => *samples = narrow(samples, f64::from_ne_bytes)?,
        (32, _) => *samples = narrow(samples, |x| i32::from_ne_bytes(x).into())?,
        (64, _) => *samples = narrow(samples, |x| i64::from_ne_bytes(x) as f64)?,
        _ => return Err(not_read("TIFF with such samples")),
    }
    Ok(Picture { sample_bytes: picture.sample_bytes.min(2), is_lossy, ..picture })
}

/// Wide samples in 16 bits. Whole numbers may be labels, and keep their values.
fn narrow<const N: usize>(samples: &[u8], read: fn([u8; N]) -> f64) -> Result<Vec<u8>, Failure> {
    let values = || samples.as_chunks().0.iter().map(|&sample| read(sample));
    if !values().all(|value| value >= 0.0 && value.is_finite()) {
        return Err(undecodable("it has samples that are negative or not finite"));
    }
    let are_whole = values().all(|value| f64::from(value as u16) == value);
    let scale = if are_whole { 1.0 } else { f64::from(u16::MAX) / values().fold(0.0, f64::max) };
    Ok(values().flat_map(|value| ((scale * value).round() as u16).to_be_bytes()).collect())
}
