//! The numbers of a node: plain lists, OpenCV's matrices in text or BASE64, and the arrays of NumPy
//! as PyYAML dumps them.

use super::{Kind, Node, Tag};
use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::text::numbers::{content_lines, number};
use crate::text::source::Quoted;
use base64::Engine;

/// What OpenCV puts before BASE64 in JSON, which has no tags.
const BASE64_MARK: &str = "$base64$";

/// OpenCV's binary data start with their type, such as `3d`, padded to this length.
const HEADER_BYTES: usize = 24;

fn words(text: &str) -> impl Iterator<Item = &str> {
    content_lines(text)
        .flat_map(|line| line.split(|c: char| c.is_whitespace() || ",;[]\"'".contains(c)))
        .filter(|word| !word.is_empty())
}

impl<'a> Node<'a> {
    /// All its numbers, row after row. Anything else in it is an error.
    pub fn numbers(self) -> Result<Buffer<f64>> {
        let mut numbers = Buffer::new();
        self.append(self, &mut numbers)?;
        Ok(numbers)
    }

    /// Its only number.
    pub fn number(self) -> Result<f64> {
        match self.numbers()?[..] {
            [value] => Ok(value),
            ref all => Err(self.wrong_count(all.len())),
        }
    }

    pub fn wrong_count(self, count: usize) -> Error {
        self.error(format_args!("{self} cannot have {count} numbers"))
    }

    /// The numbers that stand in its text, whatever else does.
    pub fn spelt_numbers(self) -> impl Iterator<Item = f64> {
        let scalars = self.get("data").unwrap_or(self).descendants().filter_map(Self::scalar);
        scalars.flat_map(words).filter_map(|word| word.parse().ok())
    }

    /// Whether it holds binary data.
    pub fn is_encoded(self) -> bool {
        self.descendants().any(Self::is_binary)
    }

    fn is_binary(self) -> bool {
        self.kind() == Kind::Branch(Tag::Binary) || self.word().starts_with(BASE64_MARK)
    }

    /// How many numbers a row has, if it is a matrix or a list of equally long lists.
    pub fn row_length(self) -> Option<usize> {
        if let Some(columns) = self.get("cols") {
            return Some((columns.spelt_numbers().next()? * self.channels()) as usize);
        }
        let mut lengths = self.branches().map(|row| row.spelt_numbers().count());
        let (first, second) = (lengths.next()?, lengths.next()?);
        let is_table = self.get("data").is_none() && !self.is_encoded() && first == second;
        (is_table && lengths.all(|length| length == first)).then_some(first)
    }

    /// A type such as `3d` has three.
    fn channels(self) -> f64 {
        let count = |dt: Self| dt.word().trim_end_matches(char::is_alphabetic).parse().ok();
        self.get("dt").and_then(count).unwrap_or(1.0)
    }

    /// Errors name the `owner`, which has the key.
    fn append(self, owner: Self, numbers: &mut Buffer<f64>) -> Result<()> {
        if let Some(text) = self.scalar() {
            return words(text).try_for_each(|word| match number(word)? {
                Some(value) => Ok(numbers.push(value)?),
                None => Err(self.error_at(
                    word,
                    format_args!("{} in {owner} is not a finite number", Quoted(word)),
                )),
            });
        }
        let unread = |what: &str| owner.error(format_args!("{owner} holds {what}"));
        if self.is_binary() {
            let is_read = self.append_base64(numbers)?;
            return is_read.then_some(()).ok_or_else(|| unread("BASE64 that is not read"));
        } else if self.kind() == Kind::Branch(Tag::NumPy) {
            let problem = "an object of NumPy that is not read: save it with `tolist()`";
            return self.append_numpy(numbers)?.then_some(()).ok_or_else(|| unread(problem));
        } else if let Some(data) = self.get("data") {
            let start = numbers.len();
            data.append(owner, numbers)?;
            return self.check_size(owner, numbers.len() - start);
        } else if self.kind() == Kind::Branch(Tag::Matrix) {
            return Err(unread("a matrix without `data`; is the text cut off?"));
        }
        // Beside a scalar, the members are attributes of XML.
        let has_attributes = !self.word().is_empty();
        self.children().try_for_each(|child| match child.key() {
            "" => child.append(owner, numbers),
            _ if has_attributes => Ok(()),
            _ => Err(child.error(format_args!("{child} in {owner} is not understood"))),
        })
    }

