//! The characters that word processors, PDF files and web pages use for mathematics.

use super::Notation;
use crate::error::Result;
use crate::text::adapters::display::{CLOSING, OPENING};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const FRACTIONS: [(char, &str); 5] =
    [('½', "(1/2)"), ('⅓', "(1/3)"), ('⅔', "(2/3)"), ('¼', "(1/4)"), ('¾', "(3/4)")];

/// The ASCII character that `c` stands for, or else `c`.
pub(in crate::text) fn fold(c: char) -> char {
    let nth = |first: u8, n: u32| char::from(first + n as u8);
    match (c, u32::from(c)) {
        ('−' | '‐' | '‑' | '‒' | '–' | '—' | '﹣' | '˗', _) => '-',
        ('·' | '⋅' | '∙' | '•' | '×' | '∗' | '⨯' | '✕' | '\u{2062}', _) => '*',
        ('⁄' | '∕' | '÷', _) => '/',
        ('ˆ', _) => '^',
        ('∶', _) => ':',
        ('⟨' | '〖', _) => '(',
        ('⟩' | '〗', _) => ')',
        ('“' | '”' | '„' | '‘' | '’', _) => '"',
        ('\u{85}' | '\u{2028}' | '\u{2029}', _) => '\n',
        // Full-width forms, then the letters and digits of the mathematical alphabets.
        (_, code @ 0xff01..=0xff5e) => nth(b'!', code - 0xff01),
        (_, code @ 0x1d400..=0x1d6a3) => match (code - 0x1d400) % 52 {
            upper @ ..26 => nth(b'A', upper),
            lower => nth(b'a', lower - 26),
        },
        (_, code @ 0x1d7ce..=0x1d7ff) => nth(b'0', (code - 0x1d7ce) % 10),
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// Whether `c` leaves no trace on the screen.
pub(in crate::text) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}')
}

impl<'a> Notation<'a, '_, '_> {
    /// Rewrites the character, not ASCII, that `rest` starts with, and gives what follows it.
    pub(super) fn character(&mut self, rest: &'a str) -> Result<&'a str> {
        let Some(c) = rest.chars().next() else { return Ok(rest) };
        let mut bytes = [0; 4];
        let piece = match c {
            _ if SUPERSCRIPTS.contains(c) => return self.small_digits(rest, "^", SUPERSCRIPTS),
            _ if SUBSCRIPTS.contains(c) => return self.small_digits(rest, "_", SUBSCRIPTS),
            _ if is_invisible(c) => "",
            '↦' | '→' | '⟼' => "->",
            _ if OPENING.contains(&c) => "[",
            _ if CLOSING.contains(&c) => "]",
            '≔' => ":=",
            '≡' => "=",
            '⋯' => "…",
            // An apostrophe after a name is a prime, which the parser refuses.
            '’' if self.last.is_ascii_alphabetic() => "'",
            _ => match (FRACTIONS.iter().find(|fraction| fraction.0 == c), fold(c)) {
                // 1½ would otherwise be a product.
                (Some((_, fraction)), _) if !self.last_mark.is_ascii_digit() => fraction,
                (_, '"') => " ",
                (_, folded) => folded.encode_utf8(&mut bytes),
            },
        };
        self.replace(rest, c.len_utf8(), piece)
    }

    /// Puts `mark` and the plain digits for a run of raised or lowered ones.
    fn small_digits(&mut self, mut rest: &'a str, mark: &str, digits: &str) -> Result<&'a str> {
        self.put(rest, mark)?;
        while let Some((value, c)) = digits.chars().enumerate().find(|&(_, c)| rest.starts_with(c))
        {
            rest = self.replace(rest, c.len_utf8(), &"0123456789-"[value..=value])?;
        }
        self.replace(rest, 0, " ")
    }
}
