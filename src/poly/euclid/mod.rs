//! Greatest common divisors and modular inverses, by Euclid's algorithm and by half-gcd.

mod linear_steps;

use super::{Poly, product};
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::{Field, Kernels};
use crate::memory::{Buffer, Fallible};
use linear_steps::LinearSteps;

/// Two consecutive remainders, or their cofactors.
type Pair = [Poly; 2];

impl Poly {
    /// The monic greatest common divisor, and zero if both are zero.
    pub fn gcd(&self, field: &Field, other: &Self) -> Fallible<Self> {
        unobserved(|counter| self.gcd_with(field, other, counter))
    }

    pub(crate) fn gcd_with(
        &self,
        field: &Field,
        other: &Self,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let mut pair = [self.try_clone()?, other.try_clone()?];
        descend(field, &mut pair, 0, &mut [], counter)?;
        let [gcd, _] = pair;
        Ok(gcd.monic(field))
    }

    /// The inverse modulo a nonzero polynomial, unless they have a common factor.
    pub fn inverse_modulo(&self, field: &Field, modulus: &Self) -> Fallible<Option<Self>> {
        unobserved(|counter| self.inverse_modulo_with(field, modulus, counter))
    }

    pub(crate) fn inverse_modulo_with(
        &self,
        field: &Field,
        modulus: &Self,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Self>> {
        let mut pair = [modulus.try_clone()?, self.try_clone()?];
        pair[1].reduce_with(field, modulus, counter)?;
        let mut cofactors = [[Self::zero(), Self::from_slice(&[1])?]];
        descend(field, &mut pair, 0, &mut cofactors, counter)?;
        let [[inverse, _]] = cofactors;
        Ok((pair[0].len() == 1).then(|| inverse.scaled(field, field.inv(pair[0].lead()))))
    }
}

/// Runs Euclid's algorithm until the second remainder has at most `target` coefficients, and
/// applies the same steps to `cofactors`. Each level of recursion halves the degree.
fn descend(
    field: &Field,
    pair: &mut Pair,
    target: usize,
    cofactors: &mut [Pair],
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    // Below this degree, plain steps measure faster.
    let threshold = match field.kernels() {
        Kernels::Short => 3000,
        Kernels::Narrow => 1000,
        Kernels::Wide => 600,
        Kernels::Scalar => 400,
    };
    while pair[1].len() > target {
        let degree = pair[0].degree();
        let drop = degree.saturating_sub(target);
        let is_long =
            degree.max(pair[1].degree()) >= threshold && (drop >= 32 || pair[1].len() > degree);
        if is_long && pair[1].len() <= degree {
            // The quotients that lower the degree by k depend only on the top 2k + 1 coefficients.
            let k = if 2 * degree >= 5 * drop { drop } else { (drop / 2).min(degree / 3) };
            leap(field, pair, k, cofactors, counter)?;
        }
        // After a leap, one step makes sure of progress.
        let goal = if is_long { pair[1].degree().max(target) } else { target };
        step_down(field, pair, goal, cofactors, counter)?;
    }
    Ok(())
}

fn leap(
    field: &Field,
    pair: &mut Pair,
    k: usize,
    cofactors: &mut [Pair],
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    let cut = pair[0].degree() - 2 * k;
    if pair[1].len() <= cut + k {
        return Ok(());
    }
    let top = |poly: &Poly| Poly::from_slice(&poly.coefficients()[cut..]);
    let mut tops = [top(&pair[0])?, top(&pair[1])?];
    let one = || Poly::from_slice(&[1]);
    let mut columns = [[one()?, Poly::zero()], [Poly::zero(), one()?]];
    descend(field, &mut tops, k, &mut columns, counter)?;
    pair.iter_mut().try_for_each(|poly| poly.edit(cut, |_| ()))?;
    apply(field, &columns, core::slice::from_mut(pair), counter)?;
    for (poly, top) in pair.iter_mut().zip(&tops) {
        poly.add_multiple(field, 1, cut, top)?;
    }
    apply(field, &columns, cofactors, counter)
}

/// Multiplies each pair by the matrix with these columns.
fn apply(
    field: &Field,
    columns: &[Pair; 2],
    pairs: &mut [Pair],
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    let longest = |pairs: &[Pair]| pairs.iter().flatten().map(Poly::len).max().unwrap_or(0);
    let (matrix_len, pair_len, count) = (longest(columns), longest(pairs), pairs.len() as u64);
    let len = matrix_len + pair_len - 1;
    let size = len.next_power_of_two();
    let terms = 4 * count * matrix_len as u64 * pair_len as u64;
    let Some(transform) = product::transform_if_faster(field, size, 5 + 5 * count, terms)? else {
        for pair in pairs {
            let entry = |i: usize| {
                let mut sum = columns[0][i].mul(field, &pair[0])?;
                sum.add_multiple(field, 1, 0, &columns[1][i].mul(field, &pair[1])?).map(|()| sum)
            };
            *pair = [entry(0)?, entry(1)?];
            counter.add(4 * product::WORK * len)?;
        }
        return Ok(());
    };
    let work = product::WORK / 2 * size;
    let forward = |[a, b]: &Pair, counter: &WorkCounter<'_>| -> Interruptible<_> {
        let spectrum = |poly: &Poly| {
            counter.add(work).and_then(|()| Ok(transform.forward(poly.coefficients(), size)?))
        };
        Ok([spectrum(a)?, spectrum(b)?])
    };
    let columns = [forward(&columns[0], counter)?, forward(&columns[1], counter)?];
    for pair in pairs {
        let spectra = forward(pair, counter)?;
        for (i, poly) in pair.iter_mut().enumerate() {
            counter.add(work)?;
            let mut sum = transform.zero(size)?;
            transform.add_product(&mut sum, &columns[0][i], &spectra[0]);
            transform.add_product(&mut sum, &columns[1][i], &spectra[1]);
            let mut coefficients = Buffer::filled(len, 0)?;
            transform.backward(sum, 0, &mut coefficients)?;
            *poly = Poly::new(coefficients);
        }
    }
    Ok(())
}

/// As `descend`, one quotient at a time.
fn step_down(
    field: &Field,
    pair: &mut Pair,
    target: usize,
    cofactors: &mut [Pair],
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    while pair[1].len() > target {
        let n = pair[1].degree();
        if pair[0].len() == n + 2 && n > 0 {
            let work = 8 * n;
            let most = (n + 1 - target.max(1)).min(1 + WorkCounter::PERIOD / work);
            counter.add(most * work)?;
            field.run(LinearSteps { field, pair, cofactors, most })?;
        } else {
            let [a, b] = pair;
            let quotient = a.reduce_with(field, b, counter)?;
            pair.swap(0, 1);
            for [a, b] in &mut *cofactors {
                a.sub_product(field, &quotient, b)?;
                core::mem::swap(a, b);
            }
        }
    }
    Ok(())
}
