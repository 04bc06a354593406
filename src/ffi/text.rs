//! What the reader offers beyond the `_parse` functions: the order of variables, and CSV.

use super::boundary::create;
use super::pointer::bytes;
use super::status::pm_status;
use super::string::{pm_string, source};
use crate::error::Result;
use crate::field::Field;
use crate::text::{self, Domain, Points, ReadOptions};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;
use core::ptr::null;

/// Tells which variable of a curve's text is which coordinate, as in "(x : y : z) = (a : b : 1)".
/// The text is read modulo `prime`, or in characteristic zero if that is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_curve_variables(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    description: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(description, "description", || {
        // SAFETY: the caller follows the conventions for text.
        describe(prime, unsafe { source(text, length, variables) }?, false)
    })
}

/// As `pm_text_curve_variables`, for a map: "(s : t : u) = (a : b : c)".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_text_map_variables(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    description: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(description, "description", || {
        // SAFETY: the caller follows the conventions for text.
        describe(prime, unsafe { source(text, length, variables) }?, true)
    })
}

fn describe(prime: u64, source: (&[u8], ReadOptions<'_>), is_map: bool) -> Result<pm_string> {
    match prime {
        #[cfg(feature = "rational")]
        0 => describe_over(text::Rationals, source, is_map),
        #[cfg(not(feature = "rational"))]
        0 => describe_over(text::Reals, source, is_map),
        _ => describe_over(Field::new(prime)?, source, is_map),
    }
}

fn describe_over(
    domain: impl Domain,
    (text, options): (&[u8], ReadOptions<'_>),
    is_map: bool,
) -> Result<pm_string> {
    pm_string::of(match is_map {
        true => text::read_maps(text, domain, &options)?.variables,
        false => text::read_curve(text, domain, &options)?.variables,
    })
}

/// The points of a CSV text. The arrays that it gives are valid until it is freed.
pub struct pm_point_table(Points);

/// Reads CSV with the columns x and y, and optionally piece, nx and ny.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_point_table_parse(
    text: *const c_char,
    length: usize,
    table: Option<&mut MaybeUninit<Box<pm_point_table>>>,
) -> pm_status {
    create(table, "table", || {
        // SAFETY: the caller follows the conventions for text.
        text::read_points(unsafe { bytes(text, length, "text") }?).map(pm_point_table)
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
