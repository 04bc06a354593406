//! The branching curve as a determinant.
//!
//! If the forms f have no common zero, the polynomials in s, t, u are a free module over those
//! in f, with the monomials outside the ideal of f as a basis. The part with degrees in one class
//! modulo d has rank d^2. Multiplication by the Jacobian takes one such part to another, and its
//! determinant, the norm of the Jacobian, is the equation of the branching curve.

use super::PlanarMap;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::{Error, Result, error};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::{monomial_count, monomial_index, monomials};
use crate::poly::interpolation::form_from_values;
use crate::poly::{Form, Poly, bareiss};

/// The entries of the matrix have at most this degree in x and y, where z = 1.
const ENTRY_DEGREE: usize = 4;

/// A square matrix of polynomials whose determinant is a multiple of the branching curve.
pub(crate) struct Norm {
    field: Field,
    curve_degree: usize,
    size: usize,
    /// One flattened matrix for each monomial of `ENTRY_DEGREE`.
    parts: Matrix,
}

impl Norm {
    /// `None` if the forms have a common zero.
    pub fn new(map: &PlanarMap, counter: &WorkCounter<'_>) -> Interruptible<Option<Self>> {
        let (field, d) = (map.field(), map.degree());
        // The class whose basis has the lowest degrees, d - 2 and 2d - 2, keeps the system small.
        let (top, size) = (5 * d - 5, d * d);
        let unknowns = monomial_count(top);
        let mut system = Matrix::zero_with(unknowns, unknowns + size, counter)?;
        let mut places = Buffer::with_capacity(unknowns)?;
        let mut powers = Buffer::collect([Buffer::collect([Form::from_fn(0, |_| 1)?])?])?;
        for k in 1..=top / d {
            powers.push(next_powers(map, &powers[k - 1], k)?)?;
        }
        // The highest powers reach the first monomials, so this order keeps the pivots in theirs.
        let mut column = 0;
        for (k, powers) in powers.iter().enumerate().rev() {
            for monomial in basis(map, top - k * d, counter)? {
                for ([i, j, _], power) in monomials(k).zip(powers) {
                    if places.len() == unknowns {
                        return Ok(None);
                    }
                    write_column(&mut system, places.len(), power, monomial);
                    counter.add(4 * power.coefficients().len())?;
                    places.push(([i, j, ENTRY_DEGREE - i - j], column))?;
                }
                column += 1;
            }
        }
        let (low, high) = (basis(map, d - 2, counter)?, basis(map, 2 * d - 2, counter)?);
        if places.len() != unknowns || column != size || low.len() + high.len() != size {
            return Ok(None);
        }
        // The factor f_2 = z brings the lower images to the same degree, and is 1 in the end.
        let jacobian = map.ramification()?;
        let raised = jacobian.mul(field, &map.forms()[2])?;
        let images = low.iter().map(|m| (&raised, m)).chain(high.iter().map(|m| (&jacobian, m)));
        for (k, (form, &monomial)) in images.enumerate() {
            write_column(&mut system, unknowns + k, form, monomial);
        }
        let Some(solution) = system.solve_augmented_with(field, counter)? else { return Ok(None) };

        let mut parts = Matrix::zero(monomial_count(ENTRY_DEGREE), size * size)?;
        for (&(monomial, column), row) in places.iter().zip(solution.rows()) {
            parts.row_mut(monomial_index(monomial))[column * size..][..size].copy_from_slice(row);
        }
        Ok(Some(Self { field: *field, curve_degree: 3 * d * (d - 1), size, parts }))
    }

    /// The determinant at (x, y, 1).
    pub fn at(&self, x: u64, y: u64) -> Fallible<u64> {
        let field = &self.field;
        let value =
            |[i, j, _]: [usize; 3]| field.mul(field.pow(x, i as u64), field.pow(y, j as u64));
        let weights = Buffer::collect(monomials(ENTRY_DEGREE).map(value))?;
        let mut matrix = Matrix::zero(self.size, self.size)?;
        field.accumulate(matrix.entries_mut(), &weights, self.parts.entries(), self.parts.width());
        matrix.determinant(field)
    }

