//! The kernel of sparse elimination: dense rows, side by side, to which sparse rows are added.
//!
//! The rows are interleaved. One entry of a sparse row then updates whole vectors, with no
//! gather or scatter, and the sparse row is read once for all of them.

mod residues;

pub(crate) use residues::Residues;

use super::Field;
use super::vector::{Kernel, Vector, WORDS};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use core::ops::Range;

/// The number of rows in a [`RowBlock`].
pub(crate) const LANES: usize = 8;

/// One residue for each row of a block.
pub(crate) type Lanes = [u64; LANES];

/// The sums of one column, which start on a cache line.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Sums(Lanes);

/// Below this prime a column takes 2^32 products, more than it gets between two reads, and does not
/// overflow. From it on, the upper half of a sum is kept below p.
const FOLDING_PRIME: u64 = 1 << 16;

/// A look at a column costs about as much as this many marks.
const MARKS_PER_COLUMN: usize = 2;

/// The marks that are tested at once.
const MARK_RUN: usize = 64;

/// [`LANES`] dense rows whose entries are reduced only when they are read.
///
/// Columns are marked as they are written, so that sparse rows cost little however wide the block
/// is. Once that is dearer than looking at every column, it stops until the next [`Self::restart`].
pub(crate) struct RowBlock {
    field: Field,
    columns: Buffer<Sums>,
    marks: Buffer<u8>,
    /// `None` once the marks are incomplete.
    marks_left: Option<usize>,
}

impl RowBlock {
    /// Zero rows of this length.
    pub(crate) fn new(
        field: &Field,
        length: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let mut columns = Buffer::with_capacity(length)?;
        while columns.len() < length {
            // Fresh memory takes about a nanosecond a byte.
            let step = (length - columns.len()).min(WorkCounter::PERIOD / size_of::<Sums>());
            columns.resize(columns.len() + step, Sums([0; LANES]))?;
            counter.add(step * size_of::<Sums>())?;
        }
        let marks = Buffer::filled(length.next_multiple_of(MARK_RUN), 0)?;
        Ok(Self { field: *field, columns, marks, marks_left: Some(MARKS_PER_COLUMN * length) })
    }

    /// Prepares the block for new rows, once all its columns have been taken.
    pub(crate) fn restart(&mut self) {
        if self.marks_left.replace(MARKS_PER_COLUMN * self.columns.len()).is_none() {
            self.marks.fill(0);
        }
    }

    #[inline]
    fn mark(&mut self, columns: &[u32]) {
        self.marks_left = self.marks_left.and_then(|left| left.checked_sub(columns.len()));
        if self.marks_left.is_some() {
            let marks = &mut *self.marks;
            columns.iter().for_each(|&column| marks[column as usize] = 1);
        }
    }

    /// Writes a sparse row into one lane, which must be zero in those columns.
    pub(crate) fn set(&mut self, lane: usize, columns: &[u32], coefficients: &Residues) {
        self.mark(columns);
        for (&column, coefficient) in columns.iter().zip(coefficients.iter()) {
            self.columns[column as usize].0[lane] = coefficient;
        }
    }

    /// Adds a residue to one entry.
    pub(crate) fn add(&mut self, lane: usize, column: u32, residue: u64) {
        self.mark(&[column]);
        let sum = &mut self.columns[column as usize].0[lane];
        *sum = self.field.add(self.field.reduce(*sum), residue);
    }

    /// Clears the first column of a range that is not zero, and gives it with its residues.
    /// The range then starts after it.
    #[inline]
    pub(crate) fn take_first(&mut self, range: &mut Range<u32>) -> Option<(u32, Lanes)> {
        let is_zero = |lanes: &Lanes| lanes.iter().fold(0, |any, lane| any | lane) == 0;
        loop {
            if self.marks_left.is_some() {
                range.start = self.first_marked(range.start as usize) as u32;
            }
            let column = range.next()?;
            self.marks[column as usize] = 0;
            let sums = &mut self.columns[column as usize].0;
            if !is_zero(sums) {
                let residues = core::mem::take(sums).map(|sum| self.field.reduce(sum));
                if !is_zero(&residues) {
                    return Some((column, residues));
                }
            }
        }
    }

    /// The first marked column from `start` on, or the length of the rows.
    #[inline]
    fn first_marked(&self, start: usize) -> usize {
        let mut at = start;
        while let Some(word) = self.marks.get(at..).and_then(<[u8]>::first_chunk) {
            let word = u64::from_le_bytes(*word);
            if word != 0 {
                return at + word.trailing_zeros() as usize / 8;
            }
            at += 8;
            let runs = self.marks[at..].as_chunks::<MARK_RUN>().0.iter();
            at +=
                MARK_RUN * runs.take_while(|run| run.iter().fold(0, |any, m| any | m) == 0).count();
        }
        (at..self.columns.len()).find(|&at| self.marks[at] != 0).unwrap_or(self.columns.len())
    }

