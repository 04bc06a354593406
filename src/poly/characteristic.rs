//! Characteristic polynomials, through Hessenberg's form.

use super::Poly;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

impl Poly {
    /// det(x − matrix), for a square matrix.
    pub(crate) fn characteristic(field: &Field, mut matrix: Matrix) -> Fallible<Self> {
        let size = matrix.height();
        to_hessenberg(field, &mut matrix)?;
        // Row k is the polynomial of the leading block of size k.
        let mut blocks = Matrix::from_rows(size + 1, [&[1][..]])?;
        let mut weights = Buffer::filled(size, 0)?;
        for k in 0..size {
            let mut below = field.neg(1);
            for i in (0..=k).rev() {
                weights[i] = field.mul(below, matrix[(i, k)]);
                below = field.mul(below, matrix[(i, i.saturating_sub(1))]);
            }
            let mut next = blocks.combine_rows(field, &weights[..=k])?;
            field.axpy(&mut next[1..], 1, blocks.row(k));
            blocks.push_row(&next)?;
        }
        Self::from_slice(blocks.row(size))
    }
}

/// Clears all below the first subdiagonal, by similarities.
fn to_hessenberg(field: &Field, matrix: &mut Matrix) -> Fallible<()> {
    let size = matrix.height();
    let mut factors = Buffer::filled(size, 0)?;
    for next in 1..size {
        let Some(pivot) = (next..size).find(|&i| matrix[(i, next - 1)] != 0) else { continue };
        if pivot != next {
            (0..size).for_each(|j| matrix.entries_mut().swap(pivot * size + j, next * size + j));
            (0..size).for_each(|i| matrix.row_mut(i).swap(pivot, next));
        }
        let inverse = field.inv(matrix[(next, next - 1)]);
        let (above, below) = matrix.entries_mut().split_at_mut((next + 1) * size);
        for (factor, row) in factors[next + 1..].iter_mut().zip(below.chunks_exact_mut(size)) {
            *factor = field.mul(row[next - 1], inverse);
            field.axpy(&mut row[next - 1..], field.neg(*factor), &above[next * size + next - 1..]);
        }
        for row in matrix.entries_mut().chunks_exact_mut(size) {
            row[next] = field.add(row[next], field.dot(&row[next + 1..], &factors[next + 1..]));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;

    #[test]
    fn a_characteristic_polynomial_takes_the_values_of_the_determinant() {
        let (field, random) = (Field::new(11).unwrap(), &mut Random::new(4));
        for size in (0..200).map(|round| 1 + round % 9) {
            let matrix =
                Matrix::from_fn(size, size, |_, _| field.random(random) * random.below(2)).unwrap();
            let found = Poly::characteristic(&field, matrix.try_clone().unwrap()).unwrap();
            for x in 0..11 {
                let shifted = Matrix::from_fn(size, size, |i, j| {
                    field.sub(x * u64::from(i == j), matrix[(i, j)])
                });
                assert_eq!(shifted.unwrap().determinant(&field), Ok(found.evaluate(&field, x)));
            }
        }
    }
}
