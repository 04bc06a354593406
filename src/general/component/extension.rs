//! Finite extensions of a prime field, and power series over them.

use crate::control::{Interruptible, Random, WorkCounter};
use crate::field::{Field, MatrixView};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::irreducible::irreducible_factors;
use crate::poly::{Poly, product};

/// A power series in τ. Row i holds the coefficients of z^i, so a constant acts as a matrix.
pub(super) type Series = Matrix;

/// The polynomials in z modulo an irreducible one. The elements are remainders.
pub(super) struct Extension {
    pub field: Field,
    modulus: Poly,
}

/// A root of a polynomial, in the least extension that holds it.
pub(super) struct Root {
    pub extension: Extension,
    /// Takes a series over the smaller field to one over this, from the left.
    pub embedding: Matrix,
    pub value: Poly,
    pub multiplicity: usize,
}

/// The power of τ in the first nonzero term.
pub(super) fn order(series: &Series) -> Option<usize> {
    series.rows().filter_map(|row| row.iter().position(|&c| c != 0)).min()
}

/// The coefficient of any power of τ.
pub(super) fn coefficient(series: &Series, power: usize) -> Fallible<Poly> {
    Buffer::collect(series.rows().map(|row| row.get(power).copied().unwrap_or(0))).map(Poly::new)
}

pub(super) fn set_coefficient(series: &mut Series, power: usize, value: &Poly) {
    (0..series.height()).for_each(|i| series[(i, power)] = value.coefficient(i));
}

/// The series cut, or filled with zeros, to a precision.
pub(super) fn resized(series: &Series, precision: usize) -> Fallible<Series> {
    Matrix::from_rows(precision, series.rows())
}

impl Extension {
    pub fn new(field: Field, modulus: Poly) -> Self {
        Self { field, modulus }
    }

    pub fn try_clone(&self) -> Fallible<Self> {
        Ok(Self::new(self.field, self.modulus.try_clone()?))
    }

    pub fn degree(&self) -> usize {
        self.modulus.degree()
    }

    pub fn reduce(&self, mut value: Poly) -> Fallible<Poly> {
        value.reduce(&self.field, &self.modulus)?;
        Ok(value)
    }

    /// z.
    pub fn generator(&self) -> Fallible<Poly> {
        self.reduce(Poly::from_slice(&[0, 1])?)
    }

    pub fn mul(&self, a: &Poly, b: &Poly) -> Fallible<Poly> {
        self.reduce(a.mul(&self.field, b)?)
    }

    /// For small exponents.
    pub fn pow(&self, base: &Poly, exponent: usize) -> Fallible<Poly> {
        (0..exponent).try_fold(Poly::from_slice(&[1])?, |power, _| self.mul(&power, base))
    }

    /// 1 / a, and 0 for 0.
    pub fn inverse(&self, a: &Poly) -> Fallible<Poly> {
        Ok(a.inverse_modulo(&self.field, &self.modulus)?.unwrap_or_default())
    }

    /// The series whose terms are `first`, `first * ratio`, and so on.
    pub fn geometric(&self, first: &Poly, ratio: &Poly, precision: usize) -> Fallible<Series> {
        let (mut series, mut term) = (Matrix::zero(self.degree(), precision)?, first.try_clone()?);
        for power in 0..precision {
            set_coefficient(&mut series, power, &term);
            term = self.mul(&term, ratio)?;
        }
        Ok(series)
    }

    /// The matrix that multiplies a series by a constant, from the left.
    pub fn multiplication(&self, constant: &Poly) -> Fallible<Matrix> {
        self.geometric(constant, &self.generator()?, self.degree())
    }

    /// The series `value * τ^power`.
    pub fn monomial(&self, value: &Poly, power: usize, precision: usize) -> Fallible<Series> {
        let mut series = Matrix::zero(self.degree(), precision)?;
        if power < precision {
            set_coefficient(&mut series, power, value);
        }
        Ok(series)
    }

    /// Adds `factor * other`, as far as both are known.
    pub fn add_multiple(&self, sum: &mut Series, factor: u64, other: &Series) {
        (0..self.degree()).for_each(|i| self.field.axpy(sum.row_mut(i), factor, other.row(i)));
    }

    /// The product of two series, to a positive precision.
    pub fn product(&self, a: &Series, b: &Series, precision: usize) -> Fallible<Series> {
        let (field, degree) = (&self.field, self.degree());
        let mut wide = Matrix::zero(2 * degree - 1, precision)?;
        for (i, a) in a.rows().enumerate() {
            for (j, b) in b.rows().enumerate() {
                field.axpy(wide.row_mut(i + j), 1, &product::low(field, a, b, precision)?);
            }
        }
        for top in (degree..wide.height()).rev() {
            let (below, row) = wide.entries_mut().split_at_mut(top * precision);
            field.negate(&mut row[..precision]);
            let out = (&mut below[(top - degree) * precision..], precision);
            let lower = MatrixView::rows(self.modulus.coefficients(), 1);
            field.add_product(out, lower, MatrixView::rows(row, 0), [degree, 1, precision]);
        }
        wide.truncate(degree);
        Ok(wide)
    }

