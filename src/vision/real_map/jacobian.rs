//! How the image of a source point moves with the weighted coordinates of a map.

use super::evaluator::MapEvaluator;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::forms::{self, monomial_values};
use crate::vision::numeric::{Vec3, Vector};

pub(crate) struct MapJacobian {
    degree: usize,
    /// Of the monomials.
    weights: Buffer<f64>,
    row: Buffer<f64>,
}

impl MapJacobian {
    pub fn new(map: &MapEvaluator) -> Fallible<Self> {
        let degree = map.degree();
        Ok(Self { degree, weights: forms::weights(degree)?, row: Buffer::filled(map.size(), 0.0)? })
    }

    /// The derivative of `line`·F(`source`).
    pub fn of_line(&mut self, source: Vec3, Vector([a, b, c]): Vec3) -> &mut [f64] {
        let (first, rest) = self.row.split_at_mut(self.weights.len());
        let (second, third) = rest.split_at_mut(self.weights.len());
        monomial_values(self.degree, source.0, first);
        for (((first, second), third), weight) in
            first.iter_mut().zip(second).zip(third).zip(&self.weights)
        {
            let value = *first * weight;
            (*first, *second, *third) = (a * value, b * value, c * value);
        }
        &mut self.row
    }
}
