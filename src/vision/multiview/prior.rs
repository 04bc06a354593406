//! Quadratic costs on a surface's coefficients.

use crate::memory::{Buffer, Fallible};
use crate::poly::form::{monomial_index, monomials};
use crate::vision::numeric::least_squares::NormalEquations;
use crate::vision::numeric::{Mat3, Vec4, square};
use crate::vision::surface::{Basis, Domain};

/// A patch's weights are held to 1 this many times as firmly as its net is held flat.
const WEIGHT_STIFFNESS: f64 = 4.0;
/// A net's few bends may miss a direction by chance, so each direction gets this share of their mean,
const EVEN_SHARE: f64 = 0.1;
/// and this many units.
const LEAST_BEND: f64 = 0.03;

/// The square of a combination of coefficients' distances from an anchor.
struct Spring {
    terms: heapless::Vec<(usize, f64), 4>,
    /// For X, Y and Z, and for W.
    stiffness: (Mat3, f64),
}

pub(super) struct Prior {
    springs: Buffer<Spring>,
    anchor: Buffer<Vec4>,
}

impl Prior {
    /// Holds coefficient i to that of `anchor` with `stiffness(i)`.
    pub fn near(anchor: &[Vec4], stiffness: impl Fn(usize) -> f64) -> Fallible<Self> {
        let mut prior = Self { springs: Buffer::new(), anchor: Buffer::from_slice(anchor)? };
        (0..anchor.len()).try_for_each(|i| prior.add(&[(i, 1.0)], [stiffness(i); 2]))?;
        Ok(prior)
    }

    /// Holds the second differences of a patch's net to 0, and its weights to 1.
    pub fn flat(basis: &Basis, stiffness: f64) -> Fallible<Self> {
        let anchor = Buffer::filled(basis.len(), [0.0, 0.0, 0.0, 1.0].into())?;
        let (mut prior, degree) = (Self { springs: Buffer::new(), anchor }, basis.degree);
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

    /// As [`flat`](Self::flat), but in each direction of space only as stiff as this net is flat.
    /// So what no outline shows is taken to bend about as much as what they do show.
    pub fn like(basis: &Basis, net: &[Vec4], variance: f64) -> Fallible<Self> {
        let mut prior = Self::flat(basis, variance)?;
        let bends = prior.springs.iter().filter(|spring| spring.terms.len() > 1);
        let count = bends.clone().count().max(1) as f64;
        let spread = bends.fold(Mat3::ZERO, |sum, spring| {
            let bend = prior.stretch(spring, net).head();
            sum + Mat3::outer(bend, bend).scaled(spring.stiffness.1 / (variance * count))
        });
        let even = EVEN_SHARE * spread.trace() / 3.0 + square(LEAST_BEND);
        let firmness = (spread + Mat3::diagonal([even; 3])).inverse();
        prior
            .springs
            .iter_mut()
            .for_each(|spring| spring.stiffness.0 = spring.stiffness.0 * firmness);
        Ok(prior)
    }

    fn add(&mut self, terms: &[(usize, f64)], [in_space, of_weight]: [f64; 2]) -> Fallible<()> {
        let terms = heapless::Vec::from_slice(terms).unwrap_or_default();
        self.springs.push(Spring { terms, stiffness: (Mat3::diagonal([in_space; 3]), of_weight) })
    }

    fn stretch(&self, spring: &Spring, coefficients: &[Vec4]) -> Vec4 {
        let parts =
            spring.terms.iter().map(|&(i, factor)| (coefficients[i] - self.anchor[i]) * factor);
        parts.fold(Vec4::ZERO, |sum, part| sum + part)
    }

    pub fn cost(&self, coefficients: &[Vec4]) -> f64 {
        let stretches =
            self.springs.iter().map(|spring| (spring, self.stretch(spring, coefficients)));
        stretches.map(|(spring, stretch)| spring.force(stretch).dot(stretch)).sum()
    }

    /// The unknowns are all of X's coefficients, then those of the other `free` coordinates.
    pub fn add_to(&self, equations: &mut NormalEquations, coefficients: &[Vec4], free: usize) {
        let count = coefficients.len();
        for spring in &self.springs {
            let force = spring.force(self.stretch(spring, coefficients));
            for c in 0..free {
                let mut axis = Vec4::ZERO;
                axis[c] = 1.0;
                let coupling = spring.force(axis);
                for &(i, factor) in &spring.terms {
                    equations.right[c * count + i] -= factor * force[c];
                    let row = &mut equations.matrix[c * count + i];
                    for &(j, other) in &spring.terms {
                        (0..=c).for_each(|k| row[k * count + j] += factor * other * coupling[k]);
                    }
                }
            }
        }
    }
}

impl Spring {
    fn force(&self, stretch: Vec4) -> Vec4 {
        self.stiffness.0.apply(stretch.head()).extended(self.stiffness.1 * stretch[3])
    }
}
