//! A basis for a lattice that is given by many generators.

use super::IntegerMatrix;
use crate::memory::Fallible;
use crate::rational::integer::{magnitude, nearest_quotient, update_each};
use dashu_int::IBig;

/// An upper triangular basis, to which generators are added one by one.
pub(in crate::rational) struct Hermite {
    /// The basis, with a zero row for each missing pivot, and then a row to work in.
    rows: IntegerMatrix,
}

impl Hermite {
    /// The lattice `modulus` * Z^`dimension`. The modulus may be 0.
    pub(in crate::rational) fn new(dimension: usize, modulus: &IBig) -> Fallible<Self> {
        let entry = |i, j| if i == j { modulus.clone() } else { IBig::ZERO };
        Ok(Self { rows: IntegerMatrix::from_fn(dimension + 1, dimension, entry)? })
    }

    /// The lattice that `modulus` * Z^n and the rows of `generators` span.
    pub(in crate::rational) fn of(generators: &IntegerMatrix, modulus: &IBig) -> Fallible<Self> {
        let mut lattice = Self::new(generators.columns(), modulus)?;
        lattice.add(generators)?;
        Ok(lattice)
    }

    /// Adds every row of `generators`.
    pub(in crate::rational) fn add(&mut self, generators: &IntegerMatrix) -> Fallible<()> {
        let n = self.rows.columns();
        for row in 0..generators.rows() {
            self.rows[n].iter_mut().zip(&generators[row]).for_each(|(n, new)| *n = new.clone());
            for k in 0..n {
                loop {
                    self.reduce(n, k)?;
                    if self.rows[n][k].is_zero() {
                        break;
                    }
                    self.rows.swap_rows(n, k);
                }
            }
            // Small entries above the pivots keep the next generator's from growing.
            (0..n).rev().try_for_each(|i| (i + 1..n).try_for_each(|k| self.reduce(i, k)))?;
        }
        Ok(())
    }

    fn reduce(&mut self, row: usize, pivot: usize) -> Fallible<()> {
        if !self.rows[pivot][pivot].is_zero() {
            let factor = nearest_quotient(&self.rows[row][pivot], &self.rows[pivot][pivot]);
            self.rows.subtract_row(row, &factor, pivot)?;
        }
        Ok(())
    }

    /// The intersection with the lattice of `basis`, whose `index` is coprime to this one's.
    pub(in crate::rational) fn intersection(
        &self,
        basis: &IntegerMatrix,
        index: &IBig,
    ) -> Fallible<Self> {
        let (n, own_index) = (basis.columns(), self.index());
        let multiples = IntegerMatrix::from_fn(2 * n, n, |i, j| match i.checked_sub(n) {
            None => &self.rows[i][j] * index,
            Some(i) => &basis[i][j] * &own_index,
        })?;
        Self::of(&multiples, &(own_index * index))
    }

    /// The index in Z^n, or 0 if the rank is lower.
    pub(in crate::rational) fn index(&self) -> IBig {
        magnitude(&(0..self.rows.columns()).map(|k| &self.rows[k][k]).product()).into()
    }

    pub(in crate::rational) fn basis(&self) -> Fallible<IntegerMatrix> {
        let n = self.rows.columns();
        IntegerMatrix::from_fn(n, n, |i, j| self.rows[i][j].clone())
    }

    /// A basis of a multiple of the dual lattice: of the vectors whose product with every
    /// generator is an integer.
    pub(in crate::rational) fn dual(&self) -> Fallible<IntegerMatrix> {
        self.basis()?.transpose()?.projective_inverse()
    }
}

impl IntegerMatrix {
    /// A basis of the integer vectors whose product with every row is a multiple of `modulus`.
    pub(in crate::rational) fn kernel_modulo(&self, modulus: &IBig) -> Fallible<Self> {
        let conditions = Hermite::of(self, modulus)?;
        let mut kernel = conditions.dual()?;
        // The dual is triangular too, and its corner should be the modulus over the pivot.
        let scale = modulus / (&conditions.rows[0][0] * &kernel[0][0]);
        update_each(&mut kernel.entries, |n| *n *= &scale)?;
        Ok(kernel)
    }
}
