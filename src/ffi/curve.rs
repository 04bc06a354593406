//! Curves over a prime field.

use super::boundary::{create, guard};
use super::options::{pm_options, with_options};
use super::pointer::{array, check_length, fill, output_array, required};
use super::status::pm_status;
use super::string::{pm_string, source};
use crate::curve::{Curve, SingularPoints};
use crate::field::Field;
use crate::memory::Buffer;
use crate::poly::Form;
use crate::poly::form::monomial_count;
use crate::text::{print, read_curve};
use alloc::boxed::Box;
use core::ffi::c_char;
use core::mem::MaybeUninit;

/// A plane curve over a prime field: a nonzero form in x, y, z.
pub struct pm_curve(pub(super) Curve);

/// The number of coefficients of a form: (degree + 1)(degree + 2) / 2.
#[unsafe(no_mangle)]
pub extern "C" fn pm_monomial_count(degree: usize) -> usize {
    monomial_count(degree)
}

/// Makes a curve from `pm_monomial_count(degree)` coefficients, which are reduced modulo a prime
/// from 5 to below 2^63.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_new(
    prime: u64,
    degree: usize,
    coefficients: *const u64,
    count: usize,
    curve: Option<&mut MaybeUninit<Box<pm_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        let field = Field::new(prime)?;
        check_length(count, monomial_count(degree), "coefficients")?;
        // SAFETY: the caller gives an array of this length.
        let coefficients = unsafe { array(coefficients, count, "coefficients") }?;
        Curve::new(field, Form::new(degree, Buffer::from_slice(coefficients)?)?).map(pm_curve)
    })
}

/// Reads a curve's equation modulo a prime.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_parse(
    prime: u64,
    text: *const c_char,
    length: usize,
    variables: *const c_char,
    curve: Option<&mut MaybeUninit<Box<pm_curve>>>,
) -> pm_status {
    create(curve, "curve", || {
        // SAFETY: the caller follows the conventions for text.
        let (field, (text, options)) =
            (Field::new(prime)?, unsafe { source(text, length, variables) }?);
        Curve::new(field, read_curve(text, field, &options)?.value).map(pm_curve)
    })
}

/// Frees a curve.
#[unsafe(no_mangle)]
pub extern "C" fn pm_curve_free(curve: Option<Box<pm_curve>>) {
    drop(curve);
}

/// The prime. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_curve_prime(curve: Option<&pm_curve>) -> u64 {
    curve.map_or(0, |curve| curve.0.field().prime())
}

/// The degree of the equation. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_curve_degree(curve: Option<&pm_curve>) -> usize {
    curve.map_or(0, |curve| curve.0.degree())
}

/// Copies the `pm_monomial_count(degree)` coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_coefficients(
    curve: Option<&pm_curve>,
    coefficients: *mut u64,
    count: usize,
) -> pm_status {
    guard(|| {
        let values = required(curve, "curve")?.0.equation().coefficients();
        // SAFETY: the caller gives an array of this length.
        let out = unsafe { output_array(coefficients, count, values.len(), "coefficients") }?;
        fill(out, values.iter().copied());
        Ok(())
    })
}

/// Prints the equation, expanded, on one line.
#[unsafe(no_mangle)]
pub extern "C" fn pm_curve_print(
    curve: Option<&pm_curve>,
    text: Option<&mut MaybeUninit<Box<pm_string>>>,
) -> pm_status {
    create(text, "text", || pm_string::of(print::curve(required(curve, "curve")?.0.equation())))
}

/// Counts the nodes and cusps of a curve of degree 3d(d - 1) over the algebraic closure. Another
/// degree, a repeated factor or a worse singularity gives `PM_NO_MAP`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_curve_count_singularities(
    curve: Option<&pm_curve>,
    options: *const pm_options,
    nodes: Option<&mut MaybeUninit<usize>>,
    cusps: Option<&mut MaybeUninit<usize>>,
) -> pm_status {
    guard(|| {
        let curve = &required(curve, "curve")?.0;
        let (nodes, cusps) = (required(nodes, "nodes")?, required(cusps, "cusps")?);
        // SAFETY: the caller gives NULL or initialised options.
        let points =
            unsafe { with_options(options, |control| SingularPoints::find(curve, control)) }?;
        nodes.write(points.nodes());
        cusps.write(points.cusps());
        Ok(())
    })
}
