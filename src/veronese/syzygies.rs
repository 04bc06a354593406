//! The quadrics that occur in linear syzygies: for d = 3, the 27 of the surface among the 28 of
//! the curve.
//!
//! A syzygy gives each product x_k Q_i a weight. For each leading monomial one product is the
//! pivot, whose weight follows from the others by back substitution. The remaining monomials
//! leave a few linear conditions on the free weights.

use super::Quadrics;
use super::quadrics::{pair_index, pairs};
use crate::control::Random;
use crate::error::Result;
use crate::linalg::{Echelon, Matrix};
use crate::memory::{Buffer, Fallible};

/// Choices of the free weights. Seven conditions leave nine syzygies, and three would do.
const SAMPLES: usize = 16;

/// The quadrics in the syzygies, or at least `expected` of them.
pub(crate) fn in_linear_syzygies(quadrics: &Quadrics, expected: usize) -> Result<Quadrics> {
    let (field, basis) = (&quadrics.field, quadrics.basis()?);
    let (random, mut free) = (&mut Random::new(0), 0);
    let mut span = occurring(quadrics, &basis, SAMPLES, &mut |weights| {
        weights.fill_with(|| field.random(random));
        free += 1;
    })?;
    if span.rank() < expected {
        // The samples may have been unlucky: take all syzygies.
        let mut lane = 0;
        span = occurring(quadrics, &basis, free, &mut |weights| {
            weights[lane] = 1;
            lane += 1;
        })?;
    }
    Ok(quadrics.where_zero(&span.kernel(field)?)?)
}

/// The combinations of `basis` in the syzygies whose free weights lie in the span of the lanes.
fn occurring(
    quadrics: &Quadrics,
    basis: &Matrix,
    lanes: usize,
    choose: &mut dyn FnMut(&mut [u64]),
) -> Fallible<Echelon> {
    let (field, variables, count) = (&quadrics.field, quadrics.variables, basis.height());
    let (mut quadric_of, by_monomial) = (Buffer::filled(basis.width(), None)?, basis.transpose()?);
    for (quadric, &leading) in quadrics.residues.free_columns()?.iter().enumerate() {
        quadric_of[leading] = Some(quadric);
    }
    let cubics = pairs(variables).flat_map(|(a, b)| (b..variables).map(move |c| [a, b, c]));
    let mut weights = Matrix::zero(variables * count, lanes)?;
    let (mut conditions, mut sum) = (Matrix::empty(lanes), Buffer::filled(lanes, 0)?);
    for &[a, b, c] in Buffer::collect(cubics)?.iter().rev() {
        let mut pivot = None;
        sum.fill(0);
        for (is_new, k, i, j) in [(true, a, b, c), (a < b, b, a, c), (b < c, c, a, b)] {
            let monomial = pair_index(variables, i, j);
            if !is_new {
                continue;
            }
            let Some(quadric) = quadric_of[monomial] else {
                let of_variable = &weights.entries()[k * count * lanes..];
                field.accumulate(&mut sum, by_monomial.row(monomial), of_variable, lanes);
                continue;
            };
            // A leading monomial is in no other quadric.
            match pivot {
                None => pivot = Some(k * count + quadric),
                Some(_) => {
                    choose(weights.row_mut(k * count + quadric));
                    field.axpy(&mut sum, 1, weights.row(k * count + quadric));
                }
            }
        }
        match pivot {
            Some(pivot) => field.axpy(weights.row_mut(pivot), field.neg(1), &sum),
            None => conditions.push_row(&sum)?,
        }
    }
    weights = weights.mul(field, &conditions.kernel(field)?.transpose()?)?;
    // For each syzygy and each variable, the combination of the quadrics that it multiplies.
    let mut parts = Matrix::zero(weights.width() * variables, count)?;
    for (place, of_syzygies) in weights.rows().enumerate() {
        let places = parts.entries_mut().iter_mut().skip(place).step_by(variables * count);
        places.zip(of_syzygies).for_each(|(entry, &weight)| *entry = weight);
    }
    parts.echelon(field)
}
