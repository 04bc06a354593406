//! Ideals over the rationals: reading them in and out.

pub mod operations;

use super::{PM_ORDER_GREVLEX, names_of, number_of, order_of, pm_order};
use crate::control::Control;
use crate::error::error;
use crate::ffi::boundary::{create, guard};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::{bytes, fill, handle, output_array, required};
use crate::ffi::status::pm_status;
use crate::ffi::string::pm_string;
use crate::memory::{Buffer, Text};
use crate::rational::{Ideal, Polynomial};
use crate::text::{print, read_rational_ideal, read_rational_system};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::fmt;
use core::mem::MaybeUninit;

/// As `pm_ideal`, over the rationals.
pub struct pm_rational_ideal {
    ideal: Ideal,
    names: Buffer<Text>,
}

impl pm_rational_ideal {
    fn generator(&self, index: usize) -> Option<&Polynomial> {
        self.ideal.generators().get(index)
    }
}

/// Reads polynomials with rational coefficients, separated by commas or each on a line of its own.
/// `variables`, as in "x,y,z", is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_parse(
    order: pm_order,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    ideal: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and for options.
    create(ideal, "ideal", || unsafe {
        with_options(options, |control| {
            let (text, names) = (bytes(text, length, "text")?, names_of(variables)?);
            let ideal = read_rational_ideal(text, order_of(order)?, &names, control)?;
            Ok(pm_rational_ideal { ideal, names })
        })
    })
}

/// Reads msolve's format in characteristic 0. A prime gives `PM_INVALID_MODULUS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_parse_system(
    order: pm_order,
    text: *const c_char,
    length: usize,
    options: *const pm_options,
    ideal: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and for options.
    create(ideal, "ideal", || unsafe {
        let (text, order) = (bytes(text, length, "text")?, order_of(order)?);
        let system = with_options(options, |control| read_rational_system(text, order, control))?;
        Ok(pm_rational_ideal { ideal: system.ideal, names: system.declared_names })
    })
}

/// Frees an ideal.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_ideal_free(ideal: Option<Box<pm_rational_ideal>>) {
    drop(ideal);
}

/// The monomial order. `PM_ORDER_GREVLEX` for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_ideal_order(ideal: Option<&pm_rational_ideal>) -> pm_order {
    ideal.map_or(PM_ORDER_GREVLEX, |ideal| number_of(ideal.ideal.order()))
}

/// The number of variables. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_ideal_variable_count(ideal: Option<&pm_rational_ideal>) -> usize {
    ideal.map_or(0, |ideal| ideal.ideal.variables())
}

/// The number of generators. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_ideal_generator_count(ideal: Option<&pm_rational_ideal>) -> usize {
    ideal.map_or(0, |ideal| ideal.ideal.generators().len())
}

/// The number of nonzero terms of a generator. 0 for NULL, or if there is no such generator.
#[unsafe(no_mangle)]
pub extern "C" fn pm_rational_ideal_term_count(
    ideal: Option<&pm_rational_ideal>,
    index: usize,
) -> usize {
    ideal.and_then(|ideal| ideal.generator(index)).map_or(0, |generator| generator.terms().len())
}

/// Gives one term of the generator `index`, counted from the largest: its `variable_count`
/// exponents, and its coefficient in lowest terms, as in "-3/2".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_term(
    ideal: Option<&pm_rational_ideal>,
    index: usize,
    term: usize,
    exponents: *mut u16,
    variable_count: usize,
    coefficient: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    guard(|| {
        let (ideal, coefficient) =
            (required(ideal, "ideal")?, required(coefficient, "coefficient")?);
        // SAFETY: the caller gives an array of this length.
        let exponents = unsafe {
            output_array(exponents, variable_count, ideal.ideal.variables(), "exponents")
        }?;
        let generator = ideal.generator(index).filter(|generator| term < generator.terms().len());
        let (value, monomial) = generator
            .ok_or_else(|| error!(InvalidInput, "there is no term {term} of a generator {index}"))?
            .checked_term(term)?;
        coefficient.write(handle(pm_string::of(value)?)?);
        fill(exponents, monomial.iter().copied());
        Ok(())
    })
}

impl fmt::Display for pm_rational_ideal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let breaks = [""].into_iter().chain(core::iter::repeat("\n"));
        self.ideal.generators().iter().zip(breaks).try_for_each(|(generator, line_break)| {
            write!(out, "{line_break}{}", print::rational_sparse(generator, &self.names))
        })
    }
}

/// Prints the generators, expanded, a line each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_print(
    ideal: Option<&pm_rational_ideal>,
    options: *const pm_options,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    let work = |control: &mut Control| {
        let ideal = required(ideal, "ideal")?;
        ideal.ideal.cover()?;
        pm_string::of_with(ideal, control)
    };
    // SAFETY: the options are the caller's.
    create(text, "text", || unsafe { with_options(options, work) })
}
