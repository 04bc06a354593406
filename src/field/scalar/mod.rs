//! Kernels without vectors, for every prime and every processor.

mod winograd;

use super::Field;
use super::kernels::{Grid, LaneStep, Product};
use super::vector::NARROW_LIMIT;

/// Terms and columns in a block of the right factor, which stays in the cache.
const BLOCK_TERMS: usize = 64;
const BLOCK_WIDTH: usize = 256;

pub(super) fn add_product(field: &Field, product: &mut Product<'_>) {
    if product.rows >= 8 && product.terms >= 20 && product.width >= 16 {
        let paired = product.terms / 2 * 2;
        winograd::add_product(field, &mut Product { out: product.out, terms: paired, ..*product });
        product.left.start = product.left.index(0, paired);
        product.right.start = product.right.index(paired, 0);
        product.terms -= paired;
    }
    // A sum below p * 2^64 has room for this many more products.
    match field.prime >> 62 {
        0 => add_in_groups::<4>(field, product),
        _ => add_in_groups::<2>(field, product),
    }
}

#[inline]
pub(super) fn dot(field: &Field, a: &[u64], b: &[u64]) -> u64 {
    if field.prime >> 24 == 0 && a.len() < 1 << 16 {
        return field.reduce(
            a.iter().zip(b).map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32)).sum(),
        );
    }
    match field.prime >> 62 {
        0 => dot_in_groups::<4>(field, a, b),
        _ => dot_in_groups::<2>(field, a, b),
    }
}

fn dot_in_groups<const GROUP: usize>(field: &Field, a: &[u64], b: &[u64]) -> u64 {
    let len = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..len].as_chunks::<GROUP>(), b[..len].as_chunks::<GROUP>());
    let products = |a: &[u64], b: &[u64]| a.iter().zip(b).map(|(&a, &b)| wide(a, b)).sum::<u128>();
    let groups = a.iter().zip(b);
    field.reduce_product(
        groups.fold(products(a_rest, b_rest), |sum, (a, b)| fold(field, sum + products(a, b))),
    )
}

fn add_in_groups<const GROUP: usize>(field: &Field, product: &mut Product<'_>) {
    let Product { ref mut out, stride, left, right, rows, terms, width } = *product;
    let (field, mut weights) = (&{ *field }, [0; BLOCK_TERMS]);
    for first in (0..terms).step_by(BLOCK_TERMS) {
        let weights = &mut weights[..BLOCK_TERMS.min(terms - first)];
        let block_width = if rows == 1 { width } else { BLOCK_WIDTH };
        for column in (0..width).step_by(block_width) {
            for i in 0..rows {
                for (k, weight) in weights.iter_mut().enumerate() {
                    *weight = to_montgomery(field, left.data[left.index(i, first + k)]);
                }
                let out = &mut out[i * stride + column..][..block_width.min(width - column)];
                let values = Grid { start: right.index(first, column), ..right };
                match *weights {
                    [a] => add_few(field, out, [a], values),
                    [a, b] => add_few(field, out, [a, b], values),
                    _ => add_many::<GROUP>(field, out, weights, values),
                }
            }
        }
    }
}

#[inline(always)]
fn add_few<const TERMS: usize>(
    field: &Field,
    out: &mut [u64],
    weights: [u64; TERMS],
    values: Grid<'_>,
) {
    let rows: [_; TERMS] =
        core::array::from_fn(|k| &values.data[values.index(k, 0)..][..out.len()]);
    for (j, out) in out.iter_mut().enumerate() {
        let sum = (0..TERMS).map(|k| wide(weights[k], rows[k][j])).sum();
        *out = field.add(*out, from_montgomery(field, sum));
    }
}

#[inline(never)]
fn add_many<const GROUP: usize>(field: &Field, out: &mut [u64], weights: &[u64], values: Grid<'_>) {
    let (pairs, last) = out.as_chunks_mut::<2>();
    for (j, pair) in pairs.iter_mut().enumerate() {
        add_columns::<GROUP, 2>(field, pair, weights, values, 2 * j);
    }
    if let [last] = last {
        add_columns::<GROUP, 1>(
            field,
            core::array::from_mut(last),
            weights,
            values,
            2 * pairs.len(),
        );
    }
}

#[allow(unsafe_code)]
#[inline(always)]
fn add_columns<const GROUP: usize, const COLUMNS: usize>(
    field: &Field,
    out: &mut [u64; COLUMNS],
    weights: &[u64],
    values: Grid<'_>,
    column: usize,
) {
    let mut row = values.data.as_ptr().wrapping_add(values.start + column);
    let mut add_term = |sums: &mut [u128; COLUMNS], weight: u64| {
        for (j, sum) in sums.iter_mut().enumerate() {
            // SAFETY: `Field::add_product` checked that the matrix lies within its slice, and
            // the callers above keep these rows and columns within the matrix.
            *sum += wide(weight, unsafe { *row.add(j) });
        }
        row = row.wrapping_offset(values.down);
    };
    let ((rest, groups), mut sums) = (weights.as_rchunks::<GROUP>(), [0; COLUMNS]);
    rest.iter().for_each(|&weight| add_term(&mut sums, weight));
    for group in groups {
        group.iter().for_each(|&weight| add_term(&mut sums, weight));
        sums = sums.map(|sum| fold(field, sum));
    }
    for (out, sum) in out.iter_mut().zip(sums) {
        *out = field.add(*out, from_montgomery(field, sum));
    }
}