    fn check_size(self, owner: Self, count: usize) -> Result<()> {
        let entries: f64 = match (self.get("rows"), self.get("cols"), self.get("sizes")) {
            (Some(rows), Some(columns), _) => rows.number()? * columns.number()?,
            (_, _, Some(sizes)) if count > 0 => sizes.numbers()?.iter().product(),
            _ => return Ok(()),
        };
        let declared = entries * self.channels();
        if declared == count as f64 {
            return Ok(());
        }
        Err(owner.error(format_args!(
            "{owner} declares {declared} numbers and holds {count}: \
             the decimal mark must be a point, and commas must separate"
        )))
    }

    fn decoded(self) -> Result<Option<Buffer<u8>>> {
        // OpenCV indents a comment as if it belonged to the data.
        let lines = self.children().filter_map(Self::scalar).flat_map(content_lines);
        // In quotes, the ends of lines are escaped.
        let parts = lines.flat_map(|text| text.trim_start_matches(BASE64_MARK).split("\\n"));
        let digits = parts
            .flat_map(str::split_whitespace)
            .flat_map(str::bytes)
            .filter(|&byte| byte != b'\\');
        let digits = Buffer::collect(digits)?;
        let mut bytes = Buffer::filled(base64::decoded_len_estimate(digits.len()), 0)?;
        let decoded = base64::engine::general_purpose::STANDARD.decode_slice(&*digits, &mut bytes);
        Ok(decoded.ok().map(|len| {
            bytes.truncate(len);
            bytes
        }))
    }

    /// Returns whether it is as OpenCV writes it.
    fn append_base64(self, numbers: &mut Buffer<f64>) -> Result<bool> {
        let bytes = self.decoded()?.unwrap_or_default();
        let Some((header, data)) = bytes.split_at_checked(HEADER_BYTES) else { return Ok(false) };
        let header = str::from_utf8(header).unwrap_or("").trim_end();
        match header.trim_start_matches(|c: char| c.is_ascii_digit()) {
            "d" => append_binary("f8", data, numbers),
            "f" => append_binary("f4", data, numbers),
            "i" => append_binary("i4", data, numbers),
            _ => Ok(false),
        }
    }

    /// Returns whether it is a pickled scalar or array, in little-endian order.
    fn append_numpy(self, numbers: &mut Buffer<f64>) -> Result<bool> {
        let parts = Buffer::collect(self.get("state").unwrap_or(self).branches().take(6))?;
        let (dtype, data, fortran_shape) = match parts[..] {
            [dtype, data] => (dtype, data, None),
            [_, shape, dtype, is_fortran, data] => {
                (dtype, data, (is_fortran.word() == "true").then_some(shape))
            }
            _ => return Ok(false),
        };
        let item = |key: &str, index: usize| Some(dtype.get(key)?.branches().nth(index)?.word());
        let (Some(format), Some("<"), Some(bytes)) =
            (item("args", 0), item("state", 1), data.decoded()?)
        else {
            return Ok(false);
        };
        let mut values = Buffer::new();
        let rows = match fortran_shape.map(Self::numbers).transpose()?.as_deref() {
            None => 1,
            Some(&[rows, _]) => rows as usize,
            Some(_) => 0,
        };
        if !append_binary(format, &bytes, &mut values)? || values.len().checked_rem(rows) != Some(0)
        {
            return Ok(false);
        }
        let columns = values.len() / rows;
        numbers.extend((0..values.len()).map(|k| values[k % columns * rows + k / columns]))?;
        Ok(true)
    }
}

/// Returns whether the bytes are finite numbers of a `format` that is known, under NumPy's name.
fn append_binary(format: &str, bytes: &[u8], numbers: &mut Buffer<f64>) -> Result<bool> {
    let start = numbers.len();
    match (format, bytes.as_chunks::<4>(), bytes.as_chunks::<8>()) {
        ("f4", (all, []), _) => numbers.extend(all.iter().map(|&x| f32::from_le_bytes(x).into())),
        ("i4", (all, []), _) => numbers.extend(all.iter().map(|&x| i32::from_le_bytes(x).into())),
        ("f8", _, (all, [])) => numbers.extend(all.iter().map(|&x| f64::from_le_bytes(x))),
        ("i8", _, (all, [])) => numbers.extend(all.iter().map(|&x| i64::from_le_bytes(x) as f64)),
        _ => return Ok(false),
    }?;
    Ok(numbers[start..].iter().all(|value| value.is_finite()))
}
