//! Operations on ideals over the rationals.

use super::pm_rational_ideal;
use crate::control::Control;
use crate::error::Result;
use crate::ffi::boundary::create;
use crate::ffi::ideal::{numbered_names, order_of, pm_ideal, pm_order};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::required;
use crate::ffi::status::pm_status;
use crate::field::Field;
use crate::memory::{Buffer, Text};
use crate::rational::Ideal;
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// The names of the variables of a result.
#[derive(Clone, Copy)]
enum Names {
    /// The last ones of the ideal.
    Kept,
    Numbered,
}

/// Runs a C function that makes an ideal from an ideal.
///
/// # Safety
/// As for `with_options`.
unsafe fn transform(
    ideal: Option<&pm_rational_ideal>,
    options: *const pm_options,
    (result, names): (Option<&mut MaybeUninit<Box<pm_rational_ideal>>>, Names),
    work: impl FnOnce(&Ideal, &mut Control<'_>) -> Result<Ideal>,
) -> pm_status {
    create(result, "result", || {
        let given = required(ideal, "ideal")?;
        // SAFETY: promised by the caller.
        let ideal = unsafe { with_options(options, |control| work(&given.ideal, control)) }?;
        let names = match names {
            Names::Kept => {
                let dropped = given.names.len() - ideal.variables();
                Buffer::try_collect(given.names[dropped..].iter().map(Text::of))?
            }
            Names::Numbered => numbered_names(ideal.variables())?,
        };
        Ok(pm_rational_ideal { ideal, names })
    })
}

/// The reduced Groebner basis over the rationals: monic, and by ascending leading monomial. Here and
/// in every operation, the result is lifted from primes and then verified modulo further random
/// primes. The chance of a wrong result is below 2^-65, if the product of all unlucky primes has
/// fewer than 2^38 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_groebner_basis(
    ideal: Option<&pm_rational_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), Ideal::groebner_basis) }
}

/// As `pm_ideal_in_order`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_in_order(
    ideal: Option<&pm_rational_ideal>,
    order: pm_order,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    let work = |ideal: &Ideal, control: &mut Control| ideal.in_order(order_of(order)?, control);
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), work) }
}

/// As `pm_ideal_eliminate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_eliminate(
    ideal: Option<&pm_rational_ideal>,
    count: usize,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    let work = |ideal: &Ideal, control: &mut Control| ideal.eliminate(count, control);
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), work) }
}

/// As `pm_ideal_radical`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_radical(
    ideal: Option<&pm_rational_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), Ideal::radical) }
}

/// As `pm_ideal_intersection`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_intersection(
    ideal: Option<&pm_rational_ideal>,
    other: Option<&pm_rational_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    let work = |ideal: &Ideal, control: &mut Control| {
        ideal.intersection(&required(other, "other")?.ideal, control)
    };
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), work) }
}

/// As `pm_ideal_quotient`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_quotient(
    ideal: Option<&pm_rational_ideal>,
    other: Option<&pm_rational_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    let work = |ideal: &Ideal, control: &mut Control| {
        ideal.quotient(&required(other, "other")?.ideal, control)
    };
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), work) }
}

/// As `pm_ideal_saturation`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_saturation(
    ideal: Option<&pm_rational_ideal>,
    other: Option<&pm_rational_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    let work = |ideal: &Ideal, control: &mut Control| {
        ideal.saturation(&required(other, "other")?.ideal, control)
    };
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), work) }
}

/// As `pm_ideal_normal_forms`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_normal_forms(
    ideal: Option<&pm_rational_ideal>,
    list: Option<&pm_rational_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    let work = |ideal: &Ideal, control: &mut Control| {
        ideal.normal_forms(&required(list, "list")?.ideal, control)
    };
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Kept), work) }
}

/// As `pm_ideal_image`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_image(
    ideal: Option<&pm_rational_ideal>,
    map: Option<&pm_rational_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_rational_ideal>>>,
) -> pm_status {
    let work =
        |ideal: &Ideal, control: &mut Control| ideal.image(&required(map, "map")?.ideal, control);
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, (result, Names::Numbered), work) }
}

/// The generators modulo a prime that divides no denominator, or modulo a random prime of 63 bits
/// if `prime` is 0. For all but finitely many primes, the Hilbert series and the Betti table of the
/// result are those over the rationals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_rational_ideal_modulo(
    ideal: Option<&pm_rational_ideal>,
    prime: u64,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    let work = |control: &mut Control| {
        let given = required(ideal, "ideal")?;
        let image = match prime {
            0 => given.ideal.modulo_random_prime(control),
            _ => given.ideal.modulo(Field::of_any_prime(prime)?, control),
        };
        pm_ideal::named(image?, &given.names)
    };
    // SAFETY: the options are the caller's.
    create(result, "result", || unsafe { with_options(options, work) })
}
