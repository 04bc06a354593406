//! Interpolation at the points 1, g, g^2, ... in two products, after Bostan and Schost, and at
//! those points and their negatives.
//!
//! With M the product of the x - g^i, the series of P / M in 1 / x has the coefficients
//! sum of P(g^i) / M'(g^i) * g^(ik), and ik = C(i + k, 2) - C(i, 2) - C(k, 2).

use super::product::{self, Multiplier};
use super::{Form, Poly};
use crate::control::{Interruptible, WorkCounter};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// The first powers of an element, and their negatives, all distinct.
///
/// The even and the odd part of a polynomial are found apart, from values at the squares.
pub(crate) struct OppositePoints<'a> {
    points: Buffer<u64>,
    /// 1 / (2 * point).
    odd_weights: Buffer<u64>,
    squares: GeometricPoints<'a>,
}

impl<'a> OppositePoints<'a> {
    /// At least two pairs of points, unless the field has too few.
    pub fn new(field: &'a Field, pairs: usize) -> Fallible<Option<Self>> {
        if 2 * pairs as u64 + 3 > field.prime() {
            return Ok(None);
        }
        // A primitive root ends this search, if nothing smaller does.
        for ratio in 2..field.prime() {
            let mut points = powers(field, ratio, pairs + 1)?;
            if points[1..].iter().all(|&point| point != 1 && point != field.neg(1)) {
                points.truncate(pairs);
                let mut odd_weights = powers(field, field.inv(ratio), pairs)?;
                field.scale(&mut odd_weights, field.inv(2));
                let squares = GeometricPoints::new(field, field.mul(ratio, ratio), pairs)?;
                return Ok(Some(Self { points, odd_weights, squares }));
            }
        }
        Ok(None)
    }

    /// One point of each pair.
    pub fn points(&self) -> &[u64] {
        &self.points
    }

    /// The polynomials with two coefficients for each pair that take the first values at the
    /// points, and the second at their negatives.
    pub fn interpolate<const N: usize>(
        &self,
        mut values: [[Buffer<u64>; N]; 2],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<[Poly; N]> {
        let (field, [evens, odds]) = (self.squares.field, &mut values);
        for (even, odd) in evens.iter_mut().zip(odds) {
            for (plus, minus) in even.iter_mut().zip(odd.iter_mut()) {
                (*plus, *minus) = (field.add(*plus, *minus), field.sub(*plus, *minus));
            }
            field.scale(even, self.odd_weights[0]);
            field.mul_each(odd, &self.odd_weights);
        }
        self.squares.interpolate(values.as_flattened_mut(), counter)?;
        let ([evens, odds], mut found) = (values, [const { Poly::zero() }; N]);
        for ((poly, even), odd) in found.iter_mut().zip(evens).zip(odds) {
            poly.edit(2 * even.len(), |coefficients| {
                let pairs = coefficients.as_chunks_mut().0.iter_mut();
                pairs
                    .zip(even.iter().zip(&odd))
                    .for_each(|(pair, (&even, &odd))| *pair = [even, odd]);
            })?;
        }
        Ok(found)
    }
}

/// The first powers of an element, all distinct.
struct GeometricPoints<'a> {
    field: &'a Field,
    /// g^C(k, 2), for k below twice the count.
    chirp: Buffer<u64>,
    inverse_chirp: Buffer<u64>,
    /// 1 / (M'(g^i) * chirp[i]).
    weights: Buffer<u64>,
    /// M from its leading coefficient down.
    master: Buffer<u64>,
}

