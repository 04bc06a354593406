//! Step 2, first half: the derivatives of y along the curve, modulo F(a, y),
//!
//! y' = -F_x / F_y and y'' = -(F_xx + 2 F_xy y' + F_yy y'^2) / F_y,
//!
//! and the products of their powers. Each vector lane holds one line x = a.

use super::line::Line;
use super::plan::Orders;
use crate::control::{Interruptible, WorkCounter};
use crate::curve::chart::Chart;
use crate::field::{Arithmetic, Field, MOST_LANES};
use crate::memory::{Buffer, Fallible};
use crate::poly::Poly;

/// A polynomial in y for each lane, from the constant up.
type Polys<A> = Buffer<<A as Arithmetic>::Value>;

pub(super) struct Jets<A: Arithmetic> {
    /// F, with n + 1 coefficients.
    pub equation: Polys<A>,
    /// The products y''^k y'^j with n coefficients each, by ascending k and then j.
    pub products: Polys<A>,
    /// Whether the line meets the curve in n distinct points. If not, its products mean nothing.
    pub is_transversal: [bool; MOST_LANES],
}

impl<A: Arithmetic> Jets<A> {
    /// For one line in each lane.
    #[inline(always)]
    pub fn new(
        lanes: A,
        chart: &Chart,
        orders: Orders,
        abscissae: &[u64],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let (field, n) = (&chart.field, chart.degree());
        let [f, fx, fxx] = on_lines(lanes, chart, abscissae, orders.bends > 0, counter)?;
        let fy = derivative(lanes, &f)?;
        let (inverse, is_transversal) = negated_inverse(lanes, field, &f, &fy, counter)?;
        let mut negated = f.try_clone()?;
        for c in &mut negated {
            *c = lanes.neg(*c);
        }
        let modulus = backwards(lanes, &negated[..n])?;
        let inverse = backwards(lanes, &inverse)?;

        let mut products = Buffer::filled(orders.products() * n, lanes.splat(0))?;
        products[0] = lanes.splat(1);
        let slope = multiply(lanes, &fx[..n], &inverse, &modulus, counter)?;
        let (by_slope, mut by_bend) = (backwards(lanes, &slope)?, Buffer::new());
        if orders.bends > 0 {
            // Horner's rule in y', and then the division.
            let (mut sum, fxy) = (derivative(lanes, &fy)?, derivative(lanes, &fx)?);
            sum.push(lanes.splat(0))?;
            for (factor, terms) in
                [(&by_slope, &[&fxy, &fxy][..]), (&by_slope, &[&fxx]), (&inverse, &[])]
            {
                sum = multiply(lanes, &sum, factor, &modulus, counter)?;
                for term in terms {
                    for (sum, &term) in sum.iter_mut().zip(term.iter()) {
                        *sum = lanes.add(*sum, term);
                    }
                }
            }
            by_bend = backwards(lanes, &sum)?;
        }
        products[n..2 * n].copy_from_slice(&slope);
        for k in 0..=orders.bends {
            let first = orders.products_before(k);
            for place in first.max(2)..=first + orders.slopes_beside(k) {
                let (from, factor) = match place == first {
                    true => (orders.products_before(k - 1), &by_bend),
                    false => (place - 1, &by_slope),
                };
                let product =
                    multiply(lanes, &products[from * n..][..n], factor, &modulus, counter)?;
                products[place * n..][..n].copy_from_slice(&product);
            }
        }
        Ok(Self { equation: f, products, is_transversal })
    }

    /// The line of one lane.
    #[inline(always)]
    pub fn line(
        &self,
        lanes: A,
        field: &Field,
        orders: Orders,
        (lane, abscissa): (usize, u64),
    ) -> Fallible<Line> {
        let n = self.equation.len() - 1;
        let bend = self.products[orders.products_before(1) * n..].get(..n).unwrap_or_default();
        Ok(Line {
            field: *field,
            abscissa,
            equation: in_lane(lanes, &self.equation, lane)?,
            slope: in_lane(lanes, &self.products[n..2 * n], lane)?,
            bend: in_lane(lanes, bend, lane)?,
        })
    }
}

/// The residues in one lane.
#[inline(always)]
fn in_lane<A: Arithmetic>(lanes: A, values: &[A::Value], lane: usize) -> Fallible<Buffer<u64>> {
    let mut residues = Buffer::filled(values.len(), 0)?;
    for (residue, &value) in residues.iter_mut().zip(values) {
        *residue = lanes.to_words(value)[lane].into();
    }
    Ok(residues)
}

