//! Right equivalence: whether g is a constant multiple of f after a change T of the source.
//!
//! Take a point P where g is unramified. T moves it to one of the preimages Q of g(P) under f,
//! and the chain rule gives T = Df(Q)^-1 Dg(P) up to a factor. Each candidate is checked in full.

use super::PlanarMap;
use super::norm::{base_point, is_finite};
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::{Result, error};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::triple;
use crate::poly::{Form, Poly, Substitution, bareiss};

impl PlanarMap {
    /// A change T over the field such that `other` is a constant multiple of `self` after T, if
    /// there is one. The answer is exact.
    pub fn right_equivalence(&self, other: &Self) -> Result<Option<Substitution>> {
        self.right_equivalence_with(other, &mut Control::default())
    }

    /// As [`Self::right_equivalence`], with progress and cancellation.
    pub fn right_equivalence_with(
        &self,
        other: &Self,
        control: &mut Control<'_>,
    ) -> Result<Option<Substitution>> {
        control.report(Stage::Verification, 0, 0)?;
        self.find_change(other, control.counter(Stage::Verification))
    }

    fn find_change(&self, other: &Self, counter: &WorkCounter<'_>) -> Result<Option<Substitution>> {
        let field = &self.field;
        if other.field != *field {
            return Err(error!(InvalidInput, "the two maps are over different fields"));
        }
        if !is_finite(self, counter)? || !is_finite(other, counter)? {
            return Err(base_point());
        }
        if other.degree() != self.degree() {
            return Ok(None);
        }
        let (point, derivative) = other.unramified_point()?;
        for preimage in self.preimages(other.evaluate(point)?, counter)? {
            let Some(inverse) = self.derivative(preimage)?.inverse(field)? else { continue };
            let change = inverse.mul(field, &derivative)?;
            let change = [0, 1, 2].map(|i| [0, 1, 2].map(|j| change[(i, j)]));
            let moved = self.substitute(&change)?;
            let ratios = [0, 1, 2].map(|i| moved.forms[i].ratio(field, &other.forms[i]));
            if ratios[0].is_some() && ratios == [ratios[0]; 3] {
                return Ok(Some(change));
            }
        }
        Ok(None)
    }

    /// Whether the maps differ only by a change of the source over their field.
    pub fn is_right_equivalent(&self, other: &Self) -> Result<bool> {
        Ok(self.right_equivalence(other)?.is_some())
    }

    fn derivative(&self, point: [u64; 3]) -> Fallible<Matrix> {
        let field = &self.field;
        let rows =
            triple(|i| triple(|j| self.forms[i].derivative(field, j)?.evaluate(field, point)))?;
        Matrix::from_fn(3, 3, |i, j| rows[i][j])
    }

    /// A point with an invertible derivative. The Jacobian cannot vanish on a grid wider than
    /// its degree.
    fn unramified_point(&self) -> Result<([u64; 3], Matrix)> {
        let side = self.field.prime().min(3 * self.degree() as u64);
        for point in (0..side * side).map(|k| [k / side, k % side, 1]) {
            let derivative = self.derivative(point)?;
            if derivative.inverse(&self.field)?.is_some() {
                return Ok((point, derivative));
            }
        }
        let prime = self.field.prime();
        Err(error!(
            FieldTooSmall,
            "the field is too small: the Jacobian vanishes at every point modulo {prime}"
        ))
    }

    /// The preimages over the field of a point, for forms without a common zero.
    fn preimages(
        &self,
        image: [u64; 3],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Buffer<[u64; 3]>> {
        let (field, d) = (&self.field, self.degree());
        let k = image.iter().position(|&c| c != 0).unwrap_or(0);
        let through_image = |i: usize| -> Fallible<Form> {
            let mut form = self.forms[i].try_clone()?;
            form.add_multiple(field, field.neg(field.div(image[i], image[k])), &self.forms[k]);
            Ok(form)
        };
        let pair = [through_image((k + 1) % 3)?, through_image((k + 2) % 3)?];
        // The lines through (0 : 1 : 0) are those with fixed (s : u).
        let mut points = Buffer::collect(
            [[0, 1, 0]].into_iter().filter(|_| pair.iter().all(|f| f[[0, d, 0]] == 0)),
        )?;
        let finite = resultant(field, &pair, counter)?.roots(field)?.into_iter().map(|s| [s, 1]);
        for [s, u] in finite.chain([[1, 0]]) {
            let on_line = |form: &Form| -> Fallible<Poly> {
                let mut line = Buffer::filled(d + 1, 0)?;
                for ([i, j, k], &c) in form.terms() {
                    let monomial = field.mul(field.pow(s, i as u64), field.pow(u, k as u64));
                    line[j] = field.mul_add(c, monomial, line[j]);
                }
                Ok(Poly::new(line))
            };
            let common = on_line(&pair[0])?.gcd(field, &on_line(&pair[1])?)?;
            points.extend(common.roots(field)?.into_iter().map(|t| [s, t, u]))?;
        }
        Ok(points)
    }
}

/// A nonzero polynomial in s that vanishes at the common zeros of two coprime forms with u = 1.
fn resultant(field: &Field, pair: &[Form; 2], counter: &WorkCounter<'_>) -> Interruptible<Poly> {
    let degree_in_t =
        |form: &Form| form.terms().filter(|term| *term.1 != 0).map(|([_, j, _], _)| j).max();
    let [m, n] = pair.each_ref().map(|form| degree_in_t(form).unwrap_or(0));
    // Sylvester's matrix.
    let entry = |row: usize, column: usize| {
        let (form, shift) = if row < n { (&pair[0], row) } else { (&pair[1], row - n) };
        let rest = column.checked_sub(shift).and_then(|j| Some((j, form.degree().checked_sub(j)?)));
        let Some((j, rest)) = rest else { return Ok(Poly::zero()) };
        Buffer::collect((0..=rest).map(|i| form[[i, j, rest - i]])).map(Poly::new)
    };
    let size = m + n;
    let matrix = Buffer::try_collect((0..size * size).map(|k| entry(k / size, k % size)))?;
    bareiss::determinant(field, matrix, &mut |_, work| counter.add(work))
}
