//! The functions on each domain that a surface is a combination of.
//!
//! | Domain | Functions |
//! |---|---|
//! | Plane | Monomials times the roots of their multinomial coefficients |
//! | Triangle | Bernstein's polynomials, in the order of the monomials |
//! | Square | Their products, with the index in t running fastest |
//! | Sphere | Real spherical harmonics of mean square 1; that of degree l and order m is at l² + l + m |

use super::domain::Domain;
use super::grid::Grid;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomials;
use crate::vision::numeric::forms::{self, Scalar, monomial_values};
use crate::vision::numeric::{Dense, Jet2, Vec3, Vec4, sqrt, square};
use core::array::from_fn;

/// More than any square's degree.
const MAX_SIDE: usize = 8;

#[derive(Debug, PartialEq)]
pub(crate) struct Basis {
    pub domain: Domain,
    pub degree: usize,
    /// The weights of the monomials, or for each harmonic its factor in Legendre's recurrence.
    factors: Buffer<f64>,
}

impl Basis {
    pub fn new(domain: Domain, degree: usize) -> Fallible<Self> {
        let factors = match domain {
            Domain::Plane => forms::weights(degree)?,
            Domain::Triangle => Buffer::collect(monomials(degree).map(multinomial))?,
            Domain::Square => Buffer::new(),
            Domain::Sphere => Buffer::collect(legendre_factors(degree))?,
        };
        Ok(Self { domain, degree, factors })
    }

    pub fn len(&self) -> usize {
        self.domain.coefficient_count(self.degree)
    }

    /// On the plane and the triangle, each function is its monomial times this.
    pub fn weights(&self) -> &[f64] {
        &self.factors
    }

    /// Writes the value of each function at a normalised point.
    #[inline]
    pub fn values<T: Scalar>(&self, point: [T; 3], values: &mut [T]) {
        match self.domain {
            Domain::Plane | Domain::Triangle => {
                monomial_values(self.degree, point, values);
                values.iter_mut().zip(&self.factors).for_each(|(value, &by)| *value = *value * by);
            }
            Domain::Square => {
                let [in_s, in_t] = [point[0], point[1]].map(|x| bernstein(self.degree, x));
                for (row, &first) in values.chunks_exact_mut(self.degree + 1).zip(&in_s) {
                    row.iter_mut().zip(&in_t).for_each(|(value, &second)| *value = first * second);
                }
            }
            Domain::Sphere => self.harmonics(point, values),
        }
    }

    fn harmonics<T: Scalar>(&self, [x, y, z]: [T; 3], values: &mut [T]) {
        let (mut cosine, mut sine, mut factors) = (T::from(1.0), T::from(0.0), &self.factors[..]);
        for order in 0..=self.degree {
            let (own, rest) = factors.split_at(2 * (self.degree - order + 1));
            factors = rest;
            let (mut previous, mut current) = (T::from(0.0), T::from(own[0]));
            for (band, pair) in (order..).zip(own.as_chunks::<2>().0) {
                if band > order {
                    (previous, current) = (current, z * pair[0] * current + previous * pair[1]);
                }
                values[band * band + band - order] = current * sine;
                values[band * band + band + order] = current * cosine;
            }
            (cosine, sine) = (cosine * x + sine * y * -1.0, cosine * y + sine * x);
        }
    }

    /// Writes each function with its derivatives along the domain's tangents.
    pub fn jets(&self, point: Vec3, jets: &mut [Jet2]) {
        let [first, second] = self.domain.tangents(point);
        let curving = if self.domain.is_patch() { Vec3::ZERO } else { -point };
        let moving = |a: usize| Jet2([point[a], first[a], second[a], curving[a], 0.0, curving[a]]);
        self.values(from_fn(moving), jets);
    }

    /// The coefficients of the combination that is nearest to `function`.
    pub fn approximate(&self, function: &mut dyn FnMut(Vec3) -> Vec4) -> Fallible<Buffer<Vec4>> {
        let values = |point: Vec3, row: &mut [f64]| self.values(point.0, row);
        approximate(self.domain, self.degree, &values, function)
    }
}