    /// Subtracts a sparse row, times `factors[i]`, from row i.
    #[inline]
    pub(crate) fn subtract(&mut self, factors: &Lanes, columns: &[u32], coefficients: &Residues) {
        self.mark(columns);
        let (prime, factors) = (self.field.prime(), &factors.map(|factor| self.field.neg(factor)));
        let sums = &mut *self.columns;
        match coefficients {
            Residues::Narrow(coefficients) => {
                let update = Update { sums, prime, factors, columns, coefficients };
                match (prime >= FOLDING_PRIME, self.field.unit) {
                    (false, Some(unit)) => unit.run(Narrow::<false>(update)),
                    (false, None) => Narrow::<false>(update).run_scalar(),
                    (true, Some(unit)) => unit.run(Narrow::<true>(update)),
                    (true, None) => Narrow::<true>(update).run_scalar(),
                }
            }
            Residues::Wide(coefficients) => {
                add_reduced(Update { sums, prime, factors, columns, coefficients });
            }
        }
    }
}

/// The addition of a sparse row, times one factor for each lane.
struct Update<'a, Word> {
    sums: &'a mut [Sums],
    prime: u64,
    factors: &'a Lanes,
    columns: &'a [u32],
    coefficients: &'a [Word],
}

/// An update with products below 2^62. With `FOLD`, a sum below p 2^32 stays so.
struct Narrow<'a, const FOLD: bool>(Update<'a, u32>);

impl<const FOLD: bool> Narrow<'_, FOLD> {
    fn run_scalar(self) {
        let Update { sums, prime, factors, columns, coefficients } = self.0;
        for (&column, &coefficient) in columns.iter().zip(coefficients) {
            for (sum, &factor) in sums[column as usize].0.iter_mut().zip(factors) {
                *sum += u64::from(factor as u32) * u64::from(coefficient);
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
            let coefficient = V::splat_u32(coefficient);
            let vectors = sums[column as usize].0.as_chunks_mut::<WORDS>().0;
            for (sum, factor) in vectors.iter_mut().zip(factors.as_chunks().0) {
                let total = V::from_words(sum).add(V::from_words(factor).mul(coefficient));
                *sum = if FOLD { total.correct(fold) } else { total }.to_words();
            }
        }
    }
}

/// Shoup's multiplication: with floor(factor 2^64 / p) at hand, a product is below 2p at once.
fn add_reduced(Update { sums, prime, factors, columns, coefficients }: Update<u64>) {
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

    /// Subtracts rows, half of them with the largest products, and compares with `Field`.
    fn check(field: &Field, block: &mut RowBlock, rounds: u32) {
        let length = block.columns.len() as u32;
        let mut random = Random::new(field.prime());
        let mut expected = std::vec![[0; LANES]; length as usize];
        for round in 0..rounds {
            let columns = [length - 1, round % 2, 2 + random.below((length - 3).into()) as u32];
            let is_extreme = round < rounds / 2;
            let mut pick = |extreme| if is_extreme { extreme } else { field.random(&mut random) };
            let factors: Lanes = core::array::from_fn(|_| pick(1));
            let coefficients = [(); 3].map(|()| pick(field.prime() - 1));
            let row = Residues::collect(field, coefficients.into_iter()).unwrap();
            block.subtract(&factors, &columns, &row);
            for (column, coefficient) in columns.into_iter().zip(coefficients) {
                for (sum, factor) in expected[column as usize].iter_mut().zip(factors) {
                    *sum = field.sub(*sum, field.mul(factor, coefficient));
                }
            }
        }
        let mut range = 0..length;
        for entry in (0..).zip(expected).filter(|entry| entry.1 != [0; LANES]) {
            assert_eq!(block.take_first(&mut range), Some(entry));
        }
        assert_eq!(block.take_first(&mut (0..length)), None);
        block.restart();
    }

    #[test]
    fn every_kernel_agrees_with_the_field_at_the_ends_of_its_range() {
        for prime in [2, 5, 65521, 65537, (1 << 31) - 1, (1 << 31) + 11, (1 << 63) - 25] {
            let field = Field::of_any_prime(prime).unwrap();
            for field in [field, field.without_vector_kernels()] {
                for length in [5, 64, 333, 2048] {
                    let mut block =
                        RowBlock::new(&field, length, &WorkCounter::unobserved()).unwrap();
                    // Few rows stay within the marks, and many pass them in the short blocks.
                    for rounds in [2, 300, 9] {
                        check(&field, &mut block, rounds);
                    }
                }
            }
        }
    }
}
