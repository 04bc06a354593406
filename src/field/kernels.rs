//! Operations on slices of residues, each sent to a vector or a scalar kernel.

use super::arithmetic::Job;
use super::matrix_view::{MatrixView, Product};
use super::vector::{self, Backend, ShortKernels};
use super::{Field, scalar};
use crate::control::{Interruptible, WorkCounter};

/// The kinds of kernels. Which algorithm is fastest at a size depends on the kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kernels {
    /// Primes below 2^15, in 16-bit lanes.
    Short,
    /// Primes below 2^31, in 64-bit lanes.
    Narrow,
    /// Larger primes, by the 52-bit multipliers of AVX-512.
    Wide,
    Scalar,
}

/// Shorter slices are quicker without vectors.
const SHORTEST: usize = 4;
/// The same for a dot product, which must also add up its lanes.
const SHORTEST_DOT: usize = 32;

impl Field {
    #[inline]
    fn backend(&self) -> Option<Backend<'_>> {
        Backend::of(self)
    }

    #[inline]
    pub(crate) fn kernels(&self) -> Kernels {
        match self.backend() {
            None => Kernels::Scalar,
            Some(_) if self.prime < vector::SHORT_LIMIT => Kernels::Short,
            Some(_) if self.prime < vector::NARROW_LIMIT => Kernels::Narrow,
            Some(_) => Kernels::Wide,
        }
    }

    /// Whether sums of products run in vector lanes.
    #[inline]
    pub(crate) fn is_vectorised(&self) -> bool {
        self.backend().is_some()
    }

    /// Runs a job in the most lanes that there are for this prime.
    #[inline]
    pub(crate) fn run<J: Job>(&self, job: J) -> J::Output {
        match self.backend() {
            Some(backend) => backend.run(job),
            None => scalar::run(self, job),
        }
    }

    /// `out += left * right`, for `left` of `rows` by `terms` and `right` of `terms` by `width`.
    /// The rows of `out` begin `stride` apart. Each entry is reduced once.
    pub(crate) fn add_product(
        &self,
        (out, stride): (&mut [u64], usize),
        left: MatrixView<'_>,
        right: MatrixView<'_>,
        [rows, terms, width]: [usize; 3],
    ) {
        if rows == 0 || terms == 0 || width == 0 {
            return;
        }
        assert!(left.holds(rows, terms) && right.holds(terms, width) && right.across == 1);
        assert!((rows - 1) * stride + width <= out.len());
        let mut product = Product { out, stride, left, right, rows, terms, width };
        match self.backend() {
            Some(backend) => backend.add_product(&mut product),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            None if vector::add_product_by_limbs(self, &mut product) => {}
            None => scalar::add_product(self, &mut product),
        }
    }

    /// As `add_product`, in strips of columns with a beat after each.
    pub(crate) fn add_product_with(
        &self,
        (out, stride): (&mut [u64], usize),
        left: MatrixView<'_>,
        right: MatrixView<'_>,
        [rows, terms, width]: [usize; 3],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        /// Narrower strips would not repay what the kernels prepare for each.
        const NARROWEST: usize = 128;
        let mut first = 0;
        while first < width {
            let mut columns = width - first;
            if (rows * terms).saturating_mul(columns) > WorkCounter::PERIOD {
                let strip =
                    (WorkCounter::PERIOD / (rows * terms)).max(1).next_multiple_of(NARROWEST);
                columns = columns.min(strip);
            }
            let right = MatrixView { start: right.start + first, ..right };
            let out = out.get_mut(first..).unwrap_or_default();
            self.add_product((out, stride), left, right, [rows, terms, columns]);
            counter.add(rows * terms * columns)?;
            first += columns;
        }
        Ok(())
    }

    /// The operations that only [`Kernels::Short`] have, if these are such.
    #[inline]
    pub(crate) fn short_kernels(&self) -> Option<ShortKernels<'_>> {
        self.backend()?.short()
    }

    /// `out[j] += sum of weights[k] * rows[k * stride + j]`.
    pub(crate) fn accumulate(&self, out: &mut [u64], weights: &[u64], rows: &[u64], stride: usize) {
        let shape = [1, weights.len(), out.len()];
        self.add_product(
            (out, 0),
            MatrixView::rows(weights, 0),
            MatrixView::rows(rows, stride),
            shape,
        );
    }

    /// `out += factor * values`, over the shorter of the two.
    pub(crate) fn axpy(&self, out: &mut [u64], factor: u64, values: &[u64]) {
        let len = out.len().min(values.len());
        self.accumulate(&mut out[..len], &[factor], values, 0);
    }

    /// `values *= factor`.
    pub(crate) fn scale(&self, values: &mut [u64], factor: u64) {
        match self.backend().filter(|_| values.len() >= SHORTEST) {
            Some(backend) => backend.scale(values, factor),
            None => scalar::scale(self, values, factor),
        }
    }

    /// `values = -values`.
    pub(crate) fn negate(&self, values: &mut [u64]) {
        match self.backend().filter(|_| values.len() >= SHORTEST) {
            Some(backend) => backend.negate(values),
            None => values.iter_mut().for_each(|value| *value = self.neg(*value)),
        }
    }

    /// `values[j] *= factors[j]`, over the shorter of the two.
    pub(crate) fn mul_each(&self, values: &mut [u64], factors: &[u64]) {
        match self.backend().filter(|_| values.len() >= SHORTEST) {
            Some(backend) => backend.mul_each(values, factors),
            None => values.iter_mut().zip(factors).for_each(|(a, &b)| *a = self.mul(*a, b)),
        }
    }

    /// The sum of `a[j] * b[j]`, over the shorter of the two.
    pub(crate) fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        match self.backend().filter(|_| a.len().min(b.len()) >= SHORTEST_DOT) {
            Some(backend) => self.reduce_product(backend.dot(a, b)),
            None => scalar::dot(self, a, b),
        }
    }
}
