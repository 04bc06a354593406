//! The factors of a curve over its field.
//!
//! In random coordinates the equation F is factored on the line x = 0, and each factor is lifted
//! to a power series in x by Hensel's lemma. The sum of the roots y of a true factor is linear in
//! x, and by Galligo and Rupprecht no other sum of roots is. That is a linear system for the
//! groups that belong together.

use crate::control::{Control, Interruptible, Random, Stage, WorkCounter};
use crate::curve::Curve;
use crate::curve::chart::{Chart, restore};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::irreducible::irreducible_factors;
use crate::poly::{Form, Poly, product};

const STAGE: Stage = Stage::Factoring;

/// The irreducible factors with their multiplicities, by descending degree. The prime is above
/// the degree.
pub fn factors(curve: &Curve, control: &mut Control<'_>) -> Result<Buffer<(Curve, usize)>> {
    let mut factors = super::in_general_chart(curve, STAGE, control, factors_in_chart)?;
    factors.sort_unstable_by_key(|(factor, _)| usize::MAX - factor.degree());
    Ok(factors)
}

/// `None` if the chart is special.
fn factors_in_chart(
    chart: Chart,
    control: &mut Control<'_>,
) -> Result<Option<Buffer<(Curve, usize)>>> {
    let (field, mut random) = (&chart.field, Random::new(control.random().bits()));
    let probe = field.random(control.random());
    let mut pieces =
        irreducible_factors(field, &chart.fibre(0)?, &mut random, control.counter(STAGE))?;
    pieces.sort_unstable_by_key(|piece| piece.1);

    let (mut factors, mut left) = (Buffer::new(), chart.fibre(probe)?);
    for pieces in pieces.chunk_by(|a, b| a.1 == b.1) {
        let multiplicity = pieces[0].1;
        let equation = Equation::derivative(&chart, multiplicity - 1)?;
        let Some(groups) = equation.groups(pieces, control.counter(STAGE))? else {
            return Ok(None);
        };
        for group in groups {
            let degree = group.degree();
            let lifted = equation.lift(group, degree + 1, control.counter(STAGE))?;
            let form = Form::from_fn(degree, |[i, j, _]| lifted[i].coefficient(j))?;
            if !divide_out(field, &mut left, &form, multiplicity, probe)? {
                return Ok(None);
            }
            let form = restore(field, &chart.change, &form, control.counter(STAGE))?;
            factors.push((Curve::new(*field, form)?, multiplicity))?;
        }
    }
    Ok(Some(factors))
}

/// Divides the equation on the line x = `probe` by a power of `factor`, if that leaves no remainder.
fn divide_out(
    field: &Field,
    left: &mut Poly,
    factor: &Form,
    multiplicity: usize,
    probe: u64,
) -> Fallible<bool> {
    let degree = factor.degree();
    let at_probe = |j: usize| {
        let terms = (0..=degree - j).rev().map(|i| factor[[i, j, degree - i - j]]);
        terms.fold(0, |sum, c| field.mul_add(sum, probe, c))
    };
    let divisor = Poly::new(Buffer::collect((0..=degree).map(at_probe))?);
    for _ in 0..multiplicity {
        let quotient = left.reduce(field, &divisor)?;
        if !core::mem::replace(left, quotient).is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A polynomial that is monic in y, by its coefficients of the powers of x.
struct Equation<'a> {
    field: &'a Field,
    terms: Buffer<Poly>,
}

impl<'a> Equation<'a> {
    /// A derivative of F by y. A factor of multiplicity `order` + 1 is a simple factor of it.
    fn derivative(chart: &'a Chart, order: usize) -> Fallible<Self> {
        let (field, n) = (&chart.field, chart.degree());
        let falling = |j: usize| (j - order..j).fold(1, |c, k| field.mul(c, k as u64 + 1));
        let mut weights = Buffer::collect((order..=n).map(falling))?;
        field.scale(&mut weights, field.inv(falling(n)));
        let term = |i: usize| {
            let entries = (order..=n).zip(&weights);
            Buffer::collect(entries.map(|(j, &weight)| field.mul(weight, chart.equation[(j, i)])))
        };
        let terms = Buffer::try_collect((0..=n - order).map(|i| term(i).map(Poly::new)))?;
        Ok(Self { field, terms })
    }

    /// The products of `pieces`, simple factors at x = 0, that belong to one true factor each.
    fn groups(
        &self,
        pieces: &[(Poly, usize)],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Buffer<Poly>>> {
        /// The constant and the linear term of a sum of roots tell nothing.
        const FIRST_TERM: usize = 2;
        let field = self.field;
        if let [(piece, _)] = pieces {
            return Ok(Buffer::collect([piece.try_clone()?]).map(Some)?);
        }
        let mut sums = Matrix::zero(pieces.len(), pieces.len())?;
        for (column, (piece, _)) in pieces.iter().enumerate() {
            let lifted = self.lift(piece.try_clone()?, FIRST_TERM + pieces.len(), counter)?;
            for (row, term) in lifted[FIRST_TERM..].iter().enumerate() {
                sums[(row, column)] = term.coefficient(piece.degree() - 1);
            }
        }
        let groups = sums.kernel(field)?.echelon(field)?.into_basis();
        let is_in_one_group = |j: usize| groups.rows().map(|row| row[j].min(2)).sum::<u64>() == 1;
        if !(0..pieces.len()).all(is_in_one_group) {
            return Ok(None);
        }
        let product = |group: &[u64]| {
            let mut members = pieces.iter().zip(group).filter(|(_, weight)| **weight == 1);
            members.try_fold(Poly::from_slice(&[1])?, |all, ((piece, _), _)| all.mul(field, piece))
        };
        Ok(Buffer::try_collect(groups.rows().map(product)).map(Some)?)
    }

    /// The first terms in x of the monic factor that starts with `start`, a simple factor at x = 0.
    fn lift(
        &self,
        start: Poly,
        precision: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Buffer<Poly>> {
        let field = self.field;
        let term = |k: usize| self.terms.get(k).map_or(Ok(Poly::zero()), Poly::try_clone);
        if start.degree() == self.terms[0].degree() {
            return Ok(Buffer::try_collect((0..precision).map(term))?);
        }
        let other = self.terms[0].quotient(field, &start)?;
        let inverse = other.inverse_modulo(field, &start)?.unwrap_or_default();
        let (mut factor, mut cofactor) = (Buffer::collect([start])?, Buffer::collect([other])?);
        for k in 1..precision {
            let mut error = term(k)?;
            for i in 1..k {
                counter.add(product::WORK * self.terms.len())?;
                error.sub_product(field, &factor[i], &cofactor[k - i])?;
            }
            let mut next = error.mul(field, &inverse)?;
            next.reduce(field, &factor[0])?;
            error.sub_product(field, &next, &cofactor[0])?;
            cofactor.push(error.quotient(field, &factor[0])?)?;
            factor.push(next)?;
        }
        Ok(factor)
    }
}
