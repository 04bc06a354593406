//! The kernel of sparse elimination: dense rows, side by side, to which sparse rows are added.
//!
//! The rows are interleaved. One entry of a sparse row then updates whole vectors, with no
//! gather or scatter, and the sparse row is read once for all of them.

use super::Field;
use super::vector::{Kernel, Vector, WORDS};
use crate::memory::{Buffer, Fallible};

/// The number of rows in a [`RowBlock`].
pub(crate) const LANES: usize = 8;

/// One residue for each row of a block.
pub(crate) type Lanes = [u64; LANES];

/// The sums of one column, which start on a cache line.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Sums(Lanes);

/// How sums are kept from overflowing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Range {
    /// p < 2^16: a column takes fewer than 2^32 products between two reads, which all fit.
    Free,
    /// p < 2^31: the upper half of a sum stays below p.
    Folded,
    /// Sums stay below p.
    Reduced,
}

/// [`LANES`] dense rows whose entries are reduced only when they are read.
pub(crate) struct RowBlock {
    field: Field,
    range: Range,
    columns: Buffer<Sums>,
}

impl RowBlock {
    /// Zero rows of this length.
    pub(crate) fn new(field: &Field, columns: usize) -> Fallible<Self> {
        let range = match field.prime().ilog2() {
            0..16 => Range::Free,
            16..31 => Range::Folded,
            _ => Range::Reduced,
        };
        Ok(Self { field: *field, range, columns: Buffer::filled(columns, Sums([0; LANES]))? })
    }

    /// Writes a sparse row into one lane, which must be zero in those columns.
    pub(crate) fn set(&mut self, lane: usize, columns: &[u32], coefficients: &[u64]) {
        for (&column, &coefficient) in columns.iter().zip(coefficients) {
            self.columns[column as usize].0[lane] = coefficient;
        }
    }

    /// Clears a column, and gives its residues unless they are all zero.
    #[inline]
    pub(crate) fn take(&mut self, column: u32) -> Option<Lanes> {
        let is_zero = |lanes: &Lanes| lanes.iter().fold(0, |any, lane| any | lane) == 0;
        let sums = &mut self.columns[column as usize].0;
        if is_zero(sums) {
            return None;
        }
        let mut residues = core::mem::take(sums);
        for residue in &mut residues {
            *residue = self.field.reduce(*residue);
        }
        (!is_zero(&residues)).then_some(residues)
    }

    /// Subtracts a sparse row, times `factors[i]`, from row i.
    pub(crate) fn subtract(&mut self, factors: &Lanes, columns: &[u32], coefficients: &[u64]) {
        let prime = self.field.prime();
        let mut negated = *factors;
        for factor in &mut negated {
            *factor = self.field.neg(*factor);
        }
        let update =
            Update { sums: &mut self.columns, prime, factors: &negated, columns, coefficients };
        match (self.range, self.field.unit) {
            (Range::Free, Some(unit)) => unit.run(Narrow::<false>(update)),
            (Range::Free, None) => Narrow::<false>(update).run_scalar(),
            (Range::Folded, Some(unit)) => unit.run(Narrow::<true>(update)),
            (Range::Folded, None) => Narrow::<true>(update).run_scalar(),
            (Range::Reduced, _) => add_reduced(update),
        }
    }
}

/// The addition of a sparse row, times one factor for each lane.
struct Update<'a> {
    sums: &'a mut [Sums],
    prime: u64,
    factors: &'a Lanes,
    columns: &'a [u32],
    coefficients: &'a [u64],
}

/// An update with products below 2^62. With `FOLD`, a sum below p 2^32 stays so.
struct Narrow<'a, const FOLD: bool>(Update<'a>);

impl<const FOLD: bool> Narrow<'_, FOLD> {
    fn run_scalar(self) {
        let Update { sums, prime, factors, columns, coefficients } = self.0;
        for (&column, &coefficient) in columns.iter().zip(coefficients) {
            for (sum, &factor) in sums[column as usize].0.iter_mut().zip(factors) {
                *sum += u64::from(factor as u32) * u64::from(coefficient as u32);
                if FOLD {
                    *sum = (*sum).min(sum.wrapping_sub(prime << 32));
                }
            }
        }
    }
}

impl<const FOLD: bool> Kernel for Narrow<'_, FOLD> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Update { sums, prime, factors, columns, coefficients } = self.0;
        let factors = *factors;
        // The low half of this modulus is zero, so only the high halves are corrected.
        let fold = V::splat(prime << 32);
        for (&column, &coefficient) in columns.iter().zip(coefficients) {
            let coefficient = V::splat(coefficient);
            let vectors = sums[column as usize].0.as_chunks_mut::<WORDS>().0;
            for (sum, factor) in vectors.iter_mut().zip(factors.as_chunks().0) {
                let total = V::from_words(sum).add(V::from_words(factor).mul(coefficient));
                *sum = if FOLD { total.correct(fold) } else { total }.to_words();
            }
        }
    }
}

/// Shoup's multiplication: with floor(factor 2^64 / p) at hand, a product is below 2p at once.
fn add_reduced(Update { sums, prime, factors, columns, coefficients }: Update) {
    let used = factors.iter().rposition(|&factor| factor != 0).map_or(0, |last| last + 1);
    let scaled = factors.map(|factor| ((u128::from(factor) << 64) / u128::from(prime)) as u64);
    let correct = |value: u64| value.min(value.wrapping_sub(prime));
    for (&column, &coefficient) in columns.iter().zip(coefficients) {
        let lanes = &mut sums[column as usize].0[..used];
        for ((sum, factor), &scaled) in lanes.iter_mut().zip(factors).zip(&scaled) {
            let quotient = ((u128::from(scaled) * u128::from(coefficient)) >> 64) as u64;
            let product =
                factor.wrapping_mul(coefficient).wrapping_sub(quotient.wrapping_mul(prime));
            *sum = correct(*sum + correct(product));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;

    /// Subtracts many rows, half of them with the largest products, and compares with `Field`.
    fn check(field: &Field) {
        let mut block = RowBlock::new(field, 5).unwrap();
        let mut random = Random::new(field.prime());
        let mut expected = [[0; LANES]; 5];
        for round in 0..300 {
            let mut pick = |extreme| if round < 150 { extreme } else { field.random(&mut random) };
            let factors: Lanes = core::array::from_fn(|_| pick(1));
            let coefficients = [(); 3].map(|()| pick(field.prime() - 1));
            let columns = [4, round % 2, 2];
            block.subtract(&factors, &columns, &coefficients);
            for (column, coefficient) in columns.into_iter().zip(coefficients) {
                for (sum, factor) in expected[column as usize].iter_mut().zip(factors) {
                    *sum = field.sub(*sum, field.mul(factor, coefficient));
                }
            }
        }
        for (column, expected) in (0..).zip(expected) {
            assert_eq!(block.take(column), (expected != [0; LANES]).then_some(expected));
            assert_eq!(block.take(column), None);
        }
    }

    #[test]
    fn every_kernel_agrees_with_the_field_at_the_ends_of_its_range() {
        for prime in [5, 65521, 65537, (1 << 31) - 1, (1 << 31) + 11, (1 << 63) - 25] {
            let field = Field::new(prime).unwrap();
            check(&field);
            check(&field.without_vector_kernels());
        }
    }
}
