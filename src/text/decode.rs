//! From bytes to characters: UTF-8, UTF-16, UTF-32 and Windows-1252.

use super::counting::INTERVAL;
use super::limits::MAX_BYTES;
use super::lines::head;
use super::source::Source;
use crate::control::WorkCounter;
use crate::error::{Result, error};
use crate::memory::{Fallible, Text};

/// Up to this size, a text that is not ASCII is checked at one go, and needs no copy.
const CHECKED_AT_ONCE: usize = 1 << 23;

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
    decode_with(&WorkCounter::unobserved(), bytes, store)
}

/// As [`decode`], with chances to cancel.
pub(super) fn decode_with<'a>(
    counter: &WorkCounter<'_>,
    bytes: &'a [u8],
    store: &'a mut Text,
) -> Result<&'a str> {
    if bytes.len() > MAX_BYTES {
        let limit = MAX_BYTES >> 20;
        return Err(error!(LimitExceeded, "the input passes the limit on file size, {limit} MiB"));
    }
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(error!(Syntax, "the input is {kind}; save it as plain text"));
    }
    let is_quick = bytes.len() <= CHECKED_AT_ONCE
        || bytes
            .chunks(INTERVAL)
            .all(|chunk| counter.add_bytes(INTERVAL / 16).is_ok() && chunk.is_ascii());
    let text = match (wide_encoding(bytes), is_quick.then(|| str::from_utf8(bytes))) {
        (None, Some(Ok(text))) => text,
        (None, _) => {
            decode_legacy(counter, bytes, store)?;
            store.as_str()
        }
        (Some((width, big_endian)), _) => {
            decode_wide(counter, bytes, width, big_endian, store)?;
            store.as_str()
        }
    };
    let mut rest = text;
    while !rest.is_empty() {
        let part = head(rest, INTERVAL);
        counter.add_bytes(part.len() / 16)?;
        if part.contains('\0') {
            return Err(error!(Syntax, "the input is binary, not text: it holds a NUL byte"));
        }
        let mut escapes = part.match_indices('\u{1b}').map(|(at, _)| &rest[at..]);
        if let Some(code) = escapes.find(|code| code.starts_with("\u{1b}[")) {
            let message = "a terminal's colour code: save the output without colours";
            return Err(Source::new(text, counter, None).syntax(code, message));
        }
        rest = &rest[part.len()..];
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

fn decode_wide(
    counter: &WorkCounter<'_>,
    bytes: &[u8],
    width: usize,
    big_endian: bool,
    store: &mut Text,
) -> Result<()> {
    let broken = || error!(Syntax, "the input is binary, or broken UTF-{} text", 8 * width);
    if !bytes.len().is_multiple_of(width) {
        return Err(broken());
    }
    let mut units =
        bytes.chunks_exact(width).take_while(|_| counter.add_bytes(1).is_ok()).map(|unit| {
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
fn decode_legacy(counter: &WorkCounter<'_>, mut bytes: &[u8], store: &mut Text) -> Result<()> {
    while !bytes.is_empty() {
        // A part ends before the first byte of a character.
        let inside = bytes.iter().skip(INTERVAL).take(3).take_while(|&byte| byte >> 6 == 2).count();
        let part;
        (part, bytes) = bytes.split_at(bytes.len().min(INTERVAL + inside));
        counter.add_bytes(part.len())?;
        push_legacy(part, store)?;
    }
    Ok(())
}

fn push_legacy(bytes: &[u8], store: &mut Text) -> Fallible<()> {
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
