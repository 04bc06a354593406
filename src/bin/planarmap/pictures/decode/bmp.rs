//! BMP. The crate checks the header, and reads colours and run lengths.

use super::formats::{size, zune_options};
use super::{Limit, Picture, not_read, truncated, undecodable};
use crate::failure::Failure;
use zune_jpeg::zune_core::bytestream::ZCursor;

/// Where the fields of the header stand, from its version 3 on.
const FILE_LENGTH: usize = 2;
const PIXELS_START: usize = 10;
const INFO_LENGTH: usize = 14;
const HEIGHT: usize = 22;
const BITS: usize = 28;
const COMPRESSION: usize = 30;
/// The length of that version's info, and the compression of bytes by run lengths.
const VERSION_3: usize = 40;
const RLE8: usize = 1;

pub fn decode(bytes: &[u8], limit: &Limit) -> Result<Picture, Failure> {
    let failure = |error| undecodable(format_args!("{error:?}"));
    let header: &[u8; INFO_LENGTH + VERSION_3] = bytes.first_chunk().ok_or_else(truncated)?;
    let field = |at: usize| u32::from_le_bytes([0, 1, 2, 3].map(|k| header[at + k])) as usize;
    let (bits, compression) = (usize::from(header[BITS]), field(COMPRESSION));
    let is_known = matches!((bits, compression), (1 | 4 | 8 | 24 | 32, 0) | (8, RLE8) | (32, 3));
    if field(INFO_LENGTH) < VERSION_3 || !is_known {
        return Err(not_read("this kind of BMP"));
    }
    let mut decoder = zune_bmp::BmpDecoder::new_with_options(ZCursor::new(bytes), zune_options());
    decoder.decode_headers().map_err(failure)?;
    let size = size(decoder.dimensions());
    limit.check(size)?;
    let [width, height] = size.map(|side| side as usize);
    let stride = 4 * (width as u64 * bits as u64).div_ceil(32) as usize;
    let (before, rows) = bytes.split_at_checked(field(PIXELS_START)).ok_or_else(truncated)?;
    let is_whole = match compression {
        RLE8 => bytes.len() >= field(FILE_LENGTH),
        _ => rows.len() >= stride * height,
    };
    if !is_whole {
        return Err(truncated());
    } else if bits > 8 || compression == RLE8 {
        let channels = decoder.colorspace().map_or(3, |space| space.num_components());
        let mut picture = limit.picture(size, channels, 1)?;
        decoder.decode_into(&mut picture.samples).map_err(failure)?;
        return Ok(picture);
    }
    // The crate loses the indices, and the padding of rows of less than a byte a pixel.
    let (mut picture, row_bytes) = (limit.picture(size, 1, 1)?, (width * bits).div_ceil(8));
    let is_top_down = (field(HEIGHT) as i32) < 0;
    for (y, row) in picture.samples.chunks_exact_mut(row_bytes).take(height).enumerate() {
        let stored = if is_top_down { y } else { height - 1 - y };
        row.copy_from_slice(&rows[stored * stride..][..row_bytes]);
    }
    if bits < 8 {
        picture.unpack(bits, 1);
    }
    let colours = before.get(INFO_LENGTH + field(INFO_LENGTH)..).unwrap_or_default().as_chunks().0;
    let colour = |index: usize| {
        let [blue, green, red, _] = colours.get(index).copied().unwrap_or([index as u8; 4]);
        [red, green, blue, u8::MAX]
    };
    Ok(Picture { palette: Some(Box::new(std::array::from_fn(colour))), ..picture })
}