    /// Replaces the coefficients of a polynomial p(v) over the series by those of p(v + shift).
    pub fn taylor_shift(
        &self,
        rows: &mut [Series],
        shift: &Poly,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        let (by_shift, degree) = (self.multiplication(shift)?, self.degree());
        for start in (0..rows.len() - 1).rev() {
            for j in start..rows.len() - 1 {
                let (low, high) = rows.split_at_mut(j + 1);
                let width = low[j].width();
                let (out, shape) = ((low[j].entries_mut(), width), [degree, degree, width]);
                self.field.add_product(out, by_shift.view(), high[0].view(), shape);
                counter.add(degree * degree * width)?;
            }
        }
        Ok(())
    }

    /// A greatest common divisor of two polynomials over this field, from the constant up.
    pub fn gcd(
        &self,
        mut a: Buffer<Poly>,
        mut b: Buffer<Poly>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Buffer<Poly>> {
        loop {
            b.truncate(b.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1));
            let Some((lead, lower)) = b.split_last() else { return Ok(a) };
            let inverse = self.inverse(lead)?;
            while a.len() >= b.len() {
                let factor = self.mul(&a.pop().unwrap_or_default(), &inverse)?;
                let start = a.len() - lower.len();
                for (out, c) in a[start..].iter_mut().zip(lower) {
                    out.add_multiple(&self.field, self.field.neg(1), 0, &self.mul(&factor, c)?)?;
                }
                counter.add(4 * product::WORK * self.degree() * b.len())?;
            }
            core::mem::swap(&mut a, &mut b);
        }
    }

    /// One of each set of conjugate roots of a polynomial E(T) of positive degree over this field.
    /// `None` is bad luck in a small field.
    ///
    /// A random α = T + cz generates the algebra K\[T\] / E over the prime field. Each irreducible
    /// factor of its minimal polynomial is then the modulus of the field of one root.
    pub fn roots(
        &self,
        poly: &[Poly],
        random: &mut Random,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Buffer<Root>>> {
        let (field, degree, count) = (&self.field, self.degree(), poly.len() - 1);
        let factor = self.inverse(&poly[count])?.scaled(field, field.neg(1));
        // T^count is the combination of lower powers by `top`.
        let top = Buffer::try_collect(poly[..count].iter().map(|c| self.mul(c, &factor)))?;
        if let [value] = &top[..] {
            let (extension, embedding) = (self.try_clone()?, Matrix::identity(degree)?);
            let root = Root { extension, embedding, value: value.try_clone()?, multiplicity: 1 };
            return Ok(Buffer::collect([root]).map(Some)?);
        }
        let size = degree * count;
        let shift = self.generator()?.scaled(field, field.random(random));
        // The columns are the powers of α up to `size`, then z and T.
        let mut system = Matrix::zero(size, size + 3)?;
        let mut power = Buffer::collect((0..count).map(|_| Poly::zero()))?;
        power[0] = Poly::from_slice(&[1])?;
        for column in 0..=size {
            counter.add(4 * product::WORK * size)?;
            (0..size).for_each(|i| system[(i, column)] = power[i / degree].coefficient(i % degree));
            power = Buffer::try_collect((0..count).map(|j| -> Fallible<_> {
                let mut sum = self.mul(&power[j], &shift)?;
                sum.add_multiple(field, 1, 0, &self.mul(&power[count - 1], &top[j])?)?;
                power[..j].last().map_or(Ok(()), |below| sum.add_multiple(field, 1, 0, below))?;
                Ok(sum)
            }))?;
        }
        let z = self.generator()?;
        (0..degree).for_each(|i| system[(i, size + 1)] = z.coefficient(i));
        system[(degree, size + 2)] = 1;
        let Some(solution) = system.solve_augmented_with(field, counter)? else { return Ok(None) };

        let solution = solution.transpose()?;
        let lower = solution.row(0).iter().map(|&c| field.neg(c));
        let minimal = Poly::new(Buffer::collect(lower.chain([1]))?);
        let roots = irreducible_factors(field, &minimal, random, counter)?.into_iter();
        Buffer::try_collect(roots.map(|(modulus, multiplicity)| {
            let extension = Self::new(*field, modulus);
            let z = extension.reduce(Poly::from_slice(solution.row(1))?)?;
            let value = extension.reduce(Poly::from_slice(solution.row(2))?)?;
            let embedding = extension.geometric(&Poly::from_slice(&[1])?, &z, degree)?;
            Ok(Root { extension, embedding, value, multiplicity })
        }))
        .map(Some)
    }
}