impl<'a> GeometricPoints<'a> {
    /// At least two points. The order of `ratio` is above their count.
    fn new(field: &'a Field, ratio: u64, count: usize) -> Fallible<Self> {
        let (chirp, inverse_chirp) =
            (chirp(field, ratio, 2 * count - 1)?, chirp(field, field.inv(ratio), count)?);

        // The products of 1 - g^k play the part of factorials.
        let points = powers(field, ratio, count + 1)?;
        let mut inverse = running_products(field, points[1..].iter().map(|&x| field.sub(1, x)))?;
        let whole = inverse[count];
        field.invert_each(&mut inverse)?;
        let backwards = Buffer::collect(inverse.iter().rev().copied())?;
        let mut weights = powers(field, field.neg(field.inv(points[count - 2])), count)?;
        field.mul_each(&mut weights, &inverse);
        field.mul_each(&mut weights, &backwards[1..]);
        let mut master = Buffer::from_slice(&chirp[..count])?;
        master.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = field.neg(*odd));
        field.scale(&mut master, whole);
        field.mul_each(&mut master, &inverse);
        field.mul_each(&mut master, &backwards);
        Ok(Self { field, chirp, inverse_chirp, weights, master })
    }

    /// Replaces each list of values by the coefficients of the polynomial that takes them.
    fn interpolate(
        &self,
        lists: &mut [Buffer<u64>],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (field, count, uses) = (self.field, self.weights.len(), lists.len());
        let work = product::WORK * count;
        counter.add(work)?;
        let by_chirp = Multiplier::new(field, &self.chirp, count, count - 1..2 * count - 1, uses)?;
        for values in &mut *lists {
            counter.add(work)?;
            field.mul_each(values, &self.weights);
            values.reverse();
            *values = by_chirp.apply(values, counter)?;
            field.mul_each(values, &self.inverse_chirp);
        }
        drop(by_chirp);
        counter.add(work)?;
        let by_master = Multiplier::new(field, &self.master, count, 0..count, uses)?;
        for series in lists {
            counter.add(work)?;
            *series = by_master.apply(series, counter)?;
            series.reverse();
        }
        Ok(())
    }
}

/// The first powers of `base`. Each round doubles them, so that no product waits for another.
pub(super) fn powers(field: &Field, base: u64, count: usize) -> Fallible<Buffer<u64>> {
    let (mut powers, mut known) = (Buffer::filled(count, 1)?, 1);
    while known < count {
        let (factor, new) = (field.mul(powers[known - 1], base), known.min(count - known));
        powers.copy_within(..new, known);
        field.scale(&mut powers[known..][..new], factor);
        known += new;
    }
    Ok(powers)
}

/// The first powers of `base` with the exponents C(k, 2). Each round doubles them, by
/// C(m + k, 2) = C(m, 2) + C(k, 2) + mk.
pub(super) fn chirp(field: &Field, base: u64, count: usize) -> Fallible<Buffer<u64>> {
    let mut chirp = Buffer::with_capacity(count)?;
    chirp.push(1)?;
    while chirp.len() < count {
        let (known, last) = (chirp.len(), field.pow(base, chirp.len() as u64 - 1));
        let mut new = powers(field, field.mul(last, base), known.min(count - known))?;
        field.mul_each(&mut new, &chirp);
        field.scale(&mut new, field.mul(chirp[known - 1], last));
        chirp.extend_from_slice(&new)?;
    }
    Ok(chirp)
}

/// The matrix that evaluates at 0, 1, 2 and so on, and its inverse.
pub(super) fn vandermonde(field: &Field, points: usize) -> Fallible<[Matrix; 2]> {
    assert!(points as u64 <= field.prime());
    let mut both = Matrix::zero(points, 2 * points)?;
    for x in 0..points {
        both.row_mut(x)[..points].iter_mut().zip(field.powers(x as u64)).for_each(|(a, b)| *a = b);
        both[(x, points + x)] = 1;
    }
    let (evaluation, solved) = (Matrix::from_rows(points, both.rows())?, both.echelon(field)?);
    Ok([evaluation, Matrix::from_rows(points, solved.basis().rows().map(|row| &row[points..]))?])
}

/// 1, the first factor, the product of the first two, and so on.
fn running_products(field: &Field, factors: impl Iterator<Item = u64>) -> Fallible<Buffer<u64>> {
    let mut product = 1;
    Buffer::collect(core::iter::once(1).chain(factors.map(|factor| {
        product = field.mul(product, factor);
        product
    })))
}

/// The form of a degree below the prime whose value at (i, j, 1) is the coefficient of x^i y^j in
/// the `form` given.
pub(crate) fn form_from_values(
    field: &Field,
    mut form: Form,
    counter: &WorkCounter<'_>,
) -> Interruptible<Form> {
    let n = form.degree();
    let mut inverse_factorials = running_products(field, (1..n + 1).map(|k| k as u64))?;
    field.invert_each(&mut inverse_factorials)?;
    // Newton's differences along both axes must be complete before either is expanded.
    for axis in 0..2 {
        form.edit_lines(axis, 2, counter, |line| {
            for level in 1..line.len() {
                (level..line.len()).rev().for_each(|k| line[k] = field.sub(line[k], line[k - 1]));
            }
            field.mul_each(line, &inverse_factorials);
        })?;
    }
    for axis in 0..2 {
        form.edit_lines(axis, 2, counter, |line| {
            for node in (1..line.len()).rev() {
                for k in node..line.len() - 1 {
                    line[k] = field.mul_add(line[k + 1], field.neg(node as u64), line[k]);
                }
            }
        })?;
    }
    Ok(form)
}
