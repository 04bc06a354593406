//! Dimension, degree, Hilbert function and Betti numbers.

use super::operations::derive;
use super::pm_ideal;
use crate::ffi::boundary::{create, give, guard};
use crate::ffi::options::pm_options;
use crate::ffi::pointer::{fill, output_array, required};
use crate::ffi::status::pm_status;
use crate::ffi::string::pm_string;
use crate::groebner::{BettiTable, HilbertSeries};
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// The Hilbert series of the quotient by an ideal: a numerator over (1 - t)^dimension.
pub struct pm_hilbert(HilbertSeries);

/// The graded Betti numbers of the quotient by a homogeneous ideal.
pub struct pm_betti(BettiTable);

/// The Hilbert series. For an ideal that is not homogeneous it is that of the leading monomials in
/// grevlex, whose dimension and degree are those of the ideal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_hilbert_series(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_hilbert>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        derive(ideal, options, result, |given, control| {
            given.ideal.hilbert_series(control).map(pm_hilbert)
        })
    }
}

/// Frees a Hilbert series.
#[unsafe(no_mangle)]
pub extern "C" fn pm_hilbert_free(series: Option<Box<pm_hilbert>>) {
    drop(series);
}

/// The Krull dimension, one more than that of a projective variety. -1 for the whole ring and NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_hilbert_dimension(series: Option<&pm_hilbert>) -> i32 {
    series.and_then(|series| series.0.dimension()).map_or(-1, |dimension| dimension as i32)
}

/// The degree. In dimension 0 it is the number of solutions with multiplicity. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_hilbert_degree(series: Option<&pm_hilbert>) -> u64 {
    series.map_or(0, |series| series.0.degree())
}

/// The Hilbert function: the dimension of the quotient in one degree.
#[unsafe(no_mangle)]
pub extern "C" fn pm_hilbert_value(
    series: Option<&pm_hilbert>,
    degree: usize,
    value: Option<&mut MaybeUninit<u64>>,
) -> pm_status {
    give(value, "value", || required(series, "series")?.0.value(degree))
}

/// The number of coefficients of the numerator. 0 for the whole ring and NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_hilbert_numerator_length(series: Option<&pm_hilbert>) -> usize {
    series.map_or(0, |series| series.0.numerator().len())
}

/// Copies the coefficients of the numerator, constant first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_hilbert_numerator(
    series: Option<&pm_hilbert>,
    coefficients: *mut i64,
    count: usize,
) -> pm_status {
    guard(|| {
        let numerator = required(series, "series")?.0.numerator();
        // SAFETY: the caller gives an array of this length.
        let out = unsafe { output_array(coefficients, count, numerator.len(), "coefficients") }?;
        fill(out, numerator.iter().copied());
        Ok(())
    })
}

/// The Betti table of a homogeneous ideal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_betti_table(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_betti>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        derive(ideal, options, result, |given, control| {
            given.ideal.betti_table(control).map(pm_betti)
        })
    }
}

/// Frees a Betti table.
#[unsafe(no_mangle)]
pub extern "C" fn pm_betti_free(table: Option<Box<pm_betti>>) {
    drop(table);
}

/// One more than the length of a minimal free resolution. 0 for the whole ring and NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_betti_columns(table: Option<&pm_betti>) -> usize {
    table.map_or(0, |table| table.0.columns())
}

/// One more than the regularity of the quotient. 0 for the whole ring and NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_betti_rows(table: Option<&pm_betti>) -> usize {
    table.map_or(0, |table| table.0.rows())
}

/// The number of generators of a degree at a step, which stands in row `degree - step`. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_betti_get(table: Option<&pm_betti>, step: usize, degree: usize) -> usize {
    table.map_or(0, |table| table.0.get(step, degree))
}

/// The rank of the free module at a step. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_betti_total(table: Option<&pm_betti>, step: usize) -> usize {
    table.map_or(0, |table| table.0.total(step))
}

/// Prints the table in Macaulay2's layout.
#[unsafe(no_mangle)]
pub extern "C" fn pm_betti_print(
    table: Option<&pm_betti>,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || pm_string::of(&required(table, "table")?.0))
}
