//! Interpolation with more coefficients than the field has elements, from values in its quadratic
//! extension: at the multiples c w^j of some elements c, for a primitive root w of the prime field.
//!
//! Write P = sum of x^k P_k(x^(p - 1)) over k < p - 1. The values on the multiples of c are the Fourier
//! transform of the c^k P_k(z), where z = c^(p - 1). So each c gives two linear equations over the
//! prime field for the coefficients of every P_k.

use super::Poly;
use super::interpolation::{chirp, powers};
use super::product::{self, Multiplier};
use crate::control::{Interruptible, WorkCounter};
use crate::field::{Extension, Field, Pair};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};

/// The multiples of c = 1 + i, 2 + i, and so on, whose z are distinct and not conjugate.
pub(crate) struct Cosets<'a> {
    pub extension: Extension<'a>,
    count: usize,
    /// The first half of the powers of w. The others are their negatives.
    half: Buffer<u64>,
}

impl<'a> Cosets<'a> {
    /// Enough for so many coefficients, unless that is more than (p - 1)^2.
    pub fn new(field: &'a Field, coefficients: usize) -> Fallible<Option<Self>> {
        let Ok(order) = usize::try_from(field.prime() - 1) else { return Ok(None) };
        let count = coefficients.div_ceil(order).div_ceil(2);
        if 2 * count > order {
            return Ok(None);
        }
        for root in 2..field.prime() {
            let half = powers(field, root, order / 2)?;
            if half[1..].iter().all(|&power| power != 1 && power != field.neg(1))
                && field.mul(half[order / 2 - 1], root) != 1
            {
                return Ok(Some(Self { extension: Extension::new(field), count, half }));
            }
        }
        Ok(None)
    }

    fn representatives(&self) -> impl Iterator<Item = Pair> {
        (1..=self.count as u64).map(|a| [a, 1])
    }

    /// One of each two opposite points, as consecutive pairs.
    pub fn points(&self) -> Fallible<Buffer<u64>> {
        let (field, mut points) = (self.extension.field, Buffer::new());
        points.reserve(2 * self.count * self.half.len())?;
        for [a, _] in self.representatives() {
            points.extend(self.half.iter().flat_map(|&power| [field.mul(a, power), power]))?;
        }
        Ok(points)
    }

    /// The polynomial over the prime field that takes the first values at the points, and the second
    /// at their negatives.
    pub fn interpolate(
        &self,
        values: [Buffer<u64>; 2],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Poly> {
        let (extension, field, order) = (self.extension, self.extension.field, 2 * self.half.len());
        // Bluestein's transform, by jk = C(j + k, 2) - C(j, 2) - C(k, 2). Its factor 1 / (p - 1) is -1.
        let (rising, falling) = (
            chirp(field, self.half[1], order)?,
            chirp(field, field.inv(self.half[1]), 2 * order - 1)?,
        );
        counter.add(product::WORK * order)?;
        let by_chirp =
            Multiplier::new(field, &falling, order, order - 1..2 * order - 1, 2 * self.count)?;
        let size = 2 * self.count;
        let mut system = Matrix::zero_with(size, size + order, counter)?;
        for (k, c) in self.representatives().enumerate() {
            let transform = |part: usize| -> Interruptible<_> {
                counter.add(product::WORK * order)?;
                let both = values.iter().flat_map(|values| values[k * order..][..order].chunks(2));
                let mut terms = Buffer::collect(both.map(|pair| pair[part]))?;
                field.mul_each(&mut terms, &rising);
                terms.reverse();
                let mut sums = by_chirp.apply(&terms, counter)?;
                field.mul_each(&mut sums, &rising);
                field.negate(&mut sums);
                Ok(sums)
            };
            let (real, imaginary, inverse) = (transform(0)?, transform(1)?, extension.inv(c));
            let left = extension.powers(extension.mul(extension.conjugate(c), inverse)).take(size);
            let right = real.iter().zip(&imaginary).zip(extension.powers(inverse));
            let right = right.map(|((&a, &b), power)| extension.mul([a, b], power));
            for (j, pair) in left.chain(right).enumerate() {
                [system[(2 * k, j)], system[(2 * k + 1, j)]] = pair;
            }
        }
        // The left part is a Vandermonde matrix of the z and their conjugates, so it is invertible.
        let solved = system.echelon_with(field, counter)?;
        Ok(Poly::new(Buffer::collect(solved.basis().rows().flat_map(|row| &row[size..]).copied())?))
    }
}
