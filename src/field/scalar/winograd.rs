//! The scalar matrix product with half the multiplications, by Winograd's identity
//! a b + a' b' = (a + b')(a' + b) - a a' - b b'. The last two terms belong to a row and to a column.

use super::{BLOCK_TERMS, BLOCK_WIDTH, from_montgomery, to_montgomery, wide};
use crate::field::Field;
use crate::field::matrix_view::{MatrixView, Product};

/// The number of terms is even.
#[allow(unsafe_code)]
#[inline(never)]
pub(super) fn add_product(field: &Field, product: &mut Product<'_>) {
    let Product { ref mut out, stride, left, right, rows, terms, width } = *product;
    assert!(right.across == 1 && right.holds(terms, width));
    let (field, mut weights, mut of_columns) =
        (&{ *field }, [[0; 2]; BLOCK_TERMS / 2], [0; BLOCK_WIDTH]);
    for first in (0..terms).step_by(BLOCK_TERMS) {
        let weights = &mut weights[..BLOCK_TERMS.min(terms - first) / 2];
        for column in (0..width).step_by(BLOCK_WIDTH) {
            let values = MatrixView { start: right.index(first, column), ..right };
            let of_columns = &mut of_columns[..BLOCK_WIDTH.min(width - column)];
            weights.fill([0; 2]);
            for (j, term) in of_columns.iter_mut().enumerate() {
                // SAFETY: this block lies within `right`.
                *term = unsafe { crossed(field, weights, values, j) };
            }
            for i in 0..rows {
                for (k, weight) in weights.as_flattened_mut().iter_mut().enumerate() {
                    *weight = to_montgomery(
                        field,
                        to_montgomery(field, left.data[left.index(i, first + k)]),
                    );
                }
                // SAFETY: every row of this view is its one entry.
                let of_row = unsafe { crossed(field, weights, MatrixView::rows(&[0], 0), 0) };
                let out = &mut out[i * stride + column..];
                for (j, (out, &of_column)) in out.iter_mut().zip(&*of_columns).enumerate() {
                    let rest = field.sub(*out, field.add(of_row, of_column));
                    // SAFETY: this block lies within `right`.
                    *out = field.add(rest, unsafe { crossed(field, weights, values, j) });
                }
            }
        }
    }
}

/// The sum of (a + b')(a' + b) down a column, divided by 2^128.
///
/// # Safety
/// `values` has contiguous rows, one for each weight, of more than `column` entries.
#[allow(unsafe_code)]
#[inline(always)]
unsafe fn crossed(
    field: &Field,
    weights: &[[u64; 2]],
    values: MatrixView<'_>,
    column: usize,
) -> u64 {
    let mut row = values.data.as_ptr().wrapping_add(values.start + column);
    let (mut sum, mut carries) = (0u128, 0u64);
    for &[a, next_a] in weights {
        // SAFETY: the caller vouches for these two rows and this column.
        let (b, next_b) = unsafe { (*row, *row.offset(values.down)) };
        let (total, carry) = sum.overflowing_add(wide(a + next_b, next_a + b));
        (sum, carries) = (total, carries + u64::from(carry));
        row = row.wrapping_offset(2 * values.down);
    }
    // One step of Montgomery's reduction on the low word, and one on what is left.
    let upper = u128::from(carries) << 64 | sum >> 64;
    from_montgomery(field, upper + u128::from(from_montgomery(field, u128::from(sum as u64))))
}
