//! Step 5: the coordinates s, t, u of the source plane, as functions on the curve.
//!
//! Along the ramification curve, the derivatives of the map lie on the tangent of its image. So the
//! triples G of forms of degree d with
//!
//! y' G_0 - G_1 + q G_2 = 0
//!
//! are spanned by the nine s_i df/ds_j. At a point, the nine values of G_0 make a matrix of rank one,
//! and so do those of G_2, with the same column (s, t, u). The quadrics that they satisfy cut out that
//! Segre variety. Its conormal spaces at both matrices meet in the triples X = l df/dv with l zero at
//! the point. Given one, the triples with G_0 X_2 = G_2 X_0 are s df/dv, t df/dv and u df/dv.

use super::line::{Line, common_relations, stack};
use crate::control::{Interruptible, WorkCounter};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// The number of the triples, and also that of the quadrics.
const FIELDS: usize = 9;

/// G_0 and G_2 of each triple, on one line.
type Fields = [Matrix; 2];

/// s, t and u on both lines, up to a common factor. `root` is the y of a point on the first line.
pub(super) fn find(
    lines: [&Line; 2],
    sections: &[Matrix; 2],
    root: u64,
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<[Matrix; 2]>> {
    let (line, field) = (lines[0], &lines[0].field);
    let Some(fields) = vector_fields(lines, sections, counter)? else { return Ok(None) };
    let Some(quadrics) = quadrics(lines, &fields, counter)? else { return Ok(None) };
    let powers = Buffer::collect(field.powers(root).take(line.points()))?;
    let [first, second] = fields[0].each_ref().map(|component| {
        gradients(field, &quadrics, core::array::from_fn(|i| field.dot(component.row(i), &powers)))
    });
    let (first, second) = (first?.echelon(field)?, second?.echelon(field)?);
    let meet = first.basis().intersection(field, second.basis())?;
    if meet.height() != 2 {
        return Ok(None);
    }
    let crossed = |k: usize| {
        let factor = fields[0][1 - k].combine_rows(field, meet.row(0))?;
        fields[0][k].mul_with(field, &line.multiplier(&factor, counter)?, counter)
    };
    let mut minors = crossed(0)?;
    field.axpy(minors.entries_mut(), field.neg(1), crossed(1)?.entries());
    let Some(plane) = common_relations(field, Buffer::collect([minors])?, 3, counter)? else {
        return Ok(None);
    };
    Ok(Some([plane.mul(field, &fields[0][0])?, plane.mul(field, &fields[1][0])?]))
}

fn vector_fields(
    lines: [&Line; 2],
    sections: &[Matrix; 2],
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<[Fields; 2]>> {
    let (field, count, mut terms) = (&lines[0].field, sections[0].height(), Buffer::new());
    for (line, sections) in lines.into_iter().zip(sections) {
        let by_slope = line.multiplier(&line.slope, counter)?;
        let [sloped, by_intercept] = line.times_tangent(sections, &by_slope, counter)?;
        terms.push(stack([&sloped, &by_intercept, sections])?)?;
    }
    let Some(triples) = common_relations(field, terms, FIELDS, counter)? else { return Ok(None) };
    let component =
        |k: usize| Matrix::from_rows(count, triples.rows().map(|row| &row[k * count..]));
    let (first, last) = (component(0)?, component(1)?);
    let on_line = |k: usize| -> Fallible<_> {
        Ok([first.mul(field, &sections[k])?, last.mul(field, &sections[k])?])
    };
    Ok(Some([on_line(0)?, on_line(1)?]))
}

/// The pairs of triples, in the order of a quadric's coefficients.
fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..FIELDS).flat_map(|i| (0..=i).map(move |j| (i, j)))
}

fn quadrics(
    lines: [&Line; 2],
    fields: &[Fields; 2],
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<Matrix>> {
    /// Well above the rank of the products, 36. For d = 3 this takes both components, as it must.
    const EQUATIONS: usize = 60;
    let (field, n, mut matrices) = (&lines[0].field, lines[0].points(), Buffer::new());
    for (k, component) in [(0, 0), (1, 0), (0, 1), (1, 1)].into_iter().take(EQUATIONS.div_ceil(n)) {
        let (functions, mut products) = (&fields[k][component], Matrix::empty(n));
        for (i, function) in functions.rows().enumerate() {
            let earlier = Matrix::from_rows(n, functions.rows().take(i + 1))?;
            let by_function = lines[k].multiplier(function, counter)?;
            products.extend(earlier.mul_with(field, &by_function, counter)?.rows())?;
        }
        matrices.push(products)?;
    }
    common_relations(field, matrices, FIELDS, counter)
}

/// The gradient of each quadric at a point.
fn gradients(field: &Field, quadrics: &Matrix, point: [u64; FIELDS]) -> Fallible<Matrix> {
    let mut of_monomials = Matrix::zero(quadrics.width(), FIELDS)?;
    for (k, (i, j)) in pairs().enumerate() {
        of_monomials[(k, i)] = point[j];
        of_monomials[(k, j)] = field.add(of_monomials[(k, j)], point[i]);
    }
    quadrics.mul(field, &of_monomials)
}
