//! Interpolation at the points 1, g, g^2, ... in two products, after Bostan and Schost.
//!
//! With M the product of the x - g^i, the series of P / M in 1 / x has the coefficients
//! sum of P(g^i) / M'(g^i) * g^(ik), and ik = C(i + k, 2) - C(i, 2) - C(k, 2).

use super::product::{self, Multiplier};
use super::{Form, Poly};
use crate::control::Pulse;
use crate::field::Field;
use crate::memory::{Buffer, Fallible};

/// The first powers of an element, all distinct.
pub(crate) struct GeometricPoints<'a> {
    field: &'a Field,
    /// The points, and one more.
    powers: Buffer<u64>,
    /// g^C(k, 2), for k below twice the count.
    chirp: Buffer<u64>,
    inverse_chirp: Buffer<u64>,
    /// 1 / (M'(g^i) * chirp[i]).
    weights: Buffer<u64>,
    /// M from its leading coefficient down.
    master: Buffer<u64>,
}

impl<'a> GeometricPoints<'a> {
    /// At least two points, unless the field has too few.
    pub fn new(field: &'a Field, count: usize) -> Fallible<Option<Self>> {
        if count as u64 + 2 > field.prime() {
            return Ok(None);
        }
        // A primitive root ends this search, if nothing smaller does.
        let is_large = |&g: &u64| field.powers(g).skip(1).take(count).all(|power| power != 1);
        let Some(ratio) = (2..field.prime()).find(is_large) else { return Ok(None) };
        let powers = Buffer::collect(field.powers(ratio).take(count + 1))?;
        let chirp = running_products(field, field.powers(ratio).take(2 * count - 2))?;
        let inverse_chirp =
            running_products(field, field.powers(field.inv(ratio)).take(count - 1))?;

        // The products of g^k - 1 play the part of factorials.
        let mut inverse = running_products(field, powers[1..].iter().map(|&x| field.sub(x, 1)))?;
        let whole = inverse[count];
        field.invert_each(&mut inverse)?;
        let step = field.neg(field.inv(powers[count - 2]));
        let sign = |k: usize, value| if k % 2 == 1 { field.neg(value) } else { value };
        let weights = Buffer::collect((0..count).zip(field.powers(step)).map(|(i, power)| {
            sign(count - 1, field.mul(power, field.mul(inverse[i], inverse[count - 1 - i])))
        }))?;
        let master = Buffer::collect((0..count).map(|k| {
            sign(
                k,
                field.mul(field.mul(whole, chirp[k]), field.mul(inverse[k], inverse[count - k])),
            )
        }))?;
        Ok(Some(Self { field, powers, chirp, inverse_chirp, weights, master }))
    }

    pub fn points(&self) -> &[u64] {
        &self.powers[..self.weights.len()]
    }

    /// For each list of values, the polynomial of degree below the count that takes them.
    pub fn interpolate<const N: usize>(
        &self,
        mut lists: [Buffer<u64>; N],
        pulse: &mut Pulse<'_>,
    ) -> Fallible<[Poly; N]> {
        let (field, count) = (self.field, self.weights.len());
        let mut beat = || pulse.beat(2 * product::WORK * count);
        beat()?;
        let by_chirp = Multiplier::new(field, &self.chirp, count, count - 1..2 * count - 1, N)?;
        for values in &mut lists {
            beat()?;
            field.mul_each(values, &self.weights);
            values.reverse();
            *values = by_chirp.apply(values)?;
            field.mul_each(values, &self.inverse_chirp);
        }
        drop(by_chirp);
        beat()?;
        let by_master = Multiplier::new(field, &self.master, count, 0..count, N)?;
        for series in &mut lists {
            beat()?;
            *series = by_master.apply(series)?;
            series.reverse();
        }
        Ok(lists.map(Poly::new))
    }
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
    pulse: &mut Pulse<'_>,
) -> Fallible<Form> {
    let n = form.degree();
    let mut inverse_factorials = running_products(field, (1..n + 1).map(|k| k as u64))?;
    field.invert_each(&mut inverse_factorials)?;
    // Newton's differences along both axes must be complete before either is expanded.
    for axis in 0..2 {
        form.edit_lines(axis, 2, pulse, |line| {
            for level in 1..line.len() {
                (level..line.len()).rev().for_each(|k| line[k] = field.sub(line[k], line[k - 1]));
            }
            field.mul_each(line, &inverse_factorials);
        })?;
    }
    for axis in 0..2 {
        form.edit_lines(axis, 2, pulse, |line| {
            for node in (1..line.len()).rev() {
                for k in node..line.len() - 1 {
                    line[k] = field.mul_add(line[k + 1], field.neg(node as u64), line[k]);
                }
            }
        })?;
    }
    Ok(form)
}
