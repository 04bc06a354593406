//! A map evaluated at several points at once, one in each lane.

use super::evaluator::{FORMS, MAX_DEGREE, MapEvaluator, PAIRS, SecondDerivatives};
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomial_count;
use crate::vision::numeric::Vec3;
use crate::vision::numeric::lanes::{Lanes, Matrix, Triple};

/// The entries of a symmetric matrix, in the order of [`PAIRS`].
type Symmetric<V> = [V; PAIRS.len()];

pub(crate) struct SimdEvaluator<V> {
    pub degree: usize,
    /// For each monomial of degree d − 2, its coefficient in the Hessian of each form.
    second: Buffer<[Symmetric<V>; FORMS]>,
    /// 1/d and 1/(d − 1), with which Euler's relation gives each order from the next.
    euler: [V; 2],
}

/// The value and derivatives of a map at the point of each lane.
pub(crate) struct SimdJet<V> {
    pub value: Triple<V>,
    pub jacobian: Matrix<V>,
    pub hessians: [Matrix<V>; FORMS],
}

impl<V: Lanes> SimdEvaluator<V> {
    #[inline(always)]
    pub fn new(map: &MapEvaluator) -> Fallible<Self> {
        Self::from_table(map.degree(), map.second_derivatives())
    }

    /// From what [`MapEvaluator::second_derivatives`] gives.
    #[inline(always)]
    pub fn from_table(degree: usize, table: &[SecondDerivatives]) -> Fallible<Self> {
        let mut second = Buffer::filled(table.len(), [[V::splat(0.0); PAIRS.len()]; FORMS])?;
        let wide = second.as_flattened_mut().as_flattened_mut();
        for (lanes, &coefficient) in wide.iter_mut().zip(table.as_flattened()) {
            *lanes = V::splat(coefficient);
        }
        let euler = [V::splat(1.0 / degree as f64), V::splat(1.0 / (degree - 1) as f64)];
        Ok(Self { degree, second, euler })
    }

    #[inline(always)]
    pub fn jet(&self, point: Triple<V>) -> SimdJet<V> {
        let mut storage;
        let values = if self.degree == 3 {
            &point.0[..]
        } else {
            storage = [V::splat(0.0); monomial_count(MAX_DEGREE - 2)];
            monomial_values(self.degree - 2, point, &mut storage);
            &storage[..]
        };
        let mut hessians = [Matrix([Triple::splat(Vec3::ZERO); 3]); FORMS];
        let (mut jacobian, shrunk) = (hessians[0], point * self.euler[1]);
        for form in 0..FORMS {
            let mut sums = [V::splat(0.0); PAIRS.len()];
            for (coefficients, &value) in self.second.iter().zip(values) {
                for pair in 0..PAIRS.len() {
                    sums[pair] = coefficients[form][pair].mul_add(value, sums[pair]);
                }
            }
            let [a, b, c, d, e, f] = sums;
            hessians[form] = Matrix([Triple([a, b, c]), Triple([b, d, e]), Triple([c, e, f])]);
            jacobian.0[form] = hessians[form].apply(shrunk);
        }
        SimdJet { value: jacobian.apply(point) * self.euler[0], jacobian, hessians }
    }
}

impl<V: Lanes> SimdJet<V> {
    /// How the rows of the Jacobian change as the point moves by `direction`.
    #[inline(always)]
    pub fn jacobian_derivative(&self, direction: Triple<V>) -> Matrix<V> {
        let [first, second, third] = &self.hessians;
        Matrix([first.apply(direction), second.apply(direction), third.apply(direction)])
    }
}

/// Writes the value of each monomial of a degree to the start of `values`.
#[inline(always)]
pub(crate) fn monomial_values<V: Lanes>(
    degree: usize,
    Triple([s, t, u]): Triple<V>,
    values: &mut [V],
) {
    values[0] = V::splat(1.0);
    let mut count = 1;
    for row in 1..=degree {
        for i in count - row..count {
            values[i + row] = values[i] * t;
        }
        values[count + row] = values[count - 1] * u;
        for value in &mut values[..count] {
            *value = *value * s;
        }
        count += row + 1;
    }
}