pub(super) fn scale(field: &Field, values: &mut [u64], factor: u64) {
    let factor = to_montgomery(field, factor);
    values.iter_mut().for_each(|value| *value = from_montgomery(field, wide(factor, *value)));
}

pub(super) fn pseudo_remainders(field: &Field, LaneStep { a, b, tops, squares }: LaneStep<'_>) {
    let field = &{ *field };
    for (lane, square) in squares.iter_mut().enumerate() {
        let [a_lead, a_next, b_lead, b_next] = tops.map(|top| top[lane]);
        // Lifted twice, these factors leave each weight in Montgomery's form.
        let [a_lifted, b_lifted] =
            [a_lead, b_lead].map(|lead| to_montgomery(field, to_montgomery(field, lead)));
        let negated = field.neg(b_lifted);
        let sums = [
            wide(b_lifted, b_lead),
            wide(negated, a_lead),
            wide(a_lifted, b_next) + wide(negated, a_next),
        ];
        let weights = sums.map(|sum| from_montgomery(field, sum));
        *square = from_montgomery(field, weights[0].into());
        for (a, b) in a.iter_mut().zip(b.windows(2)) {
            a[lane] = combine(field, weights, [a[lane], b[0][lane], b[1][lane]]);
        }
    }
}

pub(super) fn combine_shifted(field: &Field, a: &mut [u64], b: &[u64], weights: [u64; 3]) {
    let (field, terms) = (&{ *field }, a.iter_mut().zip(b.windows(2)));
    if field.prime < NARROW_LIMIT {
        let [u, v, w] = weights;
        terms.for_each(|(a, b)| *a = field.reduce(u * *a + v * b[0] + w * b[1]));
    } else if field.prime >> 62 == 0 {
        let [u, v, w] = weights.map(|weight| to_montgomery(field, weight));
        terms.for_each(|(a, b)| {
            *a = from_montgomery(field, wide(u, *a) + wide(v, b[0]) + wide(w, b[1]))
        });
    } else {
        let weights = weights.map(|weight| to_montgomery(field, weight));
        terms.for_each(|(a, b)| *a = combine(field, weights, [*a, b[0], b[1]]));
    }
}

#[inline(always)]
fn combine(field: &Field, [u, v, w]: [u64; 3], [a, b, c]: [u64; 3]) -> u64 {
    from_montgomery(field, fold(field, wide(u, a) + wide(v, b) + wide(w, c)))
}

/// Kaliski's binary algorithm, which has no division and no branch to mispredict.
pub(super) fn inverse(field: &Field, x: u64) -> u64 {
    if x == 0 {
        return 0;
    }
    // With s the sign, x * of_a = s * a * 2^twos and x * of_b = -s * b * 2^twos.
    let (mut twos, mut is_negative) = (x.trailing_zeros(), false);
    let (mut a, mut b, mut of_a, mut of_b) = (x >> twos, field.prime, 1u64, 0u64);
    while a != b {
        let (zeros, is_swapped) = (a.wrapping_sub(b).trailing_zeros(), a < b);
        let of_smaller = core::hint::select_unpredictable(is_swapped, of_a, of_b);
        (a, b) = (a.abs_diff(b) >> zeros, a.min(b));
        (of_a, of_b) = (of_a + of_b, of_smaller << zeros);
        (twos, is_negative) = (twos + zeros, is_negative ^ is_swapped);
    }
    if twos > 64 {
        (of_a, twos) = (from_montgomery(field, of_a.into()), twos - 64);
    }
    let inverse = from_montgomery(field, u128::from(of_a) << (64 - twos));
    if is_negative { field.neg(inverse) } else { inverse }
}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// From below 2p * 2^64 to a congruent value below p * 2^64.
#[inline(always)]
fn fold(field: &Field, sum: u128) -> u128 {
    u128::from(field.correct((sum >> 64) as u64)) << 64 | u128::from(sum as u64)
}

/// The constants of Montgomery's reduction, the cheapest where a few weights meet many values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Montgomery {
    /// 1 / p modulo 2^64.
    inverse: u64,
    /// 2^128 modulo p.
    square: u64,
}

impl Montgomery {
    pub(super) fn new(p: u64) -> Self {
        if p == 2 {
            // Sums stay in the low word, and these make the reduction take its last bit.
            return Self { inverse: 1 << 63, square: 1 };
        }
        // Five bits are right at the start, and each step doubles them.
        let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)));
        let inverse = (0..4).fold(p.wrapping_mul(3) ^ 2, step);
        Self { inverse, square: (u128::MAX % u128::from(p)) as u64 + 1 }
    }
}

/// weight * 2^64.
#[inline(always)]
fn to_montgomery(field: &Field, weight: u64) -> u64 {
    from_montgomery(field, wide(weight, field.montgomery.square))
}

/// value / 2^64, for a value below p * 2^64.
#[inline(always)]
fn from_montgomery(field: &Field, value: u128) -> u64 {
    let multiple = wide((value as u64).wrapping_mul(field.montgomery.inverse), field.prime);
    field.sub((value >> 64) as u64, (multiple >> 64) as u64)
}
