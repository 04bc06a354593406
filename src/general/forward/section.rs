//! The points in which the branching curve of any map meets a line, with their multiplicities.
//!
//! Let the line be g = 0 in terms of the map's forms, with the coordinate y = a / b on it. The curve
//! g and the Jacobian J meet in a finite scheme. Where b is invertible, which leaves out the base
//! points, the characteristic polynomial of y on that scheme is the equation of its image.

use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::curve::chart::random_change;
use crate::error::{Result, error};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::map::PlanarMap;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::triple;
use crate::poly::{Form, Poly, Substitution};

/// A map and its Jacobian in random coordinates of the source.
pub(super) struct Fold<'a> {
    given: &'a PlanarMap,
    forms: [Form; 3],
    jacobian: Form,
}

impl<'a> Fold<'a> {
    pub fn new(given: &'a PlanarMap, control: &mut Control<'_>) -> Result<Self> {
        let field = given.field();
        let map = loop {
            let change = random_change(field, control);
            if Matrix::from_fn(3, 3, |i, j| change[i][j])?.determinant(field)? != 0 {
                break given.substitute(&change)?;
            }
        };
        let jacobian = map.ramification()?;
        if jacobian.is_zero() {
            return Err(error!(
                InvalidInput,
                "the Jacobian of the map is zero, so it has no branching curve"
            ));
        }
        Ok(Self { given, forms: triple(|i| map.forms()[i].try_clone())?, jacobian })
    }

    /// A monic divisor of the branching curve on the line x = `abscissa`, in y, where `change` takes
    /// (x, y, 1) to the image. It is all of it, unless the line ends on the curve or meets the image
    /// of a branch of J at a base point. `None` is for special coordinates.
    pub fn on_line(
        &mut self,
        change: &Substitution,
        abscissa: u64,
        stage: Stage,
        control: &mut Control<'_>,
    ) -> Result<Option<Poly>> {
        let field = self.given.field();
        let Some(back) = Matrix::from_fn(3, 3, |i, j| change[i][j])?.inverse(field)? else {
            return Ok(None);
        };
        let [mut line, above, below] = triple(|i| -> Fallible<_> {
            let mut sum = Form::zero(self.given.degree())?;
            self.forms
                .iter()
                .zip(back.row(i))
                .for_each(|(form, &c)| sum.add_multiple(field, c, form));
            Ok(sum)
        })?;
        line.add_multiple(field, field.neg(abscissa), &below);
        let counter = control.counter(stage);
        let found = match Scheme::new(field, &line, &self.jacobian, counter)? {
            Some(scheme) => {
                let (above, below) = (
                    scheme.multiplication(&above, counter)?,
                    scheme.multiplication(&below, counter)?,
                );
                values_of_ratio(field, &above, &below, counter)?
            }
            None => None,
        };
        if found.is_none() {
            // The fault may lie with the source, such as a base point at infinity.
            *self = Self::new(self.given, control)?;
        }
        Ok(found)
    }
}

/// The characteristic polynomial of `above / below`, which commute, where `below` is invertible.
fn values_of_ratio(
    field: &Field,
    above: &Matrix,
    below: &Matrix,
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<Poly>> {
    let mut part = below.try_clone()?.echelon_with(field, counter)?;
    loop {
        let image = part.basis().mul_with(field, below, counter)?;
        let smaller = image.try_clone()?.echelon_with(field, counter)?;
        if smaller.rank() < part.rank() {
            part = smaller;
            continue;
        }
        let (pivots, size) = (part.pivots(), part.rank());
        if size == 0 {
            return Ok(Poly::from_slice(&[1]).map(Some)?);
        }
        let other = part.basis().mul_with(field, &above.columns(pivots)?, counter)?;
        let entry =
            |i, j: usize| if j < size { image[(i, pivots[j])] } else { other[(i, j - size)] };
        let ratio = Matrix::from_fn(size, 2 * size, entry)?.solve_augmented_with(field, counter)?;
        return Ok(ratio.map(|ratio| Poly::characteristic(field, ratio)).transpose()?);
    }
}

/// The polynomials in s and t modulo g and J, which do not meet at infinity.
struct Scheme<'a> {
    ring: Ring<'a>,
    /// The multiples of J, over the monomials of the ring.
    ideal: crate::linalg::Echelon,
    /// The monomials outside the ideal, by their index.
    basis: Buffer<usize>,
}

