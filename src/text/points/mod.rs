//! Reads points, as spreadsheets, scripts and annotation tools write them.
//!
//! Whatever the layout, it ends as rows of `cells` with `columns`, which `collect` checks and
//! keeps. `table` reads lines, `array` finds the rows in printed lists, and `annotations` in JSON.

mod annotations;
mod array;
mod cells;
mod collect;
mod columns;
mod given;
mod guess;
mod json;
mod names;
mod numbering;
mod rows;
mod table;
mod titles;

use super::counting::reading;
use super::decode::decode_with;
use super::notes::{Note, Notes};
use super::options::ReadOptions;
use super::source::Source;
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Text};
use given::Given;

/// The rows of a table of points. Two are equal if all but their notes are.
#[derive(Debug)]
#[non_exhaustive]
pub struct Points {
    /// The x and y of each point. There is at least one, and all numbers are finite.
    pub positions: Buffer<[f64; 2]>,
    /// The piece of each point, numbered from 0 as the pieces first appear.
    pub pieces: Option<Buffer<u32>>,
    /// The nx and ny of each point.
    pub normals: Option<Buffer<[f64; 2]>>,
    /// Whether each point lies on a stretch that is no outline, such as the edge of an occluder.
    pub hidden: Option<Buffer<bool>>,
    /// What was left out or assumed.
    pub notes: Buffer<Note>,
}

impl PartialEq for Points {
    fn eq(&self, other: &Self) -> bool {
        (&self.positions, &self.pieces) == (&other.positions, &other.pieces)
            && (&self.normals, &self.hidden) == (&other.normals, &other.hidden)
    }
}

/// Reads a table with the columns x and y, and optionally piece, nx, ny and hidden; or a printed
/// array; or the polygons of LabelMe or COCO.
///
/// ```
/// let points = planarmap::text::read_points(b"My contour\nY;X\n1,5;2\n3;4,25\n")?;
/// assert_eq!(points.positions[..], [[2.0, 1.5], [4.25, 3.0]]);
/// assert_eq!(points.notes[0].to_string(), "line 1: left out the title `My contour`");
/// # Ok::<(), planarmap::Error>(())
/// ```
pub fn read_points(bytes: &[u8]) -> Result<Points> {
    read_points_with(bytes, &ReadOptions::default(), &mut Control::default())
}

/// As [`read_points`], with a list of columns, progress and chances to cancel.
pub fn read_points_with(
    bytes: &[u8],
    options: &ReadOptions<'_>,
    control: &mut Control<'_>,
) -> Result<Points> {
    reading(control, |counter| {
        let given = options.columns.map(Given::new).transpose()?;
        let (mut store, notes) = (Text::new(), Notes::default());
        let source = Source::new(decode_with(counter, bytes, &mut store)?, counter, Some(&notes));
        let points = match json::has_objects(source.text) {
            true => annotations::read(source, given.as_ref()).or_else(|error| {
                // A whole object may be a title, or hold a table with a row on each line.
                match json::Members::of_text(source).next() {
                    Some(Ok(_)) => table::read_instead(source, given.as_ref(), error),
                    _ => Err(error),
                }
            }),
            false => table::read(source, given.as_ref()),
        };
        Ok(Points { notes: notes.take(), ..points? })
    })
}
