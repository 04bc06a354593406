//! Kernels for narrow primes in which each lane has its own factors.

use super::reduce::{Narrow, Reducer};
use super::{Kernel, Unit, Vector, WORDS};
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
        self.run(Multiply { narrow: *narrow, values: values.as_chunks_mut().0, factors });
        values.len() / WORDS * WORDS
    }

    pub(in crate::field) fn combine_lanes(
        self,
        narrow: &Narrow,
        a: &mut [Lanes],
        b: &[Lanes],
        weights: &[Lanes; 3],
    ) {
        self.run(Combine { narrow: *narrow, a, b, weights });
    }
}

struct Multiply<'a, I> {
    narrow: Narrow,
    values: &'a mut [Words],
    factors: I,
}

impl<'a, I: Iterator<Item = &'a Words>> Kernel for Multiply<'_, I> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let reducer = Reducer::<V>::new(&self.narrow);
        for (value, factor) in self.values.iter_mut().zip(self.factors) {
            *value = reducer.reduce(V::from_words(value).mul(V::from_words(factor)), 1).to_words();
        }
    }
}

struct Combine<'a> {
    narrow: Narrow,
    a: &'a mut [Lanes],
    b: &'a [Lanes],
    weights: &'a [Lanes; 3],
}

impl Kernel for Combine<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        #[inline(always)]
        fn part<V: Vector>(lanes: &Lanes, k: usize) -> V {
            V::from_words(&lanes.as_chunks().0[k])
        }
        let reducer = Reducer::<V>::new(&self.narrow);
        let [u, v, w] = self.weights;
        for k in 0..LANES / WORDS {
            let (u, v, w) = (part::<V>(u, k), part::<V>(v, k), part::<V>(w, k));
            for (a, b) in self.a.iter_mut().zip(self.b.windows(2)) {
                let sum = u.mul(part(a, k)).add(v.mul(part(&b[0], k))).add(w.mul(part(&b[1], k)));
                a.as_chunks_mut().0[k] = reducer.reduce(sum, 3).to_words();
            }
        }
    }
}
