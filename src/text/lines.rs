//! Lines and other slices of a text.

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

/// At most `len` bytes from the start of `text`.
#[inline]
pub(super) fn head(text: &str, len: usize) -> &str {
    &text[..(0..=len.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// At most `len` bytes from the end of `text`.
pub(super) fn tail(text: &str, len: usize) -> &str {
    let mut starts = text.len().saturating_sub(len)..text.len();
    &text[starts.find(|&start| text.is_char_boundary(start)).unwrap_or(text.len())..]
}
