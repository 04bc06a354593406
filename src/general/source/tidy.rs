//! Source coordinates in which a polynomial map looks like one: its third form is then a constant.

use super::solve::exponents;
use crate::error::Result;
use crate::field::Field;
use crate::general::model::Shape;
use crate::linalg::Matrix;
use crate::map::PlanarMap;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::triple;
use crate::poly::{Form, taylor_shift};

/// The map with these coefficients, unless one of its forms is zero.
pub(super) fn tidy(field: &Field, mut rows: Matrix, shape: Shape) -> Result<Option<PlanarMap>> {
    let degree = match shape {
        Shape::Plane { degree, .. } => degree,
        Shape::Patch { bidegree, keeps_border } => {
            if !keeps_border {
                (0..2).try_for_each(|axis| move_pole(field, &mut rows, bidegree, axis))?;
            }
            bidegree[0] + bidegree[1]
        }
    };
    let (exponents, mut forms) = (exponents(shape)?, triple(|_| Form::zero(degree))?);
    for (form, row) in forms.iter_mut().zip(rows.rows()) {
        exponents.iter().zip(row).for_each(|(&[i, j], &c)| form[[i, j, degree - i - j]] = c);
    }
    if forms.iter().any(Form::is_zero) {
        return Ok(None);
    }
    if matches!(shape, Shape::Plane { .. }) {
        move_line(field, &mut forms)?;
    }
    let is_monomial = forms[2].coefficients().iter().filter(|&&c| c != 0).count() == 1;
    let factor = field.inv(forms[if is_monomial { 2 } else { 0 }].lead());
    forms.iter_mut().for_each(|form| form.scale(field, factor));
    PlanarMap::new(*field, forms).map(Some)
}

/// If the third form is a power of a line, makes that line u.
fn move_line(field: &Field, forms: &mut [Form; 3]) -> Fallible<()> {
    let (third, d) = (&forms[2], forms[2].degree());
    let factor = field.neg(field.inv(field.mul(third[[0, 0, d]], d as u64)));
    let [a, b] = [[1, 0, d - 1], [0, 1, d - 1]].map(|monomial| field.mul(third[monomial], factor));
    let change = [[1, 0, 0], [0, 1, 0], [a, b, 1]];
    let moved = |form: &Form| form.substitute(field, &change)?.map_or_else(|| form.try_clone(), Ok);
    if moved(third)?.terms().all(|([_, _, k], &c)| c == 0 || k == d) {
        *forms = triple(|i| moved(&forms[i]))?;
    }
    Ok(())
}

/// If the third polynomial of a patch has a single root in one variable, sends that to infinity.
fn move_pole(field: &Field, rows: &mut Matrix, bidegree: [usize; 2], axis: usize) -> Fallible<()> {
    let (degree, strides) = (bidegree[axis], [bidegree[1] + 1, 1]);
    let place = |power: usize, other: usize| power * strides[axis] + other * strides[1 - axis];
    let Some(other) = (0..=bidegree[1 - axis]).find(|&other| rows[(2, place(degree, other))] != 0)
    else {
        return Ok(());
    };
    let lead = field.mul(rows[(2, place(degree, other))], degree as u64);
    let root = field.neg(field.div(rows[(2, place(degree - 1, other))], lead));
    let mut moved = rows.try_clone()?;
    for form in 0..3 {
        for other in 0..=bidegree[1 - axis] {
            let mut line = Buffer::collect((0..=degree).map(|k| rows[(form, place(k, other))]))?;
            taylor_shift(field, &mut line, root);
            if form == 2 && line[..degree].iter().any(|&c| c != 0) {
                return Ok(());
            }
            (0..=degree).for_each(|k| moved[(form, place(k, other))] = line[degree - k]);
        }
    }
    *rows = moved;
    Ok(())
}
