//! Robust losses: the cost of a squared residual, and its weight in reweighted least squares.

use super::square;

/// A function of the squared residual that equals it near 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    /// Plain least squares.
    Squared,
    /// Residuals much larger than this scale lose their influence slowly.
    Cauchy(f64),
    /// Tukey's biweight: residuals beyond this cutoff have no influence.
    Tukey(f64),
}

impl Loss {
    #[inline]
    pub fn cost(self, squared: f64) -> f64 {
        match self {
            Self::Squared => squared,
            Self::Cauchy(scale) => square(scale) * libm::log1p(squared / square(scale)),
            Self::Tukey(cutoff) => {
                let rest = (1.0 - squared / square(cutoff)).max(0.0);
                square(cutoff) / 3.0 * (1.0 - rest * rest * rest)
            }
        }
    }

    /// The derivative of the cost by the squared residual: its weight in the normal equations.
    #[inline]
    pub fn weight(self, squared: f64) -> f64 {
        match self {
            Self::Squared => 1.0,
            Self::Cauchy(scale) => 1.0 / (1.0 + squared / square(scale)),
            Self::Tukey(cutoff) => square((1.0 - squared / square(cutoff)).max(0.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vision::numeric::differences::assert_gradient;

    #[test]
    fn each_weight_is_the_derivative_of_its_cost() {
        for loss in [Loss::Squared, Loss::Cauchy(1.5), Loss::Tukey(2.0)] {
            assert_eq!((loss.cost(0.0), loss.weight(0.0)), (0.0, 1.0));
            for squared in [0.01, 1.0, 3.0, 50.0] {
                assert_gradient(&[loss.weight(squared)], |step| loss.cost(squared + step[0]));
            }
        }
    }
}
