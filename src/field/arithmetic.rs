//! Arithmetic on as many residues at once as the processor and the size of the prime allow.
//!
//! An algorithm is written once, as a [`Job`], and compiled for each [`Arithmetic`]. It keeps its
//! residues in the narrowest words that hold them.

use crate::memory::{Buffer, Fallible};

/// The most lanes of any arithmetic in a prime field.
pub(crate) const MOST_LANES: usize = 32;

/// Operations on the residues in the lanes of one register.
pub(crate) trait Arithmetic: Copy {
    /// A residue in memory.
    type Word: Copy + Default + Into<u64>;
    /// A residue in each lane.
    type Value: Copy;
    /// A value that is prepared as the factor of many products.
    type Weight: Copy;
    const LANES: usize;

    fn word(residue: u64) -> Self::Word;
    /// The same memory, as words.
    fn words(self, space: &mut [u64]) -> &mut [Self::Word];
    /// Copies residues to words. Zeros may follow, up to the next multiple of the lanes.
    fn import(self, residues: &[u64], words: &mut [Self::Word]);
    /// Fills `residues` from words that reach the next multiple of the lanes.
    fn export(self, words: &[Self::Word], residues: &mut [u64]);
    /// The first words, one in each lane.
    fn load(self, words: &[Self::Word]) -> Self::Value;
    fn store(self, value: Self::Value, words: &mut [Self::Word]);
    fn splat(self, residue: u64) -> Self::Value;
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn neg(self, a: Self::Value) -> Self::Value;
    fn weight(self, value: Self::Value) -> Self::Weight;
    /// The sum of at most three products, with one reduction.
    fn combine<const N: usize>(
        self,
        weights: [Self::Weight; N],
        values: [Self::Value; N],
    ) -> Self::Value;

    /// As `combine`, but the result may be loose, which can be quicker. A loose value may be
    /// stored, exported, normalized, or be one of the `values` of a sum.
    #[inline(always)]
    fn combine_loosely(self, weights: [Self::Weight; 3], values: [Self::Value; 3]) -> Self::Value {
        self.combine(weights, values)
    }

    /// The residues of a value that may be loose.
    #[inline(always)]
    fn normalize(self, value: Self::Value) -> Self::Value {
        value
    }

    /// The residue of a word that may be loose.
    #[inline(always)]
    fn residue(self, word: Self::Word) -> u64 {
        word.into()
    }

    #[inline(always)]
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value {
        self.combine([self.weight(a)], [b])
    }

    /// One residue as the weight of every lane.
    #[inline(always)]
    fn constant(self, residue: u64) -> Self::Weight {
        self.weight(self.splat(residue))
    }

    /// These residues in the first lanes, and zeros in the others.
    #[inline(always)]
    fn gather(self, residues: &[u64]) -> Self::Value {
        let mut words = [Self::Word::default(); 2 * MOST_LANES];
        self.import(residues, &mut words);
        self.load(&words)
    }

    /// The word of each lane. There is room for those of an extension.
    #[inline(always)]
    fn to_words(self, value: Self::Value) -> [Self::Word; 2 * MOST_LANES] {
        let mut words = [Self::Word::default(); 2 * MOST_LANES];
        self.store(value, &mut words);
        words
    }

    /// The sum of the products, over the shorter of the two.
    #[inline(always)]
    fn dot(self, weights: &[Self::Weight], values: &[Self::Value]) -> Self::Value {
        let len = weights.len().min(values.len());
        let (weights, values) = (weights[..len].as_chunks::<3>(), values[..len].as_chunks::<3>());
        let mut sum = match (weights.1, values.1) {
            (&[a], &[b]) => self.combine([a], [b]),
            (&[a, next_a], &[b, next_b]) => self.combine([a, next_a], [b, next_b]),
            _ => self.splat(0),
        };
        for (&weights, &values) in weights.0.iter().zip(values.0) {
            sum = self.add(sum, self.combine(weights, values));
        }
        sum
    }

    /// The weights of a, x b and b in a step of Euclid's algorithm without division, given the top two
    /// coefficients of each. The degree of a is one above that of b. The leading ones are not loose.
    #[inline(always)]
    fn euclid_weights(
        self,
        [a_lead, a_next]: [Self::Value; 2],
        [b_lead, b_next]: [Self::Value; 2],
    ) -> [Self::Weight; 3] {
        let negated = self.neg(b_lead);
        let by_negated = self.weight(negated);
        [
            self.weight(self.combine([by_negated], [negated])),
            self.weight(self.combine([by_negated], [a_lead])),
            self.weight(self.combine([self.weight(a_lead), by_negated], [b_next, a_next])),
        ]
    }
}

/// An algorithm for [`super::Field::run`].
pub(crate) trait Job {
    type Output;
    /// Implementations are `#[inline(always)]`, to take on the caller's target features. They use
    /// `arithmetic` in no closure, which would not.
    fn run<A: Arithmetic>(self, arithmetic: A) -> Self::Output;
}

/// `len` items that start on a cache line. They are zeros if the buffer was empty.
pub(crate) fn aligned<W: Copy + Default>(buffer: &mut Buffer<W>, len: usize) -> Fallible<&mut [W]> {
    const LINE: usize = 64;
    let spare = LINE / size_of::<W>();
    if buffer.len() < len + spare {
        buffer.resize(len + spare, W::default())?;
    }
    let start = buffer.as_ptr().align_offset(LINE).min(spare);
    Ok(&mut buffer[start..][..len])
}
