//! The branching curve from its equations on n + 1 vertical lines, which is quicker than the
//! determinant for a large degree.
//!
//! With u = 1 and J monic in t, take the resultants by t
//!
//! r(s, a) = Res(J, a f_2 - f_0) and w(s, a) = d/dl Res(J, a f_2 - f_0 + l f_1) at l = 0.
//!
//! If r has degree n in s and dr/da is invertible modulo r, then the points of the ramification curve
//! above the line x = a are the roots of r, with their multiplicities, and y = w / (dr/da) there. So
//! F(a, y) is the characteristic polynomial of that quotient modulo r.

use super::PlanarMap;
use crate::control::{Control, Interruptible, Random, Stage, WorkCounter};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::triple;
use crate::poly::{Form, Modulus, Poly, product};

const STAGE: Stage = Stage::Branching;

/// A multiple of the equation. `None` if the field has too few lines, if the forms have a common zero,
/// or if the Jacobian has a repeated factor.
pub(super) fn branching_equation(
    map: &PlanarMap,
    control: &mut Control<'_>,
) -> Result<Option<Form>> {
    /// Coordinates are special with a probability of a few in p.
    const ATTEMPTS: usize = 3;
    let (field, d) = (map.field(), map.degree());
    if field.prime() <= (3 * d * (d - 1)) as u64 {
        return Ok(None);
    }
    // The result is the same in any coordinates, so they need nothing of the caller's seed.
    let random = &mut Random::new(0);
    for _ in 0..ATTEMPTS {
        let [source, target] =
            [(); 2].map(|()| [[0; 3]; 3].map(|row| row.map(|_| field.random(random))));
        let Some(forms) = in_coordinates(map, &source, &target)? else { continue };
        if let Some(equation) = in_general_position(&PlanarMap { field: *field, forms }, control)?
            && let Some(equation) = equation.substitute_with(field, &target, control.work())?
        {
            return Ok(Some(equation));
        }
    }
    Ok(None)
}

fn in_coordinates(
    map: &PlanarMap,
    source: &[[u64; 3]; 3],
    target: &[[u64; 3]; 3],
) -> Fallible<Option<[Form; 3]>> {
    let [a, b, c] = triple(|i| {
        let mut form = Form::zero(map.degree())?;
        (0..3).for_each(|j| form.add_multiple(&map.field, target[i][j], &map.forms[j]));
        form.substitute(&map.field, source)
    })?;
    Ok(a.zip(b).zip(c).map(|((a, b), c)| [a, b, c]))
}

fn in_general_position(map: &PlanarMap, control: &mut Control<'_>) -> Result<Option<Form>> {
    let (field, jacobian) = (map.field(), map.ramification()?);
    let (e, n) = (jacobian.degree(), jacobian.degree() * map.degree());
    if jacobian[[0, e, 0]] == 0 {
        return Ok(None);
    }
    let mut reciprocals = Buffer::collect(0..=n as u64)?;
    field.invert_each(&mut reciprocals)?;
    let above =
        &|s, counter: &WorkCounter<'_>| resultants(map, &jacobian, s, &reciprocals, counter);
    let Some(both) = interpolate(field, n, above, control)? else { return Ok(None) };
    // Row k of each is the coefficient of a^k.
    let both = both.transpose()?;
    let [r, w] =
        [0, e + 1].map(|first| Matrix::from_rows(n + 1, both.rows().skip(first).take(e + 1)));
    let (r, w) = (r?, w?);

    let on_line = &|a, counter: &WorkCounter<'_>| {
        let powers = Buffer::collect(field.powers(a).take(e + 1))?;
        let slopes = Buffer::collect((0..=e).map(|k| field.mul(k as u64, powers[k.max(1) - 1])))?;
        let at = |rows: &Matrix, weights: &[u64]| rows.combine_rows(field, weights).map(Poly::new);
        let fibre = at(&r, &powers)?;
        if fibre.degree() < n {
            return Ok(None);
        }
        let algebra = Algebra::new(field, &fibre, counter)?;
        let Some(inverse) = algebra.inverse(&at(&r, &slopes)?)? else { return Ok(None) };
        let y = algebra.mul(at(&w, &powers)?, &inverse)?;
        let [sums] = algebra.power_sums(&y, [&Poly::from_slice(&[1])?])?;
        Ok(Some(from_power_sums(field, &sums, &reciprocals)?))
    };
    let Some(equation) = interpolate(field, n, on_line, control)? else { return Ok(None) };
    Ok(Some(Form::from_fn(n, |[i, j, _]| equation[(i, j)])?))
}

