//! The normal equations for the map, with the source points eliminated.
//!
//! Every residual depends on the map through J(p) alone. So it suffices to sum a matrix on the
//! entries of J times each monomial of degree 2d − 2, which is far less work than a matrix as
//! large as the map.

use super::anchor::{Linearised, Residuals};
use crate::contour::model::{FORMS, JACOBIAN_ENTRIES, VARIABLES};
use crate::memory::{Buffer, Fallible};
use crate::numeric::forms::{self, monomial_values, product_index, variable};
use crate::numeric::least_squares::NormalEquations;
use crate::numeric::{Loss, Mat3, Vec3, axpy};
use crate::poly::form::{monomial_count, monomials};
use core::array::from_fn;

/// The residuals of an anchor, and the combinations of them that its source absorbs.
const RESIDUALS: usize = 6;
const ABSORBED: usize = 2;

/// Pairs of numbers are what every processor adds at once.
const LANES: usize = 2;

/// The lower triangle of a symmetric matrix on the entries of J, padded to whole pairs.
type Triangle = [f64; triangle_place(JACOBIAN_ENTRIES, 0).next_multiple_of(LANES)];

const fn triangle_place(row: usize, column: usize) -> usize {
    row * (row + 1) / 2 + column
}

/// A way in which a coefficient of a form reaches one of its partial derivatives.
#[derive(Clone, Copy)]
struct Route {
    /// The monomial of the derivative, and its place.
    lower: [usize; 3],
    lower_place: usize,
    variable: usize,
    coefficient: usize,
    factor: f64,
}

pub(super) struct Reduced {
    /// For each monomial of degree 2d − 2.
    moments: Buffer<Triangle>,
    /// For each monomial of degree d − 1.
    gradients: Buffer<[f64; JACOBIAN_ENTRIES]>,
    values: Buffer<f64>,
    degree: usize,
}

impl Reduced {
    pub fn new(degree: usize) -> Fallible<Self> {
        let count = monomial_count(2 * degree - 2);
        Ok(Self {
            moments: Buffer::filled(count, [0.0; _])?,
            gradients: Buffer::filled(monomial_count(degree - 1), [0.0; _])?,
            values: Buffer::filled(count, 0.0)?,
            degree,
        })
    }

    pub fn add(&mut self, linear: &Linearised, loss: Loss, damping: f64) {
        let source = linear.anchor.source;
        let euler = source * (1.0 / self.degree as f64);
        let (absorbed, residuals) = (linear.absorbed(damping), linear.residuals());
        let rest =
            absorbed.iter().fold(*residuals, |rest, way| rest.plus(-way.dot(residuals), way));
        let gradient = linear.pull_back(&rest, euler);

        let axes = Mat3::IDENTITY.0.into_iter();
        let positions = axes.clone().map(|position| Residuals { position, fold: Vec3::ZERO });
        let folds = axes.map(|fold| Residuals { position: Vec3::ZERO, fold });
        let mut columns = [[0.0; RESIDUALS + ABSORBED]; JACOBIAN_ENTRIES];
        for (k, weights) in positions.chain(folds).chain(absorbed).enumerate() {
            let row = linear.pull_back(&weights, euler);
            columns.iter_mut().zip(row).for_each(|(column, entry)| column[k] = entry);
        }
        let mut block: Triangle = [0.0; _];
        for (i, left) in columns.iter().enumerate() {
            for (entry, right) in block[triangle_place(i, 0)..].iter_mut().zip(&columns[..=i]) {
                let term = |k: usize| left[k] * right[k];
                let lanes: [f64; LANES] = from_fn(|k| {
                    term(k) + term(k + LANES) + term(k + 2 * LANES) - term(k + RESIDUALS)
                });
                *entry = lanes[0] + lanes[1];
            }
        }

        let weight = loss.weight(linear.anchor.error);
        monomial_values(2 * self.degree - 2, source.0, &mut self.values);
        for (sum, value) in self.moments.iter_mut().zip(&self.values) {
            axpy(sum, weight * value, &block);
        }
        monomial_values(self.degree - 1, source.0, &mut self.values);
        for (sum, value) in self.gradients.iter_mut().zip(&self.values) {
            axpy(sum, weight * value, &gradient);
        }
    }

    /// The equations in weighted coordinates.
    pub fn assemble(&self) -> Fallible<NormalEquations> {
        let weights = forms::weights(self.degree)?;
        let count = weights.len();
        let lowers = monomials(self.degree - 1).enumerate();
        let routes = Buffer::collect(lowers.flat_map(|(lower_place, lower)| {
            from_fn::<_, VARIABLES, _>(|which| {
                let coefficient = product_index(lower, variable(which));
                let factor = weights[coefficient] * (lower[which] + 1) as f64;
                Route { lower, lower_place, variable: which, coefficient, factor }
            })
        }))?;
        let mut equations = NormalEquations::zero(FORMS * count)?;
        for row in &routes {
            for form in 0..FORMS {
                let gradient = self.gradients[row.lower_place][VARIABLES * form + row.variable];
                equations.right[form * count + row.coefficient] -= row.factor * gradient;
            }
            for column in &routes {
                let moment = &self.moments[product_index(row.lower, column.lower)];
                for form in 0..FORMS {
                    let target = &mut equations.matrix[form * count + row.coefficient];
                    for other in 0..form + 1 {
                        let first = VARIABLES * form + row.variable;
                        let second = VARIABLES * other + column.variable;
                        let entry = moment[triangle_place(first.max(second), first.min(second))];
                        target[other * count + column.coefficient] +=
                            row.factor * column.factor * entry;
                    }
                }
            }
        }
        Ok(equations)
    }
}

#[cfg(test)]
mod tests {
    use super::super::anchor::tests::{COSTS, random_anchor};
    use super::*;
    use crate::contour::model::Model;
    use crate::control::Random;
    use crate::numeric::differences::assert_gradient;
    use alloc::vec::Vec;

    fn equations(linear: &Linearised, degree: usize, loss: Loss, damping: f64) -> NormalEquations {
        let mut reduced = Reduced::new(degree).unwrap();
        reduced.add(linear, loss, damping);
        reduced.assemble().unwrap()
    }

    #[test]
    fn with_the_source_held_the_right_side_is_the_gradient() {
        let random = &mut Random::new(2);
        for (degree, cost) in (2..5).flat_map(|degree| COSTS.map(|cost| (degree, cost))) {
            let (model, anchor) = (Model::random(degree, random), random_anchor(random));
            let linear = Linearised::new(&model, &anchor, cost);
            assert_gradient(&equations(&linear, degree, cost.loss(), 1e30).right, |step| {
                let error = anchor.error_under(&model.stepped(step, false).unwrap(), cost);
                -0.5 * cost.loss().cost(error)
            });
        }
    }

    /// The relaxed residuals are linear in the map, so the matrix is exactly how the right side
    /// moves while the source's slopes are held.
    #[test]
    fn the_matrix_is_the_derivative_of_the_right_side() {
        let (random, cost) = (&mut Random::new(3), COSTS[0]);
        let (model, anchor) = (Model::random(3, random), random_anchor(random));
        let at = |model: &Model| {
            equations(&Linearised::new(model, &anchor, cost), 3, Loss::Squared, 1e30)
        };
        let matrix = at(&model).matrix;
        for i in 0..model.size() {
            let row = Vec::from_iter((0..model.size()).map(|j| matrix[i.max(j)][i.min(j)]));
            assert_gradient(&row, |step| -at(&model.stepped(step, false).unwrap()).right[i]);
        }
    }
}
