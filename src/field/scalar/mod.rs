//! Kernels without vectors, for every prime and every processor.

mod winograd;

use super::Field;
use super::arithmetic::{Arithmetic, Job};
use super::matrix_view::{MatrixView, Product};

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
                let values = MatrixView { start: right.index(first, column), ..right };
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
    values: MatrixView<'_>,
) {
    let rows: [_; TERMS] =
        core::array::from_fn(|k| &values.data[values.index(k, 0)..][..out.len()]);
    for (j, out) in out.iter_mut().enumerate() {
        let sum = (0..TERMS).map(|k| wide(weights[k], rows[k][j])).sum();
        *out = field.add(*out, from_montgomery(field, sum));
    }
}

#[allow(unsafe_code)]
#[inline(never)]
fn add_many<const GROUP: usize>(
    field: &Field,
    out: &mut [u64],
    weights: &[u64],
    values: MatrixView<'_>,
) {
    assert!(values.across == 1 && values.holds(weights.len(), out.len()));
    let (pairs, last) = out.as_chunks_mut::<2>();
    for (j, pair) in pairs.iter_mut().enumerate() {
        // SAFETY: these are columns of `out`, all of which `values` holds.
        unsafe { add_columns::<GROUP, 2>(field, pair, weights, values, 2 * j) };
    }
    if let [last] = last {
        let (last, column) = (core::array::from_mut(last), 2 * pairs.len());
        // SAFETY: as above.
        unsafe { add_columns::<GROUP, 1>(field, last, weights, values, column) };
    }
}

/// # Safety
/// `values` has contiguous rows, one for each weight, of at least `column + COLUMNS` entries.
#[allow(unsafe_code)]
#[inline(always)]
unsafe fn add_columns<const GROUP: usize, const COLUMNS: usize>(
    field: &Field,
    out: &mut [u64; COLUMNS],
    weights: &[u64],
    values: MatrixView<'_>,
    column: usize,
) {
    let mut row = values.data.as_ptr().wrapping_add(values.start + column);
    let mut add_term = |sums: &mut [u128; COLUMNS], weight: u64| {
        for (j, sum) in sums.iter_mut().enumerate() {
            // SAFETY: the caller vouches for this row and column.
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

/// One residue at a time. Weights are in Montgomery's form. With `FOLDS`, the prime may be above
/// 2^62, where three products are too many for one reduction.
#[derive(Clone, Copy)]
struct Single<const FOLDS: bool>(Field);

#[inline(never)]
pub(super) fn run<J: Job>(field: &Field, job: J) -> J::Output {
    // On a small processor, one copy of the job matters more than the cost of a fold.
    match cfg!(target_pointer_width = "64") && field.prime >> 62 == 0 {
        true => job.run(Single::<false>(*field)),
        false => job.run(Single::<true>(*field)),
    }
}

impl<const FOLDS: bool> Arithmetic for Single<FOLDS> {
    type Word = u64;
    type Value = u64;
    type Weight = u64;
    const LANES: usize = 1;

    #[inline(always)]
    fn word(residue: u64) -> u64 {
        residue
    }

    #[inline(always)]
    fn words(self, space: &mut [u64]) -> &mut [u64] {
        space
    }

    #[inline(always)]
    fn import(self, residues: &[u64], words: &mut [u64]) {
        words[..residues.len()].copy_from_slice(residues);
    }

    #[inline(always)]
    fn export(self, words: &[u64], residues: &mut [u64]) {
        residues.copy_from_slice(&words[..residues.len()]);
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn store(self, value: u64, words: &mut [u64]) {
        words[0] = value;
    }

    #[inline(always)]
    fn splat(self, residue: u64) -> u64 {
        residue
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn neg(self, a: u64) -> u64 {
        self.0.neg(a)
    }

    #[inline(always)]
    fn weight(self, value: u64) -> u64 {
        to_montgomery(&self.0, value)
    }

    #[inline(always)]
    fn combine<const N: usize>(self, weights: [u64; N], values: [u64; N]) -> u64 {
        let mut sum = 0;
        for k in 0..N {
            sum += wide(weights[k], values[k]);
        }
        from_montgomery(&self.0, if FOLDS && N > 2 { fold(&self.0, sum) } else { sum })
    }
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
pub(super) fn to_montgomery(field: &Field, weight: u64) -> u64 {
    from_montgomery(field, wide(weight, field.montgomery.square))
}

/// value / 2^64, for a value below p * 2^64.
#[inline(always)]
pub(super) fn from_montgomery(field: &Field, value: u128) -> u64 {
    let multiple = wide((value as u64).wrapping_mul(field.montgomery.inverse), field.prime);
    let (rest, is_negative) = ((value >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
    core::hint::select_unpredictable(is_negative, rest.wrapping_add(field.prime), rest)
}
