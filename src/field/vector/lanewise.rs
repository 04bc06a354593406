//! Kernels that go once along a slice of residues.

use super::register::Register;
use super::sums::{MOST_TERMS, Sums, WordJob};

pub(super) struct Scale<'a> {
    pub values: &'a mut [u64],
    pub factor: u64,
}

impl WordJob for Scale<'_> {
    type Output = ();
    #[inline(always)]
    fn run<S: Sums>(self, sums: S) {
        let factor = sums.constant(self.factor);
        for values in self.values.chunks_mut(S::Register::WORDS) {
            mul(sums, factor, Register::read_part(values)).write_part(values);
        }
    }
}

pub(super) struct Negate<'a>(pub &'a mut [u64]);

impl WordJob for Negate<'_> {
    type Output = ();
    #[inline(always)]
    fn run<S: Sums>(self, sums: S) {
        for values in self.0.chunks_mut(S::Register::WORDS) {
            sums.neg(Register::read_part(values)).write_part(values);
        }
    }
}

/// Multiplies the first slice by the second, which is as long.
pub(super) struct MulEach<'a>(pub &'a mut [u64], pub &'a [u64]);

impl WordJob for MulEach<'_> {
    type Output = ();
    #[inline(always)]
    fn run<S: Sums>(self, sums: S) {
        let words = S::Register::WORDS;
        for (values, factors) in self.0.chunks_mut(words).zip(self.1.chunks(words)) {
            let factors = sums.weight(Register::read_part(factors));
            mul(sums, factors, Register::read_part(values)).write_part(values);
        }
    }
}

#[inline(always)]
fn mul<S: Sums>(sums: S, a: S::Weight, b: S::Register) -> S::Register {
    sums.finish(sums.add_product(sums.start(Register::splat(0)), a, b))
}

/// The sum of one residue for each lane, congruent to the dot product of slices of one length.
pub(super) struct Dot<'a>(pub &'a [u64], pub &'a [u64]);

impl WordJob for Dot<'_> {
    type Output = u128;
    #[inline(always)]
    fn run<S: Sums>(self, sums: S) -> u128 {
        let (words, mut total) = (S::Register::WORDS, S::Register::splat(0));
        for (a, b) in self.0.chunks(words * MOST_TERMS).zip(self.1.chunks(words * MOST_TERMS)) {
            let (mut sum, mut room) = (sums.start(total), sums.batch());
            for (a, b) in a.chunks(words).zip(b.chunks(words)) {
                if room == 0 {
                    (sum, room) = (sums.fold(sum), sums.batch());
                }
                let (a, b) = (Register::read_part(a), Register::read_part(b));
                (sum, room) = (sums.add_product(sum, sums.weight(a), b), room - 1);
            }
            total = sums.finish(sum);
        }
        let mut lanes = [0; 8];
        total.write(&mut lanes);
        lanes.into_iter().map(u128::from).sum()
    }
}
