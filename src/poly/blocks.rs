//! Multiplication by one remainder modulo a polynomial, for primes below 2^15.
//!
//! A polynomial of 2k blocks of 32 coefficients is known by its residues modulo x^32 - c, for c
//! below 2k. Finding those, or the way back, is a matrix product on the blocks. Shoup's quotient
//! is the upper half of a product of that size, and the remainder needs only the first k residues.

use super::interpolation::vandermonde;
use crate::field::{BlockFactor, Field, SHORT_COLUMNS, ShortBlock, ShortKernels};
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use core::ops::Range;

/// Between these degrees of the modulus, this measures faster than plain products and transforms.
const DEGREES: Range<usize> = 200..5000;

pub(super) struct BlockMultiplier<'a> {
    kernels: ShortKernels<'a>,
    /// The k blocks that hold a remainder.
    count: usize,
    /// From k blocks to 2k residues, from those of a product to k of its upper half, and from k
    /// residues to blocks.
    evaluation: Buffer<i16>,
    upper_half: Buffer<i16>,
    interpolation: Buffer<i16>,
    shoup: Buffer<BlockFactor>,
    factor: Buffer<BlockFactor>,
    negated: Buffer<BlockFactor>,
}

impl<'a> BlockMultiplier<'a> {
    /// Takes Shoup's floor(factor * x^n / modulus), of n coefficients, and minus the modulus.
    /// `None` is for fields and sizes where this does not pay.
    pub fn new(
        field: &'a Field,
        shoup: &[u64],
        factor: &[u64],
        negated: &[u64],
    ) -> Fallible<Option<Self>> {
        let (n, count) = (shoup.len(), shoup.len().div_ceil(SHORT_COLUMNS));
        let is_suited = DEGREES.contains(&n) && field.prime() >= 2 * count as u64;
        let Some(kernels) = field.short_kernels().filter(|_| is_suited) else { return Ok(None) };
        let ([powers, from_all], [first_powers, from_first]) =
            (vandermonde(field, 2 * count)?, vandermonde(field, count)?);
        let upper = Matrix::from_rows(2 * count, from_all.rows().skip(count))?;
        let residues = |coefficients: &[u64], shift: usize, points: usize| {
            let mut blocks = Matrix::zero(count + 1, SHORT_COLUMNS)?;
            blocks.entries_mut()[shift..][..coefficients.len()].copy_from_slice(coefficients);
            let residues = powers.mul_top(field, &blocks)?;
            Buffer::collect(residues.rows().take(points).zip(0..).map(|(residue, c)| {
                let mut factor = [0; 2 * SHORT_COLUMNS];
                for (k, &coefficient) in residue.iter().enumerate() {
                    factor[k] = field.signed(field.mul(c, coefficient)) as u16;
                    factor[SHORT_COLUMNS + k] = field.signed(coefficient) as u16;
                }
                factor
            }))
        };
        Ok(Some(Self {
            kernels,
            count,
            evaluation: weights(field, &powers, count)?,
            upper_half: weights(field, &first_powers.mul(field, &upper)?, 2 * count)?,
            interpolation: weights(field, &from_first, count)?,
            // This shift makes the quotient begin with a block.
            shoup: residues(shoup, count * SHORT_COLUMNS - n, 2 * count)?,
            factor: residues(factor, 0, count)?,
            negated: residues(negated, 0, count)?,
        }))
    }

    /// Writes the product with another remainder.
    pub fn apply(&self, value: &[u64], out: &mut [u64]) -> Fallible<()> {
        let mut space = Buffer::<ShortBlock>::filled(7 * self.count, [0; SHORT_COLUMNS])?;
        let mut rest = &mut space[..];
        let [blocks, residues, scaled, quotient, remainder] =
            [1, 2, 2, 1, 1].map(|size| rest.split_off_mut(..size * self.count).unwrap_or_default());
        blocks.as_flattened_mut().iter_mut().zip(value).for_each(|(to, &from)| *to = from as u16);
        self.kernels.combine_blocks(residues, &self.evaluation, blocks)?;
        self.kernels.add_block_products(scaled, residues, &self.shoup);
        self.kernels.combine_blocks(quotient, &self.upper_half, scaled)?;
        self.kernels.add_block_products(remainder, residues, &self.factor);
        self.kernels.add_block_products(remainder, quotient, &self.negated);
        self.kernels.combine_blocks(blocks, &self.interpolation, remainder)?;
        out.iter_mut().zip(blocks.as_flattened()).for_each(|(to, &from)| *to = from.into());
        Ok(())
    }
}

/// The first columns of a matrix, centred, in rows of an even length.
fn weights(field: &Field, matrix: &Matrix, columns: usize) -> Fallible<Buffer<i16>> {
    let stride = columns.next_multiple_of(2);
    let mut weights = Buffer::filled(matrix.height() * stride, 0)?;
    for (weights, row) in weights.chunks_exact_mut(stride).zip(matrix.rows()) {
        weights
            .iter_mut()
            .zip(&row[..columns])
            .for_each(|(to, &from)| *to = field.signed(from) as i16);
    }
    Ok(weights)
}
