//! JSON values for `--json`, printed on one line.

use std::fmt::{self, Display, Formatter, Write};

/// A JSON value. Objects keep the order of their members.
#[derive(Clone, Debug, PartialEq)]
pub enum Json {
    /// `null`, `true`, `false` or a number, as it is printed.
    Literal(String),
    String(String),
    Array(Vec<Json>),
    Object(Vec<(&'static str, Json)>),
}

impl Json {
    /// An object with no members.
    pub fn object() -> Self {
        Self::Object(Vec::new())
    }

    /// This object with one more member.
    #[must_use]
    pub fn with(mut self, key: &'static str, value: impl Into<Self>) -> Self {
        debug_assert!(matches!(self, Self::Object(_)));
        if let Self::Object(members) = &mut self {
            members.push((key, value.into()));
        }
        self
    }

    /// An array of the items.
    pub fn array(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }
}

macro_rules! from_display {
    ($variant:ident: $($type:ty),+) => {$(
        impl From<$type> for Json {
            fn from(value: $type) -> Self {
                Self::$variant(value.to_string())
            }
        }
    )+};
}
from_display!(Literal: bool, i32, i64, u8, u32, u64, usize);
from_display!(String: &str, String);

/// JSON has no infinity and no NaN, so they become `null`.
impl From<f64> for Json {
    fn from(value: f64) -> Self {
        Self::Literal(if value.is_finite() { format!("{value:?}") } else { "null".into() })
    }
}

impl<T: Into<Json>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or_else(|| Self::Literal("null".into()), Into::into)
    }
}

impl<T: Into<Json>, const N: usize> From<[T; N]> for Json {
    fn from(items: [T; N]) -> Self {
        Self::array(items)
    }
}

impl Display for Json {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { ", " };
        match self {
            Self::Literal(literal) => out.write_str(literal),
            Self::String(text) => write_string(out, text),
            Self::Array(items) => {
                out.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", comma(index))?;
                }
                out.write_char(']')
            }
            Self::Object(members) => {
                out.write_char('{')?;
                for (index, (key, value)) in members.iter().enumerate() {
                    out.write_str(comma(index))?;
                    write_string(out, key)?;
                    write!(out, ": {value}")?;
                }
                out.write_char('}')
            }
        }
    }
}

fn write_string(out: &mut Formatter<'_>, text: &str) -> fmt::Result {
    out.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(out, "\\{c}")?,
            '\n' => out.write_str("\\n")?,
            // Beyond what JSON asks, so that it stays text inside a web page too.
            _ if c.is_control() || matches!(c, '<' | '\u{2028}' | '\u{2029}') => {
                write!(out, "\\u{:04x}", u32::from(c))?;
            }
            _ => out.write_char(c)?,
        }
    }
    out.write_char('"')
}

#[cfg(test)]
mod tests {
    use super::Json;

    #[test]
    fn text_stays_text() {
        let json = Json::from("\"}\\\n\t\0</script>\u{2028}μ𝑥");
        assert_eq!(json.to_string(), r#""\"}\\\n\u0009\u0000\u003c/script>\u2028μ𝑥""#);
    }

    #[test]
    fn numbers_are_exact_or_null() {
        let json = Json::object()
            .with("floats", [0.1, -2.0, 1e300, 5e-324, f64::NAN, f64::NEG_INFINITY])
            .with("prime", u64::MAX)
            .with("none", None::<bool>);
        let expected = r#"{"floats": [0.1, -2.0, 1e300, 5e-324, null, null], "prime": 18446744073709551615, "none": null}"#;
        assert_eq!(json.to_string(), expected);
    }
}
