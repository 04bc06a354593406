//! The layout of `--json`: one line, with a space after each comma and colon.

use serde_core::ser::{Serialize, SerializeMap, Serializer as _};
use serde_json::ser::Formatter;
use serde_json::{Serializer, Value};
use std::fmt::Display;
use std::io::{self, Write};
use std::rc::Rc;

/// A value with the end of its line. JSON has no infinity and no NaN, so they are `null`.
pub fn line(value: &Value) -> Vec<u8> {
    let mut line = Vec::new();
    write_line(&mut line, value, None).expect("any value can be written to memory");
    line
}

/// Writes the same. In an object, `strings` gives the array that stands in for one member.
pub fn write_line(
    out: &mut dyn Write,
    value: &Value,
    strings: Option<(&str, &[Rc<dyn Display>])>,
) -> io::Result<()> {
    let mut serializer = Serializer::with_formatter(&mut *out, OneLine);
    match (value, strings) {
        (Value::Object(members), Some((replaced, strings))) => {
            let mut object = serializer.serialize_map(None)?;
            for (key, value) in members {
                if key == replaced {
                    object.serialize_entry(key, &Strings(strings))?;
                } else {
                    object.serialize_entry(key, value)?;
                }
            }
            object.end()?;
        }
        _ => value.serialize(&mut serializer)?,
    }
    writeln!(out)
}

/// An array of strings, of which only one is held at a time.
struct Strings<'a>(&'a [Rc<dyn Display>]);

impl Serialize for Strings<'_> {
    fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|text| text.to_string()))
    }
}

struct OneLine;

impl Formatter for OneLine {
    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { out.write_all(b", ") }
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn write_f64<W: Write + ?Sized>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        write!(out, "{value:?}")
    }

    /// Escapes more than JSON asks, so that it stays text inside a web page too.
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let is_escaped = |c: char| c.is_control() || matches!(c, '<' | '\u{2028}' | '\u{2029}');
        text.split_inclusive(is_escaped).try_for_each(|part| {
            match part.char_indices().next_back() {
                Some((end, last)) if is_escaped(last) => {
                    write!(out, "{}\\u{:04x}", &part[..end], u32::from(last))
                }
                _ => out.write_all(part.as_bytes()),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    fn printed(value: Value) -> String {
        String::from_utf8(super::line(&value)).unwrap().strip_suffix('\n').unwrap().into()
    }

    #[test]
    fn text_stays_text() {
        let text = printed(json!("\"}\\\n\0</script>\u{2028}\u{85}μ𝑥"));
        assert_eq!(text, r#""\"}\\\n\u0000\u003c/script>\u2028\u0085μ𝑥""#);
    }

    #[test]
    fn numbers_are_exact_or_null() {
        let floats = [0.1, -2.0, 1e300, 5e-324, f64::NAN, f64::NEG_INFINITY];
        let expected = r#"{"floats": [0.1, -2.0, 1e300, 5e-324, null, null], "prime": 18446744073709551615, "none": null}"#;
        assert_eq!(printed(json!({"floats": floats, "prime": u64::MAX, "none": null})), expected);
    }
}