/// A least-squares fit to `function` by any basis of a domain's polynomials of a degree. `values`
/// writes that basis at a point.
pub(super) fn approximate(
    domain: Domain,
    degree: usize,
    values: &dyn Fn(Vec3, &mut [f64]),
    function: &mut dyn FnMut(Vec3) -> Vec4,
) -> Fallible<Buffer<Vec4>> {
    let count = domain.coefficient_count(degree);
    let mut system = Dense::new(count + 4);
    for &point in &Grid::points(domain, degree + 2)? {
        let (row, target) = system.add_row()?.split_at_mut(count);
        values(point, row);
        target.copy_from_slice(&(-function(point)).0);
    }
    let solutions = system.pivoted_qr_solve(count, count)?;
    Buffer::collect((0..count).map(|i| from_fn(|c| solutions[c][i]).into()))
}

/// The point with these values of the functions.
#[inline]
pub(crate) fn combine(coefficients: &[Vec4], values: &[f64]) -> Vec4 {
    coefficients.iter().zip(values).fold(Vec4::ZERO, |sum, (&point, &value)| sum + point * value)
}

pub(super) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |value, i| value * n.saturating_sub(i) as f64 / (i + 1) as f64)
}

fn multinomial([i, j, k]: [usize; 3]) -> f64 {
    binomial(i + j + k, i) * binomial(j + k, j)
}

#[inline]
fn bernstein<T: Scalar>(degree: usize, x: T) -> [T; MAX_SIDE] {
    let (mut values, rest) = ([T::from(0.0); MAX_SIDE], T::from(1.0) + x * -1.0);
    values[0] = T::from(1.0);
    for row in 1..=degree {
        for i in (1..=row).rev() {
            values[i] = values[i] * rest + values[i - 1] * x;
        }
        values[0] = values[0] * rest;
    }
    values
}

/// For each order m and each degree l from m on, a and b in P(l) = a·z·P(l − 1) + b·P(l − 2). For
/// l = m, a is the constant P(m) itself.
fn legendre_factors(degree: usize) -> impl Iterator<Item = f64> {
    let rise = |l: f64, m: f64| sqrt((4.0 * l * l - 1.0) / (square(l) - square(m)));
    (0..=degree).flat_map(move |order| {
        let squared: f64 = (1..=order).map(|i| (2 * i + 1) as f64 / (2 * i) as f64).product();
        let first = if order == 0 { 1.0 } else { sqrt(2.0 * squared) };
        (order..=degree).flat_map(move |band| {
            let (l, m) = (band as f64, order as f64);
            match band - order {
                0 => [first, 0.0],
                1 => [rise(l, m), 0.0],
                _ => [rise(l, m), -rise(l, m) / rise(l - 1.0, m)],
            }
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::vision::numeric::differences::assert_gradient;
    use alloc::vec;

    #[test]
    fn the_harmonics_of_each_degree_obey_unsoelds_theorem() {
        let (basis, random) = (Basis::new(Domain::Sphere, 16).unwrap(), &mut Random::new(1));
        let mut values = vec![0.0; basis.len()];
        for _ in 0..5 {
            basis.values(Vec3::random_unit(random).0, &mut values);
            for l in 0..=16 {
                let sum: f64 = values[l * l..(l + 1) * (l + 1)].iter().map(|y| y * y).sum();
                assert!((sum - (2 * l + 1) as f64).abs() < 1e-11, "degree {l}: {sum}");
            }
        }
    }

    #[test]
    fn jets_are_the_derivatives_of_the_values() {
        for domain in Domain::ALL {
            let basis = Basis::new(domain, 4).unwrap();
            let point = domain.normalize([0.3, 0.5, 0.4].into());
            let [first, second] = domain.tangents(point);
            let mut jets = vec![Jet2::from(0.0); basis.len()];
            basis.jets(point, &mut jets);
            for (i, Jet2([_, a, b, aa, ab, bb])) in jets.into_iter().enumerate() {
                let value = |x: f64, y: f64| {
                    let mut values = vec![0.0; basis.len()];
                    basis.values(domain.normalize(point + first * x + second * y).0, &mut values);
                    values[i]
                };
                const H: f64 = 1e-4;
                assert_gradient(&[a, b], |at| value(at[0], at[1]));
                let by_a =
                    |at: &[f64]| (value(at[0] + H, at[1]) - value(at[0] - H, at[1])) / (2.0 * H);
                let by_b =
                    |at: &[f64]| (value(at[0], at[1] + H) - value(at[0], at[1] - H)) / (2.0 * H);
                // The last entry sets the scale where the others vanish.
                assert_gradient(&[aa, ab, 1.0], |at| by_a(at) + at[2]);
                assert_gradient(&[ab, bb, 1.0], |at| by_b(at) + at[2]);
            }
        }
    }
}
