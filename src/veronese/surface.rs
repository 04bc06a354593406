//! A Veronese surface in unknown coordinates, and its osculating spaces.

use super::quadrics::pair_index;
use super::{Quadrics, in_linear_syzygies, not_veronese};
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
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

/// The linear forms that vanish to the orders 1 to d at a point of a surface.
#[derive(Debug)]
pub struct OsculatingSpaces(Buffer<Matrix>);

impl OsculatingSpaces {
    /// A basis of the forms that vanish to at least this order, from 1 to d.
    pub fn of_order(&self, order: usize) -> Option<&Matrix> {
        self.0.get(order.checked_sub(1)?)
    }
}

impl Surface {
    /// The surface with these equations.
    pub fn new(quadrics: Quadrics) -> Result<Self> {
        let (variables, residues) = (quadrics.variables, quadrics.residues.rank());
        let degree = (2 * variables).isqrt().saturating_sub(1);
        if degree < 2 || monomial_count(degree) != variables {
            return Err(not_veronese("the number of variables is not (d+1)(d+2)/2"));
        }
        if residues != monomial_count(2 * degree) {
            return Err(not_veronese("their number is wrong"));
        }
        Self::of_any_kind(quadrics, degree)
    }

    /// Any surface that is cut out by quadrics, with osculating spaces up to the order `degree`.
    pub(crate) fn of_any_kind(quadrics: Quadrics, degree: usize) -> Result<Self> {
        let (variables, residues) = (quadrics.variables, quadrics.residues.rank());
        let by_monomial = quadrics.residues.basis().transpose()?;
        let mut table = Matrix::zero(variables, variables * residues)?;
        for (k, product) in table.entries_mut().chunks_mut(residues).enumerate() {
            let (i, j) = (k / variables, k % variables);
            product.copy_from_slice(by_monomial.row(pair_index(variables, i.min(j), i.max(j))));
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

    /// The osculating spaces at a point of the surface.
    ///
    /// With x a form that misses the point, L vanishes to order k + 1 exactly if L x is a sum of
    /// products of forms that vanish to the orders k and 1.
    pub fn osculating_spaces(
        &self,
        point: &[u64],
        control: &mut Control<'_>,
    ) -> Result<OsculatingSpaces> {
        let (field, width) = (self.field(), self.quadrics.residues.rank());
        let point = Buffer::collect(point.iter().map(|&c| field.reduce(c)))?;
        let mut missing = Buffer::filled(point.len(), 0)?;
        missing[self.check_point(&point)?] = 1;
        let missing = self.multiplication(&missing)?;
        let mut spaces = Buffer::with_capacity(self.degree)?;
        spaces.push(Matrix::from_rows(point.len(), [&point[..]])?.kernel(field)?)?;
        for order in 1..self.degree {
            control.report(Stage::Parametrization, order, self.degree)?;
            let (space, mut products) = (&spaces[order - 1], Matrix::empty(width).echelon(field)?);
            // A few factors nearly always fill the space, whose dimension is known.
            for factor in spaces[0].rows() {
                if products.rank() < width - monomial_count(order) {
                    control.beat(Stage::Parametrization, 4 * self.table.entries().len())?;
                    products.extend(field, &space.mul(field, &self.multiplication(factor)?)?)?;
                }
            }
            let mut remainders = space.mul(field, &missing)?;
            products.reduce(field, &mut remainders)?;
            let next = remainders.relations(field)?.mul(field, space)?;
            if next.height() != point.len() - monomial_count(order) {
                return Err(not_veronese("an osculating space has the wrong dimension"));
            }
            spaces.push(next)?;
        }
        Ok(OsculatingSpaces(spaces))
    }

    /// The index of a nonzero coordinate, if the point is on the surface.
    fn check_point(&self, point: &[u64]) -> Result<usize> {
        let (field, variables) = (self.field(), self.quadrics.variables);
        if point.len() != variables {
            return Err(error!(
                InvalidInput,
                "the point has {} coordinates, not {variables}",
                point.len()
            ));
        }
        let products = super::pairs(variables).map(|(i, j)| field.mul(point[i], point[j]));
        let products = Buffer::collect(products)?;
        let mut remainder = Matrix::from_rows(products.len(), [&products[..]])?;
        self.quadrics.residues.reduce(field, &mut remainder)?;
        let is_on_surface = remainder.entries().iter().all(|&c| c == 0);
        let nonzero = point.iter().position(|&c| c != 0).filter(|_| is_on_surface);
        nonzero.ok_or_else(|| error!(InvalidInput, "the point is not on the surface"))
    }
}
