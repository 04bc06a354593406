//! Long sums of products of residues that lie in 64-bit words, as they do outside the kernels.

use super::register::Register;
use crate::field::arithmetic::{Arithmetic, Job};

/// The most products in one sum.
pub(super) const MOST_TERMS: usize = 256;

/// Arithmetic with one residue in each word, and delayed reduction.
pub(super) trait Sums: Copy {
    type Register: Register;
    type Weight: Copy;
    type Sum: Copy;
    /// How many sums can stay in registers while they grow.
    const MOST_SUMS: usize;

    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn neg(self, a: Self::Register) -> Self::Register;
    fn weight(self, residues: Self::Register) -> Self::Weight;
    /// One residue as the weight of every lane.
    fn constant(self, residue: u64) -> Self::Weight;
    fn start(self, residues: Self::Register) -> Self::Sum;
    fn add_product(self, sum: Self::Sum, a: Self::Weight, b: Self::Register) -> Self::Sum;
    /// How many products a sum takes after `start` or `fold`: at least 3.
    fn batch(self) -> usize;
    /// A congruent sum with room for another batch.
    fn fold(self, sum: Self::Sum) -> Self::Sum;
    /// The residues.
    fn finish(self, sum: Self::Sum) -> Self::Register;

    /// Loose values, in the sense of [`Arithmetic::combine_loosely`], as are the next two.
    #[inline(always)]
    fn finish_loosely(self, sum: Self::Sum) -> Self::Register {
        self.finish(sum)
    }

    #[inline(always)]
    fn normalize(self, values: Self::Register) -> Self::Register {
        values
    }

    #[inline(always)]
    fn residue(self, word: u64) -> u64 {
        word
    }
}

/// Work that is compiled for each kind of [`Sums`].
pub(super) trait WordJob {
    type Output;
    /// Implementations are `#[inline(always)]`, to take on the caller's target features.
    fn run<S: Sums>(self, sums: S) -> Self::Output;
}

/// Makes a [`WordJob`] of a [`Job`], and an [`Arithmetic`] of [`Sums`].
#[derive(Clone, Copy)]
pub(super) struct InWords<T>(pub T);

impl<J: Job> WordJob for InWords<J> {
    type Output = J::Output;
    #[inline(always)]
    fn run<S: Sums>(self, sums: S) -> J::Output {
        self.0.run(InWords(sums))
    }
}

impl<S: Sums> Arithmetic for InWords<S> {
    type Word = u64;
    type Value = S::Register;
    type Weight = S::Weight;
    const LANES: usize = S::Register::WORDS;

    #[inline(always)]
    fn word(residue: u64) -> u64 {
        residue
    }

    #[inline(always)]
    fn words(self, space: &mut [u64]) -> &mut [u64] {
        space
    }

    #[inline(always)]
    fn import(self, residues: &[u64], words: &mut [u64]) {
        let mut k = 0;
        while k < residues.len() {
            S::Register::read_part(&residues[k..]).write(&mut words[k..]);
            k += Self::LANES;
        }
    }

    #[inline(always)]
    fn export(self, words: &[u64], residues: &mut [u64]) {
        let mut k = 0;
        while k < residues.len() {
            self.0.normalize(Register::read(&words[k..])).write_part(&mut residues[k..]);
            k += Self::LANES;
        }
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> Self::Value {
        Register::read(words)
    }

    #[inline(always)]
    fn store(self, value: Self::Value, words: &mut [u64]) {
        value.write(words);
    }

    #[inline(always)]
    fn splat(self, residue: u64) -> Self::Value {
        Register::splat(residue)
    }

    #[inline(always)]
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn neg(self, a: Self::Value) -> Self::Value {
        self.0.neg(a)
    }

    #[inline(always)]
    fn weight(self, value: Self::Value) -> S::Weight {
        self.0.weight(value)
    }

    #[inline(always)]
    fn constant(self, residue: u64) -> S::Weight {
        self.0.constant(residue)
    }

    #[inline(always)]
    fn combine<const N: usize>(self, a: [S::Weight; N], b: [Self::Value; N]) -> Self::Value {
        self.0.finish(sum(self.0, a, b))
    }

    #[inline(always)]
    fn dot(self, a: &[S::Weight], b: &[Self::Value]) -> Self::Value {
        let (sums, len, mut total) = (self.0, a.len().min(b.len()), Register::splat(0));
        for (a, b) in a[..len].chunks(MOST_TERMS).zip(b[..len].chunks(MOST_TERMS)) {
            let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<3>(), b.as_chunks::<3>());
            let mut sum = sums.start(total);
            for (&a, &b) in a_rest.iter().zip(b_rest) {
                sum = sums.add_product(sum, a, b);
            }
            for (a, b) in a.iter().zip(b) {
                sum = sums.fold(sum);
                for k in 0..3 {
                    sum = sums.add_product(sum, a[k], b[k]);
                }
            }
            total = sums.finish(sum);
        }
        total
    }

    #[inline(always)]
    fn combine_loosely(self, a: [S::Weight; 3], b: [Self::Value; 3]) -> Self::Value {
        self.0.finish_loosely(sum(self.0, a, b))
    }

    #[inline(always)]
    fn normalize(self, value: Self::Value) -> Self::Value {
        self.0.normalize(value)
    }

    #[inline(always)]
    fn residue(self, word: u64) -> u64 {
        self.0.residue(word)
    }
}

#[inline(always)]
fn sum<S: Sums, const N: usize>(sums: S, a: [S::Weight; N], b: [S::Register; N]) -> S::Sum {
    let mut sum = sums.start(Register::splat(0));
    for k in 0..N {
        sum = sums.add_product(sum, a[k], b[k]);
    }
    sum
}
