//! The little arithmetic that forms over the integers need.

use super::integer::{cover, residue, update};
use crate::field::Field;
use crate::memory::Fallible;
use crate::poly::Form;
use crate::poly::form::calculus::Ring;
use dashu_int::IBig;

/// A form modulo the field's prime.
pub(super) fn modulo(form: &Form<IBig>, field: &Field) -> Fallible<Form> {
    form.map(|c| residue(c, field))
}

/// The ring of integers. Each sum is followed by the check that the reserve needs.
pub(crate) struct Integers;

impl Ring for Integers {
    type Element = IBig;

    fn one(&self) -> IBig {
        IBig::ONE
    }

    fn negative(&self, a: &IBig) -> IBig {
        -a
    }

    fn times(&self, a: &IBig, count: usize) -> IBig {
        a * count
    }

    fn accumulate(&self, sum: &mut IBig, a: &IBig, b: &IBig) -> Fallible<()> {
        if a.is_zero() || b.is_zero() {
            return Ok(());
        }
        cover([a, b])?;
        update(sum, |sum| *sum += a * b)
    }
}