/// F, F_x and, if it is wanted, F_xx.
#[inline(always)]
fn on_lines<A: Arithmetic>(
    lanes: A,
    chart: &Chart,
    abscissae: &[u64],
    wants_second: bool,
    counter: &WorkCounter<'_>,
) -> Interruptible<[Polys<A>; 3]> {
    let (n, zero) = (chart.degree(), lanes.splat(0));
    let x = lanes.weight(lanes.gather(abscissae));
    // The powers of x, and then their derivatives.
    let mut powers = Buffer::filled(n + 1, lanes.splat(1))?;
    for i in 0..n {
        powers[i + 1] = lanes.combine([x], [powers[i]]);
    }
    let mut weights = Buffer::filled(n + 1, x)?;
    let mut row = Buffer::filled(n + 1, zero)?;
    let mut found = [Buffer::new(), Buffer::new(), Buffer::new()];
    for values in &mut found[..2 + usize::from(wants_second)] {
        counter.add(n * n * A::LANES / 2)?;
        for (weight, &power) in weights.iter_mut().zip(&powers) {
            *weight = lanes.weight(power);
        }
        values.reserve(n + 1)?;
        for j in 0..=n {
            for (value, &c) in row.iter_mut().zip(chart.row(j)) {
                *value = lanes.splat(c);
            }
            values.push(lanes.dot(&weights, &row[..=n - j]))?;
        }
        let mut exponent = chart.field.reduce(n as u64);
        for i in (1..=n).rev() {
            powers[i] = lanes.combine([lanes.constant(exponent)], [powers[i - 1]]);
            exponent = chart.field.sub(exponent, 1);
        }
        powers[0] = zero;
    }
    Ok(found)
}

#[inline(always)]
fn derivative<A: Arithmetic>(lanes: A, poly: &[A::Value]) -> Fallible<Polys<A>> {
    let (mut derivative, mut exponent) = (Buffer::from_slice(&poly[1..])?, lanes.splat(0));
    for c in &mut derivative {
        exponent = lanes.add(exponent, lanes.splat(1));
        *c = lanes.mul(exponent, *c);
    }
    Ok(derivative)
}

/// The coefficients from the top down, as weights.
#[inline(always)]
fn backwards<A: Arithmetic>(lanes: A, poly: &[A::Value]) -> Fallible<Buffer<A::Weight>> {
    let mut weights = Buffer::with_capacity(poly.len())?;
    for &c in poly.iter().rev() {
        weights.push(lanes.weight(c))?;
    }
    Ok(weights)
}

/// The product of two remainders modulo F. The factor and y^n - F are given [`backwards`].
#[inline(always)]
fn multiply<A: Arithmetic>(
    lanes: A,
    value: &[A::Value],
    factor: &[A::Weight],
    modulus: &[A::Weight],
    counter: &WorkCounter<'_>,
) -> Interruptible<Polys<A>> {
    let n = value.len();
    counter.add(n * n * A::LANES)?;
    // From the top down, the coefficients from y^n on are those of the quotient.
    let mut product = Buffer::filled(2 * n - 1, lanes.splat(0))?;
    for power in (0..2 * n - 1).rev() {
        let (first, skipped) = ((power + 1).saturating_sub(n), (n - 1).saturating_sub(power));
        let own = lanes.dot(&factor[skipped..], &value[first..]);
        product[power] = lanes.add(own, lanes.dot(&modulus[skipped..], &product[n + first..]));
    }
    product.truncate(n);
    Ok(product)
}

/// -1 / F_y modulo F, and the lanes in which that exists.
#[inline(always)]
fn negated_inverse<A: Arithmetic>(
    lanes: A,
    field: &Field,
    f: &[A::Value],
    fy: &[A::Value],
    counter: &WorkCounter<'_>,
) -> Interruptible<(Polys<A>, [bool; MOST_LANES])> {
    let n = fy.len();
    // Euclid's algorithm without division. Each polynomial follows a zero, for the factor y.
    let mut work = Buffer::filled(4 * (n + 2), lanes.splat(0))?;
    let (remainders, cofactors) = work.split_at_mut(2 * (n + 2));
    let ((mut a, mut b), (mut u, mut v)) =
        (remainders.split_at_mut(n + 2), cofactors.split_at_mut(n + 2));
    a[1..].copy_from_slice(f);
    b[1..=n].copy_from_slice(fy);
    v[1] = lanes.splat(1);
    for degree in (1..n).rev() {
        counter.add(2 * n * A::LANES)?;
        let weights =
            lanes.euclid_weights([a[degree + 2], a[degree + 1]], [b[degree + 1], b[degree]]);
        for (to, from, len) in [(&mut *a, &*b, degree), (&mut *u, &*v, n + 1 - degree)] {
            for (to, from) in to[1..=len].iter_mut().zip(from.windows(2)) {
                *to = lanes.combine(weights, [*to, from[0], from[1]]);
            }
        }
        (a, b, u, v) = (b, a, v, u);
    }
    let mut factors = [0; MOST_LANES];
    let factors = &mut factors[..A::LANES];
    lanes.export(&lanes.to_words(lanes.neg(b[1])), factors);
    field.invert_each(factors)?;
    let (mut inverse, factor) = (Buffer::from_slice(&v[1..=n])?, lanes.gather(factors));
    for c in &mut inverse {
        *c = lanes.mul(factor, *c);
    }
    // Where a remainder dropped by more than one degree, the lane holds zero.
    let mut exists = [true; MOST_LANES];
    for lane in (0..A::LANES).filter(|&lane| factors[lane] == 0) {
        let (f, fy) = (Poly::new(in_lane(lanes, f, lane)?), Poly::new(in_lane(lanes, fy, lane)?));
        let Some(found) = fy.inverse_modulo_with(field, &f, counter)? else {
            exists[lane] = false;
            continue;
        };
        for (value, &c) in inverse.iter_mut().zip(found.coefficients()) {
            let mut words = lanes.to_words(*value);
            words[lane] = A::word(field.neg(c));
            *value = lanes.load(&words);
        }
    }
    Ok((inverse, exists))
}
