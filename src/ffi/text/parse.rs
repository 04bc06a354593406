//! Reading curves and maps with a memory limit and chances to cancel.

use super::read;
use crate::ffi::contour::map::pm_real_map;
use crate::ffi::curve::pm_curve;
use crate::ffi::map::pm_map;
use crate::ffi::options::pm_options;
#[cfg(feature = "rational")]
use crate::ffi::rational::{curve::pm_rational_curve, map::pm_rational_map};
use crate::ffi::status::pm_status;
use crate::text::{Reals, read_curve_with, read_map_with};
use crate::{Control, Curve, Field, PlanarMap, contour::RealMap, text::ReadOptions};
#[cfg(feature = "rational")]
use crate::{rational, text::Rationals};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// As `pm_curve_parse`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_parse_with_options(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    curve: Option<&mut MaybeUninit<Box<pm_curve>>>,
) -> pm_status {
    let work = |text: &[u8], reading: &ReadOptions, control: &mut Control| {
        let field = Field::new(prime)?;
        Curve::new(field, read_curve_with(text, field, reading, control)?.value).map(pm_curve)
    };
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, (curve, "curve"), work) }
}

/// As `pm_map_parse`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_map_parse_with_options(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    map: Option<&mut MaybeUninit<Box<pm_map>>>,
) -> pm_status {
    let work = |text: &[u8], reading: &ReadOptions, control: &mut Control| {
        let field = Field::new(prime)?;
        PlanarMap::new(field, read_map_with(text, field, reading, control)?.value).map(pm_map)
    };
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, (map, "map"), work) }
}

/// As `pm_rational_curve_parse`, with a memory limit and chances to cancel.
#[cfg(feature = "rational")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_curve_parse_with_options(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    curve: Option<&mut MaybeUninit<Box<pm_rational_curve>>>,
) -> pm_status {
    let work = |text: &[u8], reading: &ReadOptions, control: &mut Control| {
        rational::Curve::new(read_curve_with(text, Rationals, reading, control)?.value)
            .map(pm_rational_curve)
    };
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, (curve, "curve"), work) }
}

/// As `pm_rational_map_parse`, with a memory limit and chances to cancel.
#[cfg(feature = "rational")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_map_parse_with_options(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    map: Option<&mut MaybeUninit<Box<pm_rational_map>>>,
) -> pm_status {
    let work = |text: &[u8], reading: &ReadOptions, control: &mut Control| {
        rational::PlanarMap::new(read_map_with(text, Rationals, reading, control)?.value)
            .map(pm_rational_map)
    };
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, (map, "map"), work) }
}

/// As `pm_real_map_parse`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_real_map_parse_with_options(
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    map: Option<&mut MaybeUninit<Box<pm_real_map>>>,
) -> pm_status {
    let work = |text: &[u8], reading: &ReadOptions, control: &mut Control| {
        RealMap::new(read_map_with(text, Reals, reading, control)?.value).map(pm_real_map)
    };
    // SAFETY: the caller follows the conventions for text and for options.
    unsafe { read((text, length, variables), options, (map, "map"), work) }
}
