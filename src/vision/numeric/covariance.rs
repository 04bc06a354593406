//! The covariance of a least-squares estimate: the inverse of its normal matrix.

use super::{Cholesky, Dense, dot};
use crate::memory::{Buffer, Fallible};

/// The inverse of a normal matrix L·Lᵀ, for noise of variance 1.
pub struct Covariance {
    factor: Cholesky,
    size: usize,
}

impl Covariance {
    /// `None` if the normal matrix, with `ridge` added to its diagonal, leaves a direction free.
    pub fn new(normal_matrix: &Dense, ridge: f64) -> Fallible<Option<Self>> {
        let size = normal_matrix.width();
        Ok(Cholesky::new(normal_matrix, ridge)?.map(|factor| Self { factor, size }))
    }

    /// Multiplies a vector by the covariance.
    pub fn apply(&self, vector: &mut [f64]) {
        self.factor.solve(vector);
    }

    /// Turns the gradient of a function of the estimate into the function's responses to
    /// independent noises. Their squares sum to its variance.
    pub fn propagate(&self, gradient: &mut [f64]) {
        self.factor.forward(gradient);
    }

    /// The responses of each unknown, a row each.
    pub fn responses(&self) -> Fallible<Dense> {
        let mut rows = Dense::from_fn(self.size, self.size, |i, j| f64::from(i == j))?;
        (0..self.size).for_each(|i| self.propagate(&mut rows[i]));
        Ok(rows)
    }

    /// The variance of each unknown.
    pub fn variances(&self) -> Fallible<Buffer<f64>> {
        Buffer::collect(self.responses()?.rows().map(|row| dot(row, row)))
    }
}
