//! From bytes to characters: UTF-8, UTF-16, UTF-32 and Windows-1252.

use super::limits::MAX_BYTES;
use crate::error::{Result, Status, error};
use crate::memory::{Fallible, Text};

/// The starts of files that people mistake for text.
const SIGNATURES: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a ZIP archive, such as an .xlsx or .docx file"),
    (b"\xd0\xcf\x11\xe0", "an .xls or .doc file"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"%PDF-", "a PDF file"),
    (b"{\\rtf", "rich text (RTF)"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"(* Content-type: application/", "a Mathematica notebook"),
];

/// The text that `bytes` encode. It lives in `store` unless the bytes are UTF-8 already.
pub(super) fn decode<'a>(bytes: &'a [u8], store: &'a mut Text) -> Result<&'a str> {
    if bytes.len() > MAX_BYTES {
        let limit = MAX_BYTES >> 20;
        return Err(error!(LimitExceeded, "the input passes the limit on file size, {limit} MiB"));
    }
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(error!(Syntax, "the input is {kind}; save it as plain text"));
    }
    let text = match (wide_encoding(bytes), core::str::from_utf8(bytes)) {
        (None, Ok(text)) => text,
        (None, Err(_)) => {
            decode_legacy(bytes, store)?;
            store.as_str()
        }
        (Some((width, big_endian)), _) => {
            decode_wide(bytes, width, big_endian, store)?;
            store.as_str()
        }
    };
    if text.contains('\0') {
        return Err(error!(Syntax, "the input is binary, not text: it holds a NUL byte"));
    }
    if let Some(start) = text.find("\u{1b}[") {
        let message = format_args!("a terminal's colour code: save the output without colours");
        return Err(super::source::error_at(text, &text[start..], Status::Syntax, message));
    }
    // DOS programs end a file with Ctrl-Z.
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}'))
}

/// The width of a code unit and whether it is big-endian, by the mark or the zeros of ASCII.
fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Some((4, true)),
        [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] | [_, _, 1..=255, 0, 1..=255, 0, ..] => {
            Some((2, false))
        }
        [0xfe, 0xff, ..] | [0, 1..=255, ..] | [_, _, 0, 1..=255, 0, 1..=255, ..] => Some((2, true)),
        _ => None,
    }
}

fn decode_wide(bytes: &[u8], width: usize, big_endian: bool, store: &mut Text) -> Result<()> {
    let broken = || error!(Syntax, "the input is binary, or broken UTF-{} text", 8 * width);
    if !bytes.len().is_multiple_of(width) {
        return Err(broken());
    }
    let mut units = bytes.chunks_exact(width).map(|unit| {
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        if big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) }
    });
    if width == 4 {
        units.try_for_each(|unit| Ok(push(store, char::from_u32(unit).ok_or_else(broken)?)?))
    } else {
        char::decode_utf16(units.map(|unit| unit as u16))
            .try_for_each(|c| Ok(push(store, c.map_err(|_| broken())?)?))
    }
}

/// Takes each byte that is not UTF-8 as Windows-1252. Another code page then spoils only
/// comments and titles, or gives a character that the readers refuse.
fn decode_legacy(bytes: &[u8], store: &mut Text) -> Fallible<()> {
    for chunk in bytes.utf8_chunks() {
        store.push_str(chunk.valid())?;
        for &byte in chunk.invalid() {
            let c = match byte {
                0x93 | 0x94 => '"',
                0x95 => '•',
                0x96 | 0x97 => '–',
                0xa0 | 0xb2 | 0xb3 | 0xb7 | 0xb9 | 0xd7 | 0xf7 => char::from(byte),
                _ => char::REPLACEMENT_CHARACTER,
            };
            push(store, c)?;
        }
    }
    Ok(())
}

fn push(store: &mut Text, c: char) -> Fallible<()> {
    store.push_str(c.encode_utf8(&mut [0; 4]))
}

/// The first line of `text` and what follows its end, which is LF, CRLF or CR.
pub(super) fn split_line(text: &str) -> (&str, &str) {
    let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    // Testing a whole block without a branch compiles to vector code.
    let blocks = text.as_bytes().as_chunks::<16>().0.iter();
    let start =
        16 * blocks.take_while(|block| !block.iter().fold(false, |any, b| any | is_end(b))).count();
    let end = text.as_bytes()[start..].iter().position(is_end).map_or(text.len(), |at| start + at);
    let (line, rest) = text.split_at(end);
    // CR CR LF is what a CRLF becomes when Windows translates it once more.
    let ending = ["\r\r\n", "\r\n", "\n", "\r"].iter().find_map(|end| rest.strip_prefix(end));
    (line, ending.unwrap_or(rest))
}

/// The lines of `text`, without their ends.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    core::iter::from_fn(move || {
        let (line, rest) = (!text.is_empty()).then(|| split_line(text))?;
        text = rest;
        Some(line)
    })
}

/// Where `part`, a slice of `text`, starts in it.
pub(super) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr().wrapping_sub(text.as_ptr().addr()).min(text.len())
}