/// The coefficients in a of r and then of w at one s, unless f_2 vanishes above it.
fn resultants(
    map: &PlanarMap,
    jacobian: &Form,
    s: u64,
    reciprocals: &[u64],
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<Buffer<u64>>> {
    let (field, e) = (map.field(), jacobian.degree());
    let powers = Buffer::collect(field.powers(s).take(e + 1))?;
    let in_t = |form: &Form| -> Fallible<_> {
        let mut sums = Buffer::filled(form.degree() + 1, 0)?;
        form.terms().for_each(|([i, j, _], &c)| sums[j] = field.mul_add(c, powers[i], sums[j]));
        Ok(Poly::new(sums))
    };
    let (fibre, [f0, f1, f2]) = (in_t(jacobian)?, triple(|k| in_t(&map.forms[k]))?);
    let algebra = Algebra::new(field, &fibre, counter)?;
    let Some(inverse) = algebra.inverse(&f2)? else { return Ok(None) };
    let (one, x, y) =
        (Poly::from_slice(&[1])?, algebra.mul(f0, &inverse)?, algebra.mul(f1, &inverse)?);
    let ([sums, mut weighted], [of_f2]) =
        (algebra.power_sums(&x, [&one, &y])?, algebra.power_sums(&f2, [&one])?);
    // Up to the norm of f_2, r is the product of the a - x, and w / r the sum of the y / (a - x).
    let mut r = from_power_sums(field, &sums, reciprocals)?;
    field.scale(&mut r, from_power_sums(field, &of_f2, reciprocals)?[0]);
    weighted.reverse();
    let w = product::window(field, &r, &weighted, e + 1..2 * e + 2)?;
    r.extend_from_slice(&w)?;
    Ok(Some(r))
}

/// The values of some polynomials at a point, unless it is special.
type Values<'a> = dyn Fn(u64, &WorkCounter<'_>) -> Interruptible<Option<Buffer<u64>>> + 'a;

/// Row k has the coefficients of x^k in polynomials up to a degree. `None` if too many points are special.
fn interpolate(
    field: &Field,
    degree: usize,
    values: &Values<'_>,
    control: &mut Control<'_>,
) -> Result<Option<Matrix>> {
    /// In general position, about one point in p is special.
    const MOST_SPECIAL: u64 = 16;
    let mut system = Matrix::empty(0);
    for x in 0..field.prime() {
        control.report(STAGE, system.height(), degree + 1)?;
        if let Some(values) = values(x, control.work())? {
            let row = Buffer::collect(field.powers(x).take(degree + 1).chain(values))?;
            if system.height() == 0 {
                system = Matrix::empty(row.len());
            }
            system.push_row(&row)?;
        }
        if system.height() > degree {
            return Ok(system.solve_augmented_with(field, control.work())?);
        } else if x >= system.height() as u64 + MOST_SPECIAL {
            break;
        }
    }
    Ok(None)
}

/// The monic polynomial whose roots have these power sums, from the 0th on, by Newton's identities.
fn from_power_sums(field: &Field, sums: &[u64], reciprocals: &[u64]) -> Fallible<Buffer<u64>> {
    let (degree, mut coefficients) = (sums.len() - 1, Buffer::filled(sums.len(), 1)?);
    for k in 1..=degree {
        let sum = field.dot(&sums[1..], &coefficients[degree - k + 1..]);
        coefficients[degree - k] = field.neg(field.mul(sum, reciprocals[k]));
    }
    Ok(coefficients)
}

