//! Determinants. The forward map and verification take very many small ones.

use super::Matrix;
use super::panel::{Goal, Panel};
use crate::field::{Field, Kernels};
use crate::memory::{Buffer, Fallible};

impl Matrix {
    /// The determinant of a square matrix.
    pub fn determinant(mut self, field: &Field) -> Fallible<u64> {
        let size = self.height();
        assert_eq!(size, self.width());
        // Up to these sizes, one panel measures faster than the echelon form.
        let small = match field.kernels() {
            Kernels::Short | Kernels::Narrow => 32,
            Kernels::Wide | Kernels::Scalar => 20,
        };
        if size > small {
            return self.determinant_by_echelon(field);
        }
        let (rows, goal) = (self.entries_mut(), Goal::Minor);
        let reduced = Panel { field, rows, stride: size, count: size, width: size, goal }
            .eliminate(&mut Buffer::new())?;
        let pivots = &reduced.pivots;
        if pivots.len() < size {
            return Ok(0);
        }
        let inversions = (0..size).map(|i| pivots[..i].iter().filter(|&&j| j > pivots[i]).count());
        let is_even = pivots.is_sorted() || inversions.sum::<usize>() % 2 == 0;
        Ok(if is_even { reduced.minor } else { field.neg(reduced.minor) })
    }
}
