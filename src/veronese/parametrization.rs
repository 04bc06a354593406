//! The isomorphism from the plane to a Veronese surface.
//!
//! Two points are (0 : 0 : 1) and (0 : 1 : 0) in suitable coordinates s, t, u. Their osculating
//! spaces meet in the paper's J, spanned by s^d, s^(d-1) t and s^(d-1) u. Multiplying by the
//! ratios t / s and u / s modulo the quadrics then yields every monomial of degree d.

use super::{OsculatingSpaces, Surface, not_veronese};
use crate::control::{Control, Stage};
use crate::error::{Error, Result, error};
use crate::field::MatrixView;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::Form;
use crate::poly::form::{monomial_count, monomial_index, monomials};

/// A Veronese map: for each coordinate of the surface, a form of degree d in s, t, u.
#[derive(Debug)]
pub struct Parametrization(Buffer<Form>);

impl Parametrization {
    /// The forms, a basis of those of degree d.
    pub fn forms(&self) -> &[Form] {
        &self.0
    }

    /// The first three forms: the composition with the projection to the plane.
    pub fn project(&self) -> crate::memory::Fallible<[Form; 3]> {
        crate::poly::form::triple(|i| self.0[i].try_clone())
    }
}

impl Surface {
    /// Parametrizes the surface from two distinct points on it. The result is checked: the
    /// quadrics are exactly those that vanish on its forms.
    pub fn parametrize(
        &self,
        points: [&[u64]; 2],
        control: &mut Control<'_>,
    ) -> Result<Parametrization> {
        let first = self.osculating_spaces(points[0], control)?;
        let second = self.osculating_spaces(points[1], control)?;
        if first.of_order(1) == second.of_order(1) {
            return Err(error!(InvalidInput, "the two points on the surface are the same"));
        }
        let plane = self.plane(&first, &second)?;
        control.report(Stage::Parametrization, 0, 0)?;
        let monomials = self.monomials(&plane)?;
        self.check(&monomials, control)?;
        let coordinates = monomials.inverse(self.field())?.ok_or_else(no_monomials)?;
        let form = |row| Form::new(self.degree(), Buffer::from_slice(row)?);
        Buffer::try_collect(coordinates.rows().map(form)).map(Parametrization)
    }

    /// The linear forms s^d, s^(d-1) t and s^(d-1) u.
    fn plane(&self, first: &OsculatingSpaces, second: &OsculatingSpaces) -> Result<Matrix> {
        let (field, d) = (self.field(), self.degree());
        let meet = |j, k, dimension| -> Result<Matrix> {
            let (a, b) = first.of_order(j).zip(second.of_order(k)).ok_or_else(no_monomials)?;
            Some(a.intersection(field, b)?)
                .filter(|meet| meet.height() == dimension)
                .ok_or_else(no_monomials)
        };
        let power = meet(d, d, 1)?.echelon(field)?;
        let mut plane = power.basis().try_clone()?;
        for mut pencil in [meet(d, d - 1, 2)?, meet(d - 1, d, 2)?] {
            power.reduce(field, &mut pencil)?;
            plane.extend(pencil.echelon(field)?.basis().rows())?;
        }
        Ok(plane)
    }

    /// The linear forms that are the monomials of degree d, in their order.
    fn monomials(&self, plane: &Matrix) -> Result<Matrix> {
        let (field, count) = (self.field(), plane.width());
        // Multiplication by s^d is injective, so some square part of its matrix undoes it.
        let by_power = self.multiplication(plane.row(0))?;
        let span = by_power.try_clone()?.echelon(field)?;
        if span.rank() != count {
            return Err(no_monomials());
        }
        let division = by_power.columns(span.pivots())?.inverse(field)?.ok_or_else(no_monomials)?;
        let ratio =
            |k| self.multiplication(plane.row(k))?.columns(span.pivots())?.mul(field, &division);
        let (by_t, by_u) = (ratio(1)?, ratio(2)?);
        let mut forms = Matrix::from_rows(count, [plane.row(0)])?;
        for [i, j, k] in monomials(self.degree()).skip(1) {
            let (ratio, before) =
                if k > 0 { (&by_u, [i + 1, j, k - 1]) } else { (&by_t, [i + 1, j - 1, k]) };
            forms.push_row(&ratio.combine_rows(field, forms.row(monomial_index(before)))?)?;
        }
        Ok(forms)
    }

    /// Products of these forms must depend only on the sum of their exponents.
    fn check(&self, forms: &Matrix, control: &mut Control<'_>) -> Result<()> {
        /// The forms whose multiplications are found in one matrix product.
        const GROUP: usize = 8;
        let (d, count) = (self.degree(), monomial_count(2 * self.degree()));
        let (mut known, mut is_known) =
            (Matrix::zero(count, count)?, Buffer::filled(count, false)?);
        control.report(Stage::Parametrization, d, d)?;
        let exponents = Buffer::collect(monomials(d))?;
        let (size, mut products) = (forms.height(), Matrix::zero(forms.height(), count)?);
        for first in (0..size).step_by(GROUP) {
            let group = Matrix::from_rows(size, (first..size).take(GROUP).map(|a| forms.row(a)))?;
            let group = self.multiplications(&group, control.counter(Stage::Parametrization))?;
            for (a, by_form) in (first..).zip(group.rows()) {
                control.counter(Stage::Parametrization).add(count * forms.entries().len())?;
                // The products with the later forms have their turn then.
                let out = &mut products.entries_mut()[..(a + 1) * count];
                out.fill(0);
                let right = MatrixView::rows(by_form, count);
                self.field().add_product((out, count), forms.view(), right, [a + 1, size, count]);
                for (b, product) in out.chunks_exact(count).enumerate() {
                    let index =
                        monomial_index([0, 1, 2].map(|v| exponents[a][v] + exponents[b][v]));
                    if !core::mem::replace(&mut is_known[index], true) {
                        known.row_mut(index).copy_from_slice(product);
                    } else if known.row(index) != product {
                        return Err(no_monomials());
                    }
                }
            }
        }
        Ok(())
    }
}

fn no_monomials() -> Error {
    not_veronese("no basis of its linear forms multiplies like monomials")
}