impl<'a> Scheme<'a> {
    fn new(
        field: &'a Field,
        g: &Form,
        jacobian: &Form,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        let (d, e) = (g.degree(), jacobian.degree());
        // The basis of a complete intersection ends in this degree.
        let last = d + e - 2;
        let Some(ring) = Ring::new(field, g, last + d)? else { return Ok(None) };
        let low_enough = ring.monomials.iter().copied().filter(|[i, j]| i + j + e <= last + d);
        let ideal = ring
            .multiples(jacobian, &Buffer::collect(low_enough)?)?
            .echelon_with(field, counter)?;
        let basis = ideal.free_columns()?;
        let is_affine = basis.iter().all(|&k| ring.monomials[k][0] + ring.monomials[k][1] <= last);
        Ok((is_affine && basis.len() == d * e).then_some(Self { ring, ideal, basis }))
    }

    /// The matrix of a form of the degree of g.
    fn multiplication(&self, form: &Form, counter: &WorkCounter<'_>) -> Interruptible<Matrix> {
        let basis = Buffer::collect(self.basis.iter().map(|&k| self.ring.monomials[k]))?;
        let mut products = self.ring.multiples(form, &basis)?;
        self.ideal.reduce_with(self.ring.field, &mut products, counter)?;
        Ok(products.columns(&self.basis)?)
    }
}

/// The polynomials in s and t up to a degree, modulo one that is monic in t. An element is a matrix
/// with a row for each power of t.
struct Ring<'a> {
    field: &'a Field,
    /// t^d.
    top: Matrix,
    /// The exponents of s and t, by descending degree.
    monomials: Buffer<[usize; 2]>,
    width: usize,
}

impl<'a> Ring<'a> {
    fn new(field: &'a Field, g: &Form, bound: usize) -> Fallible<Option<Self>> {
        let d = g.degree();
        if g[[0, d, 0]] == 0 {
            return Ok(None);
        }
        let entry = |j, i| d.checked_sub(i + j).map_or(0, |k| g[[i, j, k]]);
        let mut top = Matrix::from_fn(d, d + 1, entry)?;
        field.scale(top.entries_mut(), field.neg(field.inv(g[[0, d, 0]])));
        let of_degree = |total: usize| (0..d.min(total + 1)).map(move |j| [total - j, j]);
        let monomials = Buffer::collect((0..=bound).rev().flat_map(of_degree))?;
        Ok(Some(Self { field, top, monomials, width: bound + 1 }))
    }

    fn times_t(&self, element: &Matrix) -> Fallible<Matrix> {
        let (d, width) = (self.top.height(), self.width);
        // Row i of `shifts` is s^i times the coefficient of t^(d − 1).
        let mut shifts = Matrix::zero(d + 1, width)?;
        (0..=d)
            .for_each(|i| shifts.row_mut(i)[i..].copy_from_slice(&element.row(d - 1)[..width - i]));
        let mut product = self.top.mul(self.field, &shifts)?;
        self.field.axpy(&mut product.entries_mut()[width..], 1, element.entries());
        Ok(product)
    }

    /// The products of a form with some monomials, as rows over all monomials.
    fn multiples(&self, form: &Form, factors: &[[usize; 2]]) -> Fallible<Matrix> {
        let (d, degree) = (self.top.height(), form.degree());
        let mut element = Matrix::zero(d, self.width)?;
        for j in (0..=degree).rev() {
            element = self.times_t(&element)?;
            for i in 0..=degree - j {
                element[(0, i)] = self.field.add(element[(0, i)], form[[i, j, degree - i - j]]);
            }
        }
        let mut by_power = Buffer::collect([element])?;
        (1..d).try_for_each(|j| by_power.push(self.times_t(&by_power[j - 1])?))?;
        Matrix::from_fn(factors.len(), self.monomials.len(), |row, column| {
            let ([shift, power], [i, j]) = (factors[row], self.monomials[column]);
            i.checked_sub(shift).map_or(0, |i| by_power[power][(j, i)])
        })
    }
}
