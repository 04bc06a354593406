//! From the sections of H on the normalization to those on the ramification curve R.
//!
//! Where K + N is a multiple of H, one form g has the divisor c − N, and the forms of the next
//! degree, divided by g, are functions. One on R takes a single value on all branches of a singular
//! point, and has no term below the multiplicity of a branch. Which branches meet is not known, so
//! each such condition is tried both ways.

use super::extension::{Series, coefficient};
use super::{Budget, Forms, Jets};
use crate::control::Control;
use crate::error::Result;
use crate::general::spaces::{is_zero, zeros};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::Poly;

/// Branches of R of a higher multiplicity are too rare to look for.
const MOST_MULTIPLICITY: usize = 3;

/// The subspaces of some forms that sets of the conditions cut out, down to a dimension.
pub(in crate::general) struct Gluings<'a> {
    forms: &'a Forms,
    sections: &'a Matrix,
    size: usize,
    /// The values of each condition on the sections.
    conditions: Buffer<Matrix>,
    /// Combinations of the sections, with the index of the next condition.
    pending: Buffer<(Matrix, usize)>,
}

impl<'a> Gluings<'a> {
    /// For the `sections` of order c − N, of which `size` are wanted, and the form g.
    pub fn new(
        forms: &'a Forms,
        (sections, size): (&'a Matrix, usize),
        unit: &[u64],
        poles: &[usize],
    ) -> Fallible<Self> {
        let (field, mut conditions) = (forms.layout.field(), Buffer::new());
        let mut values: Buffer<(usize, Matrix)> = Buffer::new();
        let places = forms.layout.jets.iter().zip(poles);
        for (jets, &pole) in places.filter(|(_, pole)| **pole > 0 && sections.height() > size) {
            let (degree, (point, point_degree)) = (jets.place.degree(), jets.point);
            let depth = pole.min(MOST_MULTIPLICITY);
            let Some(terms) = quotients(jets, sections, unit, pole, depth)? else { continue };
            let block = |range| terms.columns(&Buffer::collect(range)?);
            let value = block(0..point_degree)?;
            conditions.push(block(point_degree..degree)?)?;
            for (_, other) in values.iter().filter(|other| other.0 == point) {
                let mut difference = value.try_clone()?;
                field.axpy(difference.entries_mut(), field.neg(1), other.entries());
                conditions.push(difference)?;
            }
            values.push((point, value))?;
            for power in 1..depth {
                conditions.push(block(power * degree..(power + 1) * degree)?)?;
            }
        }
        let pending = Buffer::collect([(Matrix::identity(sections.height())?, 0)])?;
        Ok(Self { forms, sections, size, conditions, pending })
    }

    /// The samples of the next subspace. Those with more conditions come first.
    pub fn next(
        &mut self,
        budget: &mut Budget,
        control: &mut Control<'_>,
    ) -> Result<Option<Matrix>> {
        let field = self.forms.layout.field();
        while let Some((weights, next)) = self.pending.pop() {
            if weights.height() < self.size || !budget.spend(1, control)? {
                continue;
            }
            let Some(condition) =
                self.conditions.get(next).filter(|_| weights.height() > self.size)
            else {
                return Ok(Some(weights.mul(field, &self.forms.samples(self.sections)?)?));
            };
            let values = weights.mul(field, condition)?;
            let glued = (!is_zero(&values)).then(|| zeros(field, &weights, &values, control));
            self.pending.push((weights, next + 1))?;
            self.pending.extend(glued.transpose()?.map(|glued| (glued, next + 1)))?;
        }
        Ok(None)
    }
}

/// The first `depth` terms at a place of each section divided by g. The constant term is written
/// in a basis that starts with one of the field of the point, the same at all its places.
fn quotients(
    jets: &Jets,
    sections: &Matrix,
    unit: &[u64],
    pole: usize,
    depth: usize,
) -> Fallible<Option<Matrix>> {
    let (place, extension) = (&jets.place, &jets.place.extension);
    let (field, degree, first) = (&extension.field, place.degree(), place.conductor() - pole);
    let columns = Buffer::collect(jets.columns(first..first + depth))?;
    let unit: Series = Matrix::from_fn(degree, depth, |i, k| unit[columns[k * degree + i]])?;

    let (one, abscissa) = (Poly::from_slice(&[1])?, coefficient(&place.x, 0)?);
    let mut basis = extension.geometric(&one, &abscissa, jets.point.1)?.transpose()?;
    let others = basis.try_clone()?.echelon(field)?.free_columns()?;
    let units = Matrix::identity(degree)?;
    basis.extend(others.iter().map(|&k| units.row(k)))?;

    let mut multiples = Matrix::empty(columns.len());
    for power in 0..depth {
        for element in basis.rows() {
            let term = extension.monomial(&Poly::from_slice(element)?, power, depth)?;
            multiples.push_row(extension.product(&term, &unit, depth)?.transpose()?.entries())?;
        }
    }
    let division = multiples.inverse(field)?;
    division.map(|division| sections.columns(&columns)?.mul(field, &division)).transpose()
}
