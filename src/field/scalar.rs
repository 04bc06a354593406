//! Kernels without vectors, for every prime and every processor.

use super::Field;
use super::kernels::{Lanes, Product};

pub(super) fn add_product(field: &Field, product: Product<'_>) {
    // A sum below p * 2^64 has room for this many more products.
    match field.prime >> 62 {
        0 => add_in_groups::<4>(field, product),
        _ => add_in_groups::<2>(field, product),
    }
}

pub(super) fn dot(field: &Field, a: &[u64], b: &[u64]) -> u64 {
    let len = a.len().min(b.len());
    match field.prime >> 62 {
        0 => add_dot::<4>(field, 0, &a[..len], &b[..len]),
        _ => add_dot::<2>(field, 0, &a[..len], &b[..len]),
    }
}

/// Terms and columns in a block: its packed columns stay in the first cache, and on the stack.
const TERMS: usize = 64;
const COLUMNS: usize = 4;

fn add_in_groups<const GROUP: usize>(field: &Field, product: Product<'_>) {
    let Product { out, stride, left, right, rows, terms, width } = product;
    if terms <= 2 {
        for i in 0..rows {
            let weight = |k| if k < terms { left.data[left.index(i, k)] } else { 0 };
            let source = |k: usize| &right.data[right.index(k.min(terms - 1), 0)..][..width];
            let out = &mut out[i * stride..][..width];
            add_two(field, out, [weight(0), weight(1)], [source(0), source(1)]);
        }
        return;
    }
    let (mut weights, mut columns) = ([0; TERMS], [[0; TERMS]; COLUMNS]);
    for first in (0..terms).step_by(TERMS) {
        let count = TERMS.min(terms - first);
        for j in (0..width).step_by(COLUMNS) {
            let span = COLUMNS.min(width - j);
            for k in 0..count {
                let row = &right.data[right.index(first + k, j)..][..span];
                columns.iter_mut().zip(row).for_each(|(column, &value)| column[k] = value);
            }
            for i in 0..rows {
                if rows > 1 || j == 0 {
                    for (k, weight) in weights[..count].iter_mut().enumerate() {
                        *weight = left.data[left.index(i, first + k)];
                    }
                }
                for (sum, column) in out[i * stride + j..][..span].iter_mut().zip(&columns) {
                    *sum = add_dot::<GROUP>(field, *sum, &weights[..count], &column[..count]);
                }
            }
        }
    }
}

#[inline(always)]
fn add_dot<const GROUP: usize>(field: &Field, start: u64, a: &[u64], b: &[u64]) -> u64 {
    let products = |a: &[u64], b: &[u64]| a.iter().zip(b).map(|(&a, &b)| wide(a, b)).sum::<u128>();
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<GROUP>(), b.as_chunks::<GROUP>());
    let mut sum = u128::from(start) + products(a_rest, b_rest);
    for (a, b) in a.iter().zip(b) {
        sum += products(a, b);
        sum = u128::from(field.correct((sum >> 64) as u64)) << 64 | u128::from(sum as u64);
    }
    field.reduce_product(sum)
}

fn add_two(field: &Field, out: &mut [u64], weights: [u64; 2], [a, b]: [&[u64]; 2]) {
    let montgomery = Montgomery::new(field);
    let [v, w] = weights.map(|weight| montgomery.prepare(weight));
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = field.add(*out, montgomery.reduce(wide(v, a) + wide(w, b)));
    }
}

pub(super) fn scale(field: &Field, values: &mut [u64], factor: u64) {
    values.iter_mut().for_each(|value| *value = field.mul(*value, factor));
}

pub(super) fn combine_lanes(field: &Field, a: &mut [Lanes], b: &[Lanes], weights: &[Lanes; 3]) {
    let montgomery = Montgomery::new(field);
    for lane in 0..super::LANES {
        let [u, v, w] = [0, 1, 2].map(|k| montgomery.prepare(weights[k][lane]));
        for (a, b) in a.iter_mut().zip(b.windows(2)) {
            // Three products are below 1.5 * p * 2^64.
            let sum = wide(u, a[lane]) + wide(v, b[0][lane]) + wide(w, b[1][lane]);
            let high = field.correct((sum >> 64) as u64);
            a[lane] = montgomery.reduce(u128::from(high) << 64 | u128::from(sum as u64));
        }
    }
}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// Montgomery's reduction, the cheapest where a few weights meet many values.
struct Montgomery<'a> {
    field: &'a Field,
    /// 1 / p modulo 2^64.
    inverse: u64,
}

impl<'a> Montgomery<'a> {
    #[inline]
    fn new(field: &'a Field) -> Self {
        let p = field.prime;
        // Five bits are right at the start, and each step doubles them.
        let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)));
        Self { field, inverse: (0..4).fold(p.wrapping_mul(3) ^ 2, step) }
    }

    /// weight * 2^64.
    #[inline]
    fn prepare(&self, weight: u64) -> u64 {
        self.field.reduce_product(u128::from(weight) << 64)
    }

    /// value / 2^64, for a value below p * 2^64.
    #[inline(always)]
    fn reduce(&self, value: u128) -> u64 {
        let multiple = wide((value as u64).wrapping_mul(self.inverse), self.field.prime);
        self.field.sub((value >> 64) as u64, (multiple >> 64) as u64)
    }
}
