//! The name of a class in a mask.

use std::fmt::{self, Display};
use std::str::FromStr;

/// A grey level or an index into the palette, or else a colour.
#[derive(Clone, Copy, PartialEq)]
pub enum Label {
    Number(u16),
    Colour([u8; 3]),
}

impl FromStr for Label {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let colour = |digits: &str| {
            let [_, colour @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
            (digits.len() == 6).then_some(Self::Colour(colour))
        };
        let label = match text.trim().strip_prefix('#') {
            Some(digits) => colour(digits),
            None => text.trim().parse().ok().map(Self::Number),
        };
        label.ok_or("a label is a whole number, or a colour such as #ff8000")
    }
}

impl Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Colour([red, green, blue]) => write!(out, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}
