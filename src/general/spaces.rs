//! Linear algebra that can be cancelled, on spaces whose rows carry several kinds of columns.

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;

const STAGE: Stage = Stage::Search;

/// A basis of the linear relations among the rows.
pub(super) fn relations(field: &Field, rows: &Matrix, control: &mut Control<'_>) -> Result<Matrix> {
    if rows.entries().is_empty() {
        return Ok(Matrix::identity(rows.height())?);
    }
    Ok(rows
        .transpose_with(control.counter(STAGE))?
        .echelon_with(field, control.counter(STAGE))?
        .kernel(field)?)
}

/// The part of `space` on which a linear map vanishes, given its `values` on the rows.
pub(super) fn zeros(
    field: &Field,
    space: &Matrix,
    values: &Matrix,
    control: &mut Control<'_>,
) -> Result<Matrix> {
    if is_zero(values) {
        return Ok(space.try_clone()?);
    }
    let weights = relations(field, values, control)?;
    Ok(weights.mul_with(field, space, control.counter(STAGE))?)
}

/// The part of `space` that is zero in the given columns.
pub(super) fn vanishing(
    field: &Field,
    space: &Matrix,
    columns: &[usize],
    control: &mut Control<'_>,
) -> Result<Matrix> {
    zeros(field, space, &space.columns(columns)?, control)
}

pub(super) fn is_zero(matrix: &Matrix) -> bool {
    matrix.entries().iter().all(|&c| c == 0)
}

/// A random combination of the rows, as a matrix of one row.
pub(super) fn random_member(
    field: &Field,
    space: &Matrix,
    control: &mut Control<'_>,
) -> Result<Matrix> {
    let weights = Matrix::from_fn(1, space.height(), |_, _| field.random(control.random()))?;
    Ok(weights.mul(field, space)?)
}
