//! PNG, JPEG, WebP and Netpbm, each through its crate.

use super::{Limit, Picture, too_large, truncated, undecodable};
use crate::failure::Failure;
use std::io::{Cursor, ErrorKind};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::zune_core::result::DecodingResult;

pub fn png(bytes: &[u8], limit: &Limit) -> Result<Picture, Failure> {
    let failure = |error| match error {
        png::DecodingError::LimitsExceeded => too_large(),
        png::DecodingError::IoError(why) if why.kind() == ErrorKind::UnexpectedEof => truncated(),
        other => undecodable(other),
    };
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    let header = decoder.read_header_info().map_err(failure)?;
    let (size, is_indexed) = (header.size().into(), header.color_type == png::ColorType::Indexed);
    limit.check(size)?;
    if !is_indexed {
        // Samples of less than a byte fill one, and a transparent colour becomes an opacity.
        decoder.set_transformations(png::Transformations::EXPAND);
    }
    let mut reader = decoder.read_info().map_err(failure)?;
    let (layout, bits) = reader.output_color_type();
    let mut picture = limit.picture(size, layout.samples(), (bits as usize).div_ceil(8))?;
    let frame = reader.next_frame(&mut picture.samples).map_err(failure)?;
    if [frame.width, frame.height] != size {
        return Err(undecodable("its first frame does not fill it"));
    }
    if is_indexed {
        let info = reader.info();
        let colours = info.palette.as_deref().ok_or_else(|| undecodable("it has no palette"))?;
        let opacities = info.trns.as_deref().unwrap_or_default();
        picture.palette = Some(Box::new(std::array::from_fn(|index| {
            let [red, green, blue] = colours.as_chunks().0.get(index).copied().unwrap_or_default();
            [red, green, blue, opacities.get(index).copied().unwrap_or(u8::MAX)]
        })));
        if (bits as usize) < 8 {
            picture.unpack(bits as usize, 1);
        }
    }
    Ok(picture)
}

/// The limit on pixels is ours, and not that of the zune crates.
pub fn zune_options() -> DecoderOptions {
    let most = u32::MAX as usize;
    DecoderOptions::default().set_max_width(most).set_max_height(most).set_strict_mode(true)
}

pub fn size(dimensions: Option<(usize, usize)>) -> [u32; 2] {
    <[usize; 2]>::from(dimensions.unwrap_or_default()).map(|side| side as u32)
}

pub fn jpeg(bytes: &[u8], limit: &Limit) -> Result<Picture, Failure> {
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    let read_header = |options| {
        let mut cursor = Cursor::new(bytes);
        let mut decoder = JpegDecoder::new_with_options(&mut cursor, options);
        decoder.decode_headers().map_err(undecodable)?;
        let (size, space) = (size(decoder.dimensions()), decoder.input_colorspace());
        Ok::<_, Failure>((options, size, space, cursor.position() as usize))
    };
    // The strict decoder refuses damaged pixels, but also harmless padding between the headers.
    let (options, size, space, start) = read_header(zune_options())
        .or_else(|_| read_header(zune_options().set_strict_mode(false)))?;
    let space = match space {
        Some(space @ (ColorSpace::Luma | ColorSpace::LumaA | ColorSpace::RGBA)) => space,
        _ => ColorSpace::RGB,
    };
    let mut picture = limit.picture(size, space.num_components(), 1)?;
    // The decoder would make up the last rows.
    if !bytes.get(start..).unwrap_or_default().windows(2).rev().any(|pair| pair == END_OF_IMAGE) {
        return Err(truncated());
    }
    JpegDecoder::new_with_options(ZCursor::new(bytes), options.jpeg_set_out_colorspace(space))
        .decode_into(&mut picture.samples)
        .map_err(undecodable)?;
    Ok(Picture { is_lossy: true, ..picture })
}

pub fn webp(bytes: &[u8], limit: &Limit) -> Result<Picture, Failure> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).map_err(undecodable)?;
    let channels = 3 + usize::from(decoder.has_alpha());
    let mut picture = limit.picture(decoder.dimensions().into(), channels, 1)?;
    if u32::from_le_bytes([bytes[4], bytes[5], bytes[6], bytes[7]]) as usize > bytes.len() - 8 {
        return Err(truncated());
    }
    decoder.read_image(&mut picture.samples).map_err(undecodable)?;
    Ok(Picture { is_lossy: decoder.is_lossy(), ..picture })
}

/// Whether a comment or three whole numbers follow, as they do after Netpbm's first two bytes, and
/// not after the name `P2` in a table of points.
pub fn starts_netpbm_header(rest: &[u8]) -> bool {
    let words = rest.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let is_whole = |word: &&[u8]| word.iter().all(u8::is_ascii_digit);
    match rest.first() {
        Some(b'\n' | b'\r') => matches!(rest.trim_ascii_start(), [b'#' | b'0'..=b'9', ..]),
        Some(b' ') => words.take(3).filter(is_whole).count() == 3,
        _ => false,
    }
}

pub fn netpbm(bytes: &[u8], limit: &Limit) -> Result<Picture, Failure> {
    let failure = |error| undecodable(format_args!("{error:?}"));
    let mut decoder = zune_ppm::PPMDecoder::new_with_options(ZCursor::new(bytes), zune_options());
    decoder.decode_headers().map_err(failure)?;
    let channels = decoder.colorspace().map_or(1, |space| space.num_components());
    let sample_bytes = decoder.bit_depth().map_or(1, |depth| depth.size_of());
    let mut picture = limit.picture(size(decoder.dimensions()), channels, sample_bytes)?;
    // The decoder brings a buffer of its own.
    if std::mem::take(&mut picture.samples).len() > bytes.len() {
        return Err(truncated());
    }
    picture.samples = match decoder.decode().map_err(|_| truncated())? {
        DecodingResult::U8(samples) => samples,
        DecodingResult::U16(samples) => samples.into_iter().flat_map(u16::to_be_bytes).collect(),
        _ => return Err(undecodable("its samples are not whole numbers")),
    };
    Ok(picture)
}

/// The crate reads only the binary forms. This one is a list of numbers.
pub fn plain_pgm(bytes: &[u8], limit: &Limit) -> Result<Picture, Failure> {
    let text = String::from_utf8_lossy(&bytes[2..]);
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or(line));
    let mut words = lines.flat_map(str::split_ascii_whitespace);
    let mut next = || words.next().ok_or_else(truncated)?.parse::<u16>().map_err(undecodable);
    let (size, white) = ([next()?, next()?].map(u32::from), next()?);
    let sample_bytes = if white > 255 { 2 } else { 1 };
    let mut picture = limit.picture(size, 1, sample_bytes)?;
    for sample in picture.samples.chunks_exact_mut(sample_bytes) {
        sample.copy_from_slice(&next()?.min(white).to_be_bytes()[2 - sample_bytes..]);
    }
    Ok(picture)
}
