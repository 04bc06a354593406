//! Tables of points.

use super::lines;
use crate::ffi::boundary::create;
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{bytes, optional_str, required};
use crate::ffi::status::pm_status;
use crate::ffi::string::pm_string;
use crate::text::{Points, ReadOptions, read_points_with};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;
use core::ptr::null;

/// The points of a text. The arrays that it gives are valid until it is freed.
pub struct pm_point_table(Points);

/// Reads a table with the columns x and y, and optionally piece, nx, ny and hidden; or a printed
/// array; or the polygons of LabelMe or COCO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_point_table_parse(
    text: *const c_char,
    length: usize,
    table: Option<&mut MaybeUninit<Box<pm_point_table>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text.
    unsafe { pm_point_table_parse_with_options(text, length, null(), null(), table) }
}

/// As `pm_point_table_parse`, with a memory limit and chances to cancel. Unless NULL, `columns`
/// overrules the header: it says what each column is, as in "_,y,x", or where each stands, by name
/// or by number from 1, as in "x=East,y=3".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_point_table_parse_with_options(
    text: *const c_char,
    length: usize,
    columns: *const c_char,
    options: *const pm_options,
    table: Option<&mut MaybeUninit<Box<pm_point_table>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and for options.
    create(table, "table", || unsafe {
        let text = bytes(text, length, "text")?;
        let reading = ReadOptions::default().with_columns(optional_str(columns, "columns")?);
        with_options(options, |control| read_points_with(text, &reading, control))
            .map(pm_point_table)
    })
}

/// Frees a table.
#[unsafe(no_mangle)]
pub extern "C" fn pm_point_table_free(table: Option<Box<pm_point_table>>) {
    drop(table);
}

/// The number of points. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_point_table_count(table: Option<&pm_point_table>) -> usize {
    table.map_or(0, |table| table.0.positions.len())
}

/// x and y of each point in turn. NULL for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_point_table_positions(table: Option<&pm_point_table>) -> *const f64 {
    table.map_or(null(), |table| table.0.positions.as_flattened().as_ptr())
}

/// nx and ny of each point in turn. NULL if the table has none.
#[unsafe(no_mangle)]
pub extern "C" fn pm_point_table_normals(table: Option<&pm_point_table>) -> *const f64 {
    let normals = table.and_then(|table| table.0.normals.as_ref());
    normals.map_or(null(), |normals| normals.as_flattened().as_ptr())
}

/// The piece of each point, numbered from 0 as the pieces first appear. NULL if the table has none.
#[unsafe(no_mangle)]
pub extern "C" fn pm_point_table_pieces(table: Option<&pm_point_table>) -> *const u32 {
    table.and_then(|table| table.0.pieces.as_ref()).map_or(null(), |pieces| pieces.as_ptr())
}

/// For each point 1 if it lies on a stretch that is no outline, and else 0. NULL if the table has no
/// such column.
#[unsafe(no_mangle)]
pub extern "C" fn pm_point_table_hidden(table: Option<&pm_point_table>) -> *const u8 {
    table.and_then(|table| table.0.hidden.as_ref()).map_or(null(), |hidden| hidden.as_ptr().cast())
}

/// Tells what reading left out or assumed, in a line for each kind.
#[unsafe(no_mangle)]
pub extern "C" fn pm_point_table_notes(
    table: Option<&pm_point_table>,
    notes: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(notes, "notes", || lines(&required(table, "table")?.0.notes))
}
