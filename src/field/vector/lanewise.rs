//! Kernels for narrow primes in which each lane has its own factors.

use super::reduce::{Narrow, Reducer};
use super::{Kernel, Unit, Vector, WORDS};
use crate::field::kernels::LaneStep;
use crate::field::{LANES, Lanes};

type Words = [u64; WORDS];

impl Unit {
    /// Scales the whole vectors at the front, and returns how many values those are.
    pub(in crate::field) fn scale(self, narrow: &Narrow, values: &mut [u64], factor: u64) -> usize {
        self.multiply(narrow, values, core::iter::repeat(&[factor; WORDS]))
    }

    /// Multiplies the whole vectors at the front, and returns how many values those are.
    pub(in crate::field) fn mul_each(self, narrow: &Narrow, a: &mut [u64], b: &[u64]) -> usize {
        let len = a.len().min(b.len());
        self.multiply(narrow, &mut a[..len], b.as_chunks().0.iter())
    }

    fn multiply<'a>(
        self,
        narrow: &Narrow,
        values: &mut [u64],
        factors: impl Iterator<Item = &'a Words>,
    ) -> usize {
        let (done, values) = (values.len() / WORDS * WORDS, values.as_chunks_mut().0);
        match narrow.is_short(1) {
            true => self.run(Multiply::<_, true> { narrow, values, factors }),
            false => self.run(Multiply::<_, false> { narrow, values, factors }),
        }
        done
    }

    /// Combines the whole vectors at the front, and returns how many values those are.
    pub(in crate::field) fn combine_shifted(
        self,
        narrow: &Narrow,
        a: &mut [u64],
        b: &[u64],
        weights: [u64; 3],
    ) -> usize {
        let (done, a) = (a.len() / WORDS * WORDS, a.as_chunks_mut().0);
        match narrow.is_short(3) {
            true => self.run(Shifted::<true> { narrow, a, b, weights }),
            false => self.run(Shifted::<false> { narrow, a, b, weights }),
        }
        done
    }

    pub(in crate::field) fn pseudo_remainders(self, narrow: &Narrow, step: LaneStep<'_>) {
        match narrow.is_short(3) {
            true => self.run(Remainders::<true> { narrow, step }),
            false => self.run(Remainders::<false> { narrow, step }),
        }
    }
}

struct Multiply<'a, I, const SHORT: bool> {
    narrow: &'a Narrow,
    values: &'a mut [Words],
    factors: I,
}

impl<'a, I: Iterator<Item = &'a Words>, const SHORT: bool> Kernel for Multiply<'_, I, SHORT> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let reducer = Reducer::<V, SHORT>::new(self.narrow);
        for (value, factor) in self.values.iter_mut().zip(self.factors) {
            *value = reducer.reduce(V::from_words(value).mul(V::from_words(factor))).to_words();
        }
    }
}

struct Shifted<'a, const SHORT: bool> {
    narrow: &'a Narrow,
    a: &'a mut [Words],
    b: &'a [u64],
    weights: [u64; 3],
}

impl<const SHORT: bool> Kernel for Shifted<'_, SHORT> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (reducer, [u, v, w]) = (Reducer::<V, SHORT>::new(self.narrow), self.weights);
        let (u, v, w) = (V::splat(u), V::splat(v), V::splat(w));
        let sources = self.b.as_chunks().0.iter().zip(self.b[1..].as_chunks().0);
        for (a, (b, next)) in self.a.iter_mut().zip(sources) {
            let sum = u.mul(V::from_words(a)).add(v.mul(V::from_words(b)));
            *a = reducer.reduce(sum.add(w.mul(V::from_words(next)))).to_words();
        }
    }
}

struct Remainders<'a, const SHORT: bool> {
    narrow: &'a Narrow,
    step: LaneStep<'a>,
}

impl<const SHORT: bool> Kernel for Remainders<'_, SHORT> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (reducer, LaneStep { a, b, tops, squares }) =
            (Reducer::<V, SHORT>::new(self.narrow), self.step);
        let mut weights = [[V::splat(0); 3]; LANES / WORDS];
        for (k, (weights, square)) in weights.iter_mut().zip(squares.as_chunks_mut().0).enumerate()
        {
            let (a_lead, b_lead) = (part::<V>(tops[0], k), part::<V>(tops[2], k));
            let negated = reducer.negate(b_lead);
            let low = a_lead.mul(part(tops[3], k)).add(negated.mul(part(tops[1], k)));
            *weights = [
                reducer.reduce(b_lead.mul(b_lead)),
                reducer.reduce(negated.mul(a_lead)),
                reducer.reduce(low),
            ];
            *square = weights[0].to_words();
        }
        for (a, b) in a.iter_mut().zip(b.windows(2)) {
            for (k, (a, [u, v, w])) in a.as_chunks_mut().0.iter_mut().zip(&weights).enumerate() {
                let sum =
                    u.mul(V::from_words(a)).add(v.mul(part(&b[0], k))).add(w.mul(part(&b[1], k)));
                *a = reducer.reduce(sum).to_words();
            }
        }
    }
}

#[inline(always)]
fn part<V: Vector>(lanes: &Lanes, k: usize) -> V {
    V::from_words(&lanes.as_chunks().0[k])
}
