//! A surface's X, Y, Z and W as sums of monomials.

use super::basis::{Basis, approximate, binomial, combine};
use super::domain::Domain;
use super::shape::Surface;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomial_index;
use crate::vision::numeric::{Vec3, Vec4};
use core::array::from_fn;

/// The exponents of s, t and u, with that monomial's coefficient in X, Y, Z and W.
pub(crate) type Term = ([usize; 3], Vec4);

const CONSTANT: [usize; 3] = [0; 3];

fn monomial_value(exponents: [usize; 3], point: Vec3) -> f64 {
    (0..3).map(|a| (0..exponents[a]).map(|_| point[a]).product::<f64>()).product()
}

impl Surface {
    /// From the coefficients of X, then Y, Z and W, each in the order of [`Domain::monomials`].
    pub fn from_coefficients(domain: Domain, degree: usize, coefficients: &[f64]) -> Result<Self> {
        domain.check_degree(degree)?;
        domain.check_count(degree, 4, coefficients.len())?;
        let count = domain.coefficient_count(degree);
        let values = (0..count).map(|i| Vec4::from(from_fn(|c| coefficients[c * count + i])));
        Self::of_degree(domain, degree, &Buffer::collect(domain.monomials(degree).zip(values))?)
    }

    /// The coefficients of X, then Y, Z and W, each in the order of [`Domain::monomials`].
    pub fn coefficients(&self) -> Result<Buffer<f64>> {
        let terms = self.terms()?;
        Ok(Buffer::collect((0..4).flat_map(|c| terms.iter().map(move |term| term.1[c])))?)
    }

    /// From any terms, of the least degree that holds them.
    pub(crate) fn from_terms(domain: Domain, terms: &[Term]) -> Result<Self> {
        let degree_of = |&([i, j, k], _): &Term| match domain {
            Domain::Square => i.max(j),
            _ => i + j + k,
        };
        let degree = terms.iter().map(degree_of).max().unwrap_or(0);
        let is_projective = matches!(domain, Domain::Plane | Domain::Triangle);
        if is_projective && terms.iter().any(|term| degree_of(term) != degree) {
            let name = domain.name();
            return Err(error!(
                InvalidInput,
                "on the {name}, X, Y, Z and W must be forms of one degree"
            ));
        } else if domain == Domain::Square && terms.iter().any(|term| term.0[2] > 0) {
            return Err(error!(InvalidInput, "on the square the variables are s and t, without u"));
        }
        domain.check_degree(degree)?;
        Self::of_degree(domain, degree, terms)
    }

    fn of_degree(domain: Domain, degree: usize, terms: &[Term]) -> Result<Self> {
        let basis = Basis::new(domain, degree)?;
        let mut coefficients = Buffer::filled(basis.len(), Vec4::ZERO)?;
        match domain {
            Domain::Plane | Domain::Triangle => {
                for &(exponents, value) in terms {
                    let place = monomial_index(exponents);
                    let weighted = Vec4::from(value.0.map(|c| c / basis.weights()[place]));
                    coefficients[place] = coefficients[place] + weighted;
                }
            }
            Domain::Square => {
                let ratio = |index, power| binomial(index, power) / binomial(degree, power);
                for (place, point) in coefficients.iter_mut().enumerate() {
                    let (a, b) = (place / (degree + 1), place % (degree + 1));
                    let parts = terms.iter().map(|&([i, j, _], c)| c * (ratio(a, i) * ratio(b, j)));
                    *point = parts.fold(Vec4::ZERO, |sum, part| sum + part);
                }
            }
            // The constant stays out of the sums, so that a far origin costs no digits.
            Domain::Sphere => {
                let sum = |constant: bool, point: Vec3| {
                    let chosen = terms.iter().filter(|term| (term.0 == CONSTANT) == constant);
                    chosen.fold(Vec4::ZERO, |sum, &(e, c)| sum + c * monomial_value(e, point))
                };
                coefficients = basis.approximate(&mut |point| sum(false, point))?;
                coefficients[0] = coefficients[0] + sum(true, Vec3::ZERO);
            }
        }
        Self::new(basis, coefficients)
    }

    /// A term for each of the domain's monomials.
    pub(crate) fn terms(&self) -> Fallible<Buffer<Term>> {
        let (domain, degree, points) = (self.domain(), self.degree(), &self.coefficients);
        let monomials = domain.monomials(degree);
        match domain {
            Domain::Plane | Domain::Triangle => {
                let values =
                    points.iter().zip(self.basis.weights()).map(|(&c, &weight)| c * weight);
                Buffer::collect(monomials.zip(values))
            }
            Domain::Square => {
                let factor = |power: usize, index: usize| {
                    let sign = if (power + index).is_multiple_of(2) { 1.0 } else { -1.0 };
                    sign * binomial(degree, power) * binomial(power, index)
                };
                Buffer::collect(monomials.map(|[i, j, _]| {
                    let parts = points.iter().enumerate().map(|(place, &point)| {
                        point * (factor(i, place / (degree + 1)) * factor(j, place % (degree + 1)))
                    });
                    ([i, j, 0], parts.fold(Vec4::ZERO, |sum, part| sum + part))
                }))
            }
            Domain::Sphere => {
                let mut harmonics = Buffer::filled(points.len(), 0.0)?;
                let powers = |point: Vec3, row: &mut [f64]| {
                    row.iter_mut()
                        .zip(monomials.clone())
                        .for_each(|(x, e)| *x = monomial_value(e, point));
                };
                let varying = approximate(domain, degree, &powers, &mut |point| {
                    self.basis.values(point.0, &mut harmonics);
                    combine(&points[1..], &harmonics[1..])
                })?;
                let terms = monomials.zip(varying);
                Buffer::collect(
                    terms.map(|(e, c)| (e, if e == CONSTANT { c + points[0] } else { c })),
                )
            }
        }
    }
}
