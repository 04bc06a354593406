//! Ideals: making them, and reading them out.

pub mod invariants;
pub mod operations;
pub mod paper;
#[cfg(feature = "rational")]
pub mod rational;

use super::boundary::{create, guard};
use super::options::{pm_options, with_options};
use super::pointer::{array, bytes, check_length, fill, optional_str, output_array, required};
use super::status::pm_status;
use super::string::pm_string;
use crate::error::{Result, error};
use crate::field::Field;
use crate::groebner::Ideal;
use crate::memory::{Buffer, Text};
use crate::poly::sparse::{Order, Polynomial, Ring};
use crate::text::{print, read_polynomials_with, read_system_with};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::fmt;
use core::mem::MaybeUninit;
use core::ptr::null;

/// A monomial order, in which the first variable is the largest. A positive number k is the order
/// that eliminates the first k variables: grevlex on them, then grevlex on the others.
pub type pm_order = i32;

/// By degree, then reverse lexicographic.
pub const PM_ORDER_GREVLEX: pm_order = 0;
/// Lexicographic.
pub const PM_ORDER_LEX: pm_order = -1;

/// A list of polynomials over a prime field, with a monomial order and names for the variables.
/// The prime may be 2 or 3 too. It stands for the ideal that they generate, unless a function takes or gives it as a list.
pub struct pm_ideal {
    ideal: Ideal,
    names: Buffer<Text>,
}

impl pm_ideal {
    fn named(ideal: Ideal, names: &[impl fmt::Display]) -> Result<Self> {
        Ok(Self { ideal, names: Buffer::try_collect(names.iter().map(Text::of))? })
    }

    fn numbered(ideal: Ideal) -> Result<Self> {
        Ok(Self { names: numbered_names(ideal.ring().variables())?, ideal })
    }

    fn generator(&self, index: usize) -> Result<&Polynomial> {
        let count = self.ideal.generators().len();
        let missing = || error!(InvalidInput, "there is no generator {index} among {count}");
        self.ideal.generators().get(index).ok_or_else(missing)
    }
}

fn numbered_names(count: usize) -> Result<Buffer<Text>> {
    Ok(Buffer::try_collect((0..count).map(|index| Text::of(format_args!("x{index}"))))?)
}

/// The names in the argument `variables`.
///
/// # Safety
/// Unless NULL, it ends with NUL.
unsafe fn names_of(variables: *const c_char) -> Result<Buffer<Text>> {
    // SAFETY: promised by the caller.
    let list = required(unsafe { optional_str(variables, "variables") }?, "variables")?;
    Ok(Buffer::try_collect(list.split(',').map(str::trim).map(Text::of))?)
}

fn number_of(order: Order) -> pm_order {
    match order {
        Order::Grevlex => PM_ORDER_GREVLEX,
        Order::Lex => PM_ORDER_LEX,
        Order::Elimination(count) => count as pm_order,
    }
}

fn order_of(order: pm_order) -> Result<Order> {
    match order {
        PM_ORDER_GREVLEX => Ok(Order::Grevlex),
        PM_ORDER_LEX => Ok(Order::Lex),
        1.. => Ok(Order::Elimination(order as usize)),
        _ => Err(error!(InvalidInput, "there is no monomial order {order}")),
    }
}

/// Makes an ideal in the variables x0, x1, ... from `generator_count` polynomials, of which number
/// i has `lengths[i]` terms. The `term_count` terms follow each other, in any order within a
/// polynomial. Each has one coefficient, which is reduced modulo the prime, and `variable_count`
/// exponents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_new(
    prime: u64,
    variable_count: usize,
    order: pm_order,
    lengths: *const usize,
    generator_count: usize,
    coefficients: *const u64,
    exponents: *const u16,
    term_count: usize,
    ideal: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    create(ideal, "ideal", || {
        let ring = Ring::new(Field::of_any_prime(prime)?, variable_count, order_of(order)?)?;
        // SAFETY: the caller gives an array of this length.
        let lengths = unsafe { array(lengths, generator_count, "lengths") }?;
        check_length(
            term_count,
            lengths.iter().fold(0, |sum, &n| n.saturating_add(sum)),
            "coefficients",
        )?;
        // SAFETY: the caller gives arrays of these lengths.
        let (coefficients, exponents) = unsafe {
            (
                array(coefficients, term_count, "coefficients")?,
                array(exponents, term_count.saturating_mul(variable_count), "exponents")?,
            )
        };
        let mut terms = coefficients.iter().copied().zip(exponents.chunks(variable_count));
        let generators =
            lengths.iter().map(|&length| Polynomial::from_terms(ring, terms.by_ref().take(length)));
        Ideal::new(ring, Buffer::try_collect(generators)?).and_then(pm_ideal::numbered)
    })
}

