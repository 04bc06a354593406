//! Products of polynomials and of power series, as slices of coefficients.

use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::{Field, Kernels, MatrixView, Spectrum, Transform};
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

/// The shortest factors for which tiles can pay.
const SHORTEST_TILED: usize = 4;

/// The shortest factors for which a transform can pay.
fn shortest_transformed(field: &Field) -> usize {
    match field.kernels() {
        Kernels::Short => 256,
        Kernels::Narrow => 96,
        Kernels::Wide | Kernels::Scalar => 32,
    }
}

/// The work of a long product for each coefficient of its factors, for a [`WorkCounter`].
pub(crate) const WORK: usize = 64;

/// The coefficients of `a * b` at the given powers.
pub(crate) fn window(
    field: &Field,
    a: &[u64],
    b: &[u64],
    powers: Range<usize>,
) -> Fallible<Buffer<u64>> {
    unobserved(|counter| window_with(field, a, b, powers, counter))
}

pub(crate) fn window_with(
    field: &Field,
    a: &[u64],
    b: &[u64],
    powers: Range<usize>,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<u64>> {
    // Coefficients that are too low to reach the window would only lengthen a transform.
    let skipped = |a: &[u64], b: &[u64]| (powers.start + 1).saturating_sub(b.len()).min(a.len());
    let (of_a, of_b) = (skipped(a, b), skipped(b, a));
    let Some(start) = powers.start.checked_sub(of_a + of_b) else {
        return Ok(Buffer::filled(powers.len(), 0)?);
    };
    let (a, b) = (&a[of_a..], &b[of_b..]);
    counter.add(WORK * (a.len().min(powers.end) + b.len().min(powers.end)))?;
    let multiplier = Multiplier::new(field, a, b.len(), start..start + powers.len(), 1)?;
    multiplier.apply(b, counter)
}

/// One factor of several products, of which the same powers are wanted.
pub(crate) struct Multiplier<'a> {
    field: &'a Field,
    factor: &'a [u64],
    powers: Range<usize>,
    transformed: Option<(Transform, Spectrum)>,
}

impl<'a> Multiplier<'a> {
    /// For about `uses` other factors, none longer than `other_len`.
    #[inline]
    pub fn new(
        field: &'a Field,
        factor: &'a [u64],
        other_len: usize,
        powers: Range<usize>,
        uses: usize,
    ) -> Fallible<Self> {
        let (factor, other_len) =
            (&factor[..factor.len().min(powers.end)], other_len.min(powers.end));
        let (total, mut transformed) = ((factor.len() + other_len).saturating_sub(1), None);
        if factor.len().min(other_len) >= shortest_transformed(field) && powers.start < total {
            // Coefficients past the size wrap around, and must land below the window.
            let size = cyclic_size(field, powers.end.min(total).max(total - powers.start));
            let below = |bound| terms_below(factor.len(), other_len, bound);
            let (uses, terms) = (uses as u64, below(powers.end) - below(powers.start));
            if let Some(transform) = transform_if_faster(field, size, 1 + 3 * uses, terms * uses)? {
                let spectrum = transform.forward(factor, size)?;
                transformed = Some((transform, spectrum));
            }
        }
        Ok(Self { field, factor, powers, transformed })
    }

    #[inline]
    pub fn apply(&self, other: &[u64], counter: &WorkCounter<'_>) -> Interruptible<Buffer<u64>> {
        let Self { field, factor, powers: Range { start, end }, .. } = *self;
        let (mut result, other) = (Buffer::filled(end - start, 0)?, &other[..other.len().min(end)]);
        let total = (factor.len() + other.len()).saturating_sub(1);
        if factor.is_empty() || other.is_empty() || start >= total.min(end) {
            return Ok(result);
        }
        let out = &mut result[..end.min(total) - start];
        if let Some((transform, spectrum)) = &self.transformed {
            let work = WORK / 2 * spectrum.size();
            counter.add(work)?;
            let mut product = transform.zero(spectrum.size())?;
            transform.add_product(
                &mut product,
                spectrum,
                &transform.forward(other, spectrum.size())?,
            );
            counter.add(work)?;
            unwrap(transform, product, start, out, total, &|powers| {
                window(field, factor, other, powers)
            })?;
        } else if let Some(kernels) = field.short_kernels() {
            kernels.add_convolution(out, start, [factor, other]);
        } else if field.is_vectorised() && factor.len().min(other.len()) >= SHORTEST_TILED {
            by_tiles(field, factor, other, start, out)?;
        } else {
            by_dot_products(field, factor, other, start, out)?;
        }
        Ok(result)
    }
}

/// The power of two for a cyclic product that would need `len` to be exact. Just past a power
/// of two it is cheaper to let the ends overlap, and part them with [`unwrap`].
pub(super) fn cyclic_size(field: &Field, len: usize) -> usize {
    let half = len.next_power_of_two() / 2;
    let overlap = (len - half) as u64;
    let pass = pass_cost(field, half).unwrap_or(0);
    let is_short = 8 * overlap <= half as u64 || plain_cost(field, overlap * overlap) < 2 * pass;
    if half >= 64 && 4 * overlap <= half as u64 && is_short { half } else { 2 * half }
}

