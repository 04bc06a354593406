//! Big integers into and out of C: as `int64_t` where they fit, and as decimal text.

use crate::error::{Result, error};
use crate::ffi::pointer::{array, bytes, check_length, fill, output_array};
use crate::ffi::string::pm_string;
use crate::memory::{Buffer, OutOfMemory, Text};
use crate::poly::Form;
use crate::poly::form::{monomial_count, monomials};
use crate::rational::{IBig, cover};
use core::ffi::c_char;
use core::fmt::Write;

/// The argument `coefficients` for `forms` forms of a degree, cut into one slice for each.
///
/// # Safety
/// Unless NULL, `coefficients` points to `count` values.
pub(super) unsafe fn slices<'a, T>(
    forms: usize,
    degree: usize,
    coefficients: *const T,
    count: usize,
) -> Result<impl Fn(usize) -> &'a [T]>
where
    T: 'a,
{
    let each = monomial_count(degree);
    check_length(count, each.saturating_mul(forms), "coefficients")?;
    // SAFETY: promised by the caller.
    let all = unsafe { array(coefficients, count, "coefficients") }?;
    Ok(move |k: usize| &all[k * each..][..each])
}

pub(super) fn form(degree: usize, coefficients: &[i64]) -> Result<Form<IBig>> {
    Form::new(degree, Buffer::collect(coefficients.iter().map(|&c| c.into()))?)
}

/// The variables of what [`spell`] writes.
pub(super) const VARIABLES: &str = "x,y,z";

/// Writes forms with decimal coefficients as a text, whose reader then clears the denominators
/// within its limits.
///
/// # Safety
/// As for [`slices`], and each coefficient is NULL or ends with NUL.
pub(super) unsafe fn spell(
    forms: usize,
    degree: usize,
    coefficients: *const *const c_char,
    count: usize,
) -> Result<Text> {
    // SAFETY: promised by the caller.
    let form = unsafe { slices(forms, degree, coefficients, count) }?;
    let (mut text, mut index) = (Text::new(), 0);
    for n in 0..forms {
        text.push_str(if n == 0 { "0" } else { ",0" })?;
        for ([i, j, k], &coefficient) in monomials(degree).zip(form(n)) {
            // SAFETY: promised by the caller.
            let number = unsafe { bytes(coefficient, usize::MAX, "coefficients") }?;
            let number =
                str::from_utf8(number).ok().filter(|n| is_fraction(n)).ok_or_else(|| {
                    error!(
                        Syntax,
                        "coefficient {index} is not an integer or a fraction such as -3/4"
                    )
                })?;
            write!(text, "+({number})*x^{i}*y^{j}*z^{k}").map_err(|_| OutOfMemory)?;
            index += 1;
        }
    }
    Ok(text)
}

fn is_fraction(text: &str) -> bool {
    let magnitude = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (numerator, denominator) = magnitude.split_once('/').unwrap_or((magnitude, "1"));
    let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit());
    is_number(numerator) && is_number(denominator) && denominator.bytes().any(|b| b != b'0')
}

/// Copies all of `values`, or none if one does not fit.
///
/// # Safety
/// Unless NULL, `coefficients` points to room for `count` values.
pub(super) unsafe fn copy<'a>(
    values: impl Iterator<Item = &'a IBig> + Clone,
    coefficients: *mut i64,
    count: usize,
) -> Result<()> {
    // SAFETY: promised by the caller.
    let out = unsafe { output_array(coefficients, count, values.clone().count(), "coefficients") }?;
    if let Some(index) = values.clone().position(|value| i64::try_from(value).is_err()) {
        return Err(error!(
            LimitExceeded,
            "coefficient {index} does not fit in int64_t: ask for it as decimal text"
        ));
    }
    fill(out, values.filter_map(|value| i64::try_from(value).ok()));
    Ok(())
}

/// One of `values` in decimal digits. `noun` says what they are.
pub(super) fn decimal<'a>(
    values: impl Iterator<Item = &'a IBig> + Clone,
    index: usize,
    noun: &str,
) -> Result<pm_string> {
    let missing =
        || error!(InvalidInput, "there is no {noun} {index} among {}", values.clone().count());
    let value = values.clone().nth(index).ok_or_else(missing)?;
    cover([value])?;
    pm_string::of(value)
}
