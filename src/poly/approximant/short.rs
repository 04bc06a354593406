//! The plain iteration for primes below 2^15, with the series stored in 16 bits.

use super::step::{Degrees, Series, Step};
use crate::control::{Interruptible, WorkCounter};
use crate::field::{Field, Pivoting, SHORT_COLUMNS, ShortKernels, aligned};
use crate::linalg::Matrix;
use crate::memory::Buffer;
use core::ops::Range;

/// Each row holds its series, and then the expansions that make up its image, if it has such.
/// Every one of these parts follows spare columns, and is filled up to a multiple of those.
pub(super) struct ShortRows<'a> {
    kernels: ShortKernels<'a>,
    coefficients: &'a mut [u16],
    stride: usize,
    order: usize,
    /// The columns that are still needed of each part, and the a of its variable x - a.
    parts: Buffer<(Range<usize>, u64)>,
    expansions: &'a [(usize, u64)],
}

impl<'a> ShortRows<'a> {
    /// Zeros, in an empty buffer.
    pub fn zero(
        kernels: ShortKernels<'a>,
        count: usize,
        order: usize,
        expansions: &'a [(usize, u64)],
        buffer: &'a mut Buffer<u16>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let mut stride = 0;
        let parts =
            Buffer::collect([(order, 0)].iter().chain(expansions).map(|&(len, origin)| {
                let start = stride + SHORT_COLUMNS;
                stride = start + len.next_multiple_of(SHORT_COLUMNS);
                (start..stride, origin)
            }))?;
        // Clearing the memory can take long. One row more leaves room to align them.
        buffer.reserve((count + 1) * stride)?;
        for rows in 1..count + 2 {
            buffer.resize(rows * stride, 0)?;
            counter.add(stride)?;
        }
        let coefficients = aligned(buffer, count * stride)?;
        Ok(Self { kernels, coefficients, stride, order, parts, expansions })
    }

    pub fn set_row(&mut self, i: usize, series: &[u64], mut image: &[u64]) {
        let row = &mut self.coefficients[i * self.stride..];
        let images =
            self.expansions.iter().map(|&(len, _)| image.split_off(..len).unwrap_or_default());
        for (residues, (columns, _)) in [series].into_iter().chain(images).zip(&self.parts) {
            row[columns.clone()].iter_mut().zip(residues).for_each(|(to, &from)| *to = from as u16);
        }
    }

    /// Writes the expansions to the images that they came from.
    pub fn copy_images(&self, images: &mut Matrix) {
        for (i, row) in self.coefficients.chunks_exact(self.stride).enumerate() {
            let parts = self.parts[1..].iter().zip(self.expansions);
            let image = parts.flat_map(|((columns, _), &(len, _))| &row[columns.start..][..len]);
            images.row_mut(i).iter_mut().zip(image).for_each(|(to, &from)| *to = from.into());
        }
    }

    /// Takes the next step, or passes a power that needs none.
    pub fn advance(
        &mut self,
        field: &Field,
        power: &mut usize,
        degrees: &mut Degrees,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Step>> {
        let stride = self.stride;
        let series = Series { coefficients: &self.coefficients[SHORT_COLUMNS..], stride };
        let step = Step::find(field, series, *power..self.order, degrees, counter)?;
        *power += step.as_ref().map_or(1, |step| step.pivots.len());
        let Some(step) = step else { return Ok(None) };
        self.parts[0].0.start = SHORT_COLUMNS + *power / SHORT_COLUMNS * SHORT_COLUMNS;
        let (rows, parts) = (&mut *self.coefficients, &self.parts[..]);
        let (pivots, weights) = (&step.pivots[..], step.weights.entries());
        self.kernels.pivot(Pivoting { rows, stride, parts, pivots, weights }, counter)?;
        Ok(Some(step))
    }
}