/// The remainders modulo a polynomial of degree n.
struct Algebra<'a, 'c> {
    field: &'a Field,
    polynomial: &'a Poly,
    modulus: Modulus<'a>,
    counter: &'a WorkCounter<'c>,
}

impl<'a, 'c> Algebra<'a, 'c> {
    fn new(
        field: &'a Field,
        polynomial: &'a Poly,
        counter: &'a WorkCounter<'c>,
    ) -> Interruptible<Self> {
        Ok(Self {
            field,
            polynomial,
            modulus: Modulus::new_with(field, polynomial, counter)?,
            counter,
        })
    }

    fn inverse(&self, value: &Poly) -> Interruptible<Option<Poly>> {
        value.inverse_modulo_with(self.field, self.polynomial, self.counter)
    }

    /// The first factor may have the degree n.
    fn mul(&self, a: Poly, b: &Poly) -> Fallible<Poly> {
        self.modulus.mul(&a, b)
    }

    /// For each weight, the traces of weight * value^k for k from 0 to n, by baby steps and giant steps.
    fn power_sums<const N: usize>(
        &self,
        value: &Poly,
        weights: [&Poly; N],
    ) -> Interruptible<[Buffer<u64>; N]> {
        let Self { field, polynomial, ref modulus, counter } = *self;
        let n = polynomial.degree();
        // The traces of the powers of the variable are the expansion of P' / P at infinity.
        let backwards =
            |poly: &[u64]| Buffer::collect((0..n).rev().map(|k| *poly.get(k).unwrap_or(&0)));
        let top_down = Buffer::collect(polynomial.coefficients().iter().rev().copied())?;
        let inverse = product::inverse_series(field, &top_down, 2 * n - 1, counter)?;
        let derivative = backwards(polynomial.derivative(field)?.coefficients())?;
        let traces = product::window_with(field, &derivative, &inverse, 0..2 * n - 1, counter)?;

        let (by_value, mut babies) =
            (modulus.multiplier(value, counter)?, Matrix::from_rows(n, [&[1][..]])?);
        let steps = (2 * N * n).isqrt();
        for k in 0..steps {
            babies.push_row(&by_value.apply(babies.row(k), counter)?)?;
            counter.add(3 * product::WORK * n)?;
        }
        let giant = Poly::from_slice(babies.row(steps))?;
        let by_giant = modulus.multiplier(&giant, counter)?;
        let mut found = [const { Buffer::new() }; N];
        for (sums, weight) in found.iter_mut().zip(weights) {
            let mut power = Buffer::from_slice(weight.coefficients())?;
            while sums.len() <= n {
                if !sums.is_empty() {
                    power = by_giant.apply(&power, counter)?;
                }
                let form = product::window_with(
                    field,
                    &backwards(&power)?,
                    &traces,
                    n - 1..2 * n - 1,
                    counter,
                )?;
                sums.extend(babies.rows().take(steps).map(|baby| field.dot(baby, &form)))?;
            }
            sums.truncate(n + 1);
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::map::norm::Norm;

    #[test]
    fn the_lines_give_the_determinant() {
        let control = &mut Control::new(1);
        for field in Field::samples().filter(|field| field.prime() > 100) {
            for d in 2..5 {
                let mut map = PlanarMap::random(field, d, control.random()).unwrap();
                if d == 3 {
                    // The derivative vanishes at a point, where the ramification curve is singular.
                    for form in &mut map.forms[..2] {
                        form.coefficients_mut()[..3].fill(0);
                    }
                }
                let norm = Norm::new(&map, control.work()).unwrap().unwrap();
                let expected = norm.expand(STAGE, control).unwrap();
                let found = branching_equation(&map, control).unwrap().unwrap();
                assert!(found.ratio(&field, &expected).is_some(), "{map:?}");
                map.forms.iter_mut().for_each(|form| form.coefficients_mut()[0] = 0);
                assert_eq!(branching_equation(&map, control), Ok(None), "a base point");
            }
        }
    }
}
