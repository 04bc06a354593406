//! Gaussian priors on a surface's coefficients, as sums of quadratic terms.

use crate::memory::{Buffer, Fallible};
use crate::poly::form::{monomial_index, monomials};
use crate::vision::numeric::least_squares::NormalEquations;
use crate::vision::numeric::{Mat3, Vec4, square};
use crate::vision::surface::{Basis, Domain};

/// A patch's weights are held to 1 this many times as firmly as its net is held flat.
const WEIGHT_STIFFNESS: f64 = 4.0;
/// A net has few second differences, which may miss a direction by chance. So their covariance gets
/// this fraction of its mean eigenvalue added in every direction,
const SHRINKAGE: f64 = 0.1;
/// and the square of this many units.
const MIN_DEVIATION: f64 = 0.03;

/// The weighted square of a linear combination of the coefficients' deviations from the mean.
struct PriorTerm {
    combination: heapless::Vec<(usize, f64), 4>,
    /// For X, Y and Z, and for W.
    stiffness: (Mat3, f64),
}

pub(crate) struct Prior {
    terms: Buffer<PriorTerm>,
    mean: Buffer<Vec4>,
}

impl Prior {
    /// Holds coefficient i to that of `mean` with `stiffness(i)`.
    pub fn near(mean: &[Vec4], stiffness: &dyn Fn(usize) -> f64) -> Fallible<Self> {
        let mut prior = Self { terms: Buffer::new(), mean: Buffer::from_slice(mean)? };
        (0..mean.len()).try_for_each(|i| prior.add(&[(i, 1.0)], [stiffness(i); 2]))?;
        Ok(prior)
    }

    /// Holds the second differences of a patch's net to 0, and its weights to 1.
    pub fn flat(basis: &Basis, stiffness: f64) -> Fallible<Self> {
        let mean = Buffer::filled(basis.len(), [0.0, 0.0, 0.0, 1.0].into())?;
        let (mut prior, degree) = (Self { terms: Buffer::new(), mean }, basis.degree);
        let second = |[a, b, c]: [usize; 3]| [(a, 1.0), (b, -2.0), (c, 1.0)];
        if basis.domain == Domain::Square {
            let side = degree + 1;
            for i in 0..basis.len() {
                for (step, place) in [(1, i % side), (side, i / side)] {
                    if place + 2 < side {
                        prior.add(&second([i, i + step, i + 2 * step]), [stiffness; 2])?;
                    }
                }
                if i % side < degree && i / side < degree {
                    let mixed = [(i, 1.0), (i + 1, -1.0), (i + side, -1.0), (i + side + 1, 1.0)];
                    prior.add(&mixed, [2.0 * stiffness; 2])?;
                }
            }
        } else if degree >= 2 {
            for (lower, a) in
                monomials(degree - 2).flat_map(|lower| (0..3).map(move |a| (lower, a)))
            {
                let along_side = [0, 1, 2].map(|steps| {
                    let mut exponents = lower;
                    exponents[a] += steps;
                    exponents[(a + 1) % 3] += 2 - steps;
                    monomial_index(exponents)
                });
                prior.add(&second(along_side), [stiffness; 2])?;
            }
        }
        for i in 0..basis.len() {
            prior.add(&[(i, 1.0)], [0.0, WEIGHT_STIFFNESS * stiffness])?;
        }
        Ok(prior)
    }

    /// As [`flat`](Self::flat), but weighted by the inverse covariance of this net's own second
    /// differences. So what no outline shows is taken to bend about as much as what they do show.
    pub fn adaptive(basis: &Basis, net: &[Vec4], variance: f64) -> Fallible<Self> {
        let mut prior = Self::flat(basis, variance)?;
        let differences = prior.terms.iter().filter(|term| term.combination.len() > 1);
        let count = differences.clone().count().max(1) as f64;
        let covariance = differences.fold(Mat3::ZERO, |sum, term| {
            let difference = prior.deviation(term, net).head();
            sum + Mat3::outer(difference, difference).scaled(term.stiffness.1 / (variance * count))
        });
        let isotropic = SHRINKAGE * covariance.trace() / 3.0 + square(MIN_DEVIATION);
        let precision = (covariance + Mat3::diagonal([isotropic; 3])).inverse();
        prior.terms.iter_mut().for_each(|term| term.stiffness.0 = term.stiffness.0 * precision);
        Ok(prior)
    }

    fn add(
        &mut self,
        combination: &[(usize, f64)],
        [in_space, of_weight]: [f64; 2],
    ) -> Fallible<()> {
        let combination = heapless::Vec::from_slice(combination).unwrap_or_default();
        self.terms
            .push(PriorTerm { combination, stiffness: (Mat3::diagonal([in_space; 3]), of_weight) })
    }

    fn deviation(&self, term: &PriorTerm, coefficients: &[Vec4]) -> Vec4 {
        let parts =
            term.combination.iter().map(|&(i, factor)| (coefficients[i] - self.mean[i]) * factor);
        parts.fold(Vec4::ZERO, |sum, part| sum + part)
    }

    pub fn cost(&self, coefficients: &[Vec4]) -> f64 {
        let deviations = self.terms.iter().map(|term| (term, self.deviation(term, coefficients)));
        deviations.map(|(term, deviation)| term.weighted(deviation).dot(deviation)).sum()
    }

    /// The unknowns are all of X's coefficients, then those of the other `free` coordinates.
    pub fn add_to(&self, equations: &mut NormalEquations, coefficients: &[Vec4], free: usize) {
        let count = coefficients.len();
        for term in &self.terms {
            let weighted = term.weighted(self.deviation(term, coefficients));
            for c in 0..free {
                let mut axis = Vec4::ZERO;
                axis[c] = 1.0;
                let coupling = term.weighted(axis);
                for &(i, factor) in &term.combination {
                    equations.rhs[c * count + i] -= factor * weighted[c];
                    let row = &mut equations.matrix[c * count + i];
                    for &(j, other) in &term.combination {
                        (0..=c).for_each(|k| row[k * count + j] += factor * other * coupling[k]);
                    }
                }
            }
        }
    }
}

impl PriorTerm {
    fn weighted(&self, deviation: Vec4) -> Vec4 {
        self.stiffness.0.apply(deviation.head()).extended(self.stiffness.1 * deviation[3])
    }
}