/// Reads polynomials, separated by commas or each on a line of its own. `variables`, as in "x,y,z",
/// is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_parse(
    prime: u64,
    order: pm_order,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    ideal: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text.
    unsafe { pm_ideal_parse_with_options(prime, order, text, length, variables, null(), ideal) }
}

/// As `pm_ideal_parse`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_parse_with_options(
    prime: u64,
    order: pm_order,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    options: *const pm_options,
    ideal: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and for options.
    create(ideal, "ideal", || unsafe {
        with_options(options, |control| {
            let (text, names) = (bytes(text, length, "text")?, names_of(variables)?);
            let ring = Ring::new(Field::of_any_prime(prime)?, names.len(), order_of(order)?)?;
            let ideal = Ideal::new(ring, read_polynomials_with(text, ring, &names, control)?)?;
            Ok(pm_ideal { ideal, names })
        })
    })
}

/// Reads msolve's format: a line of variables, a line with the prime, and polynomials separated by
/// commas.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_parse_system(
    order: pm_order,
    text: *const c_char,
    length: usize,
    ideal: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text.
    unsafe { pm_ideal_parse_system_with_options(order, text, length, null(), ideal) }
}

/// As `pm_ideal_parse_system`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_parse_system_with_options(
    order: pm_order,
    text: *const c_char,
    length: usize,
    options: *const pm_options,
    ideal: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the caller follows the conventions for text and for options.
    create(ideal, "ideal", || unsafe {
        with_options(options, |control| {
            let system = read_system_with(bytes(text, length, "text")?, order_of(order)?, control)?;
            Ok(pm_ideal {
                ideal: Ideal::new(system.ring, system.polynomials)?,
                names: system.declared_names,
            })
        })
    })
}

/// Frees an ideal.
#[unsafe(no_mangle)]
pub extern "C" fn pm_ideal_free(ideal: Option<Box<pm_ideal>>) {
    drop(ideal);
}

/// The prime. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_ideal_prime(ideal: Option<&pm_ideal>) -> u64 {
    ideal.map_or(0, |ideal| ideal.ideal.ring().field().prime())
}

/// The monomial order. `PM_ORDER_GREVLEX` for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_ideal_order(ideal: Option<&pm_ideal>) -> pm_order {
    ideal.map_or(PM_ORDER_GREVLEX, |ideal| number_of(ideal.ideal.ring().order()))
}

/// The number of variables. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_ideal_variable_count(ideal: Option<&pm_ideal>) -> usize {
    ideal.map_or(0, |ideal| ideal.ideal.ring().variables())
}

/// The number of generators. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_ideal_generator_count(ideal: Option<&pm_ideal>) -> usize {
    ideal.map_or(0, |ideal| ideal.ideal.generators().len())
}

/// The number of nonzero terms of a generator. 0 for NULL, or if there is no such generator.
#[unsafe(no_mangle)]
pub extern "C" fn pm_ideal_term_count(ideal: Option<&pm_ideal>, index: usize) -> usize {
    ideal.and_then(|ideal| ideal.ideal.generators().get(index)).map_or(0, Polynomial::len)
}

/// Copies the terms of a generator, largest first: `term_count` coefficients, and for each as many
/// exponents as there are variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_terms(
    ideal: Option<&pm_ideal>,
    index: usize,
    coefficients: *mut u64,
    exponents: *mut u16,
    term_count: usize,
) -> pm_status {
    guard(|| {
        let generator = required(ideal, "ideal")?.generator(index)?;
        let entries = generator.len() * generator.ring().variables();
        // SAFETY: the caller gives arrays for this many terms, which the first call checks.
        let (coefficients, exponents) = unsafe {
            (
                output_array(coefficients, term_count, generator.len(), "coefficients")?,
                output_array(exponents, entries, entries, "exponents")?,
            )
        };
        fill(coefficients, generator.terms().map(|term| term.0));
        fill(exponents, generator.terms().flat_map(|term| term.1).copied());
        Ok(())
    })
}

impl fmt::Display for pm_ideal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ideal.generators().iter().enumerate().try_for_each(|(index, generator)| {
            write!(
                out,
                "{}{}",
                if index == 0 { "" } else { "\n" },
                print::sparse(generator, &self.names)
            )
        })
    }
}

/// Prints the generators, expanded, a line each.
#[unsafe(no_mangle)]
pub extern "C" fn pm_ideal_print(
    ideal: Option<&pm_ideal>,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || pm_string::of(required(ideal, "ideal")?))
}

/// As `pm_ideal_print`, with a memory limit and chances to cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_print_with_options(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    create(text, "text", || unsafe {
        with_options(options, |control| pm_string::of_with(required(ideal, "ideal")?, control))
    })
}
