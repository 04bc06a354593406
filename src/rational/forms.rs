//! The little arithmetic that forms over the integers need.

use super::integer::{largest_bits, residue};
use crate::field::Field;
use crate::memory::{Fallible, reserve};
use crate::poly::Form;
use crate::poly::form::triple;
use dashu_int::IBig;

/// A form modulo the field's prime.
pub(super) fn modulo(form: &Form<IBig>, field: &Field) -> Fallible<Form> {
    form.map(|c| residue(c, field))
}

/// The three derivatives of a form of positive degree.
pub(super) fn gradient(form: &Form<IBig>) -> Fallible<[Form<IBig>; 3]> {
    triple(|variable| {
        Form::from_fn(form.degree() - 1, |mut exponents| {
            exponents[variable] += 1;
            &form[exponents] * exponents[variable]
        })
    })
}

/// The Jacobian determinant of three forms of degree 2.
pub(super) fn jacobian(conics: &[Form<IBig>; 3]) -> Fallible<Form<IBig>> {
    reserve::cover(3 * largest_bits(conics.iter().flat_map(Form::coefficients)))?;
    let second = triple(|i| gradient(&conics[i]))?;
    let entry = |i: usize, j: usize, variable: usize| &second[i][j % 3].coefficients()[variable];
    // The determinant is linear in each row, and each row is linear in s, t, u.
    let mut jacobian = Form::<IBig>::zero(3)?;
    for [a, b, c] in (0..27).map(|n| [n / 9, n / 3 % 3, n % 3]) {
        let minor =
            |j| entry(1, j + 1, b) * entry(2, j + 2, c) - entry(1, j + 2, b) * entry(2, j + 1, c);
        let exponents = [0, 1, 2].map(|v| [a, b, c].iter().filter(|&&x| x == v).count());
        jacobian[exponents] += (0..3).map(|j| entry(0, j, a) * minor(j)).sum::<IBig>();
    }
    Ok(jacobian)
}
