//! Takes large factors out of the axes of a curve.
//!
//! Axes in very different units make one form of the map far larger than the others. Every later
//! step is slow on such a map, and the search for small coefficients loses its way.

use super::Curve;
use super::factor::coprime_factors;
use super::integer::{bits, content, cover, magnitude, product_work, update_each};
use super::lattice::IntegerMatrix;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible, reserve};
use crate::poly::Form;
use dashu_int::IBig;

/// Factors with fewer bits in all do no harm, and are as likely to come from the source.
const LEAST_BITS: usize = 32;
/// Steps of factoring. A factor that stays composite serves nearly as well.
const FACTORING_EFFORT: usize = 1 << 10;

/// A smaller curve, whose maps are those of the given one with each form divided by its factor.
pub(super) struct Scaling {
    pub curve: Curve,
    pub factors: [IBig; 3],
}

impl Scaling {
    /// `None` unless the factors are large.
    pub fn find(curve: &Curve, control: &mut Control<'_>) -> Result<Option<Self>> {
        let suspects = suspects(curve.equation(), control)?;
        if bits(&suspects) < LEAST_BITS {
            return Ok(None);
        }
        let mut equation = curve.equation().try_clone()?;
        let mut factors = [IBig::ONE; 3];
        for q in &coprime_factors(&suspects, FACTORING_EFFORT, control)? {
            let mut orders = Buffer::new();
            for (e, c) in equation.terms().filter(|term| !term.1.is_zero()) {
                control.counter(Stage::Lifting).add(4 * product_work(bits(c)))?;
                orders.push((e, magnitude(c).remove(&magnitude(q)).unwrap_or(0)))?;
            }
            let powers = best_powers(&orders);
            let raised = |e: [usize; 3]| (0..3).map(|v| powers[v] * e[v]).sum::<usize>();
            let common = orders.iter().map(|&(e, order)| order + raised(e)).min().unwrap_or(0);
            for &(e, _) in &orders {
                reserve::cover(bits(&equation[e]) + bits(q) * raised(e).abs_diff(common))?;
                control.counter(Stage::Lifting).add(2 * product_work(bits(&equation[e])))?;
                match raised(e).checked_sub(common) {
                    Some(power) => equation[e] *= q.pow(power),
                    None => equation[e] /= q.pow(common - raised(e)),
                }
            }
            (0..3).for_each(|v| factors[v] *= q.pow(powers[v]));
        }
        let is_large = factors.iter().map(bits).sum::<usize>() >= LEAST_BITS;
        is_large.then(|| Ok(Self { curve: Curve::new(equation)?, factors })).transpose()
    }

    /// From a map of the smaller curve to one of the given curve, a form to a row.
    pub fn restore(&self, mut rows: IntegerMatrix) -> Fallible<IntegerMatrix> {
        (0..3).try_for_each(|k| update_each(&mut rows[k], |n| *n *= &self.factors[k]))?;
        rows.primitive()
    }

    /// The other way.
    pub fn reduce(&self, mut rows: IntegerMatrix) -> Fallible<IntegerMatrix> {
        for k in 0..3 {
            let others = &self.factors[(k + 1) % 3] * &self.factors[(k + 2) % 3];
            update_each(&mut rows[k], |n| *n *= &others)?;
        }
        rows.primitive()
    }
}

/// A multiple of every prime in the factors: one divides all terms but those with the least power
/// of some variable, or all but those with the greatest.
fn suspects(equation: &Form<IBig>, control: &mut Control<'_>) -> Result<IBig> {
    cover(equation.coefficients())?;
    let (terms, mut product) = (equation.terms().filter(|term| !term.1.is_zero()), IBig::ONE);
    for v in 0..3 {
        let powers = terms.clone().map(|(e, _)| e[v]);
        for extreme in [powers.clone().min(), powers.max()] {
            let mut common = IBig::ZERO;
            for (_, c) in terms.clone().filter(|(e, _)| Some(e[v]) != extreme) {
                control.counter(Stage::Lifting).add(2 * product_work(bits(c)))?;
                common = content([&common, c]);
                if common.is_one() {
                    break;
                }
            }
            product *= common.max(IBig::ONE);
        }
    }
    Ok(product)
}

/// The powers of a prime to multiply the variables by, given its order in each term. They leave as
/// little of it in the primitive equation as single steps can.
fn best_powers(orders: &[([usize; 3], usize)]) -> [usize; 3] {
    let left = |powers: [usize; 3]| {
        let raised =
            orders.iter().map(|(e, order)| order + (0..3).map(|v| powers[v] * e[v]).sum::<usize>());
        raised.clone().sum::<usize>() - orders.len() * raised.min().unwrap_or(0)
    };
    let steps = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 1, 1], [1, 0, 1], [1, 1, 0]];
    let mut powers = [0; 3];
    loop {
        let next = steps.map(|step| [0, 1, 2].map(|v| powers[v] + step[v]));
        match next.into_iter().min_by_key(|&next| left(next)) {
            Some(next) if left(next) < left(powers) => powers = next,
            _ => return powers.map(|power| power - powers[0].min(powers[1]).min(powers[2])),
        }
    }
}
