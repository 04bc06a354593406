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

    pub(in crate::field) fn combine_lanes(
        self,
        narrow: &Narrow,
        a: &mut [Lanes],
        b: &[Lanes],
        weights: &[Lanes; 3],
    ) {
        match narrow.is_short(3) {
            true => self.run(Combine::<true> { narrow, a, b, weights }),
            false => self.run(Combine::<false> { narrow, a, b, weights }),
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

struct Combine<'a, const SHORT: bool> {
    narrow: &'a Narrow,
    a: &'a mut [Lanes],
    b: &'a [Lanes],
    weights: &'a [Lanes; 3],
}

impl<const SHORT: bool> Kernel for Combine<'_, SHORT> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        #[inline(always)]
        fn part<V: Vector>(lanes: &Lanes, k: usize) -> V {
            V::from_words(&lanes.as_chunks().0[k])
        }
        let reducer = Reducer::<V, SHORT>::new(self.narrow);
        let [u, v, w] = self.weights;
        for k in 0..LANES / WORDS {
            let (u, v, w) = (part::<V>(u, k), part::<V>(v, k), part::<V>(w, k));
            for (a, b) in self.a.iter_mut().zip(self.b.windows(2)) {
                let sum = u.mul(part(a, k)).add(v.mul(part(&b[0], k))).add(w.mul(part(&b[1], k)));
                a.as_chunks_mut().0[k] = reducer.reduce(sum).to_words();
            }
        }
    }
}
