//! Floating point: vectors, dense matrices, forms, and one least-squares solver with its losses.

mod cholesky;
mod columns;
mod complex;
mod covariance;
mod dense;
#[cfg(test)]
pub(crate) mod differences;
pub(crate) mod eigenvalue_fit;
pub(crate) mod forms;
mod gram;
mod jet;
pub(crate) mod lanes;
pub(crate) mod least_squares;
mod loss;
mod quadratic;
mod schur;
mod segments;
mod sorting;
mod tile;
mod vector;
pub(crate) mod zeros;

pub(crate) use cholesky::Cholesky;
pub(crate) use columns::Columns;
pub(crate) use complex::{Complex, ComplexPoint};
pub(crate) use covariance::Covariance;
pub(crate) use dense::Dense;
pub(crate) use gram::Gram;
pub(crate) use jet::Jet2;
pub(crate) use lanes::with_wide_vectors;
pub(crate) use loss::Loss;
pub(crate) use quadratic::{Quadratic, cubic_root};
pub(crate) use schur::Schur;
pub(crate) use segments::{Segment, Segments, bounding_box};
pub(crate) use sorting::sort_by;
pub(crate) use vector::{Mat3, Vec2, Vec3, Vec4, Vector, isotropic_transform};

use crate::control::Random;
use crate::memory::{Buffer, Fallible};

/// Added to a divisor that can be zero.
pub(crate) const TINY: f64 = 1e-300;

/// Both versions round correctly, but only the first is always inlined.
#[inline]
pub(crate) fn sqrt(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    libm::sqrt(x)
}

#[inline]
pub(crate) fn square(x: f64) -> f64 {
    x * x
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums let the compiler use vector instructions.
    let len = a.len().min(b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a[..len].as_chunks::<4>(), b[..len].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = core::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// `target += factor * source`
#[inline]
pub(crate) fn axpy(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

pub(crate) fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

pub(crate) fn normalize(values: &mut [f64]) {
    scale(values, 1.0 / sqrt(dot(values, values) + TINY));
}

/// The value that a `fraction` of the values lie below, or 0 if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, fraction: f64) -> Fallible<f64> {
    Ok(select(&mut Buffer::collect(values)?, fraction))
}

fn select(values: &mut [f64], fraction: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    let rank = ((fraction * values.len() as f64) as usize).min(last);
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Fallible<f64> {
    quantile(values, 0.5)
}

/// The standard deviation of errors of these sizes, of which some may be gross.
pub(crate) fn robust_deviation(sizes: &[f64]) -> Fallible<f64> {
    /// For normal errors: the deviation over the median size, and the deviations beyond which an
    /// error is an outlier.
    const MAD_TO_DEVIATION: f64 = 1.4826;
    const OUTLIER_DEVIATIONS: f64 = 3.5;
    let mut deviation = MAD_TO_DEVIATION * select(&mut Buffer::from_slice(sizes)?, 0.5);
    for _ in 0..2 {
        let kept = sizes.iter().filter(|&&size| size <= OUTLIER_DEVIATIONS * deviation);
        deviation = sqrt(mean(kept.map(|&size| square(size))));
    }
    Ok(deviation)
}

/// The mean, or 0 if there are no values.
pub(crate) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0usize), |(sum, count), value| (sum + value, count + 1));
    sum / count.max(1) as f64
}

/// The item of least cost, with that cost.
pub(crate) fn argmin<T>(items: impl Iterator<Item = (f64, T)>) -> Option<(f64, T)> {
    items.filter(|item| !item.0.is_nan()).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// At most `limit` indices below `len`, evenly spread.
pub(crate) fn spread(len: usize, limit: usize) -> impl Iterator<Item = usize> + Clone {
    let count = len.min(limit) as u64;
    (0..count).map(move |i| ((2 * i + 1) * len as u64 / (2 * count)) as usize)
}

pub(crate) fn uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    low + (high - low) * random.unit()
}

pub(crate) fn gaussian(random: &mut Random) -> f64 {
    let radius = sqrt(-2.0 * libm::log(1.0 - random.unit()));
    radius * libm::cos(core::f64::consts::TAU * random.unit())
}
