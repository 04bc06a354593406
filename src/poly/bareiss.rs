//! Determinants of matrices of polynomials, by Bareiss's elimination with exact divisions.

use super::{Poly, product};
use crate::field::Field;
use crate::memory::{Buffer, OutOfMemory};

/// The determinant, up to sign, of a square matrix stored by rows. `progress` is told the column,
/// and the work of each entry.
pub(crate) fn determinant<E: From<OutOfMemory>>(
    field: &Field,
    mut matrix: Buffer<Poly>,
    progress: &mut dyn FnMut(usize, usize) -> Result<(), E>,
) -> Result<Poly, E> {
    let (size, mut minor) = (matrix.len().isqrt(), Poly::from_slice(&[1])?);
    for k in 0..size {
        let nonzero = (k..size).filter(|i| !matrix[i * size + k].is_zero());
        let Some(best) = nonzero.min_by_key(|i| matrix[i * size + k].degree()) else {
            return Ok(Poly::zero());
        };
        (k..size).for_each(|j| matrix.swap(k * size + j, best * size + j));
        for i in k + 1..size {
            for j in k + 1..size {
                progress(k, 8 * product::WORK * minor.len())?;
                let mut entry = matrix[i * size + j].mul(field, &matrix[k * size + k])?;
                entry.sub_product(field, &matrix[i * size + k], &matrix[k * size + j])?;
                matrix[i * size + j] = entry.quotient(field, &minor)?;
            }
        }
        minor = core::mem::take(&mut matrix[k * size + k]);
    }
    Ok(minor)
}
