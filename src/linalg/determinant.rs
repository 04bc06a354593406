//! Determinants. The forward map and verification take very many small ones.

use super::Matrix;
use crate::field::{Field, Grid};
use crate::memory::Fallible;

/// Up to these sizes, a plain LU factorization measures faster than the echelon form.
const SMALL_WITH_VECTORS: usize = 24;
const SMALL: usize = 40;

impl Matrix {
    /// The determinant of a square matrix.
    pub fn determinant(self, field: &Field) -> Fallible<u64> {
        assert_eq!(self.height(), self.width());
        if self.height() > if field.is_vectorised() { SMALL_WITH_VECTORS } else { SMALL } {
            return self.determinant_by_echelon(field);
        }
        Ok(self.determinant_by_lu(field))
    }

    /// Vector kernels update the rest of the matrix at every pivot. Scalar ones delay that until
    /// a column is needed, which reduces each entry only once.
    fn determinant_by_lu(mut self, field: &Field) -> u64 {
        let (size, mut determinant, mut column) = (self.height(), 1, [0; SMALL]);
        let is_eager = field.is_vectorised();
        for j in 0..size {
            for (i, row) in self.rows().enumerate().skip(if is_eager { j } else { 0 }) {
                let owed = if is_eager { 0 } else { field.dot(&row[..i.min(j)], &column) };
                column[i] = field.add(row[j], owed);
            }
            let Some(pivot) = (j..size).find(|&i| column[i] != 0) else { return 0 };
            if pivot > j {
                (0..size).for_each(|k| self.entries_mut().swap(j * size + k, pivot * size + k));
                column.swap(j, pivot);
                determinant = field.neg(determinant);
            }
            determinant = field.mul(determinant, column[j]);
            if j + 1 == size {
                break;
            }
            let factor = field.neg(field.inv(column[j]));
            let multipliers = &mut column[j + 1..size];
            multipliers.iter_mut().for_each(|entry| *entry = field.mul(*entry, factor));
            if is_eager {
                // Spent columns fill the rows up to whole vectors.
                let width = multipliers.len().next_multiple_of(4).min(size);
                let (row, below) = self.entries_mut()[(j + 1) * size - width..].split_at_mut(size);
                let (left, right) = (Grid::rows(multipliers, 1), Grid::rows(row, 0));
                field.add_product((below, size), left, right, [multipliers.len(), 1, width]);
            } else {
                multipliers.iter().zip(j + 1..).for_each(|(&entry, i)| self[(i, j)] = entry);
            }
        }
        determinant
    }
}
