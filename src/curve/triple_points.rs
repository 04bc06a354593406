//! An exact test for points of multiplicity three or more, which no choice of coordinates mends.
//!
//! It takes the gcd in y of F and its derivatives up to the second, over the polynomials in x
//! modulo a given one. A leading coefficient that is a zero divisor splits that modulus.

use super::chart::{Chart, y_derivative};
use crate::control::{Interruptible, WorkCounter};
use crate::field::Field;
use crate::memory::Buffer;
use crate::poly::{Modulus, Poly, product};

/// Whether the curve has such a point over a root of `suspects`.
pub(super) fn has_triple_point(
    chart: &Chart,
    suspects: Poly,
    counter: &WorkCounter<'_>,
) -> Interruptible<bool> {
    let field = &chart.field;
    let by_x = |rows: &[Poly]| Buffer::try_collect(rows.iter().map(|row| row.derivative(field)));
    let f = chart.rows()?;
    let (fx, fy) = (by_x(&f)?, y_derivative(field, &f)?);
    let (fxx, fxy, fyy) = (by_x(&fx)?, by_x(&fy)?, y_derivative(field, &fy)?);
    let equations = [f, fy, fyy, fx, fxy, fxx];

    let mut pending = Buffer::collect([suspects])?;
    while let Some(modulus) = pending.pop() {
        let mut factor = modulus.gcd_with(field, &modulus.derivative(field)?, counter)?;
        if factor.degree() == 0 || factor.degree() == modulus.degree() {
            match common_root(field, &equations, &modulus, counter)? {
                Outcome::Everywhere => return Ok(true),
                Outcome::Nowhere => continue,
                Outcome::Depends(zero_divisor) => {
                    factor = modulus.gcd_with(field, &zero_divisor, counter)?
                }
            }
        }
        let mut rest = modulus.quotient_with(field, &factor, counter)?;
        // Roots that both parts have need only one visit.
        rest = rest.quotient_with(field, &rest.gcd_with(field, &factor, counter)?, counter)?;
        pending.extend([factor, rest].into_iter().filter(|part| part.degree() > 0))?;
    }
    Ok(false)
}

/// Over which roots of the modulus the equations have a common root in y.
enum Outcome {
    Everywhere,
    Nowhere,
    Depends(Poly),
}

fn common_root(
    field: &Field,
    equations: &[Buffer<Poly>],
    modulus: &Poly,
    counter: &WorkCounter<'_>,
) -> Interruptible<Outcome> {
    let ring = Modulus::new_with(field, modulus, counter)?;
    let mut gcd = Buffer::<Poly>::new();
    for equation in equations {
        let mut next = Buffer::try_collect(equation.iter().map(|row| -> Interruptible<_> {
            let mut row = row.try_clone()?;
            row.reduce_with(field, modulus, counter).map(|_| row)
        }))?;
        while let Some(top) = next.iter().rposition(|row| !row.is_zero()) {
            next.truncate(top + 1);
            let Some(inverse) = next[top].inverse_modulo_with(field, modulus, counter)? else {
                return Ok(Outcome::Depends(next.remove(top)));
            };
            while gcd.len() > top {
                let quotient = ring.mul(&gcd.pop().unwrap_or_default(), &inverse)?;
                for (row, term) in gcd.iter_mut().rev().zip(next[..top].iter().rev()) {
                    counter.add(6 * product::WORK * modulus.len())?;
                    row.add_multiple(field, field.neg(1), 0, &ring.mul(&quotient, term)?)?;
                }
            }
            core::mem::swap(&mut gcd, &mut next);
        }
    }
    Ok(if gcd.len() == 1 { Outcome::Nowhere } else { Outcome::Everywhere })
}
