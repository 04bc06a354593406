//! Hilbert series, dimension and degree, from the leading monomials by Bigatti's pivots.

use super::{Ideal, divides, unless_too_large};
use crate::control::{Control, Stage};
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::sparse::{Exponent, degree};

/// The Hilbert series of the quotient by an ideal: a numerator over (1 - t)^dimension.
#[derive(Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    numerator: Buffer<i64>,
    dimension: usize,
    degree: u64,
}

fn too_large() -> Error {
    error!(LimitExceeded, "a number of the Hilbert series does not fit into 64 bits")
}

impl HilbertSeries {
    /// The coefficients of the numerator, constant first. The whole ring has none.
    pub fn numerator(&self) -> &[i64] {
        &self.numerator
    }

    /// The Krull dimension, which is one more than that of a projective variety. The whole ring
    /// has none.
    pub fn dimension(&self) -> Option<usize> {
        (!self.numerator.is_empty()).then_some(self.dimension)
    }

    /// The degree. In dimension 0 it is the number of solutions with multiplicity.
    pub fn degree(&self) -> u64 {
        self.degree
    }

    /// The Hilbert function: the dimension of the quotient in one degree.
    pub fn value(&self, degree: usize) -> Result<u64> {
        let mut sum = 0i128;
        for (power, &coefficient) in self.numerator.iter().enumerate() {
            let Some(rest) = degree.checked_sub(power) else { break };
            let monomials = match self.dimension {
                0 => Some(i128::from(rest == 0)),
                count => (1..count as i128)
                    .try_fold(1i128, |c, i| Some(c.checked_mul(rest as i128 + i)? / i)),
            };
            let next =
                monomials.and_then(|count| sum.checked_add(count.checked_mul(coefficient.into())?));
            sum = next.ok_or_else(too_large)?;
        }
        u64::try_from(sum).map_err(|_| too_large())
    }
}

impl Ideal {
    /// The Hilbert series of the quotient. For an ideal that is not homogeneous it is that of
    /// the leading monomials in grevlex, whose dimension and degree are those of the ideal.
    pub fn hilbert_series(&self, control: &mut Control) -> Result<HilbertSeries> {
        if self.is_reduced_basis && self.has_homogeneous_generators() {
            return self.series_of_leads(control);
        }
        self.graded_basis(control)?.series_of_leads(control)
    }

    fn series_of_leads(&self, control: &mut Control) -> Result<HilbertSeries> {
        // A lead of degree 1 only takes its variable away. Its factor 1 - t would inflate the numbers.
        let others = self.leads().filter(|lead| degree(lead) != 1);
        let mut dimension =
            self.ring.variables() - (self.generators.len() - others.clone().count());
        let mut numerator =
            numerator(Buffer::collect(others.flatten().copied())?, self.ring.variables(), control)?;
        let total = |terms: &[i128]| terms.iter().try_fold(0i128, |sum, &c| sum.checked_add(c));
        while !numerator.is_empty() && total(&numerator) == Some(0) {
            // Partial sums divide by 1 - t. They were just seen to fit.
            (1..numerator.len()).for_each(|i| numerator[i] += numerator[i - 1]);
            numerator.pop();
            dimension -= 1;
        }
        let degree =
            total(&numerator).and_then(|sum| u64::try_from(sum).ok()).ok_or_else(too_large)?;
        let narrow = numerator.iter().map(|&c| i64::try_from(c).map_err(|_| too_large()));
        Ok(HilbertSeries { numerator: Buffer::try_collect(narrow)?, dimension, degree })
    }

    /// The number of solutions of a basis, with multiplicity, if it is positive and fits.
    pub(super) fn solutions(&self, control: &mut Control) -> Result<Option<u64>> {
        let is_power = |lead: &&[Exponent]| lead.iter().filter(|&&e| e != 0).count() == 1;
        if self.leads().filter(is_power).count() < self.ring.variables() {
            return Ok(None);
        }
        Ok(unless_too_large(self.series_of_leads(control))?.map(|series| series.degree))
    }
}

/// The numerator over (1 - t)^width for minimal monomials in rows of that width. With a power
/// p of a variable, N(I) = N(I + p) + t^deg(p) N(I : p).
fn numerator(
    monomials: Buffer<Exponent>,
    width: usize,
    control: &mut Control,
) -> Result<Buffer<i128>> {
    let mut sum = Buffer::new();
    let mut stack = Buffer::collect([(monomials, 0)])?;
    let mut uses = Buffer::filled(width, 0usize)?;
    let mut steps = 0usize;
    while let Some((monomials, shift)) = stack.pop() {
        steps = steps.wrapping_add(1);
        if steps.is_multiple_of(256) {
            control.report(Stage::GroebnerBasis, steps, 0)?;
        }
        let rows = monomials.chunks_exact(width);
        uses.fill(0);
        for row in rows.clone() {
            uses.iter_mut().zip(row).for_each(|(count, &e)| *count += usize::from(e != 0));
        }
        let variable = (0..width).max_by_key(|&variable| uses[variable]).unwrap_or(0);
        if uses[variable] < 2 {
            add_product(&mut sum, shift, rows.map(degree))?;
            continue;
        }
        // A pure power among minimal monomials has the one largest exponent, which this avoids.
        let mut exponents =
            Buffer::collect(rows.clone().map(|row| row[variable]).filter(|&e| e != 0))?;
        let middle = (exponents.len() - 1) / 2;
        let pivot = *exponents.select_nth_unstable(middle).1;
        let mut with_pivot =
            Buffer::collect((0..width).map(|i| if i == variable { pivot } else { 0 }))?;
        with_pivot.extend(rows.filter(|row| row[variable] < pivot).flatten().copied())?;
        stack.push((with_pivot, shift))?;
        stack.push((quotient(monomials, width, variable, pivot)?, shift + usize::from(pivot)))?;
    }
    sum.truncate(sum.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
    Ok(sum)
}

/// The minimal monomials of the quotient by a power of a variable.
fn quotient(
    mut monomials: Buffer<Exponent>,
    width: usize,
    variable: usize,
    power: Exponent,
) -> Fallible<Buffer<Exponent>> {
    for row in monomials.chunks_exact_mut(width) {
        row[variable] = row[variable].saturating_sub(power);
    }
    let mut rows = Buffer::collect(
        monomials.chunks_exact(width).map(|row| (row[variable] != 0, degree(row), row)),
    )?;
    rows.sort_unstable_by_key(|row| (row.0, row.1));
    let mut minimal = Buffer::with_capacity(monomials.len())?;
    // Only a monomial that lost the variable can have become a divisor of another.
    let mut divisors = 0;
    for &(has_variable, _, row) in &rows {
        if !minimal[..divisors].chunks_exact(width).any(|other| divides(other, row)) {
            minimal.extend_from_slice(row)?;
            divisors += if has_variable { 0 } else { width };
        }
    }
    Ok(minimal)
}

/// Adds t^shift times the product of 1 - t^degree over `degrees`.
fn add_product(
    sum: &mut Buffer<i128>,
    shift: usize,
    degrees: impl Iterator<Item = usize>,
) -> Result<()> {
    let mut product = Buffer::filled(1, 1i128)?;
    for degree in degrees {
        product.resize(product.len() + degree, 0)?;
        for i in (degree..product.len()).rev() {
            product[i] = product[i].checked_sub(product[i - degree]).ok_or_else(too_large)?;
        }
    }
    sum.resize(sum.len().max(shift + product.len()), 0)?;
    for (total, &term) in sum[shift..].iter_mut().zip(&product) {
        *total = total.checked_add(term).ok_or_else(too_large)?;
    }
    Ok(())
}
