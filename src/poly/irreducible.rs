//! The irreducible factors of a polynomial in one variable, by Cantor and Zassenhaus's method.

use super::{Modulus, Poly, product};
use crate::control::{Interruptible, Random, WorkCounter};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// The monic irreducible factors of a nonzero polynomial, each with its multiplicity. The prime
/// is odd.
pub(crate) fn irreducible_factors(
    field: &Field,
    poly: &Poly,
    random: &mut Random,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<(Poly, usize)>> {
    let mut factors = Buffer::new();
    for (part, multiplicity) in squarefree_parts(field, poly, counter)? {
        for factor in split(field, part, random, counter)? {
            factors.push((factor, multiplicity))?;
        }
    }
    Ok(factors)
}

/// For each multiplicity that occurs, the product of the monic factors that have it.
pub(crate) fn squarefree_parts(
    field: &Field,
    poly: &Poly,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<(Poly, usize)>> {
    let (mut parts, mut rest, mut unit) = (Buffer::new(), poly.try_clone()?.monic(field), 1);
    while rest.degree() > 0 {
        let repeated = rest.gcd_with(field, &rest.derivative(field)?, counter)?;
        let mut distinct = rest.quotient_with(field, &repeated, counter)?;
        let mut multiplicity = unit;
        rest = repeated;
        while distinct.degree() > 0 {
            let higher = distinct.gcd_with(field, &rest, counter)?;
            if higher.degree() < distinct.degree() {
                parts.push((distinct.quotient_with(field, &higher, counter)?, multiplicity))?;
            }
            rest = rest.quotient_with(field, &higher, counter)?;
            (distinct, multiplicity) = (higher, multiplicity + unit);
        }
        if rest.degree() > 0 {
            // What is left is a p-th power.
            let prime = field.prime() as usize;
            rest = Poly::new(Buffer::collect(rest.coefficients().iter().copied().step_by(prime))?);
            unit *= prime;
        }
    }
    Ok(parts)
}

/// The irreducible factors of a monic squarefree polynomial.
pub(crate) fn split(
    field: &Field,
    poly: Poly,
    random: &mut Random,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Poly>> {
    if poly.degree() < 2 {
        return Ok(Buffer::collect([poly])?);
    }
    let frobenius = Frobenius::new(field, &poly, counter)?;
    let x = Poly::from_slice(&[0, 1])?;
    let (mut factors, mut rest, mut power) = (Buffer::new(), poly, x.try_clone()?);
    let mut degree = 1;
    while rest.degree() >= 2 * degree {
        // The factors of x^(p^k) - x are those whose degree divides k.
        power = frobenius.apply(&power, counter)?;
        let mut fixed = power.try_clone()?;
        fixed.add_multiple(field, field.neg(1), 0, &x)?;
        let part = rest.gcd_with(field, &fixed, counter)?;
        if part.degree() > 0 {
            rest = rest.quotient_with(field, &part, counter)?;
            factors.extend(frobenius.split_evenly(part, degree, random, counter)?)?;
        }
        degree += 1;
    }
    if rest.degree() > 0 {
        factors.push(rest)?;
    }
    Ok(factors)
}

/// The p-th power modulo a polynomial, which is a linear map.
struct Frobenius<'a> {
    field: &'a Field,
    /// Row i is x^(pi).
    matrix: Matrix,
}

impl<'a> Frobenius<'a> {
    fn new(field: &'a Field, poly: &Poly, counter: &WorkCounter<'_>) -> Interruptible<Self> {
        let modulus = Modulus::new(field, poly)?;
        let (step, mut power) = (modulus.linear_power(0, field.prime())?, Poly::from_slice(&[1])?);
        let mut matrix = Matrix::empty(poly.degree());
        for _ in 0..poly.degree() {
            counter.add(product::WORK * poly.degree())?;
            matrix.push_row(power.coefficients())?;
            power = modulus.mul(&power, &step)?;
        }
        Ok(Self { field, matrix })
    }

    fn apply(&self, value: &Poly, counter: &WorkCounter<'_>) -> Interruptible<Poly> {
        counter.add(self.matrix.entries().len())?;
        Ok(self.matrix.combine_rows(self.field, value.coefficients()).map(Poly::new)?)
    }

    /// The factors of a divisor of the polynomial, which all have this degree.
    fn split_evenly(
        &self,
        divisor: Poly,
        degree: usize,
        random: &mut Random,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Buffer<Poly>> {
        let field = self.field;
        let (mut factors, mut pending) = (Buffer::new(), Buffer::collect([divisor])?);
        while let Some(part) = pending.pop() {
            if part.degree() <= degree {
                factors.extend((part.degree() == degree).then_some(part))?;
                continue;
            }
            // A trace lies in the prime field modulo each factor, and is a square for half of them.
            let mut conjugate =
                Poly::new(Buffer::collect((0..part.degree()).map(|_| field.random(random)))?);
            let mut trace = conjugate.try_clone()?;
            for _ in 1..degree {
                conjugate = self.apply(&conjugate, counter)?;
                trace.add_multiple(field, 1, 0, &conjugate)?;
            }
            trace.reduce(field, &part)?;
            let mut sign = power(&Modulus::new(field, &part)?, &trace, field.prime() / 2)?;
            counter.add(u64::BITS as usize * product::WORK * part.degree())?;
            sign.edit(sign.len().max(1), |sign| sign[0] = field.sub(sign[0], 1))?;
            let squares = part.gcd(field, &sign)?;
            pending.push(part.quotient(field, &squares)?)?;
            pending.push(squares)?;
        }
        Ok(factors)
    }
}

/// A remainder to a positive power.
fn power(modulus: &Modulus<'_>, base: &Poly, exponent: u64) -> Fallible<Poly> {
    let mut power = base.try_clone()?;
    for bit in (0..exponent.ilog2()).rev() {
        power = modulus.mul(&power, &power)?;
        if exponent >> bit & 1 == 1 {
            power = modulus.mul(&power, base)?;
        }
    }
    Ok(power)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::vec::Vec;

    #[test]
    fn the_factors_of_x_to_the_q_minus_x_are_all_irreducible_polynomials() {
        // Gauss's count: modulo 5 there are 5, 10 and 150 monic ones of the degrees 1, 2 and 4.
        let field = Field::new(5).unwrap();
        let mut coefficients = Buffer::filled(626, 0).unwrap();
        (coefficients[1], coefficients[625]) = (4, 1);
        let found = irreducible_factors(
            &field,
            &Poly::new(coefficients),
            &mut Random::new(1),
            &WorkCounter::unobserved(),
        );
        let degrees: Vec<_> =
            found.unwrap().iter().map(|(factor, power)| (factor.degree(), *power)).collect();
        let count = |degree| degrees.iter().filter(|&&each| each == (degree, 1)).count();
        assert_eq!(([1, 2, 4].map(count), degrees.len()), ([5, 10, 150], 165));
    }

    #[test]
    fn multiplicities_come_back_also_where_the_prime_divides_them() {
        let (field, random) = (Field::new(7).unwrap(), &mut Random::new(2));
        let planted = [([1, 0, 1], 7), ([1, 1, 0], 15), ([2, 1, 0], 1), ([2, 0, 1], 3)];
        let planted = planted.map(|(factor, power)| (Poly::from_slice(&factor).unwrap(), power));
        let powers =
            planted.iter().flat_map(|(factor, power)| core::iter::repeat_n(factor, *power));
        let product = powers
            .fold(Poly::from_slice(&[3]).unwrap(), |all, factor| all.mul(&field, factor).unwrap());
        let found =
            irreducible_factors(&field, &product, random, &WorkCounter::unobserved()).unwrap();
        assert!(
            found.len() == planted.len() && planted.iter().all(|factor| found.contains(factor))
        );
    }
}
