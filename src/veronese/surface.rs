//! A Veronese surface in unknown coordinates.

use super::quadrics::pair_index;
use super::tangent_plane::tangent_to_plane;
use super::{OsculatingSpaces, Quadrics, in_linear_syzygies, not_veronese};
use crate::control::{Control, Interruptible, WorkCounter};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::Fallible;
use crate::poly::form::monomial_count;

/// The image of the plane under an unknown basis of the forms of degree d >= 2.
///
/// Only the number of its quadrics is checked at first. [`Self::parametrize`] proves the rest.
#[derive(Debug)]
pub struct Surface {
    quadrics: Quadrics,
    degree: usize,
    /// Row i holds x_i x_0, x_i x_1, and so on, each modulo the quadrics.
    table: Matrix,
}

impl Surface {
    /// The surface with these equations.
    pub fn new(quadrics: Quadrics) -> Result<Self> {
        Self::new_with(quadrics, &WorkCounter::unobserved())
    }

    fn new_with(quadrics: Quadrics, counter: &WorkCounter<'_>) -> Result<Self> {
        let (variables, residues) = (quadrics.variables, quadrics.residues.rank());
        let degree = (2 * variables).isqrt().saturating_sub(1);
        if degree < 2 || monomial_count(degree) != variables {
            return Err(not_veronese("the number of variables is not (d+1)(d+2)/2"));
        }
        if residues != monomial_count(2 * degree) {
            return Err(not_veronese("their number is wrong"));
        }
        Ok(Self::with_table(quadrics, degree, counter)?)
    }

    /// Any surface that is cut out by quadrics, with osculating spaces up to the order `degree`.
    pub(crate) fn of_any_kind(quadrics: Quadrics, degree: usize) -> Result<Self> {
        Ok(Self::with_table(quadrics, degree, &WorkCounter::unobserved())?)
    }

    fn with_table(
        quadrics: Quadrics,
        degree: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let (variables, residues) = (quadrics.variables, quadrics.residues.rank());
        let by_monomial = quadrics.residues.basis().transpose_with(counter)?;
        let mut table = Matrix::zero_with(variables, variables * residues, counter)?;
        for (k, product) in table.entries_mut().chunks_mut(residues).enumerate() {
            let (i, j) = (k / variables, k % variables);
            product.copy_from_slice(by_monomial.row(pair_index(variables, i.min(j), i.max(j))));
            counter.add(residues)?;
        }
        Ok(Self { quadrics, degree, table })
    }

    /// The one surface through a lifted ramification curve, from the quadrics through the curve.
    ///
    /// For d >= 4 they are the same quadrics. For d = 3 the curve lies on one more, which is the
    /// only one in no linear syzygy.
    pub fn through_curve(quadrics: Quadrics) -> Result<Self> {
        if quadrics.variables != monomial_count(3) {
            return Self::new(quadrics);
        }
        if quadrics.dimension() != 28 {
            return Err(not_veronese("the curve does not lie on exactly 28 quadrics"));
        }
        Self::new(in_linear_syzygies(&quadrics, 27)?)
    }

    /// As [`Self::through_curve`], and quicker, given two points of the curve and its direction
    /// at the first.
    pub(crate) fn through_curve_at(
        quadrics: Quadrics,
        points: [&[u64]; 2],
        direction: &[u64],
        counter: &WorkCounter<'_>,
    ) -> Result<Self> {
        if quadrics.variables != monomial_count(3) {
            return Self::new_with(quadrics, counter);
        }
        if quadrics.dimension() == 28
            && let Some(fewer) = tangent_to_plane(&quadrics, points, direction)?
        {
            return Self::new(fewer);
        }
        Self::through_curve(quadrics)
    }

    /// The degree d of the forms.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The equations.
    pub fn quadrics(&self) -> &Quadrics {
        &self.quadrics
    }

    pub(super) fn field(&self) -> &Field {
        &self.quadrics.field
    }

    /// The matrix that takes a linear form to its product with `form`, modulo the quadrics.
    pub(super) fn multiplication(&self, form: &[u64]) -> Fallible<Matrix> {
        let mut matrix = Matrix::zero(form.len(), self.quadrics.residues.rank())?;
        self.field().accumulate(
            matrix.entries_mut(),
            form,
            self.table.entries(),
            self.table.width(),
        );
        Ok(matrix)
    }

    /// For each row of `forms`, the entries of its matrix of [`Self::multiplication`].
    pub(super) fn multiplications(
        &self,
        forms: &Matrix,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Matrix> {
        forms.mul_with(self.field(), &self.table, counter)
    }

    /// The osculating spaces at a point of the surface.
    pub fn osculating_spaces(
        &self,
        point: &[u64],
        control: &mut Control<'_>,
    ) -> Result<OsculatingSpaces> {
        OsculatingSpaces::find(&self.quadrics, point, self.degree, control)
    }
}
