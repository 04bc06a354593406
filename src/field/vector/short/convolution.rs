//! The plain product of polynomials in 16-bit lanes.
//!
//! With a vector of a from the power u on, one step adds a[u + 2l] b[m - u] + a[u + 2l + 1]
//! b[m - u - 1] to lane l, which is the coefficient m + 2l. The same vector serves the odd
//! coefficients, and those of the next vector, with other weights.

use super::{Constants, Short};
use crate::field::arithmetic::Arithmetic;
use crate::field::vector::register::{Register, RegisterJob};
use core::mem::MaybeUninit;

/// The coefficients of a factor that are packed at once.
const BLOCK: usize = super::MOST_TERMS;
/// The zeros on each side of a packed factor: more than the widest vector and a step.
const MARGIN: usize = 64;
/// A tile is the even and the odd coefficients of two vectors.
const ROWS: usize = 2;
const VECTORS: usize = 2;

pub(super) struct Convolution<'a> {
    pub constants: &'a Constants,
    pub out: &'a mut [u64],
    pub start: usize,
    pub factors: [&'a [u64]; 2],
}

impl RegisterJob for Convolution<'_> {
    type Output = ();
    #[inline(always)]
    fn run<R: Register>(self) {
        let Self { out, start, factors: [a, b], .. } = self;
        let short = Short::<R>::new(self.constants);
        let mut space = MaybeUninit::<[[u16; BLOCK + 2 * MARGIN]; 2]>::uninit();
        let values = space.as_mut_ptr().cast::<u16>().wrapping_add(MARGIN);
        let weights = values.wrapping_add(BLOCK + 2 * MARGIN);
        for (i, a) in a.chunks(BLOCK).enumerate() {
            for (j, b) in b.chunks(BLOCK).enumerate() {
                let lowest = (i + j) * BLOCK;
                let first = start.max(lowest);
                let end = (start + out.len()).min(lowest + a.len() + b.len() - 1);
                if first >= end {
                    continue;
                }
                // SAFETY: each factor has room for a block between two margins. Tiles begin within
                // the product.
                unsafe {
                    pack_between_zeros(short, a, values);
                    pack_between_zeros(short, b, weights);
                    core::slice::from_raw_parts_mut(weights, b.len()).reverse();
                    let packed = Packed { short, values, weights, lens: [a.len(), b.len()] };
                    let tiles =
                        out[first - start..end - start].chunks_mut(ROWS * Short::<R>::LANES);
                    for (k, out) in tiles.enumerate() {
                        packed.add_tile(out, first - lowest + k * ROWS * Short::<R>::LANES);
                    }
                }
            }
        }
    }
}

/// # Safety
/// There must be room for a margin before and after the residues.
#[inline(always)]
unsafe fn pack_between_zeros<R: Register>(short: Short<R>, residues: &[u64], to: *mut u16) {
    // SAFETY: that is the caller's promise.
    unsafe {
        to.sub(MARGIN).write_bytes(0, MARGIN);
        to.add(residues.len()).write_bytes(0, MARGIN);
        short.pack(residues, to);
    }
}

/// Both factors between margins of zeros, the second backwards.
struct Packed<R> {
    short: Short<R>,
    values: *const u16,
    weights: *const u16,
    lens: [usize; 2],
}

impl<R: Register> Packed<R> {
    /// # Safety
    /// `power` must be a power of the product.
    #[inline(always)]
    unsafe fn add_tile(&self, out: &mut [u64], power: usize) {
        let (short, lanes) = (self.short, Short::<R>::LANES);
        let ([a_len, b_len], power) = (self.lens.map(|len| len as isize), power as isize);
        // The values of u for which a vector and a weight both reach into their factors.
        let first = (1 - lanes as isize).max(power + 1 - b_len);
        let last = (a_len - 1).min(power + lanes as isize + 1);
        let mut values = self.values.wrapping_offset(first);
        let mut weights = self.weights.wrapping_offset(b_len - 1 - power + first);
        let (mut tile, mut remaining) = ([R::splat(0); 8], (last - first) as usize / 2 + 1);
        loop {
            let batch = remaining.min(short.batch);
            for _ in 0..batch {
                each_sum!(|k, i, j| {
                    // SAFETY: by the range of u, both reach at most a vector and a step into a margin.
                    let (value, weight) = unsafe {
                        let weight = weights.sub(i * lanes + j).cast::<u32>().read_unaligned();
                        (R::load(values.cast()), weight)
                    };
                    tile[k] = tile[k].add_pairs(value, R::splat_u32(weight));
                });
                (values, weights) = (values.wrapping_add(2), weights.wrapping_add(2));
            }
            remaining -= batch;
            if remaining == 0 {
                break;
            }
            each_sum!(|k, _i, _j| { tile[k] = short.fold(tile[k]) });
        }
        let mut residues = [0; ROWS * 32];
        short.store(short.finish(tile[0], tile[1]), &mut residues);
        short.store(short.finish(tile[2], tile[3]), &mut residues[lanes..]);
        for (out, residues) in out.chunks_mut(R::WORDS).zip(residues.chunks_exact(R::WORDS)) {
            // SAFETY: the chunk has a 16-bit lane for each word.
            let residues = unsafe { R::load_u16(residues.as_ptr()) };
            short.add(residues, R::read_part(out)).write_part(out);
        }
    }
}