/// Writes the coefficients from `start` on of a polynomial with `total` of them, given its cyclic
/// product and a way to get a few `exact` ones at either end. Those come from a smaller size, so
/// recursion through them is bounded.
pub(super) fn unwrap(
    transform: &Transform,
    product: Spectrum,
    start: usize,
    out: &mut [u64],
    total: usize,
    exact: &dyn Fn(Range<usize>) -> Fallible<Buffer<u64>>,
) -> Fallible<()> {
    let (field, size, end) = (transform.field(), product.size(), start + out.len());
    if end <= size {
        transform.backward(product, start, out)?;
    } else {
        let mut cyclic = Buffer::filled(size, 0)?;
        transform.backward(product, 0, &mut cyclic)?;
        let (below, above) = out.split_at_mut(size.saturating_sub(start));
        below.copy_from_slice(&cyclic[size - below.len()..]);
        let aliases = end - size - above.len()..end - size;
        above.copy_from_slice(&cyclic[aliases.clone()]);
        field.axpy(above, field.neg(1), &exact(aliases)?);
    }
    // What wrapped onto the start of the window is in part the end of the window.
    let (first, last) = (start + size, total.min(end + size));
    if first < end {
        let (below, above) = out.split_at_mut(size);
        field.axpy(below, field.neg(1), above);
    }
    if first.max(end) < last {
        let rest = first.max(end)..last;
        field.axpy(&mut out[rest.start - first..], field.neg(1), &exact(rest)?);
    }
    Ok(())
}

/// The product of two series, to the precision `len`.
pub(crate) fn low(field: &Field, a: &[u64], b: &[u64], len: usize) -> Fallible<Buffer<u64>> {
    window(field, a, b, 0..len)
}

/// The inverse of a series with a nonzero constant term, by Newton's iteration.
pub(crate) fn inverse_series(
    field: &Field,
    series: &[u64],
    len: usize,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<u64>> {
    const DIRECT: usize = 32;
    let precision = |halvings: u32| len.div_ceil(1 << halvings);
    let halvings = len.div_ceil(DIRECT).next_power_of_two().ilog2();
    // The start is built backwards, so that each coefficient is a dot product.
    let mut inverse = Buffer::with_capacity(len)?;
    inverse.resize(precision(halvings), 0)?;
    let first = field.inv(series[0]);
    for k in (0..inverse.len()).rev() {
        let sum = field.dot(&series[1..], &inverse[k + 1..]);
        inverse[k] = field.mul(first, field.sub(u64::from(k + 1 == inverse.len()), sum));
    }
    inverse.reverse();
    for next in (0..halvings).rev().map(precision) {
        let mut error = window_with(field, series, &inverse, inverse.len()..next, counter)?;
        field.negate(&mut error);
        let correction = window_with(field, &error, &inverse, 0..error.len(), counter)?;
        inverse.extend_from_slice(&correction)?;
    }
    Ok(inverse)
}

/// A transform of this size, if `passes` of it cost less than `terms` plain multiplications.
/// A pass is a transform in either direction, or a product of spectra.
pub(super) fn transform_if_faster(
    field: &Field,
    size: usize,
    passes: u64,
    terms: u64,
) -> Fallible<Option<Transform>> {
    let is_faster =
        pass_cost(field, size).is_some_and(|pass| passes * pass < plain_cost(field, terms));
    if size >= 64 && is_faster { Transform::new(field, size) } else { Ok(None) }
}

/// Costs are measured, in multiplications of the narrow kernels.
fn plain_cost(field: &Field, terms: u64) -> u64 {
    match field.kernels() {
        Kernels::Short => terms / 4,
        Kernels::Narrow => terms,
        Kernels::Wide => 3 * terms,
        Kernels::Scalar => 11 * terms,
    }
}

fn pass_cost(field: &Field, size: usize) -> Option<u64> {
    Transform::primes_needed(field, size.max(1))
        .map(|primes| primes as u64 * (22 * size as u64 + 1200))
}

/// How many products of two coefficients have a power below `bound`.
fn terms_below(a: usize, b: usize, bound: usize) -> u64 {
    let triangle = |skipped: usize| {
        let side = bound.saturating_sub(skipped) as u64;
        side * (side + 1) / 2
    };
    triangle(0) + triangle(a + b) - triangle(a) - triangle(b)
}

fn by_dot_products(
    field: &Field,
    a: &[u64],
    b: &[u64],
    start: usize,
    out: &mut [u64],
) -> Fallible<()> {
    let reversed = Buffer::collect(b.iter().rev().copied())?;
    for (out, power) in out.iter_mut().zip(start..) {
        let a = &a[(power + 1).saturating_sub(b.len())..];
        *out = field.dot(a, &reversed[b.len().saturating_sub(power + 1)..]);
    }
    Ok(())
}

/// Coefficient `8i + j` of a tile is the sum over u of `a[8i - u] * b[u + j]`: a matrix product.
fn by_tiles(field: &Field, a: &[u64], b: &[u64], start: usize, out: &mut [u64]) -> Fallible<()> {
    const WIDTH: usize = 8;
    const ROWS: usize = 4;
    const GAP: usize = WIDTH * (ROWS - 1);
    let mut data = Buffer::filled(a.len() + b.len() + 2 * GAP + WIDTH, 0)?;
    let b_start = a.len() + 2 * GAP;
    data[GAP..][..a.len()].copy_from_slice(a);
    data[b_start..][..b.len()].copy_from_slice(b);
    for (out, power) in out.chunks_mut(ROWS * WIDTH).zip((start..).step_by(ROWS * WIDTH)) {
        let last = (b.len() - 1).min(power + GAP);
        let terms = (last + WIDTH).min(last + a.len() - power);
        let left =
            MatrixView { data: &data, start: GAP + power - last, down: WIDTH as isize, across: 1 };
        let right = MatrixView { data: &data, start: b_start + last, down: -1, across: 1 };
        let mut tile = [0; ROWS * WIDTH];
        field.add_product(
            (&mut tile, WIDTH),
            left,
            right,
            [out.len().div_ceil(WIDTH), terms, WIDTH],
        );
        out.copy_from_slice(&tile[..out.len()]);
    }
    Ok(())
}
