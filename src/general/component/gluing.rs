//! From the sections of H on the normalization to those on the ramification curve R.
//!
//! Where K + N is a multiple of H, one form g has the divisor c − N, and the forms of the next
//! degree, divided by g, are functions. One on R takes a single value on all branches of a singular
//! point, and has no term below the multiplicity of a branch. Which branches meet is not known, so
//! each such condition is tried both ways. If one section too many remains, the last condition
//! comes from residues: those of a product of two functions on R add up to zero at each point.

use super::extension::{Series, coefficient};
use super::{Forms, Jets};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::Field;
use crate::general::spaces::{is_zero, random_member, zeros};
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
    poles: Buffer<Pole<'a>>,
    /// The values of each condition on the sections.
    conditions: Buffer<Matrix>,
    /// Combinations of the sections, with the index of the next condition.
    pending: Buffer<(Matrix, usize)>,
}

/// A place at which N is positive.
struct Pole<'a> {
    jets: &'a Jets,
    /// The first N terms there of each section divided by g, power after power.
    terms: Matrix,
}

impl<'a> Gluings<'a> {
    /// For the `sections` of order c − N, of which `size` are wanted, the form g and N.
    pub fn new(
        forms: &'a Forms,
        (sections, size): (&'a Matrix, usize),
        unit: &[u64],
        conductor: &[usize],
    ) -> Fallible<Self> {
        let mut poles = Buffer::new();
        for (jets, &order) in forms.layout.jets.iter().zip(conductor) {
            if order > 0 && sections.height() > size {
                poles.extend(Pole::new(jets, order, sections, unit)?)?;
            }
        }
        let mut conditions = Buffer::new();
        for point in poles.chunk_by(Pole::shares_point) {
            add_conditions(forms.layout.field(), point, &mut conditions)?;
        }
        let pending = Buffer::collect([(Matrix::identity(sections.height())?, 0)])?;
        Ok(Self { forms, sections, size, poles, conditions, pending })
    }

    /// The samples of the next subspace. Those with more conditions come first.
    pub fn next(&mut self, control: &mut Control<'_>) -> Result<Option<Matrix>> {
        let field = self.forms.layout.field();
        while let Some((weights, next)) = self.pending.pop() {
            if weights.height() < self.size {
                continue;
            }
            control.add_steps(Stage::Search, 1)?;
            if control.work().is_exhausted() {
                continue;
            }
            if let Some(condition) =
                self.conditions.get(next).filter(|_| weights.height() > self.size)
            {
                let values = weights.mul(field, condition)?;
                let glued = (!is_zero(&values)).then(|| zeros(field, &weights, &values, control));
                self.pending.push((weights, next + 1))?;
                self.pending.extend(glued.transpose()?.map(|glued| (glued, next + 1)))?;
                continue;
            }
            if weights.height() == self.size + 1 {
                for point in self.poles.chunk_by(Pole::shares_point) {
                    let form = residue_form(field, point, &weights, control)?;
                    for hyperplane in isotropic_hyperplanes(field, &form, control)? {
                        self.pending.push((hyperplane.mul(field, &weights)?, next))?;
                    }
                }
            }
            return Ok(Some(weights.mul(field, &self.forms.samples(self.sections)?)?));
        }
        Ok(None)
    }
}

impl<'a> Pole<'a> {
    /// `None` if g vanishes too far.
    fn new(
        jets: &'a Jets,
        order: usize,
        sections: &Matrix,
        unit: &[u64],
    ) -> Fallible<Option<Self>> {
        let (extension, degree, top) =
            (&jets.place.extension, jets.place.degree(), jets.place.conductor());
        let columns = Buffer::collect(jets.columns(top - order..top))?;
        let unit: Series = Matrix::from_fn(degree, order, |i, k| unit[columns[k * degree + i]])?;
        let (mut multiples, basis) = (Matrix::empty(columns.len()), Matrix::identity(degree)?);
        for k in 0..columns.len() {
            let term =
                extension.monomial(&Poly::from_slice(basis.row(k % degree))?, k / degree, order)?;
            multiples.push_row(extension.product(&term, &unit, order)?.transpose()?.entries())?;
        }
        let Some(division) = multiples.inverse(&extension.field)? else { return Ok(None) };
        Ok(Some(Self {
            jets,
            terms: sections.columns(&columns)?.mul(&extension.field, &division)?,
        }))
    }

    fn shares_point(&self, other: &Self) -> bool {
        self.jets.point == other.jets.point
    }

