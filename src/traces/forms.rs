//! Step 6: the three forms of the map, from the linear conditions
//!
//! F_0(s, t, u) = x F_2(s, t, u) and F_1(s, t, u) = y F_2(s, t, u)
//!
//! on two lines. A common factor of s, t and u does no harm.

use super::line::{Line, common_relations, stack};
use crate::control::{Interruptible, WorkCounter};
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::Form;
use crate::poly::form::{monomial_count, monomial_index, triple};

/// The forms, if they are unique up to a factor. `plane` has s, t and u on each line.
pub(super) fn find(
    lines: [&Line; 2],
    plane: &[Matrix; 2],
    degree: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<[Form; 3]>> {
    let (field, count, mut terms) = (&lines[0].field, monomial_count(degree), Buffer::new());
    for (line, coordinates) in lines.into_iter().zip(plane) {
        let values = monomials(line, coordinates, degree, counter)?;
        let (mut times_x, mut times_y) = (values.try_clone()?, line.times_y(&values)?);
        field.scale(times_x.entries_mut(), field.neg(line.abscissa));
        field.negate(times_y.entries_mut());
        let zero = Matrix::zero(count, line.points())?;
        terms.extend([stack([&values, &zero, &times_x])?, stack([&zero, &values, &times_y])?])?;
    }
    let Some(solution) = common_relations(field, terms, 1, counter)? else { return Ok(None) };
    let form = |k: usize| Form::from_fn(degree, |e| solution[(0, k * count + monomial_index(e))]);
    Ok(Some(triple(form)?))
}

/// The monomials of a degree in s, t and u, in their usual order.
fn monomials(
    line: &Line,
    coordinates: &Matrix,
    degree: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Matrix> {
    let multipliers = triple(|k| line.multiplier(coordinates.row(k), counter))?;
    let mut values = coordinates.try_clone()?;
    for lower in 1..degree {
        // All are multiplied by s, those without s by t, and the power of u by u.
        let [s, t, u] = triple(|k| {
            let skipped = values.height() - [values.height(), lower + 1, 1][k];
            let factors = Matrix::from_rows(line.points(), values.rows().skip(skipped))?;
            factors.mul_with(&line.field, &multipliers[k], counter)
        })?;
        values = stack([&s, &t, &u])?;
    }
    Ok(values)
}
