//! Products of polynomials and of power series, as slices of coefficients.

use crate::field::{Field, Grid, Transform};
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

/// The coefficients of `a * b` at the given powers.
pub(crate) fn window(
    field: &Field,
    a: &[u64],
    b: &[u64],
    powers: Range<usize>,
) -> Fallible<Buffer<u64>> {
    let mut result = Buffer::filled(powers.len(), 0)?;
    let (a, b) = (&a[..a.len().min(powers.end)], &b[..b.len().min(powers.end)]);
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let (start, total) = (powers.start, (long.len() + short.len()).saturating_sub(1));
    if short.is_empty() || start >= total {
        return Ok(result);
    }
    let out = &mut result[..powers.end.min(total) - start];
    // Coefficients past the size wrap around, and must land below the window.
    let size = (start + out.len()).max(total - start).next_power_of_two();
    let terms = terms_below(long, short, start + out.len()) - terms_below(long, short, start);
    if let Some(transform) = transform_if_faster(field, size, 4, terms)? {
        let mut product = transform.zero(size)?;
        let (a, b) = (transform.forward(long, size)?, transform.forward(short, size)?);
        transform.add_product(&mut product, &a, &b);
        transform.backward(product, start, out)?;
    } else if field.is_vectorised() {
        by_tiles(field, long, short, start, out)?;
    } else {
        by_dot_products(field, long, short, start, out)?;
    }
    Ok(result)
}

/// The product of two series, to the precision `len`.
pub(crate) fn low(field: &Field, a: &[u64], b: &[u64], len: usize) -> Fallible<Buffer<u64>> {
    window(field, a, b, 0..len)
}

/// The inverse of a series with a nonzero constant term, by Newton's iteration.
pub(crate) fn inverse_series(field: &Field, series: &[u64], len: usize) -> Fallible<Buffer<u64>> {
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
        let mut error = window(field, series, &inverse, inverse.len()..next)?;
        field.negate(&mut error);
        let correction = low(field, &error, &inverse, error.len())?;
        inverse.extend_from_slice(&correction)?;
    }
    Ok(inverse)
}

/// A transform of this size, if `passes` of it cost less than `terms` plain multiplications.
/// Setting it up counts as one pass.
pub(super) fn transform_if_faster(
    field: &Field,
    size: usize,
    passes: u64,
    terms: u64,
) -> Fallible<Option<Transform>> {
    // Measured, in multiplications of the vector kernels.
    const SCALAR_TERM: u64 = 8;
    const PASS_PER_COEFFICIENT: u64 = 22;
    const PASS_OVERHEAD: u64 = 3000;
    let Some(primes) = Transform::primes_needed(field, size).filter(|_| size >= 64) else {
        return Ok(None);
    };
    let plain = terms * if field.is_vectorised() { 1 } else { SCALAR_TERM };
    let pass = primes as u64 * (size as u64 * PASS_PER_COEFFICIENT + PASS_OVERHEAD);
    if passes * pass < plain { Transform::new(field, size) } else { Ok(None) }
}

/// How many products of two coefficients have a power below `bound`.
fn terms_below(a: &[u64], b: &[u64], bound: usize) -> u64 {
    let triangle = |skipped: usize| {
        let side = bound.saturating_sub(skipped) as u64;
        side * (side + 1) / 2
    };
    triangle(0) + triangle(a.len() + b.len()) - triangle(a.len()) - triangle(b.len())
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

/// Coefficient `8i + j` of a strip is the sum over u of `a[8i - u] * b[u + j]`: a matrix product.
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
        let left = Grid { data: &data, start: GAP + power - last, down: WIDTH as isize, across: 1 };
        let right = Grid { data: &data, start: b_start + last, down: -1, across: 1 };
        let mut strip = [0; ROWS * WIDTH];
        field.add_product((&mut strip, WIDTH), left, right, [ROWS, terms, WIDTH]);
        out.copy_from_slice(&strip[..out.len()]);
    }
    Ok(())
}
