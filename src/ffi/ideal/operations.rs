//! Operations that take ideals to ideals.

use super::{order_of, pm_ideal, pm_order};
use crate::control::Control;
use crate::error::Result;
use crate::ffi::boundary::{create, give};
use crate::ffi::options::{pm_options, with_options};
use crate::ffi::pointer::required;
use crate::ffi::status::pm_status;
use crate::groebner::Ideal;
use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// Runs a C function that makes a handle from an ideal.
///
/// # Safety
/// As for `with_options`.
pub(super) unsafe fn derive<T>(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<T>>>,
    work: impl FnOnce(&pm_ideal, &mut Control<'_>) -> Result<T>,
) -> pm_status {
    // SAFETY: promised by the caller.
    create(result, "result", || unsafe {
        with_options(options, |control| work(required(ideal, "ideal")?, control))
    })
}

/// As [`derive`], for a result in the last variables of the ideal.
///
/// # Safety
/// As for `with_options`.
pub(super) unsafe fn transform(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
    work: impl FnOnce(&Ideal, &mut Control<'_>) -> Result<Ideal>,
) -> pm_status {
    let named = |given: &pm_ideal, control: &mut Control<'_>| {
        let ideal = work(&given.ideal, control)?;
        let dropped = given.names.len() - ideal.ring().variables();
        pm_ideal::named(ideal, &given.names[dropped..])
    };
    // SAFETY: promised by the caller.
    unsafe { derive(ideal, options, result, named) }
}

fn inner<'a>(ideal: Option<&'a pm_ideal>, name: &str) -> Result<&'a Ideal> {
    Ok(&required(ideal, name)?.ideal)
}

/// The reduced Groebner basis: monic, and by ascending leading monomial. Later calls on it need not
/// compute it again. The chance of a wrong result is below 2^-64, here and in every operation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_groebner_basis(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, result, Ideal::groebner_basis) }
}

/// The reduced Groebner basis in another order, which the result then has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_in_order(
    ideal: Option<&pm_ideal>,
    order: pm_order,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        transform(ideal, options, result, |ideal, control| {
            ideal.in_order(order_of(order)?, control)
        })
    }
}

/// A homogeneous ideal with as few generators as possible, by ascending degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_minimal_generators(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, result, Ideal::minimal_generators) }
}

/// The list of the remainders of a list of polynomials, which are zero for members of the ideal.
/// Here and below, two arguments must agree in prime, order and number of variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_normal_forms(
    ideal: Option<&pm_ideal>,
    polynomials: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        transform(ideal, options, result, |ideal, control| {
            let forms =
                ideal.normal_forms(inner(polynomials, "polynomials")?.generators(), control)?;
            Ideal::new(ideal.ring(), forms)
        })
    }
}

/// Whether every element of `other` lies in the ideal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_contains(
    ideal: Option<&pm_ideal>,
    other: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<bool>>,
) -> pm_status {
    give(result, "result", || {
        let (ideal, other) = (inner(ideal, "ideal")?, inner(other, "other")?);
        // SAFETY: the options are the caller's.
        unsafe { with_options(options, |control| ideal.contains(other, control)) }
    })
}

/// The reduced basis of the elements without the first `count` variables, in the other variables.
/// Its order is lex if that of the ideal is, and otherwise grevlex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_eliminate(
    ideal: Option<&pm_ideal>,
    count: usize,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, result, |ideal, control| ideal.eliminate(count, control)) }
}

/// The reduced basis of the elements of both ideals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_intersection(
    ideal: Option<&pm_ideal>,
    other: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        transform(ideal, options, result, |ideal, control| {
            ideal.intersection(inner(other, "other")?, control)
        })
    }
}

/// The reduced basis of the polynomials whose product with every element of `other` is in the ideal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_quotient(
    ideal: Option<&pm_ideal>,
    other: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        transform(ideal, options, result, |ideal, control| {
            ideal.quotient(inner(other, "other")?, control)
        })
    }
}

/// The reduced basis of the polynomials whose product with some power of `other` is in the ideal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_saturation(
    ideal: Option<&pm_ideal>,
    other: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        transform(ideal, options, result, |ideal, control| {
            ideal.saturation(inner(other, "other")?, control)
        })
    }
}

/// The reduced basis of the radical, for an ideal of finitely many affine or projective points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_radical(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe { transform(ideal, options, result, Ideal::radical) }
}

/// The reduced grevlex basis of the relations among the list `map` modulo the ideal, in one variable
/// x0, x1, ... for each polynomial. It defines the closure of the image of the variety.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_image(
    ideal: Option<&pm_ideal>,
    map: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        derive(ideal, options, result, |given, control| {
            given.ideal.image(inner(map, "map")?.generators(), control).and_then(pm_ideal::numbered)
        })
    }
}

/// The syzygies of the n generators, as one list in which each takes n places. They are minimal if
/// the generators are homogeneous.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_ideal_syzygies(
    ideal: Option<&pm_ideal>,
    options: *const pm_options,
    result: Option<&mut MaybeUninit<Box<pm_ideal>>>,
) -> pm_status {
    // SAFETY: the options are the caller's.
    unsafe {
        transform(ideal, options, result, |ideal, control| {
            let syzygies = ideal.syzygies(control)?;
            Ideal::new(ideal.ring(), syzygies.into_entries())
        })
    }
}
