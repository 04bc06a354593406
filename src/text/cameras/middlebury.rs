//! Middlebury's `_par.txt`: the number of pictures, and then a line for each with its name, K, R
//! and t.

use super::calibration::{Calibration, rows};
use crate::camera::{Camera, Distortion, Pose};
use crate::error::Result;
use crate::memory::{Buffer, Text};
use crate::text::numbers::{Numbers, records, syntax};

/// The entries of K, R and t.
const ENTRIES: usize = 21;

/// The number of pictures that the text declares, if it is such a file.
pub fn declared_count(text: &str) -> Option<&str> {
    let mut lines = records(text);
    let count = lines.next().filter(|line| line.bytes().all(|byte| byte.is_ascii_digit()))?;
    // No row of a matrix is this long, and a line that lacks a few numbers still is.
    lines.next()?.split_whitespace().nth(16).and(Some(count))
}

pub fn read(text: &str, count: &str) -> Result<Buffer<Calibration>> {
    let found = records(text).count() - 1;
    if count.parse() != Ok(found) {
        let message = format_args!("the file declares {count:.20} pictures and holds {found}");
        return Err(syntax(text, count, message));
    }
    let mut numbers = Numbers::new(text);
    Buffer::try_collect(records(text).skip(1).map(|line| {
        let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let values = Buffer::try_collect(rest.split_whitespace().map(|word| numbers.value(word)))?;
        if values.len() != ENTRIES {
            let found = values.len();
            let message =
                format_args!("a name needs the {ENTRIES} numbers of K, R and t, not {found}");
            return Err(syntax(text, line, message));
        }
        let pose = Pose::new(rows(&values[9..]), [values[18], values[19], values[20]])?;
        let camera = Camera::new(rows(&values), Distortion::Standard(&[]), pose)?;
        Ok(Calibration { name: Text::of(name)?, ..Calibration::new(camera, true) })
    }))
}
