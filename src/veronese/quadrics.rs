//! A linear system of quadrics.

use crate::control::{Interruptible, WorkCounter};
use crate::error::{Result, error};
use crate::field::Field;
use crate::linalg::{Echelon, Matrix};
use crate::memory::Fallible;

/// The monomials x_i x_j with i <= j, in the order of a quadric's coefficients.
pub fn pairs(variables: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..variables).flat_map(move |i| (i..variables).map(move |j| (i, j)))
}

/// The place of x_i x_j, with i <= j, in [`pairs`].
pub(super) fn pair_index(variables: usize, i: usize, j: usize) -> usize {
    i * variables - i * (i + 1) / 2 + j
}

/// A space of quadratic forms.
#[derive(Debug, PartialEq, Eq)]
pub struct Quadrics {
    pub(super) field: Field,
    pub(super) variables: usize,
    /// The functionals that vanish on the space, which are far fewer than the quadrics. Column k
    /// is monomial k modulo the space.
    pub(super) residues: Echelon,
}

impl Quadrics {
    /// The span of some quadrics, each a row of residues in the order of [`pairs`].
    pub fn spanned_by(field: Field, variables: usize, quadrics: Matrix) -> Result<Self> {
        if Some(2 * quadrics.width()) != variables.checked_mul(variables.saturating_add(1)) {
            let width = quadrics.width();
            return Err(error!(
                InvalidInput,
                "a quadric in {variables} variables does not have {width} coefficients"
            ));
        }
        Ok(Self::annihilated_by(
            field,
            variables,
            quadrics.kernel(&field)?,
            &WorkCounter::unobserved(),
        )?)
    }

    pub(crate) fn annihilated_by(
        field: Field,
        variables: usize,
        functionals: Matrix,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        Ok(Self { field, variables, residues: functionals.echelon_with(&field, counter)? })
    }

    /// The quadrics on which some functionals vanish. Each is a row of its values on [`Self::basis`].
    pub(super) fn where_zero(&self, conditions: &Matrix) -> Fallible<Self> {
        // A quadric's weights in the basis are its coefficients of the leading monomials.
        let (leading, mut residues) = (self.residues.free_columns()?, self.residues.try_clone()?);
        let mut functionals = Matrix::zero(conditions.height(), residues.basis().width())?;
        for (i, condition) in conditions.rows().enumerate() {
            leading.iter().zip(condition).for_each(|(&k, &value)| functionals[(i, k)] = value);
        }
        residues.extend(&self.field, &functionals)?;
        Ok(Self { residues, ..*self })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The dimension of the space.
    pub fn dimension(&self) -> usize {
        self.residues.basis().width() - self.residues.rank()
    }

    /// A basis, as rows in the order of [`pairs`]. The last nonzero coefficient of each is 1.
    pub fn basis(&self) -> Fallible<Matrix> {
        self.residues.kernel(&self.field)
    }
}