    /// The coefficients of a power of τ.
    fn term(&self, power: usize) -> Fallible<Matrix> {
        let degree = self.jets.place.degree();
        Matrix::from_rows(degree, self.terms.rows().map(|row| &row[power * degree..]))
    }

    /// The values in the field of the point, in a basis that all its places share, and beyond it.
    fn values(&self) -> Fallible<[Matrix; 2]> {
        let (place, inside) = (&self.jets.place, self.jets.point.1);
        let (field, one) = (&place.extension.field, Poly::from_slice(&[1])?);
        let mut basis =
            place.extension.geometric(&one, &coefficient(&place.x, 0)?, inside)?.transpose()?;
        let (others, units) =
            (basis.try_clone()?.echelon(field)?.free_columns()?, Matrix::identity(place.degree())?);
        basis.extend(others.iter().map(|&k| units.row(k)))?;
        let values = self.term(0)?.mul(field, &basis.inverse(field)?.unwrap_or(units))?;
        let beyond = values.rows().map(|row| &row[inside..]);
        Ok([
            Matrix::from_rows(inside, values.rows())?,
            Matrix::from_rows(place.degree() - inside, beyond)?,
        ])
    }
}

/// The linear conditions that can hold at one point.
fn add_conditions(
    field: &Field,
    point: &[Pole<'_>],
    conditions: &mut Buffer<Matrix>,
) -> Fallible<()> {
    let mut earlier: Buffer<Matrix> = Buffer::new();
    for pole in point {
        let [value, beyond] = pole.values()?;
        conditions.push(beyond)?;
        for other in &earlier {
            let mut difference = value.try_clone()?;
            field.axpy(difference.entries_mut(), field.neg(1), other.entries());
            conditions.push(difference)?;
        }
        earlier.push(value)?;
        for power in 1..MOST_MULTIPLICITY.min(pole.terms.width() / pole.jets.place.degree()) {
            conditions.push(pole.term(power)?)?;
        }
    }
    Ok(())
}

/// The sum of the residues at a point of the products of some combinations of the sections. That
/// sum is known as a functional that vanishes on the terms of every section.
fn residue_form(
    field: &Field,
    point: &[Pole<'_>],
    weights: &Matrix,
    control: &mut Control<'_>,
) -> Result<Matrix> {
    let mut columns = Matrix::empty(weights.width());
    for pole in point {
        columns.extend(pole.terms.transpose()?.rows())?;
    }
    let functional = random_member(field, &columns.relations(field)?, control)?;
    let (mut form, mut rest) =
        (Matrix::zero(weights.height(), weights.height())?, functional.row(0));
    for Pole { jets, terms } in point {
        let (extension, degree, own) =
            (&jets.place.extension, jets.place.degree(), &rest[..terms.width()]);
        let powers =
            extension.geometric(&Poly::from_slice(&[1])?, &extension.generator()?, 2 * degree)?;
        let powers = powers.transpose()?;
        let pairing = Matrix::from_fn(own.len(), own.len(), |a, b| {
            let of_order = own.get((a / degree + b / degree) * degree..).unwrap_or_default();
            field.dot(of_order, powers.row(a % degree + b % degree))
        })?;
        let terms = weights.mul(field, terms)?;
        let share = terms.mul(field, &pairing)?.mul(field, &terms.transpose()?)?;
        field.axpy(form.entries_mut(), 1, share.entries());
        rest = &rest[own.len()..];
    }
    Ok(form)
}

/// The hyperplanes on which a symmetric form of rank 1 or 2 vanishes.
fn isotropic_hyperplanes(
    field: &Field,
    form: &Matrix,
    control: &mut Control<'_>,
) -> Result<Buffer<Matrix>> {
    let (radical, mut hyperplanes) = (form.relations(field)?, Buffer::new());
    match form.height() - radical.height() {
        1 => hyperplanes.push(radical)?,
        2 => {
            let line = Matrix::from_fn(2, form.height(), |_, _| field.random(control.random()))?;
            let on_line = line.mul(field, form)?.mul(field, &line.transpose()?)?;
            let mixed = field.add(on_line[(0, 1)], on_line[(1, 0)]);
            for root in
                Poly::from_slice(&[on_line[(0, 0)], mixed, on_line[(1, 1)]])?.roots(field)?
            {
                let mut hyperplane = radical.try_clone()?;
                hyperplane.push_row(&line.combine_rows(field, &[1, root])?)?;
                hyperplanes.push(hyperplane)?;
            }
        }
        _ => {}
    }
    Ok(hyperplanes)
}
