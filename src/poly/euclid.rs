//! Greatest common divisors and modular inverses, by Euclid's algorithm and by half-gcd.

use super::{Poly, product};
use crate::control::Pulse;
use crate::field::Field;
use crate::memory::Fallible;

/// Two consecutive remainders, or their cofactors.
type Pair = [Poly; 2];

impl Poly {
    /// The monic greatest common divisor, and zero if both are zero.
    pub fn gcd(&self, field: &Field, other: &Self) -> Fallible<Self> {
        self.gcd_with(field, other, &mut Pulse::none())
    }

    pub(crate) fn gcd_with(
        &self,
        field: &Field,
        other: &Self,
        pulse: &mut Pulse<'_>,
    ) -> Fallible<Self> {
        let mut pair = [self.try_clone()?, other.try_clone()?];
        descend(field, &mut pair, 0, &mut [], pulse)?;
        let [gcd, _] = pair;
        Ok(gcd.monic(field))
    }

    /// The inverse modulo a nonzero polynomial, unless they have a common factor.
    pub fn inverse_modulo(&self, field: &Field, modulus: &Self) -> Fallible<Option<Self>> {
        self.inverse_modulo_with(field, modulus, &mut Pulse::none())
    }

    pub(crate) fn inverse_modulo_with(
        &self,
        field: &Field,
        modulus: &Self,
        pulse: &mut Pulse<'_>,
    ) -> Fallible<Option<Self>> {
        let mut pair = [modulus.try_clone()?, self.try_clone()?];
        pair[1].reduce_with(field, modulus, pulse)?;
        let mut cofactors = [[Self::zero(), Self::from_slice(&[1])?]];
        descend(field, &mut pair, 0, &mut cofactors, pulse)?;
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
    pulse: &mut Pulse<'_>,
) -> Fallible<()> {
    // Below this degree, plain steps measure faster.
    let threshold = if field.is_vectorised() { 600 } else { 400 };
    while pair[1].len() > target {
        let degree = pair[0].degree();
        let drop = degree.saturating_sub(target);
        let is_long =
            degree.max(pair[1].degree()) >= threshold && (drop >= 32 || pair[1].len() > degree);
        if is_long && pair[1].len() <= degree {
            // The quotients that lower the degree by k depend only on the top 2k + 1 coefficients.
            let k = if 2 * degree >= 5 * drop { drop } else { (drop / 2).min(degree / 3) };
            leap(field, pair, k, cofactors, pulse)?;
        }
        // After a leap, one step makes sure of progress.
        let goal = if is_long { pair[1].degree().max(target) } else { target };
        step_down(field, pair, goal, cofactors, pulse)?;
    }
    Ok(())
}

fn leap(
    field: &Field,
    pair: &mut Pair,
    k: usize,
    cofactors: &mut [Pair],
    pulse: &mut Pulse<'_>,
) -> Fallible<()> {
    let cut = pair[0].degree() - 2 * k;
    if pair[1].len() <= cut + k {
        return Ok(());
    }
    let top = |poly: &Poly| Poly::from_slice(&poly.coefficients()[cut..]);
    let mut tops = [top(&pair[0])?, top(&pair[1])?];
    let one = || Poly::from_slice(&[1]);
    let mut columns = [[one()?, Poly::zero()], [Poly::zero(), one()?]];
    descend(field, &mut tops, k, &mut columns, pulse)?;
    pair.iter_mut().try_for_each(|poly| poly.edit(cut, |_| ()))?;
    apply(field, &columns, core::slice::from_mut(pair), pulse)?;
    for (poly, top) in pair.iter_mut().zip(&tops) {
        poly.add_multiple(field, 1, cut, top)?;
    }
    apply(field, &columns, cofactors, pulse)
}

/// Multiplies each pair by the matrix with these columns.
fn apply(
    field: &Field,
    columns: &[Pair; 2],
    pairs: &mut [Pair],
    pulse: &mut Pulse<'_>,
) -> Fallible<()> {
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
            pulse.beat(4 * product::WORK * len)?;
        }
        return Ok(());
    };
    let work = product::WORK / 2 * size;
    let forward = |[a, b]: &Pair, pulse: &mut Pulse<'_>| -> Fallible<_> {
        let mut spectrum = |poly: &Poly| {
            pulse.beat(work).and_then(|()| transform.forward(poly.coefficients(), size))
        };
        Ok([spectrum(a)?, spectrum(b)?])
    };
    let columns = [forward(&columns[0], pulse)?, forward(&columns[1], pulse)?];
    for pair in pairs {
        let spectra = forward(pair, pulse)?;
        for (i, poly) in pair.iter_mut().enumerate() {
            pulse.beat(work)?;
            let mut sum = transform.zero(size)?;
            transform.add_product(&mut sum, &columns[0][i], &spectra[0]);
            transform.add_product(&mut sum, &columns[1][i], &spectra[1]);
            let mut coefficients = crate::memory::Buffer::filled(len, 0)?;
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
    pulse: &mut Pulse<'_>,
) -> Fallible<()> {
    // Taking turns is quicker than swapping at every step.
    let mut is_swapped = false;
    while pair[usize::from(!is_swapped)].len() > target {
        let cofactors = cofactors.iter_mut().map(|pair| in_turn(pair, is_swapped));
        step(field, in_turn(pair, is_swapped), cofactors, pulse)?;
        is_swapped = !is_swapped;
    }
    if is_swapped {
        cofactors.iter_mut().chain([pair]).for_each(|pair| pair.swap(0, 1));
    }
    Ok(())
}

fn in_turn([a, b]: &mut Pair, is_swapped: bool) -> (&mut Poly, &Poly) {
    if is_swapped { (b, a) } else { (a, b) }
}

/// Reduces a by b, and does the same to the cofactors.
#[inline]
fn step<'a>(
    field: &Field,
    (a, b): (&mut Poly, &Poly),
    mut cofactors: impl Iterator<Item = (&'a mut Poly, &'a Poly)>,
    pulse: &mut Pulse<'_>,
) -> Fallible<()> {
    let n = b.degree();
    pulse.beat(8 * n)?;
    if a.len() == n + 2 && n > 0 {
        // Nearly every quotient is linear. Remainders matter only up to a factor, so the step
        // needs no inversion.
        let (lead, negated) = (b.lead(), field.neg(a.lead()));
        let low =
            field.sub(field.mul(a.lead(), b.coefficient(n - 1)), field.mul(lead, a.coefficient(n)));
        let weights = [field.mul(lead, lead), field.mul(negated, lead), low];
        combine(field, a, b, weights, n)?;
        for (a, b) in cofactors {
            combine(field, a, b, weights, a.len().max(b.len() + 1))?;
        }
    } else {
        let quotient = a.reduce_with(field, b, pulse)?;
        cofactors.try_for_each(|(a, b)| a.sub_product(field, &quotient, b))?;
    }
    Ok(())
}

/// `a = scale * a + (high * x + low) * b`, cut to `len` coefficients.
#[inline(always)]
fn combine(field: &Field, a: &mut Poly, b: &Poly, weights: [u64; 3], len: usize) -> Fallible<()> {
    let [scale, high, low] = weights;
    a.edit(len, |a| {
        let (both, rest) = a.split_at_mut(len.min(b.len()));
        if let Some((first, middle)) = both.split_first_mut() {
            *first = field.mul_add(scale, *first, field.mul(low, b.coefficient(0)));
            field.combine_shifted(middle, b.coefficients(), weights);
        }
        for (k, value) in rest.iter_mut().enumerate() {
            *value =
                field.mul_add(scale, *value, if k == 0 { field.mul(high, b.lead()) } else { 0 });
        }
    })
}
