//! The field with p^2 elements, for a prime field that has too few points to evaluate at.

use super::Field;
use super::arithmetic::{Arithmetic, Job};

/// a + b i as [a, b].
pub(crate) type Pair = [u64; 2];

/// The prime field with a root i of an element that is no square.
#[derive(Clone, Copy)]
pub(crate) struct Extension<'a> {
    pub field: &'a Field,
    /// i^2.
    pub square: u64,
}

impl<'a> Extension<'a> {
    /// The prime must be odd.
    pub fn new(field: &'a Field) -> Self {
        let square = (2..field.prime()).find(|&c| field.pow(c, field.prime() / 2) != 1);
        Self { field, square: square.unwrap_or(0) }
    }

    pub fn mul(self, [a, b]: Pair, [c, d]: Pair) -> Pair {
        let field = self.field;
        let real = field.mul_add(field.mul(self.square, b), d, field.mul(a, c));
        [real, field.mul_add(a, d, field.mul(b, c))]
    }

    pub fn neg(self, pair: Pair) -> Pair {
        pair.map(|part| self.field.neg(part))
    }

    /// The p-th power.
    pub fn conjugate(self, [a, b]: Pair) -> Pair {
        [a, self.field.neg(b)]
    }

    /// The product with the conjugate.
    pub fn norm(self, pair: Pair) -> u64 {
        self.mul(pair, self.conjugate(pair))[0]
    }

    pub fn inv(self, pair: Pair) -> Pair {
        self.mul(self.conjugate(pair), [self.field.inv(self.norm(pair)), 0])
    }

    /// 1, `base`, `base`^2, and so on without end.
    pub fn powers(self, base: Pair) -> impl Iterator<Item = Pair> {
        core::iter::successors(Some([1, 0]), move |&power| Some(self.mul(power, base)))
    }

    /// Runs a job on elements of the extension. In its residues, each takes two places.
    pub fn run<J: Job>(self, job: J) -> J::Output {
        self.field.run(InPairs(self.square, job))
    }
}

/// i^2 and a job.
struct InPairs<J>(u64, J);

impl<J: Job> Job for InPairs<J> {
    type Output = J::Output;

    #[inline(always)]
    fn run<A: Arithmetic>(self, base: A) -> J::Output {
        self.1.run(Pairs { base, square: base.constant(self.0) })
    }
}

/// The words of a value are all its a, and then all its b.
#[derive(Clone, Copy)]
struct Pairs<A: Arithmetic> {
    base: A,
    square: A::Weight,
}

impl<A: Arithmetic> Pairs<A> {
    /// The place among the words of a place among the residues.
    #[inline(always)]
    fn place(k: usize) -> usize {
        k - k % Self::LANES + k % 2 * A::LANES + k % Self::LANES / 2
    }
}

impl<A: Arithmetic> Arithmetic for Pairs<A> {
    type Word = A::Word;
    type Value = [A::Value; 2];
    /// a, b and b i^2.
    type Weight = [A::Weight; 3];
    const LANES: usize = 2 * A::LANES;

    #[inline(always)]
    fn word(residue: u64) -> A::Word {
        A::word(residue)
    }

    #[inline(always)]
    fn words(self, space: &mut [u64]) -> &mut [A::Word] {
        self.base.words(space)
    }

    #[inline(always)]
    fn import(self, residues: &[u64], words: &mut [A::Word]) {
        residues.iter().enumerate().for_each(|(k, &c)| words[Self::place(k)] = A::word(c));
    }

    #[inline(always)]
    fn export(self, words: &[A::Word], residues: &mut [u64]) {
        residues.iter_mut().enumerate().for_each(|(k, c)| *c = words[Self::place(k)].into());
    }

    #[inline(always)]
    fn load(self, words: &[A::Word]) -> Self::Value {
        [self.base.load(words), self.base.load(&words[A::LANES..])]
    }

    #[inline(always)]
    fn store(self, [a, b]: Self::Value, words: &mut [A::Word]) {
        self.base.store(a, words);
        self.base.store(b, &mut words[A::LANES..]);
    }

    #[inline(always)]
    fn splat(self, residue: u64) -> Self::Value {
        [self.base.splat(residue), self.base.splat(0)]
    }

    #[inline(always)]
    fn add(self, [a, b]: Self::Value, [c, d]: Self::Value) -> Self::Value {
        [self.base.add(a, c), self.base.add(b, d)]
    }

    #[inline(always)]
    fn neg(self, [a, b]: Self::Value) -> Self::Value {
        [self.base.neg(a), self.base.neg(b)]
    }

    #[inline(always)]
    fn weight(self, [a, b]: Self::Value) -> Self::Weight {
        let base = self.base;
        [base.weight(a), base.weight(b), base.weight(base.combine([self.square], [b]))]
    }

    #[inline(always)]
    fn combine<const N: usize>(
        self,
        weights: [Self::Weight; N],
        values: [Self::Value; N],
    ) -> Self::Value {
        let base = self.base;
        let (mut by, mut parts) = ([[self.square; N]; 3], [[base.splat(0); N]; 2]);
        for k in 0..N {
            [by[0][k], by[1][k], by[2][k]] = weights[k];
            [parts[0][k], parts[1][k]] = values[k];
        }
        [
            base.add(base.combine(by[0], parts[0]), base.combine(by[2], parts[1])),
            base.add(base.combine(by[0], parts[1]), base.combine(by[1], parts[0])),
        ]
    }
}