    /// The determinant as a form, which is zero if the map is inseparable.
    pub fn expand(&self, stage: Stage, control: &mut Control<'_>) -> Result<Form> {
        let n = self.curve_degree;
        if self.field.prime() <= n as u64 {
            return self.expand_in_small_field(stage, control);
        }
        let mut values = Form::zero(n)?;
        for (done, [x, y, z]) in monomials(n).enumerate() {
            match y {
                0 => control.report(stage, done, monomial_count(n))?,
                _ => control.counter(stage).add(self.size.pow(3) / 2)?,
            }
            values[[x, y, z]] = self.at(x as u64, y as u64)?;
        }
        Ok(form_from_values(&self.field, values, control.counter(stage))?)
    }

    /// With too few points to evaluate at, the entries become polynomials in x by y = x^(n + 1).
    fn expand_in_small_field(&self, stage: Stage, control: &mut Control<'_>) -> Result<Form> {
        let (field, n, size) = (&self.field, self.curve_degree, self.size);
        let matrix = Buffer::try_collect((0..size * size).map(|entry| -> Fallible<_> {
            let mut spread = Buffer::filled(ENTRY_DEGREE * (n + 1) + 1, 0)?;
            for ([i, j, _], part) in monomials(ENTRY_DEGREE).zip(self.parts.rows()) {
                spread[i + j * (n + 1)] = part[entry];
            }
            Ok(Poly::new(spread))
        }))?;
        let mut reported = None;
        let spread = bareiss::determinant(field, matrix, &mut |k, work| {
            if reported.replace(k) == Some(k) {
                Ok(control.counter(stage).add(work)?)
            } else {
                control.report(stage, k, size)
            }
        })?;
        Ok(Form::from_fn(n, |[i, j, _]| spread.coefficient(i + j * (n + 1)))?)
    }
}

/// Writes the coefficients of a form times a monomial into a column of zeros.
fn write_column(system: &mut Matrix, column: usize, form: &Form, [_, j, k]: [usize; 3]) {
    let mut coefficients = form.coefficients().iter();
    for degree in 0..=form.degree() {
        let first = monomial_index([0, degree + j, k]);
        for (row, &c) in (first..first + degree + 1).zip(&mut coefficients) {
            system[(row, column)] = c;
        }
    }
}

/// The refusal of forms with a common zero.
pub(super) fn base_point() -> Error {
    error!(
        InvalidInput,
        "the three forms have a common zero (a base point), so they are no planar map"
    )
}

/// Whether the forms have no common zero: by Macaulay, they then generate all of degree 3d - 2.
pub(crate) fn is_finite(map: &PlanarMap, counter: &WorkCounter<'_>) -> Interruptible<bool> {
    let degree = 3 * map.degree() - 2;
    let ideal = Form::multiples(map.forms(), degree)?.echelon_with(map.field(), counter)?;
    Ok(ideal.rank() == monomial_count(degree))
}

/// The products of k of the forms, in the order of monomials, from those of k - 1.
fn next_powers(map: &PlanarMap, powers: &[Form], k: usize) -> Fallible<Buffer<Form>> {
    Buffer::try_collect(monomials(k).map(|mut exponents| {
        let factor = exponents.iter().position(|&e| e > 0).unwrap_or(0);
        exponents[factor] -= 1;
        powers[monomial_index(exponents)].mul(map.field(), &map.forms()[factor])
    }))
}

/// Monomials that span the forms of a degree modulo the ideal of the map, if that is finite.
fn basis(
    map: &PlanarMap,
    degree: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<[usize; 3]>> {
    if degree > 3 * map.degree() - 3 {
        return Ok(Buffer::new());
    }
    let ideal = Form::multiples(map.forms(), degree)?.echelon_with(map.field(), counter)?;
    let free =
        monomials(degree).enumerate().filter(|(k, _)| ideal.pivots().binary_search(k).is_err());
    Ok(Buffer::collect(free.map(|(_, monomial)| monomial))?)
}
